"""A plan by place. Every array has the place as its first axis, in the order of the scenario's regions.

A scenario with vials and no regions has one place, which draws straight from the centre's stock.
"""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Ints
from vaxgui.planning.vaccine_plan import VaccinePlan


@dataclass(frozen=True, eq=False)
class VaccineSplit:
    """`first` has T columns, `pairs` one for each row of the whole's pairs, and the rest T′.

    `shipments` go by period of arrival, and `stock` is what a place holds at a period's end. `received`
    adds opening stock to the shipments, and `dated` counts the same doses by their last usable period.
    `vial_waste` is the doses left in opened vials.
    """

    name: str
    first: Ints
    second: Ints
    pairs: Ints
    shipments: Ints
    received: Ints
    dated: Ints
    stock: Ints
    expired: Ints
    vial_waste: Ints


@dataclass(frozen=True, eq=False)
class Split:
    """`invitations` has a column for each wave. `pooled` is the whole's plan before it was placed."""

    invitations: Ints
    vaccines: tuple[VaccineSplit, ...]
    pooled: tuple[VaccinePlan, ...]

    @property
    def first(self) -> Ints:
        return np.asarray(np.sum([vaccine.first for vaccine in self.vaccines], axis=0))

    @property
    def second(self) -> Ints:
        return np.asarray(np.sum([vaccine.second for vaccine in self.vaccines], axis=0))
