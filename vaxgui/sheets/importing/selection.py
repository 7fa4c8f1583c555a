"""Which rows count: those that the filters admit, without the totals among them."""

import difflib
from collections import defaultdict
from collections.abc import Sequence

from vaxgui.errors import InputError
from vaxgui.sheets.importing.cells import Cell, is_empty, is_error, text_of
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.table import SourceColumn, SourceTable
from vaxgui.sheets.importing.vocabulary import is_total, name_key, says
from vaxgui.text.questions import names, quoted
from vaxgui.text.translation import marked, tr

# For a row, the columns in which it calls itself a total.
Totals = dict[int, tuple[SourceColumn, ...]]


def filtered(table: SourceTable, choices: Choices) -> list[int]:
    """The places of the rows that `where` and `exclude` leave."""
    kept = list(range(len(table.row_numbers)))
    for conditions, wanted in ((choices.where, True), (choices.exclude, False)):
        matching: dict[SourceColumn, set[Cell]] = defaultdict(set)
        for name, value in conditions:
            matching[table.column(name)] |= _matching(table.column(name), value)
        for column, cells in matching.items():
            kept = [row for row in kept if (column.cells[row] in cells) == wanted]
    if not kept:
        raise InputError(tr("No row passes the filters."))
    return kept


def _matching(column: SourceColumn, value: str) -> set[Cell]:
    if cells := {cell for cell in set(column.cells) if name_key(text_of(cell)) == name_key(value)}:
        return cells
    values = list(column.spellings)
    close = difflib.get_close_matches(value, values[:2000], 3)
    text = tr("No row has {value} in {column}.", value=quoted(value), column=quoted(column.name))
    hint = marked("Did you mean {names}?") if close else marked("It has {names}.")
    raise InputError(f"{text} {tr(hint, names=names(close or values, 20))}")


def settled(reading: Reading) -> set[SourceColumn]:
    """The columns for which the user has said which rows count."""
    choices = reading.choices
    return set(map(reading.table.column, (*dict(choices.where), *choices.add_up)))


def without_totals(reading: Reading, labels: Sequence[SourceColumn]) -> tuple[list[int], Totals]:
    """The rows of the most detailed breakdown, and the others. A file may stack several, each with “All” in
    the columns that it does not break down."""
    kept, date, asked = reading.kept or (), reading.date, settled(reading)
    parts = [own for own in reading.table.columns if date and not own.joined and own.places[0] in date.places]
    totals: Totals = {}
    for column in dict.fromkeys([*labels, *parts] if not reading.choices.keep_totals else ()):
        cells = {column.cells[row] for row in kept} if column not in asked else set()
        named = {
            cell for cell in cells if isinstance(cell, str) and not cell[:1].isdigit() and is_total(cell)
        }
        named = {cell for cell in named if " " not in cell or not says(column.name, "remark")}
        for row in kept if named and named != cells else ():
            if column.cells[row] in named:
                totals[row] = (*totals.get(row, ()), column)

    def has_figures(row: int) -> bool:
        cells = (column.cells[row] for column in reading.doses)
        return any(not is_empty(text_of(cell).strip("0")) and not is_error(cell) for cell in cells)

    finest: tuple[SourceColumn, ...] = ()
    if totals and not any(has_figures(row) for row in kept if row not in totals):
        layers = dict.fromkeys(columns for row, columns in totals.items() if has_figures(row))
        needed = {date, reading.vaccine, reading.region, *parts}
        finest = min(layers, key=lambda layer: (len(needed.intersection(layer)), len(layer)), default=())
    others = {row: columns for row, columns in totals.items() if columns != finest}
    return [row for row in kept if totals.get(row, ()) == finest] or list(kept), others
