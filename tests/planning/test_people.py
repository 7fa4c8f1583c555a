import numpy as np
import pytest

from tests import campaigns
from tests.planning import people
from tests.simulation.worlds import week
from vaxgui.campaign.compiling import compiled
from vaxgui.engine.futures import Sampler
from vaxgui.engine.mean_run import on_means
from vaxgui.engine.running import FixedPlan, run
from vaxgui.errors import InputError
from vaxgui.planning.formulation.costs import backlog, excess_of, waiting_weights
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import adopt, restore
from vaxgui.planning.solving.tightness import tightness
from vaxgui.report.contents import charts, tables
from vaxgui.report.plan_json import plan_json
from vaxgui.report.result import Result
from vaxgui.report.share import result_of_region
from vaxgui.report.this_week import this_week
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.compare import compare
from vaxgui.simulation.simulate import simulate
from vaxgui.task import Task

OLD, YOUNG = {"name": "Old", "size": 1000, "uptake": 1}, {"name": "Young", "size": 1000, "uptake": 1}


def vaccine(name, doses, **more):
    """With these deliveries, a week apart."""
    lots = [{"date": week(number), "doses": size} for number, size in enumerate(doses)]
    return {"name": name, "deliveries": lots} | ({} if "interval" in more else {"single_dose": True}) | more


def town(*vaccines, **changes):
    return {
        "format": "vaxplan",
        "version": 1,
        "start": week(0),
        "period": "week",
        "first_dose_periods": 6,
        "population": 2000,
        "groups": [OLD, YOUNG],
        "capacity": [{"from": week(0), "doses": 5000}],
        "waves": [{"date": week(number), "response": 0.5} for number in range(6)],
        "booking_curve": {"shares": [1]},
        "vaccines": list(vaccines),
        "costs": {"shortage": None, "unserved": 4},
    } | changes


def solved(data, method="fast"):
    scenario = validate(data)
    return Result(scenario, plan_for(scenario, method, 3))


def by_group(data, kind="first"):
    return [people.doses(group, kind).tolist() for group in plan_json(solved(data))["groups"]]


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 6, 12, 15, 16, 19, 22, 26, 27, 34, 84])
def test_random_campaigns_keep_every_rule(seed):
    data = campaigns.differing(seed)
    result = solved(data)
    result = Result(result.scenario, result.plan, simulate(result.plan, 100))
    people.check(data, plan := plan_json(result))
    schedule, means = result.plan.schedule, on_means(result.plan.schedule)
    assert not means.late.any()
    assert np.array_equal(means.first, schedule.first)
    assert np.array_equal(means.boosters, schedule.slots.booster)
    totals = {key: total.mean for key, total in result.outcomes.totals.items()}
    uses = ("first_doses", "second_doses", "boosters", "expired", "wasted", "left_in_stock")
    assert totals["delivered"] == pytest.approx(sum(totals[key] for key in uses))
    in_groups = sum(group.with_first_dose.mean for group in result.outcomes.groups)
    assert in_groups == pytest.approx(result.outcomes.fans["with_first_dose"].mean, abs=3)
    saved = result.scenario.model_copy(update={"adopted": adopt(result.scenario, result.plan)})
    assert plan_json(Result(saved, restore(saved)))["groups"] == plan["groups"]
    for shown in (
        result,
        *(result_of_region(result, row) for row in range(len(result.scenario.regions[:1]))),
    ):
        assert tables(shown) and charts(shown) and this_week(shown).sections
        assert np.array_equal(shown.shown.workload[0], result.shown.workload[0, : len(shown.dates)])


