"""The deliveries whose loss would hurt the fixed plan most."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.planning.plan import Plan
from vaxgui.simulation.futures import Futures, Sampler
from vaxgui.simulation.outcomes import DeliveryLoss
from vaxgui.simulation.simulate import FixedPlan
from vaxgui.simulation.state import Run, SimulationState
from vaxgui.task import Task


def harmful_deliveries(
    plan: Plan, runs: int = 200, seed: int = 0, task: Task | None = None
) -> tuple[DeliveryLoss, ...]:
    """Lose each delivery still to come in turn, on the same futures. The one that adds most cancelled
    appointments and late second doses is first."""
    task = task or Task()
    scenario, policy = plan.scenario, FixedPlan(plan)
    sampler = Sampler(scenario, task)
    lots = _coming(next(sampler.batches(1, seed)), scenario.periods)
    sums = np.zeros((4, len(lots)))
    done = 0
    for futures in sampler.batches(runs, seed):
        baseline = _sums(SimulationState(scenario, futures).run(policy, task.silent()), 1)
        baseline[-1] = 0  # the risk is stated in full, not as a rise
        together = max(1, sampler.batch // futures.runs)
        for start in range(0, len(lots), together):
            lost = lots[start : start + together]
            begin, end = (done + futures.runs * place / len(lots) for place in (start, start + len(lost)))
            step = task.step(begin / runs, end / runs, "Losing each delivery in turn")
            run = SimulationState(scenario, _each_lost(futures, lost)).run(policy, step)
            sums[:, start : start + together] += _sums(run, len(lost)) - baseline
        done += futures.runs
    losses = [
        DeliveryLoss(vaccine, row, *means)
        for (vaccine, row), means in zip(lots, (sums.T / runs).tolist(), strict=True)
    ]
    return tuple(
        sorted(
            losses, key=lambda loss: (-loss.cancelled - loss.late_second_doses, -loss.protected_weeks_lost)
        )
    )


def _coming(futures: Futures, periods: int) -> list[tuple[int, int]]:
    return [
        (vaccine, int(row))
        for vaccine, real in enumerate(futures.deliveries)
        for row in real.lots.rows[~real.in_hand & (real.lots.on_time < periods) & (real.lots.doses > 0)]
    ]


def _each_lost(futures: Futures, lost: list[tuple[int, int]]) -> Futures:
    """The futures once for each delivery, without it."""
    copies = futures.take(np.tile(np.arange(futures.runs), len(lost)))
    for copy, (vaccine, row) in enumerate(lost):
        real = copies.deliveries[vaccine]
        real.doses[real.lots.rows == row, copy * futures.runs : (copy + 1) * futures.runs] = 0
    return copies


def _sums(run: Run, copies: int) -> Floats:
    totals = run.totals
    measures = [totals["cancelled"], totals["late_second_doses"], -totals["protected_weeks"], run.harmed > 0]
    return np.asarray(np.array(measures).reshape(len(measures), copies, -1).sum(axis=2))
