"""What every plot has: a heading, a read-out under the pointer, and copying or saving as a picture."""

from typing import Any, Protocol

from PySide6.QtCore import QBuffer, QEvent, QPoint, QSize, Qt
from PySide6.QtGui import (
    QAction,
    QFocusEvent,
    QImage,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QPalette,
)
from PySide6.QtWidgets import QApplication, QFrame, QSizePolicy, QVBoxLayout, QWidget

from vaxgui.errors import SaveError
from vaxgui.files import write_atomically
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.plots.canvas import Canvas
from vaxgui.ui.plots.copy_key import took_copy_key
from vaxgui.ui.plots.heading import Heading
from vaxgui.ui.save_as import ask_where
from vaxgui.ui.widgets.labels import label
from vaxgui.ui.widgets.messages import tell

PICTURE_SCALE = 2


class Drawing(Protocol):
    """A picture that is no chart of curves. Its widget is made once, and given it by `show_drawing`."""

    def widget(self) -> "Plot": ...


class Plot(QWidget):
    """A subclass draws in `draw`, and answers the pointer and the arrow keys through `read_out`."""

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.canvas = Heading(), Canvas()
        self.heading.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(1, 1, 1, 1)
        layout.setSpacing(0)
        layout.addWidget(self.heading)
        layout.addWidget(self.canvas, 1)
        self._marker = QFrame(self.canvas, frameShape=QFrame.Shape.VLine)
        self._marker.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.reading = label(scale=0.9)
        self.reading.setParent(self)
        self.reading.setFrameShape(QFrame.Shape.StyledPanel)
        self.reading.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.reading.setAutoFillBackground(True)
        self.reading.setMargin(4)
        self.hide_read_out()
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(220, 180)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.copy_action, self.save_action = (
            QAction(tr("Copy Picture"), self),
            QAction(tr("Save Picture…"), self),
        )
        self.copy_action.triggered.connect(self.copy_picture)
        self.save_action.triggered.connect(self.save_picture)
        self.addActions([self.copy_action, self.save_action])

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def draw(self) -> None:
        raise NotImplementedError

    def show_drawing(self, drawing: Any) -> None:
        raise NotImplementedError

    def allow_pictures(self, allowed: bool) -> None:
        self.copy_action.setEnabled(allowed)
        self.save_action.setEnabled(allowed)

    def read_out(self, x: float, lines: list[str]) -> None:
        """Mark the place, and show the lines on the side of it with more room."""
        across = self.canvas.pixel_of(x, 0).x()
        self._marker.setGeometry(across - 1, 6, 3, int(self.canvas.box.height()) + 2)
        self._marker.show()
        self.reading.setText("\n".join(lines))
        self.reading.adjustSize()
        left = across + 12 if across < self.width() / 2 else across - 10 - self.reading.width()
        top = min(self.canvas.y() + 4, self.height() - self.reading.height() - 2)
        self.reading.move(max(2, min(left, self.width() - self.reading.width() - 2)), max(2, top))
        self.reading.show()
        if self.hasFocus():
            self.setAccessibleDescription(". ".join(lines))

    def hide_read_out(self) -> None:
        self.reading.hide()
        self._marker.hide()

    def on_canvas(self, position: QPoint) -> QPoint:
        return self.canvas.mapFromParent(position)

    def picture(self) -> QImage:
        size = QSize(self.canvas.width(), self.heading.height() + self.canvas.height())
        image = QImage(size * PICTURE_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(PICTURE_SCALE)
        self.heading.render(image)
        with QPainter(image) as painter:
            painter.drawPixmap(0, self.heading.height(), self.canvas.picture(PICTURE_SCALE))
        return image

    def copy_picture(self) -> None:
        QApplication.clipboard().setImage(self.picture())

    def save_picture(self) -> None:
        image = self.picture()
        if path := ask_where(self, tr("Save Picture"), self.heading.title, tr("PNG picture"), ".png"):
            buffer = QBuffer()
            image.save(buffer, "PNG")  # type: ignore[call-overload]
            try:
                write_atomically(path, bytes(buffer.data().data()))
            except SaveError as error:
                tell(self, str(error))

    def event(self, event: QEvent) -> bool:
        copied = isinstance(event, QKeyEvent) and took_copy_key(event, self.copy_action)
        return copied or super().event(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self.draw()

    def leaveEvent(self, event: QEvent) -> None:
        self.hide_read_out()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.hide_read_out()
        super().focusOutEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(self.palette().highlight().color() if self.hasFocus() else theme.ink(self, 0.14))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
