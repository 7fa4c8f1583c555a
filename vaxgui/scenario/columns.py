"""The columns and tables that a scenario has a use for. The others stay out of the planner's sight."""

from collections.abc import Mapping
from typing import Any

from vaxgui.scenario.declaration import DIFFER
from vaxgui.scenario.fields import FIELDS, columns_in, path_of
from vaxgui.scenario.paths import Place, rows_at


def people_differ(data: Mapping[str, Any]) -> bool:
    """Whether the plain data has any of the tables or columns that say how."""
    keys = ("boosters", "regions.groups", "vaccines.eligible", "vaccines.switches", "opening.groups")
    own = [key for key in columns_in("groups") if FIELDS[key].section == DIFFER]
    return any(_is_set(data, path_of(key)) for key in (*keys, *own))


def columns_in_use(table: str, data: Mapping[str, Any], rows: list[Any] | None = None) -> list[str]:
    """A column that any of the `rows` has is always in use."""
    rows, differ = rows_at(data, path_of(table)) if rows is None else rows, people_differ(data)

    def is_useful(key: str) -> bool:
        field, name = FIELDS[key], key.rpartition(".")[2]
        if name == "region":
            return bool(data.get("regions"))
        if name == "booster":
            return bool(data.get("boosters"))
        if name == "group" and table.startswith(("opening", "progress")):
            return differ and bool(data.get("groups"))
        return differ if field.section == DIFFER else field.section != "mark"

    return [key for key in columns_in(table) if is_useful(key) or _is_set(rows, path_of(key)[-1:])]


def _is_set(part: Any, path: Place) -> bool:
    if isinstance(part, list) and path:
        return any(_is_set(row, path) for row in part)
    return isinstance(part, Mapping) and _is_set(part.get(path[0]), path[1:]) if path else bool(part)
