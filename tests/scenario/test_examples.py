import pytest

from vaxgui.errors import InputError
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.examples import EXAMPLES, SUMMARIES, example_data
from vaxgui.scenario.validation.checks import validate


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_valid_and_says_what_is_assumed(name):
    scenario = validate(example_data(name))
    assert scenario.name == EXAMPLES[name]
    assert "assumed" in scenario.notes and "assumed" in SUMMARIES[name]


def test_italy_keeps_its_credit():
    assert "italia/covid19-opendata-vaccini (CC BY 4.0)" in example_data("italy-2021")["notes"]


def test_the_example_with_groups_uses_its_single_dose_vaccine():
    single = plan_for(validate(example_data("priority-groups")), "fast").vaccines[1]
    assert single.first.sum() > 50_000 and single.second.sum() == 0


def test_an_unknown_example_lists_the_known():
    with pytest.raises(InputError, match="weekly-26"):
        example_data("../icon")
