"""Which rows count: those that the filters admit, without the totals among them."""

import difflib
from collections import defaultdict
from collections.abc import Sequence

from vaxgui.errors import InputError
from vaxgui.sheets.importing.cells import Cell, text_of
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.table import Column, Table
from vaxgui.sheets.importing.vocabulary import SUPPLIED, folded, is_cumulative, is_total, says, words
from vaxgui.text.questions import Ambiguous, Answer, Note, names, quoted, rows

_FEW = 12


def values_of(column: Column) -> list[str]:
    return list(dict.fromkeys(map(text_of, dict.fromkeys(column.cells))))


def filtered(table: Table, choices: Choices) -> list[int]:
    """The places of the rows that `where` and `exclude` leave."""
    kept = list(range(len(table.row_numbers)))
    for conditions, wanted in ((choices.where, True), (choices.exclude, False)):
        matching: dict[Column, set[Cell]] = defaultdict(set)
        for name, value in conditions:
            column = table.column(name)
            matching[column] |= _matching(column, value)
        for column, cells in matching.items():
            kept = [row for row in kept if (column.cells[row] in cells) == wanted]
    if not kept:
        raise InputError("No row passes the filters.")
    return kept


def _matching(column: Column, value: str) -> set[Cell]:
    cells = {cell for cell in set(column.cells) if folded(text_of(cell)) == folded(value)}
    if not cells:
        values = [text for text in values_of(column) if text]
        close = difflib.get_close_matches(value, values[:2000], 3)
        hint = f"Did you mean {names(close)}?" if close else f"It has {names(values, 20) or 'nothing'}."
        raise InputError(f"No row has {quoted(value)} in {quoted(column.name)}. {hint}")
    return cells


def total_rows(
    table: Table, kept: Sequence[int], labels: Sequence[Column], choices: Choices
) -> dict[int, list[Column]]:
    """Rows that call themselves a total, and in which columns. One that is asked for is no total."""
    found: dict[int, list[Column]] = defaultdict(list)
    asked = {table.column(name) for name, _ in choices.where}
    for column in (column for column in labels if column not in asked and not choices.keep_totals):
        cells = {column.cells[row] for row in kept}
        totals = {
            cell for cell in cells if isinstance(cell, str) and not cell[:1].isdigit() and is_total(cell)
        }
        if says(column.name, "remark"):
            totals = {cell for cell in totals if len(words(cell)) == 1}
        for row in kept if totals and totals != cells else ():
            if column.cells[row] in totals:
                found[row].append(column)
    return dict(found)


def check_measures(
    table: Table, kept: Sequence[int], labels: Sequence[Column], choices: Choices
) -> list[str]:
    """Rows of vials must not be added to rows of doses, nor doses given to doses delivered. Returns the
    labels that all rows share, which say what the figures are just as a header does."""
    asked = {table.column(name) for name, _ in (*choices.where, *choices.exclude)}
    shared = []
    for column in labels:
        cells = {column.cells[row] for row in kept} - {""}
        if len(cells) > _FEW or says(column.name, "remark") or column.share("text") < 0.5:
            continue
        values = sorted(map(text_of, cells))
        measures = {_measure(value) for value in values}
        if len(values) == 1 and len(words(values[0])) <= 2 and not says(column.name, "place"):
            shared += values if says(values[0], "cumulative") or says(column.name, "pack") else []
        mixed = {"packs", "doses"} <= measures or {"used", "doses"} <= measures
        if (mixed or ("running" in measures and len(measures) > 1)) and column not in asked:
            raise Ambiguous(
                f"The rows count different things: {quoted(column.name)} has {names(values, _FEW)}. "
                "Which is wanted?",
                "where",
                [Answer(value, "where", (*choices.where, (column.name, value))) for value in values],
            )
    return shared


def _measure(label: str) -> str:
    if len(words(label)) > 5:
        return ""
    if is_cumulative(label):
        return "running"
    if says(label, "used"):
        return "used"
    return "doses" if says(label, "dose", *SUPPLIED, "capacity") else "packs" if says(label, "pack") else ""


def mixing_notes(table: Table, used: Sequence[int], labels: Sequence[Column]) -> list[Note]:
    """What was added together, which is all that tells of a filter forgotten."""
    notes = []
    mixed: dict[Column, list[str]] = {}
    for column in (
        column for column in labels if column.share("text") > 0.5 and not says(column.name, "remark")
    ):
        cells = {column.cells[row] for row in used} - {""}
        if not 1 < len(cells) <= 100 or len(mixed) == 3:
            continue
        values = sorted(map(text_of, cells))
        # A region's code says nothing that its name has not.
        implied = any(
            len({(other.cells[row], column.cells[row]) for row in used}) <= len(mixed[other])
            for other in mixed
        )
        if (len(values) < len(used) or table.across) and not implied:
            mixed[column] = values
    if mixed:
        kinds = " or ".join(f"{quoted(column.name)} ({names(values, 3)})" for column, values in mixed.items())
        notes.append(Note(f"Rows were added together whatever their {kinds}.", "where"))
    numbers = [table.row_numbers[row] for row in used]
    if hidden := set(numbers) & set(table.sheet.hidden_rows):
        notes.append(
            Note(f"Rows that are hidden or filtered out in Excel were counted: {rows(list(hidden))}.")
        )
    first: dict[object, int] = {}
    if repeated := [
        number for number in numbers if first.setdefault(table.sheet.rows[number - 1], number) != number
    ]:
        notes.append(Note(f"Rows that repeat an earlier one exactly were counted again: {rows(repeated)}."))
    return notes
