"""Second doses owed at each place, from the doses given.

"Owed" always includes the people who will drop out, overdue or not: whoever uses the figure takes them off,
once. They leave the count only in step with the second doses that are given.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.ledger.sharing import in_proportion
from vaxgui.ledger.stock import NEVER, Stock
from vaxgui.scenario.live.by_region import group_shares, orders_of, usual_weights
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.opening import OwedSecondDoses
from vaxgui.scenario.progress import CountedOwed, GivenDoses, Progress


@dataclass(frozen=True, eq=False)
class Owing:
    """`visitors` are, for each region, its people who had their second dose elsewhere, less those who came to
    it for theirs. `unowed` second doses were given at each place beyond all that was owed."""

    rows: list[OwedSecondDoses]
    visitors: Floats
    unowed: Floats


def owed_on(scenario: Scenario, progress: Progress, vaccine: Vaccine, day: dt.date, regional: bool) -> Owing:
    """On the morning of `day`. If it is `regional`, `progress.given` all name a region."""
    names = [region.name for region in scenario.regions] if regional else [None]
    row_of, nobody = {name: row for row, name in enumerate(names)}, np.zeros(len(names))
    given: dict[dt.date, list[GivenDoses]] = defaultdict(list)
    rows_given, firsts = nobody.copy(), nobody.copy()
    for row in (row for row in progress.given if row.vaccine == vaccine.name):
        rows_given[place := row_of.get(row.region, 0)] += 1
        firsts[place] += row.first
        if row.date < day:
            given[row.date].append(row)
    counts: dict[dt.date, list[CountedOwed | OwedSecondDoses]] = defaultdict(list)
    for count in (row for row in progress.owed if row.vaccine == vaccine.name and row.date <= day):
        counts[count.date].append(count)
    opening = [row for row in scenario.opening.owed if row.vaccine == vaccine.name]
    if opening and scenario.start not in counts:
        counts[scenario.start] += opening
    usual = usual_weights(scenario) if regional else np.ones(1)
    shares = group_shares(scenario) if regional else {}
    owed, (seconds, visitors, unowed) = Stock(nobody.shape), np.zeros((3, len(names)))
    falling_due = _FallingDue(scenario, vaccine, regional)
    for date in sorted({*given, *counts}):
        if rows := counts.get(date):
            from_opening = isinstance(rows[0], OwedSecondDoses)
            by_doses = firsts.any() and not from_opening
            weights = [firsts if by_doses else usual * shares.get(row.group, 1) for row in rows]
            named = _count(owed, rows, row_of, weights, from_opening)
            seconds[named], unowed[named] = 0, 0
        second, due = nobody.copy(), defaultdict[int, Floats](nobody.copy)
        for row in given.get(date, ()):
            second[place := row_of.get(row.region, 0)] += row.second
            for when, people in falling_due(row):
                due[when][place] += people
        if second.any():
            leaving = seconds * vaccine.drop_out / (1 - vaccine.drop_out)
            settled, unsettled = _settle(
                owed, second, scenario.date_of(scenario.period_of(date) + 1), leaving
            )
            seconds, unowed = seconds + settled, unowed + unsettled
            visitors += settled + unsettled - second
        for when, amounts in due.items():
            owed.add(amounts, when)
    if vaccine.drop_out:
        # For everyone who came, some were due and will never come. They must not stay overdue for ever,
        # and nor must the few that rounding each row to whole people leaves over.
        owed.take((seconds / (1 - vaccine.drop_out)).round() - seconds, before=day.toordinal())
        overdue = owed.held - owed.in_date(day.toordinal())
        owed.take(overdue * ((overdue <= np.sqrt(rows_given)) & (seconds > 0)), before=day.toordinal())
    lots = sorted(owed.lots.items())
    table = np.array([people for _, people in lots]).reshape(len(lots), len(names)).T
    found = [
        OwedSecondDoses(
            vaccine=vaccine.name, due=dt.date.fromordinal(lots[lot][0]), people=int(table[row, lot])
        ).model_copy(update={"region": names[row]} if regional else {})
        for row, lot in np.argwhere(table).tolist()
    ]
    return Owing(found, visitors, unowed)


def _count(
    owed: Stock,
    rows: Sequence[CountedOwed | OwedSecondDoses],
    row_of: Mapping[str | None, int],
    weights: Sequence[Floats],
    whole: bool,
) -> np.ndarray:
    """Rows that all name a region correct only those regions. Returns the places that were counted."""
    named = np.full(len(weights[0]), whole)
    lots = defaultdict[int, Floats](lambda: np.zeros(len(named)))
    for row, own in zip(rows, weights, strict=True):
        if row.region is not None and row.region in row_of:
            lots[row.due.toordinal()][row_of[row.region]] += row.people
            named[row_of[row.region]] = True
        else:
            lots[row.due.toordinal()] += in_proportion(row.people, own)
            named[:] = True
    owed.take(owed.held * named)
    for due, people in lots.items():
        owed.add(people, due)
    return named


def _settle(owed: Stock, second: Floats, end: dt.date, leaving: Floats) -> tuple[Floats, Floats]:
    """A place's second doses settle what it has due before `end`, then what the others have due beyond those
    `leaving`, then its own later ones, then theirs. Returns what each had settled, and gave in vain."""
    before, left = owed.held, second
    for until in (end.toordinal(), NEVER + 1):
        left = left - sum(owed.take(left, before=until).values(), 0 * left)
        others = (owed.held - owed.in_date(until) - leaving.round()).clip(0)
        if spare := min(left.sum(), others.sum()):
            owed.take(in_proportion(spare, others), before=until)
            left = left - in_proportion(spare, left)
    return before - owed.held, left


class _FallingDue:
    """By the interval on the row, else as the published plan paired that period, else by the vaccine's."""

    def __init__(self, scenario: Scenario, vaccine: Vaccine, regional: bool) -> None:
        self._scenario, self._vaccine, self._planned = scenario, vaccine, planned_gaps(scenario, vaccine)
        self._told: dict[tuple[str | None, int], Counter[int]] = defaultdict(Counter)
        for order in orders_of(scenario) if regional else ():
            if order.vaccine == vaccine.name and order.first and order.days_to_second:
                self._told[order.region, scenario.period_of(order.date)][order.days_to_second] += order.first

    def __call__(self, row: GivenDoses) -> Iterator[tuple[int, int]]:
        if not row.first or (usual := usual_gap(self._scenario, self._vaccine, row.date)) is None:
            return
        period = self._scenario.period_of(row.date)
        planned = self._told.get((row.region, period)) or self._planned.get(period) or {usual: 1}
        weights = {row.days_to_second: 1} if row.days_to_second else planned
        total, running, placed = sum(weights.values()), 0, 0
        for days, weight in sorted(weights.items()):
            running += weight
            people = row.first * running // total - placed
            placed += people
            yield row.date.toordinal() + days, people


def planned_gaps(scenario: Scenario, vaccine: Vaccine) -> dict[int, Counter[int]]:
    """For each first-dose period of the published plans, the people by days to their second dose."""
    gaps: dict[int, Counter[int]] = defaultdict(Counter)
    for pair in scenario.adopted.pairs if scenario.adopted else ():
        if pair.vaccine == vaccine.name and pair.people:
            gaps[scenario.period_of(pair.first)][(pair.second - pair.first).days] += pair.people
    return dict(gaps)


def usual_gap(scenario: Scenario, vaccine: Vaccine, date: dt.date) -> int | None:
    """Days from a first dose to the first open period of the interval. None for a single-dose vaccine."""
    if not vaccine.gaps:
        return None
    period = scenario.period_of(date)
    gap = next((gap for gap in vaccine.gaps if not scenario.is_closed(period + gap)), vaccine.gaps[0])
    return gap * scenario.period_days
