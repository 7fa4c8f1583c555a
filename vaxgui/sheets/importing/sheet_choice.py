"""Which of a workbook's sheets to read."""

from vaxgui.errors import InputError
from vaxgui.sheets.importing import roles
from vaxgui.sheets.importing.cells import Sheet, Source
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.layout import lay_out
from vaxgui.sheets.importing.table import Table
from vaxgui.sheets.importing.vocabulary import folded, says
from vaxgui.task import Task
from vaxgui.text.questions import Note, names, quoted


def chosen_table(source: Source, choices: Choices, notes: list[Note], task: Task) -> Table:
    if choices.sheet is not None:
        return lay_out(_sheet(source, choices.sheet), choices, task)
    filled = [
        sheet for sheet in source.sheets if len(sheet.rows) >= (choices.header_row or 1)
    ] or source.sheets
    tables = [lay_out(sheet, choices, task) for sheet in filled]
    likely = [table for table in tables if _has_dated_figures(table)]
    best = max(likely or tables, key=lambda table: _sheet_merit(table, choices))
    if others := [table.sheet.name for table in likely if table is not best]:
        notes.append(
            Note(f"Only the sheet {quoted(best.sheet.name)} was read, not {names(others)}.", "sheet")
        )
    return best


def _sheet(source: Source, name: str) -> Sheet:
    by_name = [sheet for sheet in source.sheets if folded(sheet.name) == folded(name)]
    by_number = [sheet for number, sheet in enumerate(source.sheets, 1) if str(number) == name]
    if not by_name + by_number:
        known = names([sheet.name for sheet in source.sheets if sheet.name], 20)
        raise InputError(
            f"There is no sheet {quoted(name)}. " + (f"There are {known}." if known else "It is a text file.")
        )
    return (by_name + by_number)[0]


def _has_dated_figures(table: Table) -> bool:
    dated = table.across or any(map(roles.has_dates, table.columns))
    return dated and any(column.share("number") >= 0.5 for column in table.columns)


def _sheet_merit(table: Table, choices: Choices) -> tuple[bool, ...]:
    meaning = {"deliveries": "delivered", "capacity": "capacity"}.get(choices.kind, "used")
    wanted = [*(choices.doses or ()), *(name for name, _ in choices.where), *filter(None, [choices.date])]
    known = {folded(column.name) for column in table.columns}
    return (
        all(folded(name) in known for name in wanted),
        not table.sheet.hidden,
        says(table.sheet.name, meaning),
        len(table.row_numbers) > 1 or table.across,
        table.across or any(says(name, "dose", "quantity", meaning) for name in known),
    )
