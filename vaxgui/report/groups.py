"""Whom each wave invites, and each group's doses and coverage."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.attribution import attributed, bookings_by_group
from vaxgui.campaign.compiling import compiled_by_group
from vaxgui.campaign.schedule import Schedule
from vaxgui.planning.plan import Plan
from vaxgui.report.result import Likely, Result
from vaxgui.report.tables import Table, counts, dates, percents, texts
from vaxgui.scenario.groups import groups_of
from vaxgui.scenario.model import Scenario
from vaxgui.text import formats
from vaxgui.text.translation import tr, trn

_IN_GROUPS: WeakKeyDictionary[Schedule, Schedule] = WeakKeyDictionary()
_LEFT_BEHIND = 0.1  # below the whole's coverage
_FEW = 0.03  # of a group


def in_groups(scenario: Scenario, schedule: Schedule) -> Schedule:
    """The same for a campaign that tells its groups apart. People who are alike are all in one place."""
    if scenario.people_differ:
        return schedule
    if schedule not in _IN_GROUPS:
        campaign = compiled_by_group(scenario)
        invitations = campaign.demand.by_priority(schedule.invitations.sum(axis=0))[None]
        people, owed = (own.sum(axis=0, keepdims=True) for own in (schedule.people, schedule.owed))
        _IN_GROUPS[schedule] = replace(
            schedule, campaign=campaign, people=people, owed=owed, invitations=invitations, shipments=None
        )
    return _IN_GROUPS[schedule]


def invited(plan: Plan) -> Floats:
    """Group × the scenario's waves."""
    schedule = in_groups(plan.scenario, plan.schedule)
    demand = schedule.campaign.demand
    members = demand.group[demand.own] == np.arange(len(demand.queue_of))[:, None]
    return demand.by_date(members * schedule.invitations.sum(axis=0))


def wave_order(scenario: Scenario) -> list[int]:
    return sorted(range(len(scenario.waves)), key=lambda wave: scenario.waves[wave].date)


def wave_readings(plan: Plan) -> list[dict[int, str]]:
    """For each wave in the file's order, whom it invites by group: "70–79 (the rest)", "60–69 (40%)"."""
    readings: list[dict[int, str]] = [{} for _ in plan.scenario.waves]
    if len((groups := groups_of(plan.scenario)).names) < (2 if plan.scenario.people_differ else 1):
        return readings
    people, earlier = (
        invited(plan),
        in_groups(plan.scenario, plan.schedule).campaign.places.people.invited.sum(axis=0),
    )
    for wave in wave_order(plan.scenario):
        for group in np.flatnonzero(people[:, wave]).tolist():
            name, share = groups.names[group], formats.percent(people[group, wave] / groups.sizes[group])
            if earlier[group] + people[group, wave] >= groups.sizes[group]:
                readings[wave][group] = tr("{group} (the rest)", group=name) if earlier[group] else name
            elif earlier[group]:
                readings[wave][group] = tr("{group} (a further {share})", group=name, share=share)
            else:
                readings[wave][group] = f"{name} ({share})"
        earlier = earlier + people[:, wave]
    return readings


def vaccines_for(plan: Plan, group: int, wave: int) -> list[str]:
    """Those that the group may have, in the first period from that wave on in which any has slots."""
    campaign, begins = plan.campaign, max(0, plan.scenario.period_of(plan.scenario.waves[wave].date))
    allowed = (
        campaign.first_by_vaccine(campaign.open_to[:, :, campaign.demand.queue_of[group]].T)[:, begins:] > 0
    )
    offered = allowed & (plan.schedule.slots.first.sum(axis=0)[:, begins:] > 0)
    found = offered if offered.any() else allowed
    first = int(np.argmax(found.any(axis=0)))
    return [
        plan.vaccines[v].name for v in np.flatnonzero(found[:, first : first + campaign.week].sum(axis=1))
    ]


def coverage(result: Result) -> tuple[Floats, Floats]:
    """Place × group × period: people with a first dose, and fully vaccinated, on mean deliveries and
    bookings."""
    schedule = in_groups(result.plan.scenario, result.shown)
    people, found = schedule.campaign.places.people, attributed(schedule)
    dosed = people.with_first_dose[:, :, None] + found.started
    return dosed, np.minimum(dosed, people.fully_vaccinated[:, :, None] + found.completed)


def likely_by_group(result: Result) -> list[tuple[str, int, Likely]]:
    """Each group's name, size, and people with a first dose, on the same basis as `Result.likely`."""
    if result.outcomes:
        fans = [(group.name, group.size, group.with_first_dose) for group in result.outcomes.groups]
        return [(name, size, Likely(fan.median, fan.low, fan.high)) for name, size, fan in fans]
    listed = groups_of(result.plan.scenario)
    rows = zip(listed.names, listed.sizes.tolist(), coverage(result)[0].sum(axis=0), strict=True)
    return [(name, size, Likely(dosed, dosed, dosed)) for name, size, dosed in rows]


def groups_json(result: Result) -> list[dict[str, Any]]:
    plan = result.plan
    if not plan.scenario.groups:
        return []
    slots, early = (
        attributed(in_groups(plan.scenario, plan.schedule)).slots,
        slice(plan.campaign.first_periods),
    )
    first, second, booster = (own.sum(axis=0).astype(np.int64) for own in slots)
    return [
        {
            "name": name,
            "invitations": people.astype(np.int64).tolist(),
            "vaccines": [
                {
                    "name": doses.name,
                    "first": first[group, vaccine, early].tolist(),
                    "second": second[group, vaccine].tolist(),
                    "booster": booster[group, vaccine, early].tolist(),
                }
                for vaccine, doses in enumerate(plan.vaccines)
            ],
        }
        for group, (name, people) in enumerate(
            zip(groups_of(plan.scenario).names, invited(plan), strict=True)
        )
    ]


