from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from tests.samples import sample, trial
from tests.simulation.worlds import lived, random_plans, town, tuning_of, vaccine, week
from vaxgui.campaign.compiling import compiled
from vaxgui.engine import running
from vaxgui.engine.futures import Sampler
from vaxgui.simulation.rules import Rule, RulePolicy
from vaxgui.simulation.tuning import setting_of
from vaxgui.task import Task

HOLD_BACK, RELEASE = Rule(None, (1,)), Rule(0, (1,))


def limits(scenario, rule):
    engine, run = lived(RulePolicy(compiled(scenario), rule, np.array([[scenario.to_invite]])))
    published = [lane.limits[: scenario.first_dose_periods, 0, 0].tolist() for lane in engine.lanes]
    return (published[0] if len(published) == 1 else published), run


@pytest.mark.parametrize("notice", [0, 2])
@pytest.mark.parametrize(
    ("rule", "expected", "late"),
    [
        (HOLD_BACK, [50, 50, 50, 50], 0),
        (RELEASE, [100, 100, 0, 0], 0),
        (Rule(1, (1,)), [100, 0, 100, 0], 0),
        (replace(RELEASE, stretched=True), [100, 100, 100, 0], 200),
        (replace(RELEASE, stretched=True, look_ahead=True), [100, 100, 0, 0], 0),
    ],
)
def test_rules_worked_out_by_hand(rule, expected, late, notice):
    scenario = town(vaccine([100] * 4, interval=(2, 3)), weeks=4, notice_periods=notice)
    published, run = limits(scenario, rule)
    assert (published, run.totals["late_second_doses"][0]) == (expected, late)


def test_only_unsure_promises_are_discounted_and_a_wary_rule_waits_for_late_ones():
    lots = [100, {"doses": 100, "sd": 1e-3}, {"doses": 100, "late_chance": 1e-9, "late_by": 1}]
    scenario = town(vaccine(lots, single_dose=True), notice_periods=2)
    assert limits(scenario, Rule(0, (0.6,)))[0] == [100, 60, 60]
    assert limits(scenario, Rule(0, (0.6,), wary=True))[0] == [100, 60, 0]


def test_rules_allow_for_expiry_wastage_and_drop_out():
    lots = [{"doses": 500, "expires": week(0, 6)}, 125]
    expiring = town(vaccine(lots, single_dose=True, wastage=0.2), capacity=150)
    assert limits(expiring, RELEASE)[0] == [150, 100, 0]
    assert limits(town(vaccine([150], drop_out=0.5)), HOLD_BACK)[0] == [100, 0, 0]


def test_rules_keep_published_limits_the_last_first_dose_and_the_workload_limit():
    scenario = town(
        vaccine([900], single_dose=True, last_first_dose=week(2)),
        weeks=4,
        max_workload_change=50,
        opening={"published": [{"vaccine": "A", "date": week(0), "first": 30}]},
    )
    assert limits(scenario, RELEASE)[0] == [30, 80, 130, 0]


def test_vaccines_share_tight_capacity_by_their_stock():
    scenario = town(vaccine([600]), vaccine([200], "B"), weeks=1, capacity=100)
    assert limits(scenario, Rule(None, (1, 1)))[0] == [[50], [50]]


@given(random_plans())
def test_a_rule_books_within_capacity_and_never_on_a_closed_day(plan):
    scenario = plan.scenario.model_copy(update={"capacity_carries_over": False})
    engine, _ = lived(RulePolicy(compiled(scenario), Rule(0, (1.0,) * 3), plan.schedule.invitations), runs=20)
    assert np.all(
        sum(lane.limits + lane.due for lane in engine.lanes) <= engine.campaign.capacity[:, None, None]
    )


def test_hold_back_against_stock_in_hand_takes_no_risk():
    _, run = lived(
        RulePolicy(compiled(sample("weekly-26")), Rule(None, (0,)), np.array([[4_546_900] + [0] * 7])),
        runs=300,
    )
    assert not run.harmed.any() and run.totals["first_doses"].min() > 2e6


def test_a_limit_is_fixed_before_the_deliveries_within_its_notice_are_seen():
    scenario = sample("weekly-26")
    futures = next(Sampler(compiled(scenario)).batches(1, 0)).take(np.zeros(2, dtype=int))
    futures.deliveries[0].doses[10, 1] = 0
    policy = RulePolicy(compiled(scenario), Rule(None, (0.7,)), np.array([[4_546_900] + [0] * 7]))
    usual, after_a_loss = running.run(policy, futures, Task()).engine.lanes[0].limits[:, 0].T
    assert np.flatnonzero(usual != after_a_loss)[0] == 10 + 1 + scenario.notice


def test_tuning_counts_as_much_of_each_vaccines_promises_as_the_risk_allows():
    # Each has one gamma-distributed delivery. Its 10th percentile is 94% of the mean for A, and 44% for B.
    steady, erratic = ([{"doses": 1000, "sd": sd}] for sd in (50, 500))
    vaccines = vaccine(steady, single_dose=True), vaccine(erratic, "B", single_dose=True)
    scenario = town(*vaccines, weeks=1, people=5000, capacity=5000)
    rule = tuning_of(scenario, 5000, 0.12, runs=4000).best("release", Task())
    assert rule.trust == pytest.approx((0.9, 0.4))
    assert setting_of(rule, compiled(scenario)) == "no reserve, counts 90%/40% of promises"


def test_harm_that_no_policy_can_avoid_does_not_make_a_rule_timid():
    opening = {
        "invitations": [{"date": week(-2), "people": 50, "response": 1}],
        "with_first_dose": 50,
        "owed": [{"vaccine": "None left", "due": week(0), "people": 50}],
    }
    vaccines = vaccine([{"doses": 500, "sd": 25}], single_dose=True), vaccine([], "None left")
    tuning = tuning_of(town(*vaccines, weeks=1, opening=opening), 950)
    assert tuning.best("release", Task()).trust[0] == pytest.approx(0.9)


def test_a_rule_that_cannot_meet_the_risk_says_so():
    # Nothing comes after the first delivery, so releasing it leaves none for second doses.
    tuning = tuning_of(town(vaccine([500])), 1000)
    assert tuning.entry("release", Task())[1].endswith("misses the risk limit")
    assert "misses" not in tuning.entry("hold-back", Task())[1]


def test_stock_goes_to_the_overdue_before_a_rule_opens_new_slots():
    # 300 are owed in week 0, when there is nothing. Of the 400 doses in week 1, 100 are free.
    opening = {"owed": [{"vaccine": "A", "due": week(0), "people": 300}]}
    scenario = town(vaccine([0, 400, 0, 1000]), weeks=2, notice_periods=0, opening=opening)
    published, run = limits(scenario, RELEASE)
    assert (published, run.totals["cancelled"][0]) == ([0, 100], 0)


def test_the_rounding_of_wastage_cancels_nobody():
    scenario = trial("campaigns/flu")
    _, run = lived(RulePolicy(compiled(scenario), Rule(None, (0,)), np.array([[500_000, 0, 0, 0]])), runs=100)
    assert not run.harmed.any() and run.totals["first_doses"].min() > 200_000
