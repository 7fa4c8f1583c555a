"""Pasted text as the values of a table's columns. Where it has headings, they decide what goes where."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import ABSENT, is_number
from vaxgui.text import formats
from vaxgui.text.dates import proven_order
from vaxgui.text.questions import names, quoted
from vaxgui.text.spelling import words
from vaxgui.text.translation import tr
from vaxgui.ui.widgets.cell_text import Proven, read, shown
from vaxgui.ui.widgets.clipboard import TITLE_ROWS, split_cells, unguarded

Texts = list[list[str]]
# For a column's key, the meanings in the importer's vocabulary that its heading may have, and may not.
_NO_FIGURE = ("pack", "per", "no_amount", "cumulative", "scale")
_DATE = ("date", "week"), ("other_date", "expiry", "edited", "per")
_SUPPLY = ("quantity", "delivered", "sent", "allocated", "received", "planned")
_HEADINGS = {
    "date": _DATE,
    "from": _DATE,
    "expires": (("expiry",), ()),
    "doses": (("dose", "capacity", *_SUPPLY), (*_NO_FIGURE, "used", "storage")),
    "capacity": (("capacity",), (*_NO_FIGURE, "used", "storage")),
    "storage": (("storage",), ("pack", "scale")),
    "population": (("population",), ("per", "scale")),
    "size": (("population", "quantity"), ("per", "scale")),
    "first": (("first",), _NO_FIGURE),
    "second": (("second",), _NO_FIGURE),
    "vaccine": (("vaccine", "maker"), ("no_amount",)),
    "region": (("region",), ("no_amount",)),
    "name": (("region", "place"), ("no_amount",)),
}
_RATES = {"day": ("day", "daily"), "week": ("week", "weekly"), "month": ("month", "monthly")}
_VOLUME = re.compile(r"\b(?:l|lit(?:re|er|ro)s?|[cd]?m[3³])\b", re.IGNORECASE)
_ANY_DATE, _ANY_NUMBER = Field("", "date"), Field("", "percent")


def cells_of(text: str, limit: int) -> Texts:
    """From a spreadsheet, or from a CSV file's text. Without headings, a comma may be inside a number."""
    rows = split_cells(text, limit)
    for mark in ";," if len(rows[0]) == 1 else "":
        try:
            parted = list(csv.reader((row[0] for row in rows), delimiter=mark, skipinitialspace=True))
        except csv.Error:
            break
        width = max(map(len, parted))
        padded = [row + [""] * (width - len(row)) for row in parted]
        _, top = _headings(padded, {})
        regular = all(len(row) == width for row in parted[top:] if _filled(row))
        if width > 1 and regular and (top or (mark == ";" and _figures(padded[0]))):
            return padded
    return rows


def read_cells(
    rows: Texts, columns: Mapping[Any, Field], left: int, period: object
) -> tuple[dict[int, list[Any]], list[str]]:
    """The values for each column, by its place among `columns`, and a sentence on each liberty taken.

    Without headings, the cells go side by side from the column `left`.
    """
    fields, notes, (headings, top) = list(columns.values()), [], _headings(rows, columns)
    places = dict(zip(range(left, len(fields)), range(len(rows[0])), strict=False))
    if top:
        rows = [row for row in rows[top:] if row not in rows[:top] and _filled(row)]
        if matched := _matched(headings, rows, columns, period):
            places = matched
            pairs = [f"{headings[source].strip()[:40]} → {fields[to].label}" for to, source in places.items()]
            notes.append(tr("Read by the heading row: {columns}.", columns=", ".join(pairs)))
        else:
            notes.append(tr("The heading row was not understood, so the columns were taken in order."))
    elif any(cell.strip() for row in rows for cell in row[len(places) :]):
        notes.append(tr("The pasted columns that did not fit here were left out."))
    unused = {at: text for at, text in enumerate(headings) if text.strip() and at not in places.values()}
    labels = [source for column, source in places.items() if fields[column].kind in ("date", "text")]
    totals = _totals(rows, labels[:1] + list(unused)[:1]) if len(rows) > 1 else {}
    rows = [row for at, row in enumerate(rows) if at not in totals]
    if "doses" in columns:
        _refuse_mixtures(unused, rows)
    if unused or totals:
        notes.append(tr("Left out: {columns}.", columns=names([*unused.values(), *totals.values()])))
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


