"""Towns without uncertainty have answers that can be worked out by hand."""

import datetime as dt
import itertools
import re
from pathlib import Path

import pytest

from tests.campaigns import campaign
from tests.simulation.remedies import gains
from tests.simulation.worlds import START, town, vaccine, week
from vaxgui.planning.control.bracketing import Goal, boldest
from vaxgui.planning.planner import plan_for
from vaxgui.report import answers
from vaxgui.report.differences import end_date_sentences
from vaxgui.report.result import Result
from vaxgui.scenario.file import load, to_data
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.questions import changes
from vaxgui.simulation.questions.intervals import interval_choices, mean_intervals
from vaxgui.simulation.questions.prospect import Target, prospect_of
from vaxgui.simulation.questions.seeking import FACTORS, Seeker, answers_to
from vaxgui.simulation.simulate import simulate
from vaxgui.simulation.what_if import PlannedFor, what_if
from vaxgui.task import Stopped, Task

TRIALS = Path(__file__).parents[1] / "trials"


def end_of(number):
    return START + dt.timedelta(weeks=number, days=6)


def single(doses, **more):
    return vaccine(doses, single_dose=True, **more)


def seeker(scenario, share, number):
    return Seeker(scenario, Target(share, end_of(number)), prospect_of(scenario, Task()), Task())


def answered(scenario):
    own = prospect_of(scenario, Task())
    found = answers_to(scenario, own, Task())
    return found, answers.remedy_sentences(scenario, own, found)


def test_the_factors_are_at_most_one_percent_apart():
    assert (FACTORS[0], FACTORS[-1]) == (0.1, 10) and 1 in FACTORS
    assert all(1 < high / low <= 1.0101 for low, high in itertools.pairwise(FACTORS))


@pytest.mark.parametrize("power", [0.05, 0.5, 1])
@pytest.mark.parametrize("edge", [0.13, 0.92, 4.4])
def test_a_search_on_a_grid_ends_beside_the_edge_even_past_a_plateau(power, edge):
    tried, goal = [], Goal(2, 1, 1, smooth=True, grid=FACTORS)
    found = boldest(lambda x: tried.append(x) or max(x / edge, 0.8) ** power, goal, 1, 0.1, 10)
    assert found == max(x for x in FACTORS if x <= edge) and len(tried) <= 15


@pytest.mark.parametrize(("share", "factor"), [(0.7, 2), (0.25, 0.5)])
def test_supply_is_scaled_but_not_the_stock(share, factor):
    lots = single([100, 100, 100])
    lots["deliveries"].append({"date": week(-1), "doses": 100})
    found = seeker(town(lots), share, 2).least("supply")
    assert found.factor == pytest.approx(factor, rel=0.0101) and found.prospect.share_by(end_of(2)) >= share
    assert found.scenario.vaccines[0].deliveries[-1].doses == 100


def test_capacity_counts_both_doses_and_only_the_weeks_up_to_the_date():
    """By the end of the fourth week, only the first two weeks' courses are complete."""
    found = seeker(town(vaccine([5000]), weeks=2, capacity=200), 0.6, 3).least("capacity")
    assert found.factor == pytest.approx(1.5, rel=0.0101)


@pytest.mark.parametrize(
    ("scenario", "lever", "number", "limit"),
    [
        (town(vaccine([5000]), waves=[{"date": week(0), "response": 0.5}]), "supply", 1, "time"),
        (town(vaccine([5000], drop_out=0.4), capacity=10), "supply", 9, "uptake"),
        (town(vaccine([5000]), capacity=10), "supply", 9, "capacity"),
        (town(vaccine([10])), "capacity", 9, "supply"),
        (town(vaccine([10])), "supply", 9, "supply"),
        (town(vaccine([5000])), "supply", -3, "time"),
    ],
)
def test_out_of_reach_names_the_first_obstacle(scenario, lever, number, limit):
    asked = seeker(scenario, 0.7, number)
    assert asked.least(lever) is None and asked.obstacle(lever) == limit


def test_a_target_of_everyone_is_held_back_by_uptake_and_not_by_time():
    scenario = town(vaccine([5000]), waves=[{"date": week(0), "response": 0.8, "response_sd": 0.05}])
    assert seeker(scenario, 1, 20).obstacle("supply") == "uptake"


def test_uptake_is_named_where_it_is_the_cap():
    scenario = load(TRIALS / "cholera" / "out-of-reach.vaxplan")
    found, _ = answered(scenario)
    assert (found.limit, found.beyond, found.remedies) == ("uptake", "uptake", ())
    assert found.lifted["both"] == pytest.approx(0.8 * 0.9, abs=0.012)
    ample = changes.one_more_delivery(scenario, 3e6)
    reasons = {ample.regions[lag.row].name: lag.reason for lag in Result(ample, plan_for(ample, "fast")).lags}
    assert reasons["Îles du Lac"] == "lead"


