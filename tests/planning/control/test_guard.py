"""The guard against counting dose by dose, and its margins against closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.simulation.worlds import town, vaccine, week
from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.model import NONE
from vaxgui.engine.futures import Sampler, promised_future
from vaxgui.engine.state import Engine
from vaxgui.planning.control.guard import Guard
from vaxgui.planning.control.margins import Margins

AT_THE_RISK = 1e9  # a correction so bold that every total may fail with the scenario's whole risk


def guard_of(scenario, period, claims=()):
    campaign = compiled(scenario)
    engine = Engine(campaign, promised_future(campaign))
    for first, second, people in claims:
        engine.publish(0, first, {second: people})
    return Guard(engine, 0, period, Margins(Sampler(campaign), 0), AT_THE_RISK)


def can_be_given(lots, courses):
    lots = sorted(([first, last, doses] for first, last, doses in lots), key=lambda lot: lot[1])
    for period, needed in sorted((period, people) for *periods, people in courses for period in periods):
        for lot in lots:
            taken = min(needed, lot[2]) * (lot[0] <= period <= lot[1])
            lot[2], needed = lot[2] - taken, needed - taken
        if needed:
            return False
    return True


@given(
    st.lists(st.integers(0, 30), min_size=6, max_size=6),
    st.integers(0, 6),
    st.integers(1, 3),
    st.integers(0, 4),
)
def test_with_certain_deliveries_it_allows_exactly_what_can_be_given(sizes, life, gap, earlier):
    lots = [(number, number + life, doses) for number, doses in enumerate(sizes)]
    rows = [{"doses": doses, "expires": week(last, 6)} for _, last, doses in lots]
    scenario = town(vaccine(rows, interval=(1, 3)), risk=0.05)
    claims = [(0, 3, earlier)] if can_be_given(lots, [(0, 3, earlier)]) else []
    most = max(people for people in range(200) if can_be_given(lots, [*claims, (1, 1 + gap, people)]))
    assert guard_of(scenario, 1, claims).allows(0, 1 + gap) == most


@pytest.mark.parametrize(("late_chance", "counted"), [(0.02, 1000), (0.1, 0)])
def test_a_delivery_counts_from_its_late_date_if_that_is_likelier_than_the_risk(late_chance, counted):
    lots = [0, {"doses": 1000, "late_chance": late_chance, "late_by": 1}]
    scenario = town(vaccine(lots, single_dose=True), risk=0.05)
    assert (guard_of(scenario, 1).allows(0, NONE), guard_of(scenario, 2).allows(0, NONE)) == (counted, 1000)


def test_the_margin_of_independent_deliveries_is_the_normal_quantile_of_their_sum():
    scenario = town(vaccine([{"doses": 10_000, "sd": 100}] * 4, single_dose=True), weeks=4, risk=0.05)
    assert guard_of(scenario, 3).allows(0, NONE) == pytest.approx(40_000 - 1.645 * 200, abs=15)


def test_a_reserve_keeps_second_doses_in_stock_beforehand():
    lots = vaccine([1000, 0, 1000])
    allowed = [guard_of(town(lots, risk=0.05, reserve_periods=weeks), 0).allows(0, 2) for weeks in (0, 1)]
    assert np.ravel(allowed).tolist() == [1000, 500]
