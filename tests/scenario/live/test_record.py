"""The weekly record: rows with an identity, and a stock book that balances."""

import datetime as dt
import random
from collections import Counter
from itertools import permutations

import numpy as np
import pytest

from tests.samples import trial, trial_data
from tests.scenario.live.provinces import START, on, province, published
from vaxgui.planning.planner import plan_for
from vaxgui.report.result import Result
from vaxgui.report.so_far import ledger_table
from vaxgui.scenario.live.book import INFLOWS, OUTFLOWS
from vaxgui.scenario.live.reports import merged
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.live.update import first_draft, updated
from vaxgui.scenario.paths import with_value
from vaxgui.scenario.validation.checks import validate

A, NAMES = "Alfavax", ["Hill", "Río Alto", "Far"]


@pytest.fixture(scope="module")
def data():
    return published(province())


def row(day, **values):
    return {"vaccine": A, "date": on(day)} | values


def update(data, today, **tables):
    found = updated(data, first_draft(data, START + dt.timedelta(today)) | tables)
    assert found.problems == []
    return found


def places(found):
    """Today's stock, and the doses on the road."""
    held = Counter()
    for own in found.draft["stock"]:
        held[own.get("region", "centre")] += own["doses"]
    return dict(held), [(own["region"], own["doses"], own["arrives"]) for own in found.draft["shipments"]]


def random_report(rng, days=(0, 6, 7, 14)):
    keys = rng.sample(
        [(day, name, dose) for day in days for name in NAMES for dose in ("first", "second")], 9
    )
    return [row(day, region=name, **{dose: rng.randrange(900)}) for day, name, dose in keys]


@pytest.mark.parametrize("seed", range(10))
def test_reports_count_once_and_in_any_order(data, seed):
    rng, scenario = random.Random(seed), validate(data)
    rows, report = update(data, 21).draft["given"], random_report(rng)
    once = merged(scenario, rows, report, "given")
    assert merged(scenario, once, report, "given") == once
    for parts in permutations([report[:3], report[3:6], report[6:]]):
        record = rows
        for part in parts:
            record = merged(scenario, record, part, "given")
        assert record == once
    for dose in ("first", "second"):
        real = sum(own.get(dose, 0) for own in once if not own.get("assumed"))
        assert real == sum(own.get(dose, 0) for own in report)


def test_a_row_for_the_whole_is_the_rest_whichever_comes_first(data):
    scenario, whole, part = validate(data), [row(0, first=900)], [row(0, first=200, region="Hill")]
    one = merged(scenario, merged(scenario, whole, part, "given"), part, "given")
    assert one == merged(scenario, part, whole, "given") == [row(0, first=700), *part]


def test_a_sunday_report_replaces_mondays_proposal_and_only_its_own(data):
    found = update(data, 7, given=[row(6, first=900, region="Hill")])
    given = [
        (own["region"], own["first"], own.get("assumed", False)) for own in found.data["progress"]["given"]
    ]
    assert given == [("Hill", 900, False), ("Río Alto", 1000, True)]
    typed = updated(data, with_value(found.draft, ("given", 1, "first"), 950))
    assert not any(own.get("assumed") for own in typed.data["progress"]["given"])


def test_a_late_delivery_is_not_also_assumed_on_time(data):
    found = update(data, 28, delivered=[row(22, doses=9_500)])
    assert [own["doses"] for own in found.data["progress"]["delivered"]] == [9_500]


def test_a_true_count_of_the_store_leaves_the_road_alone():
    data = trial_data("cholera/published")
    before = updated(data, first_draft(data, dt.date(2027, 1, 4)))
    road = sum(own["doses"] for own in before.draft["shipments"])
    store = [own for own in before.draft["stock"] if "region" not in own]
    counts = [own | {"date": "2027-01-04"} for own in store]
    after = updated(data, before.draft | {"counts": counts})
    assert road == 68_500 and after.standing.stock == before.standing.stock
    assert after.standing.opening.stock == before.standing.opening.stock


def test_an_older_count_of_the_store_includes_the_road(data):
    saved = update(data, 7).data
    old = with_value(saved, ("progress", "stock"), [row(7, doses=12_000, expires=on(150))])
    book = standing(validate(old)).books[A]
    assert book.ledger["closing"].tolist() == [0, 0, 0, 1000, 11_000]


def test_shipments_are_delayed_or_called_off(data):
    found = update(data, 7)
    assert places(found) == ({"centre": 17_000}, [("Far", 1000, on(7))])
    late = updated(data, with_value(found.draft, ("shipments", 0, "arrives"), on(14))).data
    assert [(own.arrives, own.doses) for own in standing(validate(late)).opening.stock] == [
        (dt.date(2027, 3, 15), 1000)
    ]
    assert plan_for(validate(late), "fast").schedule.first[2, 0, 0] == 0
    off = updated(data, found.draft | {"shipments": []}).data
    assert places(update(off, 7)) == ({"centre": 18_000}, [])


def test_losses_moves_and_counts_are_each_one_row(data):
    given = [row(0, first=600, region="Hill"), row(0, first=1000, region="Río Alto")]
    lost = [row(3, doses=150, region="Hill", reason="Refrigerator")]
    moved = [row(5, doses=200, **{"from": "Hill", "to": "Río Alto"})]
    found = update(data, 7, given=given, lost=lost, moved=moved)
    assert places(found)[0] == {"centre": 17_000, "Hill": 50, "Río Alto": 200}
    counted = update(data, 7, given=given, lost=lost, moved=moved, counts=[row(7, doses=30, region="Hill")])
    assert places(counted)[0] == {"centre": 17_000, "Hill": 30, "Río Alto": 200}
    assert counted.standing.books[A].differences == [(dt.date(2027, 3, 8), "Hill", 30, 50)]
    assert counted.standing.stock[A] == [(18_230, dt.date(2027, 7, 29))]


