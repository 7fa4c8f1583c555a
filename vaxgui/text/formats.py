"""The one formatter of numbers, dates and lists."""

import datetime as dt
from collections.abc import Sequence

from babel import dates, lists, numbers

from vaxgui.text.translation import tr

_DEFAULT = "en_GB"
_language = _region = _DEFAULT


def use_locale(language: str = _DEFAULT, region: str | None = None) -> None:
    """Words follow `language`, and the marks in numbers follow `region`, if that differs."""
    global _language, _region
    _language, _region = language, region or language


def count(value: float) -> str:
    return numbers.format_decimal(round(value), "#,##0", _region)


def number(value: float, decimals: int = 2, fixed: bool = False) -> str:
    """With up to so many decimals, or exactly so many if `fixed`."""
    pattern = "#,##0" + ("." + ("0" if fixed else "#") * decimals if decimals else "")
    return numbers.format_decimal(round(float(value), decimals) + 0.0, pattern, _region)


def about(value: float) -> str:
    """An estimate, to three figures."""
    return count(float(f"{value:.3g}"))


def percent(share: float) -> str:
    """Never rounds a little to none, or nearly all to all."""
    if 1e-9 < share < 0.001:
        return tr("under {share}", share=percent(0.001))
    if 0.999 < share < 1 - 1e-9:
        return tr("over {share}", share=percent(0.999))
    fine = 1e-9 < share < 0.0995 or 0.99 < share < 1 - 1e-9
    return tr("{number}%", number=number(100 * share, 1 if fine else 0))


def day(date: dt.date) -> str:
    return dates.format_date(date, "long", _language)


def short_day(date: dt.date) -> str:
    return dates.format_date(date, "d MMM y", "en" if _language == _DEFAULT else _language)


def span(first: dt.date, last: dt.date) -> str:
    if first == last:
        return day(first)
    shared = "d" if first.replace(day=1) == last.replace(day=1) else "MMMMd"
    opening = (
        dates.format_skeleton(shared, first, locale=_language) if first.year == last.year else day(first)
    )
    return tr("{first} to {last}", first=opening, last=day(last))


def listed(items: Sequence[str]) -> str:
    return lists.format_list(list(items), locale=_language)
