"""Deliveries that mostly come and sometimes fail, with the same means and spreads as the smooth ones.

With chance q a delivery is m − s√((1 − q)/q), and else m + s√(q/(1 − q)). Rare failures are too noisy in
plain draws, so each delivery fails, and is late, in just its share of the futures.
"""

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.lots import Promises

FAILURE_CHANCES = (0.2, 0.07, 0.02)
SHAPES = 1 + len(FAILURE_CHANCES)  # the first is the smooth one


def stratified(draws: Floats, random: np.random.Generator) -> Floats:
    """Uniform values in the order of each row's `draws`, one in each equal part of (0, 1)."""
    ranks = np.argsort(np.argsort(draws, axis=1), axis=1)
    return np.asarray((ranks + random.random((len(draws), 1))) / draws.shape[1])


def failing(promises: Promises, chance: float, random: np.random.Generator, runs: int) -> Floats:
    """Two-point deliveries, as promise × future. The chance is raised to s²/(m² + s²) where a failure would
    be negative. For a correlation ρ, a delivery reuses the previous one's random draw with chance ρ."""
    luck, kept = random.random((2, len(promises.doses), runs))
    for row in range(1, len(luck) if promises.correlation > 0 else 0):
        luck[row] = np.where(kept[row] < promises.correlation, luck[row - 1], luck[row])
    mean, variance = promises.doses[:, None], np.diag(promises.covariance)[:, None]
    q = np.clip(variance / np.maximum(mean**2 + variance, 1e-300), chance, 1 - 1e-12)
    low, high = mean - np.sqrt(variance * (1 - q) / q), mean + np.sqrt(variance * q / (1 - q))
    return np.where(stratified(luck, random) < q, np.maximum(low, 0), high)


def late(promises: Promises, random: np.random.Generator, runs: int) -> Flags:
    return stratified(random.random((len(promises.doses), runs)), random) < promises.late_chance[:, None]


def by_shape(values: Floats) -> Floats:
    """The sums over each shape's futures, which take turns along the last axis."""
    return np.asarray(values.reshape(*values.shape[:-1], -1, SHAPES).sum(axis=-2))


def shares_let_down(harmed: Floats, given: Floats) -> Floats:
    """For each shape, mean appointments cancelled or late over mean doses given."""
    return by_shape(harmed) / np.maximum(by_shape(given), 1)
