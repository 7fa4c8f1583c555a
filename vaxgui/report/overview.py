"""A planner's questions, answered in a few figures and sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.report import groups
from vaxgui.report import outcomes as simulated
from vaxgui.report.bottlenecks import CAUSES, stretches
from vaxgui.report.details import marginal_sentences
from vaxgui.report.expected_course import Stock
from vaxgui.report.live import live_sentences
from vaxgui.report.policies import verdict
from vaxgui.report.result import Result
from vaxgui.scenario import wording
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.wording import people, when
from vaxgui.simulation.outcomes import Outcomes
from vaxgui.text import formats
from vaxgui.text.formats import count, day, percent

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
    """With simulated outcomes, those lead."""
    advice = [
        Section("invitations", "Whom to invite when", list(_invitations(result))),
        Section("slots", "How many slots to open", list(_slots(result))),
    ]
    prospects = [
        Section("coverage", "When coverage is reached", list(_coverage(result))),
        Section("risks", "What could go wrong", list(_risks(result))),
    ]
    sections = [
        *(prospects if result.outcomes else advice),
        Section("live", "Where the campaign stands", list(live_sentences(result))),
        *(advice if result.outcomes else prospects),
        Section(
            "bottlenecks",
            "What holds the campaign back",
            [*_bottlenecks(result), *marginal_sentences(result)],
        ),
        Section("policies", "Against the usual rules", list(_policies(result))),
    ]
    figures = _simulated_figures(result, result.outcomes) if result.outcomes else _figures(result)
    kept = [section for section in sections if section.sentences]
    return Overview(result.name, status(result), figures, list(_warnings(result)), kept)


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
    plan, forecast, population = result.plan, result.expected, result.scenario.population
    end = f"expected by {formats.short_day(wording.last_day(plan.scenario, len(result.dates) - 1))}"
    last_first = formats.short_day(wording.last_day(plan.scenario, len(plan.first) - 1))
    return [
        Figure(
            "With a first dose",
            percent(forecast.with_first_dose[-1] / population),
            f"expected by {last_first}",
        ),
        Figure("Fully vaccinated", percent(forecast.fully_vaccinated[-1] / population), end),
        Figure(
            "First-dose slots", count(plan.first.sum()), f"and {count(plan.second.sum())} for second doses"
        ),
        Figure("Invitations", count(plan.invitations.sum()), f"in {_waves_used(result)}"),
    ]


def _simulated_figures(result: Result, outcomes: Outcomes) -> list[Figure]:
    scenario = result.plan.scenario
    figures = [
        _coverage_figure(scenario, outcomes, "first", "with_first_dose"),
        _coverage_figure(scenario, outcomes, "full", "fully_vaccinated"),
        Figure("Any second dose late", simulated.chance_text(outcomes.late_second_dose), "chance"),
        Figure("Any appointment cancelled", simulated.chance_text(outcomes.cancellation), "chance"),
        Figure("Wait for a first dose", f"{outcomes.totals['wait_days'].mean:.1f} days", "on average"),
    ]
    return figures if result.plan.second.any() else [figures[0], *figures[3:]]


def _coverage_figure(scenario: Scenario, outcomes: Outcomes, doses: str, curve: str) -> Figure:
    milestone = simulated.furthest_milestone(outcomes, doses)
    if milestone and milestone.median is not None:
        share, period = milestone.share, milestone.median
    else:
        share, period = outcomes.fans[curve].median[-1] / scenario.population, scenario.periods - 1
    date = formats.short_day(wording.last_day(scenario, period))
    return Figure(simulated.DOSES[doses], percent(share), f"by about {date}")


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
                dates = formats.span(plan.scenario.date_of(first), wording.last_day(plan.scenario, last))
                names = formats.listed(list(dict.fromkeys(row.vaccine for row in rows)))
                total = count(sum(row.people for row in rows))
                yield f"There is too little {cause} for {total} of the {what} ({names}, {dates})."
    yield from result.notes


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
        dates = formats.span(scenario.waves[later[0]].date, scenario.waves[later[-1]].date)
        yield f"Invite the other {people(plan.invitations[later].sum())} in {len(later)} waves, {dates}."
    if unused := len(scenario.waves) - len(used):
        yield f"The plan leaves {unused} of the {len(scenario.waves)} possible waves unused."


def _slots(result: Result) -> Iterator[str]:
    plan, forecast, scenario = result.plan, result.expected, result.plan.scenario
    busy = np.flatnonzero(forecast.slots)
    if not len(busy):
        yield "The plan opens no slots."
        return
    dates = formats.span(result.dates[busy[0]], wording.last_day(scenario, busy[-1]))
    second = f" and {count(plan.second.sum())} second-dose" if plan.second.any() else ""
    yield f"Open {count(plan.first.sum())} first-dose{second} slots, {dates}."
    peak = int(np.argmax(forecast.slots))
    yield (
        f"Begin with {count(forecast.slots[busy[0]])} {when(scenario, busy[0])}. The most is "
        f"{count(forecast.slots[peak])}, {when(scenario, peak)}."
    )
    if len(plan.vaccines) > 1:
        shares = [f"{count(doses.first.sum())} of {doses.name}" for doses in plan.vaccines]
        yield f"The first doses are {formats.listed(shares)}."


def _coverage(result: Result) -> Iterator[str]:
    forecast = result.expected
    opening = result.plan.scenario.opening
    if result.outcomes:
        yield from (
            simulated.milestone_sentence(result.plan.scenario, result.outcomes, doses)
            for doses in simulated.DOSES
        )
        yield f"From {simulated.futures(result.outcomes)}; nine in ten lie in the ranges in brackets."
        return
    yield _milestones(result, "With a first dose", forecast.with_first_dose, opening.with_first_dose)
    yield _milestones(result, "Fully vaccinated", forecast.fully_vaccinated, opening.fully_vaccinated)
    yield "That is if bookings are as expected and every booked dose is given."


def _milestones(result: Result, label: str, totals: Floats, already: int) -> str:
    scenario = result.plan.scenario
    steps = [f"{percent(already / scenario.population)} already"] if already else []
    by_period: dict[int, float] = {}
    for share in MILESTONES:
        reached = np.flatnonzero(totals >= share * scenario.population - 1e-6)
        if len(reached) and already < share * scenario.population:
            by_period[reached[0]] = share
    steps += [f"{percent(share)} by {day(wording.last_day(scenario, t))}" for t, share in by_period.items()]
    return f"{label}: {formats.listed([*steps, f'{percent(totals[-1] / scenario.population)} in the end'])}."


def _risks(result: Result) -> Iterator[str]:
    plan, forecast = result.plan, result.expected
    if result.outcomes:
        yield from simulated.risk_sentences(result.outcomes, bool(plan.second.any()))
    for stock in forecast.stocks:
        yield from _tightest_moment(result, stock)
    for loss in result.losses[:1]:
        vaccine = plan.scenario.vaccines[loss.vaccine]
        date = day(vaccine.deliveries[loss.row].date)
        if (harmed := loss.cancelled + loss.late_second_doses) >= 1:
            yield (
                f"The delivery that matters most is {vaccine.name} on {date}. "
                f"Losing it would cancel or delay about {formats.about(harmed)} more appointments."
            )
    if result.outcomes:
        return
    if written_off := sum(int(doses.write_off.sum()) for doses in plan.vaccines):
        yield f"The plan writes off {count(written_off)} doses that it cannot use before they expire."
    if forecast.waiting[-1] >= max(1, 0.001 * plan.scenario.population):
        yield (
            f"Even if bookings are as expected, about {people(forecast.waiting[-1], rough=True)} will "
            "still be waiting when first doses end."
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


def _policies(result: Result) -> Iterator[str]:
    if result.comparison:
        yield verdict(result.comparison.policies)
        if rows := result.comparison.replanned:
            yield f"With re-planning, on {simulated.futures(rows[0].outcomes)}: {verdict(rows)}"


def _bottlenecks(result: Result) -> Iterator[str]:
    explained = set()
    for stretch in stretches(result):
        name, meaning = CAUSES[stretch.cause]
        dates = formats.span(
            result.dates[stretch.first], wording.last_day(result.plan.scenario, stretch.last)
        )
        yield f"{dates}: {name.lower()}." + ("" if name in explained else f" {meaning}")
        explained.add(name)
