"""How many came each week for a first dose, by place and group, and whether more would have.

In a week, pace × (uptake × invited − those who have come)⁺ people want one. Plans, futures and learning all
rest on that.
"""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.scenario.by_group import sizes_of, sums
from vaxgui.scenario.groups import may_have, sizes_by_region
from vaxgui.scenario.live.book import Book
from vaxgui.scenario.live.courses import Courses
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import SentInvitations

_FULL = 0.95  # of the slots, or of the capacity
_RUN_OUT = 0.25  # the stock that is left, in weeks of doses
_MOST_WEEKS = 160


@dataclass(frozen=True, eq=False)
class Turnout:
    """The weeks end on the morning of the plan's period. Arrays are week × place × group, or broadcast to it.
    `before` had a first dose when the week began. The share `invited` is the week's mean. In a `short` week,
    slots, capacity or stock ran out. An `assumed` one has the plan's figures in place of a report."""

    begins: list[dt.date]
    sizes: Floats
    first: Floats
    before: Floats
    invited: Floats
    short: Flags
    assumed: Flags


def turnout(
    scenario: Scenario,
    courses: Courses,
    sent: Sequence[SentInvitations],
    books: Mapping[str, Book],
    day: dt.date,
    regional: bool,
) -> Turnout:
    given = [row for row in courses.given if row.date < day]
    counted = scenario.opening.with_first_dose or scenario.opening.groups
    since = scenario.start if counted else min([day, *(row.date for row in (*given, *sent))])  # type: ignore[attr-defined]
    weeks = min(max(0, -((since - day).days // 7)), _MOST_WEEKS)
    begins = [day - dt.timedelta(weeks=weeks - week) for week in range(weeks)]
    sizes = sizes_by_region(scenario) if regional else sizes_of(scenario)[None]
    row_of = {region.name: row for row, region in enumerate(scenario.regions) if regional}
    column = {group.name: column for column, group in enumerate(scenario.groups)}
    first, (doses, assumed) = np.zeros((weeks + 1, *sizes.shape)), np.zeros((2, weeks + 1, len(sizes), 1))
    for row in (row for row in given if row.date >= since):
        cell = max(0, weeks + 1 + (row.date - day).days // 7), row_of.get(row.region or "", 0)
        first[cell][column.get(row.group or "", 0)] += row.first
        doses[cell] += row.doses
        assumed[cell] += row.assumed * row.first
    whole = np.maximum(sizes_of(scenario), 1)
    first[0] += sizes * sums(scenario, courses.opening.groups, "with_first_dose") / whole
    invited = np.zeros((weeks, 1, len(whole)))
    for wave in sent:
        opened = scenario.date_of(scenario.period_of(wave.date))
        open_for = np.clip([((begin - opened).days + 7) / 7 for begin in begins], 0, 1)
        invited[:, 0, column[wave.group or ""]] += open_for * wave.people / whole[column[wave.group or ""]]
    short = np.zeros(first[1:].shape, dtype=bool)
    for week, begin in enumerate(begins):
        short[week] = _ran_out(scenario, books, begin, first[week + 1].sum(), doses[week + 1].sum())
    short |= doses[1:] >= _FULL * _capacity(scenario, begins, regional)
    return Turnout(begins, sizes, first[1:], np.cumsum(first, axis=0)[:-1], invited, short, assumed[1:] > 0)


def _ran_out(
    scenario: Scenario, books: Mapping[str, Book], begin: dt.date, first: float, doses: float
) -> Flags:
    """By group: the published slots were full, or little was left of the vaccines that it may have."""
    end, progress = begin + dt.timedelta(days=6), scenario.progress
    published = scenario.adopted.slots if scenario.adopted else ()
    slots = [row.first for row in published if begin <= row.date <= end]
    allowed = np.array(
        [[may_have(x, group.name, begin, 7).any() for x in scenario.vaccines] for group in scenario.groups]
    )
    left = allowed @ [books[vaccine.name].held_after(end) for vaccine in scenario.vaccines]
    recorded = bool(progress and (progress.delivered or progress.stock))
    full = bool(slots) and first >= _FULL * sum(slots)
    return np.asarray(full | ~allowed.any(axis=1) | (recorded & (left <= _RUN_OUT * doses)))


def _capacity(scenario: Scenario, begins: Sequence[dt.date], regional: bool) -> Floats:
    """Week × place × 1. It is not known before the start."""
    regions = scenario.regions if regional else [None]
    running = np.cumsum([[0, *scenario.capacity_by_period(region)] for region in regions], axis=1)
    first = np.array([scenario.period_of(begin) for begin in begins], dtype=np.int64)
    last = first + 7 // scenario.period_days
    known = (first >= 0) & (last < running.shape[1])
    return np.where(known, running[:, last * known] - running[:, first * known], np.inf).T[:, :, None]


def wanted_each_week(weeks: Turnout, uptake: Floats, pace: Floats) -> Iterator[Floats]:
    """Those who wanted a first dose, with any left waiting by a short week. After a week with doses and slots
    to spare, nobody is waiting. In weeks that are only `invited` for, all are taken to be served."""
    waiting = came = np.zeros(1)
    for week, invited in enumerate(weeks.invited):
        came = weeks.before[week] if week < len(weeks.first) else came
        wanted = waiting + pace * np.maximum(uptake * invited * weeks.sizes - came - waiting, 0)
        yield wanted
        given = weeks.first[week] if week < len(weeks.first) else wanted
        held_back = week < len(weeks.first) and weeks.short[week] | weeks.assumed[week]
        waiting, came = (wanted - given).clip(0) * held_back, came + given


def left_waiting(weeks: Turnout, uptake: Floats, pace: Floats) -> Floats:
    """Place × group, at the end."""
    wanted = [np.zeros(weeks.sizes.shape), *wanted_each_week(weeks, uptake, pace)][-1]
    return np.asarray(((wanted - weeks.first[-1:]).clip(0) * (weeks.short | weeks.assumed)[-1:]).sum(axis=0))
