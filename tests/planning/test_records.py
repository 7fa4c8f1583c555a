"""An adopted plan comes back from the file as it was, and only while it fits the scenario."""

from dataclasses import asdict

import numpy as np
import pytest

from tests.planning.placing.cases import parts_of, placed, random_scenario
from tests.samples import SCENARIOS, sample, sample_data, trial_data
from vaxgui.errors import InputError
from vaxgui.planning.plan import by_vaccine
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import adopt, fingerprint, keep, restore, restore_saved
from vaxgui.scenario import editing, file
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.simulate import simulate


def as_data(record):
    return record.model_dump(mode="json", by_alias=True, exclude_unset=True)


@pytest.fixture(scope="module")
def plan():
    return plan_for(sample(), "fast")


@pytest.fixture
def data(plan):
    return sample_data() | {"adopted": adopt(sample(), plan).model_dump(mode="json")}


def test_it_comes_back_from_the_file_without_solving(plan, data, tmp_path):
    file.save(validate(data), tmp_path / "plan.vaxplan")
    restored = restore(file.load(tmp_path / "plan.vaxplan"))
    assert (restored.cost, restored.method, restored.status) == (plan.cost, "fast", "solved")
    assert np.array_equal(restored.invitations, plan.invitations)
    for name in ("first", "second", "write_off", "pairs"):
        assert np.array_equal(getattr(restored.vaccines[0], name), getattr(plan.vaccines[0], name))


def test_names_notes_and_spelt_out_defaults_do_not_make_it_stale(data):
    data["vaccines"][0] |= {"name": "Renamed", "wastage": 0}
    for row in data["adopted"]["slots"] + data["adopted"]["pairs"]:
        row["vaccine"] = "Renamed"
    assert restore(validate(data | {"name": "Other", "notes": "More"})).vaccines[0].name == "Renamed"


def test_a_changed_figure_makes_it_stale(data):
    assert restore(validate(data | {"population": 34101})) is None


def test_a_plan_edited_in_the_file_loses_its_proven_cost(data):
    data["adopted"]["slots"][0]["first"] += 1
    assert restore(validate(data)) is None


def test_a_later_plan_keeps_the_earlier_plans_past(plan, data):
    invited = [{"date": "2027-03-01", "people": int(plan.invitations[0])}]
    live = validate(data | {"progress": {"today": "2027-03-08", "invited": invited}})
    later = plan_for(live, "fast")
    record = adopt(live, later)
    assert str(record.start) == "2027-03-08"
    assert record.slots[0] == live.adopted.slots[0]
    assert np.array_equal(restore(live.model_copy(update={"adopted": record})).first, later.first)


def test_a_plan_adopted_with_format_version_1_still_opens_without_solving():
    restored = restore(file.load(SCENARIOS.parent / "scenario" / "frozen" / "version-1-adopted.vaxplan"))
    assert str(restored.scenario.start) == "2027-03-08"
    assert restored.first.tolist() == [1398, 13499, 4518, 2040, 3190]
    assert round(restored.cost.total) == 60043


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_by_region_comes_back_whole(seed, tmp_path):
    scenario = random_scenario(seed)
    plan = placed(scenario)
    for key, record, back in (("adopted", adopt, restore), ("saved_plan", keep, restore_saved)):
        file.write_data(as_data(scenario) | {key: as_data(record(scenario, plan))}, tmp_path / "plan.vaxplan")
        restored = back(file.load(tmp_path / "plan.vaxplan"))
        np.testing.assert_equal(*([vars(part) for part in parts_of(each)] for each in (restored, plan)))
        np.testing.assert_equal(restored.schedule.invitations, plan.schedule.invitations)
        np.testing.assert_equal(by_vaccine(restored.pooled), by_vaccine(plan.pooled))
        np.testing.assert_equal(restored.vaccines, plan.vaccines)
        assert restored.shortfalls == plan.shortfalls


def test_a_plan_by_region_outlives_new_names_but_not_a_damaged_table():
    scenario = random_scenario(1, sites=3)
    data = as_data(scenario) | {"adopted": as_data(adopt(scenario, placed(scenario)))}
    for table in ("vaccines", "regions"):
        rows = [data[table][0] | {"name": "Renamed"}, *data[table][1:]]
        data = editing.with_rows(data, (table,), rows, range(len(rows)))
    assert restore(validate(data)).vaccines[0].name == "Renamed"
    data["adopted"]["split"]["invitations"] = "damaged"
    assert restore(validate(data)) is None


def test_a_stored_plan_that_does_not_fit_its_campaign_is_reported():
    scenario = random_scenario(1, sites=3)
    record = adopt(scenario, placed(scenario))
    record = record.model_copy(
        update={"split": record.split.model_copy(update={"invitations": "eJwDAAAAAAE="})}
    )
    damaged = scenario.model_copy(update={"adopted": record})
    damaged = damaged.model_copy(
        update={"adopted": record.model_copy(update={"fingerprint": fingerprint(damaged)})}
    )
    with pytest.raises(InputError, match="stored in this file cannot be read"):
        restore(damaged)


def test_an_adaptive_plan_comes_back_with_its_risk_and_ranges():
    data = trial_data("campaigns/mpox") | {"risk": 0.05}
    plan = plan_for(validate(data), "fast")
    restored = restore(validate(data | {"adopted": as_data(adopt(validate(data), plan))}))
    assert restored.caution == plan.caution is not None and restored.notes == plan.notes
    before, after = simulate(plan, 200), simulate(restored, 200)
    assert after.risk == before.risk
    np.testing.assert_equal(asdict(after.all_slots), asdict(before.all_slots))
