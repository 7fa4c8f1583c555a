"""Two axes and the shapes between them."""

import time
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPaintEvent, QPen, QPixmap, QTransform
from PySide6.QtWidgets import (
    QGraphicsItem,
    QGraphicsPathItem,
    QGraphicsPixmapItem,
    QGraphicsRectItem,
    QWidget,
)

from vaxgui.arrays import Floats
from vaxgui.ui import theme
from vaxgui.ui.plots.axes import Axis

TURN_MILLISECONDS = 8


class _Bars(QGraphicsRectItem):
    """Hundreds of crisp rectangles paint ten times quicker than one smoothed outline of them."""

    def __init__(self, bars: list[QRectF], bounds: QRectF, colour: QColor) -> None:
        super().__init__(bounds)
        self._bars, self._colour = bars, colour

    def paint(self, painter: QPainter, option: object, widget: object = None) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self._colour)
        painter.drawRects(self._bars)


class Canvas(QWidget):
    """Draws its scene out of sight, once for each change, and shows the picture.

    A scene on the screen would repaint the whole window several times at each change of layout. The canvas
    takes no input: the plot around it does.
    """

    _last_drawn = 0.0

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._view = pg.GraphicsLayoutWidget(self)
        self._view.hide()
        self._view.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._shown: QPixmap | None = None
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.across, self.up = Axis("bottom"), Axis("left")
        self._shapes: list[QGraphicsItem] = []
        self._lines: list[tuple[QGraphicsPathItem, float]] = []
        for item, row, column in ((self.up, 0, 0), (self.box, 0, 1), (self.across, 1, 1)):
            self._view.ci.layout.addItem(item, row, column)
        self._view.ci.setContentsMargins(0, 8, 20, 2)
        self._view.ci.setSpacing(0)
        for axis in (self.across, self.up):
            axis.linkToView(self.box)
            axis.setZValue(-1000)
        self.up.setGrid(28)
        self._restyle()

    def picture(self, scale: float) -> QPixmap:
        self._view.resize(self.size())
        self._view.grab(QRect(0, 0, 0, 0))  # a hidden widget learns of its new size only now
        self._view.ci.layout.activate()
        for line, width in self._lines:  # a cosmetic pen counts in the picture's own pixels
            pen = line.pen()
            pen.setWidthF(width * scale)
            line.setPen(pen)
        picture = QPixmap(self.size() * scale)
        picture.setDevicePixelRatio(scale)
        picture.fill(theme.paper(self))
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._view.render(painter, QRectF(self.rect()), self.rect())
        return picture

    def paintEvent(self, event: QPaintEvent) -> None:
        """When several plots are resized at once, they are stretched, and then redrawn in turn."""
        picture = self._shown
        if picture is None or time.perf_counter() - Canvas._last_drawn > TURN_MILLISECONDS / 1000:
            picture = self._drawn()
        elif picture.size() != self.size() * self.devicePixelRatioF():
            QTimer.singleShot(TURN_MILLISECONDS, self, self.update)
        with QPainter(self) as painter:
            painter.drawPixmap(self.rect(), picture)

    def _drawn(self) -> QPixmap:
        scale = self.devicePixelRatioF()
        if self._shown is None or self._shown.size() != self.size() * scale:
            self._shown = self.picture(scale)
            Canvas._last_drawn = time.perf_counter()
        return self._shown

    def changeEvent(self, event: QEvent) -> None:
        """The plot around it hears of a new theme first, when this widget's palette is still the old one."""
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._restyle()

    def _restyle(self) -> None:
        self._view.setBackground(None)
        for axis in (self.across, self.up):
            axis.setTickFont(theme.font(self, 0.9))
            axis.setTextPen(theme.ink(self, 0.75))
        self.across.setPen(theme.ink(self, 0.35))
        self.up.setPen(pg.mkPen(None))
        self.up.setTickPen(theme.ink(self))
        # One width for all, so that dates line up from one plot to the next.
        self.up.setWidth(self.fontMetrics().horizontalAdvance("0.25 bn") + 4)
        self.across.setHeight(self.fontMetrics().height() + 6)
        self._shown = None

    def wipe(self) -> None:
        for shape in self._shapes:
            self._view.scene().removeItem(shape)
        self._shapes.clear()
        self._lines.clear()

    def look_at(self, across: Sequence[float], up: Sequence[float]) -> None:
        """Call this last, after adding shapes."""
        self.box.setRange(xRange=across, yRange=up, padding=0)
        self.across.picture = self.up.picture = self._shown = None
        self.update()

    def value_at(self, pixel: QPoint) -> QPointF:
        self._drawn()
        return QPointF(self.box.mapSceneToView(QPointF(pixel)))

    def pixel_of(self, x: float, y: float) -> QPoint:
        self._drawn()
        return QPointF(self.box.mapViewToScene(QPointF(x, y))).toPoint()

    def line(self, x: Floats, y: Floats, colour: QColor, dash: Qt.PenStyle, width: float = 2) -> None:
        """NaN is a gap."""
        pen = QPen(colour, width, dash, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.BevelJoin)
        pen.setCosmetic(True)
        self._lines.append((self._add(pg.arrayToQPath(x, y, connect="finite"), pen, None, z=2), width))

    def area(self, x: Floats, low: Floats, high: Floats, colour: QColor) -> None:
        """Fill between two curves, wherever both have values."""
        known = np.isfinite(low) & np.isfinite(high)
        if known.any():
            x, low, high = x[known], low[known], high[known]
            outline = pg.arrayToQPath(np.concatenate([x, x[::-1]]), np.concatenate([high, low[::-1]]))
            self._add(outline, QPen(Qt.PenStyle.NoPen), colour, z=1)

    def bars(self, left: Floats, right: Floats, low: Floats, high: Floats, colour: QColor) -> None:
        rows = np.column_stack([left, low, right - left, high - low])[high > low]
        bounds = QRectF(left[0], 0, right[-1] - left[0], high.max())
        self._place(_Bars([QRectF(*row) for row in rows.tolist()], bounds, colour), z=0)

    def image(self, image: QImage, left: float, width: float) -> None:
        """Each pixel is a cell, `width` across. The rows go down from 0."""
        cells = QGraphicsPixmapItem(QPixmap.fromImage(image))
        cells.setTransform(QTransform(width, 0, 0, -1, left, 0))
        self._place(cells, z=0)

    def _add(self, path: QPainterPath, pen: QPen, fill: QColor | None, z: int) -> QGraphicsPathItem:
        shape = QGraphicsPathItem(path)
        shape.setPen(pen)
        if fill is not None:
            shape.setBrush(fill)
        self._place(shape, z)
        return shape

    def _place(self, shape: QGraphicsItem, z: int) -> None:
        shape.setZValue(z)
        shape.setParentItem(self.box.childGroup)
        self._shapes.append(shape)
