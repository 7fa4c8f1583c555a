"""The deliveries whose loss would hurt the plan most."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.engine.futures import Futures, Sampler
from vaxgui.engine.running import Run, run
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.plan import Plan
from vaxgui.planning.shortfalls import harmed_beyond
from vaxgui.simulation.outcomes import DeliveryLoss
from vaxgui.simulation.simulate import DEFAULT_RUNS
from vaxgui.task import Task
from vaxgui.text.translation import tr

WORST = 5
_SCREENING_RUNS = 200


def harmful_deliveries(
    plan: Plan, runs: int = DEFAULT_RUNS, seed: int = 0, task: Task | None = None
) -> tuple[DeliveryLoss, ...]:
    """Lose each delivery still to come in turn. The one that adds most cancelled appointments and late
    second doses is first.

    All are screened on a few futures. The WORST are then lost on all `runs`, as a what-if loses them, so
    that the two give the same figures."""
    task = task or Task()
    sampler = Sampler(plan.campaign, task)
    lots = _coming(next(sampler.batches(1, seed)), plan.scenario.periods)
    if runs <= _SCREENING_RUNS or len(lots) <= WORST:
        return _losses(plan, sampler, lots, runs, seed, task)
    screened = _losses(plan, sampler, lots, _SCREENING_RUNS, seed, task.step(0, 0.5))
    worst = [(loss.vaccine, loss.row) for loss in screened[:WORST]]
    return (*_losses(plan, sampler, worst, runs, seed, task.step(0.5, 1)), *screened[WORST:])


def _losses(
    plan: Plan, sampler: Sampler, lots: list[tuple[int, int]], runs: int, seed: int, task: Task
) -> tuple[DeliveryLoss, ...]:
    policy = policy_of(plan, sampler)
    sums = np.zeros((5, len(lots)))
    done = 0
    for futures in sampler.batches(runs, seed):
        baseline = _sums(run(policy, futures, task.silent(), stock=False), 1, plan)
        baseline[-2:] = 0  # the risks are stated in full, not as a rise
        together = max(1, sampler.batch // futures.runs)
        for start in range(0, len(lots), together):
            lost = lots[start : start + together]
            begin, end = (done + futures.runs * place / len(lots) for place in (start, start + len(lost)))
            step = task.step(begin / runs, end / runs, tr("Losing each delivery in turn"))
            lived = run(policy, _each_lost(futures, lost), step, stock=False)
            sums[:, start : start + together] += _sums(lived, len(lost), plan) - baseline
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
        for row in dict.fromkeys(
            real.lots.rows[~real.in_hand & (real.lots.on_time < periods) & (real.lots.doses > 0)]
        )
    ]


def _each_lost(futures: Futures, lost: list[tuple[int, int]]) -> Futures:
    """The futures once for each delivery, without it."""
    copies = futures.take(np.tile(np.arange(futures.runs), len(lost)))
    for copy, (vaccine, row) in enumerate(lost):
        real = copies.deliveries[vaccine]
        real.doses[real.lots.rows == row, copy * futures.runs : (copy + 1) * futures.runs] = 0
    return copies


def _sums(lived: Run, copies: int, plan: Plan) -> Floats:
    totals = lived.totals
    measures = [totals["cancelled"], totals["late_second_doses"], -totals["protected_weeks"]]
    rows = np.array([*measures, lived.harmed > 0, harmed_beyond(lived, plan.shortfalls) > 0])
    return np.asarray(rows.reshape(len(rows), copies, -1).sum(axis=2))
