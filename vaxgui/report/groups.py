"""Waves and coverage by priority group."""

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.plan import Plan
from vaxgui.report.result import Likely, Result
from vaxgui.scenario.groups import Groups, groups_of, rescaled
from vaxgui.scenario.model import Scenario
from vaxgui.text import formats
from vaxgui.text.translation import tr


def reading(groups: Groups, before: int, people: int) -> str:
    """Such as "70–79 (the rest) and 60–69 (40%)"."""
    parts = []
    rows = zip(groups.names, groups.sizes, groups.split(0, before), groups.split(before, people), strict=True)
    for name, size, earlier, now in rows:
        if now and earlier + now < size:
            share = formats.percent(now / size)
            parts.append(
                tr("{group} (a further {share})", group=name, share=share) if earlier else f"{name} ({share})"
            )
        elif now:
            parts.append(tr("{group} (the rest)", group=name) if earlier else name)
    return formats.listed(parts)


def wave_order(scenario: Scenario) -> list[int]:
    return sorted(range(len(scenario.waves)), key=lambda wave: scenario.waves[wave].date)


def invited_before(plan: Plan) -> Ints:
    """For each wave, in the file's order: how many people were invited ahead of it."""
    order = wave_order(plan.scenario)
    before = np.zeros(len(order), dtype=np.int64)
    before[order] = np.cumsum(plan.invitations[order]) - plan.invitations[order]
    return before + (plan.scenario.population - plan.scenario.to_invite)


def wave_readings(plan: Plan) -> list[str]:
    """Whom each wave invites, in the file's order. Empty without groups."""
    groups = groups_of(plan.scenario)
    waves = zip(invited_before(plan).tolist(), plan.invitations.tolist(), strict=True)
    return [reading(groups, before, people) for before, people in waves]


def first_doses_by_group(result: Result) -> Floats:
    """Group × period (T): people with a first dose so far, served in the order that they booked."""
    booked = np.cumsum(_bookings_by_group(result.plan), axis=1)
    served = result.expected.with_first_dose[: result.plan.scenario.first_dose_periods]
    return np.array([np.interp(served, booked.sum(axis=0), group) for group in booked])


def likely_by_group(result: Result) -> list[tuple[str, int, Likely]]:
    """Each group's name, size, and people with a first dose, on the same basis as `Result.likely`."""
    if result.outcomes:
        fans = [(group.name, group.size, group.with_first_dose) for group in result.outcomes.groups]
        return [(name, size, Likely(fan.median, fan.low, fan.high)) for name, size, fan in fans]
    listed = groups_of(result.plan.scenario)
    rows = zip(listed.names, listed.sizes.tolist(), first_doses_by_group(result), strict=True)
    return [(name, size, Likely(dosed, dosed, dosed)) for name, size, dosed in rows]


def _bookings_by_group(plan: Plan) -> Floats:
    """Group × (nobody, before the start, then each period): expected bookings."""
    scenario, opening = plan.scenario, plan.scenario.opening
    groups, demand = groups_of(scenario), plan.campaign.demand
    bookings = np.zeros((len(groups.names), 2 + demand.periods))
    before = 0
    for wave in sorted(opening.invitations, key=lambda wave: wave.date):
        periods = scenario.period_of(wave.date) + np.arange(len(demand.curve))
        shares = np.bincount(2 + np.clip(periods, -1, demand.periods - 1), demand.curve, bookings.shape[1])
        bookings += np.outer(groups.split(before, wave.people), wave.response * shares)
        before += wave.people
    room = groups.sizes - bookings[:, 2:].sum(axis=1)
    bookings[:, 1] = rescaled(bookings[:, 1], opening.with_first_dose + opening.waiting, room)
    per_invitation = demand.per_invitation()[:, len(demand.sent) :].T
    for ahead, people, curve in zip(invited_before(plan), plan.invitations, per_invitation, strict=True):
        bookings[:, 2:] += np.outer(groups.split(ahead, people), curve)
    return bookings
