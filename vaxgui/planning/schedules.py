"""What planning and simulation both read from a scenario's calendar, and how doses pair up."""

import numpy as np

from vaxgui.arrays import Ints
from vaxgui.scenario.model import Scenario


def published_limits(scenario: Scenario) -> dict[tuple[int, int], int]:
    """First-dose limits already announced, by (vaccine, period)."""
    names = [vaccine.name for vaccine in scenario.vaccines]
    limits: dict[tuple[int, int], int] = {}
    for row in scenario.opening.published:
        key = names.index(row.vaccine), scenario.period_of(row.date)
        if 0 <= key[1] < scenario.first_dose_periods:
            limits[key] = limits.get(key, 0) + row.first
    return limits


def open_periods(scenario: Scenario) -> np.ndarray:
    """Whether any dose can be given. Capacity that carries over does not open a closed day."""
    capacity = np.array(scenario.capacity_by_period())
    if not scenario.capacity_carries_over:
        return capacity > 0
    closed = np.array([scenario.is_closed(period) for period in range(len(capacity))])
    return np.asarray((np.cumsum(capacity) > 0) & ~closed)


def first_in_first_out(first: Ints, second: Ints) -> Ints:
    """Rows of (first-dose period, second-dose period, people), with the second doses in the firsts' order."""
    started, finished = np.cumsum(first), np.cumsum(second)
    ends = np.union1d(started, finished)
    ends = ends[(ends > 0) & (ends <= min(started[-1], finished[-1]))]
    rows = [np.searchsorted(started, ends), np.searchsorted(finished, ends), np.diff(ends, prepend=0)]
    return np.column_stack(rows).astype(np.int64)


def invitation_range(scenario: Scenario) -> tuple[Ints, Ints]:
    waves, everyone = scenario.waves, scenario.to_invite
    most = [everyone if wave.most is None else min(wave.most, everyone) for wave in waves]
    return np.array([wave.least for wave in waves], dtype=np.int64), np.array(most, dtype=np.int64)


def filled_in_order(scenario: Scenario, order: Ints) -> Ints:
    """Everyone's invitation, with each wave in turn as full as the waves' bounds allow."""
    people, most = invitation_range(scenario)
    filled = np.minimum(np.cumsum((most - people)[order]), scenario.to_invite - people.sum())
    people[order] += np.diff(filled, prepend=0)
    return people
