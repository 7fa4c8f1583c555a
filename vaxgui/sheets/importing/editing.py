"""The one way to change a mapping. A choice is named as its flag is; answers and the window use the same."""

import difflib
from collections.abc import Iterable
from typing import Any, get_args

from vaxgui.errors import InputError
from vaxgui.scenario.mapping import Dose, Label, Mapping, Role
from vaxgui.sheets.importing.table import SourceColumn, SourceTable
from vaxgui.text.questions import names, quoted
from vaxgui.text.spelling import name_key
from vaxgui.text.translation import marked, tr

DOSES: tuple[Dose, ...] = get_args(Dose)[1:]
_ONE_COLUMN: dict[str, Role] = {"date": "date", "vaccine": "vaccine", "expires": "expiry"}
_ONCE = ("date", "vaccine", "dose", "region", "group", "expiry", "lot", "per_pack")


def edited(mapping: Mapping, choice: str, value: Any) -> Mapping:
    """`doses` takes columns; `where`, `exclude`, `rename` and `role` take pairs; `add_up` takes a column.
    A role may be a dose, for a column of figures that counts it."""
    changes: dict[str, Any] = {choice: value}
    if choice in _ONE_COLUMN:
        role = _ONE_COLUMN[choice]
        if value:
            return _with_role(mapping, value, role)
        changes = {"roles": _without(mapping, role), "absent": (*mapping.absent, role)}
    elif choice == "doses":
        changes = {"roles": _without(mapping, "figure", "check") | dict.fromkeys(value, "figure")}
    elif choice == "role":
        for column, role in value:
            mapping = _with_role(mapping, column, role)
        return mapping
    elif choice == "add_up":
        changes = {"keep": {value: ()} | mapping.keep}
    elif choice in ("where", "exclude"):
        key = "keep" if choice == "where" else "drop"
        changes = {key: _with_values(getattr(mapping, key), value)}
    elif choice == "rename":
        changes = {"rename": mapping.rename | dict(value)}
    elif choice == "confirm":
        changes = {"confirmed": (*mapping.confirmed, value)}
    if choice in ("where", "exclude", "add_up"):
        decided = {value} if choice == "add_up" else dict(value)
        changes["seen"] = {name: own for name, own in mapping.seen.items() if name not in decided}
    return mapping.model_copy(update=changes)


def _without(mapping: Mapping, *roles: str) -> dict[str, Role]:
    return {name: role for name, role in mapping.roles.items() if role not in roles}


def _with_role(mapping: Mapping, column: str, role: Any) -> Mapping:
    parts = {name: part for name, part in mapping.parts.items() if name != column}
    if role in DOSES:
        parts[column], role = Label(dose=role), "figure"
    roles = {name: own for name, own in mapping.roles.items() if name != column}
    roles = {name: own for name, own in roles.items() if own != role or role not in _ONCE}
    absent = tuple(own for own in mapping.absent if own != role)
    mapping = mapping.model_copy(update={"roles": roles | {column: role}, "parts": parts, "absent": absent})
    return edited(mapping, "add_up", column) if role == "add_up" else mapping


def _with_values(
    values: dict[str, tuple[str, ...]], pairs: Iterable[tuple[str, str]]
) -> dict[str, tuple[str, ...]]:
    values = dict(values)
    for name, value in pairs:
        values[name] = (*values.get(name, ()), value)
    return values


def resolved(mapping: Mapping, table: SourceTable) -> Mapping:
    """With each column under its own heading, and each value as the table spells it. A value that a flag
    names must be there; one that is remembered from another week need not."""

    def by_heading(entries: dict[str, Any]) -> dict[str, Any]:
        return {table.column(name).name: own for name, own in entries.items()}

    def spelt(values: dict[str, tuple[str, ...]], lenient: bool) -> dict[str, tuple[str, ...]]:
        found: dict[str, tuple[str, ...]] = {}
        for name, own in values.items():
            column = table.column(name)
            found[column.name] = (*found.get(column.name, ()), *(_spelt(column, x, lenient) for x in own))
        return found

    changes = {key: by_heading(getattr(mapping, key)) for key in ("roles", "parts", "labels")}
    changes |= {key: spelt(getattr(mapping, key), bool(mapping.headings)) for key in ("keep", "drop")}
    return mapping.model_copy(update=changes | {"seen": spelt(mapping.seen, True)})


def _spelt(column: SourceColumn, value: str, lenient: bool) -> str:
    key = name_key(value)
    if (
        value in column.names
        or (found := next((x for x in column.names if name_key(x) == key), None)) is None
    ):
        found = value
    if found in column.names or lenient:
        return found
    close = difflib.get_close_matches(value, column.names[:2000], 3)
    text = tr("No row has {value} in {column}.", value=quoted(value), column=quoted(column.name))
    hint = marked("Did you mean {names}?") if close else marked("It has {names}.")
    raise InputError(f"{text} {tr(hint, names=names(close or column.names, 20))}")
