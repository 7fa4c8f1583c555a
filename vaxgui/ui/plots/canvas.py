"""Two axes and the shapes between them."""

import html
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem

from vaxgui.arrays import Floats
from vaxgui.ui import theme
from vaxgui.ui.plots.axes import Axis


class Canvas(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    """Its shapes are Qt's own items, which paint without waiting for a busy worker's interpreter lock.

    It takes no input: the plot around it does.
    """

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.across, self.up = Axis("bottom"), Axis("left")
        self.shapes: list[QGraphicsItem] = []
        for item, row, column in ((self.up, 0, 0), (self.box, 0, 1), (self.across, 1, 1)):
            self.ci.layout.addItem(item, row, column)
        self.ci.setContentsMargins(0, 8, 20, 2)
        self.ci.setSpacing(0)
        for axis in (self.across, self.up):
            axis.linkToView(self.box)
            axis.setZValue(-1000)
        self.up.setGrid(28)

    def restyle(self) -> None:
        self.setBackground(theme.paper(self))
        for axis in (self.across, self.up):
            axis.setTickFont(theme.font(self, 0.9))
            axis.setTextPen(theme.ink(self, 0.75))
        self.across.setPen(theme.ink(self, 0.35))
        self.up.setPen(pg.mkPen(None))
        self.up.setTickPen(theme.ink(self))
        # One width for all, so that dates line up from one plot to the next.
        self.up.setWidth(self.fontMetrics().horizontalAdvance("0.25 bn") + 4)
        self.across.setHeight(self.fontMetrics().height() + 6)

    def name_across(self, text: str) -> None:
        self.across.setLabel(html.escape(text), color=theme.ink(self).name())
        self.across.setHeight(2 * self.fontMetrics().height() + 10)

    def wipe(self) -> None:
        for shape in self.shapes:
            self.scene().removeItem(shape)
        self.shapes.clear()

    def look_at(self, across: Sequence[float], up: Sequence[float]) -> None:
        self.box.setRange(xRange=across, yRange=up, padding=0)

    def value_at(self, pixel: QPoint) -> QPointF:
        return QPointF(self.box.mapSceneToView(self.mapToScene(pixel)))

    def pixel_of(self, x: float, y: float) -> QPoint:
        return QPoint(self.mapFromScene(self.box.mapViewToScene(QPointF(x, y))))

    def line(self, x: Floats, y: Floats, colour: QColor, dash: Qt.PenStyle, width: float = 2) -> None:
        """NaN is a gap."""
        pen = QPen(colour, width, dash, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.BevelJoin)
        pen.setCosmetic(True)
        self._add(pg.arrayToQPath(x, y, connect="finite"), pen, None, z=2)

    def area(self, x: Floats, low: Floats, high: Floats, colour: QColor) -> None:
        """Fill between two curves, wherever both have values."""
        known = np.isfinite(low) & np.isfinite(high)
        if known.any():
            x, low, high = x[known], low[known], high[known]
            outline = pg.arrayToQPath(np.concatenate([x, x[::-1]]), np.concatenate([high, low[::-1]]))
            self._add(outline, QPen(Qt.PenStyle.NoPen), colour, z=0)

    def dot(self, x: float, y: float, radius: float, edge: QColor, fill: QColor | None) -> None:
        circle = QPainterPath()
        circle.addEllipse(QPointF(), radius, radius)
        shape = self._add(circle, QPen(edge, 2), fill, z=3)
        shape.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIgnoresTransformations)
        shape.setPos(x, y)

    def _add(self, path: QPainterPath, pen: QPen, fill: QColor | None, z: int) -> QGraphicsPathItem:
        shape = QGraphicsPathItem(path)
        shape.setPen(pen)
        if fill is not None:
            shape.setBrush(fill)
        shape.setZValue(z)
        shape.setParentItem(self.box.childGroup)
        self.shapes.append(shape)
        return shape
