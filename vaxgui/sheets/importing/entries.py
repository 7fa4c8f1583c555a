"""From cells to dated figures. Nothing that holds a figure is left out without a word."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.sheets.importing.cells import Cell, is_empty, is_error, text_of, without_unit
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.strands import Strand
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.task import Task
from vaxgui.text.formats import count
from vaxgui.text.habits import Mark
from vaxgui.text.numbers import decimal_mark, read_number, readings
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.translation import marked, tr

_STRAY_SHARE = 0.02
_OVERLONG = marked("Rows that have more cells than the header were left out: {rows}.")
_NO_NUMBER = marked("Rows that have text or an error in place of a number were left out: {rows}.")
_NO_FIGURE = marked("Rows that have a date but no figure were left out: {rows}.")


def entries_of(reading: Reading, strands: Sequence[Strand], kept: Sequence[int], task: Task) -> pd.DataFrame:
    """The `row` (its place in the table), `measure`, `date` (an ordinal), `vaccine` and `doses` of each."""
    mark, factor = reading.choices.decimal or _decimal_mark(reading), reading.choices.multiply or 1
    entries, left_out, overlong = [], defaultdict(list), _shifted_rows(reading)
    # An empty week is no capacity, or the figure before it would last.
    closed = reading.choices.kind == "region_capacity" and reading.table.across
    for strand in strands:
        task.raise_if_stopped()
        cells, undated = strand.column.cells, []
        figures: dict[Cell, float | None] = {}
        for row in kept:
            cell, date = cells[row], strand.dates[row]
            if cell not in figures:
                figures[cell] = _figure(cell, mark, row, reading)
            figure = 0 if closed and is_empty(cell) else figures[cell]
            if overlong and reading.table.row_numbers[row] in overlong:
                fault = tr("It has more cells than the header: a number may lack its quotes.")
                _unreadable(reading, row, fault)
                left_out[_OVERLONG].append(row)
            elif figure is not None and date is not None:
                entries.append((row, strand.measure, date.toordinal(), strand.vaccines[row], figure * factor))
            elif figure:
                undated.append(row)
            elif date is not None and not is_empty(cell):
                _refuse_digits(reading, row, cell, tr("{text} is not a number.", text=quoted(text_of(cell))))
                left_out[_NO_NUMBER].append(row)
            elif date is not None and len(strands) == 1:
                left_out[_NO_FIGURE].append(row)
        if undated:
            _explain_undated(reading, strand, {row: figures[cells[row]] or 0 for row in kept}, undated)
    for cause, places in left_out.items():
        reading.note_rows(cause, places)
    return pd.DataFrame(entries, columns=["row", "measure", "date", "vaccine", "doses"])


def entries_of_totals(
    reading: Reading, strands: Sequence[Strand], rows: Sequence[int], task: Task
) -> pd.DataFrame:
    lenient = replace(reading, choices=replace(reading.choices, skip_unreadable=True), notes=[])
    return entries_of(lenient, strands if rows else (), rows, task)


def labels_in(entries: pd.DataFrame, column: SourceColumn) -> "pd.Series[str]":
    return pd.Series(pd.Categorical(column.labels).take(entries["row"].to_numpy()), entries.index)


def _decimal_mark(reading: Reading) -> Mark | None:
    """What the figures prove; else what the file suggests, if that makes whole doses of 1,234 or 1.234."""
    texts = [cell for column in reading.doses for cell in set(column.cells) if isinstance(cell, str)]
    if proven := decimal_mark(texts):
        return proven
    grouped = sorted(text for text in texts if not text.isdigit() and len(set(readings(text).values())) > 1)
    signs = {sign for text in grouped for sign in ".," if sign in text}
    if len(signs) != 1:
        return None
    whole: Mark = "." if signs == {","} else ","
    # No way of writing decimals has both 4.800 and 950: it would be 4.8, or 950.000.
    short = any(re.fullmatch(r"-?[1-9]\d?\d?", text) for text in texts)
    if short and any(text[-1] == "0" for text in grouped):
        return whole
    numeric = (column for column in reading.table.columns if column.share("number") > 0.5)
    others = decimal_mark(cell for column in numeric for cell in column.sample if isinstance(cell, str))
    if others is None and whole == "." and reading.table.sheet.delimiter != ";":  # ; goes with decimal commas
        reading.note(tr("Commas were read as thousands, as in {text}.", text=quoted(grouped[0])), "decimal")
        return whole
    return whole if others == whole else None


def _figure(cell: Cell, mark: Mark | None, row: int, reading: Reading) -> float | None:
    text = without_unit(text_of(cell))
    try:
        figure = readings(text).get(mark) if mark else None
        figure = cell if isinstance(cell, float) else read_number(text) if figure is None else figure
    except Ambiguous as question:
        raise Ambiguous(_at(reading, row, str(question)), question.choice, question.answers) from None
    if figure and abs(figure) > limits.DOSES:
        fault = tr("{text} is past the limit of {limit} doses.", text=quoted(text), limit=count(limits.DOSES))
        raise InputError(_at(reading, row, fault))
    return figure


def _shifted_rows(reading: Reading) -> set[int]:
    """Extra cells in a few rows have pushed the others aside. In all rows they are a column without a header,
    unless they are the thousands of a number without quotes."""
    table, after = reading.table, [column.places[0] + 1 for column in reading.doses]
    cells = (table.sheet.rows[number - 1][place : place + 1] for number in table.overlong for place in after)
    few = len(table.overlong) < len(table.row_numbers)
    return set(table.overlong if few or all(re.fullmatch(r"\d{1,3}", str(*cell)) for cell in cells) else ())


def _at(reading: Reading, row: int, text: str) -> str:
    return tr("Row {row}: {text}", row=reading.table.row_numbers[row], text=text)


def _skipping() -> Answer:
    return Answer(tr("Leave such rows out"), "skip_unreadable", True)


def _unreadable(reading: Reading, row: int, fault: str) -> None:
    if not reading.choices.skip_unreadable:
        raise Ambiguous(_at(reading, row, fault), "skip_unreadable", [_skipping()])


def _refuse_digits(reading: Reading, row: int, cell: Cell, fault: str) -> None:
    if re.search(r"\d", text_of(cell)) and not is_error(cell):
        _unreadable(reading, row, fault)


def _explain_undated(reading: Reading, strand: Strand, figures: dict[int, float], undated: list[int]) -> None:
    """An undated figure is an unlabelled total, under a date not repeated, a slip, or not yet dated."""
    whole = sum(figure for row, figure in figures.items() if strand.dates[row])
    sums, since = set(), []
    for row, figure in figures.items():
        if strand.dates[row]:
            since.append(figure)
        elif figure and figure in (whole, sum(since) if len(since) > 1 or strand.written[row] != "" else 0):
            sums.add(row)
            since = []
    lost = [row for row in undated if row not in sums]
    for row in lost:
        text = text_of(strand.written[row])
        _refuse_digits(reading, row, text, tr("{text} is not a date.", text=quoted(text)))
    blank = [row for row in lost if is_empty(strand.written[row])]
    if len(blank) > _STRAY_SHARE * len(figures) and not reading.choices.skip_unreadable:
        question = _at(reading, blank[0], tr("It has a figure but no date. Does the date above it hold?"))
        answers = [Answer(tr("Repeat the date above"), "fill_down", True), _skipping()]
        raise Ambiguous(question, "fill_down", answers)
    reading.note_rows(marked("Rows of totals were left out: {rows}."), sums)
    if lost:
        total, where = count(sum(figures[row] for row in lost)), reading.rows(lost)
        text = tr("Rows without a date were left out, with {total} in all: {rows}.", total=total, rows=where)
        reading.note(text)
