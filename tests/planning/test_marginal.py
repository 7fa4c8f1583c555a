"""The duals against solving again with a little more."""

import pytest

from tests.samples import sample_data
from vaxgui.planning.planner import plan_for
from vaxgui.planning.solving.marginal import marginal_values
from vaxgui.scenario.validation.checks import validate

STEP = 300


def tight(**changes):
    data = sample_data("weekly-26") | changes
    data["vaccines"][0]["wastage"] = 0.1
    scenario = validate(data)
    data["capacity"] = [{"from": str(scenario.date_of(t)), "doses": 250_000} for t in range(scenario.periods)]
    return data


def assert_between_the_slopes(value, cost_with):
    """The cost is convex, so a dual lies between the gain from more and the loss from less."""
    less, same, more = cost_with(-STEP), cost_with(0), cost_with(STEP)
    rounding = 0.03 * value + 0.1
    assert (same - more) / STEP - rounding <= value <= (less - same) / STEP + rounding


@pytest.mark.parametrize("method", ["fast", "expected"])
@pytest.mark.parametrize("carries_over", [False, True])
def test_value_of_capacity(method, carries_over):
    values = marginal_values(validate(tight(capacity_carries_over=carries_over)), method).capacity
    assert values[20] > 0.5

    def cost_with(extra):
        data = tight(capacity_carries_over=carries_over)
        data["capacity"][20]["doses"] += extra
        return plan_for(validate(data), method).cost.total

    assert_between_the_slopes(values[20], cost_with)


@pytest.mark.parametrize("method", ["fast", "expected"])
@pytest.mark.parametrize("shortage", [6, None])
def test_value_of_supply(method, shortage):
    costs = {"shortage": shortage, "expiry": 0}
    values = marginal_values(validate(tight(costs=costs)), method).supply
    assert values[0, 2] > 1

    def cost_with(extra):
        data = tight(costs=costs)
        data["vaccines"][0]["deliveries"][2]["doses"] += extra
        return plan_for(validate(data), method).cost.total

    assert_between_the_slopes(values[0, 2], cost_with)