def _totals(rows: Texts, labels: list[int]) -> dict[int, str]:
    """The rows that add the others up, and what each is called."""
    from vaxgui.sheets.importing.vocabulary import is_total, says  # it would delay the first window

    cells = ((at, row[column]) for at, row in enumerate(rows) for column in labels)
    return {at: text for at, text in cells if is_total(text) and says(text, "total")}


def _refuse_mixtures(unused: Mapping[int, str], rows: Texts) -> None:
    """A column that is left out may say that the rows are not all doses of one vaccine, in one place."""
    from vaxgui.sheets.importing.vocabulary import says

    for at, heading in unused.items():
        labels = list(dict.fromkeys(row[at].strip() for row in rows if words(row[at])))[:20]
        several = len(set(map(words, labels))) > 1 and says(heading, "vaccine", "maker", "region")
        in_packs = says(heading, "pack") and any(says(label, "pack") for label in labels)
        if (several or in_packs) and not _figures(labels):
            message = tr(
                "Nothing was pasted: this table has no place for {heading}, which holds {labels}. "
                "Use Import.",
                heading=quoted(heading),
                labels=names(labels, 3),
            )
            raise InputError(message)


def _matched(
    headings: list[str], rows: Texts, columns: Mapping[Any, Field], period: object
) -> dict[int, int]:
    """For each column that a heading names, that heading's place. Raises `InputError` rather than guess."""
    from vaxgui.sheets.importing.vocabulary import says

    free = {
        at: text for at, text in enumerate(headings) if any(row[at].strip() for row in rows) or text.strip()
    }
    found: dict[int, int] = {}

    def suits(at: int, field: Field) -> bool:
        first = next((row[at] for row in rows if row[at].strip()), "")
        dated = _holds(first, _ANY_DATE) and read(first, _ANY_NUMBER) == first
        if field.kind == "date":
            figure = read(first, _ANY_NUMBER) != first and read(first, _ANY_DATE) == first
            return not first or (bool(re.search(r"\d", first)) and not figure)
        if field.kind == "text":
            return True
        return not dated and (field.kind == "percent" or "%" not in free[at])

    def fits(rank: int, at: int, key: Any, field: Field) -> bool:
        text, (wanted, barred) = free[at], _HEADINGS.get(key, ((), _NO_FIGURE))
        if rank == 0:
            return words(text) in (words(field.label), words(field.heading(period)), words(str(key)))
        if field.kind == "amount" and not isinstance(field.unit, str) and _rates(text):  # a capacity
            wanted, barred = (*wanted, "dose"), tuple(word for word in barred if word != "per")
        if says(text, *barred) or not suits(at, field):
            return False
        if rank == 1:
            return words(text.partition("(")[0]) == words(field.label)
        if rank < 4:
            return says(text, *(wanted[:1] if rank == 2 else wanted))
        known = says(text, "remark", *(word for pair in _HEADINGS.values() for word in pair[0] + pair[1]))
        return field.required and bool(found) and not known and key != "capacity"

    for rank in range(5):  # from the column's own label down to a heading that says nothing
        for column, (key, field) in enumerate(columns.items()):
            candidates = [] if column in found else [at for at in free if fits(rank, at, key, field)]
            if len(candidates) > 1:
                message = tr(
                    "Nothing was pasted: {headings} could each be “{column}”. Copy only one of them.",
                    headings=names([free[at] for at in candidates]),
                    column=field.label,
                )
                raise InputError(message)
            for at in candidates:
                other_period = not isinstance(field.unit, str) and _rates(free[at]) - {period}
                if other_period or (key == "storage" and _VOLUME.search(free[at])):
                    raise _wrong_unit(free[at], field, period)
                found[column] = at
                del free[at]
    for column, (key, field) in enumerate(columns.items()):
        for at, text in free.items() if key in ("doses", "capacity") and column not in found else ():
            if says(text, "pack", "scale", "cumulative") and suits(at, field):
                raise _wrong_unit(text, field, period)
    return dict(sorted(found.items()))


def _rates(heading: str) -> set[object]:
    """The lengths of time that it names."""
    from vaxgui.sheets.importing.vocabulary import says

    return {unit for unit, meanings in _RATES.items() if says(re.sub(r"s\b", "", heading), *meanings)}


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
