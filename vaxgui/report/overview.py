"""A planner's questions, answered in a few figures and sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.report import groups
from vaxgui.report.bottlenecks import CAUSES, stretches
from vaxgui.report.forecast import Stock
from vaxgui.report.result import Result
from vaxgui.scenario import wording
from vaxgui.scenario.wording import count, day, people, percent, when

MILESTONES = (0.25, 0.5, 0.7, 0.9)
WAVES_SPELT_OUT = 6


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    sentences: Sequence[str]


@dataclass(frozen=True)
class Overview:
    """`status` says how the plan was made. `warnings` must be seen before the plan is used."""

    title: str
    status: str
    figures: Sequence[Figure]
    warnings: Sequence[str]
    sections: Sequence[Section]


def overview(result: Result) -> Overview:
    sections = [
        Section("invitations", "Whom to invite when", list(_invitations(result))),
        Section("slots", "How many slots to open", list(_slots(result))),
        Section("coverage", "When coverage is reached", list(_coverage(result))),
        Section("risks", "What could go wrong", list(_risks(result))),
        Section("bottlenecks", "What holds the campaign back", list(_bottlenecks(result))),
    ]
    kept = [section for section in sections if section.sentences]
    return Overview(result.name, status(result), _figures(result), list(_warnings(result)), kept)


def status(result: Result) -> str:
    plan = result.plan
    if plan.status == "running":
        return "Still optimising: this is the best plan so far."
    if plan.status == "stopped":
        return "Stopped early: this is the best plan found until then. It meets every limit."
    if plan.status == "time_limit":
        return "The time limit was reached: this is the best plan found until then. It meets every limit."
    return {
        "sdp": "Optimised against uncertain deliveries and bookings.",
        "fast": "A quick draft that allows for uncertain deliveries and bookings.",
        "expected": "Planned on averages only, with no allowance for uncertain deliveries or bookings.",
    }[plan.method]


def _figures(result: Result) -> list[Figure]:
    plan, forecast, population = result.plan, result.forecast, result.scenario.population
    end = f"by {wording.short_day(wording.last_day(plan.scenario, len(result.dates) - 1))}"
    last_first = wording.short_day(wording.last_day(plan.scenario, len(plan.first) - 1))
    return [
        Figure("With a first dose", percent(forecast.with_first_dose[-1] / population), f"by {last_first}"),
        Figure("Fully vaccinated", percent(forecast.fully_vaccinated[-1] / population), end),
        Figure("First-dose slots", count(plan.first.sum()), f"and {count(plan.second.sum())} second"),
        Figure("Invitations", count(plan.invitations.sum()), f"in {_waves_used(result)}"),
    ]


def _waves_used(result: Result) -> str:
    return wording.plural(int(np.count_nonzero(result.plan.invitations)), "wave")


def _warnings(result: Result) -> Iterator[str]:
    plan = result.plan
    for kind, what in (
        ("second_dose", "second doses owed"),
        ("published_limit", "published slots"),
    ):
        for cause in ("stock", "capacity"):
            rows = [row for row in plan.shortfalls if (row.kind, row.cause) == (kind, cause)]
            if rows:
                first, last = min(row.period for row in rows), max(row.period for row in rows)
                dates = wording.span(plan.scenario.date_of(first), wording.last_day(plan.scenario, last))
                names = wording.listed(list(dict.fromkeys(row.vaccine for row in rows)))
                total = count(sum(row.people for row in rows))
                yield f"There is too little {cause} for {total} of the {what} ({names}, {dates})."
    yield from plan.notes


def _invitations(result: Result) -> Iterator[str]:
    plan, scenario = result.plan, result.plan.scenario
    used = [wave for wave in groups.wave_order(scenario) if plan.invitations[wave]]
    if not used:
        yield "Everyone has already been invited."
        return
    readings = groups.wave_readings(plan)
    spelt_out = used if len(used) <= WAVES_SPELT_OUT else used[: WAVES_SPELT_OUT - 2]
    for wave in spelt_out:
        who = f": {readings[wave]}" if readings[wave] else ""
        yield f"On {day(scenario.waves[wave].date)}, invite {people(plan.invitations[wave])}{who}."
    if later := used[len(spelt_out) :]:
        dates = wording.span(scenario.waves[later[0]].date, scenario.waves[later[-1]].date)
        yield f"Invite the other {people(plan.invitations[later].sum())} in {len(later)} waves, {dates}."
    if unused := len(scenario.waves) - len(used):
        yield f"The plan leaves {unused} of the {len(scenario.waves)} possible waves unused."


def _slots(result: Result) -> Iterator[str]:
    plan, forecast, scenario = result.plan, result.forecast, result.plan.scenario
    busy = np.flatnonzero(forecast.slots)
    if not len(busy):
        yield "The plan opens no slots."
        return
    dates = wording.span(result.dates[busy[0]], wording.last_day(scenario, busy[-1]))
    second = f" and {count(plan.second.sum())} second-dose" if plan.second.any() else ""
    yield f"Open {count(plan.first.sum())} first-dose{second} slots, {dates}."
    peak = int(np.argmax(forecast.slots))
    yield (
        f"Begin with {count(forecast.slots[busy[0]])} {when(scenario, busy[0])}. The most is "
        f"{count(forecast.slots[peak])}, {when(scenario, peak)}."
    )
    if len(plan.vaccines) > 1:
        shares = [f"{count(doses.first.sum())} of {doses.name}" for doses in plan.vaccines]
        yield f"The first doses are {wording.listed(shares)}."


def _coverage(result: Result) -> Iterator[str]:
    forecast = result.forecast
    opening = result.plan.scenario.opening
    yield "If bookings are as expected and every booked dose is given:"
    yield _milestones(result, "Have a first dose", forecast.with_first_dose, opening.with_first_dose)
    yield _milestones(result, "Fully vaccinated", forecast.fully_vaccinated, opening.fully_vaccinated)


def _milestones(result: Result, label: str, totals: Floats, already: int) -> str:
    scenario = result.plan.scenario
    steps = [f"{percent(already / scenario.population)} already"] if already else []
    for share in MILESTONES:
        reached = np.flatnonzero(totals >= share * scenario.population - 1e-6)
        if len(reached) and already < share * scenario.population:
            steps.append(f"{percent(share)} by {day(wording.last_day(scenario, reached[0]))}")
    return f"{label}: {wording.listed([*steps, f'{percent(totals[-1] / scenario.population)} in the end'])}."


def _risks(result: Result) -> Iterator[str]:
    plan, forecast = result.plan, result.forecast
    for stock in forecast.stocks:
        yield from _tightest_moment(result, stock)
    if written_off := sum(int(doses.write_off.sum()) for doses in plan.vaccines):
        yield f"The plan writes off {count(written_off)} doses that it cannot use before they expire."
    if forecast.waiting[-1] >= max(1, 0.001 * plan.scenario.population):
        yield (
            f"Even if bookings are as expected, about {people(forecast.waiting[-1], rough=True)} will still be "
            "waiting when first doses end."
        )


def _tightest_moment(result: Result, stock: Stock) -> Iterator[str]:
    """The period in which the margin of stock is the fewest standard deviations."""
    margin = stock.arrived - stock.committed
    scenario = result.plan.scenario
    if margin.min() <= -1:
        period = int(np.argmin(margin))
        yield (
            f"{stock.name}: {when(scenario, period)} the plan counts on {count(-margin[period])} more doses "
            "than are expected to have arrived."
        )
        return
    at_risk = np.flatnonzero((stock.arrived_sd > 0) & (stock.committed > 0) & (stock.arrived > 0))
    if len(at_risk):
        period = int(at_risk[np.argmin(margin[at_risk] / stock.arrived_sd[at_risk])])
        spare = margin[period] / stock.arrived[period]
        shortfall = f"more than {percent(spare)} short" if spare >= 0.001 else "short at all"
        yield (
            f"{stock.name} is tightest {when(scenario, period)}. If deliveries until then are {shortfall}, "
            "stock will not cover the slots and the reserve."
        )


def _bottlenecks(result: Result) -> Iterator[str]:
    spans: dict[str, list[str]] = {}
    for stretch in stretches(result):
        last = wording.last_day(result.plan.scenario, stretch.last)
        spans.setdefault(stretch.cause, []).append(wording.span(result.dates[stretch.first], last))
    for cause, (name, meaning) in sorted(CAUSES.items(), key=lambda item: [*spans, item[0]].index(item[0])):
        if cause in spans:
            yield f"{name}: {'; '.join(spans[cause])}. {meaning}"
