"""How tight the proof is: a lower bound on a plan's worst case, beside the proven upper bound.

Equally likely points with mean exactly 0 and covariance exactly I are one of the distributions allowed, so
their average cost is a lower bound. The search alternates between each point's best a and the points that
suit those best. The points match the moments only, and can be unphysical.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.errors import InputError
from vaxgui.planning.commitment import commitment
from vaxgui.planning.costs import backlog, waiting_weights
from vaxgui.planning.hinges import hinges_of
from vaxgui.planning.moments import demand_of, factor, supply_of
from vaxgui.planning.plan import Plan
from vaxgui.task import Task

_POINTS = 4_000
_ROUNDS = 60
_FEWEST_ROUNDS = 12
_ROUND_BUDGET = 6_000  # rounds × dimensions
BestResponse = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Tightness:
    backlog_lower: float
    backlog_upper: float
    supply_lower: float
    supply_upper: float


def tightness(plan: Plan, task: Task | None = None) -> Tightness:
    if plan.method == "expected":
        raise InputError("The average-case plan has no proven bound. Use the method fast or sdp.")
    task, scenario = task or Task(), plan.scenario
    steps = np.linspace(0, 1, len(plan.vaccines) + 2)
    demand, weights = demand_of(scenario), waiting_weights(scenario)
    waiting = lower_bound(
        demand.mean(plan.invitations) - plan.first,
        demand.covariance(plan.invitations),
        lambda excess: best_backlog_vertices(excess, weights),
        task.step(steps[0], steps[1]),
    )
    supply = 0.0
    for index, (vaccine, doses) in enumerate(zip(scenario.vaccines, plan.vaccines, strict=True)):
        hinges = hinges_of(supply_of(scenario, vaccine), scenario.costs, 0)
        mean = hinges.mean(commitment(scenario, vaccine, doses))
        supply += lower_bound(
            mean, hinges.covariance, best_hinge_vertices, task.step(*steps[index + 1 : index + 3])
        )
    return Tightness(waiting, plan.cost.backlog, supply, plan.cost.supply)


def best_backlog_vertices(excess: Floats, weights: Floats) -> Floats:
    """a_t is the weight of the periods from t until the queue next empties."""
    queued = backlog(excess) > 0
    ahead = np.append(np.cumsum(weights[::-1])[::-1], 0)
    at_emptying = np.maximum.accumulate(np.where(queued, 0, ahead[:-1])[:, ::-1], axis=1)[:, ::-1]
    return np.asarray(ahead[:-1] - at_emptying)


def best_hinge_vertices(values: Floats) -> Floats:
    return (values > 0).astype(float)


def lower_bound(mean: Floats, covariance: Floats, best_response: BestResponse, task: Task) -> float:
    """A lower bound on sup E max aᵀ(mean + noise), where `best_response` gives the best a for each row."""
    noise = factor(covariance)
    best = float(best_response(mean[None, :])[0] @ mean)  # by Jensen's inequality
    if not noise.size:
        return best
    random = np.random.default_rng(0)
    points = random.standard_normal((_POINTS, noise.shape[1])) / np.sqrt(random.chisquare(3, (_POINTS, 1)))
    rounds = max(_FEWEST_ROUNDS, min(_ROUNDS, _ROUND_BUDGET // noise.shape[1]))
    for done in range(rounds):
        task.raise_if_stopped()
        task.progress(done / rounds)
        points = _whitened(points)
        values = mean + points @ noise.T
        vertices = best_response(values)
        best = max(best, float(np.vdot(vertices, values)) / _POINTS)
        task.raise_if_stopped()
        pull = (vertices - vertices.mean(axis=0)) @ noise
        # A little noise keeps the points at full rank, and shakes them out of poor local optima.
        shake = (pull.std(axis=0) + 1e-4 * np.abs(noise).max()) * 0.3 * (1 - done / rounds) ** 3
        points = pull + (shake + 1e-6 * pull.std()) * random.standard_normal(points.shape)
    return best


def _whitened(points: Floats) -> Floats:
    """The nearest points with mean 0 and covariance I. The second pass removes the first's rounding error."""
    for _ in range(2):
        points = points - points.mean(axis=0)
        values, vectors = np.linalg.eigh(points.T @ points / len(points))
        points = points @ ((vectors / np.sqrt(np.maximum(values, 1e-15 * values[-1]))) @ vectors.T)
    return points
