"""How simulations, comparisons and a live campaign are reported."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tests.report.results import full_result, small_result, small_vaccine
from vaxgui.planning.publishing.records import adopt
from vaxgui.report import changes, details, differences, live, outcomes, policies
from vaxgui.simulation.outcomes import (
    Chance,
    Comparison,
    Difference,
    Limits,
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


def test_outcome_tables(simulated):
    table = outcomes.outcomes_table(simulated.outcomes)
    averages = dict(zip(table["outcome"], table["mean"], strict=True))
    assert (averages["First doses given"], averages["First-dose slots left unbooked"]) == (500, 50)
    assert averages["Average wait for a first dose (days)"] == pytest.approx(7 * 100 / 500)
    milestones = outcomes.milestones_table(simulated.scenario, simulated.outcomes)
    assert milestones["median"] == [
        dt.date(2027, 3, 14),
        dt.date(2027, 3, 21),
        dt.date(2027, 3, 28),
        dt.date(2027, 4, 4),
    ]


def policy(simulated, name, gain=0.0, risk=0.1, wins=False, longer=0):
    found = replace(simulated.outcomes, further_risk=Chance(risk, risk / 2, risk * 1.5))
    found = replace(found, samples={"wait_days": found.samples["wait_days"] + longer})
    gained = gain * found.totals["protected_weeks"].mean
    return PolicyResult(name, "", found, Difference(gained, 1), Difference(risk - 0.1, 0.01), wins)


def verdict(rows):
    return policies.verdict(Comparison(rows, 2, Limits(0.05)))


def test_a_rule_that_wins_is_named_plainly(simulated):
    rows = (
        policy(simulated, "robust"),
        policy(simulated, "hold-back", 0.12, wins=True),
        policy(simulated, "release", 0.2, 0.9),
    )
    assert verdict(rows).endswith("no worse on protection, risk or waiting: Hold-back.")
    assert verdict(rows[::2]).startswith("No other policy beats")
    queueing = policy(simulated, "hold-back", 0.12, wins=True, longer=5)
    assert verdict((rows[0], queueing)).startswith(
        "“Hold-back” gives 12% more protection within the same limit"
    )
    rows += (
        policy(simulated, "stretch", -0.1, 0.01),
        policy(simulated, "expected", -0.1, longer=2),
        policy(simulated, "set-aside"),
    )
    table = policies.policies_table(Comparison(rows, 2, Limits(0.05)))
    assert table["standing"][1:] == [
        "More protection",
        "More protection, riskier",
        "Less protection, safer",
        "Less protection, longer wait",
        "No clear difference",
    ]
    assert [column.key for column in table.columns[2:5]] == ["protection", "risk", "wait_days"]


def test_re_planning_is_given_as_differences_so_that_the_plan_has_one_risk(simulated):
    few = (policy(simulated, "robust", risk=0.11), policy(simulated, "replanned", 0.03, 0.06, longer=1))
    table = policies.replanned_table(Comparison((policy(simulated, "robust"),), 2, 0.05, few))
    assert (table["gain"], table["extra_risk"]) == (pytest.approx([0.03]), pytest.approx([-0.04]))
    assert table["longer_wait_days"] == pytest.approx([1]) and table.row_count == 1


def test_a_choice_by_risk(simulated):
    point = TradeOffPoint(12.5, simulated.plan, policy(simulated, "robust", risk=0.04).outcomes, 5.6)
    tried = TradeOff("shortage", (point,))
    assert policies.risk_choice_sentence(RiskChoice(0.05, point, tried)).startswith("A weight of 12.5 ")
    assert policies.risk_choice_sentence(RiskChoice(0.01, None, tried)).startswith("No weight ")
    assert [policies.trade_off_table(tried)[key] for key in ("weight", "risk")] == [[12.5], [0.04]]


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
        "“Release” gave the most protection, with 12 appointments cancelled or late. “Hold-back”"
    )
    assert policies.replay_table(replay)["protection"] == [80, 99, 90]
    assert len(policies.replay_chart(replay).dates) == 3


def test_the_cost_is_called_a_bound_only_where_it_is_one():
    result = small_result()
    assert details.cost_table(result)["at_most"] == [100, 20, 3, 123]
    assert (
        "no bound" in details.cost_table(replace(result, plan=replace(result.plan, method="expected"))).note
    )
    table = details.cost_table(full_result())
    assert all(0 <= gap < 0.5 for gap in table["gap"])


def test_changed_inputs_match_rows_by_name_and_date():
    lots = [{"date": "2027-02-01", "doses": 5}, {"date": "2027-03-01", "doses": 1500}]
    after = small_result(
        vaccines=[small_vaccine(deliveries=lots, interval=[2, 3], wastage=0.07)], costs={"expiry": None}
    )
    assert differences.changed_inputs_table(small_result(), after).rows() == [
        ("A, Interval", "2–2", "2–3"),
        ("A, Wastage", "0%", "7%"),
        ("A, Deliveries, 1 Mar 2027, Doses", "2,000", "1,500"),
        ("A, Deliveries, 1 Feb 2027", "not there", "Doses: 5"),
        ("Weights, A dose expiring", "1", "hard limit"),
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
    assert rows["25% with a first dose"][2] == "7 days later"
    assert rows["50% with a first dose"][1] == "not reached"


def test_the_past_stands_against_the_published_plan():
    result = full_result()
    table = live.past_table(result)
    assert table["first_given"] == [240, 310, 330, 420, 60, 0, 0]
    assert table["promised"] == [600, 0, 0, 1500, 0, 0, 0]
    assert table["delivered"] == [600, 0, 0, 0, 1100, 0, 0]
    assert table["first_slots"][0] == sum(s.first for s in result.scenario.adopted.slots if s.date.day == 1)
    chart = live.past_chart(result)
    assert chart.dates[7] == result.dates[0]
    assert chart.curves[2].values[7:].tolist() == result.expected.slots.tolist()
    assert live.past_coverage_chart(result).curves[0].values[[0, 6]] * 9000 == pytest.approx([840, 1960])
    assert live.past_table(small_result()) is None


def test_changes_since_the_published_plan():
    published = small_result()
    scenario = published.scenario.model_copy(update={"adopted": adopt(published.scenario, published.plan)})
    assert changes.changes_table(replace(published, scenario=scenario)).row_count == 0
    result = replace(small_result(first=(200, 100, 200)), scenario=scenario)
    assert changes.changes_table(result).rows() == [
        (dt.date(2027, 3, 8), "First doses", "A", 150, 100, -50),
        (dt.date(2027, 3, 22), "Second doses", "A", 150, 100, -50),
    ]
    assert list(changes.change_sentences(result)) == ["A: first doses, 8 to 14 March 2027: 50 fewer."]
