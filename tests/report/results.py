"""Results for tests: a plan worked out by hand, and a live campaign with every analysis."""

import functools
from dataclasses import replace
from pathlib import Path

from tests.simulation.worlds import plan_of
from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.schedule import Schedule
from vaxgui.planning.plan import Cost, Plan
from vaxgui.planning.planner import plan_for
from vaxgui.planning.solving.marginal import marginal_values
from vaxgui.planning.solving.tightness import tightness
from vaxgui.report.result import Result
from vaxgui.scenario.file import load, to_data
from vaxgui.scenario.remaining import remaining
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.compare import compare
from vaxgui.simulation.losses import harmful_deliveries
from vaxgui.simulation.simulate import simulate
from vaxgui.simulation.what_if import usual_what_ifs

EVERY_KEY = Path(__file__).parents[1] / "scenario" / "frozen" / "version-1.vaxplan"


def small_data(**changes):
    """Three weeks and 1,000 people, half of whom book, all in the week of their invitation."""
    return {
        "format": "vaxplan",
        "version": 1,
        "name": "Small",
        "start": "2027-03-01",
        "period": "week",
        "first_dose_periods": 3,
        "population": 1000,
        "capacity": [{"from": "2027-03-01", "doses": 400}],
        "waves": [{"date": "2027-03-01", "response": 0.5}, {"date": "2027-03-15", "response": 0.5}],
        "booking_curve": {"shares": [1]},
        "vaccines": [small_vaccine()],
    } | changes


def small_vaccine(**changes):
    return {"name": "A", "interval": [2, 2], "deliveries": [{"date": "2027-03-01", "doses": 2000}]} | changes


def small_result(first=(200, 150, 200), invitations=(600, 400), **changes):
    """By default 300 book in the first week, of whom 100 wait a week, and 200 in the third."""
    scenario = validate(small_data(**changes))
    gap = min(scenario.vaccines[0].gaps, default=0)
    plan = plan_of(
        scenario, [(week, week + gap, people) for week, people in enumerate(first)], invitations=invitations
    )
    return Result(scenario, replace(plan, cost=Cost(100, 20, 3)))


def idle_result(scenario):
    """A plan that invites everyone at once and opens no slot. It needs no solver."""
    planned = remaining(scenario)
    nothing = Schedule.of(compiled(planned))
    nothing.invitations[:, :1] = nothing.campaign.places.people.uninvited.sum(axis=1)[:, None]
    return Result(scenario, Plan(planned, "fast", "solved", Cost(0, 0, 0), nothing))


@functools.cache
def full_result():
    scenario = load(EVERY_KEY)
    plan = plan_for(scenario, "fast")
    earlier = validate(to_data(scenario) | {"reserve_periods": 0})
    pinned = plan_for(earlier, "fast")
    return Result(
        scenario,
        plan,
        simulate(plan, 200),
        comparison=compare(plan, 100, risk_limit=0.05),
        what_ifs=usual_what_ifs(plan, 50),
        losses=harmful_deliveries(plan, 50),
        marginal=marginal_values(scenario),
        tightness=tightness(plan),
        pinned=Result(earlier, pinned, simulate(pinned, 200)),
    )
