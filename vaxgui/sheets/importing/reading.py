"""From a file's cells and the user's choices to dated figures, with what was assumed or must be asked."""

import dataclasses
import datetime as dt
import re
from collections.abc import Sequence

from vaxgui.errors import InputError
from vaxgui.sheets.importing import roles, selection
from vaxgui.sheets.importing.cells import Source, text_of
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.date_column import read_expiries
from vaxgui.sheets.importing.figure_columns import counts_packs
from vaxgui.sheets.importing.result import ImportedFigure, Reading
from vaxgui.sheets.importing.sheet_choice import chosen_table
from vaxgui.sheets.importing.strands import Strand, strands_across, strands_down
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import says
from vaxgui.task import Task
from vaxgui.text.formats import count, day
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.translation import tr

_MOST_DOSES_EACH = 10


def read_figures(source: Source, choices: Choices, task: Task | None = None) -> Reading:
    reading = Reading(choices, notes=list(source.notes))
    try:
        reading.figures = _checked(_read(source, reading, task or Task()), reading)
    except InputError as problem:
        reading.problem = problem
        if (
            isinstance(problem, Ambiguous)
            and problem.choice == "cumulative"
            and _others_fall(source, reading, task)
        ):
            return read_figures(source, dataclasses.replace(choices, growing=True), task)
    return reading


def _others_fall(source: Source, reading: Reading, task: Task | None) -> bool:
    """Whether the filter picks one of many places, whose figures as a whole are plainly no running totals."""
    choices = reading.choices
    where = tuple(own for own in choices.where if len(reading.table.column(own[0]).spellings) < 6)
    if choices.growing or where == choices.where:
        return False
    return read_figures(source, dataclasses.replace(choices, where=where), task).uneven


def _read(source: Source, reading: Reading, task: Task) -> list[ImportedFigure]:
    from vaxgui.sheets.importing import entries, netting, overlaps, running  # pandas is slow to import

    reading.table = table = chosen_table(source, reading, task)
    if not table.row_numbers:
        raise InputError(tr("There are no rows below the header."))
    if table.next_header:
        text = tr("Row {row} begins another table, which was not read.", row=table.next_header)
        reading.note(text, "header_row")
    task.progress(0.2)
    reading.expires = roles.expiry_column(reading)
    strands = (strands_across if table.across else strands_down)(reading, task)
    reading.kept = selection.filtered(table, reading.choices)
    labels = roles.label_columns(reading)
    kept, totals = selection.without_totals(reading, labels)
    _find_titles(reading, strands, labels, kept)
    task.progress(0.5)
    found = entries.entries_of(reading, strands, kept, task)
    if found.empty:
        raise InputError(tr("No row has both a date and a figure."))
    of_totals = entries.entries_of_totals(reading, strands, sorted(totals), task)
    overlaps.check_totals(found, of_totals, totals, reading)
    found = overlaps.without_overlaps(found, labels, reading, task)
    task.progress(0.8)
    found = running.per_period(found, labels, reading, task)
    return netting.netted(found, read_expiries(reading, task), reading)


def _find_titles(
    reading: Reading, strands: Sequence[Strand], labels: Sequence[SourceColumn], kept: Sequence[int]
) -> None:
    """What says which figures these are: headers, lines above the table, and labels that all rows share.
    Asks if they are vials or thousands."""
    table = reading.table
    above = [row for row in table.sheet.rows[: table.header_row] if row]
    lines = [text_of(row[0]) for row in above if table.across or len(row) - row.count("") == 1]
    headers = [strand.column.name for strand in strands]
    for column in (column for column in labels if not says(column.name, "place", "remark")):
        first = text_of(column.cells[kept[0]])
        telling = says(first, "cumulative") or says(column.name, "pack")
        if telling and len(first.split()) <= 2 and all(column.cells[row] in (first, "") for row in kept):
            headers.append(first)
    units = headers + [
        line for line in lines if says(line, "scale") and not re.search(r"(?i)\d ?(mi|thou)", line)
    ]
    if reading.vaccine and not says(" ".join(headers), "dose"):
        units += sorted({reading.vaccine.labels[row] for row in kept})[:100]
    for title in units if reading.choices.multiply is None else ():
        if counts_packs(title):
            text = tr("{title} seems to count vials or boxes. How many doses in each?", title=quoted(title))
            raise Ambiguous(text, "multiply", [Answer(tr("They are doses"), "multiply", 1.0)])
        if says(title, "scale") or re.search(r"['’(]000\b|x ?1[ ,.]?000", title):
            text = tr("{title} seems to be in thousands or millions. Multiply by what?", title=quoted(title))
            raise Ambiguous(text, "multiply", [Answer(count(by), "multiply", by) for by in (1e3, 1e6, 1.0)])
    reading.headers, reading.titles = headers, lines


def _checked(figures: list[ImportedFigure], reading: Reading) -> list[ImportedFigure]:
    """Those within the dates that are wanted, if the scenario makes their total believable."""
    choices = reading.choices
    since, until = choices.since or dt.date.min, choices.until or dt.date.max
    if not (kept := [figure for figure in figures if since <= figure.date <= until]):
        span = {"first": day(figures[0].date), "last": day(figures[-1].date)}
        raise InputError(tr("Nothing lies within those dates. The file runs from {first} to {last}.", **span))
    total = sum(figure.doses for figure in kept)
    if choices.population and total > _MOST_DOSES_EACH * choices.population:
        text = tr(
            "The figures add up to {total}, for a population of {population}. Are they running totals, or "
            "for a larger area, or do some rows count the same doses again?",
            total=count(total),
            population=count(choices.population),
        )
        answers = [Answer(tr("Running totals"), "cumulative", True)] * (not reading.cumulative)
        raise Ambiguous(text, "where", [*answers, Answer(tr("The total is right"), "population", None)])
    return kept
