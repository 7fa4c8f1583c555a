"""A scenario in which everyone, and every count at the start, belongs to a group.

What names no group is shared by priority: each group is filled in turn, first as far as is likely and then as
far as is possible.
"""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.ledger.sharing import down_the_list, in_proportion
from vaxgui.scenario.groups import response_on, with_everyone
from vaxgui.scenario.model import Scenario, Wave
from vaxgui.scenario.opening import CompletedCourses, GroupPeople, SentInvitations

COUNTS = ("waiting", "with_first_dose", "fully_vaccinated", "boosted")


class _Undated(CompletedCourses):
    undated: ClassVar[bool] = True


def by_group(scenario: Scenario) -> Scenario:
    """Of one without `progress`. Doing it again changes nothing."""
    scenario = _with_waves(_with_uptakes(with_everyone(scenario)))
    opening = scenario.opening
    under_way = bool(
        opening.with_first_dose or opening.owed or sums(scenario, opening.groups, "with_first_dose").any()
    )
    sent = invitations_by_group(scenario, opening.invitations, scenario.start if under_way else dt.date.min)
    rows = _counts(scenario, sent)
    waiting, dosed, full, _ = (sums(scenario, rows, count) for count in COUNTS)
    update = {
        "invitations": (*uninvited(scenario, waiting + dosed - sums(scenario, sent, "people")), *sent),
        "groups": rows,
        "waiting": int(waiting.sum()),
        "with_first_dose": int(dosed.sum()),
        "fully_vaccinated": int(full.sum()),
        "owed": tuple(owed_by_group(scenario, opening.owed, dosed - full)),
        "completed": tuple(_completed(scenario, full)),
    }
    return scenario.model_copy(update={"opening": opening.model_copy(update=update)})


def sums(scenario: Scenario, rows: Sequence[Any], count: str) -> Floats:
    """By group, of the rows that name one."""
    found = dict.fromkeys((group.name for group in scenario.groups), 0.0)
    for row in (row for row in rows if row.group):
        found[row.group] += getattr(row, count)
    return np.array(list(found.values()))


def sizes_of(scenario: Scenario) -> Floats:
    return np.array([group.size for group in scenario.groups], dtype=float)


def named(scenario: Scenario, people: Floats) -> Iterator[tuple[str, int]]:
    return ((scenario.groups[group].name, int(people[group])) for group in np.flatnonzero(people))


def _with_uptakes(scenario: Scenario) -> Scenario:
    """A group whose uptake is known in some regions has the first wave's response in the others."""
    regional = {row.group for region in scenario.regions for row in region.groups if row.uptake is not None}
    usual = dict(zip(("uptake", "uptake_sd"), response_on(scenario, scenario.start), strict=True))
    groups = tuple(
        group.model_copy(update=usual) if group.uptake is None and group.name in regional else group
        for group in scenario.groups
    )
    return scenario.model_copy(update={"groups": groups})


def _with_waves(scenario: Scenario) -> Scenario:
    """One more on each day when a group opens, independent of the others if their correlation is a matrix."""
    dates = {group.opens for group in scenario.groups if group.opens}
    dates |= {scenario.start} if not scenario.waves and scenario.to_invite > 0 else set()
    added = [
        Wave(date=date, **dict(zip(("response", "response_sd"), response_on(scenario, date), strict=True)))
        for date in sorted(dates - {wave.date for wave in scenario.waves})
        if scenario.period_of(date) in range(scenario.first_dose_periods)
    ]
    own, correlation = len(scenario.waves), scenario.response_correlation
    if added and (isinstance(correlation, tuple) or correlation < 0):
        matrix = np.eye(own + len(added))
        matrix[:own, :own] = np.where(np.eye(own), 1, correlation)
        correlation = tuple(map(tuple, matrix.tolist()))
    return scenario.model_copy(
        update={"waves": (*scenario.waves, *added), "response_correlation": correlation}
    )


def invitations_by_group(
    scenario: Scenario, rows: Sequence[SentInvitations], today: dt.date
) -> list[SentInvitations]:
    """A group that opened before `today` was all invited then, unless a row names it, or one from then on
    names nobody. More invitations than a group has people are reminders."""
    unnamed = [scenario.period_of(row.date) for row in rows if not row.group]
    told, room, sent = {row.group for row in rows}, sizes_of(scenario), []
    opened = {group.name: group.opens for group in scenario.groups if group.opens and group.opens < today}
    implied = [
        invitation(scenario, opened[group.name], group.name, group.size)
        for group in scenario.groups
        if group.name in opened.keys() - told
        and all(x < scenario.period_of(opened[group.name]) for x in unnamed)
    ]
    column = {group.name: column for column, group in enumerate(scenario.groups)}
    for row in sorted([*rows, *implied], key=lambda row: (not row.group, row.date)):
        if row.group:
            parts = [(row.group, int(min(row.people, room[column[row.group]])))]
        else:
            last_day = scenario.last_day(scenario.period_of(row.date))
            is_open = np.array([(group.opens or last_day) <= last_day for group in scenario.groups])
            parts = [*named(scenario, down_the_list(row.people, room * is_open, room))]
        for name, people in parts:
            room[column[name]] -= people
            sent.append(row.model_copy(update={"group": name, "people": people}))
    told = {row.group for row in sent}
    sent += [invitation(scenario, date, name, 0) for name, date in opened.items() if name not in told]
    return sorted(sent, key=lambda row: row.date)


