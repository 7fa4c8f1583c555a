"""The window's language: the one chosen in the View menu, or else the system's."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QSettings, QTranslator

from vaxgui.languages import LANGUAGES, first_known, use_language
from vaxgui.text.habits import habits_from

SYSTEM = "system"
_KEY = "window/language"
_QT_NAMES = {"pt": "pt_BR"}


def chosen_language() -> str:
    code = QSettings().value(_KEY)
    return code if isinstance(code, str) and code in LANGUAGES else SYSTEM


def choose_language(code: str) -> None:
    QSettings().setValue(_KEY, code)


def apply_language(code: str | None = None) -> None:
    """Figures and dates keep the computer's regional settings, as Excel's do."""
    code = first_known([code or chosen_language(), *QLocale.system().uiLanguages()]) or "en"
    region = QLocale()
    dates = region.dateFormat(QLocale.FormatType.ShortFormat)
    use_language(code, habits_from(region.name(), region.decimalPoint(), region.groupSeparator(), dates))
    application = QCoreApplication.instance()
    assert application
    qt_texts = application.findChild(QTranslator) or QTranslator(application)
    application.removeTranslator(qt_texts)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if code != "en" and qt_texts.load(f"qtbase_{_QT_NAMES.get(code, code)}", folder):
        application.installTranslator(qt_texts)
