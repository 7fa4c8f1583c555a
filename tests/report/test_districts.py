from dataclasses import replace
from pathlib import Path

from tests.report.results import small_result
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import adopt
from vaxgui.report import changes
from vaxgui.report.result import Result
from vaxgui.report.this_week import this_week
from vaxgui.scenario.file import load


def test_the_table_of_regions_adds_up_to_the_week_s_slots_invitations_and_shipping_list():
    scenario = load(Path(__file__).parents[1] / "trials" / "cholera" / "overdue.vaxplan")
    result = Result(scenario, plan_for(scenario, "fast"))
    found = this_week(result)
    tables = {table.key: table for table in found.tables}
    table, shipped = tables["districts"], tables["shipping_list"]
    assert (sum(table["first_doses"]), sum(table["second_doses"])) == (
        result.plan.first[0],
        result.plan.second[0],
    )
    assert sum(table["invitations"]) == result.plan.invitations[0] > 0
    by_region = dict.fromkeys(table["region"], 0)
    for name, doses in zip(shipped["region"], shipped["doses"], strict=True):
        by_region[name] += doses
    assert list(by_region.values()) == table["shipped"]


def test_two_warnings_are_shown_and_the_rest_are_kept_as_notes():
    lots = [{"date": "2027-03-01", "doses": 2000, "placeholder": True}]
    result = small_result(vaccines=[{"name": "A", "interval": [2, 2], "deliveries": lots}])
    result = Result(result.scenario, replace(result.plan, remarks=("One.", "Two.")))
    found = this_week(result)
    assert "invented" in found.warnings[0] and found.warnings[1:] == ["One."]
    assert next(own.sentences for own in found.more if own.key == "notes") == ["Two."]


def test_a_dose_or_two_is_not_news():
    told = small_result()
    scenario = told.scenario.model_copy(update={"adopted": adopt(told.scenario, told.plan)})
    assert not changes.changes(Result(scenario, small_result(first=(198, 151, 200)).plan))
    assert changes.changes(Result(scenario, small_result(first=(197, 150, 200)).plan))
