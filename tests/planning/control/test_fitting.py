"""The search for a correction, on risks that are given as formulas."""

import math

import pytest

from tests.samples import sample
from tests.simulation.worlds import adaptive
from vaxgui.campaign.compiling import compiled
from vaxgui.engine.futures import Stream
from vaxgui.planning.control.bracketing import Goal, boldest
from vaxgui.planning.control.fitting import Fitting
from vaxgui.task import Task

GOAL = Goal(0.036, 0.042, 0.048)


@pytest.mark.parametrize("guess", [0.01, 1, 50])
def test_a_risk_in_proportion_is_mostly_used(guess):
    assert 0.7 <= boldest(lambda setting: 0.05 * setting, GOAL, guess, 1e-4, 1e9) <= 0.96


@pytest.mark.parametrize("edge", [0.003, 0.05, 0.9])
def test_a_cliff_is_approached_from_the_safe_side(edge):
    assert edge / 3 < boldest(lambda setting: 0.3 * (setting > edge), GOAL, 1, 1e-4, 1e9) <= edge


@pytest.mark.parametrize("power", [0.5, 1, 2])
@pytest.mark.parametrize("guess", [0.3, 3])
def test_a_smooth_risk_is_met_closely_in_three_tries(power, guess):
    tried, goal = [], Goal(0.0174, 0.0186, 0.0194, smooth=True)
    found = boldest(lambda setting: tried.append(setting) or 0.02 * setting**power, goal, guess, 1e-4, 1e9)
    assert goal.enough <= 0.02 * found**power <= goal.limit and len(tried) <= 3


def test_the_search_ends_where_no_caution_helps():
    tried = []
    assert boldest(lambda setting: tried.append(setting) or 0.3, GOAL, 1, 1e-4, 1e9) is None
    assert min(tried) == 1e-4 and len(tried) < 5


class Scripted(Fitting):
    """A plan is its correction, as a share of the first guess. `risk_of(share, stream, baseline)` is its
    risk."""

    def __init__(self, risk_of):
        super().__init__(compiled(adaptive(sample())), None, Task())
        self.risk_of, self.unit = risk_of, self.guess.correction

    def fitted(self):
        return self.fit(lambda caution: caution.correction / self.unit, Task())

    def _commitments_only(self, plan):
        return None

    def _policy(self, plan):
        return plan

    def _futures(self, stream, baseline, task):
        return stream, baseline

    def _added_risk(self, plan, futures, task):
        return self.risk_of(plan, *futures)


def test_the_search_stays_a_standard_error_within_the_risk():
    share = Scripted(lambda share, *_: 0.049 * share).fitted()
    assert 0.035 < 0.049 * share <= 0.05 - math.sqrt(0.05 * 0.95 / 2000)


def test_a_correction_that_fails_on_fresh_futures_is_lowered():
    share = Scripted(lambda share, stream, _: (0.042 if stream == Stream.TUNING else 0.06) * share).fitted()
    assert 0.03 < 0.06 * share <= 0.05


def test_harm_that_no_caution_removes_is_not_paid_for_with_coverage():
    share = Scripted(lambda share, _, baseline: 0.042 * share + 0.3 * (baseline is None)).fitted()
    assert share == pytest.approx(1)
