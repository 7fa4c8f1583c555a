"""What one page for a minister says."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

from vaxgui.report import answers
from vaxgui.report.headline import Figure, figures, status
from vaxgui.report.result import Result
from vaxgui.report.series import Chart, coverage_chart
from vaxgui.report.this_week import Section
from vaxgui.scenario.model import Scenario
from vaxgui.text import formats
from vaxgui.text.formats import about, day, percent
from vaxgui.text.translation import tr

_TILES = 4


@dataclass(frozen=True)
class Brief:
    title: str
    subtitle: str
    figures: list[Figure]
    above: list[Section]
    chart: Chart
    deadline: dt.date | None
    below: list[Section]
    assumptions: Section
    footer: str


def brief_of(result: Result) -> Brief:
    """Of a result with its outcomes and its answers."""
    found, own, scenario = result.answers, result.prospect, result.scenario
    assert found and own
    aimed = result.with_a_target
    remedies = answers.remedy_sentences(scenario, own, found)
    above = [
        Section("standing", tr("Where we stand"), list(_standing(result))),
        Section("target", tr("The target"), answers.prospect_sentences(own, found.target)),
    ]
    below = [
        Section("limit", tr("What holds it back"), list(answers.limit_sentences(found))),
        Section(
            "remedies", tr("What would it take?"), [tr("Any one of these:")] * (len(remedies) > 1) + remedies
        ),
    ]
    today = scenario.progress.today if scenario.progress else scenario.start
    return Brief(
        result.name,
        tr("The campaign as of {date}", date=day(today)),
        [figure for figure in figures(aimed) if figure.key != "wait"][:_TILES],
        above,
        coverage_chart(aimed),
        found.target.date,
        [section for section in below if section.sentences],
        Section("assumptions", tr("Main assumptions"), [" ".join(_assumptions(result))]),
        f"{status(result)} {result.chart_basis}",
    )


def _standing(result: Result) -> Iterator[str]:
    planned = result.plan.scenario
    opening, people = planned.opening, planned.population
    if opening.with_first_dose:
        yield tr(
            "Of {people} people, {first} have had a first dose and {full} are fully vaccinated.",
            people=formats.count(people),
            first=percent(opening.with_first_dose / people),
            full=percent(opening.fully_vaccinated / people),
        )
    else:
        yield tr("None of the {people} people has had a dose yet.", people=formats.count(people))
    yield tr("First doses go on until {date}.", date=day(answers.last_first_dose(planned)))


def _assumptions(result: Result) -> Iterator[str]:
    scenario, planned, campaign = result.scenario, result.plan.scenario, result.plan.campaign
    if scenario.coverage_target is None:
        yield tr("The scenario sets no target, so a usual one is shown.")
    yield from _supply(planned)
    capacity = campaign.capacity[campaign.capacity > 0]
    if len(capacity):
        doses = _between(about(capacity.min()), about(capacity.max()))
        by_day = planned.period == "day"
        yield (
            tr("Capacity is {doses} doses a day.", doses=doses)
            if by_day
            else tr("Capacity is {doses} doses a week.", doses=doses)
        )
    if len(response := campaign.demand.response):
        yield tr("{share} of people come.", share=_between(percent(response.min()), percent(response.max())))
    courses = [vaccine for vaccine in planned.vaccines if vaccine.gaps]
    if courses:
        gaps = _between(str(min(own.gaps[0] for own in courses)), str(max(own.gaps[-1] for own in courses)))
        by_day, lost = planned.period == "day", sorted(own.drop_out for own in courses)
        interval = tr("{number} days", number=gaps) if by_day else tr("{number} weeks", number=gaps)
        yield tr("The second dose follows after {interval}.", interval=interval)
        if lost[-1]:
            yield tr("{share} do not come for it.", share=_between(percent(lost[0]), percent(lost[-1])))


def _supply(planned: Scenario) -> Iterator[str]:
    lots = [lot for vaccine in planned.vaccines for lot in vaccine.deliveries]
    coming = [lot for lot in lots if 0 <= planned.period_of(lot.date) < planned.periods]
    doses = sum(lot.doses for lot in coming)
    stock = about(sum(lot.doses for lot in lots if lot.date < planned.start))
    yield tr("Doses in stock: {stock}. Expected: {doses}.", stock=stock, doses=about(doses))
    if spread := sum(lot.sd for lot in coming):
        yield tr("A delivery typically strays by {share}.", share=percent(spread / doses))
    if assumed := sum(lot.doses for lot in coming if lot.assumed or lot.placeholder):
        yield tr("{doses} of those doses are assumed, and not promised.", doses=about(assumed))


def _between(low: str, high: str) -> str:
    return low if low == high else f"{low}–{high}"
