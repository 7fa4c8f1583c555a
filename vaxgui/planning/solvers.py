"""Running cvxpy's problems on Clarabel and SCS in a way that can be stopped."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

import clarabel
import cvxpy as cp
import numpy as np
import scs
from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import dims_to_solver_cones
from cvxpy.reductions.solvers.conic_solvers.scs_conif import dims_to_solver_dict
from scipy import sparse

from vaxgui.errors import SolverError
from vaxgui.task import Task

T = TypeVar("T")

# An iterate that is short of the tolerances is still a plan, and its cost is proven apart from the solver.
_CLARABEL_USABLE = {"Solved", "AlmostSolved", "InsufficientProgress", "MaxIterations", "NumericalError"}
_USABLE_GAP = 1e-3
_SCS_SETTINGS = {"linear_solver": "qdldl", "scale": 5.0, "alpha": 1.8, "eps_abs": 1e-6, "eps_rel": 1e-6}


def _compiled(problem: cp.Problem, solver: str, task: Task) -> tuple[dict[str, Any], Any, Any]:
    task.raise_if_stopped()
    # The default backend is C++ that holds the GIL, and so would freeze the window.
    data, chain, inverse = problem.get_problem_data(
        solver, canon_backend=cp.SCIPY_CANON_BACKEND, solver_opts={}
    )
    task.raise_if_stopped()
    return data, chain, inverse


class _Accepted:
    """Clarabel's solution under the status for which cvxpy unpacks values."""

    status = "Solved"

    def __init__(self, solution: Any) -> None:
        self._solution = solution

    def __getattr__(self, name: str) -> Any:
        return getattr(self._solution, name)


def run_clarabel(problem: cp.Problem, task: Task) -> None:
    """Solve, leaving the values in the problem's variables. Raises `Stopped` or `SolverError`."""
    data, chain, inverse = _compiled(problem, cp.CLARABEL, task)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.direct_solve_method = "qdldl"
    linear_only = sparse.csc_array((len(data["c"]),) * 2)
    cones = dims_to_solver_cones(data["dims"])
    solver = clarabel.DefaultSolver(linear_only, data["c"], data["A"], data["b"], cones, settings)

    def after_iteration(info: Any) -> bool:
        task.progress(np.log10(max(info.gap_rel, settings.tol_gap_rel)) / np.log10(settings.tol_gap_rel))
        return task.stopped

    solver.set_termination_callback(after_iteration)
    solution = solver.solve()
    task.raise_if_stopped()
    gap = abs(solution.obj_val - solution.obj_val_dual) / max(1.0, abs(solution.obj_val))
    if str(solution.status) not in _CLARABEL_USABLE or not (
        gap < _USABLE_GAP and solution.r_prim < _USABLE_GAP
    ):
        raise SolverError(
            f"The solver could not finish ({solution.status}). "
            "Look for a figure or a cost that is far out of scale with the rest."
        )
    problem.unpack_results(_Accepted(solution), chain, inverse)


class ScsRuns:
    """One SCS object, run a number of iterations at a time. Each run goes on from the last."""

    def __init__(self, problem: cp.Problem, task: Task) -> None:
        self._problem, self._task = problem, task
        data, self._chain, self._inverse = _compiled(problem, cp.SCS, task)
        arrays, cones = {name: data[name] for name in "Abc"}, dims_to_solver_dict(data["dims"])
        self._solver = _unless_stopped(lambda: scs.SCS(arrays, cones, verbose=False, **_SCS_SETTINGS), task)
        self.iterations = 0
        self.finished = False

    def run(self, iterations: int) -> bool:
        """Leave the new iterate in the problem's variables, and say whether there is one."""
        self._solver.update(max_iters=iterations)
        solution = _unless_stopped(self._solver.solve, self._task)
        status = solution["info"]["status_val"]
        if status == scs.SIGINT:  # SCS takes Ctrl+C for itself while it runs
            self._task.stop()
            self._task.raise_if_stopped()
        self.iterations += iterations
        self.finished = status in (scs.SOLVED, scs.INFEASIBLE, scs.UNBOUNDED, scs.FAILED)
        if status not in (scs.SOLVED, scs.SOLVED_INACCURATE) or not np.isfinite(solution["x"]).all():
            return False
        solution["info"]["status_val"] = scs.SOLVED  # "inaccurate" only means that the run ended
        self._problem.unpack_results(solution, self._chain, self._inverse)
        return True


def _unless_stopped(call: Callable[[], T], task: Task) -> T:
    """SCS cannot be interrupted, but it releases the GIL: on Stop, its run is left to end unheard."""
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=work, name="SCS", daemon=True).start()
    while not wait([outcome], timeout=0.05).done:
        task.raise_if_stopped()
    return outcome.result()
