"""Choosing the language of the messages, the figures and the guide."""

import contextlib
import functools
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from vaxgui.files import resource
from vaxgui.text.catalogue import Catalogue
from vaxgui.text.formats import use_locale
from vaxgui.text.habits import Habits
from vaxgui.text.translation import use_catalogue

# Each under its own name, so that it can be found from any other.
LANGUAGES = {"en": "English", "fr": "Français", "es": "Español", "pt": "Português"}
# Where a bare code would mean another country's dates and numbers than the catalogue's.
LOCALES = {"pt": "pt_PT"}
_chosen: tuple[str, Habits | None] = ("en", None)
_for_programs = False


class _Bilingual(str):
    english: str


def use_language(code: str, region: Habits | None = None) -> None:
    """The marks in numbers follow `region`, if it is given."""
    global _chosen
    _chosen = code, region
    use_catalogue(_read(None if code == "en" else catalogue_path(code)))
    use_locale(LOCALES.get(code, code), region)


@functools.cache
def _read(path: Path | None) -> Catalogue:
    return Catalogue(path.read_text("utf-8-sig") if path else "")


def current_language() -> str:
    return _chosen[0]


@contextlib.contextmanager
def in_language(code: str) -> Iterator[None]:
    """It holds for every thread, so it suits the command line only."""
    before = _chosen
    use_language(code)
    try:
        yield
    finally:
        use_language(*before)


def in_english() -> contextlib.AbstractContextManager[None]:
    """For what programs read."""
    return in_language("en")


def write_for_programs(on: bool) -> None:
    """A command may write JSON, whose sentences stay in English. The window never does."""
    global _for_programs
    _for_programs = on


def with_english(word: Callable[[], Iterable[str]]) -> tuple[str, ...]:
    """The sentences that `word` makes. Where JSON may need them, they keep their English for `english`."""
    if not _for_programs or current_language() == "en":
        return tuple(word())
    texts = tuple(map(_Bilingual, word()))
    with in_english():
        for text, original in zip(texts, word(), strict=True):
            text.english = english(original)
    return texts


def english(text: str) -> str:
    return text.english if isinstance(text, _Bilingual) else text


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
