import numpy as np
import pytest

from tests.samples import sample_data
from vaxgui.campaign.compiling import compiled
from vaxgui.errors import InputError
from vaxgui.scenario.conversion import convert
from vaxgui.scenario.editing import with_curve_covariance
from vaxgui.scenario.validation.checks import validate


def test_weeks_hold_the_same_capacity_and_demand_as_their_days():
    data = sample_data("daily-91")
    daily, weekly = validate(data), validate(convert(data, "week").data)
    assert (
        weekly.capacity_by_period()[:16]
        == np.reshape(daily.capacity_by_period()[:112], (16, 7)).sum(1).tolist()
    )
    people, adding = np.arange(1, 7) * 1000, np.kron(np.eye(13), np.ones(7))
    assert compiled(weekly).demand.mean(people) == pytest.approx(adding @ compiled(daily).demand.mean(people))
    assert compiled(weekly).demand.covariance(people) == pytest.approx(
        adding @ compiled(daily).demand.covariance(people) @ adding.T, abs=1e-6
    )


def test_going_to_weeks_says_what_it_rounded():
    data = sample_data("daily-91") | {"first_dose_periods": 90}
    done = convert(data, "week")
    said = " ".join(done.notes)
    assert "“First doses for”, 90 days, was rounded up to whole weeks: 13." in said
    assert "21 to 26 days became 3 weeks." in said
    assert "“Late by”, 3 days, was rounded up" in said and "Closed days" in said
    assert done.data["costs"]["unserved"] == 4
    assert data == sample_data("daily-91") | {"first_dose_periods": 90}


def test_a_second_dose_never_comes_sooner_than_allowed():
    data = sample_data("daily-91")
    data["vaccines"][0]["interval"] = [22, 26]
    done = convert(data, "week")
    assert done.data["vaccines"][0]["interval"] == [4, 4]
    assert "longer than you allowed" in " ".join(done.notes)


@pytest.mark.parametrize("matrix", [False, True])
def test_weeks_to_days_and_back_gives_the_same_scenario(matrix):
    published = [{"vaccine": "Vaccine A", "date": "2027-03-08", "first": 100}]
    data = sample_data() | {"capacity": [{"from": "2027-03-01", "doses": 14000}], "notice_periods": 3}
    data |= {"max_workload_change": 4900, "opening": {"published": published}}
    data["costs"]["invitation"] = {"form": "quadratic", "scale": 0.007}
    data = with_curve_covariance(data, True) if matrix else data
    daily = convert(data, "day").data
    assert (daily["first_dose_periods"], daily["vaccines"][0]["interval"]) == (42, [28, 28])
    assert (daily["max_workload_change"], daily["costs"]["invitation"]["scale"]) == (100, 0.001)
    back = convert(daily, "week").data
    for key, value in data.pop("booking_curve").items():
        assert np.array(back["booking_curve"][key]) == pytest.approx(np.array(value))
    assert {key: back[key] for key in data} == data


def test_a_weeks_doses_given_are_spread_over_its_days_before_today():
    given = [{"vaccine": "Vaccine A", "date": date, "first": 10} for date in ("2027-03-01", "2027-03-08")]
    daily = validate(
        convert(sample_data() | {"progress": {"today": "2027-03-11", "given": given}}, "day").data
    )
    assert [row.first for row in daily.progress.given] == [2, 2, 2, 1, 1, 1, 1, 4, 3, 3]
    assert [row.date.day for row in daily.progress.given] == list(range(1, 11))


def test_capacity_lost_to_rounding_is_reported():
    assert "loses up to 1 dose a week" in " ".join(convert(sample_data(), "day").notes)


def test_a_horizon_too_long_for_days_is_refused():
    with pytest.raises(InputError, match="would become 735, and the limit is 732"):
        convert(sample_data() | {"first_dose_periods": 105}, "day")
