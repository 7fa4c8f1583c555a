import numpy as np
import pytest

from tests.samples import sample_data
from vaxgui.campaign.compiling import compiled
from vaxgui.scenario import editing
from vaxgui.scenario.paths import ABSENT, first_difference, with_value
from vaxgui.scenario.validation.checks import validate


@pytest.fixture
def live():
    data = sample_data()
    data["vaccines"].append({"name": "B", "interval": [3, 3]})
    given = [{"vaccine": name, "date": "2027-03-01", "first": n} for n, name in enumerate(("Vaccine A", "B"))]
    owed = [{"vaccine": "Vaccine A", "due": "2027-03-01", "people": 3}]
    slots = [{"vaccine": "Vaccine A", "date": "2027-03-01", "first": 4}]
    return data | {
        "progress": {"today": "2027-03-08", "given": given},
        "opening": {"owed": owed},
        "adopted": {"slots": slots},
    }


def given_by_vaccine(data):
    return {row["vaccine"]: row["first"] for row in data["progress"]["given"]}


def renamed(data, *steps):
    for index, name in steps:
        data = editing.with_field(data, ("vaccines", index, "name"), name)
    return data


def test_a_new_name_carries_through_every_record(live):
    data = renamed(live, (0, "Comirnaty"))
    assert given_by_vaccine(data) == {"Comirnaty": 0, "B": 1}
    assert data["opening"]["owed"][0]["vaccine"] == data["adopted"]["slots"][0]["vaccine"] == "Comirnaty"
    assert given_by_vaccine(live) == {"Vaccine A": 0, "B": 1}


@pytest.mark.parametrize("on_the_way", ["B", ABSENT, " "])
def test_records_stay_apart_through_a_repeated_or_empty_name(live, on_the_way):
    data = renamed(live, (0, on_the_way), (1, "Vaccine A"), (0, "B"))
    assert given_by_vaccine(data) == {"B": 0, "Vaccine A": 1}


def test_a_removed_vaccine_takes_its_records_with_it(live):
    data = editing.without(live, ("vaccines", 0))
    assert given_by_vaccine(data) == {"B": 1}
    assert data["opening"]["owed"] == data["adopted"]["slots"] == []


def test_spelling_the_matrices_out_changes_no_moment_and_can_be_taken_back():
    data = sample_data()
    full = editing.with_curve_covariance(editing.with_correlation_matrix(data, True), True)
    before, after = (
        compiled(validate(each)).demand.covariance(np.array([100, 200])) for each in (data, full)
    )
    assert after == pytest.approx(before)
    assert editing.with_curve_covariance(editing.with_correlation_matrix(full, False), False) == data


def test_a_change_shares_what_it_does_not_touch_and_can_be_found_again():
    data, path = sample_data(), ("vaccines", 0, "deliveries", 3, "doses")
    changed = with_value(data, path, 1)
    assert changed["waves"] is data["waves"] and data == sample_data()
    assert first_difference(data, changed) == path
