"""Reading and changing a scenario's plain data, which may be unfinished or of the wrong shape.

Nothing is changed in place. A result shares all that it can with the original, so an edit stays quick
however large the scenario is.
"""

import datetime as dt
import math
import re
from typing import Any, Final, TypeGuard

from vaxgui.text.translation import tr

Place = tuple[str | int, ...]
ABSENT: Final = object()


def value_at(data: Any, path: Place, default: Any = None) -> Any:
    for step in path:
        if isinstance(step, int):
            found = isinstance(data, list) and 0 <= step < len(data)
        else:
            found = isinstance(data, dict) and step in data
        if not found:
            return default
        data = data[step]
    return data


def position_name(before: str | int, step: int) -> str:
    return tr("column {n}", n=step + 1) if isinstance(before, int) else tr("row {n}", n=step + 1)


def rows_at(data: Any, path: Place) -> list[Any]:
    rows = value_at(data, path)
    return rows if isinstance(rows, list) else []


def is_number(value: Any) -> TypeGuard[float]:
    return type(value) in (int, float) and abs(value) < 1e300


def as_date(value: Any) -> dt.date | None:
    try:
        return dt.date.fromisoformat(value) if re.fullmatch(r"\d{4}-\d\d-\d\d", value) else None
    except (TypeError, ValueError):
        return None


def total_of(rows: list[Any], key: str | None = None) -> float:
    """The sum of a column, passing over cells that hold no number."""
    values = rows if key is None else [row.get(key) for row in rows if isinstance(row, dict)]
    return math.fsum(filter(is_number, values))


def with_value(data: Any, path: Place, value: Any) -> Any:
    """`ABSENT` removes a key, and leaves None in a list. Whatever is missing on the way is created."""
    if not path:
        return None if value is ABSENT else value
    step, rest = path[0], path[1:]
    if value is ABSENT and value_at(data, path, ABSENT) is ABSENT:
        return data
    if isinstance(step, int):
        items = list(data) if isinstance(data, list) else []
        items += [None] * (step + 1 - len(items))
        items[step] = with_value(items[step], rest, value)
        return items
    members = dict(data) if isinstance(data, dict) else {}
    if value is ABSENT and not rest:
        del members[step]
    else:
        members[step] = with_value(members.get(step), rest, value)
    return members


def first_difference(before: Any, after: Any) -> Place:
    """The path to the first value that differs between two unequal pieces of data."""
    if isinstance(before, dict) and isinstance(after, dict):
        steps: list[Any] = list(after | before)
    elif isinstance(before, list) and isinstance(after, list):
        steps = list(range(max(len(before), len(after))))
    else:
        return ()
    for step in steps:
        old, new = value_at(before, (step,), ABSENT), value_at(after, (step,), ABSENT)
        if old is not new and old != new:
            return (step, *first_difference(old, new))
    return ()
