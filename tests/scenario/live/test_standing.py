"""Small campaigns worked out by hand, on the six-week sample that starts on 1 March 2027."""

import datetime as dt

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.samples import sample, sample_data
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import adopt
from vaxgui.scenario.live.restart import Lot
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.remaining import remaining
from vaxgui.scenario.validation.checks import validate

A = "Vaccine A"


def day(offset):
    return dt.date(2027, 3, 1) + dt.timedelta(offset)


def row(offset, **values):
    return {"vaccine": A, "date": day(offset)} | values


def people(offset, count):
    return {"date": day(offset), "people": count}


def live(today, vaccine=None, scenario=None, **progress):
    vaccines = [sample_data()["vaccines"][0] | (vaccine or {})]
    return sample(vaccines=vaccines, progress={"today": day(today)} | progress, **scenario or {})


def owed(scenario):
    return [((row.due - day(0)).days, row.people) for row in standing(scenario).opening.owed]


def test_doses_leave_earliest_expiry_first_and_expired_lots_are_gone():
    delivered = [
        row(0, doses=100, expires=day(60)),
        row(0, doses=50, expires=day(30)),
        row(0, doses=40, expires=day(6)),
    ]
    scenario = live(14, {"wastage": 0.2}, delivered=delivered, given=[row(0, first=8), row(7, first=16)])
    assert standing(scenario).stock[A] == [Lot(30, day(30)), Lot(100, day(60))]


def test_a_delivery_has_its_promises_expiry_and_covers_its_whole_week():
    scenario = live(7, delivered=[row(3, doses=6000)], given=[row(0, first=5000)], invited=[people(0, 9000)])
    assert standing(scenario).stock[A] == [Lot(1000, day(41))]
    assert standing(scenario).notes == ()


def test_using_more_than_was_delivered_is_said():
    state = standing(live(7, delivered=[row(0, doses=10)], given=[row(0, first=15)]))
    assert state.stock[A] == [] and "5 more doses were used" in state.notes[0]


def test_counts_replace_what_is_derived_and_carry_into_later_weeks():
    scenario = live(
        14,
        delivered=[row(0, doses=7000), row(7, doses=100, expires=day(90))],
        given=[row(0, first=500), row(7, first=30, second=5)],
        stock=[row(7, doses=50)],
        owed=[row(7, due=day(8), people=20)],
        waiting=[people(7, 70)],
        booked=[people(7, 10)],
    )
    state = standing(scenario)
    assert state.stock[A] == [Lot(65, day(90)), Lot(50, None)]
    assert owed(scenario) == [(8, 15), (35, 30)]
    assert state.opening.waiting == 50


def test_second_doses_keep_the_interval_that_the_first_were_given_under():
    given = [row(0, first=100, days_to_second=21), row(7, first=60), row(21, second=70)]
    assert owed(live(28, {"interval": [6, 8]}, given=given)) == [(21, 30), (49, 60)]


def test_second_doses_fall_due_as_the_adopted_plan_paired_them():
    pairs = [
        {"vaccine": A, "first": day(0), "second": day(due), "people": count}
        for due, count in ((21, 30), (35, 10))
    ]
    cost = {"backlog": 0, "supply": 0, "certain": 0}
    adopted = {
        "start": day(0),
        "method": "fast",
        "status": "solved",
        "cost": cost,
        "fingerprint": "",
        "pairs": pairs,
    }
    assert owed(live(7, scenario={"adopted": adopted}, given=[row(0, first=101)])) == [(21, 75), (35, 26)]


def test_those_who_drop_out_do_not_stay_overdue():
    given = [row(0, first=100), row(7, first=100), row(28, second=90)]
    assert owed(live(35, {"drop_out": 0.1}, given=given)) == [(35, 100)]


def test_people_waiting_are_those_who_wanted_a_dose_and_had_none():
    curve = {"booking_curve": {"shares": [0.5, 0.5]}}
    history = {"invited": [people(0, 1000)], "given": [row(0, first=300)]}
    assert standing(live(7, scenario=curve, **history)).opening.waiting == 125
    assert standing(live(14, scenario=curve, **history)).opening.waiting == 550
    assert standing(live(7, scenario=curve, booked=[people(2, 340)], **history)).opening.waiting == 40


def test_a_campaign_under_way_starts_from_its_history():
    opening_stock = {"deliveries": [{"date": day(-1), "doses": 500}, {"date": day(7), "doses": 9}]}
    rest = remaining(live(0, opening_stock, given=[row(-35, first=4000), row(-7, first=1000, second=3000)]))
    assert [delivery.doses for delivery in rest.vaccines[0].deliveries] == [500, 9]
    assert [(row.due, row.people) for row in rest.opening.owed] == [(day(-7), 1000), (day(21), 1000)]
    assert (rest.to_invite, rest.opening.with_first_dose, rest.opening.fully_vaccinated) == (
        29_100,
        5000,
        3000,
    )


