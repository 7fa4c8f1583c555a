"""A plan on futures that the planner brings: what came of each promise, and when."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from vaxgui.engine.futures import Deliveries, Futures, Sampler, whole
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.plan import Plan
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.let_down import let_down_of
from vaxgui.simulation.outcomes import Outcomes
from vaxgui.simulation.simulate import Trial
from vaxgui.task import Task


class Came(NamedTuple):
    """One promise may come in several parts."""

    future: int
    vaccine: int
    promised: dt.date
    date: dt.date
    doses: float


def simulate_on(plan: Plan, scenario: Scenario, rows: Sequence[Came], seed: int, task: Task) -> Outcomes:
    """One run for each future, with random bookings. `scenario` has the promises before any were weighed."""
    by_future: dict[int, list[Came]] = defaultdict(list)
    for came in rows:
        by_future[came.future].append(came)
    sampler = Sampler(plan.campaign, task)
    trial = _Brought(
        plan.scenario, sampler, len(by_future), seed, plan.shortfalls, as_promised=scenario, table=by_future
    )
    outcomes = trial.outcomes(policy_of(plan, sampler), task, curves=True)
    return replace(outcomes, let_down=let_down_of(outcomes, (), plan.shortfalls))


@dataclass(frozen=True, eq=False, kw_only=True)
class _Brought(Trial):
    as_promised: Scenario
    table: Mapping[int, Sequence[Came]]

    def batches(self) -> Iterable[Futures]:
        listed = iter(self.table.values())
        for futures in super().batches():
            batch = [next(listed) for _ in range(futures.runs)]
            yield replace(
                futures,
                deliveries=tuple(self._deliveries(*real, batch) for real in enumerate(futures.deliveries)),
            )

    def _deliveries(self, vaccine: int, drawn: Deliveries, batch: list[Sequence[Came]]) -> Deliveries:
        """The lots of one date share what came of it by their sizes."""
        lots, planned, sizes = drawn.lots, self.scenario.vaccines[vaccine].deliveries, drawn.lots.doses.copy()
        dates = np.array([planned[row].date for row in lots.rows.tolist()], dtype="datetime64[D]")
        of_date = {date.item(): np.flatnonzero(dates == date) for date in np.unique(dates)}
        shares = {date: (sizes[own] + 1e-9) / (sizes[own] + 1e-9).sum() for date, own in of_date.items()}
        for date, own in of_date.items():
            if any(planned[row].doubted for row in lots.rows[own].tolist()):
                promised = [
                    lot.doses for lot in self.as_promised.vaccines[vaccine].deliveries if lot.date == date
                ]
                sizes[own] = shares[date] * sum(promised) if promised else sizes[own]
        parts = [
            (
                np.repeat(sizes[:, None], len(batch), axis=1),
                np.repeat(lots.on_time[:, None], len(batch), axis=1),
            )
        ]
        in_hand = drawn.in_hand.copy()
        for future, rows in enumerate(batch):
            seen: dict[dt.date, int] = defaultdict(int)
            for came in sorted(rows, key=lambda came: (not came.doses, came.date)):
                if came.vaccine == vaccine and came.promised in of_date:
                    if seen[came.promised] == len(parts):
                        parts.append((0 * parts[0][0], parts[0][1].copy()))
                    own, (doses, arrival) = of_date[came.promised], parts[seen[came.promised]]
                    doses[own, future] = came.doses * shares[came.promised]
                    arrival[own, future] = max(0, self.scenario.period_of(came.date))
                    in_hand[own] &= arrival[own, future] == 0
                    seen[came.promised] += 1
        first, *rest = (Deliveries(lots, in_hand, whole(doses), arrival) for doses, arrival in parts)
        return replace(first, rest=tuple(replace(part, in_hand=np.zeros_like(in_hand)) for part in rest))
