import numpy as np
import pytest

from tests.planning.cases import costs_at
from tests.samples import sample
from tests.simulation.worlds import town, vaccine, week
from vaxgui.campaign.compiling import compiled
from vaxgui.engine.futures import Sampler, Stream
from vaxgui.errors import InputError
from vaxgui.planning.planner import plan_for

RUNS = 40_000
SHARES = np.array([0.55, 0.3, 0.1, 0.05])
# Booking moves between neighbouring weeks, which no Dirichlet distribution describes.
MOVES = np.array([[0.1, -0.1, 0, 0], [0, 0.04, -0.04, 0], [0, 0, 0.03, -0.03]])


def drawn(scenario, invitations, runs=RUNS):
    """Bookings, and each vaccine's running totals arrived and expired, as run × period."""
    bookings, supply = [], []
    periods = np.arange(scenario.periods)[:, None, None]
    for futures in Sampler(compiled(scenario)).batches(runs, seed=1):
        assert np.all((futures.response >= 0) & (futures.response <= 1)) and np.all(futures.curve >= 0)
        bookings.append(np.zeros((scenario.first_dose_periods, futures.runs)))
        for wave, people in enumerate(invitations):
            futures.add_bookings(bookings[-1][:, None], wave, np.array([people]))
        totals = []
        for real in futures.deliveries:
            assert np.all(real.doses >= 0)
            gone = np.maximum(real.arrival, real.lots.last_usable[:, None])
            totals.append([((periods >= when) * real.doses).sum(axis=1) for when in (real.arrival, gone)])
        supply.append(totals)
    return np.concatenate(bookings, axis=-1).T, np.concatenate(supply, axis=-1).swapaxes(-1, -2)


def assert_moments(values, mean, covariance):
    sd = np.sqrt(np.diag(covariance)) + 1
    assert np.abs((values.mean(axis=0) - mean) / sd).max() < 0.025
    assert np.abs((np.cov(values.T) - covariance) / np.outer(sd, sd)).max() < 0.04


@pytest.mark.parametrize("correlation", [0, 0.7, -0.4])
def test_supply_has_the_scenarios_moments_even_when_very_skewed(correlation):
    lots = [
        {"doses": 1e5, "sd": sd, "late_chance": chance, "late_by": 2, "expires": week(number + 1)}
        for number, (sd, chance) in enumerate([(9e4, 0), (7e4, 0.3), (0, 0.5), (2e4, 0), (10, 0)])
    ]
    scenario = town(vaccine(lots, delivery_correlation=correlation))
    supply = compiled(scenario).supplies[0]
    _, ((arrived, expired),) = drawn(scenario, [0])
    assert_moments(
        np.hstack([arrived, expired]), np.append(supply.arrived, supply.expired), supply.covariance
    )
    assert not Sampler(compiled(scenario)).notes


def test_skewed_deliveries_keep_their_correlation():
    # Without the correction, bending normal variables this far would leave a correlation near −0.29.
    scenario = town(vaccine([{"doses": 1e5, "sd": 1e5}] * 2, delivery_correlation=-0.4))
    doses = np.hstack(
        [futures.deliveries[0].doses for futures in Sampler(compiled(scenario)).batches(RUNS, 0)]
    )
    assert np.corrcoef(doses)[0, 1] == pytest.approx(-0.4, abs=0.015)


@pytest.mark.parametrize(
    ("correlation", "curve"),
    [
        (0.5, {"concentration": 8}),
        (1, {}),
        ([[1, -0.5, 0.3], [-0.5, 1, 0.2], [0.3, 0.2, 1]], {"covariance": (MOVES.T @ MOVES).tolist()}),
    ],
)
def test_demand_has_the_scenarios_moments(correlation, curve):
    waves = [
        {"date": week(number), "response": response, "response_sd": 0.12}
        for number, response in [(0, 0.8), (1, 0.7), (3, 0.6)]
    ]
    scenario = town(
        vaccine([1]),
        weeks=5,
        people=10**6,
        waves=waves,
        response_correlation=correlation,
        booking_curve={"shares": SHARES.tolist()} | curve,
    )
    invitations, demand = np.array([500_000, 300_000, 200_000]), compiled(scenario).demand
    assert_moments(drawn(scenario, invitations)[0], demand.mean(invitations), demand.covariance(invitations))
    assert not Sampler(compiled(scenario)).notes


def test_moments_that_real_deliveries_cannot_have_are_owned_up_to():
    scenario = town(vaccine([{"doses": 100, "sd": 200}] * 2, "Skewed", delivery_correlation=-0.9))
    (note,) = Sampler(compiled(scenario)).notes
    assert "Skewed" in note


@pytest.mark.parametrize("method", ["fast", "sdp"])
def test_the_average_cost_never_exceeds_the_proven_bound(method):
    plan = plan_for(sample("weekly-6"), method, time_limit=2)
    bookings, supply = drawn(plan.scenario, plan.invitations)
    costs = costs_at(plan, bookings, supply[:, 0], supply[:, 1])
    assert plan.cost.certain < costs.mean() <= plan.cost.total + 3 * costs.std() / np.sqrt(RUNS)


def test_a_future_depends_only_on_its_seed_stream_and_number():
    sampler = Sampler(compiled(sample("weekly-52")))

    def flat(*arguments):
        parts = [
            np.vstack([f.response, f.curve, f.deliveries[1].doses, f.deliveries[1].arrival])
            for f in sampler.batches(*arguments)
        ]
        return np.hstack(parts)

    first = flat(30, 5)
    sampler.batch = 7
    assert np.allclose(flat(100, 5)[:, :30], first, rtol=1e-12, atol=0)
    assert not np.allclose(flat(30, 6), first)
    assert not np.allclose(flat(30, 5, Stream.TUNING), first)


@pytest.mark.parametrize(("runs", "seed"), [(0, 0), (10**9, 0), (1, -1)])
def test_impossible_runs_and_seeds_are_refused(runs, seed):
    with pytest.raises(InputError):
        next(Sampler(compiled(sample())).batches(runs, seed))
