"""The answers about the coverage target, in the planner's units."""

import datetime as dt
import math
from collections.abc import Iterator

import numpy as np

from vaxgui.report.lag import own_limit
from vaxgui.report.tables import Table, percents, texts
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.questions.prospect import Prospect, Target
from vaxgui.simulation.questions.seeking import Answers, Limit, Remedy
from vaxgui.text.formats import about, day, percent, short_day
from vaxgui.text.translation import marked, tr, trn

# For each limit: that it binds, and its row in the table of limits lifted.
LIMITS: dict[Limit, tuple[str, str]] = {
    "supply": (marked("Supply is the limit."), marked("With ample doses")),
    "capacity": (marked("Capacity is the limit."), marked("With ample capacity")),
    "both": (
        marked("Supply and capacity are the limit together: more of just one would do little."),
        marked("With ample doses and capacity"),
    ),
    "uptake": (
        marked("Uptake is the limit: too few people come, or come back."),
        marked("If everyone came, and came back"),
    ),
    "lead": (marked("The regions' lead time is the limit."), marked("With no lead time")),
    "end": (marked("The date on which first doses end is the limit."), marked("With first doses for longer")),
    "time": (
        marked("Time is the limit: invitations, bookings and the interval between the doses take that long."),
        "",
    ),
}


def last_first_dose(scenario: Scenario) -> dt.date:
    return scenario.last_day(scenario.first_dose_periods - 1)


def prospect_sentences(prospect: Prospect, target: Target) -> list[str]:
    planned, share = prospect.plan.scenario, percent(target.share, 2)
    if planned.opening.fully_vaccinated >= target.share * planned.population:
        return [tr("The target of {share} fully vaccinated is already reached.", share=share)]
    if reached := prospect.reaches(target.share):
        first = tr("{share} are likely to be fully vaccinated by {date}.", share=share, date=day(reached))
    else:
        most = percent(prospect.share_by(None), 1)
        first = tr(
            "The plan does not reach {share} fully vaccinated: it ends at {most}.", share=share, most=most
        )
    chance = percent(min(max(prospect.chance(target), 0.01), 0.99), 0)
    if not 0 < prospect.chance(target) < 1:  # it is known to the nearest point
        chance = (
            tr("over {share}", share=chance) if prospect.chance(target) else tr("under {share}", share=chance)
        )
    date = day(target.date or planned.last_day(planned.periods - 1))
    return [first, tr("The chance of {share} by {date} is {chance}.", share=share, date=date, chance=chance)]


def limit_sentences(answers: Answers) -> Iterator[str]:
    if answers.limit:
        yield tr(LIMITS[answers.limit][0])
    if answers.limit and not answers.missed:
        yield tr("That is what keeps the target from being met sooner.")
    if answers.beyond == "uptake":
        yield tr(
            "No doses or teams would reach the target: at this uptake they give {share} at most.",
            share=percent(answers.lifted["both"]),
        )
    elif answers.beyond == "time":
        yield tr("No doses or teams would reach the target so soon.")
    elif answers.missed and answers.limit != "both":
        if answers.lifted["supply"] < answers.target.share:
            yield tr("More doses alone would not reach the target.")
        if answers.lifted["capacity"] < answers.target.share:
            yield tr("More teams alone would not reach the target.")


def limits_table(answers: Answers) -> Table | None:
    if not answers.lifted:
        return None
    rows = sorted(answers.lifted.items(), key=lambda row: -row[1])
    by = answers.judged
    title = tr("Fully vaccinated by {date}", date=short_day(by)) if by else tr("Fully vaccinated")
    columns = [
        texts("case", tr("Limit lifted"), [tr("As planned"), *(tr(LIMITS[limit][1]) for limit, _ in rows)]),
        percents("fully_vaccinated", title, [answers.as_it_is, *(share for _, share in rows)]),
    ]
    note = tr("Each row is a quick plan without that limit, and may be a point out.")
    return Table("limits", tr("What holds it back"), columns, note)


