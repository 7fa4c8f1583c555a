"""What each constant earns: the plans with it switched off, against those with it."""

import functools
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from tests.benchmarks import policies
from tests.campaigns import campaign
from tests.planning.placing.cases import random_scenario
from tests.samples import trial
from tests.simulation.worlds import swing, swing_of_path, with_let_down
from vaxgui.engine.mean_run import on_means
from vaxgui.planning.constants import CONSTANTS, ByPeriod
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.simulate import simulate

HEADER = ["constant", "tried at", "protection: mean", "worst", "other mean changes"]
OFF = {
    "slots_per_person": 1,
    "path_margin": 0,
    "path_late_chance": 1,
    "workload_rise_cost": 0,
    "first_dose_rise_cost": 0,
    "workload_fall_cost": 0,
    "slot_cost": 0,
    "least_unserved_weeks": 0,
    "invitation_gain": 1,
    "half_gain_scale": ByPeriod(1e-9, 1e-9),
    "catch_up_rate": ByPeriod(0, 0),
    "spare_stock_rate": ByPeriod(0, 0),
    "least_safety": 0,
    "tolerated_loss": 1,
    "future_classes": 1,
    "uneven_coverage_costs": ((1, 0),),
    "longest_vial_wait_days": 0,
}
# All but the wait are in percentage points.
SIDE_EFFECTS = (
    "wait, days",
    "swing",
    "swing of first doses",
    "idle slots",
    "gap between regions",
    "left in vials",
    "risk",
)


@functools.cache
def scenarios():
    named = [scenario for _, scenario in policies.cases(["weekly-6", "weekly-26", "italy-2021", "daily-91"])]
    named += [trial(f"province/{name}") for name in ("province", "province-lumpy")]
    named += [random_scenario(seed, spread=0.15) for seed in range(10)]
    drawn = [validate(campaign(seed)) for seed in range(20)]
    return [*map(with_let_down, [*named, *drawn[:10]]), *drawn[10:]]


def _figures(scenario):
    plan = plan_for(scenario, "fast")
    outcomes = simulate(plan)
    totals, run = {name: total.mean for name, total in outcomes.totals.items()}, on_means(plan.schedule)
    coverage = plan.schedule.first.sum(axis=1).cumsum(axis=1) / plan.campaign.places.population[:, None]
    shares = [
        np.nan_to_num(swing_of_path(plan)),
        np.nan_to_num(swing(plan.scenario, plan.first)),
        totals["idle_slots"] / max(totals["first_doses"], 1),
        np.ptp(coverage, axis=0).max(),
        run.vial_waste.sum() / max(run.drawn.sum(), 1),
        outcomes.let_down.further if outcomes.let_down else outcomes.further_risk.value,
    ]
    return [totals["protected_weeks"], totals["wait_days"], *(100 * share for share in shares)]


def _with(changes):
    usual = dict(vars(CONSTANTS))
    vars(CONSTANTS).update(changes)
    found = np.array([_figures(scenario) for scenario in scenarios()])
    vars(CONSTANTS).update(usual)
    return found


def rows():
    with ProcessPoolExecutor() as pool:
        results = pool.map(_with, [{}, *({name: value} for name, value in OFF.items())])
        usual = next(results)
        for (name, value), found in zip(OFF.items(), results, strict=True):
            protection, grown = (found[:, 0] + 1) / (usual[:, 0] + 1) - 1, (found - usual)[:, 1:].mean(axis=0)
            others = [
                f"{what} {by:+.1f}" for what, by in zip(SIDE_EFFECTS, grown, strict=True) if abs(by) >= 0.2
            ]
            shown = (
                value.week
                if isinstance(value, ByPeriod)
                else value[0][1]
                if isinstance(value, tuple)
                else value
            )
            yield [
                f"`{name}`",
                f"{shown:g}",
                f"{protection.mean():+.1%}",
                f"{protection.min():+.1%}",
                "; ".join(others),
            ]
