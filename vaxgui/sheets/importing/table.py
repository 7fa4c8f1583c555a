"""A sheet under its header: named columns of equal length."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from vaxgui.errors import InputError
from vaxgui.sheets.importing.cells import Cell, Look, SourceSheet, look_of, text_of
from vaxgui.sheets.importing.vocabulary import SUPPLIED, name_key, says
from vaxgui.text import dates, numbers
from vaxgui.text.questions import names, quoted
from vaxgui.text.spelling import folded, words
from vaxgui.text.translation import tr

_SAMPLE = 200
_MOST_NAMES = 5000


@dataclass(eq=False)
class SourceColumn:
    """`heading` is the header's own cell and `group` a merged header above it. `name` is unique. `places` are
    the sheet's columns that it comes from: several for a date that is `joined` from year and week."""

    name: str
    heading: Cell
    group: str
    places: tuple[int, ...]
    cells: list[Cell]
    joined: bool = False
    looks: Counter[Look] = field(init=False)
    sample: list[Cell] = field(init=False)

    def __post_init__(self) -> None:
        filled = [cell for cell in self.cells if cell != ""]
        self.sample = filled[:: len(filled) // _SAMPLE + 1]
        self.looks = Counter(map(look_of, self.sample))
        del self.looks["blank"]
        if not says(self.name, "date", "week") and (
            self.looks["number"] or says(self.name, "dose", "quantity")
        ):
            # 20210301 is a date only among dates.
            digits = sum(text_of(cell).isdecimal() and look_of(cell) == "date" for cell in self.sample)
            self.looks += Counter[Look]({"number": digits})
            self.looks -= Counter[Look]({"date": digits})

    def share(self, look: Look) -> float:
        return self.looks[look] / max(1, self.looks.total())

    @cached_property
    def serials(self) -> list[dt.date]:
        """The sample as Excel's day numbers, if most of it can be."""
        days = [day for cell in self.sample if (day := dates.serial_in(text_of(cell)))]
        return days if len(days) + self.looks["date"] >= 0.7 * self.looks.total() else []

    @cached_property
    def has_dates(self) -> bool:
        spans = (re.fullmatch(r"20(\d\d)[-/](\d\d)", text_of(cell)) for cell in self.sample)
        if len(self.sample) > 1 and all(span and int(span[2]) == int(span[1]) + 1 for span in spans):
            return False  # 2026-27 is a season, not a week
        if self.share("date") >= 0.5 or (self.looks["date"] and says(self.name, "date", "expiry")):
            return True
        titled = says(self.name, "date", "week", "expiry") and not says(self.name, "dose", "quantity")
        return titled and bool(self.serials)

    @property
    def dates_events(self) -> bool:
        """Not the expiry of a lot, nor the editing of a row."""
        edited = says(self.name, "edited") and not says(self.name, "week", *SUPPLIED)
        return not edited and not says(self.name, "expiry")

    @cached_property
    def has_seasons(self) -> bool:
        """By its header, or by values such as 2026 and 2026/27."""
        years = {
            re.fullmatch(r"(?:\D+ ?)?(20[1-4]\d)(?:[-/–](?:20)?\d\d)?", text_of(own)) for own in self.sample
        }
        starts = sorted({int(year[1]) for year in years if year})
        listed = None not in years and 1 < len(starts) <= len(self.sample) / 3
        listed = listed and starts[-1] - starts[0] < len(starts) and not self.has_dates
        return says(self.name, "season", "year") or (listed and not says(self.name, "dose"))

    @property
    def lacks_years(self) -> bool:
        return not any(day.year for cell in self.sample for day in dates.readings(text_of(cell)).values())

    @cached_property
    def first_figures(self) -> list[float]:
        return list(map(rough_figure, self.cells[:400]))

    @cached_property
    def spellings(self) -> dict[str, str]:
        """For each text, its first spelling: “Léon” and “LEON.” are one name."""
        texts, first = dict.fromkeys(map(text_of, dict.fromkeys(self.cells))), dict[str, str]()
        return {
            text: first.setdefault(name_key(text) if len(texts) < _MOST_NAMES else text, text)
            for text in texts
        }

    @cached_property
    def labels(self) -> list[str]:
        spelt = {cell: self.spellings[text_of(cell)] for cell in set(self.cells)}
        return [spelt[cell] for cell in self.cells]


@dataclass(eq=False)
class SourceTable:
    """`header_row` and `row_numbers` count from 1, as a spreadsheet does. `overlong` are the numbers of
    the rows of a text file that have more cells than its header. `next_header` begins
    another table."""

    sheet: SourceSheet
    header_row: int
    across: bool
    columns: list[SourceColumn]
    row_numbers: list[int]
    overlong: list[int]
    next_header: int | None = None

    def column(self, wanted: str) -> SourceColumn:
        """By name, or failing that by letter or number."""
        text = wanted.strip()
        tests: tuple[Callable[[SourceColumn], object], ...] = (
            lambda column: column.name == text,
            lambda column: folded(column.name) == folded(text),
            lambda column: words(text) and words(text) in (words(column.name), words(str(column.heading))),
            lambda column: (
                not column.joined and text.upper() in (letter(column.places[0]), str(column.places[0] + 1))
            ),
        )
        for test in tests:
            found = [column for column in self.columns if test(column)]
            if len(found) == 1:
                return found[0]
        known = names([column.name for column in self.columns], 30)
        text = tr("There is no column {name}. There are {known}.", name=quoted(wanted), known=known)
        raise InputError(text)


def rough_figure(cell: Cell) -> float:
    """Good enough to compare columns by."""
    return max(numbers.readings(text_of(cell)).values(), key=abs, default=0)


def letter(place: int) -> str:
    before, last = divmod(place, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)
