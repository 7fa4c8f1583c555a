"""Supply after the last promise, and promises weighed by the supplier's record: worked out by hand."""

import datetime as dt

import pytest

from tests.simulation.worlds import START, town, vaccine, week
from vaxgui.scenario.live.continuing import assumed_deliveries
from vaxgui.scenario.live.record import trust
from vaxgui.scenario.remaining import remaining


def lots(sizes):
    return [{"doses": doses, "sd": doses / 10, "expires": week(at + 4)} for at, doses in enumerate(sizes)]


def live(received, today=4, promised=(1000,) * 8, continues=None, **more):
    delivered = [{"vaccine": "A", "date": week(at), "doses": doses} for at, doses in enumerate(received)]
    progress = {"today": week(today), "delivered": delivered}
    return town(
        vaccine(lots(promised), continues=continues), weeks=8, progress=progress, **{"risk": 0.05} | more
    )


def test_supply_continues_weekly_at_a_share_of_the_last_four_weeks_and_as_unsure():
    scenario = town(vaccine(lots([9000, 1000, 1000, 1000, 2000]), continues=0.8), weeks=6)
    assumed = assumed_deliveries(scenario, scenario.vaccines[0])
    assert [((lot.date - START).days, lot.doses, lot.sd) for lot in assumed] == [
        (day, 1000, 100) for day in (35, 42, 49)
    ]
    assert {lot.expires - lot.date for lot in assumed} == {dt.timedelta(weeks=4)}
    rest = remaining(scenario)
    assert [lot.assumed for lot in rest.vaccines[0].deliveries] == [False] * 5 + [True] * 3
    assert remaining(rest) == rest


def test_once_the_promises_have_run_out_supply_continues_from_what_came():
    scenario = live([1000, 1000, 1000, 1000], promised=[1000] * 2, continues=0.5)
    assumed = assumed_deliveries(scenario, scenario.vaccines[0])
    assert (assumed[0].date.isoformat(), assumed[0].doses, assumed[0].sd) == (week(4), 500, 50)


def test_a_supplier_that_falls_short_is_trusted_less():
    scenario = live([400] * 4)
    assert trust(scenario) == {"A": (1600 + 2000) / (4000 + 2000)}
    coming = [
        lot for lot in remaining(scenario).vaccines[0].deliveries if lot.date >= scenario.progress.today
    ]
    assert [lot.doses for lot in coming] == [600] * 4
    assert all(lot.sd > 100 for lot in coming)


@pytest.mark.parametrize(
    "scenario",
    [
        live([960] * 4),
        live([1500] * 4),
        live([400], today=1),
        live([]),
        live([400] * 4, weigh_promises=False),
        live([400] * 4, risk=None),
    ],
    ids=["within its spread", "generous", "too soon", "no record", "switched off", "fixed plan"],
)
def test_otherwise_its_promises_stand(scenario):
    assert trust(scenario) == {}
