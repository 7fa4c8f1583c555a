"""The tables, curves and sentences of a plan, against figures worked out by hand."""

import datetime as dt

import numpy as np
import pytest

from tests.report.results import small_result, small_vaccine
from tests.samples import sample
from vaxgui.planning.planner import plan_for
from vaxgui.report import groups, plan_tables, series
from vaxgui.report.result import Result
from vaxgui.report.this_week import this_week
from vaxgui.simulation.simulate import simulate

GROUPS = [{"name": "80+", "size": 200}, {"name": "70–79", "size": 500}, {"name": "60–69", "size": 250}]


def test_schedule_and_pairs():
    result = small_result()
    schedule = plan_tables.schedule_table(result)
    assert schedule["date"][-1] == dt.date(2027, 3, 29)
    assert schedule["first_doses"] == [200, 150, 200, 0, 0]
    assert schedule["second_doses"] == [0, 0, 200, 150, 200]
    assert schedule["capacity_used"] == [0.5, 0.375, 1, 0.375, 0.5]
    assert plan_tables.pairs_table(result).rows()[1] == (
        dt.date(2027, 3, 8),
        dt.date(2027, 3, 22),
        "A",
        2,
        150,
    )


def test_coverage_counts_people_and_not_slots():
    coverage = plan_tables.coverage_table(small_result())
    assert coverage["waiting"] == [100, 0, 0, 0, 0]
    assert coverage["people_with_first_dose"] == [200, 300, 500, 500, 500]
    assert coverage["people_fully_vaccinated"] == [0, 0, 200, 300, 500]


def test_wastage_and_drop_out_reach_stock_and_coverage():
    result = small_result(vaccines=[small_vaccine(wastage=0.25, drop_out=0.1)], reserve_periods=1)
    stock = plan_tables.stock_table(result)
    assert stock["arrived"] == [1500] * 5
    assert stock["committed"] == [200, 350 + 180, 550 + 315, 550 + 495, 550 + 495]
    assert plan_tables.coverage_table(result)["people_fully_vaccinated"][-1] == 450


def test_rounded_bookings_add_up_to_the_people_covered():
    coverage = plan_tables.coverage_table(
        small_result(
            booking_curve={"shares": [0.3345, 0.3345, 0.331]},
            first=(400, 0, 400),
            capacity=[{"from": "2027-03-01", "doses": 900}],
        )
    )
    assert sum(coverage["bookings"]) == coverage["people_with_first_dose"][-1] == 500


def test_a_single_dose_completes_the_course():
    result = small_result(vaccines=[small_vaccine(single_dose=True)])
    assert plan_tables.coverage_table(result)["people_fully_vaccinated"] == [200, 300, 500]
    assert [curve.label for curve in series.limits_chart(result).curves] == ["First doses", "Capacity"]
    assert this_week(result).tables[0]["first_doses:A"] == [200, 150, 200]


def test_without_uncertainty_the_forecast_is_what_simulation_finds():
    waves = [{"date": "2027-03-01", "response": 0.85}, {"date": "2027-03-15", "response": 0.7}]
    scenario = sample(
        waves=waves,
        booking_curve={"shares": [0.7, 0.3]},
        groups=[{"name": "Old", "size": 9000}],
        vaccines=[
            {
                "name": "A",
                "interval": [2, 3],
                "drop_out": 0.1,
                "deliveries": [{"date": "2027-03-01", "doses": 30000}],
            },
            {
                "name": "B",
                "single_dose": True,
                "wastage": 0.2,
                "deliveries": [{"date": "2027-03-15", "doses": 9000}],
            },
        ],
        costs={"shortage": None},
    )
    result = Result(scenario, plan_for(scenario, "expected"))
    found = simulate(result.plan, 20)
    assert result.expected.with_first_dose == pytest.approx(found.fans["with_first_dose"].mean, abs=10)
    assert result.expected.fully_vaccinated == pytest.approx(found.fans["fully_vaccinated"].mean, abs=10)
    by_group = np.array([group.with_first_dose.mean[:6] for group in found.groups])
    assert groups.coverage(result)[0][0, :, :6] == pytest.approx(by_group, abs=10)


def test_supply_bands_hold_nine_in_ten_and_are_never_negative():
    lots = [{"date": "2027-03-01", "doses": 90, "sd": 60}, {"date": "2027-03-08", "doses": 910, "sd": 80}]
    arrived = series.supply_chart(small_result(vaccines=[small_vaccine(deliveries=lots)]), 0).curves[0]
    assert arrived.low[:2] == pytest.approx([0, 835.5])
    assert arrived.high[:2] == pytest.approx([188.7, 1164.5])


def test_waves_read_by_group_in_date_order():
    waves = [{"date": f"2027-03-{day}", "response": 0.5} for day in ("15", "01", "08", "09")]
    result = small_result(invitations=(200, 300, 100, 400), groups=GROUPS, waves=waves)
    assert plan_tables.invitations_table(result)["who"] == [
        "80+ and 70–79 (20%)",
        "70–79 (a further 20%)",
        "70–79 (the rest) and 60–69 (40%)",
        "60–69 (the rest) and Everyone else",
    ]


def test_coverage_by_group():
    result = small_result(first=(150, 150, 100), groups=GROUPS)
    expected = [[50, 100, 100], [100, 200, 225], [0, 0, 62.5], [0, 0, 12.5]]
    assert groups.coverage(result)[0][0, :, :3] == pytest.approx(np.array(expected), abs=1)
    table = plan_tables.groups_table(result)
    assert table["all_invited"][:2] == [dt.date(2027, 3, 1), dt.date(2027, 3, 15)]
    assert table["half_by"][:2] == [dt.date(2027, 3, 14), None]
