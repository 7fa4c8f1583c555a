import pytest

from tests.samples import sample, sample_data
from tests.simulation.worlds import town, vaccine, week
from vaxgui.errors import InputError
from vaxgui.planning.planner import plan_for
from vaxgui.simulation.simulate import simulate
from vaxgui.simulation.trade_offs import choose_by_risk, invitation_trade_off, risk_trade_off
from vaxgui.task import Task


def protection(point):
    return point.outcomes.totals["protected_weeks"].mean


def test_a_dearer_shortage_is_slower_and_safer_and_a_point_can_be_adopted():
    partial = []
    points = risk_trade_off(sample(), runs=500, task=Task(on_partial=partial.append)).points
    risks, speeds = [point.outcomes.risk.value for point in points], [protection(point) for point in points]
    assert risks == sorted(risks, reverse=True) and risks[0] > 0.1 > risks[-1]
    assert speeds == sorted(speeds, reverse=True)
    assert [len(curve.points) for curve in partial] == list(range(1, len(points) + 1))
    adopted = sample(costs=sample_data()["costs"] | {"shortage": points[2].value})
    assert simulate(plan_for(adopted, "fast"), runs=500).totals == points[2].outcomes.totals


@pytest.mark.parametrize("form", ["linear", "quadratic"])
def test_earlier_invitations_mean_longer_waits(form):
    scenario = sample(costs=sample_data()["costs"] | {"invitation": {"form": form, "scale": 1}})
    late, *_, early = invitation_trade_off(scenario, runs=200).points
    assert late.invitation_days > early.invitation_days + 3
    assert late.outcomes.totals["wait_days"].mean < early.outcomes.totals["wait_days"].mean


def test_the_choice_is_the_quickest_plan_within_the_risk_on_fresh_futures():
    choice = choose_by_risk(sample(), 0.05)
    tried = {point.value: point for point in choice.tried.points}
    assert choice.chosen.outcomes.risk.value <= 0.05
    assert (
        choice.chosen.outcomes.totals["delivered"] != tried[choice.chosen.value].outcomes.totals["delivered"]
    )
    quicker = [
        point for point in tried.values() if protection(point) > protection(tried[choice.chosen.value])
    ]
    assert quicker and all(point.outcomes.risk.value > 0.04 for point in quicker)
    assert 0.03 < simulate(choice.chosen.plan, runs=20_000, seed=9).risk.value < 0.06


def test_it_says_when_no_plan_is_safe_enough():
    # Second doses are owed in the first week, and their delivery is late half the time.
    opening = {
        "invitations": [{"date": week(-2), "people": 50, "response": 1}],
        "with_first_dose": 50,
        "owed": [{"vaccine": "A", "due": week(0), "people": 50}],
    }
    scenario = town(vaccine([{"doses": 200, "late_chance": 0.5, "late_by": 1}]), opening=opening)
    choice = choose_by_risk(scenario, 0.1, runs=300)
    assert choice.chosen is None
    assert min(point.outcomes.risk.value for point in choice.tried.points) == pytest.approx(0.5, abs=0.1)


def test_a_risk_is_a_chance():
    with pytest.raises(InputError):
        choose_by_risk(sample(), 5)
