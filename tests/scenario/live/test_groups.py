"""A live campaign whose people differ, against hand arithmetic."""

import datetime as dt
import json

import numpy as np
import pytest

from tests import by_age
from tests.planning.test_people import OLD, YOUNG, solved, town, vaccine
from tests.simulation.worlds import week
from vaxgui.campaign.compiling import compiled
from vaxgui.cli import main
from vaxgui.planning.publishing.appointments import moved_by_rules
from vaxgui.planning.publishing.records import published
from vaxgui.report.plan_json import plan_json
from vaxgui.scenario.editing import with_field, with_rows, without
from vaxgui.scenario.file import load, write_data
from vaxgui.scenario.learning.uptake import fit_uptake
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.live.update import first_draft, updated
from vaxgui.scenario.remaining import remaining
from vaxgui.scenario.validation.checks import check, validate


def live(data, today, *given, **more):
    return data | {"progress": {"today": week(today), "given": list(given), **more}}


def given(name, number, **doses):
    return {"vaccine": name, "date": week(number), **doses}


def counts(data, key):
    rows = remaining(validate(data)).opening.groups
    return [sum(getattr(row, key) for row in rows if row.group == name) for name in ("Old", "Young")]


TWO = vaccine("A", [4000], interval=[2, 2]), vaccine("B", [4000], interval=[3, 3])


def test_doses_without_a_group_go_by_priority_and_eligibility_and_the_rest_to_the_silent():
    data = town(TWO[0] | {"eligible": [{"group": "Young"}]}, TWO[1], groups=[OLD | {"uptake": 0.6}, YOUNG])
    invited = [{"date": week(0), "people": 2000}]
    rows = given("A", 0, first=200), given("B", 0, first=700)
    assert counts(live(data, 1, *rows, invited=invited), "with_first_dose") == [600, 300]
    rows = given("B", 0, first=50, group="Old"), given("B", 0, first=70)
    assert counts(live(data, 1, *rows, invited=invited), "with_first_dose") == [50, 70]


def test_a_past_opening_date_invites_the_group_unless_the_record_says_otherwise():
    data = town(*TWO, groups=[OLD | {"opens": week(0)}, YOUNG | {"opens": week(4)}])
    for invited, left in (([], [0, 1000]), ([{"date": week(0), "people": 300}], [700, 1000])):
        assert compiled(remaining(validate(live(data, 2, invited=invited)))).demand.uninvited.tolist() == left


def test_a_pace_goes_on_from_those_who_came_and_only_a_short_week_leaves_a_queue():
    groups = [OLD | {"uptake": 0.8, "pace": 0.5, "opens": week(0)}, YOUNG | {"opens": week(9)}]
    data = live(town(*TWO, groups=groups), 1, given("A", 0, first=300))
    demand = compiled(remaining(validate(data))).demand
    assert demand.mean(np.zeros(len(demand.date)))[:2] == pytest.approx([250, 125])
    full = data | {"capacity": [{"from": week(0), "doses": 300}]}
    assert counts(full, "waiting") == [100, 0]


def test_a_switched_second_dose_settles_the_course_that_it_ends():
    data = town(TWO[0] | {"switches": [{"to": "B", "from": week(2), "group": "Young"}]}, TWO[1])
    rows = [
        given("A", 0, first=100, group="Old"),
        given("A", 0, first=80, group="Young"),
        given("B", 0, first=40),
    ]
    rows += [given("A", 2, second=100), given("B", 2, second=50)]
    scenario = validate(live(data, 3, *rows))
    owed = {(row.vaccine, row.group): row.people for row in standing(scenario).opening.owed}
    assert owed == {("A", "Young"): 30, ("B", "Old"): 40}
    assert counts(live(data, 3, *rows), "fully_vaccinated") == [100, 50]
    stocked = live(
        data, 3, *rows, delivered=[{"vaccine": name, "date": week(0), "doses": 4000} for name in "AB"]
    )
    assert [own["second"][0] for own in plan_json(solved(stocked))["vaccines"]] == [0, 70]


def test_boosters_given_use_stock_and_are_not_planned_again():
    boosters = [{"vaccines": ["A"], "after": 3, "from": week(0), "uptake": 0.5}]
    data = town(vaccine("A", [1000], last_first_dose=week(1)), boosters=boosters)
    rows = (
        given("A", 0, first=400, group="Old"),
        given("A", 1, first=200, group="Young"),
        given("A", 3, booster=150),
    )
    result = solved(live(data, 4, *rows, delivered=[{"vaccine": "A", "date": week(0), "doses": 1000}]))
    assert result.standing.doses_in_stock == 250
    assert [group["vaccines"][0]["booster"] for group in plan_json(result)["groups"]] == [[50, 0], [100, 0]]


