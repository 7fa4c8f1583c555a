"""The cost formulas, and the queue that they weigh."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.scenario.model import Scenario

_LEAST_UNSERVED_DAYS = 28


def unserved_cost(scenario: Scenario) -> float:
    """The default weight counts periods, which would make a path by day care less than one by week."""
    if scenario.risk is None:
        return scenario.costs.unserved
    return max(scenario.costs.unserved, _LEAST_UNSERVED_DAYS / scenario.period_days)


def waiting_weights(scenario: Scenario) -> Floats:
    """w: what one person waiting costs in each period."""
    weights = np.ones(scenario.first_dose_periods)
    weights[-1] += unserved_cost(scenario)
    return weights


def invitation_weights(scenario: Scenario) -> Floats:
    """γ: what one invitation costs in each wave. The quadratic form numbers the waves in date order."""
    weight = scenario.costs.invitation
    if weight.form == "linear":
        return np.array(
            [weight.scale * scenario.period_of(wave.date) for wave in scenario.waves], dtype=float
        )
    in_order = np.argsort([wave.date.toordinal() for wave in scenario.waves], kind="stable")
    return np.asarray(weight.scale * (scenario.periods * (np.argsort(in_order) + 1.0)) ** 2)


def backlog(excess: Floats) -> Floats:
    """W_t = max(0, W_{t−1} + excess_t) along the last axis."""
    total = np.cumsum(excess, axis=-1)
    return np.asarray(total - np.minimum(np.minimum.accumulate(total, axis=-1), 0))
