"""A Gaussian copula for gamma sizes and beta shares with given means and covariances.

Each value is a rising function of one normal variable. That transform changes correlations, so those of the
normal variables are solved for, from the functions' Hermite series.
"""

import contextlib
import functools
from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.demand import factor
from vaxgui.task import Task

_GRID = np.linspace(-6, 6, 481)
_WEIGHTS = np.exp(-(_GRID**2) / 2) / np.exp(-(_GRID**2) / 2).sum()
_TERMS = 24
_NEARLY_NORMAL = 1e-3  # a spread this small, against the distance to the nearest limit, shows no skew
_TOLERANCE = 0.03


@dataclass(frozen=True, eq=False)
class Copula:
    """`tables` holds each varying value over the grid. `faithful` is false if the moments asked for are
    beyond what such values can have, so that these only come near."""

    mean: Floats
    varying: Ints
    tables: Floats
    mixing: Floats
    faithful: bool

    def draw(self, random: np.random.Generator, runs: int) -> Floats:
        """Value × run."""
        values = np.repeat(self.mean[:, None], runs, axis=1)
        normal = self.mixing @ random.standard_normal((runs, self.mixing.shape[1])).T
        place = np.clip((normal - _GRID[0]) / (_GRID[1] - _GRID[0]), 0, len(_GRID) - 1.001)
        cell = place.astype(np.intp)
        below = np.take_along_axis(self.tables, cell, axis=1)
        above = np.take_along_axis(self.tables, cell + 1, axis=1)
        values[self.varying] = below + (place - cell) * (above - below)
        return values


def copula(mean: Floats, covariance: Floats, *, shares: bool, task: Task) -> Copula:
    """Values in [0, 1] if they are `shares`, and otherwise non-negative."""
    sd = np.sqrt(np.diag(covariance))
    room = np.minimum(mean, 1 - mean) if shares else mean
    varying = np.flatnonzero((sd > 1e-12 * mean) & (room > 0))
    tables = np.empty((len(varying), len(_GRID)))
    for row, value in enumerate(varying):
        task.raise_if_stopped()
        if sd[value] < _NEARLY_NORMAL * room[value]:
            tables[row] = mean[value] + sd[value] * _GRID
        elif shares:
            tables[row] = _beta(float(mean[value]), float(sd[value]))
        else:
            tables[row] = mean[value] * _gamma(float(f"{sd[value] / mean[value]:.4g}"))
    centred = tables - (tables @ _WEIGHTS)[:, None]
    reached_sd = np.maximum(np.sqrt(centred**2 @ _WEIGHTS), 1e-300)
    series = (centred / reached_sd[:, None] * _WEIGHTS) @ _hermite().T
    wanted = covariance[np.ix_(varying, varying)] / np.outer(sd[varying], sd[varying])
    mixing, reachable = _mixing(series, wanted, task)
    spread_kept = np.allclose(reached_sd, sd[varying], rtol=_TOLERANCE) and not sd[room <= 0].any()
    return Copula(mean, varying, tables, mixing, reachable and spread_kept)


@functools.lru_cache(maxsize=1024)
def _gamma(sd: float) -> Floats:
    """Quantiles of the gamma distribution with mean 1."""
    from scipy.special import gammainccinv, ndtr

    return np.asarray(gammainccinv(sd**-2, ndtr(-_GRID)) * sd**2)


@functools.lru_cache(maxsize=1024)
def _beta(mean: float, sd: float) -> Floats:
    from scipy.special import betaincinv, ndtr

    # A share's variance is at most mean × (1 − mean), the beta's limit at concentration 0.
    concentration = max(mean * (1 - mean) / sd**2 - 1, 1e-3)
    return np.asarray(betaincinv(mean * concentration, (1 - mean) * concentration, ndtr(_GRID)))


@functools.cache
def _hermite() -> Floats:
    """The orthonormal Hermite polynomials of degree 1 and up, over the grid."""
    rows = [np.ones_like(_GRID), _GRID]
    for degree in range(1, _TERMS):
        rows.append((_GRID * rows[-1] - np.sqrt(degree) * rows[-2]) / np.sqrt(degree + 1))
    return np.array(rows[1:])


def _mixing(series: Floats, wanted: Floats, task: Task) -> tuple[Floats, bool]:
    """A factor of the normal variables' correlation, and whether it gives the one wanted."""
    latent = np.eye(len(wanted))
    miss = 0.0
    first, second = np.nonzero(np.abs(np.tril(wanted, -1)) > 1e-6)
    for start in range(0, len(first), 10_000):
        task.raise_if_stopped()
        rows, columns = first[start : start + 10_000], second[start : start + 10_000]
        solved, error = _solve((series[rows] * series[columns]).T, wanted[rows, columns])
        latent[rows, columns] = latent[columns, rows] = solved
        miss = max(miss, error)
    # A slight shrinking lets Cholesky take a singular matrix, in a fraction of the time of eigenvalues.
    for shrinking in (0, 1e-9, 1e-3):
        task.raise_if_stopped()
        with contextlib.suppress(np.linalg.LinAlgError):
            mixing = np.linalg.cholesky((1 - shrinking) * latent + shrinking * np.eye(len(latent)))
            return np.asarray(mixing, dtype=float), miss < _TOLERANCE
    nearest = factor(latent)
    nearest /= np.linalg.norm(nearest, axis=1, keepdims=True)
    return nearest, max(miss, float(np.abs(nearest @ nearest.T - latent).max())) < _TOLERANCE


def _solve(terms: Floats, wanted: Floats) -> tuple[Floats, float]:
    """ρ in [−1, 1] with Σ terms_k ρᵏ = wanted, by Newton's method, and the largest miss."""
    rho = wanted.copy()
    for _ in range(12):
        value, slope = np.zeros_like(rho), np.zeros_like(rho)
        for term in terms[::-1]:
            slope = slope * rho + value + term
            value = (value + term) * rho
        miss = float(np.abs(value - wanted).max())
        if miss < 1e-5:
            break
        rho = np.clip(rho - (value - wanted) / np.maximum(slope, 0.05), -1, 1)
    return rho, miss
