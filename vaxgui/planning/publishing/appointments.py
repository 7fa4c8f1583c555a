"""How many appointments already made a change would move.

They are the first-dose slots that are open to booking, those people's second doses, and the second doses
owed.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.attribution import bookings_by_group, first_doses
from vaxgui.campaign.compiling import compiled_by_group
from vaxgui.campaign.model import Campaign
from vaxgui.planning.formulation.commitment import returning
from vaxgui.planning.plan import Plan
from vaxgui.scenario.adopted import AdoptedPair, AdoptedPlan
from vaxgui.scenario.by_group import by_group
from vaxgui.scenario.groups import groups_of, second_vaccine, with_everyone
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.remaining import remaining


class Moved(NamedTuple):
    first: int = 0
    second: int = 0


def moved_by_plan(scenario: Scenario, plan: Plan) -> Moved:
    """If `plan` took the place of the scenario's published one."""
    if scenario.adopted is None:
        return Moved()
    planned = plan.scenario
    offered, opened = Counter[tuple[str, int]](), _opened(scenario.adopted, planned)
    for slot in scenario.adopted.slots:
        if (period := planned.period_of(slot.date)) in opened:
            offered[slot.vaccine, period] += slot.first
    for limit in planned.opening.published:
        offered[limit.vaccine, planned.period_of(limit.date)] = limit.first
    before, after = (defaultdict[tuple[str, int], Counter[int]](Counter) for _ in range(2))
    for pair in _noticed_pairs(scenario, planned):
        before[pair.vaccine, planned.period_of(pair.first)][planned.period_of(pair.second)] += pair.people
    for doses in plan.vaccines:
        offered.subtract({(doses.name, period): slots for period, slots in enumerate(doses.first.tolist())})
        for first, second, people in doses.pairs.tolist():
            after[doses.name, first][second] += people
    # Somebody whose first dose goes has been counted there.
    paired = sum(
        min(old.total(), after[key].total()) - (old & after[key]).total() for key, old in before.items()
    )
    late = sum(shortfall.people for shortfall in plan.shortfalls if shortfall.kind == "second_dose")
    return Moved((+offered).total(), paired + late)


def moved_by_intervals(before: Scenario, after: Scenario) -> int:
    """The second doses that cannot keep their date, now that vaccines have other intervals."""
    old = {vaccine.name: vaccine.gaps for vaccine in before.vaccines}
    new = {each.name: each.gaps for each in after.vaccines if old.get(each.name, each.gaps) != each.gaps}
    if not new or before.period != after.period or not (before.adopted or before.progress):
        return 0
    rests = remaining(before), remaining(after)
    owed, still_owed = (Counter[object]() for _ in rests)
    for rest, dates in zip(rests, (owed, still_owed), strict=True):
        for row in rest.opening.owed:
            dates[row.vaccine, row.due] += row.people
    return (owed - still_owed).total() + sum(
        pair.people
        for pair in _noticed_pairs(before, rests[0])
        if pair.vaccine in new
        and (pair.second - pair.first).days // after.period_days not in new[pair.vaccine]
    )


def _noticed_pairs(scenario: Scenario, rest: Scenario) -> list[AdoptedPair]:
    if scenario.adopted is None:
        return []
    opened = _opened(scenario.adopted, rest)
    return [pair for pair in scenario.adopted.pairs if rest.period_of(pair.first) in opened]


def _opened(adopted: AdoptedPlan, rest: Scenario) -> range:
    """The notice period, and what the published plan said to open beyond it: a week, as far as it is firm."""
    beyond = 7 // rest.period_days if adopted.correction is None and adopted.safety is None else 1
    return range(rest.notice + max(0, rest.period_of(adopted.start) + beyond))


class Ruled(NamedTuple):
    """First-dose slots whose people may no longer have them, second doses that change vaccine, and by name,
    the further doses that nobody could have even if all who may took that vaccine."""

    first: int
    second: int
    stranded: dict[str, int]


def moved_by_rules(before: Scenario, after: Scenario) -> Ruled | None:
    """Now that other groups may have the vaccines, or second doses are switched. None if nothing changes."""
    rules = [[(row.eligible, row.switches) for row in own.vaccines] for own in (before, after)]
    as_before = after.model_copy(
        update={
            "vaccines": tuple(
                x.model_copy(update=dict(zip(("eligible", "switches"), own, strict=True)))
                for x, own in zip(after.vaccines, rules[0], strict=False)
            )
        }
    )
    if rules[0] == rules[1] or as_before != before or not (before.adopted or before.progress):
        return None
    rests = remaining(before), remaining(after)
    old, new = map(compiled_by_group, rests)
    slots, invited = np.zeros((1, len(old.links), old.periods)), np.zeros(len(old.demand.least))
    for (row, period), limit in old.published.items():
        slots[0, row, period] = limit
    dates = [wave.date for wave in by_group(rests[0]).waves]
    for wave in (row for row in (before.adopted.invitations if before.adopted else ()) if row.date in dates):
        invited[dates.index(wave.date)] += wave.people
    booked, moved = first_doses(old, slots, old.demand.by_priority(invited)[None])[0][..., 0], np.zeros(2)
    for row, link in enumerate(old.links):
        for group, name in enumerate(groups_of(with_everyone(before)).names):
            vaccine, owed = after.vaccines[link.vaccine], old.owed_by_group[0, group, row].copy()
            allowed = (
                new.first_by_vaccine(new.open_to[: len(booked), :, new.demand.queue_of[group]].T)[
                    link.vaccine
                ]
                > 0
            )
            if link.gaps:
                owed[link.gaps[-1] :][: len(booked)] += booked[:, row, group] * allowed
            given = [
                second_vaccine(vaccine, name, rests[1].last_day(period)) for period in range(old.periods)
            ]
            switched = np.array([row.name for row in old.vaccines])[link.later] != given
            moved += booked[~allowed, row, group].sum(), owed[switched].sum()
    more = zip(new.vaccines, (_stranded(new) - _stranded(old)).round().astype(int).tolist(), strict=True)
    found = Ruled(int(moved[0]), int(moved[1]), {vaccine.name: doses for vaccine, doses in more if doses > 0})
    return found if any(found) else None


def _stranded(campaign: Campaign) -> Floats:
    """By vaccine, the doses in stock or promised beyond the most that people could use."""
    demand, coming = campaign.demand, returning(campaign)
    invitations = demand.filled_in_order()[None]
    wanting = bookings_by_group(campaign, invitations).sum(axis=(0, 2))
    most = campaign.second_by_vaccine(coming * campaign.owed[0]).sum(axis=1)
    for link, open_to in zip(campaign.links, campaign.open_to.swapaxes(0, 1), strict=True):
        people = wanting @ open_to.any(axis=0)[demand.queue_of]
        most[link.vaccine] += people
        if link.gaps:
            most[np.unique(link.later[link.gaps[0] :])] += link.returning * people
    if campaign.boosters:
        most += campaign.boosters.open_to.any(axis=0) @ campaign.places.people.size[0]
    spare = np.array([supply.arrived[-1] for supply in campaign.supplies]) - most
    return np.asarray(spare.clip(0) / [vaccine.usable for vaccine in campaign.vaccines])
