"""Whole solves against reference optima and the textbook model."""

import json

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.benchmarks.horizons import daily_scenario
from tests.planning.cases import assert_hard_constraints, random_data, random_scenario
from tests.planning.textbook import TextbookModel
from tests.samples import SCENARIOS, sample, sample_data
from vaxgui.errors import InputError, SolverError
from vaxgui.planning.plan import METHODS
from vaxgui.planning.planner import plan_for
from vaxgui.planning.solving import noise, search
from vaxgui.scenario.validation.checks import validate
from vaxgui.task import Stopped, Task

REFERENCE = json.loads((SCENARIOS / "expected.json").read_text())


def optimum(scenario, method):
    model = TextbookModel(scenario, unit=scenario.capacity[0].doses)
    return model.minimise(
        getattr(model, f"{method}_cost")(), solver=cp.HIGHS if method == "expected" else cp.CLARABEL
    )


@pytest.mark.parametrize("method", ["expected", "fast"])
@pytest.mark.parametrize("name", REFERENCE)
def test_reference_optima(name, method):
    plan = plan_for(sample(name), method)
    assert_hard_constraints(plan)
    assert plan.cost.total == pytest.approx(REFERENCE[name][method], rel=0.002)


@pytest.mark.parametrize("name", REFERENCE)
def test_sdp_comes_within_half_a_percent_of_its_reference(name):
    values = REFERENCE[name]
    goal = 1.005 * values.get("sdp", values.get("sdp_windowed", 0.99 * values["fast"]))
    task = Task(on_partial=lambda plan: plan.cost.total <= goal and task.stop())
    plan = plan_for(sample(name), "sdp", np.inf, task)
    assert_hard_constraints(plan)
    assert values.get("sdp", values["expected"]) * (1 - 1e-4) <= plan.cost.total <= goal


@pytest.mark.parametrize("seed", [*range(1, 8), 127, 258, 336])
@pytest.mark.parametrize("method", ["expected", "fast"])
def test_optimal_as_the_textbook_model_with_every_feature(seed, method):
    scenario = random_scenario(seed)
    assert plan_for(scenario, method).cost.total == pytest.approx(
        optimum(scenario, method), rel=0.002, abs=20
    )


@pytest.mark.parametrize("seed", [1, 4, 10, 61])
def test_sdp_is_as_good_as_the_textbook_sdp(seed):
    scenario = random_scenario(seed, periods=2 + seed % 7)
    assert plan_for(scenario, "sdp", np.inf).cost.total == pytest.approx(optimum(scenario, "sdp"), rel=0.005)


@given(st.integers(0, 10_000), st.sampled_from(["expected", "fast"]))
def test_hard_constraints_hold_exactly(seed, method):
    assert_hard_constraints(plan_for(random_scenario(seed), method))


@pytest.mark.parametrize("per_period", [3, 200, 150_000_000])
@pytest.mark.parametrize("method", METHODS)
def test_from_a_clinic_to_a_billion_with_hard_supply_limits(per_period, method):
    data = random_data(11, periods=7, per_period=per_period, extras=False)
    data["population"] = 7 * per_period
    data["costs"] |= {"shortage": None, "expiry": None}
    assert_hard_constraints(plan_for(validate(data), method))


@pytest.mark.parametrize("method", METHODS)
def test_without_variance_every_method_is_the_linear_program(method):
    data = sample_data("weekly-26")
    data["booking_curve"]["concentration"] = None
    for wave in data["waves"]:
        wave["response_sd"] = 0
    for delivery in data["vaccines"][0]["deliveries"]:
        delivery["sd"] = 0
    scenario = validate(data)
    assert plan_for(scenario, method).cost.total == pytest.approx(optimum(scenario, "expected"), rel=1e-5)


def test_waves_that_share_columns_lose_little(monkeypatch):
    scenario = daily_scenario(70, waves=24).model_copy(update={"response_correlation": 0.0})
    separate = plan_for(scenario, "fast").cost.total
    monkeypatch.setattr(noise, "_ENTRIES", 0)
    assert plan_for(scenario, "fast").cost.total == pytest.approx(separate, rel=0.002)


@pytest.mark.parametrize(
    "changes",
    [
        {"vaccines": [{"name": "None comes", "interval": [3, 3]}]},
        {"capacity": [{"from": "2027-03-01", "doses": 10**11}]},
        {"capacity": [{"from": "2027-04-05", "doses": 1000}]},
        {"population": 1},
        {"population": 10**10},
        {"waves": [{"date": "2027-03-01", "response": 0}]},
        {"reserve_periods": 50},
        {"costs": {"shortage": 0, "expiry": 0, "dose": 0, "unserved": 0, "late_second_dose": 0}},
        {"costs": {"shortage": 10**6, "unserved": 10**4}},
    ],
    ids=str,
)
def test_extreme_but_valid_scenarios_solve(changes):
    scenario = sample(**changes)
    costs = [plan_for(scenario, method) for method in METHODS]
    for plan in costs:
        assert_hard_constraints(plan)
    sdp, fast, expected = (plan.cost.total for plan in costs)
    assert expected - 1 <= sdp <= fast


