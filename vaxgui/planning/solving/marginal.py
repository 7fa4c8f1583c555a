"""What holds a plan back: the value of one more dose of capacity or supply, from the duals."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.merging import pooled
from vaxgui.engine.owed import owed_slots
from vaxgui.planning.plan import Method
from vaxgui.planning.solving.solve import pooled_problem
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.remaining import remaining
from vaxgui.task import Task

_SOLVER_NOISE = 1e-4


@dataclass(frozen=True, eq=False)
class MarginalValues:
    """The fall in cost, in person-periods of waiting, from one more dose in each of the T′ periods.

    `supply` has a row for each vaccine, and values a dose that is certain to come and does not expire.
    A period in which no dose can be given is not valued, and has 0 for capacity.
    """

    capacity: Floats
    supply: Floats


def marginal_values(scenario: Scenario, method: Method = "fast", task: Task | None = None) -> MarginalValues:
    """From the linear program for `expected`, and otherwise from the fast bound, whose duals are accurate."""
    # These load cvxpy, which must stay on the thread that solves.
    from vaxgui.planning.formulation.constraints import CAPACITY, COMMITMENT, USABLE, UsableDoses
    from vaxgui.planning.solving.search import solved_program

    task = task or Task()
    campaign = compiled(remaining(scenario))
    problem = pooled_problem(pooled(campaign), owed_slots(campaign, task).sum(axis=0), task)
    program, _ = solved_program(problem, method, task)
    # First the value of a dose that is there in one period only.
    stock = program.ceiling_prices(COMMITMENT)
    if program.certain_hinges:
        rows, slope, constraint = program.certain_hinges
        np.add.at(stock, rows, constraint.dual_value * (slope > 0))
    if method != "expected":
        commitments = problem.commitments(program.choice())
        for hinges in problem.hinges:
            shortage = hinges.only(np.flatnonzero((hinges.slope > 0) & (hinges.sd > 0)))
            mean = shortage.mean(commitments)
            stock[shortage.rows] += shortage.slope * (1 + mean / np.hypot(mean, shortage.sd)) / 2
    usable = np.array([[vaccine.usable] for vaccine in campaign.vaccines])
    capacity = program.ceiling_prices(CAPACITY)
    if campaign.resources["capacity"].carries_over:
        capacity = _from_then_on(capacity)
    # A dose that does not expire is used in whichever period needs it most.
    by_use = cast(UsableDoses, problem.constraints[USABLE]).by_use
    in_use = (program.ceiling_prices(USABLE) @ by_use).reshape(len(usable), -1)
    best_use = np.maximum.accumulate(in_use[:, ::-1], axis=1)[:, ::-1]
    supply = usable * (_from_then_on(stock.reshape(len(usable), -1)) + best_use)
    return MarginalValues(capacity * (capacity > _SOLVER_NOISE), supply * (supply > _SOLVER_NOISE))


def _from_then_on(values: Floats) -> Floats:
    return np.asarray(np.cumsum(values[..., ::-1], axis=-1)[..., ::-1])
