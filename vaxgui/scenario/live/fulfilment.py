"""Which real deliveries fulfilled which promises."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from vaxgui.scenario.model import Delivery, Scenario, Vaccine
from vaxgui.scenario.progress import ActualDelivery

# How implausible each explanation is, on the scale of a negative log likelihood.
_MOVED, _PER_WEEK, _SPLIT, _UNEXPLAINED = 1.5, 0.5, 0.3, 5.0
_USUAL_SIZE_ERROR = 0.25
_EARLIEST_DAYS, _LATEST_DAYS = 7, 42
_MOST_JOINED, _MOST_PARTS = 4, 5


@dataclass(frozen=True)
class Fulfilment:
    """The promises of one period, and what came for them. `doses` is their share of `arrivals`, which may
    have fulfilled other promises too. `delay` is in periods, and None if nothing came."""

    period: int
    promises: tuple[Delivery, ...]
    arrivals: tuple[ActualDelivery, ...]
    doses: float
    delay: int | None

    @property
    def promised(self) -> float:
        return sum(promise.doses for promise in self.promises)


def fulfilments(scenario: Scenario, vaccine: Vaccine) -> list[Fulfilment]:
    """One for each period with a promise up to today's, and each later one that a delivery names."""
    if scenario.progress is None:
        return []
    today = scenario.progress.today
    promises: dict[int, list[Delivery]] = defaultdict(list)
    for promise in vaccine.deliveries:
        if promise.date >= scenario.start and promise.doses > 0:
            promises[scenario.period_of(promise.date)].append(promise)
    named: dict[int, list[ActualDelivery]] = defaultdict(list)
    unnamed: dict[int, list[ActualDelivery]] = defaultdict(list)
    for row in scenario.progress.delivered:
        if (
            row.vaccine != vaccine.name
            or scenario.period_of(row.date) > scenario.period_of(today)
            or not row.doses
        ):
            continue
        if row.promised and scenario.period_of(row.promised) in promises:
            named[scenario.period_of(row.promised)].append(row)
        elif row.date >= scenario.start:
            unnamed[scenario.period_of(row.date)].append(row)
    now = scenario.period_of(today)
    for period in named.keys() & unnamed.keys():
        if any(scenario.period_of(row.date) == period for row in named[period]) and not any(
            earlier < period and earlier not in named for earlier in promises
        ):
            named[period] += unnamed.pop(period)  # a second lorry for a promise, with no other left to meet
    due = sorted(period for period in promises if period <= now and period not in named)
    blocks = [([period], rows) for period, rows in named.items()]
    blocks += _aligned(
        [(period, sum(promise.doses for promise in promises[period])) for period in due],
        sorted(unnamed.items()),
        now,
        scenario.period_days,
    )
    found = [item for periods, rows in blocks for item in _shared(scenario, promises, periods, rows)]
    return sorted(found, key=lambda item: item.period)


def promised_expiries(met: Sequence[Fulfilment]) -> dict[ActualDelivery, dt.date]:
    """A delivery entered without an expiry date has that of its promise. If it came after that date, it has
    the shelf life that was promised."""
    return {
        row: promise.expires + (row.date - promise.date) * (promise.expires < row.date)
        for item in reversed(met)
        for promise in item.promises
        for row in item.arrivals
        if promise.expires
    }


def _shared(
    scenario: Scenario, promises: dict[int, list[Delivery]], periods: list[int], rows: list[ActualDelivery]
) -> Iterator[Fulfilment]:
    promised = {period: sum(promise.doses for promise in promises[period]) for period in periods}
    came = sum(row.doses for row in rows)
    bulk = max(rows, key=lambda row: row.doses, default=None)
    for period in periods:
        delay = scenario.period_of(bulk.date) - period if bulk else None
        share = promised[period] / sum(promised.values())
        yield Fulfilment(period, tuple(promises[period]), tuple(rows), came * share, delay)


def _aligned(
    promises: Sequence[tuple[int, float]],
    arrivals: Sequence[tuple[int, list[ActualDelivery]]],
    now: int,
    period_days: int,
) -> list[tuple[list[int], list[ActualDelivery]]]:
    """The likeliest way to pair promises with arrivals in order, as a shortest path over how many of each are
    explained. Several promises may come as one arrival, or one promise in several."""
    sizes = [(period, float(sum(row.doses for row in rows))) for period, rows in arrivals]
    best: list[dict[int, tuple[float, int, int]]] = [{} for _ in range(len(promises) + 1)]
    best[0][0] = (0.0, 0, 0)
    for i, reached in enumerate(best):
        j = min(reached)
        while j in reached or j < max(reached):
            steps = _steps(promises[i : i + _MOST_JOINED], sizes[j : j + _MOST_PARTS], now, period_days)
            for joined, parts, cost in steps if j in reached else ():
                option = (reached[j][0] + cost, joined, parts)
                best[i + joined][j + parts] = min(option, best[i + joined].get(j + parts, option))
            j += 1
    blocks = []
    i, j = len(promises), len(arrivals)
    while i or j:
        _, joined, parts = best[i][j]
        rows = [row for _, part in arrivals[j - parts : j] for row in part]
        blocks.append(([period for period, _ in promises[i - joined : i]], rows))
        i, j = i - joined, j - parts
    return blocks


def _steps(
    promises: Sequence[tuple[int, float]], arrivals: Sequence[tuple[int, float]], now: int, period_days: int
) -> Iterator[tuple[int, int, float]]:
    """(promises explained, arrivals explained, cost) for each way to explain the next of either."""
    lag = (arrivals[0][0] - promises[0][0]) * period_days if promises and arrivals else None
    if arrivals and (lag is None or lag <= _LATEST_DAYS):
        yield 0, 1, _UNEXPLAINED
    if promises and (lag is None or lag >= -_EARLIEST_DAYS):
        weeks = (now - promises[0][0]) * period_days / 7
        still_late = _MOVED + _PER_WEEK * weeks if weeks else 0.0
        yield 1, 0, _UNEXPLAINED if arrivals else min(_UNEXPLAINED, still_late)
    if lag is None or not -_EARLIEST_DAYS <= lag <= _LATEST_DAYS:
        return
    for joined in range(1, len(promises) + 1):
        yield joined, 1, _misfit(promises[:joined], arrivals[:1], period_days)
    for parts in range(2, len(arrivals) + 1):
        yield 1, parts, _misfit(promises[:1], arrivals[:parts], period_days) + _SPLIT * (parts - 1)


def _misfit(
    promises: Sequence[tuple[int, float]], arrivals: Sequence[tuple[int, float]], period_days: int
) -> float:
    ratio = sum(doses for _, doses in arrivals) / sum(doses for _, doses in promises)
    cost = 2.5 * math.log1p(
        (math.log(ratio) / _USUAL_SIZE_ERROR) ** 2 / 4
    )  # Student's t: sizes can be far off
    for due, _ in promises:
        for came, _ in arrivals:
            weeks = abs(came - due) * period_days / 7
            cost += (_MOVED * min(1, weeks) + _PER_WEEK * weeks) * (3 if came < due else 1)
    return cost
