"""Invitations sent and people waiting."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence

from vaxgui.scenario.live.restart import response_on
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import SentInvitations
from vaxgui.scenario.progress import DatedPeople, Progress


def invitations_sent(scenario: Scenario, progress: Progress) -> list[SentInvitations]:
    """Those of the scenario's own opening, then one row for each period with invitations since."""
    since = scenario.start if scenario.opening.invitations else dt.date.min
    people = by_period(scenario, [row for row in progress.invited if since <= row.date])
    sent = list(scenario.opening.invitations)
    for period, count in sorted(people.items()):
        date = scenario.date_of(period)
        response, response_sd = response_on(scenario, date)
        if count:
            sent.append(SentInvitations(date=date, people=count, response=response, response_sd=response_sd))
    return sent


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
    expected, responding = _expected_bookings(scenario, sent)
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
    scenario: Scenario, sent: Sequence[SentInvitations]
) -> tuple[dict[int, float], dict[int, float]]:
    """People by the period that they want, and by the period of their invitation."""
    shares = scenario.booking_curve.shares
    total = sum(shares)
    wanting: dict[int, float] = {}
    responding: dict[int, float] = {}
    for wave in sent:
        first = scenario.period_of(wave.date)
        responding[first] = responding.get(first, 0) + wave.people * wave.response
        for period, share in enumerate(shares, first):
            wanting[period] = wanting.get(period, 0) + wave.people * wave.response * share / total
    return wanting, responding
