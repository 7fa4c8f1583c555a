"""From a scenario to the plan that will be run: for an adaptive one, the boldest that keeps its risk."""

from dataclasses import replace

from vaxgui.planning.plan import DEFAULT_TIME_LIMIT, Method, Plan
from vaxgui.planning.solve import Solving, solve
from vaxgui.regions.pooled import as_pooled, is_placed
from vaxgui.regions.solve import solve_placed
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.remaining import remaining
from vaxgui.simulation.fitting import Fitting
from vaxgui.task import Stopped, Task
from vaxgui.text.translation import tr


def plan_for(
    scenario: Scenario,
    method: Method = "sdp",
    time_limit: float = DEFAULT_TIME_LIMIT,
    task: Task | None = None,
) -> Plan:
    """As `solve`, but placed in any regions and vials, and adaptive if the scenario has a `risk`. A first
    picture of that, not yet fitted to the risk, goes to `task.partial` unless the method is `sdp`."""
    task = task or Task()
    whole = remaining(scenario) if is_placed(scenario) else None
    if scenario.risk is None:
        return (
            solve_placed(whole, method, time_limit, task)
            if whole
            else solve(scenario, method, time_limit, task)
        )
    share = 0.1 if method == "sdp" else 1
    solving = Solving(as_pooled(whole) if whole else scenario, method, time_limit, task.step(0, 0.3 * share))
    earlier = scenario.adopted.correction if scenario.adopted and scenario.progress else None
    fitting = Fitting(solving, earlier, task, whole)
    if method != "sdp":
        task.partial(replace(fitting.guarded(fitting.guess, task), status="running"))
    plan = fitting.within_risk(task.step(0.3 * share, share, tr("Fitting the plan to its risk")))
    if method != "sdp":
        return solving.finished(plan, "solved")
    task.partial(replace(plan, status="running"))
    draft = solving.best
    status = solving.improve(task.step(share, 0.9))
    if solving.best is not draft:
        try:
            better = fitting.within_risk(task.step(0.9, 1, tr("Fitting the plan to its risk")))
            plan = min(plan, better, key=lambda found: found.cost.total)
        except Stopped:
            status = "stopped"
    return solving.finished(plan, status)
