"""How somebody writes numbers and dates. To a reader, it is a hint for what the text leaves open."""

import re
from dataclasses import dataclass
from typing import Literal

from babel import Locale

Order = Literal["dmy", "mdy", "ymd"]
Mark = Literal[".", ","]


@dataclass(frozen=True)
class Habits:
    decimal: Mark = "."
    group: str = ","
    order: Order = "dmy"
    language: str = "en"


def habits_from(locale: str, decimal: str, group: str, date_pattern: str) -> Habits:
    """From a system's settings, such as "de_DE", ",", "." and "dd.MM.yy". "ddd" is a weekday, not a day."""
    first = re.search("[dmy]", re.sub(r"'[^']*'|d{3,}", "", date_pattern.lower()) + "d")
    orders: dict[str, Order] = {"d": "dmy", "m": "mdy", "y": "ymd"}
    mark: Mark = "," if decimal == "," else "."
    if group in (mark, "", "٬") or group not in ".,'’ \u00a0\u202f":
        group = "." if mark == "," else ","
    return Habits(mark, group, orders[first[0] if first else "d"], re.split("[-_]", locale)[0])


def habits_of(locale: str) -> Habits:
    """The usual ones of a locale such as "fr" or "de_CH"."""
    known = Locale.parse(locale)
    signs = known.number_symbols["latn"]
    return habits_from(locale, signs["decimal"], signs["group"], known.date_formats["short"].pattern)
