"""Ours beside the alternatives. Each measurement has a fresh process, for its peak memory."""

import json
import math
import multiprocessing
import statistics
import sys
import time

from tests.benchmarks import alternatives
from tests.benchmarks.horizons import daily_scenario
from tests.samples import SCENARIOS, sample
from vaxgui.planning.planner import plan_for
from vaxgui.simulation.simulate import simulate
from vaxgui.task import Task

REFERENCE = json.loads((SCENARIOS / "expected.json").read_text())
NAMES = ("weekly-6", "weekly-26", "italy-2021", "weekly-52", "daily-91", "daily-182")
REPEATS = 15
HORIZONS = (182, 365, 730)
SIMULATIONS = (("weekly-26", 10_000), ("daily-182", 2_000))


def goal(name):
    """Within 0.5% of the SDP's reference value, or where there is none, 0.5% below `fast`."""
    values = REFERENCE[name]
    reference = values.get("sdp", values.get("sdp_windowed"))
    return 1.005 * reference if reference else 0.995 * values["fast"]


def fast(scenario, repeats=REPEATS):
    plans = [plan_for(scenario, "fast") for _ in range(repeats)]
    return {
        "seconds": statistics.median(plan.seconds for plan in plans),
        "cost": plans[0].cost.total,
        "plan": plans[0],
    }


def sdp(scenario, cost_wanted):
    better = []
    plan = plan_for(scenario, "sdp", task=Task(on_partial=better.append))
    reached = min((step.seconds for step in better if step.cost.total <= cost_wanted), default=None)
    return {"seconds": plan.seconds, "cost": plan.cost.total, "plan": plan, "reached": reached}


def _measured(function, *arguments):
    plan_for(sample(), "sdp", time_limit=0.2)  # loads every solver
    result = function(*arguments)
    if sys.platform != "win32":
        import resource

        result["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            1e6 if sys.platform == "darwin" else 1e3
        )
    return result


def in_fresh_process(function, *arguments, patience=None):
    """The function's figures; only the time if it outlasts `patience` seconds."""
    with multiprocessing.get_context("forkserver" if sys.platform != "win32" else "spawn").Pool(1) as pool:
        try:
            return pool.apply_async(_measured, (function, *arguments)).get(patience)
        except multiprocessing.TimeoutError:
            return {"seconds": patience}


def textbook_sdp(scenario, cost_wanted, cap):
    """It reports nothing on its way, so the cap is halved until it misses the goal."""
    whole = shorter = in_fresh_process(alternatives.textbook_sdp, scenario, cap, patience=3 * cap)
    while shorter.get("cost", math.inf) <= cost_wanted:
        cap = min(cap, shorter["seconds"]) / 2
        shorter = in_fresh_process(alternatives.textbook_sdp, scenario, cap)
    return whole | {"longer_than": shorter["seconds"]}


def side_by_side(name, cap):
    scenario = sample(name)
    return {
        "fast": in_fresh_process(fast, scenario),
        "sdp": in_fresh_process(sdp, scenario, goal(name)),
        "textbook SDP": textbook_sdp(scenario, goal(name), cap),
        "sample average": in_fresh_process(alternatives.sample_average, scenario, cap, patience=3 * cap),
    }


def horizons():
    return {days: in_fresh_process(fast, daily_scenario(days), 3) for days in HORIZONS}


def simulation_seconds(name, runs):
    plan = plan_for(sample(name), "fast")
    seconds = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        simulate(plan, runs)
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds)
