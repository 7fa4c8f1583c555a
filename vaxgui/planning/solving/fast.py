"""The fast bound: few enough inequalities that the worst case is a second-order cone program."""

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats
from vaxgui.planning.formulation.constraints import differences
from vaxgui.planning.formulation.hinges import Hinges
from vaxgui.planning.solving.expected import add_certain_hinges
from vaxgui.planning.solving.noise import NoiseColumns
from vaxgui.planning.solving.polytopes import BacklogPolytope, Inequality, pairs_of
from vaxgui.planning.solving.program import Program, all_hinges


def add_scarf_hinges(program: Program, parts: list[Hinges]) -> None:
    """Each hinge costs (c + √(c² + σ²))/2."""
    rows, slope, offset, sd = all_hinges(parts)
    random = sd > 0
    add_certain_hinges(program, rows[~random], slope[~random], offset[~random])
    if not random.any():
        return
    price = np.abs(slope[random])
    mean = program.hinge_means(rows[random], slope[random] / price, offset[random] / price)
    root = cp.Variable(len(price))
    program.constraints.append(cp.SOC(root, cp.vstack([mean, sd[random] / price / program.unit])))
    program.costs.append((price / 2) @ (mean + root))


def _squares_over(program: Program, rows: cp.Expression, curvature: cp.Expression, size: Floats) -> None:
    """Add ¼ Σ_t ‖rows_t‖² / curvature_t, where the variable that the curvature multiplies is about `size`."""
    cost = cp.Variable(len(size))
    scaled = cp.multiply(size, curvature)
    program.constraints.append(cp.SOC(cost + scaled, cp.hstack([rows, (cost - scaled)[:, None]]), axis=1))
    program.costs.append(size @ cost)


class FastBacklog:
    """H = diag(h¹) + Δᵀ diag(h²) Δ and W = W¹ + ΔᵀW² give h + ¼ Σ_t ‖W¹_t‖²/h¹_t + ‖W²_t‖²/h²_t."""

    def __init__(self, program: Program, queue: int, noise: NoiseColumns) -> None:
        polytope = BacklogPolytope(program.problem.waiting_weights)
        periods, self._unit = polytope.periods, program.unit
        self._products = pairs_of(polytope.forms, *polytope.fast_pairs())
        level, step = polytope.top / 3, np.sqrt(polytope.top)  # typical sizes of a_t and s_t
        self._scale = 1 / np.concatenate([step, level, step * level, np.ones(periods), np.ones(periods)])
        self._multipliers = multipliers = cp.Variable(5 * periods, nonneg=True)
        scale = sparse.diags_array(self._scale)
        h, g = self._products.affine_part()
        program.costs.append((h * self._scale) @ multipliers)

        one, none, back = (
            sparse.eye_array(periods),
            sparse.csr_array((periods, periods)),
            differences(periods, periods),
        )
        on_levels = (sparse.hstack([back / 2, one, none, none, none]) @ scale) @ multipliers
        on_steps = (sparse.hstack([one / 2, none, one, none, none]) @ scale) @ multipliers
        columns = (program.excess(queue) + (g @ scale) @ multipliers)[:, None]
        if noise.free.shape[0]:
            columns = cp.hstack([columns, program.demand_columns(noise.free)])
        by_steps = cp.Variable(columns.shape)
        _squares_over(program, columns - back @ by_steps, on_levels, level)
        if noise.timing.shape[0]:
            by_steps = cp.hstack([by_steps, program.demand_columns(noise.timing)])
        _squares_over(program, by_steps, on_steps, step)

    def inequality(self) -> Inequality:
        return self._products.inequality(self._multipliers.value * self._scale * self._unit)
