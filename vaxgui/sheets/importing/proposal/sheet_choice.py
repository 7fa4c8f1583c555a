"""Which of a workbook's sheets to read, and which table on it."""

from vaxgui.errors import InputError
from vaxgui.scenario.mapping import Mapping
from vaxgui.sheets.importing.proposal.layout import lay_out
from vaxgui.sheets.importing.proposal.meanings import PLAIN, meaning_of
from vaxgui.sheets.importing.source.cells import Source, SourceSheet, text_of
from vaxgui.sheets.importing.state import Reading, Wanted
from vaxgui.sheets.importing.table import SourceTable
from vaxgui.sheets.importing.vocabulary import says
from vaxgui.task import Task
from vaxgui.text.questions import Ambiguous, Answer, names, quoted
from vaxgui.text.spelling import folded
from vaxgui.text.translation import tr


def chosen_table(source: Source, reading: Reading, task: Task) -> SourceTable:
    stated, wanted = reading.stated, reading.wanted

    def laid_out(sheet: SourceSheet) -> SourceTable:
        key = sheet, stated.header_row, stated.across, "date" in stated.roles.values()
        if key not in source.tables:
            source.tables[key] = lay_out(sheet, stated, task)
        table: SourceTable = source.tables[key]
        return table

    if stated.sheet is not None:
        return _alone(laid_out(_sheet(source, stated.sheet)), reading)
    filled = [sheet for sheet in source.sheets if len(sheet.rows) >= (stated.header_row or 1)]
    tables = list(map(laid_out, filled or source.sheets))
    likely = [table for table in tables if _has_figures(table, wanted)]
    merits = {table: _merit(table, stated, wanted) for table in likely or tables}
    reading.table = best = max(merits, key=merits.__getitem__)
    if len(alike := [table.sheet.name for table in likely if merits[table] == merits[best]]) > 1:
        text = tr("Each of the sheets {names} has such a table. Which is to be read?", names=names(alike))
        raise Ambiguous(text, "sheet", [Answer(name, "sheet", name) for name in alike[:12]])
    if others := [table.sheet.name for table in likely if table is not best]:
        both = {"name": quoted(best.sheet.name), "others": names(others)}
        reading.note(tr("Only the sheet {name} was read, not {others}.", **both), "sheet")
    return _alone(best, reading)


def _alone(table: SourceTable, reading: Reading) -> SourceTable:
    """Another table below is passed over only if it counts something else."""
    if table.next_header:
        text = tr("Row {row} begins another table, which is not read.", row=table.next_header)
        below = [meaning_of(text_of(own), reading.wanted) for own in table.sheet.rows[table.next_header - 1]]
        other = any(own.kind != PLAIN for own in below) and not any(
            own.kind != PLAIN and own.rank(reading.wanted.measure) == 0 for own in below
        )
        if reading.stated.header_row is None and not other:
            reading.table, rows = table, (table.header_row, table.next_header)
            answers = [Answer(tr("Read the table at row {row}", row=row), "header_row", row) for row in rows]
            raise Ambiguous(text, "header_row", answers)
        reading.note(text, "header_row")
    return table


def _sheet(source: Source, name: str) -> SourceSheet:
    by_name = [sheet for sheet in source.sheets if folded(sheet.name) == folded(name)]
    by_number = [sheet for number, sheet in enumerate(source.sheets, 1) if str(number) == name]
    if not by_name + by_number:
        known = names([sheet.name for sheet in source.sheets], 20)
        raise InputError(tr("There is no sheet {name}. There are {known}.", name=quoted(name), known=known))
    return (by_name + by_number)[0]


def _has_figures(table: SourceTable, wanted: Wanted) -> bool:
    dated = table.across or wanted.is_level or any(own.has_dates for own in table.columns)
    return dated and any(column.share("number") >= 0.5 for column in table.columns)


def _merit(table: SourceTable, stated: Mapping, wanted: Wanted) -> tuple[bool, ...]:
    def names_it(text: str) -> bool:
        meaning = meaning_of(text, wanted)
        return meaning.kind != PLAIN and meaning.rank(wanted.measure) == 0

    known = {folded(column.name) for column in table.columns}
    return (
        all(folded(name) in known for name in (*stated.roles, *stated.keep)),
        not table.sheet.hidden,
        names_it(table.sheet.name),
        len(table.row_numbers) > 1 or table.across,
        table.across or any(says(name, "dose", "quantity") or names_it(name) for name in known),
        any(map(names_it, known)),
    )
