import numpy as np
import pytest

from tests.planning.placing.cases import check, country, first_by_place, placed, region
from tests.simulation.worlds import town, vaccine, week
from vaxgui.engine.mean_run import on_means
from vaxgui.report import region_advice
from vaxgui.report.lag import coverage, lags
from vaxgui.report.result import Result


def with_hills(capacity=2000, **more):
    regions = [
        region("Coast", 20_000, 4000),
        region("Plain", 10_000, 2000),
        region("Hills", 10_000, capacity, **more),
    ]
    plan = placed(country(regions, vaccine([6000] * 18, pack_doses=10), weeks=15))
    check(plan)
    return plan, lags(plan.schedule)


def said(plan):
    return " ".join(region_advice.sentences(Result(plan.scenario, plan)))


def test_with_room_everywhere_coverage_is_level():
    plan, found = with_hills()
    assert not found
    assert np.ptp(coverage(plan.schedule), axis=0).max() < 0.005
    assert said(plan) == "No region falls 3 points behind in first doses."


@pytest.mark.parametrize("key", ["capacity", "storage"])
def test_what_a_lagging_region_is_said_to_need_mends_it_and_half_of_that_does_not(key):
    plan, (lag,) = with_hills(**{key: 600})
    assert (lag.row, lag.reason) == (2, key)
    assert f"It needs {key} for {lag.more:,} more doses" in said(plan)
    assert not with_hills(**{key: 600 + lag.more})[1]
    assert with_hills(**{key: 600 + lag.more // 2})[1]


def test_a_distant_region_lags_for_its_lead_time():
    _, (lag,) = with_hills(lead_periods=2)
    assert (lag.row, lag.reason) == (2, "lead")


def clinic(capacity):
    """Two people a day, and vials of twenty."""
    single = vaccine([4000], doses_per_vial=20, interval=(1, 1)) | {"single_dose": True, "interval": None}
    shares = {"shares": [1 / 60] * 60}
    return placed(town(single, weeks=60, people=120, capacity=capacity, period="day", booking_curve=shares))


def test_a_quiet_site_gathers_its_people_into_whole_vials():
    plan = clinic(capacity=100)
    assert plan.first[plan.first > 0].tolist() == [20] * 6
    assert on_means(plan.schedule).vial_waste.sum() == 0


def test_a_site_too_small_to_gather_them_is_told_what_it_wastes():
    plan = clinic(capacity=2)
    assert on_means(plan.schedule).vial_waste.sum() == 18 * 60
    assert "1,080 doses are left in opened vials, which is 90% of those opened." in said(plan)


def test_second_doses_owed_on_a_closed_day_are_not_late_on_the_next():
    owed = {"with_first_dose": 10, "owed": [{"vaccine": "A", "due": week(0, 6), "people": 10}]}
    opening = owed | {"invitations": [{"date": week(-4), "people": 10, "response": 1}]}
    regions = [region(name, 100, 50) for name in "NS"]
    plan = placed(
        country(regions, vaccine([500]), weeks=9, period="day", closed_weekdays=["sun"], opening=opening)
    )
    assert not plan.shortfalls


def test_a_near_region_starts_on_opening_stock_without_waiting_for_the_far_one():
    regions = [region("Near", 1000, 500), region("Far", 3000, 1500, lead_periods=2)]
    stock = {"name": "A", "single_dose": True, "deliveries": [{"date": week(-1), "doses": 1600}]}
    assert first_by_place(placed(country(regions, stock, weeks=4))).tolist() == [
        [400, 0, 0, 0],
        [0, 0, 1200, 0],
    ]


def test_storage_and_packs_are_named_only_when_they_hold_the_plan_back():
    assert not any(word in said(with_hills()[0]) for word in ("Storage", "packs"))
    assert "Storage keeps 1 region below its capacity: Hills." in said(with_hills(storage=700)[0])
    plan = placed(country([region("Isle", 1000, 100)], vaccine([2000], pack_doses=1000), weeks=4))
    assert "Up to 900 doses wait in part-used packs." in said(plan)
