"""The one reader of dates as people write them."""

import calendar
import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from vaxgui.text import formats
from vaxgui.text.calendar_names import LANGUAGES, WEEK, is_weekday, month_of, speakers, tokens
from vaxgui.text.habits import Habits, Order
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.spelling import folded, has_term
from vaxgui.text.translation import marked, tr

ORDERS: dict[Order, str] = {
    "dmy": marked("day first"),
    "mdy": marked("month first"),
    "ymd": marked("year first"),
}
_YEARS = range(1950, 2201)
_SERIALS = range(36_526, 73_051)  # Excel's numbers for the days of 2000 to 2099
_BUDDHIST_ERA = 543
_TIME = re.compile(
    r"(?:[t ,]+|(?<=\d)_)(?:at |um |a )?\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?|uhr)?"
    r" ?(?:z|utc|gmt|[a-z]{1,3}t)? ?(?:[-+]\d\d(?::?\d\d)?)?(?= \d{4}$|$)"
)
_RANGE = re.compile(
    r" (?:-|to|au|al|a|bis|t/m|do) |\s?[–—~]\s?|(?<=\d{4})[-/](?=\d\d?[./-]\d\d?[./-]\d{4}|\d{4}-)"
    r"|(?:(?<=/\d)|(?<=/\d\d))-(?=\d\d?/)|(?<=\.\d\d\.)-(?=\d)"
)
_ASIAN_WEEKDAY = re.compile(r"\w曜日|\w요일|星期\w|[(（][月火水木金土日월화수목금토일][)）]")
_FILLERS = folded(
    "of the de del d st nd rd th er e o r г года році р den le el feira 日 일 m am vom du dal from"
)
_WEEK_OF = "w c wc commencing beginning starting ending"
_WEEK_LETTERS = ("w", "s", "se", "sem", "cw", "v", "u", "vko")


class Written(NamedTuple):
    """A day, an ISO week (in `day`) or a whole month; with or without its year."""

    year: int | None
    month: int
    day: int
    unit: Literal["day", "week", "month"] = "day"

    def in_year(self, year: int) -> dt.date | None:
        try:
            if self.unit == "week":
                return dt.date.fromisocalendar(self.year or year, self.day, max(1, self.month))
            return dt.date(self.year or year, self.month, self.day)
        except ValueError:
            return None

    def as_expiry(self) -> dt.date | None:
        """Doses that are marked with a month last to its end."""
        if self.year and self.unit == "month":
            return self._replace(day=calendar.monthrange(self.year, self.month)[1]).in_year(0)
        return self.in_year(0)


# The key None is a reading that does not depend on the order of day and month.
Readings = dict[Order | None, Written]


@lru_cache(maxsize=8192)
def readings(text: str, languages: frozenset[str] = LANGUAGES) -> Readings:
    """Every way to read the text as a date, and none if it is not one. A range is read as its first day."""
    if len(text) > 70:
        return {}
    plain = _TIME.sub("", folded(_ASIAN_WEEKDAY.sub("", text)).lstrip("'"))
    numbered = re.fullmatch(r"([^\W\d]+)\.? ?\d\d? ?[(:] ?(.*\d[^)]*)\)?", plain)  # Week 1 (Mar 15)
    if numbered and _names_week(numbered[1]) and not numbered[2].isdecimal():
        plain = numbered[2]
    ends = _RANGE.split(plain)
    found = _range(*ends, languages=languages) if len(ends) == 2 else {}
    found = found or _single(plain, languages)
    return {order: day for order, day in found.items() if _exists(day)}


def _exists(day: Written) -> bool:
    return (day.year or 2020) in _YEARS and day.in_year(2020) is not None


def _range(first: str, last: str, *, languages: frozenset[str]) -> Readings:
    begins, ends = _single(first, languages), _single(last, languages)
    found: Readings = {}
    led = re.fullmatch(r"(?:(\w+) )?(?:del?|du|dal|vom|from|of) (.+)", first)  # semana del 15 al 21 de marzo
    first = led[2] if led and _names_week(led[1] or "w") else first
    for order, end in ends.items():
        begin = begins.get(order) or begins.get(None)
        if first.rstrip(".").isdecimal() and int(first.rstrip(".")) <= end.day:
            begin = end._replace(day=int(first.rstrip(".")))
        if begin and begin.year is None and end.year:
            begin = begin._replace(year=end.year - (begin[1:3] > end[1:3]))
        since, until = begin and begin.in_year(2020), end.in_year(2020)
        if begin and since and until and (until - since).days % 366 <= 31:
            found[order] = begin
    return found


