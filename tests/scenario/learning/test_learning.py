import numpy as np
import pytest
from scipy import stats

from tests.scenario.learning.histories import history
from vaxgui.scenario.learning.applying import applied
from vaxgui.scenario.learning.bookings import fit_bookings
from vaxgui.scenario.learning.deliveries import fit_deliveries
from vaxgui.scenario.learning.estimate import chance_of, mean_of
from vaxgui.scenario.validation.checks import validate


def fits(data):
    scenario = validate(data)
    return fit_deliveries(scenario, scenario.vaccines[0]), fit_bookings(scenario)


@pytest.mark.parametrize(
    "known",
    [
        {"bias": 0.8, "spread": 0.1, "late": 0.2, "late_by": 1},
        {"bias": 1.1, "spread": 0.2, "late": 0.0, "late_by": 0},
        {"bias": 0.6, "spread": 0.1, "late": 0.1, "late_by": 1},
        {"bias": 0.9, "spread": 0.15, "late": 0.3, "late_by": 3, "linked": True},
    ],
)
def test_bias_spread_and_lateness_are_recovered(known):
    fit, _ = fits(history(weeks=280, **known))
    assert fit.bias.value == pytest.approx(known["bias"], abs=0.03)
    assert fit.spread.value == pytest.approx(known["spread"], rel=0.2)
    assert fit.late_chance.value == pytest.approx(known["late"], abs=0.06)
    assert fit.late_by == known["late_by"]


@pytest.mark.parametrize("curve", [(0.5, 0.3, 0.15, 0.05), (0.1, 0.4, 0.3, 0.1, 0.1), (0.9, 0.1)])
def test_response_and_booking_curve_are_recovered(curve):
    _, fit = fits(history(curve=curve))
    assert fit.response.value == pytest.approx(0.6, abs=0.02)
    assert fit.response_sd.value == pytest.approx(0.05, rel=0.25)
    assert np.pad(fit.shares, (0, 10))[:8] == pytest.approx(np.pad(curve, (0, 10))[:8], abs=0.025)


def test_a_history_without_noise_is_fitted_exactly():
    _, fit = fits(history(weeks=12, sd=0))
    assert fit.response.value == pytest.approx(0.6, abs=1e-3)
    assert fit.shares == pytest.approx([0.5, 0.3, 0.15, 0.05], abs=1e-3)


def test_ranges_hold_the_truth_about_as_often_as_they_say():
    found = [fits(history(weeks=15, seed=seed)) for seed in range(60)]
    assert 0.78 < np.mean([fit.bias.low <= 0.8 <= fit.bias.high for fit, _ in found]) < 0.99
    assert np.mean([fit.response.low <= 0.6 <= fit.response.high for _, fit in found]) > 0.78


def test_intervals_agree_with_scipys():
    values = [0.7, 0.9, 1.0, 0.85]
    mean, _ = mean_of([(value, 1) for value in values])
    assert mean[1:] == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval(0.9))
    assert chance_of(0, 5)[1:] == pytest.approx(stats.binomtest(0, 5).proportion_ci(0.9, "wilson"))


def test_two_weeks_teach_nothing():
    assert fits(history(weeks=2)) == (None, None)


def test_applying_changes_only_deliveries_to_come_and_never_compounds():
    data = history(weeks=30)
    supply, demand = fits(data)
    once = applied(data, validate(data), [supply, demand])
    before, after = (validate(version).vaccines[0].deliveries for version in (data, once))
    assert after[:30] == before[:30]
    assert (after[30].doses, after[30].sd) == pytest.approx(
        (before[30].doses * supply.bias.value, before[30].doses * supply.spread.value), abs=0.5
    )
    assert (after[30].late_chance, after[30].late_by) == (round(supply.late_chance.value, 3), 1)
    assert once["waves"][1]["response"] == round(demand.response.value, 3)
    twice = applied(once, validate(once), fits(once))
    assert (twice["vaccines"], twice["waves"]) == (once["vaccines"], once["waves"])
