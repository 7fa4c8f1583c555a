"""One whole, non-negative figure for each date and vaccine."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from vaxgui.sheets.importing.entries import Entry
from vaxgui.sheets.importing.table import Table
from vaxgui.text.questions import Note, quoted, rows


class Figure(NamedTuple):
    """`vaccine` is "" where the file names none."""

    date: dt.date
    vaccine: str
    doses: int


def netted(table: Table, entries: Sequence[Entry], notes: list[Note]) -> list[Figure]:
    sums: dict[str, dict[dt.date, float]] = defaultdict(lambda: defaultdict(float))
    for _, date, vaccine, figure in entries:
        sums[vaccine][date] += figure
    if negative := [(table.row_numbers[row], figure) for row, _, _, figure in entries if figure < 0]:
        count, doses = len(negative), -sum(figure for _, figure in negative)
        what = "figure was netted as a correction" if count == 1 else "figures were netted as corrections"
        where = rows([number for number, _ in negative])
        notes.append(Note(f"{count:,} negative {what}, {doses:,.0f} doses in all: {where}."))
    if fractions := [
        table.row_numbers[row] for row, _, _, figure in entries if abs(figure - round(figure)) > 1e-6
    ]:
        notes.append(Note(f"Fractions were rounded to whole doses: {rows(fractions)}.", "decimal"))
    figures: list[Figure] = []
    carried = 0
    for vaccine, by_date in sums.items():
        dates = sorted(by_date)
        doses_by_date = _whole(by_date[date] for date in dates)
        carried += sum(doses < 0 for doses in doses_by_date)
        figures += map(Figure, dates, [vaccine] * len(dates), _corrected(doses_by_date, vaccine, notes))
    if carried:
        notes.append(
            Note("Where a correction was more than its date's doses, the rest came off the dates before it.")
        )
    return sorted(figures)


def _whole(figures: Iterable[float]) -> list[int]:
    """Rounds the running total, so that the sum is right."""
    whole, running, placed = [], 0.0, 0
    for figure in figures:
        running += figure
        whole.append(round(running) - placed)
        placed += whole[-1]
    return whole


def _corrected(doses: list[int], vaccine: str, notes: list[Note]) -> list[int]:
    """A correction takes back the latest doses before it, and failing those the first after it."""
    owed = 0
    for places in (range(len(doses) - 1, -1, -1), range(len(doses))):
        for place in places:
            doses[place], owed = max(0, doses[place] - owed), max(0, owed - doses[place])
    if owed:
        of = f" of {quoted(vaccine)}" if vaccine else ""
        notes.append(
            Note(f"Corrections{of} are {owed:,} doses more than all its other figures, so its total is 0.")
        )
    return doses
