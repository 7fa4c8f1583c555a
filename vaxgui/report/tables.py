"""The one description of a result table, which the window, the workbook and the terminal all show."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

import numpy as np

from vaxgui.text import formats
from vaxgui.text.translation import tr

T = TypeVar("T")
Kind = Literal["text", "date", "count", "number", "weight", "percent"]
Value = str | dt.date | int | float | None


@dataclass(frozen=True)
class Column:
    """`values` are plain Python values, and None is an empty cell. A percent is held as a share of 1.

    Where the rows measure different things, `kinds` gives each row its own kind. `key` is the same in every
    language, and scripts rely on it.
    """

    key: str
    title: str
    kind: Kind
    values: Sequence[Value]
    unit: str = ""
    summed: bool = False
    kinds: Sequence[Kind] = ()

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    @property
    def is_numeric(self) -> bool:
        return self.kind not in ("text", "date")

    @property
    def total(self) -> float | None:
        if not self.summed:
            return None
        counted = Counter(self.values)  # several times quicker on a long table, whose figures repeat
        return sum(value * times for value, times in counted.items() if isinstance(value, int | float))

    def kind_at(self, row: int) -> Kind:
        return self.kinds[row] if self.kinds else self.kind

    def text(self, row: int) -> str:
        return shown(self.values[row], self.kind_at(row))


@dataclass(frozen=True)
class Table:
    """`title` is short enough to name a sheet. `note` says how to read the table."""

    key: str
    title: str
    columns: Sequence[Column]
    note: str = ""

    @property
    def row_count(self) -> int:
        return len(self.columns[0].values)

    def rows(self) -> list[tuple[Value, ...]]:
        return list(zip(*(column.values for column in self.columns), strict=True))

    def without(self, *keys: str) -> "Table":
        return replace(self, columns=[column for column in self.columns if column.key not in keys])

    def __getitem__(self, key: str) -> Sequence[Value]:
        return {column.key: column.values for column in self.columns}[key]


def shown(value: Value, kind: Kind) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, dt.date):
        return formats.short_day(value)
    if kind == "weight":
        return formats.number(value, 6)
    if kind == "percent":
        return tr("{number}%", number=formats.number(100 * value, 1, fixed=True))
    return formats.number(value, fixed=True) if kind == "number" else formats.count(value)


def counts(key: str, title: str, values: Iterable[Any], summed: bool = False, unit: str = "") -> Column:
    """Whole people or doses."""
    whole = [None if value is None or np.isnan(value) else round(float(value)) for value in values]
    return Column(key, title, "count", whole, unit, summed)


def numbers(key: str, title: str, values: Iterable[Any], unit: str = "") -> Column:
    return Column(key, title, "number", _floats(values), unit)


def percents(key: str, title: str, values: Iterable[Any]) -> Column:
    return Column(key, title, "percent", _floats(values))


def texts(key: str, title: str, values: Iterable[str | None]) -> Column:
    return Column(key, title, "text", list(values))


def dates(key: str, title: str, values: Iterable[dt.date | None]) -> Column:
    return Column(key, title, "date", list(values))


def those_present(*items: T | None) -> list[T]:
    return [item for item in items if item is not None]


def _floats(values: Iterable[Any]) -> list[Value]:
    return [None if value is None or not np.isfinite(value) else float(value) for value in values]