def slots_table(result: Result) -> Table | None:
    scenario = result.plan.scenario
    if not result.plan.campaign.demand.in_groups:
        return None
    slots = np.array(attributed(result.shown).slots).sum(axis=1).transpose(0, 3, 1, 2)
    period, group, vaccine = np.nonzero(slots.sum(axis=0))
    titles = {
        "first_doses": tr("First doses"),
        "second_doses": tr("Second doses"),
        "boosters": tr("Boosters"),
    }
    columns = [
        dates("date", result.date_title, (result.dates[t] for t in period)),
        texts("group", tr("Group"), (scenario.groups[own].name for own in group)),
        texts("vaccine", tr("Vaccine"), (scenario.vaccines[own].name for own in vaccine)),
        *(
            counts(key, titles[key], own[period, group, vaccine], summed=True)
            for key, own in zip(titles, slots, strict=True)
        ),
    ]
    note = tr(
        "If bookings are as expected. A slot goes to the highest group that is waiting and may have it."
    )
    table = Table("by_group", tr("Slots by group"), columns, f"{note} {result.firm_note}".strip())
    return table if scenario.boosters else table.without("boosters")


def by_region_table(result: Result) -> Table | None:
    scenario = result.plan.scenario
    if not (scenario.regions and result.plan.campaign.demand.in_groups):
        return None
    sizes, (dosed, full) = result.plan.campaign.places.people.size, coverage(result)
    cells = place, group = np.nonzero(sizes)
    columns = [
        texts("region", tr("Region"), (scenario.regions[row].name for row in place)),
        texts("group", tr("Group"), (scenario.groups[own].name for own in group)),
        counts("people", tr("People"), sizes[cells], summed=True),
        percents("with_first_dose", tr("With a first dose"), dosed[:, :, -1][cells] / sizes[cells]),
        percents("fully_vaccinated", tr("Fully vaccinated"), full[:, :, -1][cells] / sizes[cells]),
    ]
    note = tr("If deliveries and bookings are as expected.")
    return Table("groups_by_region", tr("Coverage by group and region"), columns, note)


def left_behind(result: Result) -> Iterator[str]:
    """The group that ends furthest below the whole, and the region that ends furthest below in any group."""
    scenario, campaign = result.plan.scenario, result.plan.campaign
    if not scenario.people_differ:
        return
    sizes, dosed = campaign.places.people.size, coverage(result)[0][:, :, -1]
    whole = np.array([likely.values[-1] for _, _, likely in likely_by_group(result)])
    shares = np.divide(whole, sizes.sum(axis=0), out=np.ones(len(whole)), where=sizes.any(axis=0))
    if (behind := np.flatnonzero(shares < whole.sum() / sizes.sum() - _LEFT_BEHIND)).size:
        group = int(behind[shares[behind].argmin()])
        yield _ends_at(scenario.groups[group].name, shares[group], _why(result, slice(None), group))
    gaps = np.where(
        sizes > 0, dosed.sum(axis=0) / np.maximum(sizes.sum(axis=0), 1) - dosed / np.maximum(sizes, 1), 0
    )
    place, group = (
        int(at) for at in np.unravel_index(np.argmax(sizes * gaps * (gaps > _LEFT_BEHIND)), gaps.shape)
    )
    if gaps[place, group] > _LEFT_BEHIND:
        who = scenario.regions[place].name
        who = (
            tr("{group} in {region}", group=scenario.groups[group].name, region=who)
            if sizes.shape[1] > 1
            else who
        )
        yield _ends_at(
            who, dosed[place, group] / sizes[place, group], _why(result, slice(place, place + 1), group)
        )


def _ends_at(who: str, share: float, why: str) -> str:
    return (
        tr("Left behind: {who}, {share} with a first dose.", who=who, share=formats.percent(share))
        + f" {why}"
    )


def _why(result: Result, places: slice, group: int) -> str:
    campaign, schedule = result.plan.campaign, result.shown
    demand, people = campaign.demand, campaign.places.people
    own = demand.group[demand.own] == group
    uninvited = people.uninvited[places, group].sum() - schedule.invitations[places][:, own].sum()
    booked = bookings_by_group(campaign, schedule.invitations)[:, group, places].sum()
    few = _FEW * people.size[places, group].sum()
    if max(uninvited, booked - attributed(schedule).started[places, group, -1].sum()) <= few:
        return tr("All are invited, but too few come.")
    if not campaign.open_to[:, :, demand.queue_of[group]].any():
        return tr("They may have none of the vaccines.")
    if uninvited > few and not own.any():
        return tr("They open only after first doses end.")
    return tr("The doses that they may have, or the capacity, run out before their turn.")


def switched(result: Result) -> Iterator[str]:
    """Second doses that are owed, and are now of another vaccine."""
    campaign, people = result.plan.campaign, Counter[tuple[int, int]]()
    for link, owed in zip(campaign.links, campaign.owed.sum(axis=0), strict=True):
        for period in np.flatnonzero(owed * (link.later != link.vaccine)):
            people[link.vaccine, link.later[period]] += int(owed[period])
    for (first, second), count in people.items():
        yield trn(
            "{n} person who began with {first} is owed a second dose of {second}.",
            "{n} people who began with {first} are owed a second dose of {second}.",
            count,
            first=campaign.vaccines[first].name,
            second=campaign.vaccines[second].name,
        )
