"""Random booking curves: non-negative, with the scenario's mean and covariance."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.demand import Demand, factor
from vaxgui.task import Task

_POOL = 2048
_ROUNDS = 60


class BookingCurves:
    """A Dirichlet distribution for a concentration. No family of distributions has every covariance, so
    for a full matrix the curves come from a pool that was shaped to have it."""

    def __init__(self, demand: Demand, task: Task) -> None:
        self._mean = demand.curve
        self._concentration = demand.concentration
        self._pool = demand.curve[None, :]
        self.faithful = True
        if demand.concentration is None and demand.curve_covariance.any():
            self._pool, miss = _shaped_pool(demand.curve, demand.curve_covariance, task)
            self.faithful = miss < 0.05

    def draw(self, random: np.random.Generator, runs: int) -> Floats:
        """Delay × run."""
        if self._concentration is None:
            return self._pool[(random.random(runs) * len(self._pool)).astype(np.intp)].T
        curves = np.zeros((len(self._mean), runs))
        used = self._mean > 0
        curves[used] = random.dirichlet(self._concentration * self._mean[used], runs).T
        return curves


def _shaped_pool(mean: Floats, covariance: Floats, task: Task) -> tuple[Floats, float]:
    """Alternating projections: give the points the exact moments, then make them valid curves, until both
    hold. Also returns how far the moments are missed, relative to the spread."""
    spread = factor(covariance)
    inverse = np.linalg.pinv(spread)
    adds_up = covariance.sum() < 1e-3 * np.trace(covariance)
    points = np.random.default_rng(0).standard_normal((_POOL, spread.shape[1]))
    for _ in range(_ROUNDS):
        task.raise_if_stopped()
        exact = mean + _whitened(points) @ spread.T
        pool = np.maximum(exact, 0)
        if adds_up:
            pool /= pool.sum(axis=1, keepdims=True)
        miss = float(np.sqrt(np.mean((pool - exact) ** 2) * len(mean) / np.trace(covariance)))
        if miss < 1e-3:
            break
        points = (pool - mean) @ inverse.T
    return pool, miss


def _whitened(points: Floats) -> Floats:
    centred = points - points.mean(axis=0)
    values, vectors = np.linalg.eigh(centred.T @ centred / len(points))
    return np.asarray(centred @ ((vectors / np.sqrt(np.maximum(values, 1e-12))) @ vectors.T))
