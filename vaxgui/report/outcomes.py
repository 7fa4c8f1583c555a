"""Simulated outcomes of one plan, as tables, fan charts and sentences."""

import datetime as dt
from collections.abc import Iterator, Sequence

from vaxgui.report.series import Chart, Curve, Role, chart_over
from vaxgui.report.tables import Column, Kind, Table, counts, dates, percents, texts
from vaxgui.scenario import wording
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import (
    CURVES,
    MEASURES,
    Chance,
    DeliveryLoss,
    Fan,
    Milestone,
    Outcomes,
    WhatIfResult,
)
from vaxgui.text import formats
from vaxgui.text.formats import about, day, percent

DOSES = {"first": "With a first dose", "full": "Fully vaccinated"}
CHANCES = {
    "cancellation": "A cancelled appointment",
    "late_second_dose": "A late second dose",
    "risk": "Either of them",
}
_ROLES: dict[str, Role] = {
    "with_first_dose": "first",
    "fully_vaccinated": "second",
    "waiting": "waiting",
    "stock": "supply",
    "expired": "expiry",
}
_ONLY_WHERE_FOUND = ("wasted", "dropped_out", "second_doses_owed")
_BAND = "The line is the middle future, and nine futures in ten lie in the band."


def kind_of(measure: str) -> Kind:
    return "number" if MEASURES[measure][1] == "days" else "count"


def futures(outcomes: Outcomes) -> str:
    return wording.plural(outcomes.runs, "simulated future")


def chance_text(chance: Chance) -> str:
    """Finding none in a sample does not make the chance 0, nor does finding all make it certain."""
    if chance.value == 0:
        return f"under {percent(max(chance.high, 0.001))}"
    return f"over {percent(min(chance.low, 0.999))}" if chance.value == 1 else percent(chance.value)


def outcomes_table(outcomes: Outcomes) -> Table:
    keys = [key for key in MEASURES if key not in _ONLY_WHERE_FOUND or outcomes.totals[key].mean > 0]
    kinds = [kind_of(key) for key in keys]

    def column(title: str, part: str) -> Column:
        return Column(
            title, "count", [float(getattr(outcomes.totals[key], part)) for key in keys], kinds=kinds
        )

    columns = [
        texts("Outcome", (MEASURES[key][0] for key in keys)),
        texts("Unit", (MEASURES[key][1] for key in keys)),
        column("Average", "mean"),
        column("Low", "low"),
        column("Middle", "median"),
        column("High", "high"),
        column("Standard error of the average", "error"),
    ]
    note = f"From {futures(outcomes)}. Nine futures in ten lie between low and high."
    return Table("outcomes", "Doses and people", columns, note)


def chances_table(outcomes: Outcomes) -> Table:
    chances: list[Chance] = [getattr(outcomes, key) for key in CHANCES]
    columns = [
        texts("That anyone has", CHANCES.values()),
        percents("Chance", (chance.value for chance in chances)),
        percents("At least", (chance.low for chance in chances)),
        percents("At most", (chance.high for chance in chances)),
    ]
    note = f"At least and at most allow for sampling error in {futures(outcomes)}, with 95% confidence."
    return Table("chances", "Chances", columns, note)


def reached_by(scenario: Scenario, period: int | None) -> dt.date | None:
    return None if period is None else wording.last_day(scenario, period)


def milestones_table(scenario: Scenario, outcomes: Outcomes) -> Table:
    """`scenario` is the one that was simulated: `plan.scenario`."""
    rows = outcomes.milestones
    columns = [
        texts("Milestone", (f"{percent(row.share)} {DOSES[row.doses].lower()}" for row in rows)),
        percents("Chance of reaching it", (row.chance for row in rows)),
        dates("Early", (reached_by(scenario, row.early) for row in rows)),
        dates("Likely", (reached_by(scenario, row.median) for row in rows)),
        dates("Late", (reached_by(scenario, row.late) for row in rows)),
    ]
    note = "Reached by these dates in 5%, half and 95% of the futures. Empty where too few futures get there."
    return Table("milestones", "Milestones", columns, note)


def group_outcomes_table(outcomes: Outcomes) -> Table | None:
    groups = [group for group in outcomes.groups if group.size]
    if not groups:
        return None
    columns = [
        texts("Group", (group.name for group in groups)),
        counts("People", (group.size for group in groups), summed=True),
        percents("With a first dose", (group.with_first_dose.mean[-1] / group.size for group in groups)),
        percents("Low", (group.with_first_dose.low[-1] / group.size for group in groups)),
        percents("High", (group.with_first_dose.high[-1] / group.size for group in groups)),
    ]
    note = "By the end, on average. Nine futures in ten lie between low and high."
    return Table("group_outcomes", "Outcomes by group", columns, note)


def brief_columns(rows: Sequence[Outcomes]) -> list[Column]:
    """The few averages by which plans are told apart."""

    def means(key: str) -> list[float]:
        return [float(outcomes.totals[key].mean) for outcomes in rows]

    return [
        counts("Cancelled appointments", means("cancelled")),
        counts("Late second doses", means("late_second_doses")),
        counts("First doses", means("first_doses")),
        counts("Expired doses", means("expired")),
        Column("Average wait", "number", means("wait_days"), "days"),
    ]


