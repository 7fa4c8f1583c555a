import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tests.planning.placing.cases import country, region
from tests.simulation.worlds import START, town, tuning_of, vaccine, week
from vaxgui.errors import InputError
from vaxgui.scenario.progress import Progress
from vaxgui.simulation.history import History, HistoryOutlook, Shipment, SupplierForecast
from vaxgui.simulation.replay import replay
from vaxgui.task import Task


def day(number, days=0):
    return START + dt.timedelta(weeks=number, days=days)


def weekly(doses, since=0):
    return tuple(Shipment("A", day(number), amount) for number, amount in enumerate(doses, since))


@pytest.fixture(scope="module")
def scenario():
    lots = [{"doses": 1000, "sd": 200, "expires": week(number + 5)} for number in range(10)]
    return town(vaccine(lots), weeks=8, people=20_000, capacity=5000, notice_periods=1)


@pytest.fixture(scope="module")
def history():
    forecasts = (
        SupplierForecast(day(2), weekly([1200] * 8, since=2)),
        SupplierForecast(day(5), weekly([1100] * 5, since=5)),
    )
    return History(weekly([900, 1100, 1250, 1000, 1200, 1100, 1000, 1100, 1100, 1100]), forecasts, day(10))


@pytest.fixture(scope="module")
def replayed(scenario, history):
    return replay(scenario, history)


def test_every_policy_receives_what_really_came(replayed):
    assert replayed.periods == 10 and replayed.policies[-1].policy == "replanned"
    for row in replayed.policies:
        used = sum(row.totals[name] for name in ("first_doses", "second_doses", "expired", "left_in_stock"))
        assert row.totals["delivered"] == used == 10_850


@pytest.mark.parametrize("what", ["actual", "forecasts"])
def test_changing_later_data_changes_no_earlier_decision(scenario, history, replayed, what):
    # Both changes become known during week 3, so week 4 is the first to act on them, with a week's notice.
    later = {
        "actual": history.actual[:3] + weekly([3000] * 4, since=3),
        "forecasts": (history.forecasts[0], SupplierForecast(day(3, 1), weekly([2500] * 6, since=4))),
    }
    changed = replay(scenario, replace(history, **{what: later[what]}, until=day(8)))
    for before, after in zip(replayed.policies, changed.policies, strict=True):
        differs = np.flatnonzero(before.first_dose_limits[0] != after.first_dose_limits[0])
        assert before.setting == after.setting
        if before.policy in ("robust", "expected"):
            assert not len(differs)
        else:
            assert differs[0] == 5 if before.policy in ("hold-back", "replanned") else differs[0] >= 5


def test_a_forecast_replaces_the_promises_and_takes_their_spread_and_shelf_life(scenario, history):
    outlook = HistoryOutlook(scenario, history)
    assert [lot.doses for lot in outlook.known(1)["A"]] == [1000] * 9
    first = outlook.known(3)["A"][0]
    assert (first.date, first.doses, first.sd, first.expires) == (day(3), 1200, 240, day(8))


def test_an_overdue_promise_is_awaited_only_until_it_comes_or_its_lateness_runs_out():
    scenario = town(vaccine([{"doses": 500, "late_chance": 0.2, "late_by": 1}]))
    forecast = SupplierForecast(day(1), weekly([500]))

    def expected(actual, period):
        outlook = HistoryOutlook(scenario, History(actual, (forecast,), day(3)))
        return [(lot.date, lot.doses) for lot in outlook.known(period)["A"]]

    assert expected((), 1) == [(day(1), 500)]
    assert expected(weekly([500]), 1) == expected((), 2) == []


def test_a_live_campaign_is_replayed_from_today_or_else_from_its_start(scenario, history, replayed):
    def live(today):
        progress = Progress(today=today, given=[{"vaccine": "A", "date": day(1), "first": 300}])
        return replay(scenario.model_copy(update={"progress": progress}), history)

    assert live(day(6)).scenario.start == day(6)
    assert live(day(10)).policies[-1].totals == pytest.approx(replayed.policies[-1].totals, abs=10)


def test_a_history_that_ends_before_the_first_period_is_refused(scenario, history):
    with pytest.raises(InputError, match="nothing to replay"):
        replay(scenario, replace(history, until=day(0, 5)))


def test_every_policy_weighs_a_failing_supplier_and_continues_its_supply():
    lots = [{"doses": 1000, "sd": 100}] * 6
    scenario = town(vaccine(lots, continues=0.5), weeks=8, people=20_000, capacity=5000, risk=0.05)
    known = HistoryOutlook(scenario, History(weekly([400] * 10), (), day(10))).known(4)["A"]
    assert [(lot.doses, lot.assumed) for lot in known] == [(600, False)] * 2 + [(250, True)] * 4


def test_rules_do_not_trust_in_full_a_vaccine_that_had_no_promises_when_they_were_tuned():
    scenario = town(vaccine([{"doses": 1000, "sd": 400}] * 6), vaccine([], name="B"), weeks=4, people=9000)
    tried, untried = tuning_of(scenario, 9000).best("release", Task()).trust
    assert untried == tried < 1


def test_a_replay_by_region_says_that_re_planning_ignores_them():
    regions = [region(name, 1000, 500, lead_periods=1) for name in ("North", "South")]
    found = replay(country(regions, vaccine([400] * 4), weeks=2), History(weekly([400] * 4), (), day(4)))
    assert any(note.startswith("Re-planning ignores regions") for note in found.notes)
