import tracemalloc

import numpy as np
import pytest
from hypothesis import given

from tests.samples import sample
from tests.simulation.worlds import means, plan_of, random_plans, town, vaccine, week
from vaxgui.campaign.compiling import compiled
from vaxgui.engine.futures import Sampler
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.model import Group
from vaxgui.simulation.simulate import Trial, simulate
from vaxgui.simulation.summary import chance
from vaxgui.task import Stopped, Task


@pytest.fixture
def coin():
    """The only delivery is a week late three times in ten, and then 600 appointments are cancelled."""
    scenario = town(vaccine([{"doses": 800, "late_chance": 0.3, "late_by": 1}], single_dose=True))
    return plan_of(scenario, [(0, 0, 600), (1, 1, 200), (2, 2, 0)])


def test_chances_errors_and_ranges_of_a_coin(coin):
    outcomes = simulate(coin, runs=12_000)
    share, cancelled = outcomes.cancellation.value, outcomes.totals["cancelled"]
    assert share == pytest.approx(0.3, abs=0.015)
    assert (outcomes.late_second_dose.value, outcomes.risk.value) == (0, share)
    assert cancelled.mean == pytest.approx(600 * share)
    assert cancelled.error == pytest.approx(600 * np.sqrt(share * (1 - share) / 11_999))
    assert (cancelled.low, cancelled.median, cancelled.high) == (0, 0, 600)
    fan = outcomes.fans["with_first_dose"]
    assert [band[1] for band in (fan.low, fan.lower, fan.median, fan.high)] == [200, 200, 800, 800]


def test_milestones_give_the_period_and_the_chance_of_getting_there(coin):
    outcomes = simulate(coin)
    first = {milestone.share: milestone for milestone in outcomes.milestones if milestone.doses == "first"}
    assert [(first[share].early, first[share].median, first[share].late) for share in (0.5, 0.8, 0.9)] == [
        (0, 0, None),
        (1, 1, None),
        (None, None, None),
    ]
    assert first[0.8].chance == pytest.approx(1 - outcomes.risk.value)


def test_the_confidence_interval_is_wilsons():
    assert (chance(10, 100).low, chance(10, 100).high) == pytest.approx((0.0552, 0.1744), abs=1e-4)
    assert (chance(0, 100).low, chance(0, 100).high) == pytest.approx((0, 0.037), abs=1e-4)


def test_batches_do_not_change_the_outcomes():
    plan = plan_for(sample(), "expected")
    sampler = Sampler(plan.campaign)
    sampler.batch = 37
    in_pieces, at_once = (
        Trial(plan.scenario, sampler, 300, 0).outcomes(policy_of(plan), Task()),
        simulate(plan, 300),
    )
    assert (in_pieces.risk, in_pieces.milestones) == (at_once.risk, at_once.milestones)
    for name, estimate in at_once.totals.items():
        assert vars(in_pieces.totals[name]) == pytest.approx(vars(estimate))


def test_memory_does_not_grow_with_the_number_of_futures(coin):
    def peak(runs):
        tracemalloc.start()
        simulate(coin, runs)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(450_000) < 1.2 * peak(150_000)


def test_it_reports_progress_and_stops(coin):
    seen = []
    task = Task(lambda fraction, _: (seen.append(fraction), task.stop() if fraction > 0.3 else None))
    with pytest.raises(Stopped):
        simulate(coin, runs=50_000, task=task)
    assert seen == sorted(seen) and 0.3 < seen[-1] < 0.4


def test_a_plan_for_a_certain_world_is_carried_out_exactly():
    lots = [{"doses": 333.3, "expires": week(number + 2, 6)} for number in range(7)]
    scenario = town(vaccine(lots, interval=(2, 3), wastage=0.07, drop_out=0.13), weeks=4, capacity=400)
    hard = scenario.model_copy(update={"costs": scenario.costs.model_copy(update={"shortage": None})})
    plan = plan_for(hard, "expected")
    outcomes = simulate(plan, runs=3)
    assert outcomes.risk.value == 0
    assert means(outcomes, "first_doses") == [plan.first.sum()] and plan.first.sum() > 500


def test_groups_are_invited_in_order_and_served_as_they_asked():
    # The first wave is all 100 of Old and 100 of Middle; the second, listed first, is the rest.
    scenario = town(
        vaccine([1000], single_dose=True),
        people=500,
        groups=[{"name": "Old", "size": 100}, {"name": "Middle", "size": 250}],
        waves=[{"date": week(1), "response": 1}, {"date": week(0), "response": 1}],
    )
    outcomes = simulate(plan_of(scenario, [(0, 0, 100), (1, 1, 160), (2, 2, 0)], invitations=[300, 200]), 2)
    assert {group.name: group.with_first_dose.median.tolist() for group in outcomes.groups} == {
        "Old": [50, 100, 100],
        "Middle": [50, 130, 130],
        "Everyone else": [0, 30, 30],
    }


@given(random_plans())
def test_the_groups_add_up_to_the_whole(plan):
    groups = (Group(name="First", size=150), Group(name="Second", size=400))
    scenario = plan.scenario.model_copy(update={"groups": groups})
    outcomes = Trial(scenario, Sampler(compiled(scenario)), 20, 0).outcomes(
        policy_of(plan), Task(), curves=True
    )
    together = sum(group.with_first_dose.mean for group in outcomes.groups)
    assert together == pytest.approx(outcomes.fans["with_first_dose"].mean, abs=2)
    assert all(np.all(group.with_first_dose.high <= group.size) for group in outcomes.groups)