def test_following_the_published_plan_for_weeks_leaves_nothing_overdue_or_uninvited_twice():
    switching = vaccine(
        "A", [300] * 8, interval=[2, 2], switches=[{"to": "B", "from": week(2), "group": "Old"}]
    )
    data = town(
        switching, vaccine("B", [300] * 8, interval=[2, 2], eligible=[{"group": "Young", "from": week(1)}])
    )
    data |= {"population": 2500, "groups": [OLD | {"uptake": 0.7, "pace": 0.5}, YOUNG | {"opens": week(1)}]}
    data["boosters"] = [{"vaccines": ["B"], "after": 1, "from": week(0), "uptake": 0.3}]
    for today in range(1, 6):
        result = solved(data)
        data = data | {"adopted": published(result.scenario, result.plan)}
        data = updated(data, first_draft(data, dt.date.fromisoformat(week(today)))).data
        rest = remaining(validate(data))
        assert not rest.overdue
        invited = sum(row.people for row in rest.opening.invitations)
        assert invited == sum(row["people"] for row in data["progress"]["invited"])
    assert rest.opening.fully_vaccinated > 500


def test_new_age_limits_say_what_moves_and_what_is_stranded():
    data = town(vaccine("A", [3000], interval=[3, 3]), vaccine("B", [0, 0, 0, 600], interval=[3, 3]))
    data |= {
        "capacity": [{"from": week(0), "doses": 500}],
        "groups": [OLD | {"size": 500}, YOUNG | {"size": 1500}],
    }
    rows = given("A", 0, first=500, group="Old"), given("A", 1, first=300, group="Young")
    record = {
        "published": [{"vaccine": "A", "date": week(2), "first": 200}],
        "invited": [{"date": week(0), "people": 2000}],
    }
    before = live(data, 2, *rows, delivered=[{"vaccine": "A", "date": week(0), "doses": 3000}], **record)
    after = with_field(before, ("vaccines", 0, "eligible"), [{"group": "Old"}])
    after = with_field(after, ("vaccines", 0, "switches"), [{"to": "B", "from": week(2), "group": "Young"}])
    assert moved_by_rules(validate(before), validate(after)) == (200, 300, {"A": 2200 - 500})
    assert moved_by_rules(validate(before), validate(before | {"name": "Other"})) is None
    closed = solved(with_field(after, ("vaccines", 0, "eligible", 0, "until"), week(1, 6))).plan
    assert [(row.people, row.cause) for row in closed.shortfalls if row.kind == "published_limit"] == [
        (200, "eligibility")
    ]


def test_names_carry_through_every_table_and_unknown_ones_are_refused():
    data = town(TWO[0] | {"eligible": [{"group": "Old"}], "switches": [{"to": "B", "from": week(1)}]}, TWO[1])
    data = live(data, 1, given("A", 0, first=5, group="Old"))
    data["boosters"] = [{"group": "Old", "vaccines": ["A", "B"], "after": 1, "from": week(0), "uptake": 1}]
    renamed = with_rows(
        with_field(data, ("vaccines", 1, "name"), "C"), ("groups",), [OLD | {"name": "65+"}, YOUNG], [0, 1]
    )
    assert json.dumps(renamed) == json.dumps(data).replace('"B"', '"C"').replace('"Old"', '"65+"')
    fewer = validate(without(data, ("vaccines", 1)))
    assert (fewer.vaccines[0].switches, fewer.boosters[0].vaccines) == ((), ("A",))
    assert [problem.path for problem in check(data | {"groups": [YOUNG]})[1]] == [
        ("boosters", 0, "group"),
        ("vaccines", 0, "eligible", 0, "group"),
        ("progress", "given", 0, "group"),
    ]


@pytest.mark.parametrize(
    ("path", "value", "said"),
    [
        (("groups", 0, "uptake_sd"), 0.1, "cannot vary by more"),
        (("groups", 0, "pace"), 0, "must be more than 0"),
        (("vaccines", 0, "eligible"), [{"from": week(2), "until": week(1)}], "before the row's first day"),
        (("vaccines", 0, "switches"), [{"to": "B", "from": week(2)}] * 2, "repeats row 1"),
        (("regions", 0, "groups"), [{"group": "Old", "people": 900}], "does not fit"),
        (("opening", "groups"), [{"group": "Old", "with_first_dose": 1001}], "more than the population"),
    ],
)
def test_contradictions_are_named(path, value, said):
    region = {"name": "R", "population": 2000, "capacity": [{"from": week(0), "doses": 9}]}
    (problem,) = check(with_field(town(*TWO, regions=[region]), path, value))[1]
    assert said in problem.message


