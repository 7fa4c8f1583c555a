"""The first page, against figures worked out by hand."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tests.report.results import full_result, small_result, small_vaccine
from vaxgui.planning.planner import plan_for
from vaxgui.planning.shortfalls import Shortfall
from vaxgui.report import contents, headline, plan_tables, series
from vaxgui.report.result import Result
from vaxgui.report.this_week import this_week
from vaxgui.simulation.simulate import simulate
from vaxgui.simulation.summary import chance
from vaxgui.text.formats import percent

MARCH = [dt.date(2027, 3, day) for day in (1, 8, 15, 22, 29)]


def simulated(result):
    return replace(result, outcomes=simulate(result.plan, 100))


def tiles(result):
    return {figure.key: (figure.value, figure.detail, figure.tone) for figure in headline.figures(result)}


def said(result, key):
    found = this_week(result)
    return next(own.sentences for own in (*found.sections, *found.more) if own.key == key)


def with_lots(*lots):
    return small_result(vaccines=[small_vaccine(deliveries=list(lots))])


def test_the_tiles_give_the_coverage_reached_and_when():
    found = tiles(simulated(small_result(first=(200, 150, 130))))
    assert found["with_first_dose"] == ("43%", "by 21 Mar 2027", "calm")
    assert found["fully_vaccinated"] == ("43%", "by 4 Apr 2027", "calm")
    assert found["risk"] == ("under 3.7%", "", "calm")  # none in 100 simulations is not none at all


def test_the_tiles_set_coverage_against_the_target():
    assert tiles(small_result(coverage_target=0.3))["target"] == ("On track", "by 28 Mar 2027", "calm")
    assert tiles(small_result(coverage_target=0.8))["target"] == (
        "Out of reach",
        "300 people short",
        "warning",
    )


@pytest.mark.parametrize(
    ("hits", "limit", "tone"),
    [
        (4, None, "calm"),
        (105, 0.05, "calm"),
        (200, None, "warning"),
        (200, 0.2, "calm"),
        (1996, None, "alarm"),
    ],
)
def test_a_high_risk_does_not_look_calm(hits, limit, tone):
    result = small_result()
    outcomes = replace(simulate(result.plan, 10), further_risk=chance(hits, 2000))
    scenario = result.scenario.model_copy(update={"risk": limit})
    result = replace(result, scenario=scenario, outcomes=outcomes)
    assert tiles(result)["risk"][2] == tone


def test_overdue_second_doses_lead_the_headline():
    owed = [{"vaccine": "A", "due": due, "people": 250} for due in ("2027-02-15", "2027-02-22", "2027-03-01")]
    first = headline.figures(small_result(opening={"owed": owed, "with_first_dose": 750}))[0]
    assert (first.label, first.value, first.tone) == ("Second doses overdue", "500", "alarm")


def test_it_says_whom_to_invite_now_and_when_next():
    result = small_result(groups=[{"name": "80+", "size": 200}, {"name": "70–79", "size": 500}])
    assert said(result, "invite") == [
        "On 1 March 2027, invite 600 people: 80+ and 70–79 (80%).",
        "The next invitations go out on 15 March 2027.",
    ]
    assert said(small_result(invitations=(0, 1000)), "invite")[0] == "Nobody this week."


def test_the_slots_reach_to_the_end_of_the_notice_and_say_which_are_new():
    published = [{"vaccine": "A", "date": "2027-03-01", "first": 200}]
    table = this_week(small_result(notice_periods=1, opening={"published": published})).tables[0]
    assert table.rows() == [(MARCH[0], "Already open", 200), (MARCH[1], "Open now", 150)]
    assert table.note == "A: book the second dose 2 weeks later."


def test_it_says_how_many_slots_to_cancel_and_on_which_dates():
    result = small_result()
    rows = (
        Shortfall("published_limit", "A", 0, 70, "stock"),
        Shortfall("second_dose", "A", 0, 30, "capacity"),
        Shortfall("published_limit", "A", 1, 50, "stock"),
    )
    result = replace(
        result, plan=replace(result.plan, status="stopped", remarks=("Mind this.",), shortfalls=rows)
    )
    found = this_week(result)
    assert found.status.startswith("Stopped") and found.warnings == ["Mind this."]
    assert found.alarms[0].startswith("Cancel 120 published first-dose slots of A, 1 to 14 March 2027.")
    assert found.alarms[1].startswith("Postpone 30 second doses of A")
    assert "under Deliveries" in found.alarms[2] and "under Capacity" in found.alarms[3]
    assert (found.tables[0]["date"], found.tables[0]["people"]) == ([MARCH[0], *MARCH[:2]], [70, 30, 50])
    assert tiles(result)["cancel"] == ("120", "", "alarm")


def test_second_doses_far_off_are_not_postponed_yet():
    result = small_result(notice_periods=1)
    plan = replace(result.plan, shortfalls=(Shortfall("second_dose", "A", 4, 30, "stock"),))
    assert this_week(replace(result, plan=plan)).alarms[0].startswith("As things stand, 30 second doses of A")


def test_published_slots_without_stock_are_cancelled_and_counted_nowhere():
    published = [{"vaccine": "A", "date": str(date), "first": 200} for date in MARCH[:2]]
    lots = [{"date": "2027-02-01", "doses": 120}, {"date": "2027-03-15", "doses": 120}]
    scenario = small_result(
        vaccines=[small_vaccine(deliveries=lots)], opening={"published": published}
    ).scenario
    result = Result(scenario, plan_for(scenario, "fast"))
    assert this_week(result).tables[-1].rows()[:2] == [
        (MARCH[0], "Cancel 80 first doses, keep these", 120, 0),
        (MARCH[1], "Cancel 200 first doses", 0, 0),
    ]
    assert plan_tables.schedule_table(result)["all_doses"] == [120, 0, 120, 0, 0]
    assert result.likely("fully_vaccinated").values[-1] == 120
    assert min(plan_tables.stock_table(result)["margin"]) == 0
    at_once = replace(result.plan.schedule, invitations=np.array([[1000.0, 0]]))
    result = replace(result, outcomes=simulate(replace(result.plan, schedule=at_once), 2000))
    assert result.outcomes.risk.value == 1 and tiles(result)["risk"] == ("under 0.2%", "", "calm")


def test_a_plan_from_a_file_covers_only_those_whom_its_stock_can():
    result = with_lots({"date": "2027-03-01", "doses": 2000, "expires": "2027-03-14"})
    assert result.likely("with_first_dose").values.tolist() == [200, 300, 300, 300, 300]
    assert result.likely("fully_vaccinated").values[-1] == 0
    assert result.likely("expired").values[-1] == 2000 - 350  # as in the stock table: every slot is booked


def test_the_delivery_to_watch_is_named_with_the_day_that_stock_runs_out():
    stock, coming = {"date": "2027-02-01", "doses": 400}, {"date": "2027-03-03", "doses": 900}
    assert said(with_lots(stock, coming), "watch") == [
        "A: 900 doses are expected on 3 March 2027. Slots from 15 March 2027 depend on it.",
        "All deliveries are taken as certain, so the risk leaves out short or late ones.",
    ]
    assert len(said(with_lots(stock, coming | {"sd": 90}), "watch")) == 1
    assert "from 8 March 2027" in said(with_lots(stock | {"expires": "2027-03-07"}, coming), "watch")[0]
    assert said(with_lots(stock | {"doses": 1100}, coming), "watch")[0].startswith("None")


def test_invented_deliveries_are_called_so():
    lot = {"date": "2027-03-01", "doses": 2000}
    assert "invented deliveries of A" in this_week(with_lots(lot | {"placeholder": True})).warnings[0]
    assert not this_week(with_lots(lot)).warnings


def test_coverage_and_expiry_have_one_answer_in_tiles_plots_and_tables():
    lot = {"date": "2027-03-01", "doses": 800, "sd": 200, "expires": "2027-03-21"}
    result = simulated(with_lots(lot))
    final = plan_tables.coverage_table(result)["fully_vaccinated"][-1]
    assert final == series.coverage_chart(result).curves[1].values[-1] == 0.2
    assert tiles(result)["fully_vaccinated"][0] == percent(final)
    expired = series.supply_chart(result).curves[-1].values[-1]
    assert expired == result.outcomes.totals["expired"].median and 50 < expired < 150


def test_every_table_and_column_has_its_own_key_in_any_language(request):
    def keys():
        return [(table.key, [column.key for column in table.columns]) for table in contents.tables(result)]

    result = full_result()
    english = keys()
    assert len(dict(english)) == len(english) > 15
    assert all(len(set(columns)) == len(columns) for _, columns in english)
    request.getfixturevalue("pseudo_language")
    assert keys() == english


@pytest.mark.parametrize(("last", "date"), [(4, "by 21 Mar 2027"), (0, "by 14 Mar 2027")])
def test_a_coverage_is_dated_by_when_it_is_reached_unless_it_was_rounded_up(last, date):
    roomy = [{"from": "2027-03-01", "doses": 500}]
    assert tiles(small_result((400, 96, last), (1000, 0), capacity=roomy))["with_first_dose"][:2] == (
        "50%",
        date,
    )


def test_a_coverage_that_no_longer_rises_is_not_given_a_future_date():
    result = small_result((0, 0, 0), opening={"with_first_dose": 300, "fully_vaccinated": 300})
    assert tiles(result)["with_first_dose"][:2] == ("30%", "already reached")


@pytest.mark.parametrize(("doses", "said_so"), [(2000, False), (300, True)])
def test_a_risk_above_the_accepted_one_is_said_with_its_cause(doses, said_so):
    result = small_result(
        risk=0.05, vaccines=[small_vaccine(deliveries=[{"date": "2027-03-01", "doses": doses}])]
    )
    assert (
        any("would lack a dose where they are booked" in note for note in simulated(result).notes) == said_so
    )
