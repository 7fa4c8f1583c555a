"""A plot's title, unit and legend, which wrap onto as many lines as they need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from vaxgui.text.translation import tr
from vaxgui.ui import theme

MARGIN = 8
SWATCH = 16
GAP = 10
LONGEST_LABEL = 190
MOST_KEYS = 12
SMALL = 0.9
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Key:
    """One entry of a legend. Its swatch is a line with a `dash`, or else a box."""

    label: str
    colour: str
    dash: Qt.PenStyle | None = None
    upright: bool = False


class Heading(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title = self.unit = ""
        self.keys: Sequence[Key] = ()

    def describe(self, title: str, unit: str, keys: Sequence[Key]) -> None:
        if len(keys) > MOST_KEYS:
            keys = [
                *keys[: MOST_KEYS - 1],
                Key(tr("and {number} more", number=len(keys) - MOST_KEYS + 1), "grey", Qt.PenStyle.NoPen),
            ]
        self.title, self.unit, self.keys = title, unit, keys
        self._fit()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper(self))
            line = QRect(MARGIN, 4, self.width() - 2 * MARGIN, self.fontMetrics().height())
            painter.setFont(theme.font(self, bold=True))
            painter.setPen(theme.ink(self))
            line.setLeft(_write(painter, line, self.title) + GAP)
            painter.setFont(theme.font(self, SMALL))
            painter.setPen(theme.ink(self, 0.68))
            _write(painter, line, self.unit * self._unit_fits())
            for key, box in self._placed():
                self._swatch(painter, key, QRectF(box.left(), box.center().y() - 3, SWATCH - 4, 9))
                painter.setPen(theme.ink(self, 0.85))
                _write(painter, box.adjusted(SWATCH, 0, 0, 0), key.label)

    def _swatch(self, painter: QPainter, key: Key, box: QRectF) -> None:
        colour = theme.colour(key.colour, self)
        if key.dash is None:
            painter.fillRect(box, colour)
        elif key.upright:
            painter.fillRect(QRectF(round(box.center().x()), box.top() - 2, 1, box.height() + 3), colour)
        else:
            painter.setPen(QPen(colour, 2, key.dash, Qt.PenCapStyle.FlatCap))
            middle = round(box.center().y())
            painter.drawLine(int(box.left()) - 2, middle, int(box.right()) + 2, middle)

    def _unit_fits(self) -> bool:
        """Beside the title. Otherwise it leads the legend."""
        title = QFontMetrics(theme.font(self, bold=True)).horizontalAdvance(self.title)
        unit = QFontMetrics(theme.font(self, SMALL)).horizontalAdvance(self.unit)
        return title + GAP + unit + 2 * MARGIN < self.width()

    def _placed(self) -> Iterator[tuple[Key, QRect]]:
        metrics = QFontMetrics(theme.font(self, SMALL))
        at = QPoint(MARGIN, self.fontMetrics().height() + 5)
        for key in (*[Key(self.unit, "grey", Qt.PenStyle.NoPen)] * (not self._unit_fits()), *self.keys):
            width = SWATCH + min(LONGEST_LABEL, metrics.horizontalAdvance(key.label) + 2)
            if at.x() > MARGIN and at.x() + width > self.width() - MARGIN:
                at = QPoint(MARGIN, at.y() + metrics.height())
            yield key, QRect(at.x(), at.y(), width, metrics.height())
            at.setX(at.x() + width + GAP)

    def _fit(self) -> None:
        bottoms = [box.bottom() for _, box in self._placed()]
        self.setFixedHeight(max(bottoms, default=self.fontMetrics().height() + 4) + 2)


def _write(painter: QPainter, box: QRect, text: str) -> int:
    """Returns where the text ends."""
    metrics = painter.fontMetrics()
    text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, box.width())
    painter.drawText(box, _LEFT, text)
    return box.left() + metrics.horizontalAdvance(text)
