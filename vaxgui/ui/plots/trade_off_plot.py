"""One outcome against another, with a point for each setting. A click adopts that setting."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from vaxgui.arrays import Floats
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.plots.heading import Key
from vaxgui.ui.plots.plot import Plot

REACH_PIXELS = 16


@dataclass(frozen=True)
class Point:
    x: float
    y: float
    setting: float
    reading: Sequence[str]


@dataclass(frozen=True)
class Scatter:
    """`in_use` is the scenario's own setting."""

    title: str
    across: str
    up: str
    points: Sequence[Point]
    in_use: float | None


class TradeOffPlot(Plot):
    chosen = Signal(float)

    def __init__(self) -> None:
        self.scatter: Scatter | None = None
        self._at = 0
        super().__init__()
        self.setAccessibleDescription(
            tr("The arrow keys go from point to point, and Enter uses its setting.")
        )

    def show_scatter(self, scatter: Scatter) -> None:
        self.scatter = scatter
        self.setAccessibleName(tr("Plot: {title}", title=scatter.title))
        self.draw()

    def draw(self) -> None:
        if (scatter := self.scatter) is None:
            return
        canvas, blue = self.canvas, theme.colour("blue", self)
        canvas.wipe()
        self.hide_read_out()
        x, y = np.array([(point.x, point.y) for point in scatter.points]).T
        up = _around(y)
        keys = [Key(tr("Click a point to use it"), "blue", Qt.PenStyle.SolidLine)]
        canvas.line(x, y, theme.colour("blue", self, 0.4), Qt.PenStyle.SolidLine, 1.5)
        for point in scatter.points:
            canvas.dot(point.x, point.y, 4, blue, blue)
        for point in (point for point in scatter.points if point.setting == scatter.in_use):
            canvas.dot(point.x, point.y, 9, theme.colour("orange", self), None)
            keys.append(Key(tr("In use"), "orange", ring=True))
        canvas.across.scale_kind = canvas.up.scale_kind = "number"
        canvas.name_across(scatter.across)
        canvas.look_at(_around(x), up)
        self.heading.describe(scatter.title, scatter.up, keys)

    def _nearest(self, position: QPoint) -> int | None:
        points = self.scatter.points if self.scatter else ()
        place = self.on_canvas(position)
        distances = [(self.canvas.pixel_of(point.x, point.y) - place).manhattanLength() for point in points]
        return int(np.argmin(distances)) if distances and min(distances) <= REACH_PIXELS else None

    def _read(self, index: int) -> None:
        assert self.scatter
        self._at = min(max(index, 0), len(self.scatter.points) - 1)
        point = self.scatter.points[self._at]
        self.read_out(point.x, list(point.reading))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (index := self._nearest(event.position().toPoint())) is None:
            self.unsetCursor()
            self.hide_read_out()
        else:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self._read(index)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self._nearest(event.position().toPoint())
        if self.scatter and index is not None and event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(self.scatter.points[index].setting)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, reading = Qt.Key(event.key()), self.reading.isVisible()
        if self.scatter and key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            points = self.scatter.points
            forwards = (key == Qt.Key.Key_Right) == (points[0].x <= points[-1].x)
            self._read(self._at + (1 if forwards else -1) * reading)
        elif self.scatter and reading and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.chosen.emit(self.scatter.points[self._at].setting)
        else:
            event.ignore()


def _around(values: Floats) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    margin = 0.06 * max(high - low, 0.01 * abs(high), 0.01)
    return low - margin, high + margin
