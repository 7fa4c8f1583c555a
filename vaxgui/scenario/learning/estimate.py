"""A figure estimated from a short history, with the range that the history leaves open."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy import special

CONFIDENCE = 0.9
_TAIL = (1 - CONFIDENCE) / 2
SPREADS = float(special.ndtri(1 - _TAIL))  # from the middle of a normal range to its end


class LearntValue(NamedTuple):
    value: float
    low: float
    high: float


def around(value: float, error: float, freedom: int) -> LearntValue:
    """Student's interval, for a figure that cannot be negative."""
    half = float(special.stdtrit(freedom, 1 - _TAIL)) * error
    return LearntValue(value, max(0.0, value - half), value + half)


def mean_of(observations: Sequence[tuple[float, float]]) -> tuple[LearntValue, LearntValue]:
    """The mean and the standard deviation, from (value, weight). Weight w means 1/w of the variance."""
    total, freedom = sum(weight for _, weight in observations), len(observations) - 1
    mean = sum(value * weight for value, weight in observations) / total
    deviation = math.sqrt(sum(weight * (value - mean) ** 2 for value, weight in observations) / freedom)
    low, high = (
        deviation * math.sqrt(freedom / special.chdtri(freedom, tail)) for tail in (_TAIL, 1 - _TAIL)
    )
    return around(mean, deviation / math.sqrt(total), freedom), LearntValue(deviation, low, high)


def chance_of(times: int, tries: int) -> LearntValue:
    """With Wilson's interval, which stays honest when something has never happened."""
    share, z = times / tries, SPREADS
    centre = share + z**2 / (2 * tries)
    half = z * math.sqrt(share * (1 - share) / tries + (z / (2 * tries)) ** 2)
    low, high = ((centre + sign * half) / (1 + z**2 / tries) for sign in (-1, 1))
    return LearntValue(share, max(0.0, low), min(1.0, high))
