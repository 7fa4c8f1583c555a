"""The one formatter of numbers, dates and lists. Until `use_locale`, it writes 1,234.5 and 1 March 2027."""

import datetime as dt
from collections.abc import Sequence
from functools import lru_cache

from babel import Locale, dates, lists

from vaxgui.text.habits import Habits, habits_of
from vaxgui.text.marks import use_marks, with_marks
from vaxgui.text.translation import tr

_language, _habits = "en", Habits()
_percent_sign = "%"


def use_locale(language: str = "en", region: Habits | None = None) -> None:
    """Words follow `language`. The marks in numbers follow `region`, or else the language's own habits."""
    global _language, _habits, _percent_sign
    _language = "en" if language.startswith("en") else language
    _habits = region or (Habits() if _language == "en" else habits_of(_language))
    use_marks(_habits.group, _habits.decimal)
    _percent_sign = Locale.parse(_language).percent_formats[None].suffix[0]


def habits() -> Habits:
    """The hint for reading what this user types."""
    return _habits


def count(value: float) -> str:
    return with_marks(f"{round(value):,}")


def number(value: float, decimals: int = 2, fixed: bool = False) -> str:
    """With up to so many decimals, or exactly so many if `fixed`."""
    text = f"{value:z,.{decimals}f}"
    return with_marks(text if fixed or not decimals else text.rstrip("0").rstrip("."))


def about(value: float) -> str:
    """An estimate, to three figures."""
    return count(float(f"{value:.3g}"))


def percent(share: float, decimals: int | None = None) -> str:
    """With up to so many decimals. Without, it never rounds a little to none, or nearly all to all."""
    if decimals is not None:
        return number(100 * share, decimals) + _percent_sign
    if 1e-9 < share < 0.001:
        return tr("under {share}", share=percent(0.001))
    if 0.999 < share < 1 - 1e-9:
        return tr("over {share}", share=percent(0.999))
    return percent(share, 1 if 1e-9 < share < 0.0995 or 0.99 < share < 1 - 1e-9 else 0)


def day(date: dt.date) -> str:
    return _long(date, "yMMMMd")


def short_day(date: dt.date) -> str:
    return date_as(date, "d MMM y")


def date_as(date: dt.date, pattern: str) -> str:
    """By a CLDR pattern: "d MMM" and "MMM y" for an axis, "EEE" or "EEEE" for the weekday."""
    return _written(date, pattern, _language)


def span(first: dt.date, last: dt.date) -> str:
    if first == last:
        return day(first)
    parts = "yMMMMd" if first.year != last.year else "MMMMd" if first.month != last.month else "d"
    return tr("{first} to {last}", first=_long(first, parts), last=day(last))


def listed(items: Sequence[str]) -> str:
    return lists.format_list(list(items), locale=_locale())


def in_quotes(text: str) -> str:
    return f"«\u00a0{text}\u00a0»" if _language == "fr" else f"“{text}”"


def labelled(label: object, text: object) -> str:
    return f"{label}\u00a0: {text}" if _language == "fr" else f"{label}: {text}"


def _locale() -> Locale:
    return Locale.parse("en_GB" if _language == "en" else _language)


def _long(date: dt.date, parts: str) -> str:
    text = date_as(date, _pattern(parts, _language))
    return text.replace("1", "1er", 1) if _language == "fr" and date.day == 1 else text


@lru_cache
def _pattern(parts: str, _for_language: str) -> str:
    locale = _locale()
    return str((locale.date_formats["long"] if "y" in parts else locale.datetime_skeletons[parts]).pattern)


@lru_cache(maxsize=8192)
def _written(date: dt.date, pattern: str, language: str) -> str:
    return dates.format_date(date, pattern, language)
