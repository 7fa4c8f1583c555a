"""Who may have which dose when: the links, the queues and the boosters."""

from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Flags, Floats, Ints
from vaxgui.campaign.model import Boosters, Link
from vaxgui.campaign.people import People
from vaxgui.ledger.sharing import in_proportion
from vaxgui.scenario.groups import courses_of, may_have, planned_groups, switches_of
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import CompletedCourses


def links_of(scenario: Scenario) -> tuple[tuple[Link, ...], Flags]:
    """With who may start each, as period × link × group. A week is open only if all its days are, and a
    switch holds for the whole week in which it begins."""
    groups, periods, days = planned_groups(scenario), scenario.periods, scenario.period_days
    index_of, links, open_to = {row.name: index for index, row in enumerate(scenario.vaccines)}, [], []
    for index, members in courses_of(scenario):
        vaccine, later = scenario.vaccines[index], np.full(periods, index)
        for since, to in switches_of(vaccine, members[0]):
            later[max(0, scenario.period_of(since)) :] = index_of[to]
        links.append(Link(index, vaccine.gaps, 1 - vaccine.drop_out, later))
        allowed = np.array(
            [may_have(vaccine, x, scenario.start, periods * days) & (x in members) for x in groups]
        )
        allowed[:, scenario.first_dose_periods_of(vaccine) * days :] = False
        open_to.append(allowed.reshape(len(groups), periods, days).all(axis=2))
    return tuple(links), np.array(open_to).transpose(2, 0, 1)


def queues_of(open_to: Flags) -> Ints:
    """Each group's queue. Neighbours on the list share one if they may always have the same."""
    return np.append(0, np.cumsum((open_to[..., 1:] != open_to[..., :-1]).any(axis=(0, 1))))


def boosters_of(scenario: Scenario, people: People) -> Boosters | None:
    """A group's latest row holds, from the first period that begins on or after its date."""
    if not scenario.boosters:
        return None
    periods, groups = scenario.first_dose_periods, planned_groups(scenario)
    after, uptake = np.ones((periods, len(groups)), dtype=np.int64), np.zeros((periods, len(groups)))
    open_to = np.zeros((periods, len(scenario.vaccines), len(groups)), dtype=bool)
    for row in sorted(scenario.boosters, key=lambda row: (row.since, bool(row.group))):
        since = max(0, -((scenario.start - row.since).days // scenario.period_days))
        own = slice(None) if row.group is None else slice(at := groups.index(row.group), at + 1)
        after[since:, own], uptake[since:, own] = row.after, row.uptake
        open_to[since:, :, own] = [[vaccine.name in row.vaccines] for vaccine in scenario.vaccines]
    return Boosters(after, uptake, open_to, _past_the_wait(scenario, people, after))


def _past_the_wait(scenario: Scenario, people: People, after: Ints) -> Floats:
    """Place × group × period."""
    ready, groups = np.zeros((*people.size.shape, len(after))), planned_groups(scenario)
    for row, part in completed_by_place(scenario, people):
        places, group = np.flatnonzero(part), groups.index(row.group)
        past = scenario.period_of(row.date) + after[:, group] <= np.arange(len(after))
        ready[places, group] += np.outer(part[places], past)
    return ready


def completed_by_place(scenario: Scenario, people: People) -> Iterator[tuple[CompletedCourses, Floats]]:
    """Only boosters need them. Courses that name no region are where the group's others are not."""
    row_of = {region.name: row for row, region in enumerate(scenario.regions)}
    groups, left = planned_groups(scenario), people.fully_vaccinated.copy()
    rows = scenario.opening.completed if scenario.boosters else ()
    for row in sorted(rows, key=lambda row: (row.region not in row_of, row.date)):
        own = left[:, groups.index(row.group)]
        here = own * (np.arange(len(own)) == row_of[row.region]) if row.region in row_of else own
        own -= (part := in_proportion(min(row.people, here.sum()), here))
        yield row, part
