"""What must hold for any campaign, on seeded random ones.

`python -m tests.planning.test_properties 100` names the exceptions among the first hundred.
"""

import functools
import sys
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest

from tests.campaigns import campaign, in_equal_regions, more_capacity, more_doses, wider
from vaxgui.engine import shapes
from vaxgui.planning.planner import plan_for
from vaxgui.report.result import Result
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.simulate import simulate

SEEDS = range(10)
NEARLY = 0.97


def result_of(data):
    scenario = validate(data)
    plan = plan_for(scenario, "fast")
    return Result(scenario, plan, simulate(plan, 400))


@functools.cache
def usual(seed):
    return result_of(campaign(seed))


def mean(result, total="first_doses"):
    return result.outcomes.totals[total].mean


@pytest.mark.parametrize("seed", SEEDS)
def test_a_wider_interval_costs_no_first_doses(seed):
    assert mean(result_of(wider(campaign(seed)))) >= NEARLY * mean(usual(seed))


@pytest.mark.parametrize("more", [more_doses, more_capacity])
@pytest.mark.parametrize("seed", SEEDS)
def test_more_of_anything_costs_no_first_doses_unless_protection_rises(seed, more):
    before, after = usual(seed), result_of(more(campaign(seed)))
    protects_more = mean(after, "protected_weeks") > mean(before, "protected_weeks")
    assert protects_more or mean(after) >= NEARLY * mean(before)


@pytest.mark.parametrize("seed", SEEDS)
def test_equal_regions_without_a_lead_time_do_as_well_as_one(seed):
    data = campaign(seed, regions=False)
    packs = 4 * sum(vaccine.get("pack_doses", 1) for vaccine in data["vaccines"])
    assert mean(result_of(in_equal_regions(data, 4))) >= NEARLY * mean(result_of(data)) - packs


@pytest.mark.parametrize("seed", SEEDS)
def test_with_nothing_uncertain_adapting_costs_nothing_and_lets_nobody_down(seed):
    data = campaign(seed, unsure=False)
    adaptive, fixed = result_of(data), result_of(data | {"risk": None})
    assert adaptive.outcomes.further_risk.value == 0
    assert mean(adaptive) >= NEARLY * mean(fixed)


@pytest.mark.parametrize("risk", [None, 0.05])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_schedule_shown_keeps_the_limit_on_workload_change(seed, risk):
    data = campaign(seed, live=False)
    limit = data["population"] // data["first_dose_periods"] // 5
    result = result_of(data | {"max_workload_change": limit, "risk": risk})
    assert result.slots().both.values.any()
    for shown in (result, replace(result, outcomes=None)):
        assert np.abs(np.diff(shown.slots().both.values)).max() <= limit
        assert not any("faster than its limit" in note for note in shown.notes)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plan_keeps_its_risk(seed):
    assert usual(seed).outcomes.further_risk.low <= usual(seed).scenario.risk


@pytest.mark.parametrize("seed", SEEDS)
def test_a_share_let_down_holds_for_chances_of_failure_that_the_fit_did_not_use(seed):
    result = result_of(campaign(seed, live=False) | {"risk": None, "let_down": 0.02})
    with mock.patch.object(shapes, "FAILURE_CHANCES", (0.35, 0.12, 0.04)):
        other = simulate(result.plan, 2000, seed=9).let_down
    assert max(result.outcomes.let_down.least, other.least) <= 0.02 and mean(result) > 0


def exceptions(seed):
    for name, test in list(globals().items()):
        if name.startswith("test_"):
            others = [mark.args[1] for mark in test.pytestmark if mark.args[0] != "seed"]
            for arguments in [[value] for values in others for value in values] or [[]]:
                try:
                    test(seed, *arguments)
                except AssertionError:
                    yield name, *(getattr(value, "__name__", value) for value in arguments)


if __name__ == "__main__":
    for number in range(*map(int, sys.argv[1:])):
        for exception in exceptions(number):
            print(number, *exception, flush=True)
