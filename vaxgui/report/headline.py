"""The few figures by which a plan is judged, and how it was made."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.report.outcomes import chance_text
from vaxgui.report.result import Result
from vaxgui.report.shortfalls import to_cancel
from vaxgui.report.tables import shown
from vaxgui.scenario.generators import USUAL_RISK
from vaxgui.simulation.outcomes import LetDown, Outcomes
from vaxgui.text import formats
from vaxgui.text.formats import about, count, percent, short_day
from vaxgui.text.translation import tr, trn

Tone = Literal["calm", "warning", "alarm"]
ALARMING_RISK = 0.25


@dataclass(frozen=True)
class Figure:
    key: str
    label: str
    value: str
    detail: str = ""
    tone: Tone = "calm"


def status(result: Result) -> str:
    plan = result.plan
    if result.share:
        return tr("One region's share of the plan, if deliveries and bookings are as expected.")
    if plan.status == "running":
        return tr("Still optimising: this is the best plan so far.")
    if plan.status == "stopped":
        return tr("Stopped early: this is the best plan found until then.")
    if plan.status == "time_limit":
        return tr("The time limit was reached: this is the best plan found until then.")
    return {
        "sdp": tr("Optimised against uncertain deliveries and bookings."),
        "fast": tr("A quick draft that allows for uncertain deliveries and bookings."),
        "expected": tr("Planned on averages only, with no allowance for uncertain deliveries or bookings."),
    }[plan.method]


def figures(result: Result) -> list[Figure]:
    """What has already gone wrong comes first. Risk and waiting are known only from simulation."""
    found = []
    if late := result.plan.scenario.overdue:
        label = trn("Second dose overdue", "Second doses overdue", late)
        found.append(Figure("overdue", label, count(late), tone="alarm"))
    if slots := to_cancel(result):
        found.append(
            Figure("cancel", trn("Slot to cancel", "Slots to cancel", slots), count(slots), tone="alarm")
        )
    troubled = bool(found or result.plan.shortfalls)
    first, full = (result.likely(curve).values for curve in ("with_first_dose", "fully_vaccinated"))
    if not all(vaccine.single_dose for vaccine in result.scenario.vaccines):
        found.append(_coverage(result, "with_first_dose", tr("With a first dose"), first))
    found.append(_coverage(result, "fully_vaccinated", tr("Fully vaccinated"), full))
    if target := result.scenario.coverage_target:
        found.append(_target(result, target))
    if outcomes := result.outcomes:
        if outcomes.let_down and result.scenario.let_down:
            found.append(
                _let_down(outcomes.let_down, result.scenario.let_down, troubled, result.scenario.appointments)
            )
        if result.scenario.risk or not result.scenario.let_down:
            found.append(_risk(result, outcomes, troubled))
    if outcomes and result.plan.first.any() and result.scenario.appointments:
        days = formats.number(outcomes.totals["wait_days"].mean, 1, fixed=True)
        found.append(Figure("wait", tr("Average wait for a first dose"), tr("{number} days", number=days)))
    return found


def _reached(people: Floats, level: float) -> int | None:
    periods = np.flatnonzero(people >= level - 1e-6)
    return int(periods[0]) if len(periods) else None


def _coverage(result: Result, key: str, label: str, people: Floats) -> Figure:
    """Dated by when the share shown is reached, as milestones are. A share that was rounded up never is, and
    is dated by when it first reads so."""
    population = result.scenario.population
    shares = [percent(value / population) for value in people]
    before = getattr(result.plan.scenario.opening, key)
    if before and percent(before / population) == shares[-1]:
        return Figure(key, label, shares[-1], tr("already reached"))
    whole = int(100 * people[-1] / population) / 100
    period = _reached(people, whole * population) if percent(whole) == shares[-1] else None
    date = short_day(result.last_day(shares.index(shares[-1]) if period is None else period))
    return Figure(key, label, shares[-1], tr("by {date}", date=date) if people[-1] else "")


def _target(result: Result, target: float) -> Figure:
    full, level = result.likely("fully_vaccinated"), target * result.scenario.population
    label = tr("Target of {share}", share=percent(target))
    if result.plan.scenario.opening.fully_vaccinated >= level:
        return Figure("target", label, tr("Reached"))
    if (period := _reached(full.values, level)) is None:
        short = trn("{n} person short", "{n} people short", max(1, float(f"{level - full.values[-1]:.3g}")))
        return Figure("target", label, tr("Out of reach"), short, "warning")
    reached = short_day(result.last_day(period))
    by = tr("by {date}", date=reached)
    date = result.scenario.target_date
    due = result.plan.scenario.period_of(date) if date else len(full.values)
    if period > due:
        return Figure("target", label, tr("Too late"), tr("reached by {date}", date=reached), "warning")
    if _reached(full.low[: due + 1], level) is None:
        return Figure("target", label, tr("Likely"), by)
    return Figure("target", label, tr("On track"), by)


def _let_down(found: LetDown, limit: float, troubled: bool, booked: bool) -> Figure:
    tone: Tone = "calm" if found.least <= limit else "alarm" if found.further > 3 * limit else "warning"
    label = tr("More cancelled or late") if troubled else tr("Cancelled or late")
    label = label if booked else tr("Missed or late for lack of doses")
    label = tr("{label} (you accept {share})", label=label, share=percent(limit))
    people = round(found.bad_case)
    detail = (
        trn("{n} person in a bad case", "{n} people in a bad case", people, n=about(people)) if people else ""
    )
    return Figure("let_down", label, shown(found.further, "percent"), detail, tone)


def _risk(result: Result, outcomes: Outcomes, troubled: bool) -> Figure:
    """Above the limit means beyond sampling error."""
    risk, limit = outcomes.further_risk, result.scenario.risk
    tone: Tone = "calm"
    if risk.low > (limit or USUAL_RISK):
        tone = "alarm" if risk.value > ALARMING_RISK else "warning"
    detail = ""
    if limit:
        detail = tr("(you accept {share})", share=percent(limit))
    elif tone != "calm":
        detail = tr("({share} is usual)", share=percent(USUAL_RISK))
    label = (
        tr("Risk of more cancellations or delays") if troubled else tr("Risk of any cancellation or delay")
    )
    return Figure("risk", label, chance_text(risk), detail, tone)
