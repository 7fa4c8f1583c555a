"""Which of a workbook's sheets to read."""

from vaxgui.errors import InputError
from vaxgui.sheets.importing.cells import Source, SourceSheet
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.layout import lay_out
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.table import SourceTable
from vaxgui.sheets.importing.vocabulary import SUPPLIED, says
from vaxgui.task import Task
from vaxgui.text.questions import Ambiguous, Answer, names, quoted
from vaxgui.text.spelling import folded
from vaxgui.text.translation import tr


def chosen_table(source: Source, reading: Reading, task: Task) -> SourceTable:
    choices = reading.choices
    if choices.sheet is not None:
        return lay_out(_sheet(source, choices.sheet), choices, task)
    filled = [sheet for sheet in source.sheets if len(sheet.rows) >= (choices.header_row or 1)]
    tables = [lay_out(sheet, choices, task) for sheet in filled or source.sheets]
    likely = [table for table in tables if _has_figures(table, choices)]
    best = max(likely or tables, key=lambda table: _merit(table, choices))
    alike = [table.sheet.name for table in likely if _likeness(table, choices) == _likeness(best, choices)]
    if len(alike) > 1:
        text = tr("The sheets {names} have the same columns. Which is to be read?", names=names(alike))
        raise Ambiguous(text, "sheet", [Answer(name, "sheet", name) for name in alike[:12]])
    if others := [table.sheet.name for table in likely if table is not best]:
        both = {"name": quoted(best.sheet.name), "others": names(others)}
        reading.note(tr("Only the sheet {name} was read, not {others}.", **both), "sheet")
    return best


def _likeness(table: SourceTable, choices: Choices) -> object:
    return _merit(table, choices), [folded(column.name) for column in table.columns]


def _sheet(source: Source, name: str) -> SourceSheet:
    by_name = [sheet for sheet in source.sheets if folded(sheet.name) == folded(name)]
    by_number = [sheet for number, sheet in enumerate(source.sheets, 1) if str(number) == name]
    if not by_name + by_number:
        known = names([sheet.name for sheet in source.sheets], 20)
        raise InputError(tr("There is no sheet {name}. There are {known}.", name=quoted(name), known=known))
    return (by_name + by_number)[0]


def _has_figures(table: SourceTable, choices: Choices) -> bool:
    dated = table.across or choices.kind == "population" or any(own.has_dates for own in table.columns)
    return dated and any(column.share("number") >= 0.5 for column in table.columns)


def _merit(table: SourceTable, choices: Choices) -> tuple[bool, ...]:
    by_kind = {"deliveries": SUPPLIED, "population": ("population", "region")}
    meanings = ("capacity",) if choices.of_capacity else by_kind.get(choices.kind, ("used",))
    wanted = [*(choices.doses or ()), *dict(choices.where), *filter(None, [choices.date])]
    known = {folded(column.name) for column in table.columns}
    return (
        all(folded(name) in known for name in wanted),
        not table.sheet.hidden,
        says(table.sheet.name, *meanings),
        len(table.row_numbers) > 1 or table.across,
        table.across or any(says(name, "dose", "quantity", *meanings) for name in known),
    )