def remedy_sentence(scenario: Scenario, own: Prospect, remedy: Remedy, target: Target) -> str:
    """`scenario` and `own` are as they were before the remedy."""
    if remedy.lever == "end":
        return tr("Give first doses until {date}.", date=day(last_first_dose(remedy.scenario)))
    said = [] if remedy.lever == "capacity" else [_doses(scenario, remedy, target)]
    said += [_capacity(own, remedy)] if remedy.lever in ("capacity", "both") else []
    return " ".join(said)


def _doses(scenario: Scenario, remedy: Remedy, target: Target) -> str:
    pairs = list(zip(scenario.vaccines, remedy.scenario.vaccines, strict=True))
    if remedy.lever == "delivery":
        vaccine = next(new for old, new in pairs if new != old)
        lot = vaccine.deliveries[-1]
        return tr(
            "{doses} more doses of {vaccine}, by {date}.",
            doses=about(lot.doses),
            vaccine=vaccine.name,
            date=day(lot.date),
        )
    added = [
        (lot.date, larger.doses - lot.doses)
        for old, new in pairs
        for lot, larger in zip(old.deliveries, new.deliveries, strict=True)
        if larger.doses != lot.doses
    ]
    if remedy.factor <= 1 or not added:
        return tr("{share} of each coming delivery is enough.", share=percent(remedy.factor, 1))
    until = min(target.date or dt.date.max, scenario.last_day(scenario.periods - 1))
    in_time = [row for row in added if row[0] <= until] or added
    return tr(
        "{doses} more doses by {date}, with each coming delivery {share} larger.",
        doses=about(sum(doses for _, doses in in_time)),
        date=day(max(date for date, _ in in_time)),
        share=percent(remedy.factor - 1, 0),
    )


def _capacity(own: Prospect, remedy: Remedy) -> str:
    """From the first period in which the new plan does more, anywhere, than today's capacity allows."""
    if remedy.factor <= 1:
        return tr("{share} of the capacity is enough.", share=percent(remedy.factor, 1))
    before, plan = own.plan.campaign, remedy.prospect.plan
    work, planned = plan.schedule.workload, plan.scenario
    beyond = (work > own_limit(before, "capacity")).any(axis=0) | (work.sum(axis=0) > before.capacity)
    period = int(np.argmax(beyond if beyond.any() else before.capacity > 0))
    extra = float((plan.campaign.capacity - before.capacity)[period:].max())
    share = plan.campaign.capacity[period:].sum() / max(before.capacity[period:].sum(), 1) - 1
    figures = {"date": day(planned.date_of(period)), "share": percent(share, 0)}
    if planned.team_capacity:
        return trn(
            "{n} more team from {date}, for {share} more capacity.",
            "{n} more teams from {date}, for {share} more capacity.",
            math.ceil(extra / planned.team_capacity),
            **figures,
        )
    if planned.period == "day":
        return tr(
            "{share} more capacity from {date}: {doses} more doses a day.", doses=about(extra), **figures
        )
    return tr("{share} more capacity from {date}: {doses} more doses a week.", doses=about(extra), **figures)


def remedy_sentences(scenario: Scenario, own: Prospect, answers: Answers) -> list[str]:
    """One for each remedy, any of which would do; or else why there is none."""
    if not answers.missed:
        return [tr("Nothing more: the target is likely to be met.")]
    said = [remedy_sentence(scenario, own, remedy, answers.target) for remedy in answers.remedies]
    if said or not answers.finished:
        return said
    if answers.beyond == "time":
        return [tr("A later date, earlier invitations or a shorter interval.")]
    if answers.beyond == "uptake" and answers.limit in ("supply", "capacity", "both"):
        return [tr("Easing that limit, and a higher uptake as well.")]
    if answers.beyond == "uptake":
        return [tr("A higher uptake, or fewer who drop out.")]
    return [
        tr(
            "Ten times the deliveries or the teams would not do it. Try doses that come sooner, more "
            "storage, or a looser limit on workload change."
        )
    ]


def cut_short_sentence(prospect: Prospect, share: float, name: str) -> str:
    return tr(
        "{name} misses {share} fully vaccinated only because first doses end on {date}, with people waiting "
        "and doses left.",
        name=name,
        share=percent(share),
        date=day(last_first_dose(prospect.plan.scenario)),
    )
