"""Appointments that would move, against small plans counted by hand."""

import pytest

from tests.samples import sample_data
from tests.simulation import worlds
from vaxgui.planning.publishing.appointments import moved_by_intervals, moved_by_plan
from vaxgui.planning.publishing.records import adopt
from vaxgui.scenario.paths import with_value
from vaxgui.scenario.remaining import remaining
from vaxgui.scenario.validation.checks import validate

INTERVAL = ("vaccines", 0, "interval")
DATA = with_value(sample_data(), INTERVAL, [3, 4]) | {"notice_periods": 1}  # so two weeks are opened
PUBLISHED = [(0, 3, 100), (1, 4, 50), (1, 5, 30), (2, 5, 70)]


def plan_of(data, pairs):
    scenario = remaining(validate(data))
    return worlds.plan_of(scenario, pairs, invitations=[0] * len(scenario.waves))


@pytest.fixture
def data():
    return DATA | {"adopted": adopt(validate(DATA), plan_of(DATA, PUBLISHED)).model_dump(mode="json")}


@pytest.mark.parametrize(
    ("pairs", "moved"),
    [
        (PUBLISHED, (0, 0)),
        ([(0, 3, 500), (1, 4, 50), (1, 5, 30), (3, 6, 1)], (0, 0)),  # more slots, and changes past the notice
        ([(0, 3, 60), (1, 4, 50), (1, 5, 30)], (40, 0)),
        ([(0, 4, 100), (1, 4, 80)], (0, 130)),
        ([(0, 4, 90), (1, 5, 40)], (50, 100)),
    ],
)
def test_a_new_plan(data, pairs, moved):
    assert moved_by_plan(validate(data), plan_of(data, pairs)) == moved


def test_a_week_later_only_the_notice_period_is_open(data):
    later = data | {"progress": {"today": "2027-03-08"}}
    assert moved_by_plan(validate(later), plan_of(later, [(0, 3, 20)])) == (60, 0)


def test_nothing_moves_before_anything_is_published():
    assert moved_by_plan(validate(DATA), plan_of(DATA, PUBLISHED)) == (0, 0)
    assert moved_by_intervals(validate(DATA), validate(with_value(DATA, INTERVAL, [5, 5]))) == 0


@pytest.mark.parametrize(("interval", "moved"), [([2, 6], 0), ([4, 4], 150), ([3, 3], 30), ([5, 6], 180)])
def test_another_interval(data, interval, moved):
    assert moved_by_intervals(validate(data), validate(with_value(data, INTERVAL, interval))) == moved


@pytest.mark.parametrize(("recorded", "moved"), [({}, 40), ({"days_to_second": 21}, 0)])
def test_doses_already_given_move_only_if_their_interval_was_not_recorded(recorded, moved):
    given = {"vaccine": DATA["vaccines"][0]["name"], "date": "2027-03-01", "first": 40} | recorded
    live = DATA | {"progress": {"today": "2027-03-08", "given": [given]}}
    assert moved_by_intervals(validate(live), validate(with_value(live, INTERVAL, [5, 5]))) == moved
