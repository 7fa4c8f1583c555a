"""Axes that show dates and whole people. Dates are day numbers, so no time zone can shift them."""

import datetime as dt
import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF

from vaxgui.text import formats
from vaxgui.text.translation import marked, tr

PIXELS_PER_DATE = 62
PIXELS_PER_ROW = 22
PIXELS_PER_NUMBER = 80
MOST_NUMBERS = 10
_MAGNITUDES = (
    (1e9, 1e9, marked("{number} bn")),
    (1e6, 1e6, marked("{number} M")),
    (1e4, 1e3, marked("{number} k")),
)
Ticks = list[tuple[float, str]]


def day_number(date: dt.date) -> float:
    return float(date.toordinal())


def date_text(day: float, pattern: str) -> str:
    return formats.date_as(dt.date.fromordinal(math.floor(day)), pattern)


def date_ticks(low: float, high: float, room: int) -> Ticks:
    """At most `room` days, Mondays or first days of months. January carries the year."""
    days = range(max(1, math.ceil(low)), math.floor(high) + 1)
    for step in (1, 2, 7, 14):
        if len(days) <= step * room:
            return [(day, date_text(day, "d MMM")) for day in days if day % step == 1 % step]
    first, last = (dt.date.fromordinal(day) for day in (days[0], days[-1]))
    months = range(first.year * 12 + first.month - 1 + (first.day > 1), last.year * 12 + last.month)
    years = math.ceil(len(months) / room / 12)
    step = next((step for step in (1, 2, 3, 6) if len(months) <= step * room), 12 * years)
    chosen = [dt.date(month // 12, month % 12 + 1, 1) for month in months if month % step == 0]
    return [
        (day_number(date), date_text(day_number(date), "MMM y" if date.month == 1 else "d MMM"))
        for date in chosen
    ]


def number_ticks(low: float, high: float, room: int, whole: bool, percent: bool = False) -> Ticks:
    """Round numbers, shortened to k, M and bn, with as many decimals as tell them apart."""
    if not high > low:
        return []
    rough = (high - low) / room
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
    step = max(step, 1.0) if whole else step
    values = [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
    size, form = (0.01, marked("{number}%")) if percent else _magnitude(max(abs(low), abs(high)))
    decimals = max(0, -math.floor(math.log10(step / size) + 1e-9))

    def text(value: float) -> str:
        number = formats.number(value / size, decimals, fixed=True)
        return "0" if not (value or percent) else tr(form, number=number) if form else number

    return [(value, text(value)) for value in values]


def _magnitude(largest: float) -> tuple[float, str]:
    return next(((size, form) for least, size, form in _MAGNITUDES if largest >= least), (1, ""))


class Axis(pg.AxisItem):  # type: ignore[misc]
    """`scale_kind` is "date", "whole", "number" or "percent". With `names`, it labels rows from the top."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=3)
        self.scale_kind = "whole"
        self.names: list[str] = []
        self._texts: dict[float, str] = {}
        self.setStyle(hideOverlappingLabels=False, tickTextOffset=3, maxTickLevel=0, maxTextLevel=0)
        self.enableAutoSIPrefix(False)

    def ticks(self, low: float, high: float, pixels: float) -> Ticks:
        if self.names:
            step = math.ceil(len(self.names) * self.style["tickFont"].pointSizeF() * 1.5 / max(pixels, 1))
            return [(-row - 0.5, self.names[row]) for row in range(0, len(self.names), max(1, step))]
        if self.scale_kind == "date":
            return date_ticks(low, high, max(2, int(pixels / PIXELS_PER_DATE)))
        room = int(pixels / (PIXELS_PER_ROW if self.orientation == "left" else PIXELS_PER_NUMBER))
        room = min(max(room, 2), MOST_NUMBERS)
        return number_ticks(low, high, room, self.scale_kind == "whole", self.scale_kind == "percent")

    def boundingRect(self) -> QRectF:
        """With room for the labels at both ends, which would otherwise be left out."""
        return QRectF(super().boundingRect()).adjusted(-30, -10, 30, 10)

    def tickValues(self, minVal: float, maxVal: float, size: float) -> Any:
        self._texts = dict(self.ticks(minVal, maxVal, size))
        return [(1.0, list(self._texts))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._texts[value] for value in values]
