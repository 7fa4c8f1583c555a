"""From a file's cells and the user's choices to dated figures, with what was guessed and what must be
asked."""

import dataclasses
import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from vaxgui.errors import InputError
from vaxgui.sheets.importing import roles, selection, series
from vaxgui.sheets.importing.cells import Cell, Source, is_empty, is_error, text_of
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.date_column import read_dates
from vaxgui.sheets.importing.entries import Entry, Strand, entries_of
from vaxgui.sheets.importing.figure_columns import check_units, figure_columns, vaccines_of
from vaxgui.sheets.importing.netting import Figure, netted
from vaxgui.sheets.importing.sheet_choice import chosen_table
from vaxgui.sheets.importing.table import Column, Table
from vaxgui.sheets.importing.vocabulary import folded, says
from vaxgui.task import Task
from vaxgui.text.questions import Ambiguous, Note, names, quoted, rows


@dataclass(eq=False)
class Reading:
    """As far as the reading got. With a `problem` (an `Ambiguous` one is a question) there are no figures."""

    choices: Choices
    table: Table | None = None
    date: Column | None = None
    doses: list[Column] = field(default_factory=list)
    vaccine: Column | None = None
    cumulative: bool = False
    figures: list[Figure] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    problem: InputError | None = None


def read_figures(source: Source, choices: Choices, task: Task | None = None) -> Reading:
    reading = Reading(choices, notes=list(source.notes))
    try:
        _read(source, reading, task or Task())
    except InputError as problem:
        reading.problem = problem
    return reading


def _read(source: Source, reading: Reading, task: Task) -> None:
    choices, notes = reading.choices, reading.notes
    reading.table = table = chosen_table(source, choices, notes, task)
    if not table.row_numbers:
        raise InputError("There are no rows below the header.")
    if table.next_header:
        notes.append(Note(f"Row {table.next_header} begins another table, which was not read.", "header_row"))
    task.progress(0.2, "Finding the columns")
    strands = _strands_across(table, reading, task) if table.across else _strands_down(table, reading, task)
    labels = [column for column in table.columns if _is_label(column, reading)]
    others = [column for column in labels if column is not reading.vaccine]
    task.progress(0.5, "Reading the figures")
    entries, headers = _entries(table, strands, labels, reading, task)
    entries = series.without_wholes(table, entries, labels, choices, notes)
    notes += selection.mixing_notes(table, sorted({entry[0] for entry in entries}), others)
    task.progress(0.8, "Adding up")
    entries = _per_period(table, entries, others, headers, reading, task)
    reading.figures = _within_dates(netted(table, _renamed(entries, choices, notes), notes), choices)


def _strands_down(table: Table, reading: Reading, task: Task) -> list[Strand]:
    choices, notes = reading.choices, reading.notes
    reading.date = date = roles.date_column(table, choices, notes)
    reading.vaccine = roles.vaccine_column(table, [date], choices, notes)
    reading.doses = figure_columns(table, date, choices, notes)
    _fill_labels(table, reading)
    written = _filled(date.cells) if choices.fill_down else date.cells
    vaccines = _vaccines(table, reading)
    days = read_dates(written, vaccines, choices, _text_above(table), notes, task)
    if reading.vaccine or choices.vaccine == "":
        return [Strand(column, written, days, vaccines) for column in reading.doses]
    headed = zip(reading.doses, vaccines_of(reading.doses, choices), strict=True)
    return [
        Strand(column, written, days, [name] * len(days) if name else vaccines) for column, name in headed
    ]


