"""The closed-form moments against plain Monte Carlo."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.planning.cases import random_scenario, under_way
from tests.samples import sample, sample_data
from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.demand import factor
from vaxgui.planning.solving.noise import columns_along

RUNS = 200_000


def assert_moments(samples, mean, covariance):
    sd = np.sqrt(np.diag(covariance)) + 1e-6
    assert np.all(np.abs(samples.mean(axis=0) - mean) <= 5 * sd / np.sqrt(RUNS) + 1e-6)
    assert np.all(np.abs(np.cov(samples.T) - covariance) <= 0.03 * np.outer(sd, sd))


def test_demand_matches_sampled_bookings_with_a_sent_wave_and_late_bookers():
    waves = [
        {"date": "2027-03-01", "response": 0.8, "response_sd": 0.2},
        {"date": "2027-03-31", "response": 0.6, "response_sd": 0.1},
    ]
    sent = {"date": "2027-02-22", "people": 5000, "response": 0.7, "response_sd": 0.15}
    curve = {"shares": [0.4, 0.3, 0.2, 0.1], "concentration": 4}
    scenario = sample(waves=waves, booking_curve=curve, opening={"invitations": [sent], "waiting": 70})
    random = np.random.default_rng(1)
    sd = np.array([0.15, 0.2, 0.1])
    responses = random.multivariate_normal([0.7, 0.8, 0.6], (0.5 + 0.5 * np.eye(3)) * np.outer(sd, sd), RUNS)
    curves = random.dirichlet(4 * np.array(curve["shares"]), RUNS)
    bookings = np.zeros((RUNS, 6))
    bookings[:, 0] = 70
    for wave, (offset, people) in enumerate([(-1, 5000), (0, 9100), (4, 20000)]):
        for delay in range(max(0, -offset), 4):
            bookings[:, min(offset + delay, 5)] += people * responses[:, wave] * curves[:, delay]
    demand, invitations = compiled(scenario).demand, np.array([9100, 20000])
    assert_moments(bookings, demand.mean(invitations), demand.covariance(invitations))


def test_supply_matches_sampled_deliveries_that_are_late_expire_and_are_wasted():
    lots = [
        {
            "date": "2027-03-15",
            "doses": 900,
            "sd": 200,
            "late_chance": 0.3,
            "late_by": 3,
            "expires": "2027-03-28",
        },
        {"date": "2027-02-10", "doses": 500, "sd": 50, "expires": "2027-03-10"},
        {"date": "2027-03-09", "doses": 700, "sd": 100, "late_chance": 0.5, "late_by": 1},
    ]
    vaccine = sample_data()["vaccines"][0] | {"deliveries": lots, "wastage": 0.1}
    scenario = sample(vaccines=[vaccine])
    random = np.random.default_rng(2)
    sd = np.array([50, 100, 200])  # in date order
    correlation = 0.4 ** np.abs(np.subtract.outer(range(3), range(3)))
    sizes = 0.9 * random.multivariate_normal([500, 700, 900], correlation * np.outer(sd, sd), RUNS)
    arrival = np.array([0, 1, 2]) + np.array([0, 1, 3]) * (random.random((RUNS, 3)) < [0, 0.5, 0.3])
    gone = np.maximum(arrival, [1, 99, 3])
    totals = [(sizes * (when <= t)).sum(axis=1) for when in (arrival, gone) for t in range(10)]
    supply = compiled(scenario).supplies[0]
    assert_moments(
        np.column_stack(totals), np.concatenate([supply.arrived, supply.expired]), supply.covariance
    )


def test_stock_that_expired_before_the_start_is_left_out():
    stale = {"date": "2027-01-01", "doses": 100, "expires": str(dt.date(2027, 2, 28))}
    scenario = sample(vaccines=[sample_data()["vaccines"][0] | {"deliveries": [stale]}])
    assert not compiled(scenario).supplies[0].arrived.any()


@given(st.integers(0, 10_000))
def test_nobody_who_responds_vanishes(seed):
    scenario = random_scenario(seed)
    people = np.arange(1.0, len(scenario.waves) + 1)
    responding = sum(count * wave.response for count, wave in zip(people, scenario.waves, strict=True))
    assert compiled(scenario).demand.mean(people).sum() == pytest.approx(responding)


@given(st.integers(0, 10_000))
def test_columns_along_any_directions_reproduce_the_covariance(seed):
    demand = compiled(under_way(seed)).demand
    people = np.random.default_rng(seed).uniform(0, 2, len(demand.offsets) - len(demand.sent)) * 1000
    covariance = demand.covariance(people)
    mapped = columns_along(demand, people, np.eye(demand.periods)) @ np.concatenate([demand.sent, people])
    tolerance = 1e-9 * np.abs(covariance).max() + 1e-6
    assert mapped.reshape(covariance.shape) == pytest.approx(covariance, abs=tolerance)
    assert factor(covariance) @ factor(covariance).T == pytest.approx(covariance, abs=tolerance)
