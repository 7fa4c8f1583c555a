"""Invitations in order of priority.

Left to itself, the solver invites whoever responds best, and a little of every group to spread its risk. So
its answer gives only the slots, and the bookings to aim for. Each date's invitations then go down the list.
A lower group is invited out of turn only for slots that no higher one can take.
"""

from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.attribution import bookings_by_group
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.campaign.room import Room
from vaxgui.ledger.sharing import in_proportion

_WEEKS_AHEAD = 2  # bookings are matched this long after the next wave, or errors would grow from wave to wave
_LEAST_EARLY_SHARE = 0.25  # of a wave's bookings, assumed before the next wave; a floor caps the invitations
_NEGLIGIBLE_SHARE = 1e-3  # of a group's uninvited


class _Served(NamedTuple):
    """Group × period: the `people` served if each slot went to the highest group that can take it. Of those,
    `may_not` are served out of turn since the groups above are not eligible, and `full` since those live
    where capacity is full. `untaken` are the slots, by period, for which nobody waiting is eligible."""

    people: Floats
    may_not: Floats
    full: Floats
    untaken: Floats


def in_priority_order(campaign: Campaign, first: Floats, second: Floats, solved: Floats) -> Floats:
    """Whole people by wave, from the solver's slots as link × period and its own invitations."""
    demand, served = campaign.demand, _in_strict_order(campaign, first, second)
    filled, invitations = demand.by_date(demand.filled_in_order()), np.zeros(len(solved))
    dates = list(dict.fromkeys(demand.date[demand.order].tolist()))
    begins = [max(0, demand.offsets[demand.own][demand.date == date][0]) for date in dates]
    least, everyone = (
        np.minimum(demand.least, filled),
        not campaign.adapts or solved.sum() > 0.999 * filled.sum(),
    )
    for number, (date, begin, end) in enumerate(
        zip(dates, begins, [*begins[1:], demand.periods], strict=False)
    ):
        later, rest = dates[number + 1 :], filled.sum() - invitations.sum()
        wave = _Wave(campaign, invitations, date, range(begin, max(end, begin + 1)))
        wave.room = min(demand.most[date], rest - least[later].sum())
        wave.out_of_turn(served)
        aim = wave.each @ (solved * ~np.isin(demand.date, later)) - served.untaken[: wave.ahead].sum()
        wave.in_turn(aim, served)
        last = [
            group
            for group, own in wave.of.items()
            if not np.isin(demand.date[wave.groups == group], later).any()
        ]
        wave.make_up(np.inf, last * bool(everyone))
        wave.make_up(max(least[date], (rest - demand.most[later].sum()) * everyone), list(wave.of))
    return invitations


