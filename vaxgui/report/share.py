"""One region's share of a result, as a scenario and a plan of its own, which are shown like any other."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.eligibility import completed_by_place
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.mean_run import on_means, with_stock
from vaxgui.ledger.stock import NEVER
from vaxgui.planning.plan import Plan
from vaxgui.planning.shortfalls import Shortfall, shortfalls_of
from vaxgui.report.changes import orders
from vaxgui.report.region_advice import lag_sentence
from vaxgui.report.result import Order, Result, Share
from vaxgui.scenario.by_group import COUNTS
from vaxgui.scenario.groups import planned_groups, uptake_by_region
from vaxgui.scenario.live.restart import DAY
from vaxgui.scenario.model import Delivery, Scenario, Vaccine
from vaxgui.scenario.opening import GroupPeople, Opening, OwedSecondDoses, PublishedLimit
from vaxgui.scenario.people import Group
from vaxgui.text.translation import tr


def narrowed(result: Result, name: str | None) -> Result:
    """The region of that name, with its part of any pinned result; or else the whole."""
    names = [region.name for region in result.plan.scenario.regions]
    if name not in names:
        return result
    pinned = narrowed(result.pinned, name) if result.pinned else None
    return replace(
        result_of_region(result, names.index(name)), pinned=pinned if pinned and pinned.share else None
    )


def result_of_region(result: Result, row: int, all_orders: Sequence[Order] | None = None) -> Result:
    """The region's shipments are its deliveries, so the engine gives it the figures that it has in the whole.
    `cost` stays that of the whole. Who wants every region's works out `all_orders` once."""
    plan, whole, region = result.plan, result.plan.scenario, result.plan.scenario.regions[row]
    invitations = zip(
        whole.waves, plan.campaign.demand.by_date(plan.schedule.invitations[row]).tolist(), strict=True
    )
    scenario = whole.model_copy(
        update={
            "name": f"{whole.name}: {region.name}" if whole.name.strip() else region.name,
            "notes": tr(
                "One region's share of a larger plan. Its deliveries are the shipments planned for it, and "
                "are taken as certain: later ones change if supply does."
            ),
            "population": region.population,
            "capacity": region.capacity,
            "groups": tuple(_groups(whole, plan.campaign, row)),
            "regions": (),
            "max_workload_change": None,
            "saved_plan": None,
            "imports": (),
            "opening": _opening(whole, plan.schedule, row),
            "waves": tuple(
                wave.model_copy(update={"least": int(n), "most": None}) for wave, n in invitations
            ),
            "vaccines": tuple(
                _supplied(whole, result.shown, index, row) for index in range(len(whole.vaccines))
            ),
        }
    )
    campaign = compiled(scenario)
    path, shown = (_alone(campaign, schedule, row) for schedule in (plan.schedule, result.shown))
    told = [
        own for own in (orders(result) if all_orders is None else all_orders) if own.region == region.name
    ]
    causes = {
        (own.vaccine, own.period): own.cause for own in plan.shortfalls if own.kind == "published_limit"
    }
    published = {(row.vaccine, whole.period_of(row.date)) for row in whole.opening.published}
    cancelled = (
        Shortfall(
            "published_limit",
            own.vaccine,
            own.period,
            own.to_cancel,
            causes.get((own.vaccine, own.period), "stock"),
        )
        for own in told
        if own.to_cancel and (own.vaccine, own.period) in published
    )
    short = (*(own for own in shortfalls_of(path) if own.kind == "second_dose"), *cancelled)
    own = Plan(scenario, plan.method, plan.status, plan.cost, path, None, short, plan.caution)
    behind = [lag_sentence(result, lag) for lag in result.lags if lag.row == row]
    return Result(
        scenario, own, share=Share(with_stock(shown), plan.firm, plan.as_planned, behind, told, region.name)
    )


def _alone(campaign: Campaign, schedule: Schedule, row: int) -> Schedule:
    """It has fewer periods than the whole, if others are owed second doses for longer."""
    people, owed = schedule.people[[row]], schedule.owed[[row], :, : campaign.periods]
    whole, own = (
        np.column_stack([demand.date, demand.group[demand.own]])
        for demand in (schedule.campaign.demand, campaign.demand)
    )
    invitations = schedule.invitations[[row]] @ (whole[:, None] == own).all(axis=2)
    boosters = None if schedule.boosters is None else schedule.boosters[[row], :, : campaign.periods]
    nothing = np.zeros((len(campaign.vaccines), campaign.periods))
    return Schedule(campaign, schedule.courses, people, owed, invitations, nothing, None, boosters)


