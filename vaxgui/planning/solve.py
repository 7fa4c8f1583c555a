"""From a scenario to a plan in whole people with a proven cost."""

import functools
import logging
import math
import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from vaxgui.errors import InputError
from vaxgui.languages import with_english
from vaxgui.planning.plan import DEFAULT_TIME_LIMIT, METHODS, Method, Plan, Status
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.remaining import remaining
from vaxgui.task import Stopped, Task
from vaxgui.text.translation import tr

if TYPE_CHECKING:
    from vaxgui.planning.problem import PlanningProblem
    from vaxgui.planning.search import Candidate

_DRAFT_SHARE = 0.05  # of the progress of an `sdp` solve


def solve(
    scenario: Scenario,
    method: Method = "sdp",
    time_limit: float = DEFAULT_TIME_LIMIT,
    task: Task | None = None,
) -> Plan:
    """The time limit ends the search of `sdp`; the fast plan that it starts from is always finished.

    Better plans go to `task.partial` as they are found. If stopped, this returns the best so far, or
    raises `Stopped` when there is none yet.
    """
    if method not in METHODS:
        raise InputError(
            tr(
                "The method must be one of {methods}, not {method}.",
                methods=", ".join(METHODS),
                method=repr(method),
            )
        )
    if math.isnan(time_limit) or time_limit <= 0:
        raise InputError(tr("The time limit must be more than 0 seconds."))
    # These load cvxpy, which takes a second and must stay on the thread that solves.
    from vaxgui.planning.problem import problem_of
    from vaxgui.planning.search import first_candidate, sdp_candidates

    task, started = task or Task(), time.monotonic()

    def plan(candidate: "Candidate", status: Status) -> Plan:
        return _plan_of(problem, candidate, method, status, time.monotonic() - started)

    with _thread_pools().limit(limits=1, user_api="blas"):
        problem = problem_of(remaining(scenario), task)
        best = first_candidate(
            problem, method, task.step(0, _DRAFT_SHARE if method == "sdp" else 1, tr("Drafting a plan"))
        )
        if method != "sdp":
            return plan(best, "solved")
        task.partial(plan(best, "running"))
        try:
            for runs, candidate in enumerate(
                sdp_candidates(problem, best, task.until(started + time_limit)), 1
            ):
                if candidate and candidate.cost.total < best.cost.total:
                    best = candidate
                    task.partial(plan(best, "running"))
                task.progress(
                    max(runs / (runs + 3), (time.monotonic() - started) / time_limit),
                    tr("Improving the plan"),
                )
        except Stopped:
            return plan(best, "stopped" if task.stopped else "time_limit")
        except Exception:
            # Whatever went wrong, the best plan so far is proven, and worth more than an error.
            logging.getLogger(__name__).info("The search failed.", exc_info=True)
            found = plan(best, "solved")
            note = with_english(
                lambda: [tr("The search for a better plan failed, so this is the best one found before.")]
            )
            return replace(found, notes=(*found.notes, *note))
        return plan(best, "solved")


@functools.cache
def _thread_pools() -> Any:
    """The matrices are small: more BLAS threads only take the core that the window needs."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _plan_of(
    problem: "PlanningProblem", candidate: "Candidate", method: Method, status: Status, seconds: float
) -> Plan:
    from vaxgui.planning.notes import notes_on, shortfalls_of

    invitations = candidate.whole.invitations.astype(np.int64)
    vaccines = problem.decisions.vaccine_plans(candidate.whole.doses.astype(np.int64))
    notes, shortfalls = notes_on(problem, invitations, vaccines), shortfalls_of(problem, vaccines)
    return Plan(
        problem.scenario, method, status, candidate.cost, invitations, vaccines, seconds, notes, shortfalls
    )
