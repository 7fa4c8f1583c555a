import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tests.report.results import small_data, small_result, small_vaccine
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import adopt
from vaxgui.planning.solving.tightness import tightness
from vaxgui.report import changes, details, plan_tables, series
from vaxgui.report.result import Result
from vaxgui.report.this_week import cautions, slots_table, this_week
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.simulate import simulate
from vaxgui.text.formats import about


def scarce(weeks=8, **changes):
    mondays = [str(dt.date(2027, 3, 1) + dt.timedelta(weeks=week)) for week in range(weeks)]
    lots = [{"date": date, "doses": 500, "sd": 150 * (date > mondays[0])} for date in mondays]
    vaccines = [small_vaccine(name=name, deliveries=lots) for name in "AB"]
    capacity = [{"from": mondays[0], "doses": 1200}]
    data = small_data(
        first_dose_periods=8, population=20_000, capacity=capacity, vaccines=vaccines, risk=0.05
    )
    scenario = validate(data | changes)
    plan = plan_for(scenario, "fast")
    return Result(scenario, plan, simulate(plan, 300))


@pytest.fixture(scope="module")
def adaptive():
    return scarce(notice_periods=1)


def test_slots_are_firm_within_the_notice_and_have_a_range_after_it(adaptive):
    table = plan_tables.schedule_table(adaptive)
    assert table["firm"][:3] == ["Firm", "Firm", "Likely"] and "firm until 14 March 2027" in table.note
    assert table["first_doses"][:2] == adaptive.plan.first[:2].tolist()
    assert sum(plan_tables.pairs_table(adaptive)["people"]) == sum(table["first_doses"][:2])
    assert table["all_doses_low"][:2] == table["all_doses_high"][:2] == [None, None]
    low, likely, high = (np.array(table[key][2:]) for key in ("all_doses_low", "all_doses", "all_doses_high"))
    assert (low <= likely).all() and (likely <= high).all() and (low < high).any() and high.max() <= 1200


def test_likely_slots_add_up_and_are_the_same_in_plot_and_table(adaptive):
    table, chart = plan_tables.schedule_table(adaptive), series.limits_chart(adaptive)
    parts = [table[f"{doses}:{name}"] for doses in ("first_doses", "second_doses") for name in "AB"]
    assert np.sum(parts, axis=0).tolist() == table["all_doses"]
    assert chart.firm == 2 and chart.curves[0].values.tolist() == table["first_doses"]
    assert chart.curves[-1].high[2:].tolist() == table["all_doses_high"][2:]
    totals = adaptive.outcomes.totals
    opened = totals["first_doses"].mean + totals["idle_slots"].mean + totals["cancelled"].mean
    assert sum(table["first_doses"]) == pytest.approx(opened, rel=0.01)


def test_the_lower_bound_of_a_path_is_below_its_proven_cost(adaptive):
    table = details.cost_table(replace(adaptive, tightness=tightness(adaptive.plan)))
    assert all(0 <= gap < 0.5 for gap in table["gap"]) and "not proven" in table.note


def test_a_fixed_plan_has_no_range():
    result = small_result()
    result = replace(result, outcomes=simulate(result.plan, 10))
    assert "firm" not in [column.key for column in plan_tables.schedule_table(result).columns]
    assert [curve.style for curve in series.limits_chart(result).curves] == ["bars", "bars", "steps"]


def test_days_past_the_notice_are_not_opened_yet():
    days = {
        "period": "day",
        "first_dose_periods": 21,
        "notice_periods": 3,
        "booking_curve": {"shares": [0.1] * 10},
    }
    result = scarce(3, vaccines=[small_vaccine(interval=[14, 14])], population=3000, **days)
    table = slots_table(result)
    assert sum(table["first_doses:A"]) == result.plan.first[:10].sum()  # as next week's update will propose
    assert table["state"][3:5] == ["Open now", "Confirm on 2 Mar"]


def test_assumed_supply_is_not_called_a_delivery():
    lot = {"date": "2027-03-01", "doses": 1000}
    progress = {"today": "2027-03-08", "delivered": [lot | {"vaccine": "A"}]}
    result = scarce(vaccines=[small_vaccine(deliveries=[lot], continues=0.8)], progress=progress)
    watch = next(section for section in this_week(result).sections if section.key == "watch")
    assert watch.sentences[0].startswith("A: nothing more is promised.")
    assert "The plan assumes 200 doses of A a week from 8 March 2027" in " ".join(this_week(result).warnings)


@pytest.mark.parametrize("weigh", [True, False])
def test_it_says_by_how_much_promises_are_weighed(weigh):
    delivered = [{"vaccine": "A", "date": "2027-03-01", "doses": 500}]
    delivered += [{"vaccine": "B", "date": "2027-03-01", "doses": 1500}]
    result = scarce(progress={"today": "2027-03-22", "delivered": delivered}, weigh_promises=weigh)
    said = [warning for warning in cautions(result) if "come short" in warning]
    # 500 of 1,500 came, and every supplier is credited with two promises kept.
    assert [text.split(".")[0] for text in said] == [
        "A has come short so far, so its promises count for 60%"
    ] * weigh


def test_cancelled_slots_that_nobody_booked_hide_no_late_second_dose():
    lots = [{"date": "2027-03-15", "doses": 1000, "sd": 300}]
    opening = {
        "published": [{"vaccine": "A", "date": "2027-03-01", "first": 900}],
        "owed": [{"vaccine": "A", "due": "2027-03-15", "people": 800}],
        "with_first_dose": 800,
    }
    result = scarce(vaccines=[small_vaccine(deliveries=lots)], opening=opening, population=1000)
    outcomes = result.outcomes
    assert result.plan.foreseen_harm == 900 and outcomes.totals["cancelled"].high <= 200
    assert outcomes.further_risk.value >= outcomes.late_second_dose.value > 0.1


def test_only_firm_slots_are_set_against_the_published_plan(adaptive):
    adopted = adopt(adaptive.scenario, adaptive.plan)
    slots = [slot.model_copy(update={"first": slot.first + 10}) for slot in adopted.slots]
    scenario = adaptive.scenario.model_copy(update={"adopted": adopted.model_copy(update={"slots": slots})})
    result = replace(adaptive, scenario=scenario)
    assert set(changes.changes_table(result)["date"]) == set(result.dates[:2])
    assert next(changes.change_sentences(result)) == "A: first doses, 1 to 14 March 2027: 20 fewer."


def test_those_left_waiting_have_one_figure(adaptive):
    waiting = plan_tables.coverage_table(adaptive)["waiting"][-1]
    briefing = this_week(adaptive)
    said = [*briefing.warnings, *(line for section in briefing.more for line in section.sentences)]
    assert [text for text in said if text.startswith("About") and "first dose" in text] == [
        f"About {about(waiting)} people are still waiting for a first dose at the end."
    ]