def test_groups_that_do_not_really_differ_get_the_plan_of_people_who_are_alike():
    data = campaigns.campaign(2)
    groups = [{"name": name, "size": data["population"] // 4, "opens": week(0)} for name in "abc"]
    alike, apart = (solved(own).plan for own in (data, data | {"groups": groups}))
    assert apart.schedule.protection == pytest.approx(alike.schedule.protection, rel=0.005)
    assert apart.cost.total == pytest.approx(alike.cost.total, rel=0.005)


def test_the_higher_group_goes_first_though_the_lower_responds_better():
    data = town(vaccine("A", [200] * 6), groups=[OLD | {"uptake": 0.5}, YOUNG])
    assert by_group(data) == [[[200, 200, 100, 0, 0, 0]], [[0, 0, 100, 200, 200, 200]]]


def test_a_vaccine_that_the_higher_group_may_not_have_goes_to_the_lower_at_once():
    data = town(vaccine("A", [100] * 6), vaccine("B", [150] * 6, eligible=[{"group": "Young"}]))
    assert by_group(data) == [[[100] * 6, [0] * 6], [[0] * 6, [150] * 6]]


def test_a_pace_brings_that_share_of_the_rest_each_week_by_day_too():
    groups = [OLD | {"uptake": 0.8, "pace": 0.5, "opens": week(1)}, YOUNG | {"opens": week(30)}]
    data = town(vaccine("A", [5000]), groups=groups, waves=[])
    assert by_group(data) == [[[0, 400, 200, 100, 50, 25]], [[0] * 6]]
    (daily,), _ = by_group(data | {"period": "day", "first_dose_periods": 42})
    assert np.reshape(daily, (6, 7)).sum(axis=1) == pytest.approx([0, 400, 200, 100, 50, 25], abs=1)


def test_a_groups_uptake_is_one_draw_and_its_moments_are_those_of_the_futures():
    groups = [OLD | {"uptake": 0.7, "uptake_sd": 0.1, "pace": 0.3}, {"name": "Young", "size": 1000}]
    waves = [{"date": week(number), "response": 0.5, "response_sd": 0.1} for number in (0, 2)]
    curve = {"shares": [0.6, 0.4], "concentration": 10}
    data = town(vaccine("A", [1]), groups=groups, waves=waves, booking_curve=curve, response_correlation=0.3)
    campaign, invitations = compiled(validate(data)), np.array([600.0, 300, 400, 700])
    futures = next(Sampler(campaign).batches(5000, 0))
    assert np.array_equal(futures.response[0], futures.response[2])
    bookings = np.zeros((6, 1, 5000))
    for wave, invited in enumerate(invitations):
        futures.add_bookings(bookings, wave, np.array([invited]))
    assert bookings[:, 0].mean(axis=1) == pytest.approx(campaign.demand.mean(invitations), rel=0.01)
    assert np.cov(bookings[:, 0]) == pytest.approx(campaign.demand.covariance(invitations), abs=300)


@pytest.mark.parametrize("method", ["fast", "sdp"])
def test_the_proof_covers_every_queue(method):
    groups = [
        OLD | {"uptake": 0.8, "uptake_sd": 0.1},
        YOUNG | {"uptake": 0.6, "uptake_sd": 0.15, "pace": 0.4},
    ]
    vaccines = vaccine("A", [150] * 6), vaccine("B", [100] * 6, eligible=[{"group": "Old"}])
    plan = solved(town(*vaccines, groups=groups), method).plan
    campaign, invitations = plan.campaign, plan.schedule.invitations[0]
    means = np.array([queue.mean(invitations) for queue in campaign.demand.queues])
    slots = means - excess_of(campaign, plan.schedule.first[0], invitations)
    bookings = run(FixedPlan(plan.schedule), next(Sampler(campaign).batches(2000, 0)), Task()).engine.bookings
    waited = backlog(bookings[:, :, 0].transpose(2, 0, 1) - slots) @ waiting_weights(campaign)
    assert len(slots) == 2
    assert waited.sum(axis=1).mean() <= plan.cost.backlog <= 2 * waited.sum(axis=1).mean()
    assert 0 < tightness(plan).backlog_lower <= plan.cost.backlog


def test_a_switched_second_dose_stands_under_the_vaccine_that_is_given():
    switch = {"to": "B", "from": week(0), "group": "Young"}
    first = vaccine("A", [3000], interval=[2, 2], switches=[switch])
    plan = plan_json(solved(town(first, vaccine("B", [400], eligible=[{"until": week(-1)}]))))
    totals = [
        [people.doses(group, kind).sum(axis=1).tolist() for kind in ("first", "second")]
        for group in plan["groups"]
    ]
    assert totals == [[[1000, 0], [1000, 0]], [[400, 0], [0, 400]]]
    assert [sum(row[2] for row in own["pairs"]) for own in plan["vaccines"]] == [1400, 0]


BOOSTERS = [{"group": "Old", "vaccines": ["A"], "after": 2, "from": week(0), "uptake": 0.5}]


@pytest.mark.parametrize(("doses", "boosters"), [(9000, 500), (4300, 300), (4000, 0), (3000, 0)])
def test_boosters_get_what_first_and_second_doses_leave(doses, boosters):
    data = town(vaccine("A", [doses], interval=[2, 2]))
    plain, boosted = (solved(own).plan for own in (data, data | {"boosters": BOOSTERS}))
    assert boosted.vaccines[0].booster.tolist() == [0, 0, 0, 0, boosters, 0]
    assert np.array_equal(boosted.first, plain.first)
    assert simulate(boosted, 10).totals["boosters"].mean == boosters


@pytest.mark.parametrize("limit", [{}, {"let_down": 0.02}])
def test_boosters_leave_the_doses_that_unsure_deliveries_may_not_bring(limit):
    unsure = vaccine("A", [600, 0, 0, 0], interval=[3, 3], last_first_dose=week(-1))
    unsure["deliveries"][2] |= {"doses": 900, "sd": 200}
    opening = {
        "groups": [{"group": "Old", "with_first_dose": 1000, "fully_vaccinated": 1000}],
        "completed": [{"group": "Old", "date": week(-9), "people": 1000}],
        "owed": [{"vaccine": "A", "due": week(3), "people": 700, "group": "Young"}],
        "with_first_dose": 1700,
    }
    data = (
        town(unsure, opening=opening, boosters=[BOOSTERS[0] | {"uptake": 1}], costs={}, notice_periods=0)
        | limit
    )
    totals = simulate(solved(data).plan, 2000).totals
    assert totals["boosters"].mean > (700 if limit else 150)
    assert totals["late_second_doses"].mean < 0.5


def test_an_outbreak_district_goes_first_and_the_others_do_not_stand_idle():
    regions = [
        {"name": name, "population": 1000, "capacity": [{"from": week(0), "doses": 300}]}
        for name in ("Hit", "Rest")
    ]
    regions[0]["groups"] = [{"group": "Old", "people": 1000}]
    result = solved(town(vaccine("A", [400] * 6), regions=regions, capacity=[]))
    assert result.plan.schedule.first[:, 0, :3].tolist() == [[300] * 3, [100] * 3]
    assert not result.lags


def test_a_regions_own_uptake_sets_its_slots_and_it_is_named():
    regions = [
        {"name": name, "population": 1000, "capacity": [{"from": week(0), "doses": 2000}]}
        for name in ("Wary", "Keen")
    ]
    regions[0]["groups"] = [{"group": "Old", "people": 500, "uptake": 0.4}]
    result = solved(town(vaccine("A", [5000]), regions=regions, capacity=[]))
    assert result.plan.schedule.first.sum(axis=(1, 2)) == pytest.approx([700, 1000], abs=1)
    said = next(own for own in this_week(result).more if own.key == "groups").sentences[-1]
    assert said == "Left behind: Old in Wary, 40% with a first dose. All are invited, but too few come."


def test_this_week_says_who_is_invited_for_which_vaccine_and_what_is_stranded():
    found = this_week(
        solved(town(vaccine("A", [100] * 6), vaccine("B", [2500], eligible=[{"group": "Young"}])))
    )
    assert found.sections[0].sentences[:2] == [
        "On 1 March 2027, invite 100 people: Old (10%). They may have A.",
        "On 1 March 2027, invite 1,000 people: Young. They may have A and B.",
    ]
    assert any(own.startswith("About 1,500 doses of B are stranded") for own in found.warnings)


def test_rules_of_thumb_and_replanning_keep_to_who_may_have_what():
    data = town(vaccine("A", [100] * 6), vaccine("B", [2500], eligible=[{"group": "Young"}]))
    found = compare(solved(data).plan, 4, replan_seconds=0.1)
    for row in (*found.policies, *found.replanned):
        assert [group.with_first_dose.mean[-1] for group in row.outcomes.groups] == pytest.approx(
            [600, 1000], abs=3
        )


def test_too_many_groups_and_waves_are_refused_at_once():
    groups = [{"name": str(number), "size": 20, "uptake": 0.5} for number in range(100)]
    with pytest.raises(InputError, match="groups × waves"):
        solved(town(vaccine("A", [1]), groups=groups, waves=[{"date": week(0), "response": 0.5}] * 21))
