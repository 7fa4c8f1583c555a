"""Choosing the language of the messages, the figures and the guide."""

import contextlib
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from vaxgui.files import resource
from vaxgui.text.catalogue import Catalogue
from vaxgui.text.formats import use_locale
from vaxgui.text.habits import Habits
from vaxgui.text.translation import use_catalogue

# Each under its own name, so that it can be found from any other.
LANGUAGES = {"en": "English", "fr": "Français", "es": "Español", "pt": "Português"}
_chosen: tuple[str, Habits | None] = ("en", None)


def use_language(code: str, region: Habits | None = None) -> None:
    """The marks in numbers follow `region`, if it is given."""
    global _chosen
    _chosen = code, region
    use_catalogue(Catalogue("" if code == "en" else catalogue_path(code).read_text("utf-8-sig")))
    use_locale(code, region)


def current_language() -> str:
    return _chosen[0]


@contextlib.contextmanager
def in_english() -> Iterator[None]:
    """For what programs read. It holds for every thread, so it suits the command line only."""
    before = _chosen
    use_language("en")
    try:
        yield
    finally:
        use_language(*before)


def first_known(locales: Iterable[str]) -> str | None:
    """The first of names such as fr-CD or pt_MZ.UTF-8 whose language we have."""
    codes = (re.split(r"[-_.@]", name.lower())[0] for name in locales)
    return next((code for code in codes if code in LANGUAGES), None)


def catalogue_path(code: str) -> Path:
    return resource("translations", f"{code}.po")


def guide_page(name: str) -> Path:
    """Such as index.md: in the current language, or in English if it has not been translated."""
    page = resource("guide", current_language(), name)
    return page if page.is_file() else resource("guide", "en", name)
