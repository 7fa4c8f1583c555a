"""The columns of figures, each with the date and the vaccine of every row."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from vaxgui.sheets.importing import roles
from vaxgui.sheets.importing.cells import Cell, text_of
from vaxgui.sheets.importing.date_column import read_dates
from vaxgui.sheets.importing.date_headings import date_headings
from vaxgui.sheets.importing.figure_columns import figure_columns, vaccines_of, which_figures
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import SPENT, name_key, says
from vaxgui.task import Task
from vaxgui.text.questions import Ambiguous, Answer, names, quoted, rows
from vaxgui.text.translation import tr

_UNLIKE = ("pack", *SPENT, "cumulative", "total", "no_amount")


@dataclass(frozen=True, eq=False)
class Strand:
    """Strands of one `measure` continue each other, as the columns of successive dates do."""

    column: SourceColumn
    measure: str
    written: Sequence[Cell]
    dates: Sequence[dt.date | None]
    vaccines: Sequence[str]


def strands_down(reading: Reading, task: Task) -> list[Strand]:
    choices, count = reading.choices, len(reading.table.row_numbers)
    reading.date = None if choices.kind == "population" else roles.date_column(reading)
    reading.vaccine = roles.vaccine_column(reading)
    reading.doses = figure_columns(reading)
    vaccines = _vaccines(reading)
    written = reading.date.cells if reading.date else [""] * count
    written = _filled(written) if choices.fill_down else written
    days = read_dates(written, vaccines, reading, task) if reading.date else [dt.date.min] * count
    headed = [""] * len(reading.doses)
    if not reading.vaccine and choices.vaccine != "":
        headed = vaccines_of(reading.doses, choices)
    return [
        Strand(column, column.name, written, days, [name] * count if name else vaccines)
        for column, name in zip(reading.doses, headed, strict=True)
    ]


def strands_across(reading: Reading, task: Task) -> list[Strand]:
    table, choices, count = reading.table, reading.choices, len(reading.table.row_numbers)
    headings = date_headings(table.columns)
    reading.doses = [own for own in map(table.column, choices.doses or ()) if own in headings]
    reading.doses = reading.doses or _of_one_measure(headings, reading)
    if not reading.doses:
        text = tr("Row {row} has no dates. Which row is the header?", row=table.header_row)
        raise Ambiguous(text, "header_row")
    reading.vaccine = roles.vaccine_column(reading)
    vaccines = _vaccines(reading)
    if undated := [own for own in table.columns if own not in reading.doses and own.share("number") > 0.5]:
        reading.note(tr("Columns that were left out: {names}.", names=names([own.name for own in undated])))
    for own in undated if not (choices.skip_unreadable or choices.doses) else ():
        among = reading.doses[0].places < own.places < reading.doses[-1].places
        if among and own not in headings and not says(own.name, *_UNLIKE):
            skip = Answer(tr("Leave them out"), "skip_unreadable", True)
            raise Ambiguous(tr("{text} is not a date.", text=quoted(own.name)), "skip_unreadable", [skip])
    written, measures = zip(*(headings[column] for column in reading.doses), strict=True)
    products = [
        next((text for text in (column.group, measure) if roles.names_vaccine(text, choices)), "")
        for column, measure in zip(reading.doses, measures, strict=True)
    ]
    days = read_dates(written, products, reading, task)
    measures = measures if len(set(days)) < len(days) else ("",) * len(days)
    return [
        Strand(column, measure, [text] * count, [day] * count, [product] * count if product else vaccines)
        for column, measure, text, day, product in zip(
            reading.doses, measures, written, days, products, strict=True
        )
    ]


def _of_one_measure(headings: dict[SourceColumn, tuple[Cell, str]], reading: Reading) -> list[SourceColumn]:
    """Columns that share a date are added up only if they are different products."""
    columns = [column for column, (_, rest) in headings.items() if not says(rest, *_UNLIKE)] or [*headings]
    groups: dict[str, list[SourceColumn]] = {}
    for column in columns:
        rest = [
            word for word in headings[column][1].split() if not roles.names_vaccine(word, reading.choices)
        ]
        groups.setdefault(name_key(" ".join(rest)), []).append(column)
    dates = [{headings[column][0] for column in group} for group in groups.values()]
    if sum(map(len, dates)) > len(set().union(*dates)):
        raise which_figures([*groups.values(), columns])
    return columns


def _filled(cells: Sequence[Cell]) -> list[Cell]:
    last: Cell = ""
    return [last := cell if cell != "" else last for cell in cells]


def _vaccines(reading: Reading) -> list[str]:
    reading.region = roles.region_column(reading)
    _fill_labels(reading)
    if reading.vaccine is None:
        return _section_titles(reading)
    if respelt := [text for text, first in reading.vaccine.spellings.items() if text != first]:
        text = tr("Names that differ only in spelling are one vaccine: {names}.", names=names(respelt))
        reading.note(text)
    return reading.vaccine.labels


def _fill_labels(reading: Reading) -> None:
    """A merged cell that is saved as CSV, and a pivot table, name each block of rows only once."""
    table, date = reading.table, reading.date
    for column in roles.label_columns(reading):
        if "" not in column.cells or column.share("text") < 0.5 or says(column.name, "remark"):
            continue
        named = [cell for cell in column.cells if cell != ""]
        leads = column in (reading.vaccine, table.columns[0]) and column.cells[0] != "" and not table.across
        gaps = sum(
            cell == "" and (not date or date.cells[row] != "") for row, cell in enumerate(column.cells)
        )
        if gaps and (reading.choices.fill_down or (leads and gaps >= len(named) == len(set(named)))):
            column.cells = _filled(column.cells)
            reading.note(tr("Empty cells of {column} were filled from above.", column=quoted(column.name)))


def _section_titles(reading: Reading) -> list[str]:
    """Blocks of rows, each under a line that holds only its vaccine's name."""
    table, titles = reading.table, {}
    for number, row in enumerate(table.sheet.rows, 1):
        text = "".join(map(text_of, row)) if len(row) - row.count("") == 1 else ""
        if 0 < len(text) < 40 and roles.names_vaccine(text, reading.choices):
            titles[number] = text
    if len(titles) < 2 or reading.choices.vaccine == "":
        return [""] * len(table.row_numbers)
    reading.note(tr("The vaccines are named by the titles in {rows}.", rows=rows(list(titles))), "vaccine")
    by_row = _filled([titles.get(number, "") for number in range(len(table.sheet.rows) + 1)])
    return [text_of(by_row[number]) for number in table.row_numbers]
