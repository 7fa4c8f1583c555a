"""Keeps a confirmed mapping by its headings, so that next week's file from the same source asks nothing."""

import json
import os
from collections.abc import Iterable
from typing import Any

from pydantic import ValidationError

from vaxgui.errors import InputError
from vaxgui.files import write_atomically
from vaxgui.scenario import limits
from vaxgui.scenario.mapping import Label, Mapping
from vaxgui.sheets.importing.proposal.figures import has_figures
from vaxgui.sheets.importing.proposal.sheet_choice import chosen_table
from vaxgui.sheets.importing.source import size
from vaxgui.sheets.importing.source.cells import Source
from vaxgui.sheets.importing.state import Reading, Wanted
from vaxgui.task import Task
from vaxgui.text.questions import names
from vaxgui.text.translation import tr

_MOST_SEEN = 50
_BY_COLUMN = ("roles", "parts", "labels", "keep", "drop", "seen")


def confirmed(reading: Reading) -> Mapping:
    """What holds for the source, and not for this one file: rows that were skipped are asked about again.
    A column of text that was passed over unasked is judged afresh each time, since it may begin to vary."""
    mapping, stated = reading.mapping, reading.stated
    columns = [own for own in reading.table.columns if not reading.part(own).date]
    roles = {
        own.name: role
        for own in columns
        if (role := mapping.roles.get(own.name))
        and (own.name in stated.roles or has_figures(own) or role not in ("ignore", "add_up", "filter"))
        and (own.name in stated.roles or role != "ignore" or len(own.names) > 1 or own.head.any())
    }
    judged = [own for own in columns if own.name in (*stated.keep, *stated.drop)]
    changes = {
        "measure": reading.wanted.measure,
        "headings": tuple(own.name for own in columns if not own.joined),
        "roles": roles,
        "parts": {name: own for name, own in stated.parts.items() if name in roles and own != Label()},
        "labels": stated.labels,
        "drop": stated.drop,
        "seen": {
            own.name: tuple(dict.fromkeys([*stated.seen.get(own.name, ()), *own.names]))
            for own in judged
            if len(own.names) <= _MOST_SEEN and not own.has_dates
        },
        "skip_unreadable": False,
        "swapped": None,
        "restarts": None,
        "confirmed": tuple(doubt for doubt in stated.confirmed if doubt == "measure"),
    }
    return mapping.model_copy(update=changes)


def recalled(source: Source, wanted: Wanted, mappings: Iterable[Mapping], task: Task) -> Mapping | None:
    """The one for this measure with the most of the table's headings. The table may have more, or have lost
    some that were not read."""
    found = []
    for mapping in (own for own in mappings if own.measure == wanted.measure):
        try:
            table = chosen_table(source, Reading(wanted, mapping), task)
        except InputError:
            continue
        headings = {own.name for own in table.columns}
        needed = {name for name, role in mapping.roles.items() if role not in ("ignore", "check")}
        shared = len(headings.intersection(mapping.headings))
        if needed.union(mapping.keep, mapping.drop) <= headings and 2 * shared > len(mapping.headings):
            kept = {
                key: {x: own for x, own in getattr(mapping, key).items() if x in headings}
                for key in _BY_COLUMN
            }
            if wanted.today and mapping.year != wanted.today.year:
                kept["year"] = None  # type: ignore[assignment]
            found.append((shared, mapping.model_copy(update=kept)))
    return max(found[::-1], key=lambda own: own[0], default=(0, None))[1]


def remembered_in(data: dict[str, Any]) -> list[Mapping]:
    """From a scenario's data, which may be unfinished."""
    try:
        return [Mapping.model_validate(own) for own in data.get("imports") or ()]
    except (ValidationError, TypeError):
        return []


def with_mapping(data: dict[str, Any], mapping: Mapping) -> dict[str, Any]:
    """In place of the one for the same headings. The oldest give way."""
    others = [
        own
        for own in remembered_in(data)
        if (own.measure, own.headings) != (mapping.measure, mapping.headings)
    ]
    return data | {"imports": [_as_data(own) for own in (*others, mapping)][-limits.MAPPINGS :]}


def _as_data(mapping: Mapping) -> dict[str, Any]:
    return mapping.model_dump(mode="json", exclude_defaults=True)


def save_mapping(mapping: Mapping, path: str | os.PathLike[str]) -> None:
    write_atomically(path, json.dumps(_as_data(mapping), indent=2, ensure_ascii=False).encode() + b"\n")


def load_mapping(path: str | os.PathLike[str]) -> Mapping:
    try:
        return Mapping.model_validate(json.loads(size.read_limited(path)))
    except ValidationError as error:
        keys = names([".".join(map(str, own["loc"])) for own in error.errors()])
        raise InputError(tr("{path} is not a mapping: see {keys}.", path=path, keys=keys)) from None
    except (ValueError, RecursionError):
        raise InputError(tr("{path} is not a mapping that vaxgui saved.", path=path)) from None
