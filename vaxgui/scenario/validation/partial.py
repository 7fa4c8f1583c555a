"""What is known of a scenario that has faults, so that contradictions are found among its sound values.

An unknown number or date reads as NaN. Every comparison with NaN is false, so a check that asks "is this
wrong?" passes over it without a special case.
"""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from typing import Any

from vaxgui.scenario.validation.problems import Place

UNKNOWN = math.nan


class Known:
    """One object of the data: the scenario, a vaccine, a delivery."""

    __slots__ = ("_values", "path")

    def __init__(self, values: Any, path: Place = ()) -> None:
        self._values = values
        self.path = path

    def get(self, key: str, default: Any = None) -> Any:
        if not isinstance(self._values, Mapping):
            return UNKNOWN
        value = self._values.get(key)
        return default if value is None else value

    def has(self, key: str) -> bool:
        """Whether the key has a sound value."""
        return self.get(key, UNKNOWN) is not UNKNOWN

    def lacks(self, key: str) -> bool:
        """Whether the key is left out, which is not the same as having a faulty value."""
        return self.get(key) is None

    def number(self, key: str, default: float = UNKNOWN) -> float:
        return float(self.get(key, default))

    def day(self, key: str) -> float:
        return day_number(self.get(key))

    def text(self, key: str) -> str | None:
        value = self.get(key)
        return value if isinstance(value, str) else None

    def items(self, key: str) -> list[Any]:
        value = self.get(key)
        return list(value) if isinstance(value, list | tuple) else []

    def rows(self, key: str) -> list["Known"]:
        return [Known(row, (*self.path, key, index)) for index, row in enumerate(self.items(key))]

    def part(self, key: str) -> "Known":
        return Known(self.get(key, {}), (*self.path, key))


def day_number(value: Any) -> float:
    if isinstance(value, str):
        value = dt.date.fromisoformat(value.strip())
    return value.toordinal() if isinstance(value, dt.date) else UNKNOWN


def day_text(number: float) -> str:
    return dt.date.fromordinal(int(number)).isoformat()


def known(data: Mapping[str, Any], unknown: Iterable[Place]) -> Known:
    """`data` is left as it is: only the objects and lists on the way to a fault are copied."""
    root: dict[Any, Any] = dict(data)
    copied: set[Place] = set()
    for path in unknown:
        holder: Any = root
        for depth, step in enumerate(path, 1):
            if isinstance(holder, list) and isinstance(step, int):
                holder += [UNKNOWN] * (step + 1 - len(holder))
                inner = holder[step]
            else:
                inner = holder.get(step)
            if depth == len(path) or not isinstance(inner, Mapping | list | tuple):
                holder[step] = UNKNOWN
                break
            if path[:depth] not in copied:
                copied.add(path[:depth])
                holder[step] = dict(inner) if isinstance(inner, Mapping) else list(inner)
            holder = holder[step]
    return Known(root)