def test_the_answer_is_in_teams_from_the_week_that_needs_them():
    """Nobody is invited before the second week. 7 teams give 700 doses in the other two."""
    rows, waves = [{"from": week(0), "teams": 4}], [{"date": week(1), "response": 1}]
    data = to_data(town(single([5000]), waves=waves)) | {"capacity": rows, "team_doses": 10}
    found, said = answered(validate(data))
    assert found.limit == "capacity" and said[0].startswith("3 more teams from 8 March 2027")
    assert found.remedies[0].scenario.capacity[0].teams == 7


def test_the_end_of_first_doses_is_a_limit_of_its_own():
    found, said = answered(town(single([100] * 9), weeks=5, capacity=100))
    assert (found.limit, said) == ("end", ["Give first doses until 18 April 2027."])


def test_where_one_alone_does_nothing_both_are_named():
    found, _ = answered(town(single([100] * 3), capacity=100, target_date=week(2)))
    assert found.limit == "both" and found.remedies[0].factor == pytest.approx(7 / 3, rel=0.0101)


def test_with_no_delivery_to_come_one_is_added():
    lots = single([]) | {"deliveries": [{"date": week(-1), "doses": 300}]}
    found, said = answered(town(lots))
    assert found.limit == "supply" and re.fullmatch("40[0-4] more doses of A, by 1 March 2027.", said[0])


def test_a_region_s_lead_time_is_a_limit():
    far = {
        "name": "Far",
        "population": 1000,
        "lead_periods": 2,
        "capacity": [{"from": week(0), "doses": 999}],
    }
    assert answered(town(single([5000]), regions=[far], target_date=week(1)))[0].limit == "lead"


def test_a_live_campaign_s_past_is_not_changed():
    came = {"vaccine": "A", "date": week(0), "doses": 100}
    given = {"vaccine": "A", "date": week(0), "first": 100}
    progress = {"today": week(1), "delivered": [came], "given": [given]}
    larger = changes.more_of_both(town(single([100] * 3), capacity=100, progress=progress), 2)
    larger = validate(to_data(larger))
    assert [lot.doses for lot in larger.vaccines[0].deliveries] == [100, 200, 200]
    assert larger.capacity_by_period() == [100, 200, 200]


@pytest.mark.parametrize("seed", [2, 6, 7])
def test_the_remedy_named_is_the_one_that_helps(seed):
    data = campaign(seed, live=False)
    scenario = validate(data)
    own = prospect_of(scenario, Task())
    named = Seeker(scenario, Target(1), own, Task()).limits().limit
    found = gains(data, None)
    assert found[named] >= 0.8 * max(gain for limit, gain in found.items() if limit != "both") > 0


def test_stop_ends_the_search():
    scenario, task = town(single([100] * 3)), Task()
    own = prospect_of(scenario, task)
    task.stop()
    with pytest.raises(Stopped):
        answers_to(scenario, own, task)


def test_a_shorter_interval_is_not_blamed_for_the_end_of_first_doses():
    """At 200 doses a week, 4 weeks start 800 courses if second doses wait, and 400 if they follow at once."""
    scenario = town(vaccine([200] * 9, interval=(1, 4)), weeks=4, capacity=200)
    planned, shortest, *_ = interval_choices(scenario, prospect_of(scenario, Task()), Task())
    assert mean_intervals(planned.prospect)["A"] > 3 and planned.prospect.reaches(0.7) == end_of(7)
    assert shortest.extended and shortest.prospect.reaches(0.7) == end_of(7)
    assert shortest.prospect.reaches(0.2) < planned.prospect.reaches(0.2)
    assert shortest.prospect.reaches(0.7, "with_first_dose") > planned.prospect.reaches(
        0.7, "with_first_dose"
    )

    def result(own):
        return Result(own, plan := plan_for(own, "fast"), simulate(plan, 50))

    (said,) = end_date_sentences(result(scenario), result(changes.with_interval(scenario, 0)))
    assert said.startswith("“After” misses 50% fully vaccinated only because first doses end on 28 March")
    assert not list(end_date_sentences(result(scenario), result(changes.more_supply(scenario, 0.5))))


@pytest.mark.parametrize(("what", "change", "doses"), [("supply", 0.2, 360), ("capacity", -0.5, 225)])
def test_what_if_plans_anew_for_more_doses_or_other_capacity(what, change, doses):
    found = what_if(plan_for(town(single([100] * 3), capacity=150), "fast"), [PlannedFor(what, change)], 10)
    assert [own.totals["first_doses"].mean for own in (found.baseline, found.outcomes)] == [300, doses]


def test_the_chance_of_a_target_is_that_of_its_one_delivery_being_on_time():
    own = prospect_of(
        town(single([{"doses": 800, "late_chance": 0.3, "late_by": 9}]), weeks=1, costs={"shortage": 0}),
        Task(),
    )
    assert own.chance(Target(0.5)) == pytest.approx(0.7, abs=0.03)
