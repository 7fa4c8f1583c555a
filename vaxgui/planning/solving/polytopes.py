"""The polytopes behind the two random costs, and the quadratic inequalities that hold on them.

A form is a sparse row (ℓ₀, ℓ) that stands for the affine function ℓ₀ + ℓᵀa. Every form made here is
non-negative on its polytope, and so is any non-negative sum of their products.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats, Ints

Forms: TypeAlias = sparse.csr_array


@dataclass(frozen=True, eq=False)
class Inequality:
    """aᵀHa ≤ h + gᵀa."""

    h: float
    g: Floats
    H: Floats

    def __add__(self, other: "Inequality") -> "Inequality":
        return Inequality(self.h + other.h, self.g + other.g, self.H + other.H)

    def __rmul__(self, weight: float) -> "Inequality":
        return Inequality(weight * self.h, weight * self.g, weight * self.H)


@dataclass(frozen=True, eq=False)
class Products:
    """Product i is left[i](a) · right[i](a)."""

    left: Forms
    right: Forms

    def __len__(self) -> int:
        return int(self.left.shape[0])

    def inequality(self, multipliers: Floats) -> Inequality:
        """Σ Pᵢ · productᵢ ≥ 0. Clipping P at 0 makes it true whatever a solver returned."""
        square = (self.left.T @ self.right.multiply(np.maximum(multipliers, 0)[:, None])).toarray()
        square = (square + square.T) / 2
        return Inequality(float(square[0, 0]), 2 * square[0, 1:], -square[1:, 1:])

    def shifted(self, centre: Floats, spread: Floats) -> "Products":
        """The same products as functions of u, where a = centre + spread · u."""
        change = sparse.vstack(
            [sparse.eye_array(1, len(centre) + 1), forms(centre, sparse.diags_array(spread))]
        )
        return Products(sparse.csr_array(self.left @ change), sparse.csr_array(self.right @ change))

    def terms(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Every term c·u_i·u_j of every product, with u₀ = 1, as arrays (product, i, j, c)."""
        left, right = self.left, self.right
        right_counts = np.diff(right.indptr)
        counts = np.diff(left.indptr) * right_counts
        product = np.repeat(np.arange(len(self)), counts)
        term = np.arange(len(product)) - np.repeat(np.cumsum(counts) - counts, counts)
        in_left = left.indptr[product] + term // right_counts[product]
        in_right = right.indptr[product] + term % right_counts[product]
        i, j = left.indices[in_left].astype(np.int64), right.indices[in_right].astype(np.int64)
        return product, i, j, left.data[in_left] * right.data[in_right]

    def affine_part(self) -> tuple[Floats, sparse.csr_array]:
        """The linear maps from the multipliers to h and to g."""
        left, right = self.left[:, [0]].toarray(), self.right[:, [0]].toarray()
        linear = self.left[:, 1:].multiply(right) + self.right[:, 1:].multiply(left)
        return (left * right).ravel(), sparse.csr_array(linear.T)


def forms(constant: Floats | float, linear: sparse.sparray) -> Forms:
    column = np.broadcast_to(constant, linear.shape[0]).astype(float)[:, None]
    return sparse.hstack([sparse.csr_array(column), sparse.csr_array(linear)], format="csr")


def pairs_of(stacked: Forms, left: Ints, right: Ints) -> Products:
    return Products(stacked[left], stacked[right])


class BacklogPolytope:
    """a_t ≥ 0 and s_t = a_t − a_{t+1} ≤ w_t, so that a_t ≤ A_t = Σ_{s≥t} w_s."""

    def __init__(self, weights: Floats) -> None:
        self.weights = weights
        self.periods = periods = len(weights)
        self.top: Floats = np.cumsum(weights[::-1])[::-1]
        level = sparse.eye_array(periods, format="csr")
        self.step = level - sparse.eye_array(periods, k=1, format="csr")
        constants = np.concatenate([np.zeros(periods), weights, self.top, self.top - weights, [1]])
        linear = sparse.vstack([level, -self.step, -level, self.step, sparse.csr_array((1, periods))])
        self.forms = forms(constants, linear)
        # The rows of `forms`: a_t, w_t − s_t, A_t − a_t, A_t − w_t + s_t, and 1.
        self.level, self.step_room, self.level_room, self.step_floor = np.arange(4 * periods).reshape(4, -1)
        self.one = np.full(periods, 4 * periods)

    def fast_pairs(self) -> tuple[Ints, Ints]:
        """a(w − s), a(A − a), (w − s)(A − w + s), a and w − s, for each period."""
        left = [self.level, self.level, self.step_room, self.level, self.step_room]
        right = [self.step_room, self.level_room, self.step_floor, self.one, self.one]
        return np.concatenate(left), np.concatenate(right)

    def pairs_within(self, reach: int) -> tuple[Ints, Ints]:
        """Every two of the polytope's constraints up to `reach` periods apart, and the fast bound's pairs."""
        left, right = _close_pairs(self.periods, reach)
        fast_left, fast_right = self.fast_pairs()  # whose first T pairs are among the close ones
        return np.concatenate([left, fast_left[self.periods :]]), np.concatenate(
            [right, fast_right[self.periods :]]
        )

    def definite(self) -> Inequality:
        """Σ a_t(A_t − a_t)/A_t ≥ 0, whose H is positive definite."""
        return Inequality(0.0, np.ones(self.periods), np.diag(1 / self.top))


def _close_pairs(size: int, reach: int) -> tuple[Ints, Ints]:
    """Pairs among two runs of `size` forms, whose places in their runs are at most `reach` apart."""
    left, right = np.triu_indices(2 * size, 1)
    close = np.abs(left % size - right % size) <= reach
    return left[close], right[close]


def box_products(size: int, reach: int) -> Products:
    """(1 ± a_i)(1 ± a_j) for i and j up to `reach` apart. They add up to the constraints themselves."""
    unit = sparse.eye_array(size, format="csr")
    return pairs_of(forms(1.0, sparse.vstack([unit, -unit])), *_close_pairs(size, reach))


def box_definite(weights: Floats) -> Inequality:
    """Σ weight_t (1 − a_t²) ≥ 0."""
    return Inequality(float(weights.sum()), np.zeros(len(weights)), np.diag(weights))
