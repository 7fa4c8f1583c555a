"""Splitting a plan among Italy's regions, and among hundreds of sites."""

import random
import resource
import time

import numpy as np

from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.merging import pooled
from vaxgui.planning.placing.place import place
from vaxgui.planning.planner import plan_for
from vaxgui.planning.solving.solve import Solving
from vaxgui.report.lag import coverage
from vaxgui.scenario.examples import example_data
from vaxgui.scenario.file import to_data
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.simulate import simulate
from vaxgui.task import Task

HEADER = [
    "places",
    "split, CPU s",
    "whole plan, CPU s",
    "peak MB",
    "of pooled protection",
    "most apart",
    "at the end",
    "let down",
]


def sites_data(count, lead=0):
    """Italy, with sites of unequal size whose capacity for each head differs by up to a fifth either way."""
    data, draw = example_data("italy-regions"), random.Random(count)
    rows = [row["capacity"] for row in data["regions"]]
    whole = [(same[0]["from"], sum(row["doses"] for row in same)) for same in zip(*rows, strict=True)]
    sizes = np.array([draw.lognormvariate(0, 0.7) for _ in range(count)])
    people = np.diff(np.rint(np.cumsum(sizes) / sizes.sum() * data["population"]), prepend=0).astype(int)
    data["regions"] = []
    for number, heads in enumerate(people.tolist(), 1):
        share = heads / data["population"] * draw.uniform(0.8, 1.2)
        capacity = [{"from": date, "doses": round(doses * share)} for date, doses in whole]
        site = {"name": f"Site {number}", "population": heads, "capacity": capacity}
        data["regions"].append(site | {"lead_periods": draw.randint(0, lead)})
    return data


def without_places(scenario):
    doses = enumerate(scenario.capacity_by_period())
    capacity = [{"from": scenario.date_of(period).isoformat(), "doses": most} for period, most in doses]
    data = to_data(scenario) | {"regions": [], "capacity": capacity}
    return validate(data | {"vaccines": [row | {"doses_per_vial": None} for row in data["vaccines"]]})


def rows():
    """Peak memory is the process's so far, so the largest case comes last."""
    for data in (example_data("italy-regions"), sites_data(300), sites_data(1000)):
        scenario = validate(data)
        campaign = compiled(scenario)
        whole = Solving(campaign, pooled(campaign), campaign.owed.sum(axis=0), "fast", Task()).schedule()
        started = time.process_time()
        place(campaign, whole, campaign.owed, Task())
        split = time.process_time() - started
        plan = plan_for(scenario, "fast")
        in_all = time.process_time() - started - split
        apart = 100 * np.ptp(coverage(plan.schedule), axis=0)
        outcomes, unsplit = simulate(plan), simulate(plan_for(without_places(scenario), "fast"))
        kept = outcomes.totals["protected_weeks"].mean / unsplit.totals["protected_weeks"].mean
        yield [
            f"{len(scenario.regions):,}",
            f"{split:.1f}",
            f"{in_all:.1f}",
            f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f}",
            f"{kept:.1%}",
            f"{apart.max():.1f} points",
            f"{apart[-1]:.1f}",
            f"{outcomes.let_down.further:.1%}",
        ]