def what_ifs_table(what_ifs: Sequence[WhatIfResult]) -> Table:
    """The plan as it stands, then a row for each what-if. There must be at least one."""
    rows = [what_ifs[0].baseline, *(what_if.outcomes for what_if in what_ifs)]
    change = [None, *(_protection_change(what_if) for what_if in what_ifs)]
    columns = [
        texts("What if", ["As planned", *(what_if.title for what_if in what_ifs)]),
        percents("Chance of a cancellation", (outcomes.cancellation.value for outcomes in rows)),
        percents("Chance of a late second dose", (outcomes.late_second_dose.value for outcomes in rows)),
        percents("Change in protection", change),
        *brief_columns(rows),
    ]
    note = f"The plan is kept as it is. Averages over the same {futures(rows[0])}."
    return Table("what_ifs", "What if", columns, note)


def _protection_change(what_if: WhatIfResult) -> float | None:
    before = what_if.baseline.totals["protected_weeks"].mean
    return what_if.outcomes.totals["protected_weeks"].mean / before - 1 if before else None


def losses_table(scenario: Scenario, losses: Sequence[DeliveryLoss], top: int = 10) -> Table:
    """The first `top` of `losses`, in their order."""
    rows = losses[:top]
    lots = [scenario.vaccines[row.vaccine].deliveries[row.row] for row in rows]
    columns = [
        texts("Vaccine", (scenario.vaccines[row.vaccine].name for row in rows)),
        dates("Delivery", (lot.date for lot in lots)),
        counts("Doses", (lot.doses for lot in lots)),
        percents("Chance of a cancellation or late dose", (row.risk for row in rows)),
        counts("More cancelled appointments", (row.cancelled for row in rows)),
        counts("More late second doses", (row.late_second_doses for row in rows)),
        counts("Protection lost", (row.protected_weeks_lost for row in rows), unit="person-weeks"),
    ]
    note = "The deliveries whose loss would hurt most: what happens, on average, if that one never comes."
    return Table("losses", "Deliveries that matter most", columns, note)


def _fan(label: str, role: Role, fan: Fan, scale: float = 1) -> Curve:
    return Curve(label, role, "line", fan.median / scale, fan.low / scale, fan.high / scale)


def fan_chart(scenario: Scenario, outcomes: Outcomes, key: str) -> Chart:
    """`key` is one of CURVES."""
    title, unit = CURVES[key]
    curves = [_fan(title, _ROLES.get(key, "other"), outcomes.fans[key])]
    return chart_over(scenario, f"fan-{key}", title, unit.capitalize(), curves, _BAND)


def coverage_fan_chart(scenario: Scenario, outcomes: Outcomes) -> Chart:
    curves = [
        _fan(DOSES["first"], "first", outcomes.fans["with_first_dose"], scenario.population),
        _fan(DOSES["full"], "second", outcomes.fans["fully_vaccinated"], scenario.population),
    ]
    return chart_over(scenario, "fan-coverage", "Coverage", "Share of the population", curves, _BAND)


def groups_fan_chart(scenario: Scenario, outcomes: Outcomes) -> Chart | None:
    curves = [_fan(row.name, "other", row.with_first_dose, row.size) for row in outcomes.groups if row.size]
    if not curves:
        return None
    return chart_over(scenario, "fan-groups", "First doses by group", "Share of the group", curves, _BAND)


def furthest_milestone(outcomes: Outcomes, doses: str) -> Milestone | None:
    """The highest that four futures in five reach: a headline must not be a toss of a coin."""
    reached = [row for row in outcomes.milestones if row.doses == doses and row.chance >= 0.8]
    return max(reached, key=lambda row: row.share, default=None)


def milestone_sentence(scenario: Scenario, outcomes: Outcomes, doses: str) -> str:
    final = outcomes.fans["with_first_dose" if doses == "first" else "fully_vaccinated"]
    low, middle, high = (
        percent(curve[-1] / scenario.population) for curve in (final.low, final.median, final.high)
    )
    ending = f"{middle} in the end" + (f" ({low} to {high})" if low != high else "")
    row = furthest_milestone(outcomes, doses)
    if row is None or row.median is None or row.early is None:
        return f"{DOSES[doses]}: {ending}."
    if row.late is None:
        spread = f" (not reached in {percent(1 - row.chance)} of the futures)"
    else:
        early, late = wording.last_day(scenario, row.early), wording.last_day(scenario, row.late)
        spread = f" ({formats.span(early, late)})" if early < late else ""
    likely = day(wording.last_day(scenario, row.median))
    return f"{DOSES[doses]}: {percent(row.share)} by {likely}{spread}, and {ending}."


def risk_sentences(outcomes: Outcomes, second_doses: bool = True) -> Iterator[str]:
    totals = outcomes.totals
    harms = [
        (outcomes.late_second_dose, "any second dose is late", totals["late_second_doses"].mean),
        (outcomes.cancellation, "any appointment is cancelled", totals["cancelled"].mean),
    ]
    for chance, what, mean in harms[0 if second_doses else 1 :]:
        size = (
            f" Where that happens, it is about {about(max(1, mean / chance.value))} in all."
            if chance.value
            else ""
        )
        yield f"The chance that {what} is {chance_text(chance)}.{size}"
    wait = totals["wait_days"]
    yield f"People wait {wait.mean:.1f} days on average for a first dose ({wait.low:.1f} to {wait.high:.1f})."
    for key, words in (
        ("unserved", "people are still waiting for a first dose at the end"),
        ("second_doses_owed", "people are still owed a second dose at the end"),
        ("dropped_out", "people never come for their second dose"),
        ("expired", "doses expire"),
        ("wasted", "doses are wasted"),
        ("idle_slots", "first-dose slots stay unbooked"),
    ):
        total = totals[key]
        if total.mean >= 1.5:
            spread = f" ({about(total.low)} to {about(total.high)})" if total.high - total.low >= 1 else ""
            yield f"On average {about(total.mean)} {words}{spread}."
