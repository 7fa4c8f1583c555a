"""Pasted text as the values of a table's columns. Where it has headings, they decide what goes where."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from vaxgui.errors import InputError, NeedsPreview
from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import ABSENT, is_number
from vaxgui.text import formats
from vaxgui.text.dates import proven_order
from vaxgui.text.questions import names, quoted
from vaxgui.text.spelling import words
from vaxgui.text.translation import tr
from vaxgui.ui.widgets.cell_text import Proven, read, shown
from vaxgui.ui.widgets.clipboard import TITLE_ROWS, WIDEST, check_cells, padded, split_cells, unguarded

if TYPE_CHECKING:
    from vaxgui.scenario.mapping import Measure

Texts = list[list[str]]
_VOLUME = re.compile(r"\b(?:l|lit(?:re|er|ro)s?|[cd]?m[3³])\b", re.IGNORECASE)
_ANY_DATE, _ANY_NUMBER = Field("", "date"), Field("", "percent")


def cells_of(text: str, limit: int) -> Texts:
    """From a spreadsheet, or from a CSV file's text. Without headings, a comma may be inside a number."""
    rows = split_cells(text, limit)
    for mark in ";," if len(rows[0]) == 1 else "":
        check_cells(text.count(mark))
        try:
            parted = list(csv.reader((row[0] for row in rows), delimiter=mark, skipinitialspace=True))
        except csv.Error:
            break
        if not 1 < (width := max(map(len, parted))) <= WIDEST:
            continue
        _, top = _headings(first := padded(parted[:TITLE_ROWS]), {})
        regular = all(len(row) == width for row in parted[top:] if _filled(row))
        if regular and (top or (mark == ";" and _figures(first[0]))):
            return padded(parted)
    return rows


def read_cells(
    rows: Texts, columns: Mapping[Any, Field], left: int, period: object, measure: "Measure | None" = None
) -> tuple[dict[int, list[Any]], list[str]]:
    """The values for each column, by its place among `columns`, and a sentence on each liberty taken.

    Without headings, the cells go side by side from the column `left`. With them, the importer reads a table
    that has a `measure`, and may raise `NeedsPreview`.
    """
    fields, notes, (headings, top) = list(columns.values()), [], _headings(rows, columns)
    places = dict(zip(range(left, len(fields)), range(len(rows[0])), strict=False))
    if top:
        rows = [row for row in rows[top:] if row not in rows[:top] and _filled(row)]
        matched, counted = _matched(headings, rows, columns, period, measure)
        if matched:
            places = matched
            pairs = [f"{headings[source].strip()[:40]} → {fields[to].label}" for to, source in places.items()]
            notes.append(tr("Read by the heading row: {columns}.", columns=", ".join(pairs)))
        else:
            notes.append(tr("The heading row was not understood, so the columns were taken in order."))
    else:
        counted = _without_totals(
            rows, [at for to, at in places.items() if fields[to].kind in ("date", "text")]
        )
        if any(cell.strip() for row in rows for cell in row[len(places) :]):
            notes.append(tr("The pasted columns that did not fit here were left out."))
    unused = [text for at, text in enumerate(headings) if text.strip() and at not in places.values()]
    unused += [next(filter(str.strip, rows[at])) for at in sorted({*range(len(rows))} - {*counted})]
    if unused:
        notes.append(tr("Left out: {columns}.", columns=names(unused)))
    rows = [rows[at] for at in counted]
    values = {}
    for column, source in places.items():
        texts = [unguarded(row[source]) for row in rows]
        proven, note = _proven(texts, fields[column])
        notes += [note] if note and note not in notes else []
        values[column] = [read(text, fields[column], proven) for text in texts]
    return values, notes


def _holds(text: str, *fields: Field) -> bool:
    either = [Proven(replace(formats.habits(), order="dmy")), Proven(replace(formats.habits(), order="mdy"))]
    return any(
        read(text, field, way) not in (text, ABSENT) or bool(re.fullmatch(r"[\d\s.,/-]*\d", text))
        for field in fields
        for way in either
    )


def _figures(row: list[str]) -> list[int]:
    return [at for at, text in enumerate(row) if _holds(text, _ANY_DATE, _ANY_NUMBER)]


def _filled(row: list[str]) -> int:
    return sum(bool(text.strip()) for text in row)


