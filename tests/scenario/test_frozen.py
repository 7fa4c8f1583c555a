"""Never edit the files in frozen/: they stand for those that planners have already saved."""

import datetime as dt
import math
from pathlib import Path

import pytest

from tests.planning.placing.cases import first_by_place
from tests.samples import sample, sample_data
from vaxgui.planning.publishing.records import adopt, restore, restore_saved
from vaxgui.scenario import upgrades
from vaxgui.scenario.fields import FIELDS, path_of
from vaxgui.scenario.file import load, read_data, write_data
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.paths import ABSENT, value_at
from vaxgui.scenario.structure import keys_at
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.simulate import simulate

FROZEN = Path(__file__).parent / "frozen"


def known_keys(path=()):
    return {found for key in keys_at(path) for found in ((*path, key), *known_keys((*path, key)))}


def test_the_samples_use_every_key():
    def used(value, path=()):
        for item in value if isinstance(value, list) else [value]:
            for key, inner in item.items() if isinstance(item, dict) else ():
                yield (*path, key)
                yield from used(inner, (*path, key))

    found = {key for file in FROZEN.glob("*.vaxplan") for key in used(read_data(file))}
    never_saved = (("saved_plan", "orders"), ("saved_plan", "replaced"))
    by_heading = (("imports", "parts"), ("imports", "labels"))
    assert {key for key in known_keys() - found if key[:2] not in never_saved + by_heading} == set()


def test_every_field_is_off_its_default_in_a_sample():
    """Otherwise a round trip could lose the field, and still give the same scenario."""

    def values(part, path):
        if not path:
            return [part]
        if isinstance(part, list) and isinstance(path[0], str):
            return [value for row in part for value in values(row, path)]
        inner = value_at(part, path[:1], ABSENT)
        return [] if inner is ABSENT else values(inner, path[1:])

    samples = [read_data(file) for file in FROZEN.glob("*.vaxplan")]
    idle = [
        key
        for key, field in FIELDS.items()
        if all(value in (field.default, []) for value in values(samples, path_of(key)))
    ]
    assert idle == []


def test_the_first_sample_keeps_its_meaning():
    scenario = load(FROZEN / "version-1.vaxplan")
    assert (scenario.periods, scenario.to_invite, scenario.notice) == (30, 8000, 2)
    assert scenario.capacity_by_period()[5:9] == [500, 0, 700, 700]
    assert [scenario.first_dose_periods_of(vaccine) for vaccine in scenario.vaccines] == [21, 18]
    assert scenario.progress.overdue[0].expected == dt.date(2027, 3, 12)


def test_a_live_campaign_of_the_first_release_stands_where_that_release_left_it():
    plan = restore(load(FROZEN / "version-1-live.vaxplan"))
    opening, stock = plan.scenario.opening, plan.scenario.vaccines[0].deliveries[0]
    assert [(row.due.day, row.people) for row in opening.owed] == [(29, 1033), (5, 716), (12, 110)]
    assert (stock.doses, opening.waiting, opening.fully_vaccinated) == (2091, 218, 1755)
    assert plan.vaccines[0].first.tolist() == [1461, 1784, 369]
    assert plan.vaccines[0].second.tolist() == [1033, 716, 110, 1461, 1784, 369]


def test_the_sample_with_regions_keeps_both_its_plans():
    scenario = load(FROZEN / "version-1-regions.vaxplan")
    published, on_screen = restore(scenario), restore_saved(scenario)
    assert first_by_place(published).tolist() == [[550, 950, 660, 784, 603], [0, 30, 330, 390, 303]]
    assert published.schedule.shipments[1, 0].tolist() == [0, 200, 500, 400, 300, 0, 300, 400, 300]
    assert published.caution.correction == pytest.approx(8.692039)
    # One region owes 880 second doses, and has 600 doses and two weeks' capacity of 400.
    assert [(each.people, each.cause) for each in published.shortfalls] == [(80, "capacity"), (200, "stock")]
    assert (on_screen.method, first_by_place(on_screen)[:, -1].tolist()) == ("sdp", [655, 335])


def test_a_live_province_keeps_its_published_plan():
    scenario = load(FROZEN / "version-1-province.vaxplan")
    plan, record = restore(scenario), scenario.adopted
    assert plan.caution.correction == record.correction is not None
    again = adopt(scenario, plan)
    assert (again.slots, again.pairs, again.split.slots) == (record.slots, record.pairs, record.split.slots)
    for tables, stored in zip(again.split.vaccines, record.split.vaccines, strict=True):
        assert tables == {key: stored[key] for key in ("first", "second", "pairs", "shipments")}
    assert again.invitations == record.invitations and plan.first.sum() > 500_000


def test_the_sample_with_a_limit_on_workload_change_keeps_its_ceilings():
    scenario = load(FROZEN / "version-1-ceiling.vaxplan")
    for plan, record in (
        (restore(scenario), scenario.adopted),
        (restore_saved(scenario), scenario.saved_plan),
    ):
        assert any(record.ceiling) and plan.ceiling.tolist() == [
            math.inf if most is None else most for most in record.ceiling
        ]


def test_the_record_of_a_province_keeps_its_stock_and_what_its_plan_replaced():
    scenario = load(FROZEN / "version-1-record.vaxplan")
    assert standing(scenario).books["Alfavax"].ledger["closing"].tolist() == [150, 0, 20, 1000, 21300]
    assert restore(scenario) is not None and scenario.adopted.replaced.orders


def test_the_sample_whose_people_differ_keeps_both_its_plans():
    scenario = load(FROZEN / "version-1-people.vaxplan")
    for plan in (restore(scenario), restore_saved(scenario)):
        assert plan.vaccines[0].booster.tolist() == [94, 66, 90, 50]
        assert plan.vaccines[1].second.tolist() == [0, 155, 761, 587, 994, 157, 78]
        assert plan.invitations.tolist() == [2020, 980, 0, 0]
        assert not plan.shortfalls
        assert simulate(plan, 20).risk.value == 0


def test_older_versions_are_upgraded_one_step_at_a_time(monkeypatch, tmp_path):
    def renaming(was, now):
        return lambda data: {now if key == was else key: value for key, value in data.items()}

    steps = {-1: renaming("persons", "people"), 0: renaming("people", "population")}
    monkeypatch.setattr(upgrades, "UPGRADES", steps)
    old = renaming("population", "persons")(sample_data()) | {"version": -1}
    write_data(old, tmp_path / "old.vaxplan")
    assert read_data(tmp_path / "old.vaxplan") == sample_data()
    assert validate(old) == sample()


def test_the_sample_with_teams_keeps_its_capacity_and_its_plan():
    scenario = load(FROZEN / "version-1-teams.vaxplan")
    assert [scenario.capacity_by_period(place)[0] for place in (None, *scenario.regions)] == [480, 360, 200]
    assert restore(scenario).first.sum() > 0
