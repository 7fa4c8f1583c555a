"""The cells of a scenario's plain data that name a vaccine, a region or a group, as the fields declare."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from vaxgui.scenario.declaration import Named
from vaxgui.scenario.fields import FIELDS, path_of
from vaxgui.scenario.paths import Place

Names = Mapping[str, str | None]
_ADOPTED = {"vaccines": "vaccine", "regions": "region", "groups": "group"}  # its rows declare no fields


@cache
def references(named: Named) -> tuple[Place, ...]:
    """The paths of those fields, without row numbers."""
    return tuple(path_of(key) for key, field in FIELDS.items() if field.refers == named)


def with_names(data: dict[str, Any], named: Named, names: Names) -> dict[str, Any]:
    """Whatever refers to an old name gets the new one. If that is None, its row is removed."""
    for path in references(named) if names else ():
        data = _renamed(data, path, names)
    if names and "adopted" in data:
        data = data | {"adopted": _in_every_table(data["adopted"], _ADOPTED[named], names)}
    return data


def _renamed(part: Any, path: Place, names: Names) -> Any:
    if isinstance(part, list):
        return [new for row in part if (new := _renamed(row, path, names)) is not None or row is None]
    if not isinstance(part, dict) or (inner := part.get(key := path[0])) is None:
        return part
    if len(path) > 1:
        return part | {key: _renamed(inner, path[1:], names)}
    listed = inner if isinstance(inner, list) else [inner]
    new = [names.get(name, name) if isinstance(name, str) else name for name in listed]
    if new == listed:
        return part
    kept = [name for name in new if name is not None]
    return part | {key: kept if isinstance(inner, list) else kept[0]} if kept else None


def _in_every_table(part: Any, key: str, names: Names) -> Any:
    if isinstance(part, dict):
        return {member: _in_every_table(value, key, names) for member, value in part.items()}
    return _renamed(part, (key,), names) if isinstance(part, list) else part
