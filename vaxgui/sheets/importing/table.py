"""A sheet under its header: named columns of equal length."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Container
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vaxgui.errors import InputError
from vaxgui.sheets.importing.source.cells import Cell, Look, SourceSheet, look_of, text_of, without_unit
from vaxgui.sheets.importing.vocabulary import SUPPLIED, says
from vaxgui.text import dates, numbers
from vaxgui.text.questions import names, quoted
from vaxgui.text.spelling import folded, name_key, words
from vaxgui.text.translation import tr

Codes = NDArray[np.int32]
Figures = NDArray[np.float64]
Flags = NDArray[np.bool_]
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
        if self.joined:
            return True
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
        return not edited and not self.dates_expiry

    @property
    def dates_expiry(self) -> bool:
        return says(self.name, "expiry")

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
    def values(self) -> list[Cell]:
        """Each distinct cell once. Whatever is slow is done for these, and spread to the rows by `codes`."""
        return list(dict.fromkeys(self.cells))

    @cached_property
    def codes(self) -> Codes:
        places = {cell: place for place, cell in enumerate(self.values)}
        return np.fromiter(map(places.__getitem__, self.cells), np.int32, len(self.cells))

    @cached_property
    def rough(self) -> Figures:
        """Each row's figure, or 0: good enough to compare columns by."""
        return np.array(list(map(rough_figure, self.values)), float)[self.codes]

    @cached_property
    def head(self) -> Figures:
        """The same, of the first rows only."""
        return np.array(list(map(rough_figure, self.cells[:400])), float)

    @cached_property
    def _named(self) -> tuple[list[str], Codes]:
        texts, first = list(map(text_of, self.values)), dict[str, tuple[int, str]]()
        keys = map(name_key, texts) if len(texts) < _MOST_NAMES else texts
        places = [first.setdefault(key, (len(first), text))[0] for key, text in zip(keys, texts, strict=True)]
        return [text for _, text in first.values()], np.array(places, np.int32)[self.codes]

    @property
    def names(self) -> list[str]:
        """Each label in its first spelling: “Léon” and “LEON.” are one name."""
        return self._named[0]

    @property
    def name_codes(self) -> Codes:
        return self._named[1]

    def name_at(self, row: int) -> str:
        return self.names[int(self.name_codes[row])]

    def names_in(self, rows: Flags) -> list[str]:
        return [self.names[code] for code in np.flatnonzero(np.bincount(self.name_codes[rows]))]

    def rows_with(self, labels: Container[str]) -> Flags:
        return np.array([name in labels for name in self.names], bool)[self.name_codes]

    @cached_property
    def filled_down(self) -> "SourceColumn":
        last: Cell = ""
        return replace(self, cells=[last := cell if cell != "" else last for cell in self.cells])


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

    @property
    def titles(self) -> list[str]:
        """The lines above the header."""
        above = [row for row in self.sheet.rows[: max(0, self.header_row - 1)] if any(row)]
        return [text_of(row[0]) for row in above if self.across or len(row) - row.count("") == 1]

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
    if isinstance(cell, float):
        return cell
    return max(numbers.readings(without_unit(text_of(cell))).values(), key=abs, default=0)


def letter(place: int) -> str:
    before, last = divmod(place, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)
