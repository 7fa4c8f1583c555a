"""Running cvxpy's problems on Clarabel and SCS in a way that can be stopped."""

import itertools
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
from vaxgui.text.translation import tr

T = TypeVar("T")

# Limits that leave no room at all can stall an interior-point method; other settings then get through.
_CLARABEL_ATTEMPTS: tuple[dict[str, Any], ...] = (
    {},
    {"equilibrate_enable": False},
    {"max_step_fraction": 0.8, "static_regularization_constant": 1e-10},
    {"max_step_fraction": 0.8, "tol_gap_abs": 1e-5, "tol_gap_rel": 1e-5, "tol_feas": 1e-5},
)
# Refining each step takes a third of a large problem's time. Without it, the last digit may be out of reach.
_UNREFINED = {"iterative_refinement_enable": False, "tol_feas": 1e-7}
_FEW_VARIABLES, _WORTH_NOT_REFINING, _VERY_MANY_VARIABLES = 1_500, 700, 35_000
_SCS_SETTINGS = {"linear_solver": "qdldl", "scale": 5.0, "alpha": 1.8, "eps_abs": 1e-6, "eps_rel": 1e-6}


def _compiled(problem: cp.Problem, solver: str, task: Task) -> tuple[dict[str, Any], Any, Any]:
    task.raise_if_stopped()
    # The C++ backend is the quicker, but holds the GIL: on a large problem it would freeze the window.
    small = sum(variable.size for variable in problem.variables()) <= _FEW_VARIABLES
    backend = cp.CPP_CANON_BACKEND if small else cp.SCIPY_CANON_BACKEND
    data, chain, inverse = problem.get_problem_data(solver, canon_backend=backend, solver_opts={})
    task.raise_if_stopped()
    return data, chain, inverse


class _Accepted:
    """Clarabel's solution under the status for which cvxpy unpacks values without a warning."""

    status = "Solved"

    def __init__(self, solution: Any, cost_unit: float) -> None:
        self._solution = solution
        self.obj_val, self.z = solution.obj_val * cost_unit, np.array(solution.z) * cost_unit

    def __getattr__(self, name: str) -> Any:
        return getattr(self._solution, name)


def run_clarabel(problem: cp.Problem, task: Task, rescaled: bool = False) -> None:
    """Solve, leaving the values in the problem's variables. Raises `Stopped` or `SolverError`.

    If `rescaled`, only with the costs in a larger unit.
    """
    data, chain, inverse = _compiled(problem, cp.CLARABEL, task)
    quick = [_UNREFINED] * (len(data["c"]) > _WORTH_NOT_REFINING)
    attempts = [(1.0, options) for options in (*quick, *_CLARABEL_ATTEMPTS) if not rescaled]
    # Costs in the millions stall it too. A larger unit blurs the small ones, so it is the last resort.
    dearest = max(1.0, float(np.abs(data["c"]).max()))
    attempts += itertools.product((dearest**0.5, dearest), _CLARABEL_ATTEMPTS)
    for cost_unit, options in attempts:
        solution = _clarabel_solution(data | {"c": data["c"] / cost_unit}, options, task)
        task.raise_if_stopped()
        if str(solution.status) == "Solved" or (
            str(solution.status) == "AlmostSolved" and options not in quick
        ):
            problem.unpack_results(_Accepted(solution, cost_unit), chain, inverse)
            return
    raise SolverError(
        tr(
            "The solver could not finish ({status}). "
            "Look for a figure or a cost that is far out of scale with the rest.",
            status=solution.status,
        )
    )


def _clarabel_solution(data: dict[str, Any], options: dict[str, Any], task: Task) -> Any:
    settings = clarabel.DefaultSettings()
    # The factors of a very large problem fill in, and a supernodal method is then several times quicker.
    method = "faer" if len(data["c"]) > _VERY_MANY_VARIABLES else "qdldl"
    for name, value in (
        {"verbose": False, "direct_solve_method": method, "max_threads": 1} | options
    ).items():
        setattr(settings, name, value)
    linear_only = sparse.csc_array((len(data["c"]),) * 2)
    cones = dims_to_solver_cones(data["dims"])
    solver = clarabel.DefaultSolver(linear_only, data["c"], data["A"], data["b"], cones, settings)

    def after_iteration(info: Any) -> bool:
        task.progress(np.log10(max(info.gap_rel, settings.tol_gap_rel)) / np.log10(settings.tol_gap_rel))
        return task.stopped

    solver.set_termination_callback(after_iteration)
    return solver.solve()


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
        if status == scs.SIGINT:  # SCS takes Ctrl+C, unless cli/interrupts.py keeps it away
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

    # No daemon: leaving Python while the thread is inside BLAS can crash.
    threading.Thread(target=work, name="SCS", daemon=False).start()
    while not wait([outcome], timeout=0.05).done:
        task.raise_if_stopped()
    return outcome.result()
