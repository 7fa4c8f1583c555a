"""Small changes in whole people that make doses meet the constraints, found by HiGHS."""

from collections.abc import Mapping

import highspy
import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats, Ints
from vaxgui.errors import SolverError
from vaxgui.planning.formulation.constraints import PUBLISHED, Constraint, UsableDoses, differences
from vaxgui.planning.rounding.highs import linear_program, run_highs
from vaxgui.task import Task
from vaxgui.text.translation import tr


def nearest_whole(
    start: Ints,
    constraints: Mapping[str, Constraint],
    task: Task,
    change_cost: float = 1.0,
    breach_costs: Mapping[str, Floats | float] | None = None,
    gap: float = 0.9,
) -> Ints:
    """Doses near `start` that meet the constraints. One named in `breach_costs` may be broken at that price.

    The unknowns are the changes from `start`, so they are small numbers even for a billion people.
    """
    breach_costs = breach_costs or {}
    columns = _Columns()
    more = columns.add(len(start), change_cost, 0, np.inf, whole=True)
    fewer = columns.add(len(start), change_cost, 0, start.astype(float), whole=True)
    rows: list[dict[int, sparse.csr_array]] = []
    for name, constraint in constraints.items():
        height, now = len(constraint.lower), constraint.value(start)
        if np.isinf(constraint.lower).all() and np.isinf(constraint.upper).all():
            continue
        steps = differences(height, constraint.run or 1)
        row = {more: constraint.matrix, fewer: -constraint.matrix}
        row[columns.add(height, 0, constraint.lower - now, constraint.upper - now)] = -steps
        if isinstance(constraint, UsableDoses):
            row[columns.add(constraint.own.shape[1], 0, 0, np.inf)] = constraint.own
        if name in breach_costs:
            row[columns.add(height, breach_costs[name], 0, np.inf)] = steps
            row[columns.add(height, breach_costs[name], 0, 0 if name == PUBLISHED else np.inf)] = -steps
        rows.append(row)
    matrix = sparse.block_array([[row.get(block) for block in range(len(columns.costs))] for row in rows])
    found = np.rint(_solve_equalities(matrix.tocsc(), columns, gap, task)[: 2 * len(start)]).astype(np.int64)
    return np.asarray(start + found[: len(start)] - found[len(start) :])


class _Columns:
    def __init__(self) -> None:
        self.costs: list[Floats] = []
        self.lower: list[Floats] = []
        self.upper: list[Floats] = []
        self.kinds: list[highspy.HighsVarType] = []

    def add(
        self,
        count: int,
        cost: Floats | float,
        lower: Floats | float,
        upper: Floats | float,
        whole: bool = False,
    ) -> int:
        self.costs.append(np.full(count, cost, dtype=float))
        self.lower.append(np.broadcast_to(lower, count))
        self.upper.append(np.broadcast_to(upper, count))
        self.kinds += [highspy.HighsVarType.kInteger if whole else highspy.HighsVarType.kContinuous] * count
        return len(self.costs) - 1


def _solve_equalities(matrix: sparse.csc_array, columns: _Columns, gap: float, task: Task) -> Floats:
    """Minimise the columns' cost subject to matrix · columns = 0."""
    bounds, zero = (np.concatenate(columns.lower), np.concatenate(columns.upper)), np.zeros(matrix.shape[0])
    model = linear_program(matrix, np.concatenate(columns.costs), bounds, (zero, zero))
    model.integrality_ = columns.kinds
    # The first answer of the feasibility jump is far from `start`.
    solver = run_highs(
        model, task, mip_rel_gap=gap, mip_max_nodes=2000, mip_heuristic_run_feasibility_jump=False
    )
    if solver.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        raise SolverError(
            tr(
                "No schedule in whole people was found within the hard limits. Allow a larger change in "
                "workload."
            )
        )
    return np.array(solver.getSolution().col_value)
