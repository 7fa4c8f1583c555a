"""Running HiGHS in a way that can be stopped."""

import highspy
from scipy import sparse

from vaxgui.arrays import Floats
from vaxgui.task import Task

Bounds = tuple[Floats, Floats]


def linear_program(matrix: sparse.csc_array, costs: Floats, columns: Bounds, rows: Bounds) -> highspy.HighsLp:
    """Minimise costs · x, with x within `columns` and matrix · x within `rows`."""
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_, (model.col_lower_, model.col_upper_) = costs, columns
    model.row_lower_, model.row_upper_ = rows
    target = model.a_matrix_
    target.start_, target.index_, target.value_ = matrix.indptr, matrix.indices, matrix.data
    return model


def run_highs(model: highspy.HighsLp, task: Task, **options: float | str) -> highspy.Highs:
    """The solver after its run. It keeps to one thread, since more can deadlock on Windows."""
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    for event in (solver.cbSimplexInterrupt, solver.cbIpmInterrupt, solver.cbMipInterrupt):
        event.subscribe(lambda call: call.interrupt(task.stopped))
    if solver.run() == highspy.HighsStatus.kError:
        # A script that ran HiGHS before us has fixed the number of threads, and any other is refused.
        solver.setOptionValue("threads", 0)
        solver.run()
    task.raise_if_stopped()
    return solver
