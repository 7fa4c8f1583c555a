"""Cells that are pasted with their headings into one of the editor's tables."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace

from vaxgui.errors import InputError, NeedsPreview
from vaxgui.scenario.mapping import Mapping, Role
from vaxgui.sheets.importing.proposal.meanings import meaning_of
from vaxgui.sheets.importing.reading import attempt
from vaxgui.sheets.importing.source.cells import Source, SourceSheet, look_of
from vaxgui.sheets.importing.state import Reading, Wanted
from vaxgui.sheets.importing.vocabulary import is_total, says
from vaxgui.task import Task
from vaxgui.text import formats
from vaxgui.text.spelling import tidy
from vaxgui.text.translation import tr

Texts = Sequence[Sequence[str]]
_ROLES: dict[str, Role] = {"date": "date", "from": "date", "expires": "expiry", "lot": "lot"}
_ROLES |= {"vaccine": "vaccine", "region": "region", "group": "group"}
_FIGURES = ("doses", "people", "first", "second", "booster")
_RATES = {"day": ("day", "daily"), "week": ("week", "weekly"), "month": ("month", "monthly")}


def as_imported(
    headings: Sequence[str], rows: Texts, own: dict[str, int], keys: Sequence[str], wanted: Wanted
) -> tuple[dict[str, int], list[int]]:
    """Where among the cells each of the table's `keys` is, and the rows that count. `own` are the columns
    under the table's own headings."""
    cells = [tuple(map(tidy, row)) for row in (headings, *rows)]
    looks = [{look_of(row[at]) for row in cells[1:20]} for at in range(len(headings))]
    undated = not wanted.is_level and not any("date" in column for column in looks)
    if undated:  # the rows that they land in have dates
        days = (dt.date.today() + dt.timedelta(weeks=row % 100) for row in range(len(rows)))
        cells = [(*row, str(day)) for row, day in zip(cells, ["date", *days], strict=True)]
    extra = {at for key, at in own.items() if key not in (*_ROLES, *_FIGURES)}
    if not any("number" in column for at, column in enumerate(looks) if at not in extra):
        return own, list(range(len(rows)))
    roles: dict[str, Role] = {str(at + 1): _ROLES[key] for key, at in own.items() if key in _ROLES}
    mapping = Mapping(header_row=1, across=False, roles=roles | {str(at + 1): "ignore" for at in extra})
    by = tuple(role for key, role in _ROLES.items() if key in keys) + (("dose",) if "first" in keys else ())
    wanted = replace(wanted, by=by, habits=formats.habits())
    reading = attempt(Source((SourceSheet("", list(cells), "\t"),)), wanted, mapping, Task())
    if (found := _plain_columns(reading, keys)) is None:
        cause = reading.problem or tr("These cells have to be converted.")
        raise (InputError if undated else NeedsPreview)(f"{tr('Nothing was pasted.')} {cause}")
    counted = [
        number - 2
        for number, counts in zip(reading.table.row_numbers, reading.counted, strict=True)
        if counts
    ]
    return own | {key: at for key, at in found.items() if at < len(headings)}, counted


def _plain_columns(reading: Reading, keys: Sequence[str]) -> dict[str, int] | None:
    """None unless each row that counts is one row of the table, just as it is written."""
    mapping, found, figures = reading.mapping, {}, reading.columns("figure")
    if reading.problem or mapping.cumulative or mapping.drop or reading.column("per_pack"):
        return None
    for key in keys:
        if key in _ROLES and (column := reading.column(_ROLES[key])):
            found[key] = column
        elif key in _FIGURES:
            fitting = [own for own in figures if "first" not in keys or reading.part(own).dose == key]
            found |= dict(zip([key], fitting, strict=False))
    others = reading.columns("vaccine", "dose", "region", "group", "add_up")
    mixed = any(len(own.names_in(reading.counted)) > 1 for own in others if own not in found.values())
    split = any(label.dose for labels in mapping.labels.values() for label in labels.values())
    named = "vaccine" in keys and any(reading.part(own).vaccine for own in figures)
    if (
        mixed
        or split
        or named
        or not set(figures) <= set(found.values())
        or any(x.joined for x in found.values())
    ):
        return None
    if reading.total != round(sum(own.rough[reading.counted].sum() for own in figures)):
        return None
    return {key: column.places[0] for key, column in found.items()}


def key_named(heading: str) -> tuple[str, ...]:
    """For the tables that Import does not fill: the keys that a heading may stand for."""
    meaning = meaning_of(heading, Wanted())
    if meaning.running or meaning.packs or says(heading, "scale"):
        return ()
    if meaning.kind == "storage":
        return ("storage",)
    if says(heading, "no_amount") and meaning.kind != "population":
        return ()
    if meaning.kind in ("capacity", "population"):
        return (meaning.kind, "size") if meaning.kind == "population" else (meaning.kind,)
    if says(heading, "dose"):
        return ("capacity",) if rates_in(heading) and meaning.rank("capacity") is not None else ()
    if says(heading, "date", "week") and not says(heading, "other_date", "expiry", "edited"):
        return ("date",)
    return ("name",) if says(heading, "region", "group") else ("size",) * says(heading, "people", "quantity")


def rates_in(heading: str) -> set[object]:
    """The lengths of time that it names."""
    return {unit for unit, meanings in _RATES.items() if says(re.sub(r"s\b", "", heading), *meanings)}


def is_total_row(label: str) -> bool:
    return is_total(label) and says(label, "total")
