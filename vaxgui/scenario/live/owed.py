"""Second doses owed, from the doses given.

"Owed" always includes the people who will drop out, overdue or not: whoever uses the figure takes them off,
once. They leave the count only in step with the second doses that are given.
"""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Mapping

from vaxgui.ledger.stock import Stock
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.opening import OwedSecondDoses
from vaxgui.scenario.progress import GivenDoses, Progress


def owed_on(
    scenario: Scenario,
    progress: Progress,
    vaccine: Vaccine,
    day: dt.date,
    planned: Mapping[int, Counter[int]] | None = None,
) -> list[OwedSecondDoses]:
    """What is owed on the morning of `day`. Each second dose given settles the one due earliest."""
    counts = [row for row in progress.owed if row.vaccine == vaccine.name and row.date <= day]
    since = max((row.date for row in counts), default=dt.date.min)
    known = [(row.due, row.people) for row in counts if row.date == since]
    opening = [(row.due, row.people) for row in scenario.opening.owed if row.vaccine == vaccine.name]
    if opening and since < scenario.start:
        since, known = scenario.start, opening
    owed = Stock()
    for due, people in known:
        owed.add(people, due.toordinal())
    planned = planned_gaps(scenario, vaccine) if planned is None else planned
    given = [row for row in progress.given if row.vaccine == vaccine.name]
    seconds = 0.0
    for row in sorted(given, key=lambda row: row.date):
        if since <= row.date < min(day, progress.today):
            seconds += row.second - float(owed.draw(row.second))
            for due, people in _falling_due(scenario, vaccine, row, planned).items():
                owed.add(people, due.toordinal())
    if vaccine.drop_out and seconds:
        # For everyone who came, some were due and will never come. They must not stay overdue for ever,
        # and nor must the few that rounding each row to whole people leaves over.
        owed.take(round(seconds / (1 - vaccine.drop_out)) - seconds, before=day.toordinal())
        if owed.held - owed.in_date(day.toordinal()) <= math.sqrt(len(given)):
            owed.discard_before(day.toordinal())
    return [
        OwedSecondDoses(vaccine=vaccine.name, due=dt.date.fromordinal(due), people=int(people))
        for due, people in sorted(owed.lots.items())
        if people
    ]


def planned_gaps(scenario: Scenario, vaccine: Vaccine) -> dict[int, Counter[int]]:
    """For each first-dose period of the adopted plans, the people by days to their second dose."""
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


def _falling_due(
    scenario: Scenario, vaccine: Vaccine, row: GivenDoses, planned: Mapping[int, Mapping[int, int]]
) -> dict[dt.date, int]:
    """By the interval on the row, else as the adopted plan paired that period, else by the vaccine's."""
    usual = usual_gap(scenario, vaccine, row.date)
    if usual is None or not row.first:
        return {}
    weights = (
        {row.days_to_second: 1}
        if row.days_to_second
        else planned.get(scenario.period_of(row.date), {usual: 1})
    )
    total, running, placed = sum(weights.values()), 0, 0
    due = {}
    for days, weight in sorted(weights.items()):
        running += weight
        people = row.first * running // total - placed
        due[row.date + dt.timedelta(days=days)] = people
        placed += people
    return due
