"""The adaptive plan: its risk on futures that it was not fitted to, and what a planner would call absurd."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.planning.cases import assert_hard_constraints, random_scenario, under_way
from tests.planning.test_runnable import plain_run
from tests.samples import sample, trial, trial_data
from tests.simulation.worlds import adaptive, lived, swing_of_path, town, vaccine, week
from vaxgui.engine.futures import Sampler
from vaxgui.engine.running import run
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.plan import Caution
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import adopt
from vaxgui.scenario.examples import example_data
from vaxgui.scenario.progress import Progress
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.compare import compare, differences, replanned_outcomes
from vaxgui.simulation.replanning import Replanning
from vaxgui.simulation.simulate import Trial, simulate
from vaxgui.task import Task


def planned(name):
    return plan_for(adaptive(trial(name)), "fast")


@pytest.fixture(scope="module")
def plan():
    return plan_for(adaptive(sample("weekly-6")), "fast")


@settings(max_examples=15)
@given(st.integers(0, 10_000), st.booleans(), st.sampled_from(["fast", "expected"]))
def test_on_random_scenarios_it_can_be_run_and_keeps_its_risk(seed, live, method):
    scenario = (under_way if live else random_scenario)(seed, untidy=True)
    plan = plan_for(scenario.model_copy(update={"risk": 0.1}), method)
    assert_hard_constraints(plan)
    assert plain_run(plan, [np.inf] * scenario.first_dose_periods)[0] < 0.01
    assert live or simulate(plan, runs=1000, seed=7).risk.low <= 0.1


@pytest.mark.parametrize(
    ("name", "protection", "wait"),
    [("weekly-26", 62.5e6, 7.3), ("italy-2021", 670e6, 13.5), ("daily-91", 10.95e6, 6.7)],
)
def test_the_examples_are_quick_level_and_within_their_risk(name, protection, wait):
    plan = plan_for(adaptive(validate(example_data(name))), "fast")
    outcomes = simulate(plan)
    assert outcomes.risk.value > 0.02 and outcomes.risk.low <= 0.05
    assert outcomes.totals["protected_weeks"].mean > protection
    assert outcomes.totals["wait_days"].mean < wait
    assert swing_of_path(plan) < 0.12


@pytest.mark.parametrize("name", ["cholera", "flu", "hpv", "mpox"])
def test_no_rule_is_better_in_protection_risk_and_waiting(name):
    rows = compare(planned(f"campaigns/{name}"), runs=500).policies
    assert rows[0].outcomes.risk.low <= 0.05
    assert not any(row.wins for row in rows)


def test_a_lower_risk_is_kept_and_costs_protection(plan):
    careful = simulate(plan_for(adaptive(sample("weekly-6"), 0.005), "fast"), runs=10_000)
    assert careful.risk.low <= 0.005
    assert careful.totals["protected_weeks"].mean < simulate(plan).totals["protected_weeks"].mean


def test_optimising_lowers_the_proven_cost_and_keeps_the_risk(plan):
    better = plan_for(plan.scenario, "sdp")
    assert better.cost.total < plan.cost.total
    assert simulate(better).risk.low <= 0.05


def test_stop_keeps_the_fitted_draft(plan):
    task = Task(on_partial=lambda _: task.stop())
    stopped = plan_for(plan.scenario, "sdp", task=task)
    assert (stopped.status, stopped.caution) == ("stopped", plan.caution)


def test_limits_within_the_notice_are_firm_and_later_ones_have_a_range(plan):
    slots, firm = simulate(plan).all_slots, plan.scenario.notice + 1
    assert slots.low[:firm].tolist() == slots.high[:firm].tolist() == plan.first[:firm].tolist()
    assert slots.low[firm] < slots.high[firm]


def test_a_limit_knows_nothing_of_deliveries_that_came_after_it_was_published(plan):
    futures = next(Sampler(plan.campaign).batches(50, 0))
    real, limits = futures.deliveries[0], []
    for share in (1, 0.2):
        doses = np.floor(real.doses * np.where(real.lots.on_time >= 2, share, 1)[:, None])
        changed = replace(futures, deliveries=(replace(real, doses=doses),))
        limits.append(run(policy_of(plan), changed, Task()).engine.lanes[0].limits)
    assert np.array_equal(limits[0][:5], limits[1][:5])
    assert limits[1][5].sum() < limits[0][5].sum()


def test_corrections_keep_to_capacity_and_the_interval():
    lots = [{"doses": 900, "sd": 400}] * 12
    scenario = town(vaccine(lots, interval=(2, 3)), weeks=8, people=9000, capacity=800, risk=0.05)
    state, _ = lived(policy_of(plan_for(scenario, "fast")), runs=300)
    course = state.lanes[0]
    assert (course.limits + course.due).max() == 800
    started, finished = np.cumsum(course.limits, axis=0), np.cumsum(course.due, axis=0)
    assert np.all(finished[2:] <= started[:-2]) and np.all(finished[-1] == course.started)


def test_opening_stock_of_unsure_size_is_not_counted_in_full():
    stock = [{"date": week(-1), "doses": 1000, "sd": 100}]
    plan = plan_for(
        town({"name": "A", "single_dose": True, "deliveries": stock}, people=2000, risk=0.01), "fast"
    )
    assert 700 < plan.first.sum() < 790


def test_replanning_does_as_well_as_the_rule_that_stands_in_for_it(plan):
    futures = Trial(plan.scenario, Sampler(plan.campaign), 12, 0)
    rule = futures.outcomes(policy_of(plan), Task())
    policy = Replanning(plan.scenario, Task(), caution=plan.caution)
    gain, extra_risk = differences(replanned_outcomes(policy, futures, np.inf, Task()), rule)
    assert gain.mean > -0.01 * rule.totals["protected_weeks"].mean
    assert extra_risk.mean <= 1 / 12


def test_an_update_is_no_bolder_than_the_plan_that_was_published(plan):
    update = {
        "adopted": adopt(plan.scenario, replace(plan, caution=Caution(0.5))),
        "progress": Progress(today=plan.scenario.start),
    }
    assert (
        plan_for(plan.scenario.model_copy(update=update), "fast").caution.correction
        == 0.5
        < plan.caution.correction
    )


def test_people_who_cannot_be_served_are_left_uninvited():
    plan = planned("plans/invites-people-it-cannot-serve")
    assert simulate(plan).totals["unserved"].mean < 4000
    assert any(
        f"{250_000 - plan.invitations.sum():,} people are left uninvited" in note for note in plan.notes
    )


def test_second_doses_are_not_put_off_for_nothing():
    assert planned("plans/second-doses-put-off-half-a-year").vaccines[0].pairs.tolist() in (
        [[0, 26, 10_000]],
        [[0, 26, 5000], [1, 27, 5000]],
    )


def test_a_steady_supply_gives_a_level_workload():
    assert swing_of_path(planned("plans/saw-tooth-steady-supply")) < 0.08


def test_days_agree_with_weeks():
    by_day, by_week = (planned(f"plans/week-vs-day-{period}").first.sum() for period in ("DAY", "WEEK"))
    assert by_day == pytest.approx(by_week, rel=0.03)


@pytest.mark.parametrize(
    ("name", "first"), [("small-lot-left-idle", 150), ("slots-far-above-population", 800)]
)
def test_nobody_waits_only_to_level_the_workload(name, first):
    assert planned(f"plans/{name}").first[0] == first


def test_the_rounding_of_wastage_adds_no_risk():
    data = trial_data("campaigns/mpox") | {"risk": 0.05}
    vaccine = data["vaccines"][0]
    lots = [{"date": lot["date"], "doses": lot["doses"], "sd": 10} for lot in vaccine["deliveries"]]
    vaccine |= {"wastage": 0.07, "deliveries": lots}
    assert simulate(plan_for(validate(data), "fast"), 500).risk.value <= 0.05
