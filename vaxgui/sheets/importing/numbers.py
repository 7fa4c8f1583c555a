"""Numbers as people write them: 1,234.5, 1.234,5, 1 234, 1'234, 1,23,456, (500)."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from vaxgui.sheets.importing.choices import Mark
from vaxgui.sheets.importing.questions import Ambiguous, Answer, quoted
from vaxgui.sheets.importing.vocabulary import says

MARKS: tuple[Mark, ...] = (".", ",")
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "ʼ": "'", "٬": "'", "٫": "."})
_FORMS = {
    mark: re.compile(
        rf"(?P<whole>\d*|(?!0)\d{{1,3}}(?P<gap>[{group}' ])(?:\d{{3}}(?P=gap))*\d{{3}}"
        rf"|(?!0)\d{{1,2}}(?:[{group}]\d\d)+[{group}]\d{{3}})(?:[{mark}](?P<part>\d*))?(?P<power>[eE][-+]?\d{{1,3}})?"
    )
    for mark, group in ((".", ","), (",", "."))
}


@lru_cache(maxsize=4096)
def readings(text: str) -> tuple[float | None, float | None]:
    """The number if the decimal mark is a point, and if it is a comma."""
    if len(text) > 60:
        return None, None
    if text.isascii() and text.isdigit():
        return float(text), float(text)
    text = unicodedata.normalize("NFKC", text.rstrip("¹²³*† ")).translate(_SIGNS).strip().lstrip("'")
    if (unit := re.fullmatch(r"(.*\d) ?([^\W\d]+)\.?", text)) and says(unit[2], "dose"):
        text = unit[1]
    negative = re.fullmatch(r"- ?(.*)|(.*\d)-|\((.*)\)", text)
    digits = negative[negative.lastindex or 0] if negative else text.removeprefix("+")
    point, comma = (_value(digits, mark, -1 if negative else 1) for mark in MARKS)
    return point, comma


def _value(digits: str, mark: Mark, sign: int) -> float | None:
    form = _FORMS[mark].fullmatch(digits)
    if not form or not (form["whole"] or form["part"]):
        return None
    whole = re.sub(r"\D", "", form["whole"])
    value = float(f"{whole or 0}.{form['part'] or 0}{form['power'] or ''}")
    return sign * value if math.isfinite(value) else None


def parse_number(text: str, decimal: Mark | None = None) -> float | None:
    """None if the text is no number. `decimal` decides only where both marks make sense."""
    point, comma = readings(text)
    if point is None or comma is None or point == comma:
        return comma if point is None else point
    if decimal is None:
        answers = [
            Answer(f"{point:.15g} (decimal point)", "decimal", "."),
            Answer(f"{comma:.15g} (decimal comma)", "decimal", ","),
        ]
        whole, fraction = answers if abs(point) > abs(comma) else answers[::-1]
        raise Ambiguous(f"Is {quoted(text)} {whole.label} or {fraction.label}?", "decimal", [whole, fraction])
    return point if decimal == "." else comma


def is_number(text: str) -> bool:
    return readings(text) != (None, None)


def decimal_mark(texts: Iterable[str]) -> Mark | None:
    """The decimal mark that these numbers prove, if they agree on one."""
    proven: set[Mark] = set()
    for text in texts:
        if not text.isdigit():
            point, comma = readings(text)
            if (point is None) != (comma is None):
                proven.add("," if point is None else ".")
    return proven.pop() if len(proven) == 1 else None
