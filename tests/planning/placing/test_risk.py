from dataclasses import replace

import numpy as np
import pytest

from tests.planning.placing.cases import (
    check,
    country,
    place_of,
    placed,
    random_scenario,
    region,
)
from tests.simulation.worlds import lived, plan_of, town, vaccine, week
from vaxgui.engine.futures import mean_future
from vaxgui.engine.mean_run import tried
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.planner import plan_for
from vaxgui.simulation.simulate import simulate
from vaxgui.task import Task


def unsure(lead=(0, 0, 0), pack=200, **more):
    regions = [region(f"R{row}", 4000, 1500, lead_periods=weeks) for row, weeks in enumerate(lead)]
    lots = [2000, *[{"doses": 2000, "sd": 300}] * 13]
    return country(regions, vaccine(lots, pack_doses=pack, doses_per_vial=10), weeks=10, **more)


def short_somewhere(plan, doses):
    """Follows every place's own packs, with these doses really delivered."""
    future = mean_future(plan.campaign)
    real = replace(future.deliveries[0], doses=np.array(doses)[:, None])
    found = tried(
        plan.schedule.with_people(plan.schedule.people), replace(future, deliveries=(real,)), Task()
    )
    return bool(found.late.any() or (found.first < plan.schedule.first).any())


@pytest.mark.parametrize("lead", [(0, 0, 0), (0, 1, 3)])
def test_the_futures_that_harm_anyone_are_those_in_which_some_place_runs_short(lead):
    plan = placed(unsure(lead), "fast")
    state, run = lived(policy_of(plan), runs=150)
    truth = [short_somewhere(plan, doses) for doses in state.futures.deliveries[0].doses.T.tolist()]
    assert 0 < sum(truth) < 150
    assert (run.harmed > 0).tolist() == truth


@pytest.mark.parametrize("seed", range(8))
def test_certain_deliveries_harm_nobody_and_every_dose_is_accounted_for(seed):
    plan = placed(random_scenario(seed))
    totals = lived(policy_of(plan))[1].totals
    assert totals["cancelled"] + totals["late_second_doses"] == 0
    ends = ("first_doses", "second_doses", "expired", "wasted", "left_in_stock")
    assert totals["delivered"] == sum(totals[name] for name in ends)


@pytest.mark.parametrize("lead", [(0, 0, 0), (1, 1, 4)])
def test_the_limit_holds_once_doses_are_shipped(lead):
    plan = plan_for(unsure(lead, risk=0.05), "fast")
    check(plan)
    outcomes = simulate(plan, seed=7)
    assert outcomes.risk.low <= 0.05
    assert outcomes.totals["first_doses"].mean > 0.85 * plan.first.sum() > 5000


def test_spare_capacity_in_one_region_serves_nobody_in_another():
    regions = [region("City", 1000, 10_000), region("Country", 9000, 200)]
    plan = plan_for(country(regions, vaccine([5000] * 12), weeks=10, risk=0.05), "fast")
    assert simulate(plan, 50).totals["first_doses"].mean <= 1100 + 200 * 10


def test_doses_left_in_vials_count_as_waste_without_regions():
    single = vaccine([1000], doses_per_vial=20) | {"single_dose": True, "interval": None}
    plan = placed(town(single, weeks=5, people=10, capacity=2))
    assert np.isclose(simulate(plan, 10).totals["wasted"].mean, 5 * 18)


def gradual(regions, doses, lots, life=99, **more):
    """Invitations every two weeks, and uncertain deliveries after the opening stock."""
    deliveries = [
        {"date": week(lot), "doses": doses, "sd": 0.15 * doses * (lot >= 0), "expires": week(lot + life, 6)}
        for lot in lots
    ]
    waves = [{"date": week(number), "response": 0.8, "response_sd": 0.05} for number in range(0, 10, 2)]
    row = {"name": "A", "interval": [3, 4], "deliveries": deliveries} | more
    curve = {"shares": [0.6, 0.3, 0.1]}
    return plan_for(country(regions, row, weeks=12, waves=waves, booking_curve=curve, risk=0.05), "fast")


def test_lots_that_expire_soon_after_reaching_the_regions_are_still_used():
    regions = [region(name, 5000, 1042, lead_periods=1) for name in ("North", "South")]
    plan = gradual(regions, 3000, range(-1, 15, 3), life=3)
    outcomes = simulate(plan, 1000)
    assert outcomes.risk.value < 0.07
    assert outcomes.totals["first_doses"].mean > 0.85 * plan.first.sum()


def test_packs_that_outlast_a_week_leave_no_firm_week_empty():
    regions = [region(f"R{row}", 500 + 120 * row, 105 + 25 * row) for row in range(40)]
    plan = gradual(regions, 7000, range(-1, 15), pack_doses=500, doses_per_vial=10)
    assert simulate(plan, 1000).risk.value < 0.07
    assert plan.first[:3].min() > 1000


def test_slots_that_nobody_books_leave_doses_in_the_vial():
    waves = [{"date": week(0), "response": 0.8, "response_sd": 0.1}]
    scenario = town(vaccine([1000], doses_per_vial=20), people=500, waves=waves)
    plan = plan_of(scenario, [(0, 2, 500)])
    wasted = simulate(place_of(plan), 500).totals["wasted"].mean
    assert wasted == pytest.approx(2 * 9.5, abs=2)  # half a vial at each dose
