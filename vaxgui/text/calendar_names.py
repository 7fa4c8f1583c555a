"""The names of months and weekdays, from Babel's copy of the Unicode CLDR."""

import pickle
import re
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from babel import localedata

from vaxgui.text.spelling import folded

_LANGUAGES = """en de de_AT fr es pt it nl ca ro sv da no fi is et lv lt pl cs sk sl hr sr sr_Latn hu tr el ru
    uk bg mk sq id ms sw fil af cy ga he ar hi th"""
LANGUAGES = frozenset(_LANGUAGES.split())  # the bundle keeps Babel's data for these
WEEK = """week weeks wk isoweek yearweek* *woche kw semaine semana settimana tyden tyzden tydzien vecka uge
    uke viikko het hafta minggu saptamana tjedan teden недел* тиждень εβδομαδα weeknummer weeknr"""
# Spellings that Windows and people use, but the CLDR lacks.
_OTHER_MONTHS = {"de": {"mrz": 3, "maerz": 3}, "es": {"setiembre": 9}, "ga": {"mfomh": 9, "dfomh": 10}}


def tokens(text: str) -> list[str]:
    """The numbers and words of a folded text. Thai abbreviations have points inside."""
    text = re.sub(r"(?<=[^\x00-\u0dff])\.(?=[^\x00-\u0dff])", "", text)
    return re.findall(r"\d+|[^\d\s.,/\-_'’()*:׳،]+", text)


@cache
def _names(language: str) -> tuple[dict[str, set[int]], set[str]]:
    """The months that each name or its beginning can be, and the weekdays' names."""
    # Babel's own loader would keep the rest of each language in memory, which slows the collector.
    # Each small read frees the interpreter lock for the window.
    with Path(localedata.resolve_locale_filename(language)).open("rb", buffering=2048) as file:
        data = pickle.load(file)
    whole = {**dict(_forms(data["months"])), **_OTHER_MONTHS.get(language, {})}
    months = dict(_names(language[:2])[0]) if language == "de_AT" else {}
    for name, month in whole.items():
        for length in range(3, len(name)):
            months[name[:length]] = months.get(name[:length], set()) | {month}
    return months | {name: {month} for name, month in whole.items()}, set(dict(_forms(data["days"])))


def _forms(contexts: dict[str, Any]) -> Iterator[tuple[str, int]]:
    for widths in contexts.values():
        for names in (widths.get("wide"), widths.get("abbreviated")):
            for number, name in names.items() if isinstance(names, dict) else ():
                parts = [part for part in tokens(folded(name)) if part not in ("de", "d", "feira")]
                if len(parts) == 1 and len(parts[0]) > 1 and not parts[0].isdecimal():
                    yield parts[0], number


def speakers(name: str) -> frozenset[str]:
    """The languages in which this is a month."""
    return frozenset(language for language in LANGUAGES if name in _names(language)[0])


@lru_cache(maxsize=1024)
def month_of(name: str, languages: frozenset[str]) -> int | None:
    """By these languages if one has the name, and otherwise by any. None where they disagree: “listopad” is
    November in Czech and October in Croatian."""
    known = [language for language in languages & LANGUAGES if name in _names(language)[0]] or speakers(name)
    months = {
        month for language in (["en"] if "en" in known else known) for month in _names(language)[0][name]
    }
    return min(months) if len(months) == 1 else None


@lru_cache(maxsize=1024)
def is_weekday(name: str) -> bool:
    days = (day for language in _LANGUAGES.split() for day in _names(language)[1])
    return len(name) > 1 and any(day.startswith(name) for day in days)