def _strands_across(table: Table, reading: Reading, task: Task) -> list[Strand]:
    choices, notes = reading.choices, reading.notes
    headings = roles.date_headings(table)
    if not headings:
        raise Ambiguous(f"Row {table.header_row} has no dates. Which row is the header?", "header_row")
    reading.doses = list(headings)
    reading.vaccine = roles.vaccine_column(table, reading.doses, choices, notes)
    _fill_labels(table, reading)
    groups = [column.group if roles.names_vaccine(column.group, choices) else "" for column in headings]
    days = read_dates(list(headings.values()), groups, choices, _text_above(table), notes, task)
    undated = [column for column in table.columns if column not in headings and column.share("number") > 0.5]
    if undated:
        notes.append(
            Note(f"Columns without a date were left out: {names([column.name for column in undated])}.")
        )
    vaccines, count = _vaccines(table, reading), len(table.row_numbers)
    strands = []
    for (column, written), day, group in zip(headings.items(), days, groups, strict=True):
        own = group or (
            text_of(column.heading) if roles.names_vaccine(text_of(column.heading), choices) else ""
        )
        strands.append(Strand(column, [written] * count, [day] * count, [own] * count if own else vaccines))
    return strands


def _text_above(table: Table) -> str:
    return " ".join(
        [table.sheet.name, *(text_of(cell) for row in table.sheet.rows[: table.header_row] for cell in row)]
    )


def _filled(cells: Sequence[Cell]) -> list[Cell]:
    last: Cell = ""
    return [last := cell if cell != "" else last for cell in cells]


def _fill_labels(table: Table, reading: Reading) -> None:
    """A merged cell that is saved as CSV, and a pivot table, name each block of rows only once."""
    for column in table.columns:
        if not _is_label(column, reading) or column.share("text") < 0.5 or says(column.name, "remark"):
            continue
        named = [cell for cell in column.cells if cell != ""]
        leads = column is reading.vaccine or column is table.columns[0]
        gaps = [
            row
            for row, cell in enumerate(column.cells)
            if cell == "" and (reading.date is None or reading.date.cells[row] != "")
        ]
        once = leads and column.cells[0] != "" and len(set(named)) == len(named) and len(gaps) >= len(named)
        if gaps and (reading.choices.fill_down or (once and not table.across)):
            column.cells = _filled(column.cells)
            reading.notes.append(Note(f"Empty cells of {quoted(column.name)} were filled from above."))


def _vaccines(table: Table, reading: Reading) -> list[str]:
    if reading.vaccine is None:
        return _section_titles(table, reading)
    texts = list(map(text_of, reading.vaccine.cells))
    spelling = roles.spelt_alike(texts)
    if respelt := [text for text, first in spelling.items() if text != first]:
        reading.notes.append(
            Note(f"Names that differ only in case or accents are one vaccine: {names(respelt)}.")
        )
    return [spelling[text] for text in texts]


def _section_titles(table: Table, reading: Reading) -> list[str]:
    """Blocks of rows, each under a line that holds only its vaccine's name."""
    titles: dict[int, str] = {}
    for number, row in enumerate(table.sheet.rows, 1):
        alone = [cell for cell in row if cell != ""] if len(row) - row.count("") == 1 else []
        if alone and len(text := text_of(alone[0])) < 40 and roles.names_vaccine(text, reading.choices):
            titles[number] = text
    if len(titles) < 2 or reading.choices.vaccine == "":
        return [""] * len(table.row_numbers)
    reading.notes.append(Note(f"The vaccines are named by the titles in {rows(list(titles))}.", "vaccine"))
    by_row = _filled([titles.get(number, "") for number in range(len(table.sheet.rows) + 1)])
    return [text_of(by_row[number]) for number in table.row_numbers]


def _is_label(column: Column, reading: Reading) -> bool:
    """A column that says whose row this is, as a region's name or code does."""
    if column is reading.vaccine:
        return True
    if column is reading.date or column in reading.doses or column.joined or roles.has_dates(column):
        return False
    return column.share("number") < 0.5 or says(column.name, "no_amount", "place")


