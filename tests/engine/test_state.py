import numpy as np
import pytest
from hypothesis import given

from tests.engine.scalar import simulate_one
from tests.simulation.worlds import lived, means, plan_of, random_plans, town, vaccine, week
from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.model import NONE
from vaxgui.engine.futures import promised_future
from vaxgui.engine.state import Engine
from vaxgui.planning.control.policies import policy_of
from vaxgui.simulation.rules import Rule, RulePolicy
from vaxgui.simulation.simulate import simulate


def assert_conserved(scenario, engine, run):
    totals = run.totals
    used = ("first_doses", "second_doses", "expired", "wasted", "left_in_stock")
    assert np.array_equal(totals["delivered"], sum(totals[name] for name in used))
    asked = scenario.opening.waiting + engine.bookings.sum(axis=(0, 1, 2))
    assert np.array_equal(asked, totals["first_doses"] + totals["unserved"])
    assert np.all(asked + scenario.opening.with_first_dose <= scenario.population)
    begun = sum(lane.started[0] for lane in engine.lanes if lane.link.gaps)
    begun = begun + sum(owed.people for owed in scenario.opening.owed)
    assert np.array_equal(begun, totals["second_doses"] + totals["dropped_out"] + totals["second_doses_owed"])
    for values in run.curves.values():
        assert np.all(values >= 0) and np.array_equal(values, np.rint(values))
    workload = np.diff(run.curves["given"], axis=0, prepend=0)
    spare = engine.campaign.capacity[:, None] - workload
    assert np.all((np.cumsum(spare, axis=0) if scenario.capacity_carries_over else spare) >= 0)
    assert not workload[~engine.campaign.open].any()


@given(random_plans())
def test_doses_and_people_are_conserved_in_every_future(plan):
    trust = (0.9,) * len(plan.vaccines)
    for policy in (
        policy_of(plan),
        RulePolicy(plan.campaign, Rule(1, trust, look_ahead=True), plan.schedule.invitations),
    ):
        assert_conserved(plan.scenario, *lived(policy, runs=50))


def test_a_country_of_billions_is_conserved_to_the_dose():
    lots = [{"doses": 3_333_333_333, "sd": 10**9, "expires": week(number + 1)} for number in range(5)]
    scenario = town(
        vaccine(lots, interval=(1, 2), wastage=0.07, drop_out=0.03), people=10**10, capacity=10**10
    )
    plan = plan_of(scenario, [(t, t + gap, 1_234_567_891) for t in range(3) for gap in (1, 2)])
    assert_conserved(scenario, *lived(policy_of(plan), runs=500))


@given(random_plans())
def test_a_plain_simulator_agrees(plan):
    engine, run = lived(policy_of(plan), runs=4)
    for future in range(4):
        expected = simulate_one(plan, engine.futures, future)
        assert {name: run.totals[name][future] for name in expected} == pytest.approx(
            dict(expected), abs=1e-9
        )


def test_short_stock_cancels_first_doses_and_delays_second_ones():
    # Week 0: 100 of 100. Week 1: 20 of 50. Week 2: 60 of 100 second doses, and all 50 first doses cancelled.
    # Week 3: the 40 overdue, then 10 of the 20 due. Week 4: the last 10.
    scenario = town(vaccine([120, 0, 60, 50, 30]), people=300)
    _, run = lived(policy_of(plan_of(scenario, [(0, 2, 100), (1, 3, 50), (2, 4, 50)])))
    assert run.curves["overdue"][:, 0].tolist() == [0, 0, 40, 10, 0]
    assert run.curves["waiting"][:3, 0].tolist() == [200, 180, 180]
    expected = {
        "first_doses": 120,
        "second_doses": 120,
        "cancelled": 80,
        "late_second_doses": 50,
        "left_in_stock": 20,
        "wait_days": 7 * 560 / 300,
        "protected_weeks": 100 + 4 * 120,
        "fully_protected_weeks": 60 + 110 + 120,
        "workload_change": 80,
    }
    assert {name: run.totals[name][0] for name in expected} == pytest.approx(expected)


def test_the_lot_that_expires_first_is_used_first_and_on_its_last_day():
    scenario = town(vaccine([100, {"doses": 50, "expires": week(2, 6)}], single_dose=True))
    outcomes = simulate(plan_of(scenario, [(1, 1, 20), (2, 2, 20)]), runs=1)
    assert means(outcomes, "expired", "left_in_stock", "second_doses") == [10, 100, 0]
    assert outcomes.fans["fully_vaccinated"].median.tolist() == [0, 20, 40]


