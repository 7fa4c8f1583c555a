"""A proven bound on the doses that the firm periods can be expected to lack, under any distribution.

Slots lack max over sets J of lots of (the doses that only J can serve − J's supply)⁺, by max-flow min-cut.
That is max_j (c_j + b_jᵀζ), where ζ has mean 0 and identity covariance. Any quadratic r + qᵀζ + ζᵀQζ that
lies above every piece has the mean r + tr Q, and the least such mean is the exact worst case: a semidefinite
program.
"""

import contextlib
import warnings
from typing import Any

import cvxpy as cp
import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.demand import factor
from vaxgui.campaign.lots import Lots, moments
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.mean_run import on_means
from vaxgui.ledger.sharing import DUST
from vaxgui.planning.formulation.hinges import scarf
from vaxgui.task import Task

_MOST_SETS, _MOST_PIECES, _ITERATIONS = 256, 16, 4_000


def firm_shortfall(schedule: Schedule, firm: int, task: Task) -> float:
    """In doses as delivered, over all vaccines. With regions, it is what the centre cannot ship."""
    bound = 0.0
    for vaccine, product in enumerate(schedule.campaign.vaccines):
        task.raise_if_stopped()
        if len(draws := _draws(schedule, vaccine, firm)):
            bound += worst_expected_maximum(*_pieces(product.lots, *draws.T))
    return bound


def _draws(schedule: Schedule, vaccine: int, firm: int) -> Floats:
    """Rows of (the period in which doses leave the centre, that until which they must last, the doses). Only
    opening stock can have left before the start."""
    campaign, run = schedule.campaign, on_means(schedule)
    doses = (run.shipments if campaign.regions else run.drawn)[:, vaccine, :firm]
    place, period = np.nonzero(doses)
    rows: list[Any] = [*zip(period - campaign.places.lead[place], period, doses[place, period], strict=True)]
    rows += [(-1, lot.last_usable, lot.doses.sum()) for lot in campaign.vaccines[vaccine].sent]
    return np.array(rows, dtype=float).reshape(-1, 3)


def _pieces(lots: Lots, leaves: Floats, lasts: Floats, doses: Floats) -> tuple[Floats, Floats]:
    """The mean and covariance of each set's shortfall. A lot counts twice over: on time, and late."""
    arrival = np.where(np.tile(lots.in_hand, 2), -1, np.concatenate([lots.on_time, lots.late]))
    come, last_usable = arrival <= leaves[:, None], np.tile(lots.last_usable, 2)
    serves = come & (last_usable >= lasts[:, None])
    if (sets := _unions(serves)) is None:  # leaving out the lots that expire can only raise the bound
        serves = come & (last_usable >= lasts.max())
        sets = np.unique(serves, axis=0)
    on_time, late = np.split(sets, 2, axis=1)
    needed = np.array([doses[~(serves & ~among).any(axis=1)].sum() for among in sets])
    # No delivery is negative, so a set whose sure lots are enough lacks nothing.
    sure = on_time & (late | (lots.late_chance == 0)) & (lots.sd == 0)
    open_to_chance = needed > sure @ lots.doses + DUST
    supply, covariance = moments(lots, on_time[open_to_chance], late[open_to_chance])
    return needed[open_to_chance] - supply, covariance


def _unions(rows: Flags) -> Flags | None:
    sets = rows[:0]
    for row in np.unique(rows, axis=0):
        if len(sets := np.unique(np.vstack([sets, sets | row, row]), axis=0)) > _MOST_SETS:
            return None
    return sets


def worst_expected_maximum(mean: Floats, covariance: Floats) -> float:
    """An upper bound on E max(0, X₁, X₂, …) that holds however well the solver did. Beyond the largest few
    pieces, each adds Scarf's bound."""
    sd = np.sqrt(np.diag(covariance).clip(0))
    alone = scarf(mean, sd)
    chosen = np.argsort(-alone)[:_MOST_PIECES]
    chosen = chosen[alone[chosen] > 1e-9]
    scale = sd[chosen].max(initial=0)
    if len(chosen) < 2 or not scale:
        return float(alone.sum() - alone[chosen].sum() + alone[chosen].max(initial=0))
    slopes = factor(covariance[np.ix_(chosen, chosen)] / scale**2)
    together = scale * _above_all(np.append(mean[chosen] / scale, 0), np.vstack([slopes, 0 * slopes[0]]))
    return float(alone.sum() + min(together - alone[chosen].sum(), 0))


def _above_all(c: Floats, b: Floats) -> float:
    """The solver only proposes Q and q. For Q ≻ 0 the least r is max_j c_j + ¼ (b_j − q)ᵀ Q⁻¹ (b_j − q)."""
    size = b.shape[1]
    quadratic = cp.Variable((size + 1, size + 1), symmetric=True)
    pieces = [
        np.block([[np.zeros((size, size)), row[:, None] / 2], [row[None] / 2, own]])
        for own, row in zip(c, b, strict=True)
    ]
    problem = cp.Problem(cp.Minimize(cp.trace(quadratic)), [quadratic - piece >> 0 for piece in pieces])
    with contextlib.suppress(cp.SolverError), warnings.catch_warnings(action="ignore"):
        problem.solve(cp.SCS, eps=1e-6, max_iters=_ITERATIONS)
    if quadratic.value is None:
        return np.inf
    values, vectors = np.linalg.eigh(quadratic.value[:size, :size])
    away = ((b - 2 * quadratic.value[size, :size]) @ vectors) ** 2
    raised = (np.maximum(values, 0) + least for least in np.logspace(-9, -1, 17))
    return float(min(each.sum() + (c + (away / each).sum(axis=1) / 4).max() for each in raised))
