"""Values as text in the user's locale, and back. Text that cannot be read is kept as it was typed."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import ABSENT, as_date, is_number
from vaxgui.text import formats
from vaxgui.text.dates import read_date
from vaxgui.text.habits import Habits
from vaxgui.text.numbers import read_flag, read_number, without_percent
from vaxgui.text.questions import Ambiguous
from vaxgui.text.spelling import joined_names, split_names
from vaxgui.text.translation import tr

NUMERIC = ("count", "amount", "number", "percent")
TEXTS = ("text", "names")


class Proven(NamedTuple):
    """What a whole pasted column shows about how it was written."""

    habits: Habits | None = None
    fractions: bool = False  # a percentage with no sign is a share of 1
    ungrouped: bool = False  # thousands have no separator, so 1.234 is a fraction


def shown(value: Any, field: Field) -> str:
    """For reading: thousands are grouped, months are named and long fractions are cut short."""
    if field.kind == "date" and (date := as_date(value)):
        return formats.short_day(date)
    if field.kind not in NUMERIC or not is_number(value) or abs(value) >= 1e15:
        return exact(value, field)
    size = abs(value * 100 if field.kind == "percent" else value)
    decimals = 2 if size >= 1000 else min(20, 5 - Decimal(size).adjusted())
    return (formats.percent if field.kind == "percent" else formats.number)(value, decimals)


def exact(value: Any, field: Field) -> str:
    """For editing and copying: `read` gives the very same value back."""
    if value is None:
        return ""
    if field.kind == "flag" and isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if field.kind == "names" and isinstance(value, list):
        return joined_names(value)
    if field.kind not in NUMERIC or not is_number(value):
        return str(value)
    number = Decimal(repr(value)).scaleb(2 if field.kind == "percent" else 0).normalize()
    text = format(number, "f" if -25 < number.adjusted() < 25 else "E")
    if field.kind == "amount" and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text):  # as if it were thousands
        text += "0"
    return text.replace(".", formats.habits().decimal) + ("%" if field.kind == "percent" else "")


def read(text: str, field: Field, proven: Proven = Proven()) -> Any:  # noqa: B008
    """The value, `ABSENT` for an empty cell, or the text itself if it is no value of the field's kind."""
    if not text.strip():
        return ABSENT
    if field.kind == "names":
        return split_names(text)
    try:
        value = _value(text, field, proven)
    except Ambiguous:
        return text
    return text if value is None else value


def _value(text: str, field: Field, proven: Proven) -> str | float | None:
    habits = proven.habits or formats.habits()
    if field.kind == "date":
        return date.isoformat() if (date := read_date(text, habits, field.expiry)) else None
    if field.kind == "flag":
        return read_flag(text)
    if field.kind not in NUMERIC:
        return text.strip()
    if field.kind == "percent":
        bare, signed = without_percent(text)
        value = read_number(bare, habits, shift=-2 if signed or not proven.fractions else 0)
    else:
        value = read_number(text, habits, whole=field.kind != "number" and not proven.ungrouped)
    return int(value) if value is not None and value.is_integer() and abs(value) < 1e15 else value


def why_unreadable(value: Any, field: Field) -> str:
    """The reason that typed text is no value, with an example in the user's locale; empty if it is one."""
    if not isinstance(value, str) or field.kind not in (*NUMERIC, "date") or as_date(value):
        return ""
    try:
        if _value(value, field, Proven()) is not None:
            return tr("is stored as text; type it again")
    except Ambiguous:
        if field.kind != "date":
            return tr("could be thousands or a fraction; write thousands without a separator")
    if field.kind == "date":
        return tr("is not a date; write it like {example}, with its year", example=shown("2027-03-31", field))
    example = {"percent": 0.125, "number": 0.5}.get(field.kind, 12500)
    return tr("is not a number; write it like {example}", example=shown(example, field))
