"""Response and the booking curve, from invitations and the bookings that followed them."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from vaxgui.arrays import Floats, Ints
from vaxgui.scenario import limits
from vaxgui.scenario.learning.estimate import LearntValue, around, mean_of
from vaxgui.scenario.live.people import by_period, invitations_sent
from vaxgui.scenario.model import Scenario

FEWEST_PERIODS = 3
FEWEST_WAVES = 3
_LONGER_BY_DAYS = 28
_MOSTLY_BOOKED = 0.8


@dataclass(frozen=True, eq=False)
class BookingFit:
    """`assumed` is the response that the scenario gave the invitations sent, and `response` what they had.

    `response_sd` is None with too few waves. The first `seen` shares were fitted; any after them lie
    beyond the history and keep the scenario's shape. `booked` and `fitted` run over the periods from
    `first_period`.
    """

    waves: int
    assumed: float
    response: LearntValue
    response_sd: LearntValue | None
    shares: Floats
    seen: int
    first_period: int
    booked: Floats
    fitted: Floats
    expected: Floats


def fit_bookings(scenario: Scenario) -> BookingFit | None:
    """None with fewer than `FEWEST_PERIODS` whole periods of bookings after an invitation.

    Bookings are Σ over waves of invited × assumed response × h[delay], with h ≥ 0 found by least squares.
    The sum of h scales the response, so waves keep their differences, and h divided by its sum is the
    curve.
    """
    if scenario.progress is None:
        return None
    now = scenario.period_of(scenario.progress.today)
    booked = {
        period: people
        for period, people in by_period(scenario, scenario.progress.booked).items()
        if period < now
    }
    sent = [wave for wave in invitations_sent(scenario, scenario.progress) if wave.people and wave.response]
    sent = [wave for wave in sent if scenario.period_of(wave.date) <= max(booked, default=-math.inf)]
    if not sent:
        return None
    offsets = np.array([scenario.period_of(wave.date) for wave in sent])
    periods = np.arange(max(min(booked), offsets.min(), now - limits.FIRST_DOSE_PERIODS), max(booked) + 1)
    observed = np.array([booked.get(period, 0) for period in periods.tolist()], dtype=float)
    if len(periods) < FEWEST_PERIODS or not observed.any():
        return None
    responding = np.array([wave.people * wave.response for wave in sent])
    prior = np.array(scenario.booking_curve.shares) / sum(scenario.booking_curve.shares)
    delays = periods[:, None] - offsets
    longest = min(limits.BOOKING_CURVE_PERIODS, len(prior) + _LONGER_BY_DAYS // scenario.period_days)
    design = np.column_stack([(delays == delay) @ responding for delay in range(longest)])
    curve, seen, error = _curve(design, observed, prior)
    if not curve.any():
        return None
    assumed = responding.sum() / sum(wave.people for wave in sent)
    shares = curve / curve.sum()
    levels = _wave_levels(delays, responding, shares, observed)
    spread = None
    if len(levels) >= FEWEST_WAVES:
        spread = mean_of([(level * assumed, 1.0) for level in levels])[1]
        error = max(error, spread.value / assumed / math.sqrt(len(levels)))
    response = around(
        curve.sum() * assumed, error * assumed, max(1, len(levels) - 1 if spread else len(periods) - seen)
    )
    return BookingFit(
        waves=len(sent),
        assumed=assumed,
        response=LearntValue(*(min(1.0, float(value)) for value in response)),
        response_sd=spread,
        shares=shares,
        seen=seen,
        first_period=int(periods[0]),
        booked=observed,
        fitted=design[:, : len(curve)] @ curve,
        expected=design[:, : len(prior)] @ prior,
    )


def _curve(design: Floats, observed: Floats, prior: Floats) -> tuple[Floats, int, float]:
    """h, how many of its delays were fitted freely, and the standard error of its sum.

    Each candidate fits the first few delays freely, and after them has either nothing or a multiple of the
    scenario's own tail. The Bayesian information criterion chooses, so a short history changes little.
    """
    count, scale = len(observed), observed.max()
    design, observed = design / scale, observed / scale
    best: tuple[float, Floats, int, float] | None = None
    for basis, free in _candidates(design, prior, count):
        columns = design[:, : len(basis)] @ basis
        weights, misfit = nnls(columns, observed, maxiter=30 * basis.shape[1])
        size = basis.shape[1]
        # Whole people never fit exactly, and a fit within rounding is no reason for a longer curve.
        variance = max(misfit**2 / (count - size), (0.5 / scale) ** 2)
        score = count * math.log(variance) + size * math.log(count)
        if best is None or score < best[0]:
            sums = basis.sum(axis=0)
            error = math.sqrt(variance * max(0.0, sums @ np.linalg.pinv(columns.T @ columns) @ sums))
            best = score, np.trim_zeros(basis @ weights, "b"), free, error
    assert best is not None  # scaling the scenario's own curve is always a candidate
    return best[1], min(best[2], len(best[1])), best[3]


def _candidates(design: Floats, prior: Floats, count: int) -> list[tuple[Floats, int]]:
    """Each is a basis for h (delay × weight), and its number of free delays."""
    reached = int(np.argmin(np.append(design.any(axis=0), False)))
    most = min(reached, count - 1)
    lengths = sorted(
        {*range(min(most, 16) + 1), *np.geomspace(1, max(1, most), 24).round().astype(int).tolist()}
    )
    bases = []
    for free in (length for length in lengths if length <= most):
        if free + 1 < count and prior[free:].any() and (free < reached or not free):
            tail = np.concatenate([np.zeros(free), prior[free:]])
            bases.append((np.column_stack([np.eye(len(prior))[:, :free], tail]), free))
        # A curve may end only where the history could have shown more of it.
        if free and (free < reached or free >= len(prior)):
            bases.append((np.eye(free), free))
    return bases


def _wave_levels(delays: Ints, responding: Floats, shares: Floats, observed: Floats) -> list[float]:
    """Each wave's response over its assumed one, for the waves that have mostly booked within the history."""
    inside = (delays >= 0) & (delays < len(shares))
    by_wave = np.where(inside, shares[np.clip(delays, 0, len(shares) - 1)], 0)
    complete = by_wave.sum(axis=0) >= _MOSTLY_BOOKED
    # With a wave in almost every period, a wave's response cannot be told from the chance shape of its curve.
    if by_wave.any(axis=0).sum() > 0.75 * len(observed) and len(shares) > 1:
        fitted = by_wave @ responding
        return [float(level) for level in observed[fitted > 0] / fitted[fitted > 0]]
    levels, _ = nnls(
        by_wave * responding / observed.max(), observed / observed.max(), maxiter=30 * len(responding)
    )
    return [float(level) for level in levels[complete]]
