"""A fixed plan for a scenario with regions or vials."""

import time
from dataclasses import replace

from vaxgui.planning.plan import Method, Plan
from vaxgui.planning.solve import Solving
from vaxgui.regions.place import place
from vaxgui.regions.pooled import as_pooled
from vaxgui.scenario.model import Scenario
from vaxgui.task import Stopped, Task

_SEARCH_FOR_EACH_PLACING = 4  # in time, so that placing the better plans does not crowd out finding them


def solve_placed(scenario: Scenario, method: Method, time_limit: float, task: Task) -> Plan:
    """As `solve`, for a scenario without `progress`. If stopped, it returns the last plan that was placed."""
    share = 0.1 if method == "sdp" else 1
    solving = Solving(as_pooled(scenario), method, time_limit, task.step(0, 0.3 * share))
    began = time.monotonic()
    plan, placed = place(solving.plan(), task.step(0.3 * share, share), scenario), solving.best
    if method != "sdp":
        return solving.finished(plan, "solved")
    task.partial(replace(plan, status="running"))
    pause, latest = _SEARCH_FOR_EACH_PLACING * (time.monotonic() - began), time.monotonic()

    def on_better() -> None:
        nonlocal plan, placed, latest
        if time.monotonic() - latest >= pause:
            plan, placed = place(solving.plan("running"), task.silent(), scenario), solving.best
            task.partial(plan)
            latest = time.monotonic()

    status = solving.improve(task.step(share, 0.9), on_better)
    try:
        if solving.best is not placed:
            plan = place(solving.plan(), task.step(0.9, 1), scenario)
    except Stopped:
        status = "stopped"
    return solving.finished(plan, status)
