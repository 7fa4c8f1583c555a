"""Invitations sent and people waiting."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence

from vaxgui.scenario.by_group import invitation, invitations_by_group
from vaxgui.scenario.groups import with_everyone
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import SentInvitations
from vaxgui.scenario.progress import DatedPeople, Progress


def invitations_sent(scenario: Scenario, progress: Progress) -> list[SentInvitations]:
    """Those of the scenario's own opening, then one row for each period and group with invitations since.
    Where people differ, each has a group. A group that opened under a published plan was invited as the
    record says."""
    since = scenario.start if scenario.opening.invitations else dt.date.min
    people, sent = Counter[tuple[int, str]](), list(scenario.opening.invitations)
    for row in (row for row in progress.invited if since <= row.date):
        people[scenario.period_of(row.date), row.group or ""] += row.people
    sent += [
        invitation(scenario, scenario.date_of(period), group or None, count)
        for (period, group), count in sorted(people.items())
        if count or group
    ]
    if not scenario.people_differ:
        return sent
    planned = (
        min((row.date for row in scenario.adopted.invitations), default=dt.date.max)
        if scenario.adopted
        else dt.date.max
    )
    today = max(scenario.start, scenario.date_of(scenario.period_of(progress.today)))
    sent += [
        invitation(scenario, x.opens, x.name, 0)
        for x in scenario.groups
        if x.opens and planned <= x.opens < today
    ]
    return invitations_by_group(with_everyone(scenario), sent, today)


def by_period(scenario: Scenario, rows: Sequence[DatedPeople]) -> Counter[int]:
    people = Counter[int]()
    for row in rows:
        people[scenario.period_of(row.date)] += row.people
    return people


def waiting_in(scenario: Scenario, progress: Progress, sent: Sequence[SentInvitations], now: int) -> int:
    """People who wanted a first dose before period `now` and have not had one.

    Bookings are those on record for the periods that the record spans, and the expected ones for the others.
    """
    counts = {
        scenario.period_of(row.date): row.people for row in sorted(progress.waiting, key=lambda row: row.date)
    }
    if scenario.opening.waiting or scenario.opening.invitations:
        counts.setdefault(0, scenario.opening.waiting)
    booked = by_period(scenario, progress.booked)
    recorded = range(min(booked), max(booked) + 1) if booked else range(0)
    given = Counter[int]()
    for row in progress.given:
        given[scenario.period_of(row.date)] += row.first
    expected, responding = _expected_bookings(scenario, sent, now)
    waiting = to_come = 0.0
    for period in sorted({*counts, *booked, *given, *expected, now}):
        waiting = counts.get(period, waiting)
        if period == now:
            break
        to_come += responding.get(period, 0) - expected.get(period, 0)
        wanting = booked[period] if period in recorded else expected.get(period, 0)
        # People may come sooner than expected, but only those who were invited.
        waiting = max(waiting + wanting - given[period], 0 if period in recorded else -to_come)
    return max(0, round(waiting))


def _expected_bookings(
    scenario: Scenario, sent: Sequence[SentInvitations], now: int
) -> tuple[dict[int, float], dict[int, float]]:
    """People by the period that they want, and by the period of their invitation."""
    curve, groups = scenario.booking_curve.shares, {group.name: group for group in scenario.groups}
    wanting: dict[int, float] = {}
    responding: dict[int, float] = {}
    for wave in sent:
        first = scenario.period_of(wave.date)
        group, shares = groups.get(wave.group or ""), [share / sum(curve) for share in curve]
        people = wave.people * (wave.response if group is None or group.uptake is None else group.uptake)
        if group and (pace := group.pace_in(scenario.period_days)):
            shares = [pace * (1 - pace) ** delay for delay in range(now - first)]
        responding[first] = responding.get(first, 0) + people
        for period, share in enumerate(shares, first):
            wanting[period] = wanting.get(period, 0) + people * share
    return wanting, responding
