"""A sheet under its header: named columns of equal length."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from vaxgui.errors import InputError
from vaxgui.sheets.importing.cells import Cell, Look, Sheet, look_of, text_of
from vaxgui.sheets.importing.vocabulary import folded, says, words
from vaxgui.text.questions import names, quoted

_SAMPLE = 200


@dataclass(eq=False)
class Column:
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


@dataclass(eq=False)
class Table:
    """`header_row` and `row_numbers` count from 1, as a spreadsheet does. `overlong` are the numbers of
    the rows of a text file that have more cells than its header. `next_header` begins
    another table."""

    sheet: Sheet
    header_row: int
    across: bool
    columns: list[Column]
    row_numbers: list[int]
    overlong: list[int]
    next_header: int | None = None

    def column(self, wanted: str) -> Column:
        """By name, or failing that by letter or number."""
        text = wanted.strip()
        tests: tuple[Callable[[Column], object], ...] = (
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
        raise InputError(f"There is no column {quoted(wanted)}. The columns are {known}.")


def letter(place: int) -> str:
    before, last = divmod(place, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)
