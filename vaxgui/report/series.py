"""The curves that the window's plots and the workbook's charts share."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.report import groups
from vaxgui.report.expected_course import Stock, padded
from vaxgui.report.result import Result
from vaxgui.scenario.groups import groups_of
from vaxgui.scenario.model import Scenario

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
Style = Literal["bars", "line", "steps", "dashed"]
BAND_DEVIATIONS = 2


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

    With `percent`, the values are shares of 1.
    """

    key: str
    title: str
    unit: str
    dates: Sequence[dt.date]
    period_days: int
    curves: Sequence[Curve]
    note: str = ""
    percent: bool = False


def chart_over(
    scenario: Scenario, key: str, title: str, unit: str, curves: Sequence[Curve], note: str = ""
) -> Chart:
    """A chart over as many of the scenario's periods as its curves have."""
    dates = [scenario.date_of(period) for period in range(len(curves[0].values))]
    return Chart(key, title, unit, dates, scenario.period_days, curves, note, unit.startswith("Share"))


def chart(result: Result, key: str, title: str, unit: str, curves: Sequence[Curve], note: str = "") -> Chart:
    return chart_over(result.plan.scenario, key, title, unit, curves, note)


def _banded(label: str, role: Role, mean: Floats, deviation: Floats) -> Curve:
    if not deviation.any():
        return Curve(label, role, "line", mean)
    spread = BAND_DEVIATIONS * deviation
    return Curve(label, role, "line", mean, np.maximum(mean - spread, 0), mean + spread)


def limits_chart(result: Result) -> Chart:
    forecast, second = result.expected, result.plan.second.astype(float)
    curves = [Curve("First doses", "first", "bars", forecast.slots - second)]
    if second.any():
        curves.append(Curve("Second doses", "second", "bars", second))
    curves.append(Curve("Capacity", "capacity", "steps", forecast.capacity))
    note = "Unused capacity carries over." if result.scenario.capacity_carries_over else ""
    return chart(result, "limits", "Slots to open", f"Doses a {result.scenario.period}", curves, note)


def vaccine_limits_chart(result: Result, index: int) -> Chart:
    """One vaccine's share of the slots."""
    doses = result.plan.vaccines[index]
    curves = [
        Curve("First doses", "first", "bars", padded(doses.first.astype(float), len(result.dates))),
        Curve("Second doses", "second", "bars", doses.second.astype(float)),
    ]
    return chart(
        result, f"limits-{index}", f"Slots for {doses.name}", f"Doses a {result.scenario.period}", curves
    )


def total_supply_chart(result: Result) -> Chart:
    """All vaccines together. They are independent, so their variances add."""
    stocks = result.expected.stocks
    total = Stock(
        "all vaccines" if len(stocks) > 1 else stocks[0].name,
        committed=np.sum([stock.committed for stock in stocks], axis=0),
        arrived=np.sum([stock.arrived for stock in stocks], axis=0),
        arrived_sd=np.linalg.norm([stock.arrived_sd for stock in stocks], axis=0),
        expired=np.sum([stock.expired for stock in stocks], axis=0),
        expired_sd=np.linalg.norm([stock.expired_sd for stock in stocks], axis=0),
    )
    return _supply_chart(result, "supply", total)


def supply_charts(result: Result) -> list[Chart]:
    """One for each vaccine, in the scenario's order."""
    return [
        _supply_chart(result, f"supply-{index}", stock) for index, stock in enumerate(result.expected.stocks)
    ]


def _supply_chart(result: Result, key: str, stock: Stock) -> Chart:
    curves = [
        _banded("Arrived", "supply", stock.arrived, stock.arrived_sd),
        Curve("Committed", "commitment", "line", stock.committed),
    ]
    note = "Committed doses should stay below what has arrived"
    if stock.expired.any():
        curves.append(_banded("Past expiry", "expiry", stock.expired, stock.expired_sd))
        note += " and above what is past expiry"
    note += ". Bands are two standard deviations either way." if stock.arrived_sd.any() else "."
    usable = "Usable doses" if any(vaccine.wastage for vaccine in result.scenario.vaccines) else "Doses"
    return chart(result, key, f"Supply of {stock.name}", f"{usable} so far", curves, note)


def invitations_chart(result: Result) -> Chart:
    scenario, forecast = result.plan.scenario, result.expected
    invited = np.zeros(scenario.first_dose_periods)
    for wave, people in zip(scenario.waves, result.plan.invitations, strict=True):
        invited[max(0, scenario.period_of(wave.date))] += people
    curves = [
        Curve("Invitations", "invitations", "bars", invited),
        _banded("Expected bookings", "bookings", forecast.bookings, forecast.bookings_sd),
    ]
    note = "The band is two standard deviations either way." if forecast.bookings_sd.any() else ""
    return chart(
        result, "invitations", "Invitations and bookings", f"People a {scenario.period}", curves, note
    )


def queue_chart(result: Result) -> Chart:
    forecast = result.expected
    curves = [
        Curve("First-dose slots", "first", "bars", result.plan.first.astype(float)),
        Curve("Expected bookings", "bookings", "line", forecast.bookings),
        Curve("Waiting for a slot", "waiting", "line", forecast.waiting),
    ]
    return chart(result, "queue", "Bookings and slots", "People", curves, "If bookings are as expected.")


def coverage_chart(result: Result) -> Chart:
    forecast, population = result.expected, result.scenario.population
    curves = [
        Curve("With a first dose", "first", "line", forecast.with_first_dose / population),
        Curve("Fully vaccinated", "second", "line", forecast.fully_vaccinated / population),
    ]
    note = "If bookings are as expected and every booked dose is given."
    return chart(result, "coverage", "Coverage", "Share of the population", curves, note)


def groups_chart(result: Result) -> Chart | None:
    if not result.scenario.groups:
        return None
    listed = groups_of(result.plan.scenario)
    rows = zip(listed.names, listed.sizes, groups.first_doses_by_group(result), strict=True)
    curves = [Curve(name, "other", "line", dosed / size) for name, size, dosed in rows if size]
    note = "If bookings are as expected and people are served in the order that they booked."
    return chart(result, "groups", "First doses by group", "Share of the group", curves, note)
