"""Figures that only make sense beside others: running totals, and a nation's row among its regions."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from vaxgui.sheets.importing.cells import Cell, text_of
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.entries import Entry
from vaxgui.sheets.importing.table import Column, Table
from vaxgui.sheets.importing.vocabulary import is_cumulative, product_of, says
from vaxgui.task import Task
from vaxgui.text.questions import Ambiguous, Answer, Note, quoted, rows

_MOST_PARTS = 500
# On how many dates figures must rise for running totals to be suspected, and to be certain.
_RISES, _RISES_OF_A_TOTAL = (12, 30), (3, 12)


def without_wholes(
    table: Table, entries: list[Entry], labels: Sequence[Column], choices: Choices, notes: list[Note]
) -> list[Entry]:
    """Without the rows of a label, such as the country's name, that add up its column's other labels."""
    asked = {table.column(name) for name, _ in choices.where}
    for column in labels if not choices.keep_totals else ():
        whole, exact = _whole_in(column, entries) if column not in asked else (None, False)
        if whole is None:
            continue
        name, label = column.name, text_of(whole)
        if not exact:
            raise _whole_question(name, label, "seem to total the others", choices)
        notes.append(
            Note(
                f"The rows whose {quoted(name)} is {quoted(label)} total the others, and were left out.",
                "keep_totals",
            )
        )
        entries = [entry for entry in entries if column.cells[entry[0]] != whole]
    return entries


def check_totals(
    entries: Sequence[Entry],
    of_totals: Sequence[Entry],
    totals: Mapping[int, Sequence[Column]],
    choices: Choices,
) -> None:
    """Totals may only be left out if the other rows hold their doses. “Total Care Clinic” is no total."""
    sums: dict[tuple[str, str], float] = defaultdict(float)
    for row, _, _, figure in of_totals:
        if len(columns := totals[row]) == 1:
            sums[columns[0].name, text_of(columns[0].cells[row])] += figure
    rest = sum(figure for *_, figure in entries)
    for (name, label), total in sums.items():
        if total and sum(other for (column, _), other in sums.items() if column == name) < 0.5 * rest:
            raise Ambiguous(
                f"The rows whose {quoted(name)} is {quoted(label)} are called totals, but are much "
                "less than the others. Do they count?",
                "keep_totals",
                [
                    Answer("Count them", "keep_totals", True),
                    Answer("Leave them out", "exclude", (*choices.exclude, (name, label))),
                ],
            )
        if total > 1.05 * rest and abs(total - 2 * rest) > 0.5:  # subtotals and their total may share a label
            raise _whole_question(
                name, label, f"add up to {total:,.0f}, but the others only to {rest:,.0f}", choices
            )


def _whole_question(name: str, label: str, finding: str, choices: Choices) -> Ambiguous:
    return Ambiguous(
        f"The rows whose {quoted(name)} is {quoted(label)} {finding}. Adding both may count doses "
        "twice. Which are wanted?",
        "where",
        [
            Answer(f"Only {quoted(label)}", "where", (*choices.where, (name, label))),
            Answer("Only the others", "exclude", (*choices.exclude, (name, label))),
            Answer("All rows", "keep_totals", True),
        ],
    )


def _whole_in(column: Column, entries: Sequence[Entry]) -> tuple[Cell | None, bool]:
    """The label whose figures sum the others on most dates, and whether exactly so on all."""
    totals: dict[Cell, float] = defaultdict(float)
    for row, _, _, figure in entries:
        totals[column.cells[row]] += figure
    parts = sum(total != 0 for total in totals.values()) - 1
    if not 2 <= parts <= _MOST_PARTS:
        return None, False
    largest = max(totals, key=lambda label: totals[label])
    # A country may be there twice, with and without its territories.
    twins = (
        {label for label, total in totals.items() if total > 0.95 * totals[largest]}
        if parts > 4
        else {largest}
    )
    own: dict[dt.date, float] = defaultdict(float)
    rest: dict[dt.date, float] = defaultdict(float)
    for row, date, _, figure in entries:
        if column.cells[row] == largest:
            own[date] += figure
        elif column.cells[row] not in twins:
            rest[date] += figure
    errors = [abs(rest[date] / figure - 1) for date, figure in own.items() if figure]
    # Among few labels, 100 + 200 = 300 may well be chance.
    varied = len(set(own.values()) - {0}) >= 3
    if not errors or not (varied or parts > 4) or product_of(text_of(largest)) is not None:
        return None, False
    if max(errors) < 1e-9 and len(twins) == 1 and not any(rest[date] for date in rest.keys() - own.keys()):
        return largest, varied and parts > 2
    close = sum(error < (0.1 if parts > 4 else 0.001) for error in errors)
    return (largest if close >= 0.7 * len(errors) and len(errors) > 2 else None), False


def series_of(entries: Sequence[Entry], labels: Sequence[Column], task: Task) -> list[list[Entry]]:
    """Runs in date order, told apart by vaccine and by as few labels as leave each date once in a run."""
    keys = _numbered(entry[2] for entry in entries)
    days = [entry[1].toordinal() for entry in entries]
    distinct = _pairs(keys, days)
    left = {
        column: _numbered(column.cells[entry[0]] for entry in entries)
        for column in labels
        if distinct < len(entries) and len(set(column.cells)) <= max(60, len(column.cells) / 2)
    }
    while distinct < len(entries) and left:
        tries = []
        for column, labelled in left.items():
            task.raise_if_stopped()
            finer = [key * len(entries) + label for key, label in zip(keys, labelled, strict=True)]
            tries.append((_pairs(finer, days), -len(set(finer)), column, finer))
        best, _, column, finer = max(tries, key=lambda attempt: attempt[:2])
        if best < 1.05 * distinct:
            break
        left = {
            other: left[other] for pairs, _, other, _ in tries if other is not column and pairs > distinct
        }
        distinct, keys = best, _numbered(finer)
    runs: dict[int, list[Entry]] = defaultdict(list)
    for key, entry in zip(keys, entries, strict=True):
        runs[key].append(entry)
    return [sorted(run, key=lambda entry: entry[1]) for run in runs.values()]


def _numbered(values: Iterable[object]) -> list[int]:
    numbers: dict[object, int] = {}
    return [numbers.setdefault(value, len(numbers)) for value in values]


def _pairs(keys: Sequence[int], days: Sequence[int]) -> int:
    return len({key * 10**6 + day for key, day in zip(keys, days, strict=True)})


def are_cumulative(
    runs: Sequence[Sequence[Entry]], headers: Sequence[str], choices: Choices, notes: list[Note]
) -> bool:
    """By the header if the figures agree with it, or by a long rise. A short one may be a growing supply."""
    trend = _trend(runs)
    if any(map(is_cumulative, headers)):
        if trend.falls <= 0.2 * trend.rises:
            return True
        raise _cumulative_question("The file speaks of running totals, but the figures often fall.")
    if choices.kind == "capacity" or any(says(header, "capacity", "daily", "weekly") for header in headers):
        return False
    doubtful, certain = _RISES_OF_A_TOTAL if any(says(header, "total") for header in headers) else _RISES
    if trend.steady and trend.rising_dates >= certain and trend.sizes > certain // 2:
        return True
    if trend.steady and trend.rising_dates >= doubtful:
        raise _cumulative_question("The figures hardly ever fall.")
    if trend.rises >= 2 and trend.falls <= 0.15 * trend.rises:
        notes.append(Note("The figures keep rising. They were not taken as running totals.", "cumulative"))
    return False


class _Trend(NamedTuple):
    """`steady` is few and small falls, and one figure a date. `sizes` counts different
    rises."""

    rises: int
    falls: int
    rising_dates: int
    sizes: int
    steady: bool


def _trend(runs: Sequence[Sequence[Entry]]) -> _Trend:
    pairs = [(a[1] == b[1], b[1], b[3] - a[3]) for run in runs for a, b in pairwise(run)]
    rises = [(date, step) for repeated, date, step in pairs if step > 0 and not repeated]
    falls = [-step for repeated, _, step in pairs if step < 0 and not repeated]
    repeats = sum(repeated and step != 0 for repeated, _, step in pairs)
    few = len(falls) <= 0.03 * len(rises) and repeats <= 0.1 * len(rises)
    small = sum(falls) <= 0.4 * sum(step for _, step in rises)
    dates, sizes = len({date for date, _ in rises}), len({step for _, step in rises})
    return _Trend(len(rises), len(falls), dates, sizes, few and small)


def _cumulative_question(finding: str) -> Ambiguous:
    answers = [
        Answer("Running totals", "cumulative", True),
        Answer("Each for its own date", "cumulative", False),
    ]
    return Ambiguous(
        f"{finding} Are they running totals, or is each for its own date?", "cumulative", answers
    )


def _one_run(runs: Sequence[Sequence[Entry]]) -> list[Entry]:
    """All entries in order, if one total runs through the rows of every vaccine and region."""
    in_file = sorted((entry[0], number, entry) for number, run in enumerate(runs) for entry in run)
    if (
        len({row for row, *_ in in_file}) < len(in_file)
        or sum(a[1] != b[1] for a, b in pairwise(in_file)) < 6
    ):
        return []
    for entries in ([entry for *_, entry in in_file], [entry for *_, entry in reversed(in_file)]):
        if all(a[1] <= b[1] and a[3] <= b[3] for a, b in pairwise(entries)):
            return entries
    return []


def differences(table: Table, runs: Sequence[Sequence[Entry]], notes: list[Note]) -> list[Entry]:
    """What each date adds to its run."""
    text = "The figures are running totals. Each date has its increase, and the first has all up to then."
    notes.append(Note(text, "cumulative"))
    if shared := _one_run(runs):
        befores = [0.0, *(entry[3] for entry in shared)]
        return [(*entry[:3], entry[3] - before) for entry, before in zip(shared, befores, strict=False)]
    entries, repeated = [], []
    slips: list[int] = []
    for run in runs:
        latest: dict[dt.date, Entry] = {}
        for entry in run:
            if entry[1] in latest and latest[entry[1]][3] != entry[3]:
                repeated.append(table.row_numbers[entry[0]])
            latest[entry[1]] = max(entry, latest.get(entry[1], entry), key=lambda entry: entry[3])
        before = 0.0
        following = [*(entry[3] for entry in latest.values()), -1.0][1:]
        for (row, date, vaccine, total), after in zip(latest.values(), following, strict=True):
            if 2 * total < before <= after:
                slips.append(table.row_numbers[row])  # as a correction, it would move all earlier doses here
                continue
            entries.append((row, date, vaccine, total - before))
            before = total
    if slips:
        notes.append(Note(f"A running total that collapses for one date was left out: {rows(slips)}."))
    if repeated:
        notes.append(
            Note(
                f"Where a date has several running totals, the largest was taken: {rows(repeated)}.", "where"
            )
        )
    return entries
