"""A chart over time."""

import itertools
from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from vaxgui.arrays import Floats
from vaxgui.report.series import Chart, Curve
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.plots.axes import date_text, day_number
from vaxgui.ui.plots.heading import MOST_KEYS, Key
from vaxgui.ui.plots.plot import Plot

Dash = Qt.PenStyle
ROLE_COLOURS = {
    "first": "blue",
    "second": "orange",
    "capacity": "grey",
    "supply": "green",
    "expiry": "red",
    "commitment": "blue",
    "invitations": "sky",
    "bookings": "purple",
    "waiting": "red",
}
MOST_SPACED_BARS = 45
FEWEST_DAYS = 7
ZOOM_STEP = 1.4


class DateRange(QObject):
    """The dates that several plots show together."""

    moved = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.whole = self.shown = (1.0, 2.0)

    def cover(self, charts: list[Chart]) -> None:
        """Quietly, since the plots are about to be drawn. A zoom lasts while the dates stay the same."""
        edges = [edges_of(chart) for chart in charts]
        whole = (min(days[0] for days in edges), max(days[-1] for days in edges))
        if whole != self.whole:
            self.whole = self.shown = whole

    def move(self, first: float, days: float) -> None:
        days = min(max(days, FEWEST_DAYS), self.whole[1] - self.whole[0])
        first = min(max(first, self.whole[0]), self.whole[1] - days)
        self.shown = (first, first + days)
        self.moved.emit()

    def zoom(self, around: float, factor: float) -> None:
        first, last = self.shown
        factor = min(factor, max(1, (last - first) / FEWEST_DAYS))
        self.move(around - (around - first) / factor, (last - first) / factor)

    def reset(self) -> None:
        self.move(self.whole[0], self.whole[1] - self.whole[0])


def edges_of(chart: Chart) -> Floats:
    starts = [day_number(date) for date in chart.dates]
    return np.array([*starts, starts[-1] + chart.period_days])


