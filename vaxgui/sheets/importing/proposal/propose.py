"""Completes what the planner has stated, column by column."""

import numpy as np

from vaxgui.errors import InputError
from vaxgui.scenario.mapping import Label
from vaxgui.sheets.importing.asking import MOST_ANSWERS, holds, ignore_columns, read_columns, which_rows
from vaxgui.sheets.importing.proposal.dates import propose_dates
from vaxgui.sheets.importing.proposal.facets import propose_facets, split_labels
from vaxgui.sheets.importing.proposal.figures import has_figures, propose_figures
from vaxgui.sheets.importing.proposal.labels import propose_labels
from vaxgui.sheets.importing.proposal.places import match_regions
from vaxgui.sheets.importing.proposal.units import propose_units
from vaxgui.sheets.importing.source.cells import is_empty
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import is_total, says
from vaxgui.task import Task
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.translation import tr


def propose(reading: Reading, task: Task) -> None:
    """Raises a question without which nothing can be read. Others are left in `reading.open`."""
    reading.mapping = reading.stated.model_copy(deep=True)
    columns = (propose_dates, propose_figures, propose_facets, _fill_labels)
    for step in (
        *columns,
        _select_rows,
        propose_labels,
        _ask_about_news,
        split_labels,
        match_regions,
        propose_units,
    ):
        task.raise_if_stopped()
        step(reading)


def _fill_labels(reading: Reading) -> None:
    """A merged cell that is saved as CSV, and a pivot table, name each block of rows only once."""
    table, date = reading.table, reading.column("date")
    for column in reading.columns(None, "vaccine", "region", "group", "dose"):
        if "" not in column.values or column.share("text") < 0.5 or says(column.name, "remark", "sort"):
            continue
        named = [cell for cell in column.cells if cell != ""]
        leads = column in (reading.column("vaccine"), table.columns[0]) and column.cells[0] != ""
        gaps = sum(
            cell == "" and (not date or date.cells[row] != "") for row, cell in enumerate(column.cells)
        )
        once = leads and not table.across and gaps >= len(named) == len(set(named))
        if gaps and (reading.stated.fill_down or once):
            table.columns[table.columns.index(column)] = column.filled_down
            reading.note(tr("Empty cells of {column} were filled from above.", column=quoted(column.name)))


def _select_rows(reading: Reading) -> None:
    """Those that the filters admit, and among them the most detailed breakdown. A file may stack several,
    each with “All” in the columns that it does not break down."""
    table, stated = reading.table, reading.stated
    reading.kept = np.ones(len(table.row_numbers), bool)
    for name, values in stated.keep.items():
        reading.kept &= table.column(name).rows_with(set(values)) if values else True
    reading.passed = reading.kept.copy()
    for name, values in stated.drop.items():
        reading.passed &= ~table.column(name).rows_with(set(values))
    if not reading.passed.any():
        raise InputError(tr("No row passes the filters."))
    layers = np.zeros(len(reading.kept), np.int64)  # a bit for each column in which the row is a total
    columns = [own for own in table.columns if _mark_totals(own, reading)][:60]
    for bit, column in enumerate(columns):
        summaries = {text for text, label in reading.mapping.labels[column.name].items() if label.summary}
        layers |= column.rows_with(summaries).astype(np.int64) << bit
    finest = 0
    if columns and (figures := reading.columns("figure")):
        found = np.unique(
            layers[reading.passed & np.any([own.rough != 0 for own in figures], axis=0)]
        ).tolist()
        needed = sum(
            1 << bit for bit, own in enumerate(columns) if own in reading.columns("date", "vaccine", "region")
        )
        finest = min(found, key=lambda layer: ((layer & needed).bit_count(), layer.bit_count()), default=0)
    reading.counted = reading.passed & (layers == finest)


def _mark_totals(column: SourceColumn, reading: Reading) -> bool:
    if (
        reading.stated.keep_totals
        or reading.is_settled(column)
        or column in reading.columns("figure", "check")
    ):
        return False
    if column.joined or not any(isinstance(cell, str) and cell[:1].isalpha() for cell in column.values):
        return False
    labels = column.names_in(reading.kept)
    totals = [text for text in labels if not text[:1].isdigit() and is_total(text)]
    totals = [text for text in totals if " " not in text or not says(column.name, "remark")]
    if not totals or totals == labels:
        return False
    reading.mapping.labels.setdefault(column.name, {}).update(
        {text: Label(summary="average" if says(text, "average") else "sum") for text in totals}
    )
    return True


def _ask_about_news(reading: Reading) -> None:
    """A mapping that was confirmed says nothing of a new column, or of a new value in a filter."""
    stated, figures = reading.stated, reading.columns("figure")
    for column in reading.table.columns if stated.headings else ():
        decided = column.name in (*stated.headings, *stated.roles, *stated.keep, *stated.drop)
        if decided or column.joined or reading.part(column).date or all(map(is_empty, column.values)):
            continue
        text = tr("The column {column} is new.", column=quoted(column.name))
        answers = [ignore_columns([column])]
        if has_figures(column):
            answers += [read_columns([*figures, column]), read_columns([column])]
        elif (role := reading.mapping.roles.get(column.name)) in (
            "vaccine",
            "dose",
            "region",
            "group",
            "expiry",
        ):
            answers.insert(0, Answer(tr("Read it"), "role", ((column.name, role),)))
        elif 1 < len(labels := column.names_in(reading.counted)) <= MOST_ANSWERS:
            answers = list(which_rows("", column, labels).answers)
            text = f"{text} {holds(column, labels)}"
        reading.open[column] = Ambiguous(text, "role", answers)
    for name, seen in stated.seen.items():
        column = reading.table.column(name)
        if new := [label for label in column.names if label and label not in seen and not is_total(label)]:
            pairs = tuple((name, label) for label in new)
            text = tr(
                "{column} has new values: {names}.",
                column=quoted(name),
                names=", ".join(map(quoted, new[:6])),
            )
            count = Answer(
                tr("Count them"), *(("where", pairs) if stated.keep.get(name) else ("add_up", name))
            )
            leave = Answer(tr("Leave them out"), "exclude", pairs)
            unwanted = stated.keep.get(name) or any(says(label, "void", "spent") for label in new)
            reading.open[column] = Ambiguous(text, "where", [leave, count] if unwanted else [count, leave])
