"""The tables, curves and sentences of a plan, against figures worked out by hand."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tests.report.results import small_result, small_vaccine
from tests.samples import sample
from vaxgui.planning.plan import Shortfall
from vaxgui.planning.solve import solve
from vaxgui.report import groups, plan_tables, series
from vaxgui.report.bottlenecks import stretches
from vaxgui.report.overview import overview
from vaxgui.report.result import Result
from vaxgui.simulation.simulate import simulate

GROUPS = [{"name": "80+", "size": 200}, {"name": "70–79", "size": 500}, {"name": "60–69", "size": 250}]


def sentences(result, key):
    return next(section.sentences for section in overview(result).sections if section.key == key)


def test_schedule_and_pairs():
    result = small_result()
    schedule = plan_tables.schedule_table(result)
    assert schedule["Week of"][-1] == dt.date(2027, 3, 29)
    assert schedule["First doses"] == [200, 150, 200, 0, 0]
    assert schedule["Second doses"] == [0, 0, 200, 150, 200]
    assert schedule["Capacity used"] == [0.5, 0.375, 1, 0.375, 0.5]
    assert plan_tables.pairs_table(result).rows()[1] == (
        dt.date(2027, 3, 8),
        dt.date(2027, 3, 22),
        "A",
        2,
        150,
    )


def test_coverage_counts_people_and_not_slots():
    coverage = plan_tables.coverage_table(small_result())
    assert coverage["Waiting for a slot"] == [100, 0, 0, 0, 0]
    assert coverage["People with a first dose"] == [200, 300, 500, 500, 500]
    assert coverage["People fully vaccinated"] == [0, 0, 200, 300, 500]


def test_wastage_and_drop_out_reach_stock_and_coverage():
    result = small_result(vaccines=[small_vaccine(wastage=0.25, drop_out=0.1)], reserve_periods=1)
    stock = plan_tables.stock_table(result)
    assert stock["Arrived so far"] == [1500] * 5
    assert stock["Committed so far"] == [200, 350 + 180, 550 + 315, 550 + 495, 550 + 495]
    assert plan_tables.coverage_table(result)["People fully vaccinated"][-1] == 450


def test_rounded_bookings_add_up_to_the_people_covered():
    coverage = plan_tables.coverage_table(
        small_result(
            booking_curve={"shares": [0.3345, 0.3345, 0.331]},
            first=(400, 0, 400),
            capacity=[{"from": "2027-03-01", "doses": 900}],
        )
    )
    assert sum(coverage["Expected bookings"]) == coverage["People with a first dose"][-1] == 500


def test_a_single_dose_completes_the_course():
    result = small_result(vaccines=[small_vaccine(single_dose=True)])
    assert plan_tables.coverage_table(result)["People fully vaccinated"] == [200, 300, 500]
    assert [curve.label for curve in series.limits_chart(result).curves] == ["First doses", "Capacity"]
    assert sentences(result, "slots")[0] == "Open 550 first-dose slots, 1 to 21 March 2027."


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
    result = Result(scenario, solve(scenario, "expected"))
    found = simulate(result.plan, 20)
    assert result.expected.with_first_dose == pytest.approx(found.fans["with_first_dose"].mean, abs=10)
    assert result.expected.fully_vaccinated == pytest.approx(found.fans["fully_vaccinated"].mean, abs=10)
    by_group = np.array([group.with_first_dose.mean[:6] for group in found.groups])
    assert groups.first_doses_by_group(result) == pytest.approx(by_group, abs=10)


def test_supply_bands_are_two_deviations_and_never_negative():
    lots = [{"date": "2027-03-01", "doses": 100, "sd": 60}, {"date": "2027-03-08", "doses": 900, "sd": 80}]
    arrived = series.supply_charts(small_result(vaccines=[small_vaccine(deliveries=lots)]))[0].curves[0]
    assert arrived.low[:2] == pytest.approx([0, 800])
    assert arrived.high[:2] == pytest.approx([220, 1200])


def test_waves_read_by_group_in_date_order():
    waves = [{"date": f"2027-03-{day}", "response": 0.5} for day in ("15", "01", "08", "09")]
    result = small_result(invitations=(200, 300, 100, 400), groups=GROUPS, waves=waves)
    assert plan_tables.invitations_table(result)["Who"] == [
        "All of 80+ and 20% of 70–79",
        "A further 20% of 70–79",
        "The rest of 70–79 and 40% of 60–69",
        "The rest of 60–69 and everyone else",
    ]


def test_coverage_by_group():
    result = small_result(first=(150, 150, 100), groups=GROUPS)
    expected = [[50, 100, 100], [100, 200, 225], [0, 0, 62.5], [0, 0, 12.5]]
    assert groups.first_doses_by_group(result) == pytest.approx(np.array(expected))
    table = plan_tables.groups_table(result)
    assert table["All invited"][:2] == [dt.date(2027, 3, 1), dt.date(2027, 3, 15)]
    assert table["Half have a first dose by"][:2] == [dt.date(2027, 3, 14), None]


def test_the_overview_answers_in_sentences():
    result = small_result(groups=GROUPS)
    assert (
        sentences(result, "invitations")[0]
        == "On 1 March 2027, invite 600 people: all of 80+ and 80% of 70–79."
    )
    assert sentences(result, "coverage")[0] == (
        "With a first dose: 25% by 14 March 2027, 50% by 21 March 2027 and 50% in the end."
    )


def test_the_overview_says_when_the_plan_counts_on_doses_that_are_not_expected():
    short = small_vaccine(deliveries=[{"date": "2027-03-01", "doses": 1000}])
    assert "counts on 100 more doses" in sentences(small_result(vaccines=[short]), "risks")[0]


def test_a_stopped_solve_its_notes_and_its_shortfalls_are_told():
    result = small_result()
    shortfalls = tuple(Shortfall("second_dose", "A", week, 30, "stock") for week in (0, 1))
    plan = replace(result.plan, status="stopped", notes=("Mind this.",), shortfalls=shortfalls)
    summary = overview(replace(result, plan=plan))
    assert summary.status.startswith("Stopped")
    assert summary.warnings == [
        "There is too little stock for 60 of the second doses owed (A, 1 to 14 March 2027).",
        "Mind this.",
    ]


@pytest.mark.parametrize(
    ("weekly_doses", "capacity", "population", "cause"),
    [(1000, 10**6, 10**5, "supply"), (10**6, 1000, 10**5, "capacity"), (10**6, 10**6, 1000, "demand")],
)
@pytest.mark.parametrize("method", ["fast", "expected"])
def test_the_one_scarce_thing_is_named(weekly_doses, capacity, population, cause, method):
    mondays = [str(dt.date(2027, 3, 1) + dt.timedelta(weeks=week)) for week in range(10)]
    lots = [{"date": date, "doses": weekly_doses, "sd": weekly_doses / 10} for date in mondays]
    scenario = sample(
        population=population,
        capacity=[{"from": mondays[0], "doses": capacity}],
        vaccines=[{"name": "A", "interval": [4, 4], "deliveries": lots}],
    )
    found = stretches(Result(scenario, solve(scenario, method)))
    assert [(stretch.first, stretch.last, stretch.cause) for stretch in found] == [(0, 5, cause)]