def test_a_missed_promise_counts_only_while_it_may_be_late_or_is_given_a_date():
    def coming(today, late=None, **progress):
        promises = {
            "deliveries": [{"date": day(0), "doses": 70} | (late or {}), {"date": day(35), "doses": 5}]
        }
        return [
            ((row.date - day(0)).days, row.doses)
            for row in remaining(live(today, promises, **progress)).vaccines[0].deliveries
        ]

    late = {"late_chance": 0.1, "late_by": 2}
    assert coming(7) == coming(21, late) == [(35, 5)]
    assert coming(7, late) == [(14, 70), (35, 5)]
    assert coming(7, overdue=[{"vaccine": A, "promised": day(0), "doses": 60, "expected": day(9)}]) == [
        (9, 60),
        (35, 5),
    ]
    assert coming(14, late, delivered=[row(8, doses=66)]) == [(13, 66), (35, 5)]
    assert coming(7, delivered=[row(1, doses=4, promised=day(35))]) == [(6, 4)]


def test_in_mid_week_the_plan_restarts_on_monday_and_what_has_come_is_certain():
    rest = remaining(live(9, delivered=[row(0, doses=7000), row(8, doses=9999), row(9, doses=1)]))
    assert rest.start == day(7)
    assert [(row.doses, row.sd) for row in rest.vaccines[0].deliveries[:3]] == [
        (7000, 0),
        (9999 + 1, 0),
        (11900, 2975),
    ]


def test_the_uninvited_get_a_wave_even_after_the_last_first_doses():
    rest = remaining(live(70, invited=[people(0, 100)]))
    assert (rest.first_dose_periods, rest.to_invite) == (1, 34_000)
    assert [(wave.date, wave.response) for wave in rest.waves] == [(day(70), 0.7)]


def test_with_nobody_left_only_second_doses_are_planned_after_the_end():
    history = {
        "invited": [people(0, 34_100)],
        "given": [row(35, first=30_000)],
        "stock": [row(42, doses=90_000)],
    }
    plan = plan_for(live(42, scenario={"capacity": [{"from": day(0), "doses": 50_000}]}, **history), "fast")
    assert (plan.first.sum(), plan.second.sum()) == (0, 30_000)


def test_unused_capacity_carries_over():
    rest = remaining(live(7, scenario={"capacity_carries_over": True}, given=[row(0, first=4000)]))
    assert rest.capacity_by_period()[:3] == [24_000, 20_000, 20_000]


def test_limits_within_the_notice_period_survive_a_replan():
    first = plan_for(sample(), "fast")
    limits = first.vaccines[0].first.tolist()
    history = {
        "delivered": [row(0, doses=7000)],
        "given": [row(0, first=limits[0])],
        "invited": [people(0, int(first.invitations[0]))],
    }
    scenario = {"adopted": adopt(sample(), first)}
    second = plan_for(live(7, scenario=scenario, **history), "fast")
    assert second.vaccines[0].first[:2].tolist() == limits[1:3]
    assert second.vaccines[0].second[3] == limits[0]
    corrected = standing(live(7, scenario=scenario, published=[row(14, first=3)], **history))
    assert [row.first for row in corrected.opening.published] == [limits[1], 3]


offsets, counts = st.integers(-40, 90), st.integers(0, 30_000)


@settings(max_examples=80, deadline=None, derandomize=True)
@given(
    st.integers(-5, 100),
    st.lists(st.builds(row, offsets, doses=counts), max_size=6),
    st.lists(st.builds(row, offsets, first=counts, second=counts), max_size=6),
    st.lists(st.builds(people, offsets, counts), max_size=4),
    st.sampled_from(["day", "week"]),
)
def test_whatever_happened_the_remainder_is_a_valid_scenario(today, delivered, doses, invited, period):
    waves = [
        {"date": day(0), "response": 0.8, "most": 30_000},
        {"date": day(14), "response": 0.5, "least": 9000, "most": 9000},
    ]
    changes = {"period": period, "first_dose_periods": 6 if period == "week" else 42, "waves": waves}
    changes["response_correlation"] = [[1, 0.5], [0.5, 1]]
    rest = remaining(live(today, scenario=changes, delivered=delivered, given=doses, invited=invited))
    assert validate(rest.model_dump(mode="json", by_alias=True, exclude_none=True)) == rest
    assert sum(row.people for row in rest.opening.owed) <= sum(row["first"] for row in doses)
    held = sum(lot.doses for lot in rest.vaccines[0].deliveries if lot.date < rest.start)
    assert held <= sum(row["doses"] for row in delivered)
