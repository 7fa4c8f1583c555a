"""The adaptive plan beside the rules of thumb, its own weekly re-planning, and perfect foresight."""

import math
import statistics
import time

import numpy as np

from tests.samples import TRIALS, sample, trial
from tests.simulation.worlds import swing, with_invitations, with_let_down
from vaxgui.engine.futures import Sampler
from vaxgui.engine.running import run
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.examples import example_data
from vaxgui.scenario.model import BookingCurve, Costs
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.compare import compare, differences, replanned_outcomes
from vaxgui.simulation.let_down import let_down_of
from vaxgui.simulation.replanning import Replanning
from vaxgui.simulation.simulate import Trial, simulate
from vaxgui.simulation.tuning import RULES
from vaxgui.task import Task

HEADER = [
    "scenario",
    "protection",
    "let down",
    "wait",
    "swing: shown",
    "given",
    "`sdp`",
    "best rule",
    "its let down",
    "its wait",
    "foresight",
]
SPEED_HEADER = ["scenario", "first picture, s", "fitted, s"]
REPLANNING_HEADER = [
    "scenario",
    "futures",
    "let down: rule",
    "re-planned",
    "protection gained",
    "wait: rule",
    "re-planned",
]
FORESEEN_FUTURES = 20
REPLANNED_FUTURES = {"weekly-6": 400, "weekly-26": 100, "italy-2021": 60}


def cases(names):
    for name in names:
        yield name, sample(name)
    yield "priority-groups", validate(example_data("priority-groups"))
    for path in sorted((TRIALS / "campaigns").glob("*.vaxplan")):
        yield path.stem, trial(f"campaigns/{path.stem}")


def _figures(outcomes):
    totals = outcomes.totals
    return [
        f"{totals['protected_weeks'].mean / 1e6:.4g}",
        f"{(outcomes.let_down or let_down_of(outcomes, (), ())).further:.1%}",
        f"{totals['wait_days'].mean:.1f}",
    ]


def _foreseen(plan, future):
    """The most protection that any plan with these invitations could give in that future."""
    scenario = with_invitations(plan.scenario, plan.invitations)
    vaccines = []
    for vaccine, real in zip(scenario.vaccines, future.deliveries, strict=True):
        lots = zip(real.lots.rows, real.doses[:, 0], real.arrival[:, 0], strict=True)
        known = tuple(
            vaccine.deliveries[row].model_copy(
                update={"date": scenario.date_of(period), "doses": doses, "sd": 0, "late_chance": 0}
            )
            for row, doses, period in lots
        )
        vaccines.append(vaccine.model_copy(update={"deliveries": known}))
    responses = future.response[len(future.demand.sent) :, 0]
    waves = [
        wave.model_copy(update={"response": rate, "response_sd": 0})
        for wave, rate in zip(scenario.waves, responses, strict=True)
    ]
    known = {
        "let_down": None,
        "population": scenario.population - scenario.to_invite + int(plan.invitations.sum()),
        "vaccines": tuple(vaccines),
        "waves": tuple(waves),
        "booking_curve": BookingCurve(shares=tuple(future.curve[:, 0].tolist())),
        "costs": Costs(unserved=scenario.periods - scenario.first_dose_periods, late_second_dose=0),
    }
    return (
        simulate(plan_for(scenario.model_copy(update=known), "expected"), runs=1)
        .totals["protected_weeks"]
        .mean
    )


def rows(names):
    provinces = (
        (path.stem, trial(f"province/{path.stem}"))
        for path in sorted((TRIALS / "province").glob("*.vaxplan"))
        if path.stem != "province-live"
    )
    for name, as_given in (*cases(names), *provinces):
        scenario = with_let_down(as_given)
        draft, plan = plan_for(scenario, "fast"), plan_for(scenario, "sdp")
        outcomes, optimised = simulate(draft), simulate(plan)
        futures = next(Sampler(draft.campaign).batches(2000, 0))
        lived = run(policy_of(draft), futures, Task())
        workloads = outcomes.likely.workload.sum(axis=0), np.diff(lived.curves["given"], axis=0, prepend=0)
        comparison = compare(draft)
        rules = [row for row in comparison.policies if row.policy in RULES]
        best = max(rules, key=lambda row: (row.outcomes.is_within(comparison.limits), row.gain.mean))
        foresight = "–"
        if not draft.campaign.is_placed:
            foreseen = [
                _foreseen(draft, futures.take(np.array([number]))) for number in range(FORESEEN_FUTURES)
            ]
            foresight = f"{sum(foreseen) / lived.totals['protected_weeks'][:FORESEEN_FUTURES].sum() - 1:+.1%}"
        protection = outcomes.totals["protected_weeks"].mean
        yield [
            name,
            *_figures(outcomes),
            *(f"{swing(draft.scenario, workload):.0%}" for workload in workloads),
            f"{optimised.totals['protected_weeks'].mean / protection - 1:+.1%}",
            f"{best.gain.mean / protection:+.1%}",
            *_figures(best.outcomes)[1:],
            foresight,
        ]


def speed_rows(names, repeats=5):
    for name in names:
        scenario, times = with_let_down(sample(name)), []
        for _ in range(repeats + 1):
            marks = [time.perf_counter()]
            plan_for(
                scenario,
                "fast",
                task=Task(on_partial=lambda _, marks=marks: marks.append(time.perf_counter())),
            )
            times.append((marks[1] - marks[0], time.perf_counter() - marks[0]))
        yield [name, *(f"{statistics.median(column):.2f}" for column in zip(*times[1:], strict=True))]


def replanning_rows(names):
    for name in (name for name in names if name in REPLANNED_FUTURES):
        plan = plan_for(with_let_down(sample(name)), "fast")
        futures = Trial(plan.scenario, Sampler(plan.campaign), REPLANNED_FUTURES[name], 0)
        rule = futures.outcomes(policy_of(plan), Task())
        policy = Replanning(plan.scenario, Task(), caution=plan.caution)
        replanned = replanned_outcomes(policy, futures, math.inf, Task())
        gain, protection = differences(replanned, rule)[0], rule.totals["protected_weeks"].mean
        (_, risk, wait), (_, new_risk, new_wait) = _figures(rule), _figures(replanned)
        gained = f"{gain.mean / protection:+.1%} ± {2 * gain.error / protection:.1%}"
        yield [name, str(futures.runs), risk, new_risk, gained, wait, new_wait]
