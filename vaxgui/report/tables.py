"""The one description of a result table, which the window, the workbook and the terminal all show."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from vaxgui.text import formats

Kind = Literal["text", "date", "count", "number", "weight", "percent"]
Value = str | dt.date | int | float | None


@dataclass(frozen=True)
class Column:
    """`values` are plain Python values, and None is an empty cell. A percent is held as a share of 1.

    Where the rows measure different things, `kinds` gives each row its own kind.
    """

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
        return sum(value for value in self.values if isinstance(value, int | float)) if self.summed else None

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

    def __getitem__(self, title: str) -> Sequence[Value]:
        return {column.title: column.values for column in self.columns}[title]


def shown(value: Value, kind: Kind) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, dt.date):
        return formats.short_day(value)
    if kind == "weight":
        return f"{value:g}"
    if kind == "percent":
        return f"{value:z.1%}"
    return f"{value:z,.2f}" if kind == "number" else formats.count(value)


def counts(title: str, values: Iterable[Any], summed: bool = False, unit: str = "") -> Column:
    """Whole people or doses."""
    whole = [None if value is None or np.isnan(value) else round(float(value)) for value in values]
    return Column(title, "count", whole, unit, summed)


def numbers(title: str, values: Iterable[Any], unit: str = "") -> Column:
    return Column(title, "number", _floats(values), unit)


def percents(title: str, values: Iterable[Any]) -> Column:
    return Column(title, "percent", _floats(values))


def texts(title: str, values: Iterable[str | None]) -> Column:
    return Column(title, "text", list(values))


def dates(title: str, values: Iterable[dt.date | None]) -> Column:
    return Column(title, "date", list(values))


def _floats(values: Iterable[Any]) -> list[Value]:
    return [None if value is None or not np.isfinite(value) else float(value) for value in values]
