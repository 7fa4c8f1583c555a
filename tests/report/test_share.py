import numpy as np
import pytest

from tests.planning.placing.cases import placed, random_scenario
from tests.planning.test_runnable import plain_run
from tests.scenario.live.provinces import on, province, published
from vaxgui.planning.planner import plan_for
from vaxgui.report import contents
from vaxgui.report.changes import orders
from vaxgui.report.regions import regions_json
from vaxgui.report.result import Result
from vaxgui.report.share import result_of_region
from vaxgui.report.shortfalls import to_cancel
from vaxgui.report.this_week import this_week
from vaxgui.scenario.validation.checks import validate


@pytest.mark.parametrize("seed", range(12))
def test_each_region_is_a_valid_scenario_whose_deliveries_cover_its_slots(seed):
    plan = placed(random_scenario(seed))
    result = Result(plan.scenario, plan)
    shares = [result_of_region(result, row) for row in range(len(plan.scenario.regions))]
    assert np.sum([share.plan.first for share in shares], axis=0).tolist() == plan.first.tolist()
    for share, row in zip(shares, regions_json(result), strict=True):
        own = validate(share.scenario.model_dump(mode="json", by_alias=True, exclude_defaults=True))
        assert "method" not in [sheet.key for sheet in contents.sheets(share)]
        assert "shipping_list" not in [table.key for table in this_week(share).tables]
        assert plain_run(share.plan, [np.inf] * own.first_dose_periods)[0] < 0.01
        for vaccine, part in zip(own.vaccines, row["vaccines"], strict=True):
            assert sum(lot.doses for lot in vaccine.deliveries) == sum(part["shipments"])


@pytest.mark.parametrize("seed", range(6))
def test_the_tables_add_up_to_the_plan(seed):
    plan = placed(random_scenario(seed))
    tables = {table.key: table for table in contents.tables(Result(plan.scenario, plan))}
    long, shipments = tables["by_region"], tables["shipments"]
    assert (sum(long["first_doses"]), sum(long["second_doses"])) == (plan.first.sum(), plan.second.sum())
    assert sum(long["arriving"]) == sum(shipments["doses"]) > 0
    assert sum(tables["invitations_by_region"]["invitations"]) == plan.invitations.sum()
    lead = {row.name: row.lead_periods * plan.scenario.period_days for row in plan.scenario.regions}
    pack = {row.name: row.pack_doses for row in plan.scenario.vaccines}
    for leaves, arrives, region, vaccine, packs, doses in shipments.rows():
        assert ((arrives - leaves).days, packs * pack[vaccine]) == (lead[region], doses)
    this = [row for row in shipments.rows() if (row[0] - plan.scenario.start).days < 7]
    assert tables["shipping_list"].rows() == this


def test_a_region_is_told_of_its_own_overdue():
    given = [{"vaccine": "Alfavax", "date": on(0), "region": "Hill", "first": 700}]
    data = published(province()) | {"progress": {"today": on(42), "given": given}}
    scenario = validate(data)
    result = Result(scenario, plan_for(scenario, "fast"))
    hill, alto, _ = (result_of_region(result, row) for row in range(3))
    assert (hill.plan.scenario.overdue, alto.plan.scenario.overdue) == (700, 0)
    assert sum(row.people for row in hill.plan.scenario.opening.owed) == 700


def test_a_region_cancels_only_slots_that_were_published():
    """The store loses its stock. The regions were told of two weeks' slots, of which one was published."""
    lot = {"date": on(-3), "doses": 20_000}
    data = province(notice_periods=1, vaccines=[{"name": "Alfavax", "interval": [4, 4], "deliveries": [lot]}])
    lost = [{"vaccine": "Alfavax", "date": on(6), "doses": 17_000}]
    given = [{"vaccine": "Alfavax", "date": on(0), "first": 2000}]
    scenario = validate(published(data) | {"progress": {"today": on(7), "lost": lost, "given": given}})
    result = Result(scenario, plan_for(scenario, "fast"))
    shares = [result_of_region(result, row) for row in range(3)]
    assert any(order.to_cancel for order in orders(result) if order.period > 0)
    assert sum(map(to_cancel, shares)) == to_cancel(result) > 0
