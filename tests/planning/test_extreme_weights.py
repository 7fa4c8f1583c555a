"""Any weights that a file may hold give a plan."""

from pathlib import Path

import cvxpy as cp
import pytest

from tests.planning.cases import assert_hard_constraints
from vaxgui.planning.planner import plan_for
from vaxgui.planning.solving import solvers
from vaxgui.scenario.file import read_data
from vaxgui.scenario.limits import COST
from vaxgui.scenario.validation.checks import validate
from vaxgui.task import Task

FROZEN = Path(__file__).parents[1] / "scenario" / "frozen"
ALL = dict.fromkeys(("shortage", "expiry", "unserved", "dose", "late_second_dose"), COST)
ALL |= {"invitation": {"scale": COST}}


@pytest.mark.parametrize(
    "costs", [{"unserved": COST}, ALL | {"expiry": 0}, ALL | {"late_second_dose": 0}], ids=str
)
def test_weights_at_their_limit_give_a_plan(costs):
    plan = plan_for(validate(read_data(FROZEN / "version-1.vaxplan") | {"costs": costs}), "fast")
    assert_hard_constraints(plan)


def test_costs_in_a_larger_unit_give_the_same_values_and_prices(monkeypatch):
    solution = solvers._clarabel_solution

    def stalling_on_large_costs(data, options, task):
        return solution(data, options | ({"max_iter": 1} if data["c"].max() > 1 else {}), task)

    monkeypatch.setattr(solvers, "_clarabel_solution", stalling_on_large_costs)
    doses = cp.Variable()
    problem = cp.Problem(cp.Minimize(COST * doses), [least := doses >= 3])
    solvers.run_clarabel(problem, Task())
    assert [doses.value, problem.value, least.dual_value] == pytest.approx([3, 3 * COST, COST])


def larger(part, times, key=""):
    if isinstance(part, dict):
        return {name: larger(value, times, name) for name, value in part.items()}
    if isinstance(part, list):
        return [larger(item, times) for item in part]
    return times * part if key in ("population", "doses", "sd", "size") else part


def test_an_answer_too_rough_to_round_is_solved_again():
    data = larger(read_data(FROZEN / "version-1.vaxplan"), 1000)
    costs = {"expiry": COST, "unserved": COST, "dose": 0}
    assert_hard_constraints(plan_for(validate(data | {"costs": costs}), "fast"))


def test_a_small_wave_that_a_hard_limit_needs_is_not_rounded_away():
    data = larger(read_data(FROZEN / "version-1.vaxplan"), 30_000) | {"risk": None, "costs": {}}
    assert_hard_constraints(plan_for(validate(data), "fast"))
