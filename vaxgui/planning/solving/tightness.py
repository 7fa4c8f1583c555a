"""How tight the proof is: a lower bound on a plan's worst case, beside the proven upper bound.

Points with chances that give mean exactly 0 and covariance exactly I are one of the distributions allowed,
so their expected cost is a lower bound. The search alternates between each point's best a, and the points
and chances that suit those best. The points match the moments only, and can be unphysical.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.demand import factor
from vaxgui.campaign.merging import pooled
from vaxgui.errors import InputError
from vaxgui.planning.formulation.commitment import commitment
from vaxgui.planning.formulation.costs import backlog, excess_of, waiting_weights
from vaxgui.planning.formulation.path import supply_hinges
from vaxgui.planning.plan import Plan
from vaxgui.task import Task
from vaxgui.text.translation import tr

_POINTS = 1_500
_ROUNDS = 30
_FEWEST_ROUNDS = 12
_ROUND_BUDGET = 4_000  # rounds × dimensions
BestResponse = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Tightness:
    backlog_lower: float
    backlog_upper: float
    supply_lower: float
    supply_upper: float


def tightness(plan: Plan, task: Task | None = None) -> Tightness:
    if plan.method == "expected":
        raise InputError(tr("The average-case plan has no proven bound. Use the method fast or sdp."))
    task, schedule, campaign = task or Task(), plan.pooled or plan.schedule, pooled(plan.campaign)
    steps = np.linspace(0, 1, len(plan.vaccines) + 2)
    weights, invitations = waiting_weights(campaign), schedule.invitations.sum(axis=0)
    queues = zip(
        campaign.demand.queues, excess_of(campaign, schedule.first.sum(axis=0), invitations), strict=True
    )
    # The queues' bounds are for distributions of their own, so only the largest gain from variance is sure.
    at_means, gains = 0.0, []
    for (demand, excess), step in task.step(steps[0], steps[1]).each(list(queues)):
        best = lower_bound(
            excess, demand.covariance(invitations), lambda x: best_backlog_vertices(x, weights), step
        )
        at_means += (own := float(backlog(excess) @ weights))
        gains.append(best - own)
    waiting = at_means + max(gains)
    supply, commitments = 0.0, commitment(schedule).ravel()
    for index in range(len(plan.vaccines)):
        hinges, step = supply_hinges(campaign, index), task.step(*steps[index + 1 : index + 3])
        supply += lower_bound(hinges.mean(commitments), hinges.covariance, best_hinge_vertices, step)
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
    # Worst cases hold rare, large events, so some points start very unlikely and far out.
    count = max(_POINTS, 3 * noise.shape[1])
    chances = 10 ** random.uniform(-6, 0, count)
    chances /= chances.sum()
    pull, shake = np.zeros((count, noise.shape[1])), np.ones(noise.shape[1])
    rounds = max(_FEWEST_ROUNDS, min(_ROUNDS, _ROUND_BUDGET // noise.shape[1]))
    for done in range(rounds):
        task.raise_if_stopped()
        task.progress(done / rounds)
        # A little noise keeps the points at full rank, and shakes them out of poor local optima.
        jitter = shake * random.standard_normal(pull.shape) / np.sqrt(count * chances)[:, None]
        points = _whitened(pull + jitter, chances)
        values = mean + points @ noise.T
        vertices = best_response(values)
        best = max(best, float(chances @ (vertices * values).sum(axis=1)))
        task.raise_if_stopped()
        vertices -= chances @ vertices
        pull = vertices @ noise
        suited = _whitened(pull + jitter / 100, chances, passes=1)
        chances = _reweighted(chances, vertices @ mean, (pull * suited).sum(axis=1) / 2)
        pull -= chances @ pull
        spread = np.sqrt(chances @ pull**2)
        shake = (spread + 1e-3 * spread.max() + 1e-9) * ((1 - done / rounds) ** 3 + 1e-3)
    return best


def _reweighted(chances: Floats, from_mean: Floats, from_noise: Floats) -> Floats:
    """A step up the bound's gradient in the chances, which is the sum of the two parts given."""
    gain = from_mean + from_noise - chances @ from_noise
    size = np.abs(from_mean) + np.abs(from_noise) + abs(chances @ from_noise) + 1e-12
    chances = np.maximum(chances * np.exp(2 * gain / size), 1e-12)
    return np.asarray(chances / chances.sum())


def _whitened(points: Floats, chances: Floats, passes: int = 2) -> Floats:
    """The nearest points with mean 0 and covariance I. A second pass removes the first's rounding error."""
    for _ in range(passes):
        points = points - chances @ points
        values, vectors = np.linalg.eigh((points.T * chances) @ points)
        points = points @ ((vectors / np.sqrt(np.maximum(values, 1e-15 * values[-1]))) @ vectors.T)
    return points
