"""A sparse linear program, written with arrays of row and column numbers, and solved by HiGHS."""

import highspy
import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats, Ints
from vaxgui.errors import SolverError
from vaxgui.planning.rounding.highs import linear_program, run_highs
from vaxgui.task import Task
from vaxgui.text.translation import tr

Values = Floats | Ints | float


class LinearProgram:
    """Minimises. Arguments broadcast against each other."""

    def __init__(self) -> None:
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[Floats] = []

    def columns(self, upper: Values, cost: Values = 0, lower: Values = 0) -> Ints:
        return _appended(self._columns, lower, upper, cost)

    def rows(self, lower: Values = -np.inf, upper: Values = np.inf) -> Ints:
        return _appended(self._rows, lower, upper)

    def add(self, rows: Ints, columns: Ints, values: Values = 1) -> None:
        _appended(self._entries, rows, columns, values)

    def add_steps(self, rows: Ints, columns: Ints, values: Values = 1) -> None:
        """Add each column less the one before it, along the last axis."""
        self.add(rows, columns, values)
        self.add(rows[..., 1:], columns[..., :-1], -values)

    def balance(self, inflow: Floats, most: Values = np.inf, overdraft: float | None = None) -> Ints:
        """Inventory balance rows along the last axis, to which the caller adds the outflows: stock_t =
        stock_{t−1} + inflow_t − outflow_t. Stock stays from 0 to `most`, or may go negative at the unit cost
        `overdraft`."""
        rows = self.rows(inflow, inflow)
        self.add_steps(rows, self.columns(most + 0 * inflow))
        if overdraft is not None:
            self.add_steps(rows, self.columns(np.full(inflow.shape, np.inf), overdraft), -1)
        return rows

    def solve(self, task: Task, method: str = "choose") -> Floats:
        (lower, upper, costs), (least, most) = np.hstack(self._columns), np.hstack(self._rows)
        shape = len(least), len(lower)
        row, column, value = np.hstack(self._entries)
        matrix = sparse.csc_array((value, (row.astype(int), column.astype(int))), shape=shape)
        matrix.eliminate_zeros()
        solver = run_highs(linear_program(matrix, costs, (lower, upper), (least, most)), task, solver=method)
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise SolverError(tr("The plan could not be split among the regions."))
        return np.array(solver.getSolution().col_value)


def _appended(blocks: list[Floats], *parts: Values) -> Ints:
    """The numbers of the new entries, in the parts' shape."""
    block = np.array(np.broadcast_arrays(*parts), dtype=float)
    start = sum(earlier.shape[1] for earlier in blocks)
    blocks.append(block.reshape(len(parts), -1))
    return np.asarray(start + np.arange(block[0].size).reshape(block.shape[1:]))
