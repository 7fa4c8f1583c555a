"""A live campaign: the past against the plan, and what changed since the plan was published."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.report.result import Likely, Result
from vaxgui.report.series import Chart, Curve, Role, doses_a_period, whiskers, with_gaps
from vaxgui.report.tables import Table, counts, dates, texts
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr, trn

Item = tuple[dt.date, str, str]  # the period's first day, the vaccine (none for invitations), and what
INVITATIONS, FIRST, SECOND = marked("Invitations"), marked("First doses"), marked("Second doses")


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
    curves = [
        Curve(tr("First doses given"), "first", "bars", line.totals((r.date, r.first) for r in line.given)),
        Curve(
            tr("Second doses given"), "second", "bars", line.totals((r.date, r.second) for r in line.given)
        ),
        Curve(tr("Slots from today"), "other", "bars", ahead.values),
        *whiskers(ahead),
    ]
    if adopted:
        slots = line.published((slot.date, slot.first + slot.second) for slot in adopted.slots)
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
    columns = [dates("date", result.date_title, line.dates[: line.past])]
    for key, title, values in figures:
        if not np.isnan(values[: line.past]).all():
            columns.append(counts(key, title, values[: line.past], summed=True))
    return Table("past", tr("Past against plan"), columns)


def changes(result: Result) -> dict[Item, tuple[int, int]]:
    """What was published and what is planned now, wherever they differ, in date order from the new plan's
    start. Slots that are only likely were never promised, and are left out."""
    scenario, adopted = result.plan.scenario, result.scenario.adopted
    if adopted is None:
        return {}
    published, now = Counter[Item](), Counter[Item]()

    def add(to: Counter[Item], date: dt.date, vaccine: str, what: str, people: int) -> None:
        if date >= scenario.start and not (
            vaccine and result.firm_note and date >= result.dates[result.firm]
        ):
            to[scenario.date_of(scenario.period_of(date)), vaccine, what] += people

    for row in adopted.invitations:
        add(published, row.date, "", INVITATIONS, row.people)
    for slot in adopted.slots:
        add(published, slot.date, slot.vaccine, FIRST, slot.first)
        add(published, slot.date, slot.vaccine, SECOND, slot.second)
    for wave, people in zip(scenario.waves, result.plan.invitations.tolist(), strict=True):
        add(now, wave.date, "", INVITATIONS, people)
    for doses in result.plan.vaccines:
        for what, limits in ((FIRST, doses.first), (SECOND, doses.second)):
            for date, people in zip(result.dates, limits.tolist(), strict=False):
                add(now, date, doses.name, what, people)
    items = sorted(item for item in {*published, *now} if published[item] != now[item])
    return {item: (published[item], now[item]) for item in items}


def changes_table(result: Result) -> Table | None:
    """None if no plan was published, and without rows if this is that plan."""
    if result.scenario.adopted is None:
        return None
    changed = changes(result)
    columns = [
        dates("date", result.date_title, (date for date, _, _ in changed)),
        texts("what", tr("What"), (tr(what) for _, _, what in changed)),
        texts("vaccine", tr("Vaccine"), (vaccine or None for _, vaccine, _ in changed)),
        counts("published", tr("Published"), (before for before, _ in changed.values())),
        counts("now", tr("Now"), (now for _, now in changed.values())),
        counts("change", tr("Change"), (now - before for before, now in changed.values())),
    ]
    note = (
        tr("Only firm slots are listed, against what the published plan aimed for.")
        if result.firm_note
        else ""
    )
    return Table("changes", tr("Since the published plan"), columns, note if changed else _unchanged(result))


def _unchanged(result: Result) -> str:
    return tr("No invitation or firm slot has changed.") if result.firm_note else tr("Nothing has changed.")


def change_sentences(result: Result) -> Iterator[str]:
    """The first wave that differs, and the change in each vaccine's first doses."""
    if result.scenario.adopted is None:
        return
    changed = changes(result)
    if not changed:
        yield _unchanged(result)
    subjects = {("", INVITATIONS): tr(INVITATIONS)}
    for name in dict.fromkeys(vaccine for _, vaccine, _ in changed if vaccine):
        if any(item[1:] == (name, FIRST) for item in changed):
            subjects[name, FIRST] = tr("{vaccine}: first doses", vaccine=name)
        else:
            subjects[name, SECOND] = tr("{vaccine}: second doses", vaccine=name)
    for subject, title in subjects.items():
        rows = [(item[0], now - before) for item, (before, now) in changed.items() if item[1:] == subject]
        if not (rows := rows[:1] if subject[1] == INVITATIONS else rows):
            continue
        scenario, net = result.plan.scenario, sum(change for _, change in rows)
        span = formats.span(rows[0][0], scenario.last_day(scenario.period_of(rows[-1][0])))
        if net > 0:
            yield trn("{what}, {dates}: {n} more.", "{what}, {dates}: {n} more.", net, what=title, dates=span)
        elif net < 0:
            yield trn(
                "{what}, {dates}: {n} fewer.", "{what}, {dates}: {n} fewer.", -net, what=title, dates=span
            )
        else:
            yield tr("{what}, {dates}: as many, on other dates.", what=title, dates=span)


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
