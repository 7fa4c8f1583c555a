"""Light, dark, or as the system is."""

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from vaxgui.text.translation import marked

THEMES = {"system": marked("As the &System"), "light": marked("&Light"), "dark": marked("&Dark")}
_KEY = "window/theme"
Role = QPalette.ColorRole
_COLOURS: dict[tuple[QPalette.ColorRole, ...], tuple[str, str]] = {
    (Role.Window,): ("#f1f3f5", "#303338"),
    (Role.Base, Role.ToolTipBase): ("#ffffff", "#1d1f22"),
    (Role.AlternateBase,): ("#f6f8fa", "#25282c"),
    (Role.WindowText, Role.Text, Role.ButtonText, Role.ToolTipText): ("#1c2024", "#e8eaed"),
    (Role.PlaceholderText,): ("#636b73", "#a4abb3"),
    (Role.Highlight, Role.Accent): ("#0072b2", "#2f86c5"),
    (Role.HighlightedText,): ("#ffffff", "#ffffff"),
    (Role.Link, Role.LinkVisited): ("#0067a3", "#6dbdf5"),
}


def chosen_theme() -> str:
    name = QSettings().value(_KEY)
    return name if isinstance(name, str) and name in THEMES else "system"


def choose_theme(name: str) -> None:
    QSettings().setValue(_KEY, name)
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    QGuiApplication.styleHints().setColorScheme(schemes.get(name, Qt.ColorScheme.Unknown))
    apply_theme()


def apply_theme() -> None:
    """The palettes are spelt out because many Linux desktops offer Qt no dark one."""
    name, scheme = chosen_theme(), QGuiApplication.styleHints().colorScheme()
    if name == "system" and _high_contrast():
        QApplication.setPalette(QPalette())
    else:
        QApplication.setPalette(
            _palette(name == "dark" or (name == "system" and scheme == Qt.ColorScheme.Dark))
        )


def _high_contrast() -> bool:
    """Such a user's own colours are left alone. Qt reports it from version 6.10."""
    hints = QGuiApplication.styleHints()
    known = hasattr(hints, "accessibility")
    return known and hints.accessibility().contrastPreference() == Qt.ContrastPreference.HighContrast


def _palette(dark: bool) -> QPalette:
    palette = QPalette(QColor("#2f3237" if dark else "#eceff1"), QColor(_COLOURS[Role.Window,][dark]))
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (Role.WindowText, Role.Text, Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#757b82" if dark else "#9aa0a6"))
    palette.setColor(QPalette.ColorGroup.Disabled, Role.Base, palette.color(Role.Window))
    return palette
