"""The demand factor B(n) in few columns, for optimising. The proof always uses the exact covariance.

Each map takes the people in each wave to a period × column matrix, laid out column after column.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from vaxgui.arrays import Floats
from vaxgui.campaign.demand import Demand, factor

_FREE_SHAPES = 4
_TIMING_COLUMNS = 3
_LEFT_OUT = 2e-3
# Periods × columns. Past this, solving time would grow faster than the horizon.
_ENTRIES = 6_000
_FEWEST_RESPONSE_COLUMNS = 12


@dataclass(frozen=True, eq=False)
class NoiseColumns:
    """`free` are columns of B. `timing` holds the rest as running totals: bookings that only come sooner
    or later add up to zero, so they can go into W² whole, and only each period's norm matters."""

    free: sparse.csr_array
    timing: sparse.csr_array


def noise_columns(demand: Demand) -> NoiseColumns:
    shapes, totals_variance = _curve_shapes(demand)
    curve = sparse.csr_array(demand.timing)
    response = _response_columns(demand, (1 + totals_variance) * demand.response_covariance)
    laid_out = demand.spread(shapes[:, :_FREE_SHAPES])
    free = [sparse.csr_array((0, len(demand.offsets)))]
    free += [curve.multiply(column[None, :]) for column in response.T]
    free += [sparse.csr_array(shape * demand.response) for shape in laid_out.transpose(2, 0, 1)]
    return NoiseColumns(sparse.vstack(free, format="csr"), _timing_columns(demand, shapes))


def columns_near(demand: Demand, invitations: Floats, curvature: Floats) -> NoiseColumns | None:
    """Columns that are nearly exact near a known solution, or None if that would take too many."""
    directions = leading_directions(factor(demand.covariance(invitations)), curvature)
    if not 0 < directions.size <= _ENTRIES:
        return None
    return NoiseColumns(
        columns_along(demand, invitations, directions), sparse.csr_array((0, len(demand.offsets)))
    )


def _curve_shapes(demand: Demand) -> tuple[Floats, float]:
    """A factor of Cov d, first the columns that move the running total most, and the variance of Σd.

    Where that variance is not zero, the first column carries all of it.
    """
    shapes = factor(demand.curve_covariance)
    if not shapes.size:
        return shapes, 0.0
    running = np.cumsum(shapes, axis=0)
    totals_variance = float(running[-1] @ running[-1])
    running[-1] *= 1e3
    return shapes @ np.linalg.svd(running, full_matrices=False)[2].T, totals_variance


def _response_columns(demand: Demand, covariance: Floats) -> Floats:
    """A factor of Cov r. On a long horizon with many waves, waves far apart share a column."""
    varying = factor(covariance[np.ix_(demand.counted, demand.counted)])
    columns = np.zeros((len(covariance), varying.shape[1]))
    columns[demand.counted] = varying
    most = max(_FEWEST_RESPONSE_COLUMNS, _ENTRIES // demand.periods)
    if columns.shape[1] <= most:
        return columns
    # The slow patterns across waves build the long queues, so they keep columns of their own.
    order = np.argsort(demand.offsets, kind="stable")
    columns = columns @ np.linalg.svd(np.cumsum(columns[order], axis=0), full_matrices=False)[2].T
    slow = most // 3
    directions, sizes, _ = np.linalg.svd(columns[:, slow:], full_matrices=False)
    lap, column = np.divmod(np.arange(len(order)), most - slow)
    sharing = np.zeros((len(order), most - slow))
    sharing[order, column] = (-1.0) ** lap
    return np.hstack([columns[:, :slow], (directions * sizes) @ directions.T @ sharing])


def _timing_columns(demand: Demand, shapes: Floats) -> sparse.csr_array:
    """Columns whose norm in each period is that of the running totals left out of `free`."""
    running = np.cumsum(shapes - np.outer(demand.curve, shapes.sum(axis=0)), axis=0)
    every, rest = running @ running.T, running[:, _FREE_SHAPES:] @ running[:, _FREE_SHAPES:].T
    mean_products = np.outer(demand.response, demand.response)
    columns = np.zeros((_TIMING_COLUMNS, demand.periods, len(demand.offsets)))
    for period in range(demand.periods - 1 if shapes.size else 0):
        delay = period - demand.offsets
        booking = np.flatnonzero(
            (delay >= 0) & (delay < len(demand.curve) - 1) & demand.counted & (demand.pace == 0)
        )
        waves, delays = np.ix_(booking, booking), np.ix_(delay[booking], delay[booking])
        largest = factor(
            every[delays] * demand.response_covariance[waves] + rest[delays] * mean_products[waves]
        )
        columns[: largest.shape[1], period, booking] = largest.T[:_TIMING_COLUMNS]
    return sparse.csr_array(columns[columns.any(axis=(1, 2))].reshape(-1, len(demand.offsets)))


def leading_directions(noise: Floats, curvature: Floats) -> Floats:
    """Y such that the columns of noise·noiseᵀ·Y are the few that carry tr(noiseᵀ H⁻¹ noise)."""
    lower = np.linalg.cholesky(curvature)
    directions, sizes, _ = np.linalg.svd(
        linalg.solve_triangular(lower, noise, lower=True), full_matrices=False
    )
    beyond = np.cumsum(sizes[::-1] ** 2)[::-1]
    count = np.count_nonzero(beyond > _LEFT_OUT * np.sum(sizes**2))
    return np.asarray(linalg.solve_triangular(lower.T, directions[:, :count] / sizes[:count]))


def columns_along(demand: Demand, invitations: Floats, directions: Floats) -> sparse.csr_array:
    """The map n → B(n) B(n₀)ᵀ Y: columns that are exact at n₀ and change with n as B does."""
    people = np.concatenate([demand.sent, invitations])
    wanted = demand.offsets[:, None] + np.arange(len(demand.curve))
    ahead, periods = (wanted >= 0) & (demand.pace == 0)[:, None], np.clip(wanted, 0, demand.periods - 1)
    seen = directions[periods] * (ahead * people[:, None])[:, :, None]  # wave × delay × column
    response = demand.response_covariance @ (people[:, None] * demand.timing.T @ directions)
    timing = demand.curve_covariance @ np.tensordot(demand.response_moment, seen, axes=1)
    entries = (demand.curve[:, None] * response[:, None, :] + timing) * ahead[:, :, None]
    rows = periods[:, :, None] + demand.periods * np.arange(directions.shape[1])
    waves = np.broadcast_to(np.arange(len(people))[:, None, None], rows.shape)
    paced = (response.T[:, None] * demand.timing * (demand.pace > 0)).reshape(directions.size, -1)
    return sparse.csr_array((entries.ravel(), (rows.ravel(), waves.ravel())), paced.shape) + sparse.csr_array(
        paced
    )
