"""Labels and buttons as the editor and the start page use them. Their text is never taken for markup."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QPushButton, QWidget

from vaxgui.ui import theme


def label(text: str = "", scale: float = 1.0, bold: bool = False, wrap: bool = False) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if bold or scale != 1:
        made.setFont(theme.font(made, scale, bold))
    return made


def caption(text: str = "", wrap: bool = True) -> QLabel:
    made = label(text, wrap=wrap)
    made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return made


def button(text: str, help: str, act: Callable[[], object]) -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # on macOS too, a click must end the typing elsewhere
    made.setToolTip(help)
    made.setAccessibleName(text.rstrip("…"))
    made.setAccessibleDescription(help)
    made.clicked.connect(lambda: act())
    return made


def check_box(text: str, help: str, act: Callable[[bool], object]) -> QCheckBox:
    made = QCheckBox(text)
    made.setToolTip(help)
    made.setAccessibleName(text)
    made.setAccessibleDescription(help)
    made.clicked.connect(lambda: act(made.isChecked()))
    return made


def row(*widgets: QWidget | None) -> QHBoxLayout:
    """Side by side; None is empty space that stretches."""
    layout = QHBoxLayout()
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return layout


class Notice(QWidget):
    """A tinted strip with a message and perhaps buttons, hidden while it has nothing to say."""

    def __init__(self, *buttons: QWidget, colour: str = "orange") -> None:
        super().__init__()
        self._colour, self._label = colour, label(wrap=True)
        layout = row(self._label, *buttons)
        layout.setStretch(0, 1)
        layout.setContentsMargins(12, 6, 8, 6)
        self.setLayout(layout)
        self.hide()

    def text(self) -> str:
        return self._label.text()

    def say(self, text: str = "", colour: str = "") -> None:
        self._colour = colour or self._colour
        self.update()
        self._label.setText(text)
        self.setAccessibleName(text)
        self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour(self._colour, self, 0.16))
            painter.fillRect(0, 0, 3, self.height(), theme.colour(self._colour, self))
