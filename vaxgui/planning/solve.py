"""From a scenario to a plan in whole people with a proven cost."""

import functools
import logging
import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from vaxgui.arrays import Ints
from vaxgui.errors import InputError
from vaxgui.languages import with_english
from vaxgui.planning.plan import DEFAULT_TIME_LIMIT, METHODS, Method, Plan, Status
from vaxgui.scenario import limits
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.remaining import remaining
from vaxgui.task import Stopped, Task
from vaxgui.text.formats import count
from vaxgui.text.translation import tr

if TYPE_CHECKING:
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
    task = task or Task()
    solving = Solving(scenario, method, time_limit, task.step(0, _DRAFT_SHARE if method == "sdp" else 1))
    if method != "sdp":
        return solving.plan()
    task.partial(solving.plan("running"))
    status = solving.improve(task, lambda: task.partial(solving.plan("running")))
    return solving.finished(solving.plan(), status)


class Solving:
    """One solve, step by step. It starts with the `fast` plan, or the `expected` one."""

    def __init__(self, scenario: Scenario, method: Method, time_limit: float, task: Task) -> None:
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
        pairs = scenario.first_dose_periods * sum(len(vaccine.gaps) for vaccine in scenario.vaccines)
        if pairs > limits.DATE_PAIRS:
            raise InputError(
                tr(
                    "The two doses can fall on {number} pairs of dates, and the limit is {most}. Plan by "
                    "week, or narrow the intervals.",
                    number=count(pairs),
                    most=count(limits.DATE_PAIRS),
                )
            )
        # These load cvxpy, which takes a second and must stay on the thread that solves.
        from vaxgui.planning.problem import problem_of
        from vaxgui.planning.search import first_candidate

        self._method, self._time_limit, self._started = method, time_limit, time.monotonic()
        self._failed = False
        self.scenario = remaining(scenario)
        with _one_thread():
            self._problem = problem_of(self.scenario, task)
            self.best = first_candidate(self._problem, method, task.step(0, 1, tr("Drafting a plan")))

    def plan(self, status: Status = "solved") -> Plan:
        return self._plan_of(self.best, status)

    def improve(self, task: Task, on_better: Callable[[], None] = lambda: None) -> Status:
        """Search the SDP until it stalls, or time is up."""
        from vaxgui.planning.search import sdp_candidates

        limited = task.until(self._started + self._time_limit)
        try:
            with _one_thread():
                for runs, candidate in enumerate(sdp_candidates(self._problem, self.best, limited), 1):
                    if candidate and candidate.cost.total < self.best.cost.total:
                        self.best = candidate
                        on_better()
                    done = max(runs / (runs + 3), self._seconds / self._time_limit)
                    task.progress(done, tr("Improving the plan"))
        except Stopped:
            return "stopped" if task.stopped else "time_limit"
        except Exception:
            # Whatever went wrong, the best plan so far is proven, and worth more than an error.
            logging.getLogger(__name__).info("The search failed.", exc_info=True)
            self._failed = True
        return "solved"

    def rescheduled(self, first: Ints, second: Ints, firm: int, task: Task) -> Plan:
        """The best plan with these new doses instead, by vaccine and period, and its cost proven anew.
        If it can be helped, no limit of the first `firm` periods is raised to meet a hard constraint."""
        from vaxgui.planning.search import with_doses

        with _one_thread():
            return self._plan_of(with_doses(self._problem, self.best, first, second, firm, task), "solved")

    def finished(self, plan: Plan, status: Status) -> Plan:
        failure = with_english(
            lambda: [tr("The search for a better plan failed, so this is the best one found before.")]
        )
        return replace(plan, status=status, seconds=self._seconds, notes=plan.notes + failure * self._failed)

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self._started

    def _plan_of(self, candidate: "Candidate", status: Status) -> Plan:
        from vaxgui.planning.notes import notes_on, shortfalls_of

        problem, invitations = self._problem, candidate.whole.invitations.astype(np.int64)
        vaccines = problem.decisions.vaccine_plans(candidate.whole.doses.astype(np.int64))
        notes, shortfalls = notes_on(problem, invitations, vaccines), shortfalls_of(problem, vaccines)
        cost, seconds = candidate.cost, self._seconds
        return Plan(
            self.scenario, self._method, status, cost, invitations, vaccines, seconds, notes, shortfalls
        )


def _one_thread() -> Any:
    """The matrices are small: more BLAS threads only take the core that the window needs."""
    return _thread_pools().limit(limits=1, user_api="blas")


@functools.cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
