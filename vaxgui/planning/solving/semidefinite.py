"""One worst case as a semidefinite block: minimise h + tr Q subject to [[H, W/2], [Wᵀ/2, Q]] ⪰ 0."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats
from vaxgui.planning.solving.polytopes import Inequality, Products
from vaxgui.planning.solving.program import Program

_LEAST_SPREAD = 0.05
_LEAST_COLUMN = 1e-3


@dataclass(frozen=True, eq=False)
class Guess:
    """The fast solution: its H, its B, the mean of the worst case's a, and how far a can range.

    It only says what size everything should be, so a poor guess costs time and never truth.
    """

    curvature: Floats
    noise: Floats
    centre: Floats
    half_width: Floats

    def scales(self) -> tuple[Floats, Floats]:
        """Units for the rows of a and the columns of W that give the block and its dual equal diagonals."""
        response = np.linalg.solve(self.curvature, self.noise) / 2
        spread = np.clip(np.linalg.norm(response, axis=1), _LEAST_SPREAD * self.half_width, self.half_width)
        costs = (response * self.noise).sum(axis=0) / 2
        costs = np.concatenate([[costs.max()], np.maximum(costs, _LEAST_COLUMN * costs.max())])
        return (spread**2 / np.diag(self.curvature)) ** 0.25, costs**-0.25


class Block:
    """Adds a bound on sup E max aᵀ(mean + noise·ζ) to the program, in terms of u = (a − centre)/spread."""

    def __init__(
        self,
        program: Program,
        products: Products,
        mean: cp.Expression,
        noise: cp.Expression | Floats,
        guess: Guess,
    ) -> None:
        spread, column_unit = guess.scales()
        self.size = len(spread) + len(column_unit)
        self._products = products
        constant, entries = _entries(products.shifted(guess.centre, spread), column_unit[0], self.size)
        scale = 1 / np.sqrt((entries**2).sum(axis=0))
        self._scale = scale * program.unit
        self._multipliers = cp.Variable(len(products), nonneg=True)
        from_products = cp.reshape(
            entries.multiply(scale[None, :]).tocsr() @ self._multipliers, (self.size,) * 2, order="F"
        )
        side = cp.multiply(np.outer(spread, column_unit) / 2, cp.hstack([mean[:, None], noise]))
        corner = cp.Variable((len(column_unit),) * 2, symmetric=True)
        program.constraints.append(
            from_products + cp.bmat([[np.zeros((len(spread),) * 2), side], [side.T, corner]]) >> 0
        )
        program.costs.append(
            (constant * scale) @ self._multipliers + guess.centre @ mean + column_unit**-2.0 @ cp.diag(corner)
        )

    def inequality(self) -> Inequality:
        return self._products.inequality(self._multipliers.value * self._scale)


def _entries(products: Products, mean_unit: float, size: int) -> tuple[Floats, sparse.csr_array]:
    """The linear maps from the multipliers to h, and to the block with H in its corner and g/2 in W/2."""
    product, i, j, value = products.terms()
    is_constant = (i == 0) & (j == 0)
    constant = np.bincount(product, value * is_constant, len(products)).astype(float)
    product, i, j, value = (column[~is_constant] for column in (product, i, j, value))
    value = np.where((i == 0) | (j == 0), mean_unit * value, -value) / 2
    variables = products.left.shape[1] - 1
    i, j = (np.where(index == 0, variables, index - 1) for index in (i, j))
    places = np.concatenate([i + size * j, j + size * i]), np.tile(product, 2)
    return constant, sparse.csr_array((np.tile(value, 2), places), shape=(size**2, len(products)))
