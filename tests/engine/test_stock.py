"""The stock kernel against a list of single doses."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from vaxgui.ledger.stock import NEVER, Network, Stock, unused

WEEKS = st.lists(
    st.tuples(st.integers(1, 50), st.none() | st.integers(0, 4), st.integers(0, 60)), min_size=1, max_size=8
)


@given(WEEKS)
def test_it_gives_and_loses_the_same_doses_in_any_shape(weeks):
    one, many, plain = Stock(), Stock((2, 3)), []
    for now, (doses, life, wanted) in enumerate(weeks):
        last = NEVER if life is None else now + life
        plain = sorted(plain + [last] * doses)
        missing, plain = max(0, wanted - len(plain)), plain[wanted:]
        expired, plain = plain.count(now), [end for end in plain if end > now]
        for stock in (one, many):
            stock.add(doses, last)
            assert np.all(stock.draw(wanted) == missing)
            assert np.all(stock.discard_before(now + 1) == expired) and np.all(stock.held == len(plain))


@given(WEEKS)
def test_what_will_expire_unused_is_what_does(weeks):
    lots, stock = [(life, doses) for doses, life, _ in weeks if life is not None], Stock()
    for last, doses in lots:
        stock.add(doses, last)
    expired = [0]
    for now, (*_, wanted) in enumerate(weeks):
        stock.draw(wanted)
        expired.append(expired[-1] + stock.discard_before(now + 1))
    assert unused(lots, np.cumsum([row[2] for row in weeks], dtype=float), 0).tolist() == expired[:-1]


def test_a_shipment_takes_the_earliest_lot_that_will_be_in_date_and_shares_it():
    network = Network((2,))
    for last in (1, 5, 3):
        network.centre.add(60, last)
    assert network.send(np.array([50.0, 25.0]), 2, 2).tolist() == [50, 25]
    assert [(last, doses.tolist()) for last, doses in network.unload(2)] == [(3, [40, 20]), (5, [10, 5])]
    assert {last: doses.item() for last, doses in network.centre.lots.items()} == {1: 60, 5: 45}


def test_a_place_uses_its_earliest_lot_first_whichever_came_first():
    network = Network((1,))
    for period, last in enumerate((9, 3)):
        network.centre.add(10, last)
        network.send(np.array([10.0]), period, period)
        network.unload(period)
    network.shelves.draw(12)
    assert (network.shelves.discard_before(4).item(), network.shelves.held.item()) == (0, 8)
