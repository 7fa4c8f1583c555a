"""The proven shortfall of the firm periods, against Scarf's closed form and two-point distributions."""

import itertools
import math

import numpy as np
import pytest

from tests.campaigns import campaign
from tests.simulation.worlds import plan_of, town, vaccine, week
from vaxgui.engine import shapes
from vaxgui.engine.futures import Sampler
from vaxgui.engine.mean_run import on_means
from vaxgui.ledger.stock import Stock
from vaxgui.planning.planner import plan_for
from vaxgui.planning.solving.firm_shortfall import firm_shortfall, worst_expected_maximum
from vaxgui.scenario.validation.checks import validate
from vaxgui.task import Task


def scarf(excess, sd):
    return (excess + math.hypot(excess, sd)) / 2


def bound(lots, slots):
    plan = plan_of(
        town(vaccine(lots, single_dose=True), people=9000, capacity=9000),
        [(t, t, n) for t, n in enumerate(slots)],
    )
    return firm_shortfall(plan.schedule, 3, Task())


def test_one_delivery_has_scarf_s_bound():
    assert bound([{"doses": 1000, "sd": 200}], [300, 200, 200]) == pytest.approx(scarf(-300, 200))
    assert bound([{"doses": 1000, "sd": 200}, 50], [0, 700, 0]) == pytest.approx(scarf(-350, 200))
    assert bound([700, {"doses": 1000, "sd": 900}], [300, 200, 200]) == 0


def test_a_lot_that_has_expired_is_no_help():
    lots = [{"doses": 5000, "expires": week(0, 6)}, {"doses": 1000, "sd": 200}]
    assert bound(lots, [100, 700, 0]) == pytest.approx(scarf(-300, 200), rel=1e-3)


def test_the_program_finds_scarf_s_bound_where_pieces_repeat():
    found = worst_expected_maximum(np.array([-3.0, -3, -5]), np.full((3, 3), 4.0))
    assert scarf(-3, 2) <= found <= 1.001 * scarf(-3, 2)


def test_it_lies_above_every_two_point_distribution_and_below_the_sum_of_scarf_s_bounds():
    found, worst = bound([{"doses": 1000, "sd": 200}] * 3, [700, 900, 900]), 0
    for chances in itertools.product(np.linspace(0.02, 0.5, 9), repeat=3):
        values = [
            [(q, 1000 - 200 * math.sqrt(1 / q - 1)), (1 - q, 1000 + 200 / math.sqrt(1 / q - 1))]
            for q in chances
        ]
        cases = (np.array(case).T for case in itertools.product(*values))
        worst = max(
            worst, sum(odds.prod() * max(0, *np.cumsum([700, 900, 900] - doses)) for odds, doses in cases)
        )
    each = [scarf(-200 - 100 * lots, 200 * math.sqrt(lots)) for lots in (1, 2, 3)]
    assert 0.55 * found < worst < found < 0.75 * sum(each) and found >= max(each)


@pytest.mark.parametrize("seed", range(12))
def test_no_shape_of_deliveries_lacks_more_on_a_random_campaign(seed):
    plan = plan_for(validate(campaign(seed, regions=False) | {"risk": None, "let_down": 0.1}), "fast")
    futures, missing = next(Sampler(plan.campaign).of_every_shape(1000, 0)), 0
    for real, drawn in zip(futures.deliveries, on_means(plan.schedule).drawn[0], strict=True):
        stock = Stock((futures.runs,))
        for period in range(plan.firm):
            for doses, arrival, last in zip(
                real.doses, real.arrival, real.lots.last_usable.tolist(), strict=True
            ):
                stock.add(doses * (arrival == period), last)
            stock.discard_before(period)
            missing = missing + stock.draw(drawn[period])
    assert (
        shapes.by_shape(missing).max() / 1000 <= 1.05 * firm_shortfall(plan.schedule, plan.firm, Task()) + 1
    )