def test_a_recalled_lot_goes_wherever_it_is(data):
    came = [row(0, doses=3500, lot="X1", expires=on(60))]
    found = update(data, 7, delivered=came, lost=[row(7, doses=1500, lot="X1")])
    assert found.standing.stock[A] == [(20_000, dt.date(2027, 7, 29))] and not found.standing.books[A].unfound


def test_a_count_in_mid_week_holds_the_weeks_shipment_once(data):
    given = [row(7, first=400, region="Hill")]
    found = update(data, 9, given=given, counts=[row(9, doses=600, region="Hill")])
    assert sum(lot.doses for lot in found.standing.stock[A]) == 18_000


@pytest.mark.parametrize("seed", range(15))
def test_every_ledger_balances_and_nobody_counts_twice(data, seed):
    rng = random.Random(seed)

    def some(**more):
        return [row(rng.randrange(45), doses=rng.randrange(3000), **more) for _ in range(2)]

    progress = {
        "today": on(rng.randrange(36, 48)),
        "given": random_report(rng, (0, 7, 28, 35)),
        "delivered": [*some(expires=on(rng.randrange(45, 60))), *some(region="Far")],
        "lost": [*some(), *some(region=rng.choice(NAMES))],
        "moved": [*some(to="Hill"), *some(**{"from": "Hill", "to": "Far"})],
        "stock": some(region=rng.choice(NAMES)),
        "counts_by_place_from": on(0),
    }
    vaccines = [
        data["vaccines"][0] | {"wastage": rng.choice([0, 0.1]), "doses_per_vial": rng.choice([1, 10])}
    ]
    scenario = validate(data | {"progress": progress, "vaccines": vaccines})
    state = standing(scenario)
    ledger, opening = state.books[A].ledger, state.opening
    came, went = (sum(ledger[key] for key in keys) for keys in (INFLOWS, (*OUTFLOWS, "closing")))
    assert came == pytest.approx(went)
    assert ledger["moved"].sum() == pytest.approx(0, abs=1)  # a shipment is whole doses
    assert ledger["given"].sum() == sum(
        own.first + own.second for own in scenario.known(scenario.progress).given
    )
    assert opening.fully_vaccinated + sum(own.people for own in opening.owed) == opening.with_first_dose
    for people in opening.people:
        owed = sum(own.people for own in opening.owed if own.region == people.region)
        assert people.fully_vaccinated + owed == people.with_first_dose


def test_second_doses_beyond_a_districts_due_settle_what_others_owe(data):
    firsts = [
        row(0, first=1000, region="Hill"),
        row(0, first=100, region="Far"),
        row(21, first=500, region="Far"),
    ]
    seconds = [row(28, second=400, region="Hill"), row(28, second=700, region="Far")]
    state = standing(validate(data | {"progress": {"today": on(35), "given": firsts + seconds}}))
    assert [(own.region, own.people) for own in state.opening.owed] == [("Far", 500)]
    assert "more second doses were given in Far" in " ".join(state.notes)


def test_a_sunday_report_draws_on_a_lot_that_expired_on_friday():
    lots = [row(0, doses=500, expires=on(4)), row(0, doses=500, expires=on(90))]
    for day in (0, 6):
        progress = {"today": on(7), "delivered": lots, "given": [row(day, first=400)]}
        whole = province(regions=[], capacity=[{"from": on(0), "doses": 900}], progress=progress)
        whole["vaccines"][0]["deliveries"] = []
        assert standing(validate(whole)).stock[A] == [(500, dt.date(2027, 5, 30))]


@pytest.mark.parametrize(
    ("name", "first", "said"),
    [
        ("midweek-count", 1500, "restarts"),
        ("extra-dose", 5000, "1,000 more doses were used"),
        ("late-lot", 1000, "promised expiry, 14 March"),
        ("closed-day", 0, "1,000 second doses of V are due on 23 March"),
    ],
)
def test_stock_as_it_really_behaves(name, first, said):
    result = Result(scenario := trial(f"stock/{name}"), plan_for(scenario, "fast"))
    assert result.plan.first.sum() == first and said in " ".join(result.notes)
    for own in ledger_table(result).rows():
        assert sum(own[2:6]) == sum(own[6:])


def test_doses_from_a_closed_day_move_nobody_else():
    plan = plan_for(trial("stock/closed-day", capacity=[{"from": "2027-03-01", "doses": 1500}]), "fast")
    assert plan.second[2:6].tolist() == [1000, 0, 1500, 500] and not plan.shortfalls


def test_a_buffer_is_kept_without_costing_a_dose():
    from vaxgui.engine.mean_run import on_means

    regions = [own | {"buffer": 300} for own in province()["regions"]]
    plain, kept = (plan_for(validate(province(**own)), "fast") for own in ({}, {"regions": regions}))
    assert np.array_equal(plain.first, kept.first)
    assert on_means(kept.schedule).stock[:3, 0, 1:6].min() == 300 > on_means(plain.schedule).stock[:3].max()