def _groups(whole: Scenario, campaign: Campaign, row: int) -> Iterator[Group]:
    """Groups that are alike are left out, since nothing says how many of them live there."""
    if whole.people_differ:
        sizes, uptakes = campaign.places.people.size[row].tolist(), uptake_by_region(whole)[row].tolist()
        for group, size, uptake in zip(whole.groups, sizes, uptakes, strict=True):
            own = {"uptake": uptake, "uptake_sd": min(group.uptake_sd, (uptake * (1 - uptake)) ** 0.5)}
            yield group.model_copy(update={"size": int(size), **({} if group.uptake is None else own)})


def _supplied(whole: Scenario, schedule: Schedule, index: int, row: int) -> Vaccine:
    """What the region holds at the start is its opening stock."""
    lots = Counter[tuple[int, int]]()
    for vaccine, period, last, doses in on_means(schedule).arrivals:
        lots[period, last] += int(doses[row]) * (vaccine == index)
    for last, arrival, doses in schedule.campaign.vaccines[index].sent:
        held = min(int(doses[row]), lots[0, last]) * (arrival == 0)
        lots.update({(-1, last): held, (0, last): -held})
    deliveries = tuple(
        Delivery(
            date=whole.date_of(period) if period >= 0 else whole.start - DAY,
            doses=doses,
            expires=None if last == NEVER else whole.last_day(last),
        )
        for (period, last), doses in sorted(lots.items())
        if doses
    )
    certain = dict.fromkeys(("continues", "spread", "late_chance", "late_by"))
    return whole.vaccines[index].model_copy(
        update=certain | {"deliveries": deliveries, "delivery_correlation": 0}
    )


def _opening(whole: Scenario, schedule: Schedule, row: int) -> Opening:
    campaign, places = schedule.campaign, schedule.campaign.places
    names, sent = [vaccine.name for vaccine in whole.vaccines], whole.opening.invitations
    return Opening(
        invitations=tuple(
            wave.model_copy(update={"people": int(people)})
            for wave, people in zip(sent, places.sent[row], strict=True)
        ),
        waiting=int(places.people.waiting[row].sum()),
        owed=tuple(_owed(whole, campaign, row)),
        published=tuple(
            PublishedLimit(
                vaccine=names[v], date=whole.date_of(period), first=int(schedule.slots.first[row, v, period])
            )
            for v, period in campaign.announced
        ),
        with_first_dose=int(places.with_first_dose[row]),
        fully_vaccinated=int(places.fully_vaccinated[row]),
        groups=tuple(
            GroupPeople(
                group=group.name, **{key: int(getattr(places.people, key)[row, column]) for key in COUNTS}
            )
            for column, group in enumerate(whole.groups if whole.people_differ else ())
        ),
        completed=tuple(
            own.model_copy(update={"people": int(people[row]), "region": None})
            for own, people in completed_by_place(whole, places.people)
            if people[row]
        ),
    )


def _owed(whole: Scenario, campaign: Campaign, row: int) -> Iterator[OwedSecondDoses]:
    """The campaign has the overdue among the first who are due. Here they get their own dates back."""
    by_vaccine, overdue = (
        campaign.first_by_vaccine(campaign.owed_by_group[row]),
        [x for x in whole.opening.owed if x.due < whole.start],
    )
    for (group, vaccine), owed in zip(
        product(planned_groups(whole), whole.vaccines), by_vaccine.reshape(-1, campaign.periods), strict=True
    ):
        late = [
            own
            for own in overdue
            if (own.region, own.vaccine, own.group) == (whole.regions[row].name, vaccine.name, group)
        ]
        yield from (own.model_copy(update={"region": None}) for own in late)
        due = np.diff((owed.cumsum() - sum(own.people for own in late)).clip(0), prepend=0)
        for period in np.flatnonzero(due).tolist():
            yield OwedSecondDoses(
                vaccine=vaccine.name, due=whole.date_of(period), people=int(due[period]), group=group
            )
