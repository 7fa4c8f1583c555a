import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vaxgui.errors import InputError
from vaxgui.planning.planner import plan_for
from vaxgui.scenario import generators
from vaxgui.scenario.validation.checks import check, validate

START = dt.date(2027, 3, 1)


def test_regular_waves_change_their_response_evenly():
    waves = generators.regular_waves(START, 3, 14, 0.9, 0.7, 0.05)
    assert [(wave["date"], wave["response"]) for wave in waves] == [
        ("2027-03-01", 0.9),
        ("2027-03-15", 0.8),
        ("2027-03-29", 0.7),
    ]


def test_deliveries_past_the_last_year_are_refused():
    with pytest.raises(InputError, match="past the year"):
        generators.regular_deliveries(START, 2000, 366, 10)


@given(st.integers(1, 60))
def test_half_book_within_the_given_days(days):
    daily, weekly = generators.booking_shares(days, 1), generators.booking_shares(days, 7)
    assert sum(daily[:days]) == pytest.approx(0.5)
    assert sum(daily) == pytest.approx(1) and sum(weekly) == pytest.approx(1)
    assert weekly[0] == pytest.approx(1 - 0.5 ** (7 / days), abs=1e-4)
    assert len(daily) <= 366 and min(daily) >= 0


def test_reliability_spares_opening_stock_and_unfinished_rows():
    rows = [{"date": "2027-02-28", "doses": 100}, {"date": "2027-03-08", "doses": 200}, {"doses": "?"}]
    assert generators.with_reliability(
        rows, START, spread=0.1, late_chance=0.2, late_by=1, shelf_life_days=7
    ) == [
        {"date": "2027-02-28", "doses": 100, "expires": "2027-03-06"},
        {
            "date": "2027-03-08",
            "doses": 200,
            "expires": "2027-03-14",
            "sd": 20,
            "late_chance": 0.2,
            "late_by": 1,
        },
        {"doses": "?", "late_chance": 0.2, "late_by": 1},
    ]


@given(
    st.sampled_from(["day", "week"]),
    st.integers(1, 732),
    st.none() | st.integers(1, 366),
    st.integers(1, 10**9),
)
def test_every_new_scenario_is_valid(period, periods, interval, capacity):
    answers = {"period": period, "periods": periods, "interval": interval, "capacity": capacity}
    scenario, problems = check(generators.new_scenario(START, **answers))
    assert problems == []
    weeks = periods / 7 if period == "day" else periods
    days = [(wave.date - START).days for wave in scenario.waves]
    assert days[0] == 0 and 7 * (weeks - 3 - weeks / 13) <= days[-1] < 7 * weeks


def test_the_defaults_vaccinate_most_of_those_who_respond():
    plan = plan_for(validate(generators.new_scenario(START)), "fast")
    assert plan.vaccines[0].first.sum() > 0.9 * 80_000


def test_a_share_let_down_takes_the_place_of_a_risk_and_a_reserve():
    fixed = generators.new_scenario(START) | {"let_down": None, "risk": 0.05, "reserve_periods": 2}
    for data in (generators.new_scenario(START), generators.with_let_down(fixed)):
        scenario = validate(data)
        assert (scenario.let_down, scenario.risk, scenario.reserve_periods) == (0.02, None, 0)
