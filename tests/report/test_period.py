import datetime as dt

import pytest

from tests.campaigns import campaign
from tests.samples import sample
from tests.simulation.worlds import START, plan_of, town, vaccine
from vaxgui.engine.mean_run import on_means
from vaxgui.planning.planner import plan_for
from vaxgui.report.period import causes, stock_by_use, why
from vaxgui.report.result import Result
from vaxgui.scenario.validation.checks import validate


@pytest.mark.parametrize(
    ("weekly_doses", "capacity", "population", "named"),
    [(1000, 10**6, 10**5, {"supply"}), (10**6, 1000, 10**5, {"capacity"}), (10**6, 10**6, 1000, {"demand"})],
)
@pytest.mark.parametrize("method", ["fast", "expected"])
def test_the_one_scarce_thing_is_named(weekly_doses, capacity, population, named, method):
    mondays = [str(dt.date(2027, 3, 1) + dt.timedelta(weeks=week)) for week in range(10)]
    lots = [{"date": date, "doses": weekly_doses, "sd": weekly_doses / 10} for date in mondays]
    scenario = sample(
        population=population,
        capacity=[{"from": mondays[0], "doses": capacity}],
        vaccines=[{"name": "A", "interval": [4, 4], "deliveries": lots}],
    )
    assert set(causes(Result(scenario, plan_for(scenario, method)))) == named


def test_a_week_s_stock_is_split_by_what_it_is_kept_for():
    """Of 1,000 doses, 300 start courses now, and 200 a week later. Nothing else comes."""
    scenario = town(vaccine([1000]))
    result = Result(scenario, plan_of(scenario, [(0, 2, 300), (1, 3, 200)]))
    assert why(result, START + dt.timedelta(days=3)) == [
        "Week of 1 Mar 2027: There are no doses to spare for more first doses.",
        "First doses: 300. Second doses: 0. Capacity unused: 700.",
        "Left in stock: 300 for second doses due and 400 held for a later gap in deliveries.",
    ]
    assert why(result, START - dt.timedelta(days=1)) == []


def test_what_an_unsure_delivery_may_lack_is_safety_stock():
    scenario = town(vaccine([{"doses": 500, "sd": 100}], single_dose=True), weeks=1, let_down=0.1)
    uses = stock_by_use(result := Result(scenario, plan_for(scenario, "fast")), 0, "supply")
    assert uses["safety"] == 500 - result.plan.first.sum() > 0


@pytest.mark.parametrize("seed", range(4))
def test_the_uses_add_up_to_the_engine_s_stock(seed):
    scenario = validate(campaign(seed))
    result = Result(scenario, plan_for(scenario.fixed(), "fast"))
    for period, held in enumerate(on_means(result.shown).stock.sum(axis=(0, 1))):
        uses = stock_by_use(result, period, "supply")
        assert sum(uses.values()) == held and min(uses.values()) >= 0
