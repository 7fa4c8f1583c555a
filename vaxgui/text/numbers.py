"""The one reader of numbers as people write them: 1,234.5, 1.234,5, 1 234, 1'234, 1,23,456, (500)."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from vaxgui.text.habits import Habits, Mark
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.spelling import folded, tidy
from vaxgui.text.translation import tr

_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "ʼ": "'", "٬": "'", "٫": "."})
_FORMS = {
    mark: re.compile(
        rf"(?P<whole>\d*|(?!0)\d{{1,3}}(?P<gap>[{group}' ])(?:\d{{3}}(?P=gap))*\d{{3}}"
        rf"|(?!0)\d{{1,2}}(?:[{group}]\d\d)+[{group}]\d{{3}})(?:[{mark}](?P<part>\d*))?"
        r"(?:[eE](?P<power>[-+]?\d{1,3}))?"
    )
    for mark, group in ((".", ","), (",", "."))
}


def read_number(text: str, hint: Habits | None = None, whole: bool = False, shift: int = 0) -> float | None:
    """The number times 10 ** `shift`, or None if the text is none. Raises `Ambiguous` for 1.234 without a
    `hint`, and also if the hint makes a fraction of what should be `whole`."""
    found = readings(text, shift)
    values = set(found.values())
    if hint and hint.decimal not in found and re.fullmatch(r"\D*[1-9]\d*[.,]\d+", tidy(text)):
        return None  # from somebody who writes 1.5, 1,5 is as likely a slip for 1,500
    if len(values) < 2:
        return min(values, default=None)
    larger = max(values, key=abs)
    if hint and (hint.group in text if found[hint.decimal] == larger else not whole):
        return found[hint.decimal]
    point = Answer(tr("{number} (decimal point)", number=f"{found['.']:.15g}"), "decimal", ".")
    comma = Answer(tr("{number} (decimal comma)", number=f"{found[',']:.15g}"), "decimal", ",")
    answers = [point, comma] if found["."] == larger else [comma, point]
    question = tr("Is {text} {one} or {other}?", text=quoted(text), one=answers[0][0], other=answers[1][0])
    raise Ambiguous(question, "decimal", answers)


def without_percent(text: str) -> tuple[str, bool]:
    """The text without a percent sign at either end, and whether it had one."""
    text = tidy(text)
    bare = re.sub(r"^[%٪％] ?| ?[%٪％]$", "", text, count=1)
    return bare, bare != text


@lru_cache(maxsize=4096)
def readings(text: str, shift: int = 0) -> dict[Mark, float]:
    """The number under each decimal mark that makes sense of it."""
    if len(text) > 80:
        return {}
    if text.isascii() and text.isdigit() and not shift:
        return {".": float(text), ",": float(text)}
    text = unicodedata.normalize("NFKC", tidy(text).rstrip("¹²³*† ")).translate(_SIGNS).lstrip("'")
    negative = re.fullmatch(r"- ?(.*)|(.*\d)-|\((.*)\)", text)
    digits = negative[negative.lastindex or 0] if negative else text.removeprefix("+")
    found: dict[Mark, float] = {}
    for mark in (".", ","):
        if (form := _FORMS[mark].fullmatch(digits)) and (form["whole"] or form["part"]):
            whole = re.sub(r"\D", "", form["whole"])
            value = float(f"{whole or 0}.{form['part'] or 0}e{int(form['power'] or 0) + shift}")
            if math.isfinite(value):
                found[mark] = -value if negative else value
    return found


def decimal_mark(texts: Iterable[str]) -> Mark | None:
    """The decimal mark that these numbers prove, if they agree on one."""
    found = (readings(text) for text in texts if not text.isdigit())
    proven = {mark for marks in found if len(marks) == 1 for mark in marks}
    return proven.pop() if len(proven) == 1 else None


def read_flag(text: str) -> bool | None:
    """Yes or no, in English or the user's language; None if the text is neither."""
    for value, words in ((True, ("yes", "true", "1", tr("yes"))), (False, ("no", "false", "0", tr("no")))):
        if folded(text) in map(folded, words):
            return value
    return None
