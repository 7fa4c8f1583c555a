"""A live campaign: the past against the plan, and what changed since the plan was published."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.report.result import Result
from vaxgui.report.series import Chart, Curve, Role
from vaxgui.report.tables import Table, counts, dates, texts
from vaxgui.scenario import wording
from vaxgui.text import formats

Item = tuple[dt.date, str, str]  # the period's first day, the vaccine (none for invitations), and what
INVITATIONS, FIRST, SECOND = "Invitations", "First doses", "Second doses"


class _Timeline:
    """The periods from the start, or the first doses given before it, to the end of the plan."""

    def __init__(self, result: Result) -> None:
        scenario = self.scenario = result.scenario
        today = result.plan.scenario.start
        self.given = [row for row in scenario.progress.given if row.date < today] if scenario.progress else []
        self.first = min([0, *(scenario.period_of(row.date) for row in self.given)])
        self.past = scenario.period_of(today) - self.first
        self.dates = [scenario.date_of(self.first + step) for step in range(self.past + len(result.dates))]

    def totals(self, rows: Iterable[tuple[dt.date, float]]) -> Floats:
        values = np.zeros(len(self.dates))
        for date, amount in rows:
            if 0 <= (step := self.scenario.period_of(date) - self.first) < len(values):
                values[step] += amount
        return values

    def published(self, rows: Iterable[tuple[dt.date, float]]) -> Floats:
        """Gaps before the first published plan began."""
        adopted, values = self.scenario.adopted, self.totals(rows)
        begins = min([adopted.start, *(slot.date for slot in adopted.slots)]) if adopted else dt.date.max
        values[: max(0, self.scenario.period_of(begins) - self.first)] = np.nan
        return values


def past_chart(result: Result) -> Chart | None:
    """Doses given so far, then the new plan's slots, against the published plan."""
    line, adopted = _Timeline(result), result.scenario.adopted
    if not line.past:
        return None
    ahead = np.concatenate([np.zeros(line.past), result.expected.slots])
    curves = [
        Curve("First doses given", "first", "bars", line.totals((r.date, r.first) for r in line.given)),
        Curve("Second doses given", "second", "bars", line.totals((r.date, r.second) for r in line.given)),
        Curve("Slots from today", "other", "bars", ahead),
    ]
    if adopted:
        slots = line.published((slot.date, slot.first + slot.second) for slot in adopted.slots)
        curves.append(Curve("Published plan", "commitment", "steps", slots))
    unit = f"Doses a {result.scenario.period}"
    return Chart("past", "Past against plan", unit, line.dates, result.scenario.period_days, curves)


def past_coverage_chart(result: Result) -> Chart | None:
    """Coverage so far, continued by what the plan expects."""
    line, scenario, opening = _Timeline(result), result.scenario, result.plan.scenario.opening
    if not line.past:
        return None
    single = {vaccine.name for vaccine in scenario.vaccines if vaccine.single_dose}
    first = line.totals((row.date, row.first) for row in line.given)
    full = line.totals((row.date, row.first if row.vaccine in single else row.second) for row in line.given)
    curves = []
    steps = np.arange(len(line.dates))
    courses: tuple[tuple[str, Role, Floats, int, Floats], ...] = (
        ("With a first dose", "first", first, opening.with_first_dose, result.expected.with_first_dose),
        ("Fully vaccinated", "second", full, opening.fully_vaccinated, result.expected.fully_vaccinated),
    )
    for label, role, given, now, ahead in courses:
        so_far = np.maximum(now - given.sum() + np.cumsum(given[: line.past]), 0)
        shares = np.concatenate([so_far, ahead]) / scenario.population
        curves.append(Curve(label, role, "line", np.where(steps < line.past, shares, np.nan)))
        expected = np.where(steps >= line.past - 1, shares, np.nan)
        curves.append(Curve(f"{label}, expected", role, "dashed", expected))
    unit, days = "Share of the population", scenario.period_days
    return Chart("past-coverage", "Coverage so far and to come", unit, line.dates, days, curves, percent=True)


