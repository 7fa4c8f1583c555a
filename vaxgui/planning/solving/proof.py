"""The proven cost of a plan: the closed-form bound with exact covariances, never a solver's objective."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
from scipy import linalg

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.demand import factor
from vaxgui.planning.formulation.costs import backlog
from vaxgui.planning.formulation.hinges import Hinges, scarf
from vaxgui.planning.formulation.problem import Choice, PlanningProblem
from vaxgui.planning.plan import Cost
from vaxgui.planning.solving.polytopes import BacklogPolytope, Inequality, box_definite
from vaxgui.task import Task

ByQueue = tuple[Inequality | None, ...]


@dataclass(frozen=True, eq=False)
class Window:
    """Some of one vaccine's hinges, bounded together."""

    vaccine: int
    hinges: Ints
    inequality: Inequality


@dataclass(frozen=True, eq=False)
class Certificate:
    """Inequalities that hold on the polytopes. Any of them bounds any plan; good ones bound it tightly.

    `backlogs` has one for each queue, and `fallbacks` earlier ones to mix in. A hinge in no window gets
    Scarf's bound.
    """

    backlogs: ByQueue
    fallbacks: ByQueue = ()
    windows: tuple[Window, ...] = ()


def bound(inequality: Inequality, mean: Floats, noise: Floats) -> float:
    """sup E max aᵀ(mean + noise·ζ) ≤ h + ¼ tr(Wᵀ H⁻¹ W), W = [mean + g, noise]. Infinite unless H ≻ 0."""
    lower, failed = linalg.lapack.dpotrf(inequality.H, lower=True)
    if failed:
        return math.inf
    columns = np.column_stack([mean + inequality.g, noise])
    whitened = linalg.solve_triangular(lower, columns, lower=True, check_finite=False)
    value = inequality.h + float(np.vdot(whitened, whitened)) / 4
    return value if math.isfinite(value) else math.inf


def least_along(value_at: Callable[[float], float], ceiling: float, task: Task) -> tuple[float, float]:
    """The least value found of a convex function of a weight up to `ceiling`, and that weight.

    The best weight may be of any size, so the golden-section search runs on its logarithm.
    """
    found: dict[float, float] = {}

    def at(exponent: float) -> float:
        if exponent not in found:
            task.raise_if_stopped()
            found[exponent] = value_at(ceiling * 10**exponent)
        return found[exponent]

    at(0.0)
    low, left, right, high = -10.0, -6.18, -3.82, 0.0
    while high - low > 0.1:
        if at(left) < at(right):
            high, right = right, left
            left = low + 0.382 * (high - low)
        else:
            low, left = left, right
            right = high - 0.382 * (high - low)
    best = min(found, key=found.__getitem__)
    return found[best], ceiling * 10**best


def backlog_bound(
    polytope: BacklogPolytope,
    inequality: Inequality,
    fallback: Inequality | None,
    mean: Floats,
    noise: Floats,
    task: Task,
) -> tuple[float, Inequality]:
    """The best bound from `inequality`, made safely definite, and the inequality that gives it."""

    def mixed(weight: float) -> Inequality:
        if fallback is None:
            return inequality + weight * polytope.definite()
        return (1 - weight) * inequality + weight * fallback

    size = 1.0 + np.abs(mean).max() + np.abs(noise).sum(axis=1).max()
    value, weight = least_along(
        lambda weight: bound(mixed(weight), mean, noise), 1.0 if fallback else size, task
    )
    return value, mixed(weight)


def hinges_bound(inequality: Inequality, mean: Floats, covariance: Floats, task: Task) -> float:
    """Σ (e)⁺ = Σ e/2 + max over the box of aᵀe/2. Mixing in all of Scarf's inequality gives Scarf's bound."""
    sd = np.sqrt(np.diag(covariance))
    separate = box_definite(np.hypot(mean, sd) / 4)
    noise = factor(covariance / np.outer(sd, sd)) * sd[:, None] / 2
    value, _ = least_along(
        lambda weight: bound((1 - weight) * inequality + weight * separate, mean / 2, noise), 1, task
    )
    return value + float(mean.sum()) / 2


def supply_bound(hinges: Hinges, commitments: Floats, windows: list[Window], task: Task) -> float:
    mean = hinges.mean(commitments)
    separate = scarf(mean, hinges.sd)
    total = float(separate.sum())
    for window in windows:
        together = hinges_bound(
            window.inequality, mean[window.hinges], hinges.only(window.hinges).covariance, task
        )
        total -= max(0.0, float(separate[window.hinges].sum()) - together)
    return total


def prove(
    problem: PlanningProblem, whole: Choice, unrounded: Choice, certificate: Certificate, task: Task
) -> tuple[Cost, ByQueue]:
    """The bound for the plan `whole`, and the backlog inequalities that prove it. The worst case of a sum is
    at most the sum of the worst cases, so each queue is bounded alone."""
    weights, found = problem.waiting_weights, list[tuple[float, Inequality | None]]()
    queues = problem.queues, problem.excess(whole), problem.excess(unrounded), certificate.backlogs
    for demand, excess, before, own, fallback in zip_longest(*queues, certificate.fallbacks):
        if not (covariance := demand.covariance(whole.invitations)).any():
            found.append((float(backlog(excess) @ weights), None))
            continue
        polytope, noise = BacklogPolytope(weights), factor(covariance)
        inequality = own or 0.0 * polytope.definite()
        waiting, proving = backlog_bound(polytope, inequality, fallback, excess, noise, task)
        # With little variance H is tiny, and rounding alone would cost much. The backlog is subadditive,
        # so the rounding's own backlog can be counted apart.
        apart = bound(proving, before, noise)
        if waiting > apart * (1 + 1e-5) or not math.isfinite(apart):
            apart, _ = backlog_bound(polytope, inequality, fallback, before, noise, task)
            waiting = min(waiting, apart + float(backlog(excess - before) @ weights))
        found.append((waiting, proving))
    supply = supply_cost(problem, problem.commitments(whole), certificate, task)
    cost = Cost(sum(waiting for waiting, _ in found), supply, problem.certain_cost(whole))
    return cost, tuple(proving for _, proving in found)


def supply_cost(
    problem: PlanningProblem, commitments: Floats, certificate: Certificate | None, task: Task
) -> float:
    """Without a certificate, at the means."""
    if certificate is None:
        return sum(float(np.maximum(hinges.mean(commitments), 0).sum()) for hinges in problem.hinges)
    return sum(
        supply_bound(
            hinges, commitments, [own for own in certificate.windows if own.vaccine == vaccine], task
        )
        for vaccine, hinges in enumerate(problem.hinges)
    )


def average_cost(problem: PlanningProblem, whole: Choice) -> Cost:
    """The cost with every random quantity at its mean."""
    waiting = float((backlog(problem.excess(whole)) @ problem.waiting_weights).sum())
    return Cost(
        waiting, supply_cost(problem, problem.commitments(whole), None, Task()), problem.certain_cost(whole)
    )
