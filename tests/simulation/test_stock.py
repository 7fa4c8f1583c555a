"""The plain stock and the one for many futures, on the same cases."""

import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.simulation.worlds import town, vaccine, week
from vaxgui.scenario.live.refrigerator import Refrigerator
from vaxgui.simulation.futures import Sampler
from vaxgui.simulation.stock import Stock

WEEKS = st.lists(
    st.tuples(st.integers(1, 50), st.none() | st.integers(0, 4), st.integers(0, 60)), min_size=1, max_size=8
)


@given(WEEKS)
def test_both_give_and_lose_the_same_doses(weeks):
    lots = [
        {"doses": doses} | ({} if life is None else {"expires": week(t + life)})
        for t, (doses, life, _) in enumerate(weeks)
    ]
    scenario = town(vaccine(lots, single_dose=True), weeks=len(weeks))
    many, plain = Stock(next(Sampler(scenario).batches(2, 0)).deliveries[0], 0, len(weeks)), Refrigerator()
    for t, (doses, life, wanted) in enumerate(weeks):
        many.receive(t)
        plain.add(doses, math.inf if life is None else t + life)
        people = np.minimum(wanted, many.available(t))
        many.give(people)
        assert people.tolist() == [wanted - plain.draw(wanted)] * 2
        many.expire(t)
        plain.discard_before(t + 1)
        assert (many.held[0], many.expired[0]) == (plain.held, plain.expired)


def test_the_earliest_expiry_goes_first():
    refrigerator = Refrigerator()
    refrigerator.add(100)
    refrigerator.add(30, last_usable=2)
    assert refrigerator.draw(20) == 0
    refrigerator.discard_before(3)
    assert (refrigerator.lots, refrigerator.expired, refrigerator.draw(130)) == ([(math.inf, 100)], 10, 30)
