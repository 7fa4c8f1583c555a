"""The invitations sent and the second doses owed at the start, by place."""

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.people import People
from vaxgui.ledger.sharing import in_proportion, levelled
from vaxgui.scenario.groups import courses_of, planned_groups
from vaxgui.scenario.model import Scenario


def sent_by_place(scenario: Scenario, people: People) -> Floats:
    """Place × the opening's invitations."""
    rows, left, groups = scenario.opening.invitations, people.invited.copy(), planned_groups(scenario)
    sent = np.zeros((len(left), len(rows)))
    for column, wave in enumerate(rows):
        own = left[:, groups.index(wave.group)]
        sent[:, column] = in_proportion(wave.people, own)
        own -= sent[:, column]
    return sent


def owed_of(scenario: Scenario, people: People, is_open: Flags, capacity: Floats) -> Floats:
    """Place × group × link × period. Those that name no region go by first doses given."""
    groups, courses = planned_groups(scenario), courses_of(scenario)
    owed, unnamed = np.zeros((*people.size.shape, len(courses), len(is_open))), np.zeros(people.size.shape)
    row_of = {region.name: row for row, region in enumerate(scenario.regions)}
    link_of = {
        (scenario.vaccines[course.vaccine].name, group): (groups.index(group), link)
        for link, course in enumerate(courses)
        for group in course.groups
    }
    for row in scenario.opening.owed:
        group, link = link_of[row.vaccine, row.group]
        column = owed[:, group, link, max(0, scenario.period_of(row.due))]
        if row.region in row_of:
            column[row_of[row.region]] += row.people
            continue
        heads, dosed, so_far = (
            np.maximum(people.size[:, group], 1e-6),
            people.with_first_dose[:, group],
            unnamed[:, group],
        )
        weights = dosed if dosed.any() else heads
        fair = weights * (so_far.sum() + row.people) / weights.sum()
        parts = levelled(row.people, fair - so_far, heads, np.full(len(heads), np.inf))
        column += parts
        so_far += parts
    for period in np.flatnonzero(~is_open & owed.any(axis=(0, 1, 2))):
        _move_from_closed_day(owed.reshape(len(owed), -1, len(is_open)), int(period), is_open, capacity)
    return owed


def _move_from_closed_day(owed: Floats, closed: int, is_open: Flags, capacity: Floats) -> None:
    """To the first days with room beside those who are due then, so that nobody else has to move."""
    later = closed + np.flatnonzero(is_open[closed:])
    for link in range(owed.shape[1]) if len(later) else ():
        left, owed[:, link, closed] = owed[:, link, closed].copy(), 0
        for period in later:
            moved = np.minimum(left, (capacity[period] - owed[:, :, period].sum(axis=1)).clip(0))
            owed[:, link, period] += moved
            if not (left := left - moved).any():
                break
        owed[:, link, later[0]] += left
