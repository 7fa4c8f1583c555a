"""Planning from an opening state, in cases small enough to work out by hand."""

import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.planning.cases import assert_hard_constraints, under_way
from tests.samples import sample
from vaxgui.planning.planner import plan_for
from vaxgui.planning.shortfalls import Shortfall
from vaxgui.report.result import Result


def week(number):
    return str(dt.date(2027, 3, 1) + dt.timedelta(weeks=number))


def planned(deliveries, owed=(), published=(), capacity=1000, shortage=None, **changes):
    vaccine = {
        "name": "A",
        "interval": [2, 2],
        "deliveries": [{"date": week(t), "doses": n} for t, n in deliveries],
    }
    opening = {
        "owed": [{"vaccine": "A", "due": week(t), "people": n} for t, n in owed],
        "published": [{"vaccine": "A", "date": week(t), "first": n} for t, n in published],
        "waiting": 5000,
    }
    scenario = sample(
        first_dose_periods=3,
        reserve_periods=0,
        capacity=[{"from": week(0), "doses": capacity}],
        waves=[{"date": week(0), "response": 0.5}],
        vaccines=[vaccine],
        opening=opening,
        costs={"shortage": shortage},
        **changes,
    )
    plan = plan_for(scenario, "expected")
    assert_hard_constraints(plan)
    return plan


def test_owed_doses_take_capacity_first():
    plan = planned([(0, 99_000)], owed=[(-1, 300), (1, 1000)])
    assert plan.second[:2].tolist() == [300, 1000]
    assert plan.first[:2].tolist() == [700, 0]
    assert plan.shortfalls == ()


def test_owed_doses_beyond_capacity_are_late_and_reported():
    plan = planned([(0, 99_000)], owed=[(0, 1500)])
    assert plan.second[:2].tolist() == [1000, 500]
    assert plan.shortfalls == (Shortfall("second_dose", "A", 0, 500, "capacity"),)


@pytest.mark.parametrize("shortage", [None, 0.01])
def test_no_first_dose_takes_stock_that_an_owed_dose_lacks(shortage):
    plan = planned([(0, 200), (2, 9000)], owed=[(1, 500)], shortage=shortage)
    assert plan.first.tolist() == [0, 0, 700]
    assert plan.second[:3].tolist() == [0, 200, 300]
    assert plan.shortfalls == (Shortfall("second_dose", "A", 1, 300, "stock"),)


def test_a_dose_owed_under_a_longer_interval_lengthens_the_plan():
    assert planned([(0, 99_000)], owed=[(9, 40)]).second[9] == 40


def test_published_limits_stay_fixed():
    plan = planned([(0, 99_000)], published=[(0, 123), (1, 0)])
    assert plan.first.tolist() == [123, 0, 877]


def test_a_published_limit_is_cut_to_what_capacity_leaves():
    plan = planned([(0, 99_000)], owed=[(0, 600)], published=[(0, 900)])
    assert plan.first[0] == 400
    assert plan.shortfalls == (Shortfall("published_limit", "A", 0, 500, "capacity"),)


@pytest.mark.parametrize("shortage", [None, 6])
def test_a_published_limit_beyond_the_stock_is_cancelled(shortage):
    plan = planned([(0, 400), (2, 9000)], owed=[(1, 100)], published=[(0, 800)], shortage=shortage)
    assert plan.first[0] == 300
    assert plan.shortfalls == (Shortfall("published_limit", "A", 0, 500, "stock"),)


def test_the_workload_limit_gives_way_to_owed_doses_and_says_so():
    plan = planned([(1, 900)], owed=[(1, 900)], max_workload_change=10)
    assert plan.second[1] == 900
    assert any("change faster than its limit" in note for note in Result(plan.scenario, plan).notes)


def test_with_everyone_invited_there_need_be_no_waves():
    sent = {"date": week(-1), "people": 34100, "response": 0.8, "response_sd": 0.1}
    plan = plan_for(sample(waves=[], opening={"invitations": [sent]}), "sdp")
    assert_hard_constraints(plan)
    assert plan.first.sum() >= 0.9 * 34100 * 0.8 * (0.1977 + 0.0521)


@given(st.integers(0, 10_000))
def test_an_opening_state_is_never_infeasible(seed):
    assert_hard_constraints(plan_for(under_way(seed), "fast"))


def test_those_who_drop_out_of_owed_doses_take_no_stock():
    vaccine = {
        "name": "A",
        "interval": [2, 2],
        "drop_out": 0.2,
        "deliveries": [{"date": week(0), "doses": 800}],
    }
    opening = {"owed": [{"vaccine": "A", "due": week(0), "people": 1200}]}
    plan = plan_for(sample(vaccines=[vaccine], opening=opening), "expected")
    assert plan.second[0] == 1000
    assert plan.shortfalls == (Shortfall("second_dose", "A", 0, 200, "stock"),)
