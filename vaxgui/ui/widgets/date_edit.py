"""A date that can be typed freely or picked from a calendar."""

from PySide6.QtCore import QDate, QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QIcon, QKeyEvent, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QMenu, QWidget, QWidgetAction

from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import as_date
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.widgets.cell_text import read, shown

_DATE = Field("", "date")


class DateEdit(QLineEdit):
    """Unlike Qt's own, it keeps text that is no date. An empty one opens its calendar at `near`."""

    picked = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.near: object = None
        self._button = self.addAction(self._icon(), QLineEdit.ActionPosition.TrailingPosition)
        self._button.setText(tr("Pick a date (Alt+Down)"))
        self._button.triggered.connect(self.show_calendar)

    def show_calendar(self) -> None:
        popup = QMenu(self)
        popup.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar = QCalendarWidget(popup)
        calendar.setAccessibleName(tr("Calendar"))
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        if date := as_date(read(self.text(), _DATE)) or as_date(self.near):
            calendar.setSelectedDate(QDate(date.year, date.month, date.day))
        for signal in (calendar.clicked, calendar.activated):
            signal.connect(popup.close)
            signal.connect(self._pick)
        holder = QWidgetAction(popup)
        holder.setDefaultWidget(calendar)
        popup.addAction(holder)
        popup.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()

    def _pick(self, date: QDate) -> None:
        self.setText(shown(date.toString(Qt.DateFormat.ISODate), _DATE))
        self.setModified(True)
        self.picked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if asks_for_calendar(event):
            self.show_calendar()
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_button"):
            self._button.setIcon(self._icon())
        super().changeEvent(event)

    def _icon(self) -> QIcon:
        pixmap = QPixmap(64, 64)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            colour = theme.ink(self, 0.65)
            painter.setPen(QPen(colour, 4))
            painter.drawRect(QRectF(10, 10, 44, 44))
            painter.fillRect(QRectF(12, 12, 40, 8), colour)
            for x in (16, 28, 40):
                for y in (28, 40):
                    painter.fillRect(QRectF(x, y, 8, 8), colour)
        return QIcon(pixmap)


def asks_for_calendar(event: QKeyEvent) -> bool:
    modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    return event.key() == Qt.Key.Key_Down and modifiers == Qt.KeyboardModifier.AltModifier
