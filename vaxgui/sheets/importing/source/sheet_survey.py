"""What is known of a sheet before calamine reads it."""

from dataclasses import dataclass, field

from vaxgui.errors import InputError
from vaxgui.sheets.importing.source import size
from vaxgui.text.translation import tr


@dataclass
class Survey:
    """`faults` are by row number and by column from 0. `merged` has first and last cells, from 0. `far_cell`
    is the one that made the sheet too large. `zeros` are the formulas whose stored result is 0, and
    `calculated` says that some other formula has a result."""

    name: str = ""
    hidden_rows: list[int] = field(default_factory=list)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    height: int = 0
    width: int = 0
    table_rows: int = 0
    far_cell: str = ""
    zeros: list[tuple[int, int]] = field(default_factory=list)
    calculated: bool = False
    from_1904: bool = False

    def reach(self, row: int, column: int, table_rows: int) -> None:
        """A sheet that is too large is refused as soon as it shows a table: two rows of several cells."""
        self.height, self.width = max(self.height, row), max(self.width, column)
        self.table_rows += table_rows
        if not self.far_cell and not size.fits(self.height, self.width, self.height * self.width):
            from openpyxl.utils import get_column_letter  # slow to import

            self.far_cell = f"{get_column_letter(min(column, 16_384))}{row}"
        if self.table_rows > 1:
            self.check()

    def check(self) -> None:
        if self.far_cell:
            place = tr("Sheet {sheet} reaches to cell {cell}.", sheet=self.name, cell=self.far_cell)
            raise InputError(f"{place} {size.past_the_table_limit()}")
