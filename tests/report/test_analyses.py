"""How simulations, comparisons and a live campaign are reported."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tests.report.results import full_result, small_result, small_vaccine
from vaxgui.planning.adoption import adopt
from vaxgui.report import details, differences, live, outcomes, policies
from vaxgui.report.overview import overview
from vaxgui.simulation.outcomes import (
    Chance,
    Comparison,
    Difference,
    PolicyResult,
    Replay,
    ReplayedPolicy,
    RiskChoice,
    TradeOff,
    TradeOffPoint,
)
from vaxgui.simulation.simulate import simulate


@pytest.fixture(scope="module")
def simulated():
    result = small_result()
    return replace(result, outcomes=simulate(result.plan, 100))


def test_the_overview_leads_with_simulated_outcomes(simulated):
    summary = overview(simulated)
    assert [(figure.value, figure.detail) for figure in summary.figures[:3]] == [
        ("50%", "by about 21 Mar 2027"),
        ("50%", "by about 4 Apr 2027"),
        ("under 3.7%", "chance"),  # none in 100 futures is not none at all
    ]
    assert [section.key for section in summary.sections[:2]] == ["coverage", "risks"]


def test_the_headline_skips_a_milestone_that_only_half_the_futures_reach(simulated):
    first = [row for row in simulated.outcomes.milestones if row.doses == "first"]
    doubtful = replace(simulated.outcomes, milestones=(first[0], replace(first[1], chance=0.53)))
    assert overview(replace(simulated, outcomes=doubtful)).figures[0].value == "25%"


def test_outcome_tables(simulated):
    table = outcomes.outcomes_table(simulated.outcomes)
    averages = dict(zip(table["Outcome"], table["Average"], strict=True))
    assert (averages["First doses given"], averages["First-dose slots left unbooked"]) == (500, 50)
    assert averages["Average wait for a first dose"] == pytest.approx(7 * 100 / 500)
    milestones = outcomes.milestones_table(simulated.scenario, simulated.outcomes)
    assert milestones["Likely"][:3] == [dt.date(2027, 3, 14), dt.date(2027, 3, 21), None]


def policy(simulated, name, gain=0.0, risk=0.1, wins=False):
    found = replace(simulated.outcomes, risk=Chance(risk, risk / 2, risk * 1.5))
    gained = gain * found.totals["protected_weeks"].mean
    return PolicyResult(name, "", found, Difference(gained, 1), Difference(risk - 0.1, 0.01), wins)


def test_a_rule_that_wins_is_named_plainly(simulated):
    rows = (
        policy(simulated, "robust"),
        policy(simulated, "hold-back", 0.12, wins=True),
        policy(simulated, "release", 0.2, 0.9),
    )
    assert policies.verdict(rows) == (
        "“Hold-back” beats the robust plan here, with 12% more protection, at the same risk (10%)."
    )
    assert policies.verdict(rows[::2]).endswith(
        "“Release” gives 20% more protection, at a risk of 90% against 10%."
    )
    rows += (
        policy(simulated, "stretch", -0.1, 0.01),
        policy(simulated, "expected", -0.1),
        policy(simulated, "set-aside"),
    )
    table = policies.policies_table(Comparison(rows, 2, 0.05))
    assert table["Against the robust plan"][1:] == [
        "Better",
        "Quicker, but riskier",
        "Safer, but slower",
        "Worse",
        "No clear difference",
    ]
    assert table["Gain"][1] == pytest.approx(0.12)


def test_a_choice_by_risk(simulated):
    point = TradeOffPoint(12.5, simulated.plan, policy(simulated, "robust", risk=0.04).outcomes, 5.6)
    tried = TradeOff("shortage", (point,))
    assert policies.risk_choice_sentence(RiskChoice(0.05, point, tried)).startswith("A weight of 12.5 ")
    assert policies.risk_choice_sentence(RiskChoice(0.01, None, tried)).endswith("lowest chance found is 4%.")
    assert policies.trade_off_table(tried).rows()[0][:2] == (12.5, 0.04)


def test_a_replay_names_the_quickest_and_the_safest(simulated):
    def replayed(name, protection, cancelled):
        totals = dict.fromkeys(simulated.outcomes.totals, 0.0) | {
            "protected_weeks": protection,
            "cancelled": cancelled,
        }
        return ReplayedPolicy(name, "", totals, {"with_first_dose": np.arange(5.0)}, np.zeros((1, 3)))

    replay = Replay(
        simulated.scenario,
        3,
        (replayed("robust", 80, 0), replayed("release", 99, 12), replayed("hold-back", 90, 0)),
    )
    assert policies.replay_verdict(replay).startswith(
        "“Release” gave the most protection, with 12 cancelled appointments or late second doses. “Hold-back”"
    )
    assert policies.replay_table(replay)["Protection"] == [80, 99, 90]
    assert len(policies.replay_chart(replay).dates) == 3


def test_the_cost_is_called_a_bound_only_where_it_is_one():
    result = small_result()
    assert details.cost_table(result)["Proven to be at most"] == [100, 20, 3, 123]
    assert (
        "no bound" in details.cost_table(replace(result, plan=replace(result.plan, method="expected"))).note
    )
    table = details.cost_table(full_result())
    assert all(0 <= gap < 0.5 for gap in table["Gap"])


def test_changed_inputs_match_rows_by_name_and_date():
    lots = [{"date": "2027-02-01", "doses": 5}, {"date": "2027-03-01", "doses": 1500}]
    after = small_result(
        vaccines=[small_vaccine(deliveries=lots, interval=[2, 3], wastage=0.07)], costs={"expiry": None}
    )
    assert differences.changed_inputs_table(small_result(), after).rows() == [
        ("A, Interval", "2 to 2", "2 to 3"),
        ("A, Wastage", "0%", "7%"),
        ("A, Deliveries, 1 Mar 2027, Doses", "2,000", "1,500"),
        ("A, Deliveries, 1 Feb 2027", "not there", "Doses: 5"),
        ("Priorities, A dose expiring", "1", "hard limit"),
    ]
    assert differences.changed_inputs(small_result().scenario, small_result(reserve_periods=0).scenario) == []


def test_any_two_scenarios_can_be_compared():
    rows = differences.changed_inputs(small_result().scenario, full_result().scenario)
    assert ("Plan by", "week", "day") in rows
    assert ("So far, Today", "none", "8 Mar 2027") in rows
    assert ("Correlation between waves", "0", "a 3 × 3 matrix") in rows


def test_changed_outcomes(simulated):
    slower = small_result(first=(200, 0, 200))
    slower = replace(slower, outcomes=simulate(slower.plan, 100))
    rows = {row[0]: row[1:] for row in differences.changed_outcomes_table(simulated, slower).rows()}
    assert rows["First doses given"] == (500, 400, -100)
    assert rows["25% with a first dose by"][2] == "7 days later"
    assert rows["50% with a first dose by"][1] == "not reached"


def test_the_past_stands_against_the_published_plan():
    result = full_result()
    table = live.past_table(result)
    assert table["First doses given"] == [240, 310, 330, 420, 60, 0, 0]
    assert table["Doses promised"] == [600, 0, 0, 1500, 0, 0, 0]
    assert table["Doses delivered"] == [600, 0, 0, 0, 1100, 0, 0]
    assert table["First-dose slots"][0] == sum(
        s.first for s in result.scenario.adopted.slots if s.date.day == 1
    )
    chart = live.past_chart(result)
    assert chart.dates[7] == result.dates[0]
    assert chart.curves[2].values[7:].tolist() == result.expected.slots.tolist()
    assert live.past_coverage_chart(result).curves[0].values[[0, 6]] * 9000 == pytest.approx([840, 1960])
    assert live.past_table(small_result()) is None


def test_changes_since_the_published_plan():
    published = small_result()
    scenario = published.scenario.model_copy(update={"adopted": adopt(published.scenario, published.plan)})
    assert live.changes_table(replace(published, scenario=scenario)).row_count == 0
    result = replace(small_result(first=(200, 100, 200)), scenario=scenario)
    assert live.changes_table(result).rows() == [
        (dt.date(2027, 3, 8), "First doses", "A", 150, 100, -50),
        (dt.date(2027, 3, 22), "Second doses", "A", 150, 100, -50),
    ]
    assert "50 fewer first-dose slots" in next(live.live_sentences(result))