def _single(text: str, languages: frozenset[str]) -> Readings:
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        return {None: Written(*map(int, compact.groups()))}  # type: ignore[arg-type]
    if period := _period(text):
        return {None: period}
    numbers = [token for token in tokens(text) if token.isdecimal()]
    names = [token for token in tokens(text) if not token.isdecimal() and token not in _FILLERS.split()]
    if len(numbers) > 3 or any(len(number) > 4 for number in numbers) or text.startswith(("-", "(")):
        return {}
    if len(names) == 1 and _names_week(names[0]):
        week = _week(numbers)
        if week or len(numbers) < 3:
            return week
    if names and all(unicodedata.normalize("NFC", name) in "年月년월" for name in names):
        return _year_first(numbers)
    names = [name for name in names if name not in _WEEK_OF.split() and not has_term(name, WEEK)]
    names = _without_weekday(names, len(numbers) == 3, languages)
    if not names:
        return _numeric(numbers, text)
    month = month_of(names[0], languages) if len(names) == 1 else None
    if (
        month
        and len(numbers) == 3
        and re.match(r"\D*\d\d?\.?-\d\d?\b", text)
        and int(numbers[0]) < int(numbers[1])
    ):
        del numbers[1]  # 1-7 March 2021
    return _named(month, numbers) if month else {}


def _names_week(word: str) -> bool:
    return word in _WEEK_LETTERS or has_term(word, WEEK) or word in "周週"


def _period(text: str) -> Written | None:
    """2027M03, Q2 2027, and DHIS2's codes for two months, two weeks, and weeks from another day."""
    text = re.sub(r"^(\d{4})(\d\d)b$", r"\1b\2", re.sub(r"^([qt]\d)[- /](\d+)$", r"\2\1", text))
    if not (code := re.fullmatch(r"(20\d\d)[- ]?([mbqt]|biw|(?:wed|thu|sat|sun)w)(\d\d?)", text)):
        return None
    year, before = int(code[1]), int(code[3]) - 1
    if months := {"m": 1, "b": 2, "q": 3, "t": 3}.get(code[2]):
        return Written(year, months * before + 1, 1, "month")
    fourth, weekday = dt.date(year, 1, 4), {"wedw": 2, "thuw": 3, "satw": 5, "sunw": 6}.get(code[2], 0)
    day = fourth + dt.timedelta(before * (7 if weekday else 14) - (fourth.weekday() - weekday) % 7)
    return Written(day.year, day.month, day.day)


def _without_weekday(names: list[str], all_numeric: bool, languages: frozenset[str]) -> list[str]:
    """“Mar” may be March or a Tuesday, so a word is only a weekday if the date is whole without it."""
    if len(names) == 1 and (all_numeric or not month_of(names[0], languages)) and is_weekday(names[0]):
        return []
    for weekday, month in (names, names[::-1]) if len(names) == 2 else ():
        if is_weekday(weekday) and month_of(month, languages):
            return [month]
    return names


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 2:
        return 2000 + year
    return year - _BUDDHIST_ERA if year > 2500 else year or -1


def _week(numbers: list[str]) -> Readings:
    match [len(number) for number in numbers]:
        case [1 | 2]:
            return {None: Written(None, 0, int(numbers[0]), "week")}
        case [4, 1 | 2]:
            return {None: Written(_year(numbers[0]), 0, int(numbers[1]), "week")}
        case [1 | 2, 4]:
            return {None: Written(_year(numbers[1]), 0, int(numbers[0]), "week")}
        case [4, 2, 1] if week := Written(_year(numbers[0]), int(numbers[2]), int(numbers[1]), "week"):
            return {None: week}
    return {}


def _year_first(numbers: list[str]) -> Readings:
    year = _year(numbers[0]) if numbers and len(numbers[0]) == 4 else None
    match [int(number) for number in numbers[year is not None :]]:
        case [month, day]:
            return {None: Written(year, month, day)}
        case [month]:
            return {None: Written(year, month, 1, "month")}
    return {}