class _Wave:
    """One date's `invitations`, as they are added. The `span` lasts until the next date. `each` is the
    bookings that an invitation has brought before the period `ahead`."""

    def __init__(self, campaign: Campaign, invitations: Floats, date: int, span: range) -> None:
        self._demand = demand = campaign.demand
        self._invitations, self._span, self.groups = invitations, span, demand.group[demand.own]
        self.of = {int(self.groups[wave]): int(wave) for wave in np.flatnonzero(demand.date == date)}
        self.ahead, self.room = span.stop + _WEEKS_AHEAD * campaign.week, np.inf
        self.each = demand.per_invitation[: self.ahead, demand.own].sum(axis=0)
        self._may_have = _may_have(campaign)[span.start : span.stop]
        self._soon = _may_have(campaign)[span.start : self.ahead].sum(axis=(0, 1)) > 0

    def _covers(self, high: int, low: int) -> bool:
        """Whether `high` is eligible for everything that `low` is, throughout the span."""
        return bool((self._may_have[..., high] >= self._may_have[..., low]).all())

    def _left(self, group: int) -> float:
        return float(self._demand.uninvited[group] - self._invitations[self.groups == group].sum())

    def _invite(self, group: int, people: float, tidy: bool = True) -> float:
        """Invites up to so many, and returns them. If `tidy`, it neither sends a handful nor leaves one for
        later."""
        left, dust = self._left(group), tidy * _NEGLIGIBLE_SHARE * self._demand.uninvited[group]
        people = min(left if people >= left - dust > 0 else people * (people >= dust), left, self.room)
        self._invitations[self.of[group]] += (people := max(0, round(people)))
        self.room -= people
        return people

    def out_of_turn(self, served: _Served) -> None:
        """If any group is served out of turn, invite each group for its own slots. The higher groups need
        theirs too, or the lower one would take their slots."""
        demand, span = self._demand, slice(self._span.start, self._span.stop)
        if not (served.may_not + served.full)[:, span].any():
            return
        each = demand.per_invitation[span].sum(axis=0)
        coming = np.bincount(
            demand.group, each * np.append(demand.sent, self._invitations), len(demand.queue_of)
        )
        each = np.maximum(each, _LEAST_EARLY_SHARE * demand.response)[demand.own]
        for group in self.of:
            alike = [own for own in self.of if self._covers(own, group) and self._covers(group, own)]
            for slots, takers in ((served.people - served.full, alike), (served.full, [group])):
                needed = slots[group, span].sum()
                for own in takers if needed else ():
                    coming[own] += (
                        self._invite(own, (needed - coming[own]) / max(each[self.of[own]], 1e-9))
                        * each[self.of[own]]
                    )
                    needed -= (used := min(needed, coming[own]))
                    coming[own] -= used
                    if self._left(own):
                        break

    def in_turn(self, aim: float, served: _Served) -> None:
        """Invite down the list until bookings reach the `aim`. A group that is eligible for less than a lower
        one is invited only for the slots that it will get."""
        blocked: list[int] = []
        for group in (own for own in self.of if self._soon[own]):
            if any(self._covers(high, group) for high in blocked):
                continue
            each = max(self.each[self.of[group]], 1e-9)
            people = (aim - self.each @ self._invitations) / each
            if not all(self._covers(group, low) for low in self.of if low > group):
                own = self.groups == group
                before = (
                    self._demand.per_invitation[: self.ahead, : len(self._demand.sent)].sum(axis=0)
                    * self._demand.sent
                )
                booked = (
                    self.each[own] @ self._invitations[own]
                    + before[self._demand.group[: len(before)] == group].sum()
                )
                people = min(people, (served.people[group, : self.ahead].sum() - booked) / each)
            self._invite(group, people)
            blocked += [group] * bool(self._left(group))

    def make_up(self, people: float, groups: list[int]) -> None:
        """Top up this date's invitations to `people`, from these groups in order."""
        for group in groups:
            self._invite(group, people - self._invitations[list(self.of.values())].sum(), tidy=False)


def _may_have(campaign: Campaign) -> Flags:
    """Period × vaccine × group."""
    return campaign.first_by_vaccine(campaign.open_to.T).T[:, :, campaign.demand.queue_of] > 0


def _in_strict_order(campaign: Campaign, first: Floats, second: Floats) -> _Served:
    demand, places, may_have = campaign.demand, campaign.places, _may_have(campaign)
    first, second = campaign.first_by_vaccine(first), campaign.first_by_vaccine(second)
    groups, count = demand.group[demand.own], len(demand.queue_of)
    response = np.bincount(groups, demand.response[demand.own], count) / np.maximum(
        np.bincount(groups, minlength=count), 1
    )
    opens = [
        demand.offsets[demand.own][groups == group].min(initial=demand.periods) for group in range(count)
    ]
    wanting = np.rint(bookings_by_group(campaign, np.zeros((len(places), len(groups)))).sum(axis=0))
    shares, untaken = places.people.size / places.population[:, None], np.zeros(demand.periods)
    room = Room.beside(campaign, campaign.owed.sum(axis=1)) if np.ptp(shares, axis=0).max() > 0.01 else None
    people, may_not, full = np.zeros((3, count, demand.periods))
    for period in range(demand.periods):
        slots, open_to = np.rint(first[:, period]), may_have[period]
        for group in range(count):
            wanting[group] += np.ceil(places.willing[:, group] * response[group]) * (
                period == max(0, opens[group])
            )
            offered = np.flatnonzero(open_to[:, group] & (slots > 0)).tolist()
            for vaccine in sorted(offered, key=lambda own: open_to[own, group:].sum()):
                later = _usual_date(campaign, vaccine, period, second)
                fitting = room.fit(wanting[group], period, later) if room else wanting[group]
                given = in_proportion(min(slots[vaccine], fitting.sum()), fitting)
                if room:
                    room.take(given, period, later)
                wanting[group] -= given
                slots[vaccine] -= given.sum()
                people[group, period] += given.sum()
                if (above := wanting[:group].sum(axis=1) > 0).any():
                    (full if open_to[vaccine, :group][above].any() else may_not)[group, period] += given.sum()
        untaken[period] = slots @ ~(open_to @ (wanting.sum(axis=1) > 0)) * wanting.any()
    return _Served(people, may_not, full, untaken)


def _usual_date(campaign: Campaign, vaccine: int, period: int, second: Floats) -> int:
    """Of the second dose: the busiest period of the interval."""
    dates = [period + gap for gap in campaign.links[vaccine].gaps]
    return max(dates, key=lambda later: second[vaccine, later], default=NONE)