def _entries(
    table: Table, strands: Sequence[Strand], labels: Sequence[Column], reading: Reading, task: Task
) -> tuple[list[Entry], list[str]]:
    """The figures of the rows that count, and the headers and labels that say what they are."""
    choices, date = reading.choices, reading.date
    kept = selection.filtered(table, choices)
    parts = [
        column for column in table.columns if date and not column.joined and column.places[0] in date.places
    ]
    totals = selection.total_rows(table, kept, [*labels, *parts], choices)
    rest = [row for row in kept if row not in totals]
    if not any(_is_something(strand.column.cells[row]) for strand in strands for row in rest):
        rest, totals = kept, {}  # the totals are all there is
    headers = [column.name for column in reading.doses if not table.across]
    headers += selection.check_measures(
        table, rest, [column for column in labels if column is not reading.vaccine], choices
    )
    check_units([*headers, *_unit_hints(table, reading, rest)], choices)
    entries = entries_of(table, strands, rest, choices, reading.notes, task)
    if not entries:
        raise InputError("No row has both a date and a figure.")
    if totals:
        lenient = dataclasses.replace(choices, skip_unreadable=True)
        series.check_totals(
            entries, entries_of(table, strands, sorted(totals), lenient, [], task), totals, choices
        )
        numbers = rows([table.row_numbers[row] for row in totals])
        reading.notes.append(Note(f"Rows of totals were left out: {numbers}.", "keep_totals"))
    return entries, headers


def _unit_hints(table: Table, reading: Reading, kept: Sequence[int]) -> list[str]:
    """A title may say “in thousands”, and a product “(vials)”."""
    hints = [
        title
        for title in _titles(table)
        if says(title, "scale") and not re.search(r"\d ?(mi|thou)", title.lower())
    ]
    if reading.vaccine and not any(says(column.name, "dose") for column in reading.doses):
        products = {text_of(reading.vaccine.cells[row]) for row in kept}
        hints += sorted(products)[:100]
    return hints


def _is_something(cell: Cell) -> bool:
    return not is_empty(text_of(cell).strip("0")) and not is_error(cell)


def _per_period(
    table: Table,
    entries: list[Entry],
    labels: Sequence[Column],
    headers: Sequence[str],
    reading: Reading,
    task: Task,
) -> list[Entry]:
    choices = reading.choices
    if choices.cumulative is False:
        return entries
    codes = [
        column
        for column in table.columns
        if column not in reading.doses
        and column.share("number") == 1
        and 2 * len(set(column.cells)) <= len(column.cells)
    ]
    runs = series.series_of(entries, [*labels, *codes[:6]], task)
    titles = [*headers, *_titles(table)]
    reading.cumulative = choices.cumulative or series.are_cumulative(runs, titles, choices, reading.notes)
    return series.differences(table, runs, reading.notes) if reading.cumulative else entries


def _titles(table: Table) -> list[str]:
    """Lines above the table, and the corner of one whose dates run across, may say what its figures are."""
    above = table.sheet.rows[: table.header_row]
    return [text_of(row[0]) for row in above if row and (table.across or len(row) - row.count("") == 1)]


def _renamed(entries: list[Entry], choices: Choices, notes: list[Note]) -> list[Entry]:
    found = {entry[2] for entry in entries}
    if "" in found and len(found) > 1:
        notes.append(Note("Some rows name no vaccine.", "fill_down"))
    new = {folded(old): name for old, name in choices.rename}
    if unknown := [old for old, _ in choices.rename if folded(old) not in map(folded, found)]:
        raise InputError(
            f"There is no vaccine {names(unknown)} to rename. There are {names(sorted(found), 20)}."
        )
    renamed = {name: new.get(folded(name), name) for name in found}
    return [(row, date, renamed[name], figure) for row, date, name, figure in entries] if new else entries


def _within_dates(figures: list[Figure], choices: Choices) -> list[Figure]:
    since, until = choices.since or dt.date.min, choices.until or dt.date.max
    kept = [figure for figure in figures if since <= figure.date <= until]
    if not kept:
        raise InputError(
            f"Nothing lies within those dates. The file runs from {figures[0].date} to {figures[-1].date}."
        )
    return kept
