"""The brief's chart of shares over time. Its curves differ by their dashes, so that grey loses nothing."""

import datetime as dt

import numpy as np
from PySide6.QtCore import QRectF, Qt

from vaxgui.arrays import Floats
from vaxgui.report.series import Chart
from vaxgui.ui.brief.pen import BLACK, GREY, LIGHT, Pen
from vaxgui.ui.plots.axes import date_ticks, day_number, number_ticks

Dash, Align = Qt.PenStyle, Qt.AlignmentFlag
_LOOKS = {"first": (GREY, 1.4, Dash.DashLine), "second": (BLACK, 2.0, Dash.SolidLine)}
_TARGET = (BLACK, 1.0, Dash.DotLine)
_SMALL = 0.8


def draw_chart(chart: Chart, deadline: dt.date | None, pen: Pen, room: QRectF) -> None:
    """Each figure stands at the end of its period. A `deadline` is an upright line."""
    top = _legend(chart, pen, room) + 8
    box = QRectF(room.left() + 32, top, room.width() - 50, room.bottom() - top - 16)
    ends = np.array([day_number(date) + chart.period_days - 1 for date in chart.dates])
    first, last = ends[0] - chart.period_days + 1, ends[-1] + 1
    highest = min(
        1, 0.05 + max(float(np.max(own.values if own.high is None else own.high)) for own in chart.curves)
    )

    def points(days: Floats | list[float], shares: Floats | list[float]) -> list[tuple[float, float]]:
        across = box.left() + box.width() * (np.asarray(days) - first) / (last - first)
        up = box.bottom() - box.height() * np.minimum(np.asarray(shares) / highest, 1)
        return list(zip(across.tolist(), up.tolist(), strict=True))

    for share, text in number_ticks(0, highest, 6, whole=False, percent=True):
        pen.line(line := points([first, last], [share, share]), LIGHT if share else GREY, 0.5)
        pen.write(text, room.left() - 10, line[0][1] - 6, 38, _SMALL, colour=GREY, align=Align.AlignRight)
    for day, text in date_ticks(first, last, 8):
        ((x, y),) = points([day], [0])
        pen.line([(x, y), (x, y + 3)], GREY, 0.5)
        pen.write(text, x - 35, y + 4, 70, _SMALL, colour=GREY, align=Align.AlignHCenter)
    for curve in chart.curves:
        if curve.low is not None and curve.high is not None:
            pen.area(points(ends, curve.low) + points(ends, curve.high)[::-1], LIGHT + 15)
    for curve in chart.curves:
        days, shares = (ends, curve.values) if len(ends) > 1 else ([first, last], np.repeat(curve.values, 2))
        pen.line(points(days, shares), *_LOOKS.get(curve.role, _TARGET))
    if deadline and first <= day_number(deadline) <= last:
        pen.line(points([day_number(deadline)] * 2, [0, highest]), *_TARGET)


def _legend(chart: Chart, pen: Pen, room: QRectF) -> float:
    y, x = pen.write(chart.title, room.left(), room.top(), room.width(), 1.1, bold=True) + 2, room.left()
    for curve in chart.curves:
        bottom = pen.write(curve.label, x + 28, y, room.width(), _SMALL)
        pen.line([(x, (y + bottom) / 2), (x + 23, (y + bottom) / 2)], *_LOOKS.get(curve.role, _TARGET))
        x += 44 + pen.width_of(curve.label, _SMALL)
    return bottom
