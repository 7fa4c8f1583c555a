"""Colours that colour-blind readers can tell apart, on light and on dark backgrounds.

The hues are Okabe and Ito's, lightened for dark themes.
"""

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QWidget

# Each name has a colour for light themes and one for dark.
COLOURS: dict[str, tuple[str, str]] = {
    "blue": ("#0072b2", "#4aa8e8"),
    "orange": ("#e69f00", "#f0b43c"),
    "green": ("#009e73", "#2fc79c"),
    "red": ("#c24e00", "#ff8547"),
    "purple": ("#cc79a7", "#e09cc3"),
    "sky": ("#56b4e9", "#b0defa"),
    "yellow": ("#a39600", "#f0e442"),
    "grey": ("#555b61", "#b9bfc5"),
}
SERIES = tuple(COLOURS)


def is_dark(widget: QWidget) -> bool:
    return widget.palette().color(QPalette.ColorRole.Base).lightness() < 128


def colour(name: str, widget: QWidget, opacity: float = 1.0) -> QColor:
    found = QColor(COLOURS[name][is_dark(widget)])
    found.setAlphaF(opacity)
    return found


def paper(widget: QWidget) -> QColor:
    return widget.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Base)


def ink(widget: QWidget, opacity: float = 1.0) -> QColor:
    """The text colour; fainter for captions, rules and grids."""
    found = widget.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Text)
    found.setAlphaF(opacity)
    return found


def font(widget: QWidget, scale: float = 1.0, bold: bool = False) -> QFont:
    scaled = QFont(widget.font())
    if scaled.pointSizeF() > 0:
        scaled.setPointSizeF(scaled.pointSizeF() * scale)
    else:
        scaled.setPixelSize(round(scaled.pixelSize() * scale))
    scaled.setBold(bold)
    return scaled
