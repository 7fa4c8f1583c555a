"""Every plan can be run: a plain run of it on the mean deliveries cancels nobody."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.planning.cases import assert_hard_constraints, random_scenario, under_way
from tests.planning.textbook import mean_lots
from tests.samples import TRIALS, trial, trial_data
from vaxgui.campaign.compiling import compiled
from vaxgui.errors import InputError
from vaxgui.planning.formulation import mean_stock
from vaxgui.planning.plan import METHODS
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import adopt
from vaxgui.report.expected_course import expected_course_of
from vaxgui.scenario.live.update import first_draft, updated
from vaxgui.scenario.paths import with_value
from vaxgui.scenario.validation.checks import validate


def plain_run(plan, bookings):
    """The doses that were missing, and the people with a first dose and fully vaccinated at the end."""
    scenario, missing, waiting = plan.scenario, 0, 0
    started, finished = scenario.opening.with_first_dose, scenario.opening.fully_vaccinated
    lots = [sorted(mean_lots(scenario, vaccine), key=lambda lot: lot[1]) for vaccine in scenario.vaccines]
    due = [doses.second.astype(float) for doses in plan.vaccines]
    for t in range(scenario.periods):
        slots = plan.first[t] if t < len(bookings) else 0
        waiting += bookings[t] if t < len(bookings) else 0
        filled = min(1, waiting / slots) if slots else 0
        waiting -= filled * slots
        for number, (vaccine, doses) in enumerate(zip(scenario.vaccines, plan.vaccines, strict=True)):
            first, second = filled * doses.first[t] if slots else 0, due[number][t] * (1 - vaccine.drop_out)
            for period, later, people in doses.pairs.tolist():
                due[number][later] -= (period == t) * people * (1 - filled)
            started, finished = started + first, finished + (first if vaccine.single_dose else second)
            needed = first + second
            for lot in lots[number]:
                taken = min(needed, lot[2]) if lot[0] <= t <= lot[1] else 0
                lot[2], needed = lot[2] - taken, needed - taken
            missing += needed
    return missing, started, finished


def assert_runnable(plan):
    scenario, demand = plan.scenario, compiled(plan.scenario).demand
    assert plain_run(plan, [np.inf] * scenario.first_dose_periods)[0] < 0.01
    _, started, finished = plain_run(plan, demand.mean(plan.invitations))
    reported = expected_course_of(plan.schedule)
    assert (reported.with_first_dose[-1], reported.fully_vaccinated[-1]) == pytest.approx(
        (started, finished),
        abs=scenario.periods,  # the engine counts whole people
        rel=0.02 * bool(scenario.regions),  # and one region's slot is of no use to another's queue
    )
    published = sum(row.first for row in scenario.opening.published)
    invited = plan.invitations.sum() + demand.sent.sum() + scenario.opening.waiting
    assert plan.first.sum() <= 1.25 * invited + published
    if demand.is_certain and not published:
        assert np.all(np.cumsum(plan.first) <= np.cumsum(demand.mean(plan.invitations)) + 0.501)


@pytest.mark.parametrize("method", METHODS)
@given(st.integers(0, 10_000), st.booleans(), st.sampled_from([None, None, 1]), st.sampled_from([None, 4]))
def test_on_random_scenarios_fresh_or_live(method, seed, live, periods, per_period):
    make = under_way if live else random_scenario
    plan = plan_for(make(seed, periods=periods, per_period=per_period, untidy=True), method, time_limit=0.5)
    assert_hard_constraints(plan)
    assert_runnable(plan)
    assert not any("search for a better plan failed" in note for note in plan.notes)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("name", "first", "written_off"),
    [
        ("books-expired-doses", [1000, 1000] + [0] * 6, 6000),
        ("short-dated-lot-overtakes", [1000] * 5 + [0] * 5, 3000),
        ("slots-before-first-delivery", [0] * 4 + [1000] * 26, 0),
        ("sdp-crash-one-period-left", [800], 0),
        ("slots-far-above-population", [800] + [0] * 5, 18_400),
        ("small-lot-left-idle", [150, 0, 0, 0, 399_850, 0], 0),
        ("no-deliveries-wrong-advice", [0] * 8, 0),
    ],
)
def test_plans_worked_out_by_hand(name, first, written_off, method):
    plan = plan_for(trial(f"plans/{name}"), method)
    assert (plan.first.tolist(), plan.vaccines[0].write_off.sum()) == (first, written_off)
    assert not any("search for a better plan failed" in note for note in plan.notes)


@pytest.mark.parametrize("path", sorted(TRIALS.glob("*/*.vaxplan")), ids=lambda path: path.stem)
def test_every_trial(path):
    plan = plan_for(trial(f"{path.parent.name}/{path.stem}"), "expected" if "slow" in path.stem else "fast")
    assert_hard_constraints(plan)
    assert_runnable(plan)


def test_a_small_first_wave_is_kept_for_a_small_lot():
    waves = [{"date": date, "response": 1} for date in ("2027-03-01", "2027-03-29")]
    data = with_value(trial_data("plans/small-lot-left-idle"), ("vaccines", 0, "deliveries", 0, "doses"), 20)
    plan = plan_for(validate(data | {"waves": waves}), "fast")
    assert (plan.invitations[0], plan.first[0]) == (20, 20)


def test_lots_in_no_order_share_a_queue_and_stay_runnable(monkeypatch):
    monkeypatch.setattr(mean_stock, "_QUEUE_ROWS", 0)
    for seed in range(8):
        assert_runnable(plan_for(under_way(seed, untidy=True), "expected"))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("no-deliveries-wrong-advice", ["There is no vaccine"]),
        (
            "invites-people-it-cannot-serve",
            ["go without a first dose: there is too little vaccine"],
        ),
        ("books-expired-doses", ["About 6,000 people will go without a first dose: vaccine expires before"]),
        (
            "slots-before-first-delivery",
            ["About 4,000 people will go without a first dose: capacity is full"],
        ),
    ],
)
def test_notes_name_the_real_cause(name, words):
    notes = plan_for(trial(f"plans/{name}"), "fast").notes
    assert len(notes) == len(words)
    assert all(part in note for part, note in zip(words, notes, strict=True))


def test_stock_that_expires_within_the_interval_starts_nobody():
    data = trial_data("plans/slots-far-above-population")
    plan = plan_for(
        validate(with_value(data, ("vaccines", 0, "deliveries", 0, "expires"), "2027-03-14")), "sdp"
    )
    assert expected_course_of(plan.schedule).fully_vaccinated[-1] == plan.first.sum() == 0
    assert "expires before" in plan.notes[0]


@pytest.mark.parametrize("adopted_again", [False, True])
def test_slots_that_lost_their_stock_are_cancelled_and_never_proposed_as_given(adopted_again):
    data = trial_data("campaigns/mpox-adopted")
    name = data["vaccines"][0]["name"]
    draft = updated(data, first_draft(data, dt.date(2027, 1, 25))).draft
    came = [row for row in draft["delivered"] if row["date"] < "2027-01-11"]
    came.append({"vaccine": name, "date": "2027-01-11", "doses": 4000})
    update = updated(data, draft | {"delivered": came})
    plan = plan_for(validate(update.data), "fast")
    assert_runnable(plan)
    published = [row.first for row in plan.scenario.opening.published]
    cancelled = {row.period: row.people for row in plan.shortfalls if row.kind == "published_limit"}
    assert cancelled and all(row.cause == "stock" for row in plan.shortfalls)
    assert [plan.first[t] + cancelled.get(t, 0) for t in range(len(published))] == published

    data = update.data
    if adopted_again:
        data |= {"adopted": adopt(validate(data), plan).model_dump(mode="json", exclude_defaults=True)}
    later = updated(data, first_draft(data, dt.date(2027, 2, 1)))
    assert later.draft["given"][-1].get("first", 0) <= plan.first[0]
    assert not any("more doses were used" in note for note in later.standing.notes)


def test_a_scenario_too_large_to_plan_opens_and_is_refused_at_once():
    data = trial_data("plans/slow-wide-interval")
    vaccines = [data["vaccines"][0] | {"name": f"V{number}", "interval": [1, 366]} for number in range(10)]
    scenario = validate(data | {"vaccines": vaccines})
    with pytest.raises(InputError, match="2,679,120 pairs of dates, and the limit is 1,000,000"):
        plan_for(scenario, "fast")