class DatePlot(Plot):
    """Bars fill their period, and lines pass through its middle. Another chart may be dotted over it."""

    date_chosen = Signal(object)  # the first day of a period that was clicked, or had Enter pressed on it

    def __init__(self, dates: DateRange) -> None:
        self.chart: Chart | None = None
        self.overlay: Chart | None = None
        self._against = ""
        self._dates, self._top = dates, 1.0
        self._day: float | None = None
        self._grabbed: float | None = None
        self._pressed_at = 0.0
        super().__init__()
        self.canvas.across.scale_kind = "date"
        dates.moved.connect(self._look)
        whole = QAction(tr("Show All Dates"), self)
        whole.triggered.connect(dates.reset)
        self.addAction(whole)

    def show_chart(self, chart: Chart, overlay: Chart | None = None, against: str = "") -> None:
        self.chart, self.overlay, self._against = chart, overlay, against
        self.setAccessibleName(tr("Plot: {title}", title=chart.title))
        self.setAccessibleDescription(f"{chart.unit}. {chart.note} {tr('The arrow keys read the values.')}")
        self.draw()

    def draw(self) -> None:
        if (chart := self.chart) is None:
            return
        self.canvas.wipe()
        self.hide_read_out()
        self._top = 0.0
        keys = list(self._draw_curves(chart, dotted=False))
        keys = [key for key in dict.fromkeys(keys) if key.label != chart.title]
        if self.overlay:
            list(self._draw_curves(self.overlay, dotted=True))
            keys.append(Key(self._against, "grey", Dash.DotLine))
        self.heading.describe(chart.title, chart.unit, keys)
        whole = self._top >= 20 or chart.whole
        self.canvas.up.scale_kind = "percent" if chart.percent else "whole" if whole else "number"
        self._look()

    def _draw_curves(self, chart: Chart, dotted: bool) -> Iterator[Key]:
        """Dotted, there are no bands, and a stack of bars is just its outline."""
        edges = edges_of(chart)
        middles, steps = (edges[:-1] + edges[1:]) / 2, np.repeat(edges, 2)[1:-1]
        stacked = np.zeros(len(middles))
        gap = 0.08 * chart.period_days if len(middles) <= MOST_SPACED_BARS else 0
        for curve, (name, dash) in zip(chart.curves, _looks(chart), strict=True):
            colour, values = theme.colour(name, self), curve.values
            if curve.style == "bars":
                floor, stacked = stacked, stacked + np.nan_to_num(values)
                boxes = np.array([edges[:-1] + gap, edges[1:] - gap, floor, stacked])
                firm = len(middles) if chart.firm is None else chart.firm
                for part, alpha in () if dotted else ((boxes[:, :firm], 1), (boxes[:, firm:], 0.55)):
                    if part.size:
                        self.canvas.bars(part[0], part[1], part[2], part[3], theme.colour(name, self, alpha))
            elif curve.style == "whiskers":
                if not dotted and curve.low is not None and curve.high is not None:
                    ends = np.ravel([curve.low, curve.high, np.full(len(middles), np.nan)], order="F")
                    ends[np.repeat(curve.low == curve.high, 3)] = np.nan
                    self.canvas.line(
                        np.repeat(middles, 3), ends, theme.ink(self, 0.7 if gap else 0.3), dash, 1
                    )
                    self._top = max(self._top, float(curve.high.max()))
                    yield Key(curve.label, name, dash, upright=True)
                continue
            elif curve.style == "steps" or len(middles) == 1:
                self.canvas.line(steps, np.repeat(values, 2), colour, Dash.DotLine if dotted else dash, 1.5)
            else:
                self.canvas.line(middles, values, colour, Dash.DotLine if dotted else dash)
            if curve.low is not None and curve.high is not None and not dotted:
                self.canvas.area(middles, curve.low, curve.high, theme.colour(name, self, 0.22))
                values = curve.high
            self._top = float(np.nanmax([values, stacked], initial=self._top))
            yield Key(curve.label, name, None if curve.style == "bars" else dash)
        if dotted and stacked.any():
            self.canvas.line(steps, np.repeat(stacked, 2), theme.ink(self), Dash.DotLine, 1.5)

    def _look(self) -> None:
        self.hide_read_out()
        self.canvas.look_at(self._dates.shown, (0, 1.05 * self._top or 1))

    def read_at(self, day: float) -> None:
        if (chart := self.chart) is None or (period := _period_at(chart, day)) is None:
            self.hide_read_out()
            return
        start = day_number(chart.dates[period])
        self._day = start + chart.period_days / 2
        date = formats.short_day(chart.dates[period])
        date = (
            f"{date_text(start, 'EEE')} {date}" if chart.period_days == 1 else tr("Week of {date}", date=date)
        )
        lines = [date, *self._readings(chart, period, "")]
        if self.overlay and (period := _period_at(self.overlay, self._day)) is not None:
            lines += self._readings(self.overlay, period, f", {self._against.lower()}")
        self.read_out(self._day, lines)

    def _readings(self, chart: Chart, period: int, suffix: str) -> list[str]:
        def text(value: float) -> str:
            if chart.percent:
                return formats.percent(value, 1)
            return formats.number(value, 0 if self.canvas.up.scale_kind == "whole" else 2)

        def reading(curve: Curve) -> str:
            line = formats.labelled(f"{curve.label[:40]}{suffix}", text(curve.values[period]))
            if (
                suffix
                or curve.low is None
                or curve.high is None
                or not curve.low[period] < curve.high[period]
            ):
                return line
            return f"{line} ({text(curve.low[period])}–{text(curve.high[period])})"

        return [reading(curve) for curve in chart.curves if np.isfinite(curve.values[period])][:MOST_KEYS]

    def _day_under(self, event: QMouseEvent | QWheelEvent) -> float:
        return self.canvas.value_at(self.on_canvas(event.position().toPoint())).x()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed, self._pressed_at = self._day_under(event), event.position().x()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged = abs(event.position().x() - self._pressed_at) >= QApplication.startDragDistance()
        if event.button() == Qt.MouseButton.LeftButton and not dragged:
            self._choose(self._day_under(event))

    def _choose(self, day: float) -> None:
        if self.chart and (period := _period_at(self.chart, day)) is not None:
            self.date_chosen.emit(self.chart.dates[period])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        (first, last), day = self._dates.shown, self._day_under(event)
        if self._grabbed is not None and event.buttons() & Qt.MouseButton.LeftButton:
            self._dates.move(first + self._grabbed - day, last - first)
        elif first <= day <= last:
            self.read_at(day)
        else:
            self.hide_read_out()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._grabbed = None
        self._dates.reset()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel alone scrolls the page."""
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._dates.zoom(self._day_under(event), ZOOM_STEP ** (event.angleDelta().y() / 120))
        else:
            event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (chart := self.chart) is None:
            return
        middles = edges_of(chart)[:-1] + chart.period_days / 2
        day = middles[0] if self._day is None else self._day
        step = chart.period_days * self.reading.isVisible()
        moves = {
            Qt.Key.Key_Left: day - step,
            Qt.Key.Key_Right: day + step,
            Qt.Key.Key_Home: middles[0],
            Qt.Key.Key_End: middles[-1],
        }
        zooms = {Qt.Key.Key_Plus: ZOOM_STEP, Qt.Key.Key_Equal: ZOOM_STEP, Qt.Key.Key_Minus: 1 / ZOOM_STEP}
        if (key := Qt.Key(event.key())) in moves:
            self._step_to(float(np.clip(moves[key], middles[0], middles[-1])))
        elif key in zooms:
            self._dates.zoom(day, zooms[key])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(day)
        elif key == Qt.Key.Key_0:
            self._dates.reset()
        else:
            event.ignore()

    def _step_to(self, day: float) -> None:
        first, last = self._dates.shown
        if not first <= day <= last:
            self._dates.move(day - (last - first) / 2, last - first)
        self.read_at(day)


def _period_at(chart: Chart, day: float) -> int | None:
    period = int(np.searchsorted(edges_of(chart), day, side="right")) - 1
    return period if 0 <= period < len(chart.dates) else None


def _looks(chart: Chart) -> Iterator[tuple[str, Dash]]:
    """No two roles share a colour. Curves without a role take the rest in turn, and then the dashes."""
    colours: dict[str, str] = {}
    for role in dict.fromkeys(curve.role for curve in chart.curves if curve.role in ROLE_COLOURS):
        wanted = (ROLE_COLOURS[role], *reversed(theme.SERIES))
        colours[role] = next((name for name in wanted if name not in colours.values()), wanted[0])
    free = [name for name in theme.SERIES if name not in colours.values()] or theme.SERIES
    dashes = (Dash.SolidLine, Dash.DashLine, Dash.DashDotLine)
    spare = itertools.cycle([(name, dash) for dash in dashes for name in free])
    for curve in chart.curves:
        name, dash = (colours[curve.role], Dash.SolidLine) if curve.role in colours else next(spare)
        yield name, Dash.DashLine if curve.style == "dashed" else dash
