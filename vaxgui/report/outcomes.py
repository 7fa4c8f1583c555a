"""Simulated outcomes of one plan, as tables and fan charts."""

import datetime as dt
from collections.abc import Sequence

from vaxgui.report.result import BANDS, SIMULATED
from vaxgui.report.series import Chart, Curve, Role, chart_over
from vaxgui.report.tables import Column, Kind, Table, counts, dates, numbers, percents, texts, those_present
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.losses import WORST
from vaxgui.simulation.outcomes import (
    CURVES,
    MEASURES,
    Chance,
    DeliveryLoss,
    Milestone,
    Outcomes,
    WhatIfResult,
)
from vaxgui.text.formats import percent
from vaxgui.text.translation import marked, tr, trn

PROTECTION = marked(
    "Protection, in person-weeks, adds up the weeks from each new first dose to the end of the plan."
)
_ROLES: dict[str, Role] = {"waiting": "waiting", "stock": "supply", "expired": "expiry"}
_WITH_UNIT = ("wait_days", "protected_weeks", "fully_protected_weeks")
_ONLY_WHERE_FOUND = ("boosters", "wasted", "dropped_out", "second_doses_owed")


def kind_of(measure: str) -> Kind:
    return "number" if measure == "wait_days" else "count"


def measure_title(measure: str) -> str:
    title, unit = MEASURES[measure]
    return f"{tr(title)} ({tr(unit)})" if measure in _WITH_UNIT else tr(title)


def averages_note(outcomes: Outcomes) -> str:
    return trn("From {n} simulation.", "Averages over the same {n} simulations.", outcomes.runs)


def chance_text(chance: Chance) -> str:
    """Finding none in a sample does not make the chance 0, nor does finding all make it certain."""
    if chance.value == 0:
        return tr("under {share}", share=percent(max(chance.high, 0.001)))
    return (
        tr("over {share}", share=percent(min(chance.low, 0.999)))
        if chance.value == 1
        else percent(chance.value)
    )


def simulated_tables(scenario: Scenario, outcomes: Outcomes) -> list[Table]:
    milestones = milestones_table(scenario, outcomes)
    reached = milestones if milestones.row_count else None
    totals = outcomes_table(outcomes, scenario.overdue)
    return those_present(let_down_table(outcomes), chances_table(outcomes), totals, reached)


def let_down_table(outcomes: Outcomes) -> Table | None:
    if (found := outcomes.let_down) is None:
        return None
    shares = {
        tr("If deliveries vary a little each time"): found.smooth,
        tr("At worst, if they sometimes fail"): found.worst,
    }
    columns = [
        texts("deliveries", tr("Deliveries"), shares),
        percents("share", tr("Cancelled or late"), shares.values()),
    ]
    return Table("let_down", tr("Let down"), columns, tr("Both have the means and spreads that you gave."))


def outcomes_table(outcomes: Outcomes, overdue: int = 0) -> Table:
    """Those `overdue` at the start are late in every simulation."""
    keys = [key for key in MEASURES if key not in _ONLY_WHERE_FOUND or outcomes.totals[key].mean > 0]
    kinds = [kind_of(key) for key in ["late_second_doses"] * bool(overdue) + keys]
    titles = [tr("Second doses already overdue")] * bool(overdue) + list(map(measure_title, keys))

    def column(part: str, title: str) -> Column:
        values = [float(getattr(outcomes.totals[key], part)) for key in keys]
        values = [float(overdue * (part != "error"))] * bool(overdue) + values
        return Column(part, title, "count", values, kinds=kinds)

    columns = [
        texts("outcome", tr("Outcome"), titles),
        column("median", tr("Likely")),
        column("low", tr("Low")),
        column("high", tr("High")),
        column("mean", tr("Average")),
        column("error", tr("Standard error")),
    ]
    return Table("outcomes", tr("Doses and people"), columns, f"{tr(SIMULATED)} {tr(PROTECTION)}")


def chances_table(outcomes: Outcomes) -> Table:
    chances = [outcomes.cancellation, outcomes.late_second_dose, outcomes.risk]
    events = [tr("A cancelled appointment"), tr("A late second dose"), tr("Either of them")]
    if outcomes.further_risk != outcomes.risk:
        chances.append(outcomes.further_risk)
        events.append(tr("Either, beyond what is already known"))
    columns = [
        texts("event", tr("That anyone has"), events),
        percents("chance", tr("Chance"), (chance.value for chance in chances)),
        percents("low", tr("At least"), (chance.low for chance in chances)),
        percents("high", tr("At most"), (chance.high for chance in chances)),
    ]
    note = trn(
        "At least and at most allow for sampling error in {n} simulation, with 95% confidence.",
        "At least and at most allow for sampling error in {n} simulations, with 95% confidence.",
        outcomes.runs,
    )
    return Table("chances", tr("Chances"), columns, note)


def reached_by(scenario: Scenario, period: int | None) -> dt.date | None:
    return None if period is None else scenario.last_day(period)


def milestone_title(milestone: Milestone) -> str:
    share = percent(milestone.share)
    if milestone.doses == "first":
        return tr("{share} with a first dose", share=share)
    return tr("{share} fully vaccinated", share=share)


