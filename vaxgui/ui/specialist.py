"""The one switch for the pages that only specialists need."""

from PySide6.QtCore import QSettings

_KEY = "window/specialist"


def is_specialist() -> bool:
    return str(QSettings().value(_KEY)) == "on"


def remember_specialist(on: bool) -> None:
    QSettings().setValue(_KEY, "on" if on else "off")