def invitation(scenario: Scenario, date: dt.date, group: str | None, people: int) -> SentInvitations:
    response, response_sd = response_on(scenario, date)
    return SentInvitations(date=date, people=people, response=response, response_sd=response_sd, group=group)


def responding(scenario: Scenario, sent: Sequence[SentInvitations]) -> Floats:
    """By group: how many of those invited will ever come."""
    uptake = {group.name: group.uptake for group in scenario.groups}
    people = dict.fromkeys(uptake, 0.0)
    for row in sent:
        own = uptake[row.group or ""]
        people[row.group or ""] += row.people * (row.response if own is None else own)
    return np.rint(list(people.values()))


def _counts(scenario: Scenario, sent: Sequence[SentInvitations]) -> tuple[GroupPeople, ...]:
    """The opening's rows, and one more for each group with its part of what they leave of the whole's."""
    opening, sizes = scenario.opening, sizes_of(scenario)
    waiting, dosed, full, _ = (sums(scenario, opening.groups, count) for count in COUNTS)
    rooms = responding(scenario, sent), sums(scenario, sent, "people"), sizes
    more_dosed = down_the_list(opening.with_first_dose - dosed.sum(), *(x - dosed - waiting for x in rooms))
    dosed = dosed + more_dosed
    more_waiting = down_the_list(opening.waiting - waiting.sum(), *(x - dosed - waiting for x in rooms))
    dated, owed = (sums(scenario, rows, "people") for rows in (opening.completed, opening.owed))
    completed = max(opening.fully_vaccinated, sum(row.people for row in opening.completed))
    rooms = np.minimum(dated, dosed), dosed - owed, dosed
    more_full = down_the_list(completed - full.sum(), *(x - full for x in rooms))
    more = np.column_stack([more_waiting, more_dosed, more_full]).astype(int).tolist()
    return opening.groups + tuple(
        GroupPeople(group=group.name, waiting=own[0], with_first_dose=own[1], fully_vaccinated=own[2])
        for group, own in zip(scenario.groups, more, strict=True)
        if any(own) or not opening.groups
    )


def uninvited(scenario: Scenario, came: Floats) -> Iterator[SentInvitations]:
    """Those who came without an invitation count as invited long ago, so that nobody is invited twice."""
    long_ago = scenario.date_of(-len(scenario.booking_curve.shares))
    for name, people in named(scenario, came.clip(0)):
        yield SentInvitations(date=long_ago, people=people, response=1, group=name)


def owed_by_group(scenario: Scenario, rows: Sequence[Any], unfinished: Floats) -> Iterator[Any]:
    """Rows without a group go by the courses that are unfinished, among those who may have the vaccine."""
    left = (unfinished - sums(scenario, rows, "people")).clip(0)
    takers = {
        vaccine.name: np.array(
            [any(x.group in (None, group.name) for x in vaccine.eligible) for group in scenario.groups]
        )
        for vaccine in scenario.vaccines
    }
    yield from (row for row in rows if row.group)
    for row in sorted(
        (row for row in rows if not row.group), key=lambda row: (not takers[row.vaccine].any(), row.due)
    ):
        parts = down_the_list(row.people, left * takers[row.vaccine], left)
        parts += in_proportion(
            row.people - parts.sum(), unfinished if unfinished.any() else sizes_of(scenario)
        )
        left = (left - parts).clip(0)
        for name, people in named(scenario, parts):
            yield row.model_copy(update={"group": name, "people": people})


def _completed(scenario: Scenario, full: Floats) -> Iterator[CompletedCourses]:
    """Courses without a date count as completed just before the start, so that no booster comes too soon."""
    rows = scenario.opening.completed
    left = (full - sums(scenario, rows, "people")).clip(0)
    yield from (row for row in rows if row.group)
    for row in sorted((row for row in rows if not row.group), key=lambda row: row.date):
        left = left - (parts := down_the_list(row.people, left))
        yield from (row.model_copy(update={"group": name, "people": n}) for name, n in named(scenario, parts))
    for name, people in named(scenario, left):
        yield _Undated(date=scenario.date_of(-1), people=people, group=name)
