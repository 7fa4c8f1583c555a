"""The curves that the window's plots and the workbook's charts share."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.report import groups
from vaxgui.report.result import Likely, Result
from vaxgui.scenario.model import Scenario
from vaxgui.text.translation import tr

# What a curve stands for, so that it has one colour everywhere. Curves of role "other" take colours in turn.
Role = Literal[
    "first",
    "second",
    "capacity",
    "supply",
    "expiry",
    "commitment",
    "invitations",
    "bookings",
    "waiting",
    "other",
]
Style = Literal["bars", "line", "steps", "dashed", "whiskers"]
BAND_DEVIATIONS = 1.645  # about nine in ten, like the simulated bands


@dataclass(frozen=True, eq=False)
class Curve:
    """One value for each of its chart's dates; NaN is a gap. `low` and `high` bound a band, if it has one."""

    label: str
    role: Role
    style: Style
    values: Floats
    low: Floats | None = None
    high: Floats | None = None


@dataclass(frozen=True, eq=False)
class Chart:
    """`dates` are the first days of periods `period_days` long. Bars are stacked, in order.

    With `percent`, the values are shares of 1. With `whole`, the axis has no fractions. Bars after the
    first `firm` may yet change.
    """

    key: str
    title: str
    unit: str
    dates: Sequence[dt.date]
    period_days: int
    curves: Sequence[Curve]
    note: str = ""
    percent: bool = False
    whole: bool = True
    firm: int | None = None


def chart_over(
    scenario: Scenario,
    key: str,
    title: str,
    unit: str,
    curves: Sequence[Curve],
    note: str = "",
    percent: bool = False,
) -> Chart:
    """A chart over as many of the scenario's periods as its curves have."""
    dates = [scenario.date_of(period) for period in range(len(curves[0].values))]
    return Chart(key, title, unit, dates, scenario.period_days, curves, note, percent)


def doses_a_period(scenario: Scenario) -> str:
    return tr("Doses a day") if scenario.period == "day" else tr("Doses a week")


def ranged(label: str, role: Role, likely: Likely, scale: float = 1) -> Curve:
    if np.array_equal(likely.low, likely.high):
        return Curve(label, role, "line", likely.values / scale)
    return Curve(label, role, "line", likely.values / scale, likely.low / scale, likely.high / scale)


def with_gaps(limits: Floats) -> Floats:
    """A line over bars would otherwise zigzag down to each closed day."""
    return np.where(limits == 0, np.nan, limits)


def whiskers(slots: Likely) -> list[Curve]:
    """The range of a stack of bars, if it has one."""
    curve = Curve(tr("Likely range"), "capacity", "whiskers", slots.values, slots.low, slots.high)
    return [curve] if (slots.low < slots.high).any() else []


def _around(mean: Floats, deviation: Floats) -> Likely:
    spread = BAND_DEVIATIONS * deviation
    return Likely(mean, np.maximum(mean - spread, 0), mean + spread)


def limits_chart(result: Result, vaccine: int | None = None) -> Chart:
    """Of one vaccine, or of all against capacity."""
    scenario = result.plan.scenario
    slots, key, title, notes = (
        result.slots(vaccine),
        "limits",
        tr("Slots") if scenario.appointments else tr("People to reach"),
        [result.firm_note],
    )
    curves = [Curve(tr("First doses"), "first", "bars", slots.first)]
    if slots.second.any():
        curves.append(Curve(tr("Second doses"), "second", "bars", slots.second))
    if slots.booster.any():
        curves.append(Curve(tr("Boosters"), "invitations", "bars", slots.booster))
    if vaccine is None:
        curves.append(Curve(tr("Capacity"), "capacity", "steps", with_gaps(result.expected.capacity)))
        notes.append(tr("Unused capacity carries over.") * scenario.capacity_carries_over)
    else:
        name = scenario.vaccines[vaccine].name
        key, title = f"limits:{name}", tr("Slots for {vaccine}", vaccine=name)
    curves += whiskers(slots.both)
    chart = chart_over(scenario, key, title, doses_a_period(scenario), curves, " ".join(notes).strip())
    return replace(chart, firm=result.firm if result.firm_note else None)


def supply_chart(result: Result, vaccine: int | None = None) -> Chart:
    """Of one vaccine, or of all. They are independent, so their variances add."""
    stocks = result.expected.stocks if vaccine is None else result.expected.stocks[vaccine : vaccine + 1]
    arrived = np.sum([stock.arrived for stock in stocks], axis=0)
    deviation = np.linalg.norm([stock.arrived_sd for stock in stocks], axis=0)
    curves = [
        ranged(tr("Arrived"), "supply", _around(arrived, deviation)),
        Curve(tr("Committed"), "commitment", "line", np.sum([stock.committed for stock in stocks], axis=0)),
    ]
    if len(stocks) == len(result.plan.vaccines) and (expired := result.likely("expired")).high.any():
        curves.append(ranged(tr("Expired unused"), "expiry", expired))
    title = tr("Supply of {vaccine}", vaccine=stocks[0].name) if len(stocks) == 1 else tr("Supply")
    key = "supply" if vaccine is None else f"supply:{stocks[0].name}"
    note = tr("Committed doses should stay below what has arrived.")
    return chart_over(result.plan.scenario, key, title, tr("Usable doses so far"), curves, note)


def invitations_chart(result: Result) -> Chart | None:
    scenario, expected = result.plan.scenario, result.expected
    if not scenario.appointments:
        return None
    invited = np.zeros(scenario.first_dose_periods)
    for wave, people in zip(scenario.waves, result.plan.invitations, strict=True):
        invited[max(0, scenario.period_of(wave.date))] += people
    curves = [
        Curve(tr("Invitations"), "invitations", "bars", invited),
        ranged(tr("Expected bookings"), "bookings", _around(expected.bookings, expected.bookings_sd)),
    ]
    return chart_over(scenario, "invitations", tr("Invitations and bookings"), tr("People"), curves)


def coverage_chart(result: Result) -> Chart:
    scenario = result.plan.scenario
    curves = [
        ranged(tr("With a first dose"), "first", result.likely("with_first_dose"), scenario.population),
        ranged(tr("Fully vaccinated"), "second", result.likely("fully_vaccinated"), scenario.population),
    ]
    if not result.plan.second.any() and np.array_equal(curves[0].values, curves[1].values):
        del curves[0]
    if target := result.scenario.coverage_target:
        curves.append(Curve(tr("Target"), "capacity", "dashed", np.full(scenario.periods, target)))
    unit = tr("Share of the population")
    note = result.chart_basis * (not result.outcomes or any(curve.low is not None for curve in curves))
    return chart_over(scenario, "coverage", tr("Coverage"), unit, curves, note, percent=True)


def groups_chart(result: Result) -> Chart | None:
    if not result.scenario.groups:
        return None
    curves = [
        ranged(name, "other", dosed, size) for name, size, dosed in groups.likely_by_group(result) if size
    ]
    title, unit = tr("First doses by group"), tr("Share of the group")
    return chart_over(result.plan.scenario, "groups", title, unit, curves, result.chart_basis, percent=True)
