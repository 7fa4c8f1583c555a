"""From cells to dated figures. Nothing that holds a figure is left out without a word."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.sheets.importing.cells import Cell, is_empty, is_error, text_of
from vaxgui.sheets.importing.choices import Choices, Mark
from vaxgui.sheets.importing.numbers import parse_number
from vaxgui.sheets.importing.table import Column, Table
from vaxgui.task import Task
from vaxgui.text.numbers import decimal_mark, readings
from vaxgui.text.questions import Ambiguous, Answer, Note, quoted, rows

# The row's place in the table, the date, the vaccine and the figure. Plain tuples, since there may be a
# million.
Entry = tuple[int, dt.date, str, float]
_SKIP = Answer("Leave such rows out", "skip_unreadable", True)
_STRAY_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class Strand:
    """A column of figures, with the date (as written, and as read) and the vaccine of each."""

    column: Column
    written: Sequence[Cell]
    dates: Sequence[dt.date | None]
    vaccines: Sequence[str]


def entries_of(
    table: Table,
    strands: Sequence[Strand],
    kept: Sequence[int],
    choices: Choices,
    notes: list[Note],
    task: Task,
) -> list[Entry]:
    mark = choices.decimal or _decimal_mark(table, [strand.column for strand in strands], notes)
    entries: list[Entry] = []
    left_out: dict[str, list[int]] = defaultdict(list)
    overlong = set(_shifted_rows(table, strands))
    for strand in strands:
        task.raise_if_stopped()
        figures = _figures(table, strand, kept, mark)
        undated: list[int] = []
        for row in kept:
            cell, date = strand.column.cells[row], strand.dates[row]
            figure = figures[cell]
            if table.row_numbers[row] in overlong:
                _unreadable(
                    table, row, "has more cells than the header; a number may lack its quotes", choices
                )
                left_out["have more cells than the header"].append(row)
            elif figure is not None and date is not None:
                entries.append((row, date, strand.vaccines[row], figure * (choices.multiply or 1)))
            elif figure:
                undated.append(row)
            elif date is not None and not is_empty(cell):
                if re.search(r"\d", text_of(cell)) and not is_error(cell):
                    _unreadable(
                        table, row, f"has {quoted(cell)} in {quoted(strand.column.name)}: no number", choices
                    )
                left_out["have text or an error in place of a number"].append(row)
            elif date is not None and len(strands) == 1:
                left_out["have a date but no figure"].append(row)
        notes += _undated_notes(table, strand, kept, undated, figures, choices)
    for cause, places in left_out.items():
        notes.append(
            Note(f"Rows that {cause} were left out: {rows([table.row_numbers[row] for row in places])}.")
        )
    return entries


def _decimal_mark(table: Table, columns: Sequence[Column], notes: list[Note]) -> Mark | None:
    """What the figures prove; else what the file suggests, if that makes whole doses of 1,234 or 1.234."""
    texts = [cell for column in columns for cell in set(column.cells) if isinstance(cell, str)]
    if proven := decimal_mark(texts):
        return proven
    grouped = sorted(text for text in texts if not text.isdigit() and len(set(readings(text).values())) > 1)
    signs = {sign for text in grouped for sign in ".," if sign in text}
    if len(signs) != 1:
        return None
    whole: Mark = "." if signs == {","} else ","
    # No way of writing decimals has both 4.800 and 950: it would be 4.8, or 950.000.
    if any(text.endswith("0") for text in grouped) and any(
        re.fullmatch(r"-?[1-9]\d{0,2}", text) for text in texts
    ):
        return whole
    numeric = (column for column in table.columns if column.share("number") > 0.5)
    others = decimal_mark(cell for column in numeric for cell in column.sample if isinstance(cell, str))
    if others is None and whole == "." and table.sheet.delimiter != ";":  # semicolons go with decimal commas
        notes.append(Note(f"Commas were read as thousands, as in {quoted(grouped[0])}.", "decimal"))
        return whole
    return whole if others == whole else None


def _figures(
    table: Table, strand: Strand, kept: Sequence[int], mark: Mark | None
) -> dict[Cell, float | None]:
    figures: dict[Cell, float | None] = {}
    for row in kept:
        cell = strand.column.cells[row]
        if cell in figures:
            continue
        try:
            figure = cell if isinstance(cell, float) else parse_number(text_of(cell), mark)
        except Ambiguous as question:
            raise Ambiguous(
                f"Row {table.row_numbers[row]}: {question}", question.choice, question.answers
            ) from None
        if figure and abs(figure) > limits.DOSES:
            raise InputError(
                f"Row {table.row_numbers[row]} has {quoted(text_of(cell))}, past the limit of "
                f"{limits.DOSES:,} doses."
            )
        figures[cell] = figure
    return figures


def _shifted_rows(table: Table, strands: Sequence[Strand]) -> Iterable[int]:
    """Extra cells in a few rows have pushed the others aside. In all rows they are a column without a header,
    unless they are the thousands of a number without quotes."""
    if len(table.overlong) < len(table.row_numbers):
        return table.overlong
    after = [strand.column.places[0] + 1 for strand in strands]
    cells = (table.sheet.rows[number - 1][place : place + 1] for number in table.overlong for place in after)
    return table.overlong if all(re.fullmatch(r"\d{3}|\d\d?", str(*cell)) for cell in cells) else ()


def _unreadable(table: Table, row: int, fault: str, choices: Choices) -> None:
    if not choices.skip_unreadable:
        message = f"Row {table.row_numbers[row]} {fault}. Correct the file, or leave such rows out."
        raise Ambiguous(message, "skip_unreadable", [_SKIP])


def _undated_notes(
    table: Table,
    strand: Strand,
    kept: Sequence[int],
    undated: Sequence[int],
    figures: dict[Cell, float | None],
    choices: Choices,
) -> list[Note]:
    """An undated figure is an unlabelled total, under a date not repeated, a slip, or not yet dated."""
    if not undated:
        return []
    sums = _sums_above(strand, kept, figures)
    lost = [row for row in undated if row not in sums]
    blank = [row for row in lost if is_empty(strand.written[row])]
    for row in lost:
        written = strand.written[row]
        if re.search(r"\d", text_of(written)) and not is_error(written):
            _unreadable(table, row, f"has {quoted(text_of(written))} in place of a date", choices)
    if len(blank) > _STRAY_SHARE * len(kept) and not choices.skip_unreadable:
        raise Ambiguous(
            f"Row {table.row_numbers[blank[0]]} has a figure but no date. Does the date above it hold?",
            "fill_down",
            [Answer("Yes, repeat the date above", "fill_down", True), _SKIP],
        )
    notes = []
    if totals := [table.row_numbers[row] for row in undated if row in sums]:
        notes.append(Note(f"Rows without a date that total the others were left out: {rows(totals)}."))
    if lost:
        doses = sum(figures[strand.column.cells[row]] or 0 for row in lost)
        numbers = rows([table.row_numbers[row] for row in lost])
        notes.append(Note(f"Rows without a date were left out, with {doses:,.0f} in all: {numbers}."))
    return notes


def _sums_above(strand: Strand, kept: Sequence[int], figures: dict[Cell, float | None]) -> set[int]:
    """The undated rows whose figure is the sum of all dated rows, or of those since the last such sum."""
    values = [(row, figures[strand.column.cells[row]] or 0) for row in kept]
    whole = sum(figure for row, figure in values if strand.dates[row])
    found, since, count = set(), 0.0, 0
    for row, figure in values:
        if strand.dates[row]:
            since, count = since + figure, count + 1
        elif figure and (figure == whole or (figure == since and (count > 1 or strand.written[row] != ""))):
            found.add(row)
            since, count = 0.0, 0
    return found
