"""Plain text, boxes and lines on a page that is measured in points."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF, QTextOption

BLACK, GREY, LIGHT, PALE = 0, 85, 205, 240  # levels of grey
_FINE = 10  # a font has a whole size, so text is drawn this much larger and then scaled down


def _grey(level: int) -> QColor:
    return QColor(level, level, level)


def _polygon(points: Iterable[tuple[float, float]]) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points])


@dataclass(frozen=True)
class Pen:
    """A `dry` one only measures."""

    painter: QPainter
    size: float
    dry: bool = False

    def measuring(self) -> "Pen":
        return replace(self, dry=True)

    def _take_font(self, scale: float, bold: bool) -> None:
        font = QFont()
        font.setPixelSize(round(_FINE * self.size * scale))
        font.setBold(bold)
        self.painter.setFont(font)

    def width_of(self, text: str, scale: float) -> float:
        self._take_font(scale, False)
        return self.painter.fontMetrics().horizontalAdvance(text) / _FINE

    def write(
        self,
        text: str,
        x: float,
        y: float,
        width: float,
        scale: float = 1,
        bold: bool = False,
        colour: int = BLACK,
        align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft,
    ) -> float:
        """Wrapped. Returns where it ends below."""
        painter, option = self.painter, QTextOption(align)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self._take_font(scale, bold)
        painter.save()
        painter.scale(1 / _FINE, 1 / _FINE)
        painter.setPen(_grey(colour))
        room = QRectF(_FINE * x, _FINE * y, _FINE * width, 1e5)
        height = painter.boundingRect(room, text, option).height()
        if not self.dry:
            painter.drawText(room, text, option)
        painter.restore()
        return y + height / _FINE

    def box(self, box: QRectF, level: int, framed: bool = False) -> None:
        if not self.dry:
            self.painter.setPen(QPen(_grey(BLACK), 1.2) if framed else Qt.PenStyle.NoPen)
            self.painter.setBrush(_grey(level))
            self.painter.drawRect(box)

    def area(self, points: Iterable[tuple[float, float]], level: int) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(_grey(level))
        self.painter.drawPolygon(_polygon(points))

    def line(
        self,
        points: Iterable[tuple[float, float]],
        level: int,
        width: float,
        dash: Qt.PenStyle = Qt.PenStyle.SolidLine,
    ) -> None:
        self.painter.setPen(QPen(_grey(level), width, dash))
        self.painter.drawPolyline(_polygon(points))
