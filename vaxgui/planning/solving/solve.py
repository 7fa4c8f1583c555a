"""One solve of the pooled problem, step by step. Its methods load cvxpy, which takes a second and must stay
on the thread that solves."""

import functools
import logging
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.planning.formulation.commitment import commitment
from vaxgui.planning.plan import Cost, Method, Plan, Status
from vaxgui.task import Stopped, Task
from vaxgui.text.translation import tr

if TYPE_CHECKING:
    from vaxgui.planning.formulation.problem import PlanningProblem
    from vaxgui.planning.solving.search import Candidate


def pooled_problem(
    campaign: Campaign,
    owed: Floats,
    task: Task,
    tied_up: Floats | float = 0.0,
    invitations: Floats | None = None,
) -> "PlanningProblem":
    """`owed` are the slots for second doses owed, as link × period, and `tied_up` the usable doses by vaccine
    and period that people cannot have."""
    from vaxgui.planning.formulation.problem import problem_of
    from vaxgui.planning.rounding.concessions import within_reach

    problem = problem_of(campaign, owed, tied_up)
    if invitations is not None:
        constraints = {
            name: constraint.given(invitations) for name, constraint in problem.constraints.items()
        }
        problem = replace(problem, constraints=constraints, invitations=invitations)
    return replace(problem, constraints=within_reach(problem, task))


class Solving:
    """It starts with the `fast` plan, or the `expected` one. Where groups differ, a first answer settles the
    invitations, in order of priority at the places of the `whole` campaign."""

    def __init__(
        self,
        whole: Campaign,
        campaign: Campaign,
        owed: Floats,
        method: Method,
        task: Task,
        tied_up: Floats | float = 0.0,
    ) -> None:
        from vaxgui.planning.rounding.priority import in_priority_order
        from vaxgui.planning.solving.search import first_candidate, solved_program

        self._whole, self._method, self.failed = whole, method, False
        with _one_thread():
            self.problem = pooled_problem(campaign, owed, task, tied_up)
            if campaign.demand.in_groups:
                found = solved_program(self.problem, method, task.silent())[0].choice()
                first, second, _ = self.problem.decisions.counts(found.doses)
                invitations = in_priority_order(whole, first, second, found.invitations)
                self.problem = pooled_problem(campaign, owed, task, tied_up, invitations)
            self.best = first_candidate(self.problem, method, task.step(0, 1, tr("Drafting a plan")))

    def schedule(self) -> Schedule:
        return self.problem.schedule(self.best.whole)

    def tightened(self, ceiling: Floats, tied_up: Floats | float, task: Task) -> "Solving":
        """With a ceiling on each period's workload. Only constraints change, so costs keep their meaning."""
        campaign, owed = self.problem.campaign, self.problem.decisions.owed
        capacity = campaign.resources["capacity"]
        limit = np.minimum(capacity.limit, np.maximum(np.ceil(ceiling), owed.sum(axis=0))[:, None])
        tighter = replace(campaign, resources={"capacity": capacity._replace(limit=limit)})
        return Solving(self._whole, tighter, owed, self._method, task, tied_up)

    def improve(self, task: Task, deadline: float, on_better: Callable[[], None]) -> Status:
        """Search the SDP until it stalls, or time is up."""
        from vaxgui.planning.solving.search import sdp_candidates

        limited, began = task.until(deadline), time.monotonic()
        try:
            with _one_thread():
                for runs, candidate in enumerate(sdp_candidates(self.problem, self.best, limited), 1):
                    if candidate and candidate.cost.total < self.best.cost.total:
                        self.best = candidate
                        on_better()
                    spent = (time.monotonic() - began) / max(deadline - began, 1e-9)
                    task.progress(max(runs / (runs + 3), spent), tr("Improving the plan"))
        except Stopped:
            return "stopped" if task.stopped else "time_limit"
        except Exception:
            # Whatever went wrong, the best plan so far is proven, and worth more than an error.
            logging.getLogger(__name__).info("The search failed.", exc_info=True)
            self.failed = True
        return "solved"

    def keep(self, earlier: "Candidate", task: Task) -> None:
        """Go back to an earlier plan, with the better of its proof and the best one's."""
        from vaxgui.planning.solving.proof import prove

        self.best, certificate = earlier, self.best.certificate
        if certificate:
            with _one_thread():
                cost, inequalities = prove(self.problem, earlier.whole, earlier.whole, certificate, task)
            if cost.total < earlier.cost.total:
                self.best = replace(earlier, cost=cost, inequalities=inequalities, certificate=certificate)

    def cost_with(self, cost: Cost, before: Schedule, after: Schedule, task: Task) -> Cost:
        """The `cost` of a pooled schedule, proven anew after boosters have been added to it."""
        from vaxgui.planning.solving.proof import supply_cost

        with _one_thread():
            supply = supply_cost(self.problem, commitment(after).ravel(), self.best.certificate, task)
        doses = after.slots.booster.sum() + after.write_off.sum() - before.write_off.sum()
        return Cost(cost.backlog, supply, float(cost.certain + before.campaign.costs.dose * doses))

    def with_firm_slots(self, guarded: Schedule, firm: int, task: Task) -> tuple[Schedule, Cost]:
        """The best schedule with the courses of `guarded` for its first `firm` periods, and its cost proven
        anew. If it can be helped, none of those limits is raised to meet a hard constraint."""
        from vaxgui.planning.solving.search import with_doses

        parts = [
            schedule.with_people(schedule.people * ((schedule.courses[:, 0] < firm) == early))
            for schedule, early in ((guarded, True), (self.schedule(), False))
        ]
        first = sum(part.first.sum(axis=0) for part in parts)
        second = sum((part.second - part.owed).sum(axis=0) for part in parts)
        with _one_thread():
            candidate = with_doses(self.problem, self.best, np.asarray(first), np.asarray(second), firm, task)
        return self.problem.schedule(candidate.whole), candidate.cost


def proven_shortfall(plan: Plan, task: Task) -> float:
    from vaxgui.planning.solving.firm_shortfall import firm_shortfall

    with _one_thread():
        return firm_shortfall(plan.schedule, plan.firm, task)


def _one_thread() -> Any:
    """The matrices are small: more BLAS threads only take the core that the window needs."""
    return _thread_pools().limit(limits=1, user_api="blas")


@functools.cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
