import datetime as dt
from collections import Counter

import pytest

from tests.planning.placing.cases import (
    check,
    country,
    first_by_place,
    parts_of,
    place_of,
    placed,
    random_scenario,
    region,
)
from tests.simulation.worlds import plan_of, town, vaccine, week
from vaxgui.planning.publishing.records import adopt
from vaxgui.scenario.live.update import first_draft, updated
from vaxgui.scenario.remaining import remaining
from vaxgui.scenario.validation.checks import validate


def published(scenario):
    plan = placed(scenario)
    scenario = scenario.model_copy(update={"adopted": adopt(scenario, plan)})
    return plan, scenario.model_dump(mode="json", by_alias=True, exclude_defaults=True)


def proposal(data, today):
    return updated(data, first_draft(data, dt.date.fromisoformat(today)))


def twins(lead=0):
    regions = [region(name, 1000, 500, lead_periods=lead) for name in ("North", "South")]
    return country(regions, vaccine([400] * 12, interval=(3, 3), pack_doses=50), weeks=8, notice_periods=1)


def by_region(rows, figure):
    sums = Counter()
    for row in rows:
        sums[row.region] += getattr(row, figure)
    return +sums


def test_a_region_that_fell_behind_keeps_its_stock_is_sent_less_and_catches_up():
    plan, data = published(twins())
    assert plan.schedule.shipments[:, 0, :2].tolist() == [[200, 200], [200, 200]]
    draft = proposal(data, week(1)).draft
    assert [(row["region"], row["first"]) for row in draft["given"]] == [("North", 200), ("South", 200)]
    draft["given"][1] = draft["given"][1] | {"first": 50, "region": "so"}
    scenario = validate(updated(data, draft).data)
    opening = remaining(scenario).opening
    assert by_region(opening.stock, "doses") == {"South": 150}
    assert by_region(opening.owed, "people") == {"North": 200, "South": 50}
    again = placed(scenario)
    check(again)
    part = parts_of(again)[0]
    assert (part.first[:, 0].tolist(), part.shipments[:, 0].tolist()) == ([200, 200], [200, 50])
    north, south = part.first[0].sum() + 200, part.first[1].sum() + 50
    assert abs(north - south) <= 50


def test_a_count_of_one_region_corrects_that_region_alone():
    _, data = published(twins())
    draft = proposal(data, week(1)).draft
    draft["given"] = [row | {"first": 100} for row in draft["given"]]
    draft = updated(data, draft).draft
    assert [(row["region"], row["doses"]) for row in draft["stock"]] == [("North", 100), ("South", 100)]
    draft["stock"] = [draft["stock"][0] | {"doses": 30}, draft["stock"][1]]
    rest = remaining(validate(updated(data, draft).data))
    assert by_region(rest.opening.stock, "doses") == {"North": 30, "South": 100}
    assert sum(lot.doses for lot in rest.vaccines[0].deliveries if lot.date < rest.start) == 130


def test_shipments_on_their_way_are_not_sent_twice_week_after_week():
    plan, data = published(twins(lead=2))
    for number in range(1, 6):
        scenario = validate(proposal(data, week(number)).data)
        again, data = published(scenario)
        check(again)
        assert not again.shortfalls
        assert not again.schedule.shipments[:, 0, :2].any()
        assert first_by_place(again)[:, 0].tolist() == first_by_place(plan)[:, 1].tolist()
        plan = again


@pytest.mark.parametrize("seed", range(10))
def test_the_regions_state_adds_up_to_the_whole_s(seed):
    scenario = random_scenario(seed)
    _, data = published(scenario)
    update = proposal(data, scenario.date_of(scenario.first_dose_periods // 2).isoformat())
    assert not update.problems
    rest = remaining(validate(update.data))
    assert sum(row.with_first_dose for row in rest.opening.people) == rest.opening.with_first_dose
    for row in rest.vaccines:
        held = sum(lot.doses for lot in rest.opening.stock if lot.vaccine == row.name)
        assert held <= sum(lot.doses for lot in row.deliveries if lot.date < rest.start)
    check(placed(validate(update.data)))


def test_a_count_that_names_only_some_regions_leaves_the_others_and_the_centre():
    _, data = published(twins())
    given = [{"vaccine": "A", "date": week(0), "first": 100, "region": name} for name in ("North", "South")]
    count = {"vaccine": "A", "date": week(1), "region": "North"}
    progress = {
        "today": week(1),
        "delivered": [{"vaccine": "A", "date": week(0), "doses": 450}],
        "given": given,
        "stock": [count | {"doses": 30}],
        "owed": [count | {"due": week(3), "people": 90}],
    }
    rest = remaining(validate(data | {"progress": progress}))
    assert by_region(rest.opening.stock, "doses") == {"North": 30, "South": 100}
    assert by_region(rest.opening.owed, "people") == {"North": 90, "South": 100}
    assert sum(lot.doses for lot in rest.vaccines[0].deliveries if lot.date < rest.start) == 30 + 100 + 50


@pytest.mark.parametrize("seed", [200, 202, 208, 211, 214, 229, 230, 249, 253, 271])
def test_a_plan_that_was_followed_cancels_nothing(seed):
    scenario = random_scenario(seed)
    _, data = published(scenario)
    today = scenario.date_of(scenario.first_dose_periods // 2).isoformat()
    assert not placed(validate(proposal(data, today).data)).shortfalls


def test_shipments_cannot_have_left_before_their_delivery_came():
    _, data = published(twins(lead=2))
    delivered = [{"vaccine": "A", "date": week(0), "doses": 100}]
    rest = remaining(validate(data | {"progress": {"today": week(1), "delivered": delivered}}))
    assert by_region(rest.opening.stock, "doses") == {"North": 50, "South": 50}


def test_an_adaptive_plan_in_large_packs_keeps_the_slots_that_it_published():
    regions = [region(f"R{row}", 1000 * row, 220 * row) for row in (8, 3, 1)]
    lots = [2800, *[{"doses": 1400, "sd": 200}] * 14]
    scenario = country(regions, vaccine(lots, interval=(3, 4), pack_doses=1170), weeks=12, risk=0.05)
    for number in range(1, 5):
        plan, data = published(scenario)
        scenario = validate(proposal(data, week(number)).data)
        assert first_by_place(placed(scenario))[:, 0].tolist() == first_by_place(plan)[:, 1].tolist()


def test_a_published_vial_s_people_come_back_on_one_day():
    days = {"period": "day", "first_dose_periods": 14}
    opening = {"published": [{"vaccine": "A", "date": week(0), "first": 20}]}
    scenario = town(vaccine([40], interval=(21, 28), doses_per_vial=20), people=20, opening=opening, **days)
    scattered = plan_of(scenario, [(0, 21, 7), (0, 23, 7), (0, 26, 6)])
    assert place_of(scattered).vaccines[0].pairs.tolist() == [[0, 26, 20]]