def test_sdp_starts_from_the_fast_plan_and_reports_only_better_ones():
    reported = []
    plan = plan_for(sample(), "sdp", np.inf, Task(on_partial=reported.append))
    costs = [better.cost.total for better in reported]
    assert costs[0] == plan_for(sample(), "fast").cost.total
    assert len(costs) > 1
    assert costs == sorted(set(costs), reverse=True)
    assert {better.status for better in reported} == {"running"}
    assert (plan.status, plan.cost.total) == ("solved", costs[-1])


def test_stopped_it_returns_the_best_so_far_and_says_so():
    task = Task(on_partial=lambda plan: task.stop())
    plan = plan_for(sample(), "sdp", task=task)
    assert (plan.status, plan.cost) == ("stopped", plan_for(sample(), "fast").cost)


def test_out_of_time_it_still_returns_the_fast_plan():
    plan = plan_for(sample(), "sdp", time_limit=1e-6)
    assert (plan.status, plan.cost) == ("time_limit", plan_for(sample(), "fast").cost)


def test_stopped_before_any_plan():
    task = Task(on_progress=lambda *_: task.stop())
    with pytest.raises(Stopped):
        plan_for(sample(), "fast", task=task)


@pytest.mark.parametrize("arguments", [("best", 1), ("sdp", 0), ("sdp", float("nan"))])
def test_wrong_arguments_are_refused(arguments):
    with pytest.raises(InputError, match="must be"):
        plan_for(sample(), *arguments)


@pytest.mark.parametrize(
    ("weight", "invitations", "words"),
    [
        ({"form": "quadratic", "scale": 1}, [34100, 0], "as early as possible"),
        ({"form": "quadratic", "scale": 10**6}, [34100, 0], "as early as possible"),
        ({"form": "linear", "scale": 0}, [0, 34100], "as late as possible"),
    ],
)
def test_says_when_the_weight_alone_decides_the_waves(weight, invitations, words):
    waves = [{"date": date, "response": 0.8, "response_sd": 0.05} for date in ("2027-03-01", "2027-03-22")]
    capacity = [{"from": "2027-03-01", "doses": 0}, {"from": "2027-03-22", "doses": 9000}]
    plan = plan_for(sample(waves=waves, capacity=capacity, costs={"invitation": weight}), "fast")
    assert plan.invitations.tolist() == invitations
    assert any(words in note for note in plan.notes)


def test_an_ordinary_plan_has_no_notes():
    assert plan_for(sample(), "fast").notes == ()


def test_warns_of_bookings_after_the_last_period():
    plan = plan_for(sample(population=1000, waves=[{"date": "2027-04-05", "response": 0.8}]), "expected")
    assert "About 200 people would book after" in plan.notes[0]  # 800 × (0.1977 + 0.0521)


def test_warns_when_a_cheap_shortage_leaves_the_reserve_uncovered():
    notes = plan_for(sample("weekly-26", reserve_periods=3, costs={"shortage": 0.01}), "fast").notes
    assert any("the reserve of Vaccine A" in note for note in notes)


def test_any_failure_of_the_search_leaves_the_best_proven_plan(monkeypatch):
    monkeypatch.setattr(search, "ScsRuns", lambda *_: 1 / 0)
    plan = plan_for(sample(), "sdp")
    assert plan.cost == plan_for(sample(), "fast").cost
    assert "search for a better plan failed" in plan.notes[-1]


@pytest.mark.parametrize("method", ["expected", "fast"])
def test_a_national_schedule_holds_no_solver_dust(method):
    plan = plan_for(sample("italy-2021"), method)
    counts = np.concatenate([plan.invitations, *(vaccine.pairs[:, 2] for vaccine in plan.vaccines)])
    assert counts[counts > 0].min() >= 20


def test_a_second_rounding_that_fails_leaves_the_first(monkeypatch):
    in_whole_people, leans = search.in_whole_people, []

    def only_nearest(problem, choice, task, lean):
        leans.append(lean)
        if lean:
            raise SolverError("No schedule in whole people was found.")
        return in_whole_people(problem, choice, task, lean)

    monkeypatch.setattr(search, "in_whole_people", only_nearest)
    assert_hard_constraints(plan_for(sample(), "expected"))
    assert any(leans)
