"""A live campaign: the past against the plan."""

import datetime as dt
from collections.abc import Iterable

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.report.result import Likely, Result
from vaxgui.report.series import Chart, Curve, Role, doses_a_period, whiskers, with_gaps
from vaxgui.report.tables import Table, counts, dates
from vaxgui.text import formats
from vaxgui.text.translation import tr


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
    both, firm = result.slots().both, line.past + result.firm if result.firm_note else None
    ahead = Likely(*(np.pad(part, (line.past, 0)) for part in (both.values, both.low, both.high)))
    reported = [row for row in line.given if not row.assumed]
    assumed = line.totals((row.date, row.doses) for row in line.given if row.assumed)
    boosters = line.totals((row.date, row.booster) for row in reported)
    curves = [
        Curve(tr("First doses given"), "first", "bars", line.totals((r.date, r.first) for r in reported)),
        Curve(tr("Second doses given"), "second", "bars", line.totals((r.date, r.second) for r in reported)),
        *([Curve(tr("Boosters given"), "invitations", "bars", boosters)] if boosters.any() else []),
        *([Curve(tr("Assumed"), "supply", "bars", assumed)] if assumed.any() else []),
        Curve(tr("Slots from today"), "other", "bars", ahead.values),
        *whiskers(ahead),
    ]
    if adopted:
        slots = line.published((slot.date, slot.doses) for slot in adopted.slots)
        slots[firm or len(slots) :] = np.nan
        curves.append(Curve(tr("Published plan"), "capacity", "steps", with_gaps(slots)))
    unit = doses_a_period(result.scenario)
    days = result.scenario.period_days
    return Chart("past", tr("Past against plan"), unit, line.dates, days, curves, result.firm_note, firm=firm)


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
        (
            tr("With a first dose"),
            "first",
            first,
            opening.with_first_dose,
            result.likely("with_first_dose").values,
        ),
        (
            tr("Fully vaccinated"),
            "second",
            full,
            opening.fully_vaccinated,
            result.likely("fully_vaccinated").values,
        ),
    )
    for label, role, given, now, ahead in courses:
        so_far = np.maximum(now - given.sum() + np.cumsum(given[: line.past]), 0)
        shares = np.concatenate([so_far, ahead]) / scenario.population
        curves.append(Curve(label, role, "line", np.where(steps < line.past, shares, np.nan)))
        expected = np.where(steps >= line.past - 1, shares, np.nan)
        curves.append(Curve(tr("Likely"), role, "dashed", expected))
    unit, days = tr("Share of the population"), scenario.period_days
    return Chart(
        "past-coverage", tr("Coverage since the start"), unit, line.dates, days, curves, percent=True
    )


def past_table(result: Result) -> Table | None:
    line, scenario = _Timeline(result), result.scenario
    if not line.past or scenario.progress is None:
        return None
    slots = scenario.adopted.slots if scenario.adopted else ()
    invitations = scenario.adopted.invitations if scenario.adopted else ()
    promised = ((lot.date, lot.doses) for vaccine in scenario.vaccines for lot in vaccine.deliveries)
    progress = scenario.progress
    figures = [
        ("promised", tr("Doses promised"), line.totals(promised)),
        (
            "delivered",
            tr("Doses delivered"),
            line.totals((row.date, row.doses) for row in progress.delivered),
        ),
        (
            "invitations",
            tr("Invitations planned"),
            line.published((row.date, row.people) for row in invitations),
        ),
        ("invited", tr("Invitations sent"), line.totals((row.date, row.people) for row in progress.invited)),
        ("first_slots", tr("First-dose slots"), line.published((slot.date, slot.first) for slot in slots)),
        ("first_given", tr("First doses given"), line.totals((row.date, row.first) for row in line.given)),
        ("second_slots", tr("Second-dose slots"), line.published((slot.date, slot.second) for slot in slots)),
        ("second_given", tr("Second doses given"), line.totals((row.date, row.second) for row in line.given)),
    ]
    if boosters := [(row.date, row.booster) for row in line.given if row.booster]:
        figures.append(("boosters_given", tr("Boosters given"), line.totals(boosters)))
    for key, title, assumed in (
        (
            "delivered_assumed",
            tr("Of the doses delivered, assumed"),
            [(x.date, x.doses) for x in progress.delivered if x.assumed],
        ),
        (
            "invited_assumed",
            tr("Of the invitations, assumed"),
            [(x.date, x.people) for x in progress.invited if x.assumed],
        ),
        (
            "given_assumed",
            tr("Of the doses given, assumed"),
            [(x.date, x.doses) for x in line.given if x.assumed],
        ),
    ):
        figures += [(key, title, line.totals(assumed))] if assumed else []
    columns = [dates("date", result.date_title, line.dates[: line.past])]
    for key, title, values in figures:
        if not np.isnan(values[: line.past]).all():
            columns.append(counts(key, title, values[: line.past], summed=True))
    return Table("past", tr("Past against plan"), columns)


def standing_sentence(result: Result) -> str:
    scenario = result.plan.scenario
    opening = scenario.opening
    return tr(
        "On {date}. With a first dose: {first}. Fully vaccinated: {full}. "
        "Owed a second dose: {owed}. Waiting: {waiting}.",
        date=formats.day(scenario.start),
        first=formats.count(opening.with_first_dose),
        full=formats.count(opening.fully_vaccinated),
        owed=formats.count(sum(row.people for row in opening.owed)),
        waiting=formats.count(opening.waiting),
    )
