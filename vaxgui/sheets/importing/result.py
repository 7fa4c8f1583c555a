"""What reading a table finds."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vaxgui.errors import InputError
from vaxgui.sheets.importing.cells import SourceSheet
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.table import SourceColumn, SourceTable
from vaxgui.text.questions import Note, rows
from vaxgui.text.translation import tr


class ImportedFigure(NamedTuple):
    """`vaccine` and `region` are "" where the file names none. A population's date is `date.min`."""

    date: dt.date
    vaccine: str
    doses: int
    expires: dt.date | None = None
    region: str = ""


@dataclass(eq=False)
class Reading:
    """As far as the reading got. With a `problem` (an `Ambiguous` one is a question) there are no figures.
    `kept` are the places in the table of the rows that the filters admit. `uneven` figures often fall far.
    `headers`, and the `titles` above the table, say what the figures are."""

    choices: Choices
    table: SourceTable = field(default_factory=lambda: SourceTable(SourceSheet("", []), 0, False, [], [], []))
    date: SourceColumn | None = None
    doses: list[SourceColumn] = field(default_factory=list)
    vaccine: SourceColumn | None = None
    expires: SourceColumn | None = None
    region: SourceColumn | None = None
    headers: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    kept: Sequence[int] | None = None
    cumulative: bool = False
    uneven: bool = False
    figures: list[ImportedFigure] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    problem: InputError | None = None

    def note(self, text: str, choice: str = "") -> None:
        if Note(text, choice) not in self.notes:
            self.notes.append(Note(text, choice))

    def rows(self, places: Iterable[int]) -> str:
        return rows([self.table.row_numbers[place] for place in places])

    def note_rows(self, text: str, places: Iterable[int], choice: str = "") -> None:
        """If there are any. `text` is marked for translation, and has a place for {rows}."""
        if places := list(places):
            self.note(tr(text, rows=self.rows(places)), choice)
