"""A vaccine's supply cost as a sum of hinges (e)⁺, with e = slope · U + offset + noise."""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.lots import Supply
from vaxgui.scenario.costs import Costs


@dataclass(frozen=True, eq=False)
class Hinges:
    """`rows` index the commitments of all vaccines, laid end to end. Shortage hinges slope upwards."""

    rows: Ints
    slope: Floats
    offset: Floats
    covariance: Floats

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def sd(self) -> Floats:
        return np.sqrt(np.maximum(np.diag(self.covariance), 0))

    def mean(self, commitments: Floats) -> Floats:
        return self.slope * commitments[self.rows] + self.offset

    def only(self, chosen: Ints) -> "Hinges":
        covariance = self.covariance[np.ix_(chosen, chosen)]
        return Hinges(self.rows[chosen], self.slope[chosen], self.offset[chosen], covariance)


def hinges_of(supply: Supply, costs: Costs, vaccine: int) -> Hinges:
    """shortage·(U − Sᵘ)⁺ and expiry·(Sˡ − U)⁺ in each period, less those that are hard or always zero."""
    periods = len(supply.arrived)
    slope = np.repeat([costs.shortage or 0.0, -(costs.expiry or 0.0)], periods)
    hinges = Hinges(
        rows=np.tile(vaccine * periods + np.arange(periods), 2),
        slope=slope,
        offset=-slope * np.concatenate([supply.arrived, supply.expired]),
        covariance=supply.covariance * np.outer(slope, slope),
    )
    return hinges.only(np.flatnonzero((slope > 0) | (hinges.offset > 0) | (hinges.sd > 0)))


def scarf(mean: Floats, sd: Floats) -> Floats:
    """The largest E(e)⁺ over all distributions with this mean and standard deviation."""
    return np.asarray((mean + np.hypot(mean, sd)) / 2)
