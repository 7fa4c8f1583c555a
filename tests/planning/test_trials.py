"""Campaigns on which a plan once collapsed or broke a limit, each with its right figure."""

import numpy as np
import pytest

from tests.campaigns import campaign
from tests.planning.test_properties import mean, result_of
from tests.samples import trial_data
from vaxgui.engine.mean_run import on_means
from vaxgui.planning.publishing.records import adopt
from vaxgui.scenario.live.update import first_draft, updated


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("plans/live-region-collapse", 6_300),
        ("plans/wider-interval", 1_493),
        ("plans/wider-interval-certain", 2_250),
        ("plans/equal-regions-cliff", 114_600),
        ("plans/tiny-risk", 2_900),
        ("province/province", 0.59 * 2e6),
        ("province/province-wide", 0.59 * 2e6),
        ("province/province-lumpy", 0.6 * 2e6),
    ],
)
def test_first_doses(name, least):
    result = result_of(trial_data(name))
    assert mean(result) >= least
    assert result.outcomes.further_risk.low <= result.scenario.risk


@pytest.mark.parametrize(("name", "first"), [("weekly-expiry", 8000), ("near-region", 4000)])
def test_a_short_dated_lot_serves_whom_it_can_reach_in_time(name, first):
    result = result_of(trial_data(f"stock/{name}"))
    assert result.plan.first.sum() == mean(result) == first


@pytest.mark.parametrize("name", ["plans/workload-limit", "province/province-workload"])
def test_the_limit_on_workload_change_holds(name):
    result = result_of(trial_data(name))
    assert 0 < np.abs(np.diff(result.slots().both.values)).max() <= result.scenario.max_workload_change


def test_giving_fewer_doses_than_planned_does_not_raise_the_forecast():
    data = trial_data("province/province-lumpy")
    result, forecasts = result_of(data), []
    for _ in range(4):
        forecasts.append(result.likely("with_first_dose").values[-1] / data["population"])
        record = adopt(result.scenario, result.plan).model_dump(mode="json", by_alias=True)
        data, monday = data | {"adopted": record}, result.dates[0].isoformat()
        draft = first_draft(data, result.dates[1])
        for row in draft["given"]:
            if row["date"] == monday:
                row |= {dose: row.get(dose, 0) // 2 for dose in ("first", "second")}
        data = updated(data, draft).data
        result = result_of(data)
    assert max(forecasts[1:]) <= forecasts[0] + 0.005, forecasts


def test_each_district_s_invitations_fill_its_first_week():
    schedule = result_of(trial_data("cholera/published")).plan.schedule
    assert on_means(schedule, all_booked=False).first[:, 0, 0] == pytest.approx(
        schedule.first[:, 0, 0], rel=0.05
    )


def test_a_second_dose_that_a_far_region_lacks_costs_no_slots_of_other_vaccines():
    plan = result_of(campaign(13, unsure=False) | {"risk": None}).plan
    assert plan.schedule.protection > 0.97 * plan.pooled.protection and plan.first.sum() > 19_000