def _headings(rows: Texts, columns: Mapping[Any, Field]) -> tuple[list[str], int]:
    """The words above the figures, and the row where those begin. Shorter titles may come first."""
    filled = [at for at, row in enumerate(rows[:TITLE_ROWS]) if _filled(row)]
    for at, below in pairwise(filled):
        row, widest = rows[at], max(map(_filled, rows[:at]), default=0)
        if _figures(row) or (widest >= _filled(row) and (widest > 1 or any(map(_figures, rows[:at])))):
            continue
        if len(row) == 1 and words(row[0]) in [words(field.label) for field in columns.values()]:
            return row, below
        units = _filled(row) >= max(2, _filled(rows[below])) and not any(
            map(str.isdigit, "".join(rows[below]))
        )
        if units and below + 1 in filled:
            row, below = [f"{one} {other}" for one, other in zip(row, rows[below], strict=True)], below + 1
        as_wide = _filled(row) > 1 or _filled(rows[below]) == 1
        if as_wide and any(words(row[column]) for column in _figures(rows[below])):
            return row, below
    return [], 0


def _without_totals(rows: Texts, labels: list[int]) -> list[int]:
    from vaxgui.sheets.importing.pasted import is_total_row  # it would delay the first window

    return [
        at
        for at, row in enumerate(rows)
        if len(rows) == 1 or not any(is_total_row(row[x]) for x in labels[:1])
    ]


def _matched(
    headings: list[str], rows: Texts, columns: Mapping[Any, Field], period: object, measure: "Measure | None"
) -> tuple[dict[int, int], list[int]]:
    """For each column that a heading names, that heading's place; and the rows that count. Raises
    `InputError` rather than guess."""
    from vaxgui.sheets.importing import pasted
    from vaxgui.sheets.importing.state import Wanted

    def is_own(text: str, key: Any, field: Field) -> bool:
        return words(text) in (words(field.label), words(field.heading(period)), words(str(key)))

    def has_label(text: str, _: Any, field: Field) -> bool:
        return words(text.partition("(")[0]) == words(field.label) and (
            field.kind == "percent" or "%" not in text
        )

    found: dict[Any, int] = {}
    for fits in (is_own, has_label, lambda text, key, _: not measure and key in pasted.key_named(text)):
        for key, field in columns.items():
            free = (at for at in range(len(headings)) if at not in found.values() and key not in found)
            if (
                len(
                    candidates := [
                        at for at in free if words(headings[at]) and fits(headings[at], key, field)
                    ]
                )
                > 1
            ):
                message = tr(
                    "Nothing was pasted: {headings} could each be “{column}”. Copy only one of them.",
                    headings=names([headings[at] for at in candidates]),
                    column=field.label,
                )
                raise InputError(message)
            found |= dict.fromkeys([key], *candidates) if candidates else {}
    if measure and rows:
        found, counted = pasted.as_imported(headings, rows, found, list(columns), Wanted(measure))
    else:
        counted = _without_totals(
            rows, [at for key, at in found.items() if columns[key].kind in ("date", "text")]
        )
    for key, at in found.items():
        other_period = not isinstance(columns[key].unit, str) and pasted.rates_in(headings[at]) - {period}
        if other_period or (key == "storage" and _VOLUME.search(headings[at])):
            error = _wrong_unit(headings[at], columns[key], period)
            raise NeedsPreview(str(error)) if measure == "capacity" else error
    return {place: found[key] for place, key in enumerate(columns) if key in found}, counted


def _wrong_unit(heading: str, field: Field, period: object) -> InputError:
    message = tr(
        "Nothing was pasted: {heading} does not seem to be in {unit}. Convert it first, or use Import.",
        heading=quoted(heading),
        unit=field.unit_in(period),
    )
    return InputError(message)


def _proven(texts: Sequence[str], field: Field) -> tuple[Proven, str]:
    """A whole column can show that it was not written in the user's own way."""
    filled, habits = [text.strip() for text in texts if text.strip()], formats.habits()
    if field.kind == "date" and (order := proven_order(filled)) and order != habits.order:
        other = Proven(replace(habits, order=order))
        if proof := next(
            (text for text in filled if read(text, field, other) != read(text, field) == text), None
        ):
            if order == "mdy":
                return other, tr("Dates were read with the month first, because of {date}.", date=proof)
            return other, tr("Dates were read with the day first, because of {date}.", date=proof)
    if field.kind == "amount" and any(re.match(r"\d{4}", text) for text in filled):
        return Proven(ungrouped=True), ""
    if field.kind == "percent":
        other = Proven(fractions=True)
        shares = list(filter(is_number, (read(text, field, other) for text in filled if "%" not in text)))
        if any(shares) and all(0 <= value <= 1 for value in shares):
            figures = {"fraction": formats.number(max(shares), 6), "share": shown(max(shares), field)}
            return other, tr("Fractions were read as shares: {fraction} is {share}.", **figures)
    return Proven(), ""
