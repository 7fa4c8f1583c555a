"""Values as text in the user's locale, and back. Text that cannot be read is kept as it was typed."""

import datetime as dt
import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any

from PySide6.QtCore import QLocale

from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import ABSENT, as_date, is_number

NUMERIC = ("count", "amount", "number", "percent")
_COUNT = Field("", "count")
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_FLAGS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_TIME = re.compile(r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?$", re.IGNORECASE)
_NUMERIC_DATE = re.compile(r"(\d{1,4}) ?[-/.] ?(\d\d?) ?[-/.] ?(\d{1,4})\.?")


@dataclass(frozen=True)
class Habits:
    """How numbers and dates are written."""

    decimal: str
    group: str
    order: str  # "dmy", "mdy" or "ymd"
    months: tuple[str, ...]  # empty where dates are better shown as year-month-day
    month_numbers: tuple[tuple[str, int], ...]
    locale: QLocale
    fractions: bool = False  # a percentage with no sign is a share of 1
    ungrouped: bool = False  # thousands are known to have no separator, so 1.234 is a fraction


def user_habits() -> Habits:
    locale = QLocale()
    return _habits(locale.name(), locale.decimalPoint(), locale.groupSeparator())


@cache
def _habits(_name: str, decimal: str, group: str) -> Habits:
    locale, kinds = QLocale(), (QLocale.FormatType.ShortFormat, QLocale.FormatType.LongFormat)
    locale.setNumberOptions(QLocale.NumberOption.DefaultNumberOptions)  # the C locale groups no thousands
    pattern = locale.dateFormat(kinds[0]).lower()
    names = {
        _plain(name(month, kind)).lower().rstrip("."): month
        for language in (QLocale.c(), locale)
        for name in (language.monthName, language.standaloneMonthName)
        for kind in kinds
        for month in range(1, 13)
    }
    order = "".join(sorted("dmy", key=pattern.find))
    months = tuple(locale.monthName(month, kinds[0]) for month in range(1, 13))
    if order == "ymd" or len(set(months)) < 12 or re.search(r"[-/,\s\d]", "".join(months)):
        months = ()
    return Habits(decimal, group, order, months, tuple(names.items()), locale)


def shown_count(number: float) -> str:
    return shown(round(number), _COUNT)


def shown(value: Any, field: Field, habits: Habits | None = None) -> str:
    """For reading: thousands are grouped, months are named and long fractions are cut short."""
    habits = habits or user_habits()
    if field.kind == "date" and (date := as_date(value)):
        return f"{date.day} {habits.months[date.month - 1]} {date.year}" if habits.months else value
    if field.kind not in NUMERIC or not is_number(value) or abs(value) >= 1e15:
        return exact(value, field, habits)
    number = value * 100 if field.kind == "percent" else value
    if 0 < abs(number) < 1e-7:
        return f"{number:.3g}".replace(".", habits.decimal) + ("%" if field.kind == "percent" else "")
    rounded = f"{number:.2f}" if abs(number) >= 1000 else f"{number:.6g}"
    places = max(0, -int(Decimal(rounded).normalize().as_tuple().exponent))
    return habits.locale.toString(float(rounded), "f", places) + ("%" if field.kind == "percent" else "")


def exact(value: Any, field: Field, habits: Habits | None = None) -> str:
    """For editing and copying: `read` gives the very same value back."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if field.kind not in NUMERIC or not is_number(value):
        return next((label for key, label in field.choices if key == value), str(value))
    number = Decimal(repr(value)).scaleb(2 if field.kind == "percent" else 0).normalize()
    text = format(number, "f" if -25 < number.adjusted() < 25 else "E")
    if field.kind == "amount" and _looks_grouped(text, "."):
        text += "0"
    return text.replace(".", (habits or user_habits()).decimal) + ("%" if field.kind == "percent" else "")


def read(text: str, field: Field, habits: Habits | None = None) -> Any:
    """The value, `ABSENT` for an empty cell, or the text itself if it is no value of the field's kind."""
    if not text.strip():
        return ABSENT
    if field.kind == "text":
        return text
    habits, plain = habits or user_habits(), _plain(text)
    value: Any
    if field.kind == "date":
        value = (date := read_date(plain, habits)) and date.isoformat()
    elif field.kind == "flag":
        value = _FLAGS.get(plain.lower())
    elif field.kind == "choice":
        value = next((key for key, label in field.choices if text.strip() in (key, label)), None)
        value = value or next((key for key, label in field.choices if plain.lower() == label.lower()), None)
    else:
        value = _read_number(plain, field, habits)
    return text if value is None else value


def why_unreadable(value: Any, field: Field) -> str:
    """The reason that typed text is no value, with an example in the user's locale; empty if it is one."""
    habits = user_habits()
    if not isinstance(value, str) or field.kind in ("text", "table") or as_date(value):
        return ""
    if read(value, field, habits) not in (value, ABSENT):
        return "is stored as text; type it again"
    if field.kind == "date":
        return f"is not a date; write it like {shown('2027-03-31', field, habits)}, with its year"
    if field.kind in ("count", "amount") and _looks_grouped(_plain(value), habits.decimal):
        return "could be thousands or a fraction; write thousands without a separator"
    if field.kind in NUMERIC:
        example = {"percent": 0.125, "number": 0.5}.get(field.kind, 12500)
        return f"is not a number; write it like {shown(example, field, habits)}"
    return ""


def _plain(text: str) -> str:
    """ASCII digits, signs and spaces, with no invisible marks."""
    if not text.isascii():
        text = "".join(
            str(unicodedata.decimal(letter, letter))
            for letter in text
            if unicodedata.category(letter) != "Cf"
        )
        text = text.translate(str.maketrans("−’٪％\u00a0\u202f\u2009", "-'%%   "))
    return text.strip()


def _looks_grouped(text: str, decimal: str) -> bool:
    return re.fullmatch(rf"[1-9]\d{{0,2}}{re.escape(decimal)}\d{{3}}", text) is not None


@cache
def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    apart = f"[ '{re.escape(group)}]"
    whole = rf"\d*|[1-9]\d{{0,2}}(?:{apart}\d{{3}})+|[1-9]\d?(?:{apart}\d\d)+{apart}\d{{3}}"
    # After a lone 0, a point or a comma can only start a fraction.
    point = rf"{re.escape(decimal)}|(?<=0)(?<![^-+]0)[.,]"
    return re.compile(rf"([-+]?)({whole})(?:(?:{point})(\d*))?([eE][-+]?\d{{1,3}})?")


def _read_number(text: str, field: Field, habits: Habits) -> int | float | None:
    signed = field.kind == "percent" and "%" in (text[:1], text[-1:])
    text = text.strip("% ") if signed else text
    match = _number_pattern(habits.decimal, habits.group).fullmatch(text) if len(text) < 80 else None
    if not match or not (match[2] or match[3]):
        return None
    if field.kind in ("count", "amount") and not habits.ungrouped and _looks_grouped(text, habits.decimal):
        return None
    digits = re.sub(r"\D", "", match[2])
    number = Decimal(f"{match[1]}{digits or 0}.{match[3] or 0}{match[4] or ''}")
    if field.kind == "percent" and (signed or not habits.fractions):
        number = number.scaleb(-2)
    value = float(number)
    if not math.isfinite(value):
        return None
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def read_date(text: str, habits: Habits) -> dt.date | None:
    """A date with its year, as Excel would read it here. Five digits are Excel's own day number."""
    text = _TIME.sub("", text.strip())
    if re.fullmatch(r"[3-6]\d{4}", text):
        return _EXCEL_EPOCH + dt.timedelta(days=int(text))
    if match := _NUMERIC_DATE.fullmatch(text):
        order = "ymd" if len(match[1]) == 4 else habits.order
        parts = dict(zip(order, match.groups(), strict=True))
        return _date(parts["y"], int(parts["m"]), parts["d"])
    months = dict(habits.month_numbers)
    numbers = re.findall(r"\d+", text)
    words = [word.strip(".") for word in re.split(r"[-/,\s\d]+", text.lower())]
    named = [months[word] for word in words if word in months]
    if len(numbers) != 2 or not named:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _date(year, named[-1], day)


def _date(year: str, month: int, day: str) -> dt.date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        return dt.date(int(year) + (2000 if len(year) == 2 else 0), month, int(day))
    except ValueError:
        return None
