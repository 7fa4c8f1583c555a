import numpy as np
import pytest

from tests.samples import sample
from tests.simulation.worlds import plan_of, town, vaccine
from vaxgui.planning.planner import plan_for
from vaxgui.simulation.compare import compare, simulate_rule
from vaxgui.simulation.simulate import simulate
from vaxgui.task import Task

POLICIES = ["robust", "expected", "hold-back", "release", "set-aside", "stretch"]


@pytest.fixture(scope="module")
def plan():
    return plan_for(sample(), "fast")


def test_every_policy_meets_the_same_futures(plan):
    comparison = compare(plan, runs=400, seed=2, risk_limit=0.05)
    assert [row.policy for row in comparison.policies] == POLICIES
    robust = simulate(plan, runs=400, seed=2)
    assert comparison.policies[0].outcomes.totals == robust.totals
    for row in comparison.policies:
        assert np.array_equal(row.outcomes.samples["delivered"], robust.samples["delivered"])
        gains = row.outcomes.samples["protected_weeks"] - robust.samples["protected_weeks"]
        assert (row.gain.mean, row.gain.error) == pytest.approx((gains.mean(), gains.std(ddof=1) / 20))
        assert row.extra_risk.mean == pytest.approx(row.outcomes.risk.value - robust.risk.value)
    setting, alone = simulate_rule(plan.scenario, "hold-back", runs=400, seed=2)
    assert (setting, alone.totals) == (comparison.policies[2].setting, comparison.policies[2].outcomes.totals)
    assert alone.risk.low <= 0.05


def test_a_rule_wins_against_a_timid_plan_but_not_by_taking_more_risk():
    scenario = town(vaccine([{"doses": 400, "sd": 80}] * 5), people=2000)
    comparison = compare(plan_of(scenario, [(0, 2, 10)]), runs=300)
    rows = {row.policy: row for row in comparison.policies}
    assert comparison.limits.risk == 0.01
    assert rows["hold-back"].wins and not rows["robust"].wins
    assert rows["expected"].gain.mean > rows["hold-back"].gain.mean and not rows["expected"].wins


def test_an_average_case_plan_is_compared_with_a_robust_one(plan):
    robust, expected, *_ = compare(plan_for(sample(), "expected"), runs=200).policies
    assert robust.outcomes.totals == simulate(plan, runs=200).totals
    assert expected.outcomes.risk.low > robust.outcomes.risk.high


def test_stopping_the_replanning_keeps_its_finished_futures(plan):
    partial = []
    task = Task(lambda _, text: task.stop() if text == "Re-planning simulation 3" else None, partial.append)
    comparison = compare(plan, runs=50, replan_seconds=3600, task=task)
    assert [row.policy for row in comparison.replanned] == [*POLICIES, "replanned"]
    delivered = comparison.policies[0].outcomes.samples["delivered"][:2]
    assert all(np.array_equal(row.outcomes.samples["delivered"], delivered) for row in comparison.replanned)
    assert not any(row.wins for row in comparison.replanned)
    assert partial[0].policies == comparison.policies and not partial[0].replanned


def test_any_time_at_all_replans_one_future(plan):
    assert compare(plan, runs=50, replan_seconds=1e-9).replanned[-1].outcomes.runs == 1
