"""Regions down the side, dates across, and a share as the strength of a colour."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QImage, QKeyEvent, QMouseEvent

from vaxgui.report.region_map import RegionMap
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.plots.axes import day_number
from vaxgui.ui.plots.heading import Key
from vaxgui.ui.plots.plot import Plot

COLOURS = {"capacity": "orange", "coverage": "blue", "behind": "red"}
WIDEST_NAME = 150
ROWS_WITH_ROOM = 24
_FAINTEST = 0.06  # tells 0 from a closed day
_STEPS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Up: (-1, 0),
    Qt.Key.Key_Down: (1, 0),
}


@dataclass(frozen=True)
class HeatDrawing:
    cells: RegionMap

    def widget(self) -> Plot:
        return HeatMap()


class HeatMap(Plot):
    def __init__(self) -> None:
        self.cells: RegionMap | None = None
        self._row = self._column = 0
        super().__init__()
        self.canvas.across.scale_kind = "date"
        self.canvas.up.setGrid(False)

    def show_drawing(self, drawing: HeatDrawing) -> None:
        self.cells = drawing.cells
        self.setAccessibleName(tr("Plot: {title}", title=drawing.cells.title))
        self.setAccessibleDescription(tr("The arrow keys read the values."))
        self.draw()

    def draw(self) -> None:
        if (cells := self.cells) is None:
            return
        self.canvas.wipe()
        self.hide_read_out()
        rows, columns = cells.shares.shape
        strength = _FAINTEST + (1 - _FAINTEST) * np.clip(cells.shares / cells.top, 0, 1)
        colour = theme.colour(COLOURS[cells.measure], self).rgb() & 0xFFFFFF
        pixels = (np.nan_to_num(255 * strength).astype(np.uint32) << 24 | colour).tobytes()
        first = day_number(cells.dates[0])
        self.canvas.image(
            QImage(pixels, columns, rows, QImage.Format.Format_ARGB32).copy(), first, cells.period_days
        )
        metrics = QFontMetrics(theme.font(self, 0.9))
        names = [metrics.elidedText(name, Qt.TextElideMode.ElideRight, WIDEST_NAME) for name in cells.names]
        self.canvas.up.names = names
        self.canvas.up.setWidth(max(map(metrics.horizontalAdvance, names)) + 10)
        self.setMinimumHeight(max(180, min(rows, ROWS_WITH_ROOM) * metrics.height() + 75))
        strongest = Key(formats.percent(cells.top), COLOURS[cells.measure])
        self.heading.describe(cells.title, tr("The fainter, the less"), [strongest])
        self.canvas.look_at((first, first + columns * cells.period_days), (-rows, 0))

    def read_at(self, row: int, column: int) -> None:
        if (cells := self.cells) is None:
            return
        rows, columns = cells.shares.shape
        self._row, self._column = row, column = min(max(row, 0), rows - 1), min(max(column, 0), columns - 1)
        share = cells.shares[row, column]
        value = tr("No capacity") if np.isnan(share) else formats.percent(share, 1)
        date = cells.dates[column]
        self.read_out(day_number(date) + cells.period_days / 2, [cells.names[row], formats.day(date), value])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if cells := self.cells:
            at = self.canvas.value_at(self.on_canvas(event.position().toPoint()))
            self.read_at(math.floor(-at.y()), int((at.x() - day_number(cells.dates[0])) // cells.period_days))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _STEPS.get(event.key()):
            self.read_at(self._row + step[0], self._column + step[1])
        else:
            super().keyPressEvent(event)
