"""Each group's part of where a live campaign stands."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.ledger.sharing import down_the_list, in_proportion
from vaxgui.scenario.by_group import COUNTS, responding, sizes_of, sums
from vaxgui.scenario.groups import uptake_by_region
from vaxgui.scenario.live.courses import Courses
from vaxgui.scenario.live.people import waiting_in
from vaxgui.scenario.live.turnout import Turnout, left_waiting
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import CompletedCourses, GroupPeople, SentInvitations
from vaxgui.scenario.progress import GivenDoses, Progress


def people_by_group(
    scenario: Scenario, courses: Courses, given: Sequence[GivenDoses], waiting: Floats
) -> tuple[GroupPeople, ...]:
    """`given` are the doses that count towards coverage. No group has more people than its size."""
    names, single = [group.name for group in scenario.groups], _single(scenario)
    places = {name: row for row, name in enumerate([None, *(region.name for region in scenario.regions)])}
    counts = np.zeros((len(COUNTS), len(places), len(names)))
    for before in courses.opening.groups:
        own = [getattr(before, count) for count in COUNTS[1:]]
        counts[1:, places[before.region], names.index(before.group)] += own
    for row in (row for row in given if row.group):
        full = row.second + row.first * (row.vaccine in single)
        counts[1:, places[row.region], names.index(row.group or "")] += row.first, full, row.booster
    counts[3, 0] += down_the_list(
        sum(row.booster for row in given if not row.group), *_boosters(scenario, counts)
    )
    most = sizes_of(scenario)
    for cells in counts[1:]:
        cells[:] = in_proportion(most := np.minimum(most, cells.sum(axis=0)), cells)
    counts[0, 0] = np.minimum(waiting, sizes_of(scenario) - counts[1].sum(axis=0))
    return tuple(
        GroupPeople(group=name, region=region, **dict(zip(COUNTS, map(int, own), strict=True)))
        for region, cells in zip(places, counts.transpose(1, 2, 0), strict=True)
        for name, own in zip(names, cells, strict=True)
        if own.any() or region is None
    )


def _single(scenario: Scenario) -> set[str]:
    return {vaccine.name for vaccine in scenario.vaccines if vaccine.single_dose}


def _boosters(scenario: Scenario, counts: Floats) -> tuple[Floats, Floats]:
    """By group, those who are still likely to have one, and those who could."""
    rows = scenario.boosters
    uptake = [
        max((x.uptake for x in rows if x.group in (None, group.name)), default=0) for group in scenario.groups
    ]
    full, boosted = counts[2:].sum(axis=1)
    return np.rint(uptake * full) - boosted, full - boosted


def completed_by_date(
    scenario: Scenario, courses: Courses, given: Sequence[GivenDoses]
) -> tuple[CompletedCourses, ...]:
    people, single = Counter[tuple[dt.date, str | None, str | None]](), _single(scenario)
    for row in given if scenario.boosters else ():
        date = scenario.date_of(scenario.period_of(row.date))
        people[date, row.group, row.region] += row.second + row.first * (row.vaccine in single)
    new = (
        CompletedCourses(date=date, group=group, region=region, people=n)
        for (date, group, region), n in (+people).items()
    )
    return (*courses.opening.completed, *new)


def waiting_by_group(
    scenario: Scenario,
    progress: Progress,
    courses: Courses,
    sent: Sequence[SentInvitations],
    weeks: Turnout,
    now: int,
) -> Floats:
    """A count of the queue, or bookings without a group, say how many wait in all."""
    usual = responding(scenario, sent) / np.maximum(invited := sums(scenario, sent, "people"), 1)
    uptake = uptake_by_region(scenario) if len(weeks.sizes) > 1 else np.full(weeks.sizes.shape, np.nan)
    pace = np.array([group.pace or 0 for group in scenario.groups])
    waiting = np.rint(left_waiting(weeks, np.where(np.isnan(uptake), usual, uptake), pace).sum(axis=0))
    before = sums(scenario, courses.opening.groups, "waiting")
    for column, group in enumerate(scenario.groups):
        booked = tuple(row for row in progress.booked if row.group == group.name)
        if booked or not group.pace or not now:
            given = tuple(row for row in courses.given if row.group == group.name)
            own = progress.model_copy(update={"given": given, "booked": booked, "waiting": ()})
            opening = scenario.opening.model_copy(update={"waiting": int(before[column])})
            waves = [wave for wave in sent if wave.group == group.name]
            waiting[column] = waiting_in(scenario.model_copy(update={"opening": opening}), own, waves, now)
    if progress.waiting or any(not row.group for row in progress.booked):
        unserved = (invited - (weeks.before + weeks.first)[-1:].sum(axis=(0, 1))).clip(0)
        in_all = waiting_in(scenario, progress, sent, now)
        likely = in_proportion(min(in_all, waiting.sum()), waiting)
        waiting = down_the_list(in_all, likely, np.floor(unserved), sizes_of(scenario))
    return np.asarray(waiting)