def _numeric(numbers: list[str], text: str) -> Readings:
    values = [int(number) for number in numbers]
    if len(numbers) == 2 and not re.search(r"\d[/-]\d|\d\. ?\d\d?\.$", text):
        return {}  # 12.5 is a number
    if len(numbers) == 3 and not re.search(r"\d ?[-/._] ?\d", text):
        return {}
    match [len(number) for number in numbers]:
        case [4, 1 | 2, 1 | 2] | [4, 1 | 2]:
            return _year_first(numbers)
        case [1 | 2, 4]:
            return _year_first(numbers[::-1])
        case [1 | 2, 1 | 2] | [1 | 2, 1 | 2, 2 | 4]:
            year = _year(numbers[2]) if numbers[2:] else None
            found: Readings = {
                "dmy": Written(year, values[1], values[0]),
                "mdy": Written(year, values[0], values[1]),
            }
            if numbers[2:] and len(numbers[0]) == len(numbers[2]) == 2:
                found["ymd"] = Written(_year(numbers[0]), values[1], values[2])
            return found
    return {}


def _named(month: int, numbers: list[str]) -> Readings:
    match [len(number) for number in numbers]:
        case []:
            return {None: Written(None, month, 1, "month")}
        case [4]:
            return {None: Written(_year(numbers[0]), month, 1, "month")}
        case [1 | 2]:
            return {None: Written(None, month, int(numbers[0]))}
        case [1 | 2, 2 | 4]:
            return {None: Written(_year(numbers[1]), month, int(numbers[0]))}
        case [4, 1 | 2]:
            return {None: Written(_year(numbers[0]), month, int(numbers[1]))}
    return {}


def languages_of(texts: Iterable[str]) -> frozenset[str]:
    """The languages that have all the month names in these texts."""
    names = {token for text in texts if len(text) <= 70 for token in tokens(folded(text))}
    known = [speakers(name) for name in names if not name.isdecimal() and not is_weekday(name)]
    return LANGUAGES.intersection(*filter(None, known)) or LANGUAGES


def serial_in(text: str) -> dt.date | None:
    number = re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text)
    days = int(number[1]) if number else 0
    return dt.date(1899, 12, 30) + dt.timedelta(days) if days in _SERIALS else None


def possible_orders(dates: Iterable[Readings]) -> list[Order]:
    """With two-digit years most dates can be read year first too, but then they scatter over decades."""
    open_dates = [found for found in dates if found and None not in found]
    orders = [order for order in ORDERS if all(order in found for found in open_dates)]
    if "ymd" not in orders or not open_dates:
        return orders
    years = {order: [found[order].year or 0 for found in open_dates] for order in orders}
    spread = {
        order: max(years[order]) - min(years[order]) + 3 * (min(years[order]) < 2015) for order in orders
    }
    return [order for order in orders if spread[order] <= min(spread.values()) + 2]


def order_question(text: str, found: Readings, orders: Iterable[Order]) -> Ambiguous:
    answers = [
        Answer(f"{_spelt(found[order])} ({tr(ORDERS[order])})", "date_order", order) for order in orders
    ]
    one, other = ", ".join(answer.label for answer in answers[:-1]), answers[-1].label
    return Ambiguous(
        tr("Is {text} {one} or {other}?", text=quoted(text), one=one, other=other), "date_order", answers
    )


def _spelt(day: Written) -> str:
    date = dt.date(day.year or 2020, day.month, day.day)
    return formats.day(date) if day.year else formats.date_as(date, "d MMMM")


def proven_order(texts: Iterable[str]) -> Order | None:
    """The order of day, month and year, if these dates leave only one."""
    orders = possible_orders(map(readings, texts))
    return orders[0] if len(orders) == 1 else None


def read_date(text: str, hint: Habits | None = None, expiry: bool = False) -> dt.date | None:
    """None if the text is no date, or has day and month the other way round than the `hint`. Raises
    `Ambiguous` if it has no year, or if nothing tells day from month."""
    found = readings(text.strip(), frozenset(("en", hint.language)) if hint else LANGUAGES)
    if not found:
        return serial_in(text.strip())
    day = found.get(None) or found.get(hint.order if hint else None)
    if day is None:
        if hint and hint.order != "ymd":
            return None
        orders = possible_orders([found])
        if len({found[order] for order in orders}) > 1:
            raise order_question(text, found, orders)
        day = found[orders[0]]
    if day.year is None:
        raise Ambiguous(tr("{text} has no year.", text=quoted(text)), "year")
    return day.as_expiry() if expiry else day.in_year(0)