def test_a_lot_that_comes_after_its_expiry_date_is_never_used():
    scenario = town(vaccine([{"doses": 50, "late_chance": 1, "late_by": 1, "expires": week(0, 6)}]))
    outcomes = simulate(plan_of(scenario, [(1, 3, 20)]), runs=1)
    assert means(outcomes, "delivered", "expired", "cancelled") == [50, 50, 20]


def test_wastage_is_lost_only_from_doses_that_are_drawn():
    scenario = town(vaccine([500], wastage=0.2))
    outcomes = simulate(plan_of(scenario, [(0, 2, 100)]), runs=1)
    assert means(outcomes, "second_doses", "wasted", "left_in_stock") == [100, 50, 250]


def test_those_who_drop_out_keep_their_slot_but_use_no_dose():
    scenario = town(vaccine([500], drop_out=0.1), capacity=120)
    outcomes = simulate(plan_of(scenario, [(0, 2, 100), (2, 4, 30)]), runs=1)
    assert means(outcomes, "first_doses", "cancelled", "dropped_out", "left_in_stock") == [120, 10, 12, 272]


@pytest.mark.parametrize(("carries_over", "cancelled"), [(False, 50), (True, 0)])
def test_unused_capacity_counts_only_where_it_carries_over(carries_over, cancelled):
    scenario = town(vaccine([500], single_dose=True), capacity=100, capacity_carries_over=carries_over)
    assert means(simulate(plan_of(scenario, [(0, 0, 50), (1, 1, 150)]), runs=1), "cancelled") == [cancelled]


def test_too_few_people_share_out_over_vaccines_and_intervals():
    scenario = town(vaccine([500], interval=(1, 2)), vaccine([500], "B"), people=40)
    engine, run = lived(policy_of(plan_of(scenario, [(0, 1, 20), (0, 2, 40)], [(0, 2, 20)])))
    assert [lane.started.item() for lane in engine.lanes] == [30, 10]
    assert run.curves["fully_vaccinated"][:3, 0].tolist() == [0, 10, 40]
    assert run.totals["idle_slots"][0] == 40


def test_second_doses_owed_from_before_come_first_and_count_towards_coverage():
    opening = {
        "invitations": [{"date": week(-5), "people": 500, "response": 1}],
        "with_first_dose": 400,
        "fully_vaccinated": 320,
        "waiting": 100,
        "owed": [{"vaccine": "A", "due": week(-1), "people": 80}],
    }
    scenario = town(vaccine([100, 0, 20]), opening=opening)
    outcomes = simulate(plan_of(scenario, [(0, 2, 50)]), runs=1)
    assert means(outcomes, "second_doses", "cancelled", "late_second_doses") == [100, 30, 0]
    assert outcomes.fans["with_first_dose"].median[0] == 420
    assert outcomes.fans["fully_vaccinated"].median[0] == 400
    assert outcomes.totals["protected_weeks"].mean == 5 * 20


def test_published_slots_that_the_plan_withdraws_are_cancelled_and_not_given():
    published = [{"vaccine": "A", "date": week(number), "first": 150} for number in (0, 1)]
    scenario = town(vaccine([500]), capacity=100, opening={"published": published})
    outcomes = simulate(plan_of(scenario, [(0, 2, 100)]), runs=1)
    assert means(outcomes, "cancelled", "first_doses", "second_doses") == [200, 100, 100]


def test_a_switched_second_dose_draws_on_the_other_vaccine():
    switching = vaccine([500], interval=(1, 1), drop_out=0.2) | {"switches": [{"to": "B", "from": week(1)}]}
    campaign = compiled(town(switching, vaccine([60], "B"), weeks=4))
    engine = Engine(campaign, promised_future(campaign))
    engine.waiting += 100
    engine.publish(0, 0, {1: 100})
    for _ in range(4):
        engine.step()
    assert engine.given.ravel().tolist() == [100, 60]
    assert (engine.completed.item(), engine.late.item()) == (60, 20)


@pytest.mark.parametrize(
    ("waiting", "given", "left"),
    [((150, 80), [100, 100], [0, 30]), ((60, 300), [60, 100], [0, 200]), ((250, 10), [100, 100], [50, 10])],
)
def test_the_higher_queue_chooses_first_and_leaves_what_the_lower_may_have(waiting, given, left):
    for_the_old = vaccine([500], single_dose=True) | {"eligible": [{"group": "Old"}]}
    groups = [{"name": "Old", "size": 300}]
    campaign = compiled(town(for_the_old, vaccine([500], "B", single_dose=True), groups=groups))
    engine = Engine(campaign, promised_future(campaign))
    engine.waiting[:, 0, 0] = waiting
    for link in range(2):
        engine.publish(link, 0, {NONE: 100})
    engine.step()
    assert (engine.given.ravel().tolist(), engine.waiting.ravel().tolist()) == (given, left)
