"""Deliveries that sometimes fail, against their stated moments."""

import numpy as np
import pytest

from tests.simulation.worlds import town, vaccine
from vaxgui.campaign.compiling import compiled
from vaxgui.engine import shapes
from vaxgui.engine.futures import Sampler


def drawn(lots, chance, runs=10_000, **more):
    promises = compiled(town(vaccine(lots, **more))).vaccines[0].lots.promises
    return shapes.failing(promises, chance, np.random.default_rng(0), runs)


@pytest.mark.parametrize("chance", shapes.FAILURE_CHANCES)
def test_they_have_the_mean_and_the_spread_and_are_never_negative(chance):
    doses = drawn([{"doses": 1000, "sd": sd} for sd in (0, 50, 300, 1500)], chance)
    assert doses.mean(axis=1) == pytest.approx([1000] * 4, rel=0.002) and doses.min() >= 0
    assert doses.std(axis=1) == pytest.approx([0, 50, 300, 1500], rel=0.005)


def test_a_delivery_fails_in_just_its_share_of_the_futures():
    assert (drawn([{"doses": 1000, "sd": 50}] * 5, 0.02, runs=100) < 1000).sum(axis=1).tolist() == [2] * 5


def test_deliveries_of_one_spread_keep_their_correlation():
    doses = drawn([{"doses": 1000, "sd": 100}] * 3, 0.2, delivery_correlation=0.6)
    assert np.corrcoef(doses)[0] == pytest.approx([1, 0.6, 0.36], abs=0.03)


def test_the_shapes_take_turns_in_every_batch():
    sampler = Sampler(
        compiled(town(vaccine([{"doses": 1000, "sd": 100, "late_chance": 0.25, "late_by": 1}])))
    )
    sampler.batch = 1000
    batches = [futures.deliveries[0] for futures in sampler.of_every_shape(600, 0)]
    doses, late = (np.hstack([getattr(real, name) for real in batches])[0] for name in ("doses", "arrival"))
    assert len(batches) == 3 and shapes.by_shape(late).tolist() == [150] * 4
    assert shapes.by_shape(doses < 1000)[1:].tolist() == [120, 42, 12]