def milestones_table(scenario: Scenario, outcomes: Outcomes) -> Table:
    """`scenario` is the one that was simulated: `plan.scenario`."""
    rows = [row for row in outcomes.milestones if row.chance]
    columns = [
        texts("milestone", tr("Milestone"), map(milestone_title, rows)),
        percents("chance", tr("Chance"), (row.chance for row in rows)),
        dates("early", tr("Early"), (reached_by(scenario, row.early) for row in rows)),
        dates("median", tr("Likely"), (reached_by(scenario, row.median) for row in rows)),
        dates("late", tr("Late"), (reached_by(scenario, row.late) for row in rows)),
    ]
    note = tr("Reached by these dates in 5%, half and 95% of the simulations. Empty where too few get there.")
    return Table("milestones", tr("Milestones"), columns, note)


def group_outcomes_table(outcomes: Outcomes) -> Table | None:
    """For a policy that has no plan."""
    groups = [group for group in outcomes.groups if group.size]
    if not groups:
        return None

    def column(key: str, title: str, part: str) -> Column:
        return percents(
            key, title, (getattr(group.with_first_dose, part)[-1] / group.size for group in groups)
        )

    columns = [
        texts("group", tr("Group"), (group.name for group in groups)),
        counts("people", tr("People"), (group.size for group in groups), summed=True),
        column("with_first_dose", tr("With a first dose"), "median"),
        column("with_first_dose_low", tr("Low"), "low"),
        column("with_first_dose_high", tr("High"), "high"),
    ]
    return Table("group_outcomes", tr("Coverage by group"), columns, tr(SIMULATED))


def means(rows: Sequence[Outcomes], key: str) -> list[float]:
    return [float(outcomes.totals[key].mean) for outcomes in rows]


def risk_column(rows: Sequence[Outcomes]) -> Column:
    """The share let down where it was simulated, and else the chance of letting anyone down."""
    if all(outcomes.let_down for outcomes in rows):
        return percents("let_down", tr("Let down"), (row.let_down.further for row in rows if row.let_down))
    return percents("risk", tr("Risk"), (outcomes.further_risk.value for outcomes in rows))


def risk_note(outcomes: Outcomes | None = None) -> str:
    if outcomes and outcomes.let_down:
        return tr(
            "Let down is the share of appointments that are cancelled or late, if deliveries sometimes fail."
        )
    return tr("Risk is the simulated chance of any unforeseen cancellation or late second dose.")


def wait_column(days: Sequence[float]) -> Column:
    return numbers("wait_days", tr("Average wait"), days, tr("days"))


def _harm_columns(cancelled: Sequence[float], late: Sequence[float], gained: Sequence[float]) -> list[Column]:
    """What a change adds to the plan's own averages: alike for a what-if and a lost delivery."""
    return [
        counts("more_cancelled", tr("Change in cancelled appointments"), cancelled),
        counts("more_late_second_doses", tr("Change in late second doses"), late),
        counts("protection_change", tr("Change in protection"), gained),
    ]


def what_ifs_table(what_ifs: Sequence[WhatIfResult]) -> Table:
    """There must be at least one."""

    def rise(key: str) -> list[float]:
        return [row.outcomes.totals[key].mean - row.baseline.totals[key].mean for row in what_ifs]

    columns = [
        texts("what_if", tr("What if"), (row.title for row in what_ifs)),
        risk_column([row.outcomes for row in what_ifs]),
        *_harm_columns(rise("cancelled"), rise("late_second_doses"), rise("protected_weeks")),
        numbers("longer_wait_days", tr("Change in wait"), rise("wait_days"), tr("days")),
    ]
    note = f"{averages_note(what_ifs[0].baseline)} {risk_note(what_ifs[0].outcomes)} {tr(PROTECTION)}"
    return Table("what_ifs", tr("What if"), columns, note)


def losses_table(scenario: Scenario, losses: Sequence[DeliveryLoss]) -> Table:
    """The first of `losses`, in their order."""
    rows = losses[:WORST]
    lots = [scenario.vaccines[row.vaccine].deliveries[row.row] for row in rows]
    columns = [
        texts("vaccine", tr("Vaccine"), (scenario.vaccines[row.vaccine].name for row in rows)),
        dates("date", tr("Date"), (lot.date for lot in lots)),
        counts("doses", tr("Doses"), (lot.doses for lot in lots)),
        *[percents("risk", tr("Risk"), (row.further_risk for row in rows))] * (not scenario.let_down),
        *_harm_columns(
            [row.cancelled for row in rows],
            [row.late_second_doses for row in rows],
            [-row.protected_weeks_lost for row in rows],
        ),
    ]
    lead = tr("What happens, on average, if that one delivery never comes.")
    note = " ".join([lead, *[risk_note()] * (not scenario.let_down), tr(PROTECTION)])
    return Table("losses", tr("Deliveries that matter most"), columns, note)


def curve_chart(scenario: Scenario, prefix: str, key: str, curves: Sequence[Curve], note: str = "") -> Chart:
    """`key` is one of CURVES."""
    title, unit = CURVES[key]
    return chart_over(scenario, f"{prefix}-{key}", tr(title), tr(unit).capitalize(), curves, note)


def fan_chart(scenario: Scenario, outcomes: Outcomes, key: str) -> Chart:
    fan = outcomes.fans[key]
    curve = Curve(tr(CURVES[key][0]), _ROLES.get(key, "other"), "line", fan.median, fan.low, fan.high)
    return curve_chart(scenario, "fan", key, [curve], tr(BANDS))
