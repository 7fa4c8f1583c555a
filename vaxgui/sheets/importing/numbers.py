"""Figures in cells."""

import re

from vaxgui.sheets.importing.vocabulary import says
from vaxgui.text import numbers
from vaxgui.text.habits import Mark


def _bare(text: str) -> str:
    unit = re.fullmatch(r"(.*\d) ?([^\W\d]+)\.?", text[:80])
    return unit[1] if unit and says(unit[2], "dose") else text


def parse_number(text: str, mark: Mark | None = None) -> float | None:
    found = numbers.readings(_bare(text))
    return found[mark] if mark and mark in found else numbers.read_number(_bare(text))


def is_number(text: str) -> bool:
    return bool(numbers.readings(_bare(text)))