def history(uptake, pace, weeks, most=10**9, noise=0.0, seed=0):
    """One group of a million, all invited at the start."""
    came, waiting, rows, random = 0, 0, [], np.random.default_rng(seed)
    for number in range(weeks):
        waiting += pace * (uptake * 10**6 - came - waiting) * np.exp(noise * random.normal())
        rows.append(given("A", number, first=(doses := int(min(waiting, most))), group="All"))
        came, waiting = came + doses, waiting - doses
    changes = {"population": 10**6, "first_dose_periods": 30, "capacity": [{"from": week(0), "doses": most}]}
    data = town(
        vaccine("A", [0] * weeks + [10**6]),
        groups=[{"name": "All", "size": 10**6, "opens": week(0)}],
        **changes,
    )
    return live(data | {"waves": [{"date": week(0), "response": 0.8}]}, weeks, *rows)


@pytest.mark.parametrize(("uptake", "pace"), [(0.6, 0.3), (0.92, 0.15), (0.45, 0.2)])
def test_uptake_and_pace_are_found_again(uptake, pace):
    (fit,) = fit_uptake(validate(history(uptake, pace, 9))).groups
    assert fit.uptake.value == pytest.approx(uptake, abs=0.02)
    assert fit.pace.value == pytest.approx(pace, rel=0.1)
    assert fit.next.value == pytest.approx(uptake * 10**6 * (1 - pace) ** 9 * (1 - (1 - pace) ** 4), rel=0.1)


def test_the_ranges_hold_the_truth_in_noisy_histories():
    fits = [fit_uptake(validate(history(0.75, 0.2, 8, noise=0.2, seed=seed))).groups[0] for seed in range(20)]
    assert np.mean([fit.uptake.low <= 0.75 <= fit.uptake.high for fit in fits]) >= 0.8


def test_weeks_at_full_capacity_are_no_sign_of_little_demand():
    data = history(0.9, 0.3, 6, most=40_000)
    (held_back,) = fit_uptake(validate(data)).groups
    (free,) = fit_uptake(validate(data | {"capacity": [{"from": week(0), "doses": 10**6}]})).groups
    assert (held_back.weeks, held_back.short, free.short) == (0, 6, 0)
    assert held_back.next.value > 400_000 > 200_000 > free.next.value


def test_the_command_prints_warns_and_saves_what_planning_then_expects(tmp_path, capsys):
    write_data(history(0.6, 0.3, 9), file := tmp_path / "live.vaxplan")
    assert (
        main(
            ["learn", str(file), "--json", str(tmp_path / "fit.json"), "--out", str(tmp_path / "new.vaxplan")]
        )
        == 0
    )
    assert "Demand, not supply, will be the limit" in " ".join(capsys.readouterr().out.split())
    (fit,) = json.loads((tmp_path / "fit.json").read_text("utf-8"))["groups"]
    assert fit["next_low"] < fit["next"] < fit["next_high"]
    demand = compiled(remaining(load(tmp_path / "new.vaxplan"))).demand
    assert demand.mean(np.zeros(len(demand.date)))[:4].sum() == pytest.approx(fit["next"], rel=0.03)
    write_data(town(*TWO), file)
    assert main(["learn", str(file)]) == 2


@pytest.mark.skipif(not by_age.present(), reason="the public data is not beside the checkout")
def test_forecasts_of_belgium_beat_the_simple_ones():
    found = by_age.backtest("belgium", by_age.MONDAYS[::3])
    assert found["group"][1] <= 0.30 and found["region"][1] <= 0.25
    assert min(found["group"][2], found["region"][2]) >= 0.75


def test_doses_without_a_region_go_where_their_group_lives_and_publishing_moves_nobody():
    capacity = [{"from": week(0), "doses": 2000}]
    regions = [
        {
            "name": "Hill",
            "population": 2000,
            "capacity": capacity,
            "groups": [{"group": "Old", "people": 900}],
        },
        {"name": "Vale", "population": 4000, "capacity": capacity},
    ]
    groups = [{"name": "Old", "size": 1000, "uptake": 0.9}, {"name": "Young", "size": 5000}]
    data = town(TWO[0], population=6000, capacity=[], regions=regions, groups=groups)
    data = live(data, 1, given("A", 0, first=400), delivered=[given("A", 0, doses=4000)])
    result = solved(data)
    adopted = validate(data | {"adopted": published(result.scenario, result.plan)})
    for scenario in (result.scenario, adopted):
        assert compiled(remaining(scenario)).owed.sum(axis=(1, 2)).tolist() == [360, 40]