def past_table(result: Result) -> Table | None:
    line, scenario = _Timeline(result), result.scenario
    if not line.past or scenario.progress is None:
        return None
    slots = scenario.adopted.slots if scenario.adopted else ()
    invitations = scenario.adopted.invitations if scenario.adopted else ()
    promised = ((lot.date, lot.doses) for vaccine in scenario.vaccines for lot in vaccine.deliveries)
    figures = {
        "Doses promised": line.totals(promised),
        "Doses delivered": line.totals((row.date, row.doses) for row in scenario.progress.delivered),
        "Invitations planned": line.published((row.date, row.people) for row in invitations),
        "Invitations sent": line.totals((row.date, row.people) for row in scenario.progress.invited),
        "First-dose slots": line.published((slot.date, slot.first) for slot in slots),
        "First doses given": line.totals((row.date, row.first) for row in line.given),
        "Second-dose slots": line.published((slot.date, slot.second) for slot in slots),
        "Second doses given": line.totals((row.date, row.second) for row in line.given),
    }
    columns = [dates(result.date_title, line.dates[: line.past])]
    for title, values in figures.items():
        if not np.isnan(values[: line.past]).all():
            columns.append(counts(title, values[: line.past], summed=True))
    return Table(
        "past", "Past against plan", columns, "What was promised and published, beside what happened."
    )


def _published_and_now(result: Result) -> tuple[Counter[Item], Counter[Item]]:
    """From the new plan's start on."""
    scenario, adopted = result.plan.scenario, result.scenario.adopted
    published, now = Counter[Item](), Counter[Item]()

    def add(to: Counter[Item], date: dt.date, vaccine: str, what: str, people: int) -> None:
        if date >= scenario.start:
            to[scenario.date_of(scenario.period_of(date)), vaccine, what] += people

    for row in adopted.invitations if adopted else ():
        add(published, row.date, "", INVITATIONS, row.people)
    for slot in adopted.slots if adopted else ():
        add(published, slot.date, slot.vaccine, FIRST, slot.first)
        add(published, slot.date, slot.vaccine, SECOND, slot.second)
    for wave, people in zip(scenario.waves, result.plan.invitations.tolist(), strict=True):
        add(now, wave.date, "", INVITATIONS, people)
    for doses in result.plan.vaccines:
        for what, limits in ((FIRST, doses.first), (SECOND, doses.second)):
            for date, people in zip(result.dates, limits.tolist(), strict=False):
                add(now, date, doses.name, what, people)
    return published, now


def changes_table(result: Result) -> Table | None:
    """None if no plan was published, and without rows if this is that plan."""
    if result.scenario.adopted is None:
        return None
    published, now = _published_and_now(result)
    items = sorted(item for item in {*published, *now} if published[item] != now[item])
    columns = [
        dates(result.date_title, (date for date, _, _ in items)),
        texts("What", (what for _, _, what in items)),
        texts("Vaccine", (vaccine or None for _, vaccine, _ in items)),
        counts("Published", (published[item] for item in items)),
        counts("Now", (now[item] for item in items)),
        counts("Change", (now[item] - published[item] for item in items)),
    ]
    since = f"the plan published for {formats.day(result.scenario.adopted.start)} onwards"
    note = f"Every figure that differs from {since}." if items else f"Nothing differs from {since}."
    return Table("changes", "Changes since published", columns, note)


def live_sentences(result: Result) -> Iterator[str]:
    scenario = result.plan.scenario
    opening = scenario.opening
    owed = sum(row.people for row in opening.owed)
    if opening.with_first_dose or opening.waiting or opening.owed:
        yield (
            f"On {formats.day(scenario.start)}: {wording.people(opening.with_first_dose)} with a first dose, "
            f"{opening.fully_vaccinated:,} fully vaccinated, {owed:,} owed a "
            f"second dose and {opening.waiting:,} waiting."
        )
    if result.scenario.adopted is None:
        return
    published, now = _published_and_now(result)
    changed = sorted(item for item in {*published, *now} if published[item] != now[item])
    if not changed:
        yield "Nothing has changed since the published plan."
        return
    net = sum(now[item] - published[item] for item in changed if item[2] == FIRST)
    total = f"{abs(net):,} {'more' if net > 0 else 'fewer'}" if net else "as many"
    when = wording.when(scenario, scenario.period_of(changed[0][0]))
    yield f"The first change from the published plan is {when}. There are {total} first-dose slots in all."
