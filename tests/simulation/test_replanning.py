import numpy as np
import pytest
from hypothesis import given, settings

from tests.engine.test_state import assert_conserved
from tests.samples import sample
from tests.simulation.worlds import lived, plan_of, random_plans, town, vaccine, week, with_invitations
from vaxgui.campaign.compiling import compiled
from vaxgui.engine import running
from vaxgui.engine.futures import Sampler
from vaxgui.errors import SolverError
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.planner import Planner, plan_for
from vaxgui.scenario.file import to_data
from vaxgui.scenario.remaining import remaining
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation import replanning
from vaxgui.simulation.replanning import Replanning, remainder
from vaxgui.task import Task


@pytest.fixture
def replans(monkeypatch):
    """Every plan that the policy makes."""
    plans = []

    def recorded(*arguments, **options):
        planner = Planner(*arguments, **options)
        plans.append(planner.plan(None, Task()))
        return planner

    monkeypatch.setattr(replanning, "Planner", recorded)
    return plans


def test_each_replan_starts_from_the_true_state(replans):
    scenario = sample("weekly-6")
    engine, run = lived(Replanning(scenario, Task()))
    assert len(replans) == 6 and sum(people for *_, people in engine.sent) == scenario.population
    for period, plan in enumerate(replans[1:], 1):
        rest = validate(to_data(plan.scenario))
        before = {name: values[period - 1, 0] for name, values in run.curves.items()}
        assert (
            sum(lot.doses for lot in rest.vaccines[0].deliveries if lot.date < rest.start) == before["stock"]
        )
        assert rest.opening.waiting == before["waiting"]
        assert (
            sum(owed.people for owed in rest.opening.owed)
            == before["with_first_dose"] - before["fully_vaccinated"]
        )
        published = engine.lanes[0].limits[period : min(6, period + scenario.notice), 0, 0]
        assert [row.first for row in rest.opening.published] == published.tolist()


def test_a_loss_changes_no_limit_within_the_notice():
    scenario = sample("weekly-6")

    def limits(share):
        future = next(Sampler(compiled(scenario)).batches(1, 0))
        future.deliveries[0].doses[1] = np.rint(future.deliveries[0].doses[1] * share)
        return running.run(Replanning(scenario, Task()), future, Task()).engine.lanes[0].limits[:, 0, 0]

    usual, after_a_loss = limits(1), limits(0.1)
    assert np.flatnonzero(usual != after_a_loss)[0] == 1 + 1 + scenario.notice
    assert after_a_loss.sum() < usual.sum()


def test_a_delivery_that_missed_its_date_is_expected_on_its_late_one(replans):
    scenario = town(vaccine([100, {"doses": 70, "late_chance": 0.999, "late_by": 2}]), weeks=3)
    lived(Replanning(scenario, Task()))
    late = replans[2].scenario.vaccines[0].deliveries[-1]
    assert (late.date.isoformat(), late.doses, late.late_chance) == (week(3), 70, 0)


def test_settled_invitations_stay_as_they_are():
    scenario = with_invitations(sample("weekly-6"), np.array([4100, 30_000]))
    assert [people for *_, people in lived(Replanning(scenario, Task()))[0].sent] == [4100, 30_000]


def test_the_last_plan_stays_in_force_where_a_replan_fails(monkeypatch):
    scenario = sample("weekly-6")
    first = plan_for(scenario, "fast")

    def only_once(rest, *arguments):
        if rest.start > scenario.start:
            raise SolverError("No plan.")
        return Planner(rest, *arguments)

    monkeypatch.setattr(replanning, "Planner", only_once)
    policy = Replanning(scenario, Task())
    assert np.array_equal(lived(policy)[0].lanes[0].limits[:6, 0, 0], first.first)
    assert policy.notes[0].startswith("5 re-plans found no plan")


@settings(max_examples=10)
@given(random_plans())
def test_doses_and_people_are_conserved_and_every_replan_succeeds(plan):
    policy = Replanning(plan.scenario, Task())
    assert_conserved(plan.scenario, *lived(policy))
    assert not policy.notes


def test_drop_out_is_taken_off_the_overdue_once(replans):
    # Of 1,000 owed, 800 come and are overdue. They leave 200 of the next 1,000 doses free.
    opening = {"owed": [{"vaccine": "A", "due": week(0), "people": 1000}]}
    supply = vaccine([0, 1000, 0, 1000], drop_out=0.2)
    scenario = town(supply, weeks=2, capacity=5000, notice_periods=0, opening=opening)
    engine, run = lived(Replanning(scenario, Task()))
    assert [row.people for row in replans[1].scenario.opening.owed] == [1000]
    assert engine.lanes[0].limits[:2, 0, 0].tolist() == [0, 200]
    assert run.totals["cancelled"][0] == 0


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("drop_out", "wastage"), [(0, 0), (0.2, 0.1)])
def test_a_simulated_history_entered_as_actuals_gives_the_simulators_state(seed, drop_out, wastage):
    lots = [{"doses": 1000, "sd": 700, "expires": week(number + 1, 6)} for number in range(8)]
    scenario = town(vaccine(lots, drop_out=drop_out, wastage=wastage), weeks=8, people=9000, capacity=3000)
    policy = policy_of(plan_of(scenario, [(t, t + 2, 700) for t in range(8)]))
    future, given, before = next(Sampler(compiled(scenario)).batches(1, seed)), [], (0, 0)
    for now in range(1, 8):
        state = running.run(policy, future, Task(), now).engine
        so_far = int(state.started.sum()), int(state.completed.sum())
        first, second = (total - earlier for total, earlier in zip(so_far, before, strict=True))
        given, before = (
            [*given, {"vaccine": "A", "date": week(now - 1), "first": first, "second": second}],
            so_far,
        )
        delivered = [
            {"vaccine": "A", "date": week(t), "doses": int(doses), "promised": week(t)}
            for t, doses in enumerate(future.deliveries[0].doses[:now, 0])
        ]
        progress = {"today": week(now), "given": given, "delivered": delivered}
        progress["invited"] = [{"date": week(0), "people": 9000}]
        entered = remaining(validate(to_data(scenario) | {"progress": progress}))
        assert _state_of(entered) == pytest.approx(_state_of(remainder(scenario, state, {})), abs=3)


def _state_of(rest):
    owed = [
        sum(row.people for row in rest.opening.owed if max(-1, rest.period_of(row.due)) == t)
        for t in (-1, 0, 1)
    ]
    stock = sum(lot.doses for lot in rest.vaccines[0].deliveries if lot.date < rest.start)
    return [*owed, stock, rest.opening.waiting, rest.opening.with_first_dose, rest.opening.fully_vaccinated]
