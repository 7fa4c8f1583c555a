"""Waves and coverage by priority group."""

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.moments import demand_of
from vaxgui.planning.plan import Plan
from vaxgui.report.result import Result
from vaxgui.scenario.groups import EVERYONE_ELSE, Groups, groups_of, rescaled
from vaxgui.scenario.model import Scenario
from vaxgui.text import formats


def reading(groups: Groups, before: int, people: int) -> str:
    """Such as "the rest of 70–79 and 40% of 60–69"."""
    parts = []
    rows = zip(groups.names, groups.sizes, groups.split(0, before), groups.split(before, people), strict=True)
    for name, size, earlier, now in rows:
        label = name.lower() if name == EVERYONE_ELSE else name
        if now == 0:
            continue
        if earlier + now < size:
            share = formats.percent(now / size)
            parts.append(f"{'a further ' if earlier and share[0].isdigit() else ''}{share} of {label}")
        elif earlier:
            parts.append(f"the rest of {label}")
        else:
            parts.append(label if name == EVERYONE_ELSE else f"all of {label}")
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


def _bookings_by_group(plan: Plan) -> Floats:
    """Group × (nobody, before the start, then each period): expected bookings."""
    scenario, opening = plan.scenario, plan.scenario.opening
    groups, demand = groups_of(scenario), demand_of(scenario)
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
