"""The adaptive plan beside the rules of thumb, its own weekly re-planning, and perfect foresight."""

import math
import statistics
import time

import numpy as np

from tests.samples import TRIALS, sample, trial
from tests.simulation.worlds import adaptive, swing, swing_of_path, with_invitations
from vaxgui.engine.futures import Sampler
from vaxgui.engine.running import run
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.examples import example_data
from vaxgui.scenario.model import BookingCurve, Costs
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.compare import compare, differences, replanned_outcomes
from vaxgui.simulation.replanning import Replanning
from vaxgui.simulation.simulate import Trial, simulate
from vaxgui.simulation.tuning import RULES
from vaxgui.task import Task

HEADER = ["scenario", "policy", "protection", "risk", "wait, days", "swing: path", "given"]
SPEED_HEADER = ["scenario", "first picture, s", "at its risk, s"]
REPLANNING_HEADER = [
    "scenario",
    "futures",
    "risk: rule",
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
        f"{outcomes.risk.value:.1%}",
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
        "risk": None,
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
    """The rules are tuned with and without the file's reserve, which changes their invitations."""
    for name, as_given in cases(names):
        scenario = adaptive(as_given)
        for method in ("fast", "sdp"):
            plan = plan_for(scenario, method)
            futures = next(Sampler(plan.campaign).batches(2000, 0))
            lived = run(policy_of(plan), futures, Task())
            workload = np.diff(lived.curves["given"], axis=0, prepend=0)
            swings = [f"{swing_of_path(plan):.0%}", f"{swing(plan.scenario, workload):.0%}"]
            yield [name * (method == "fast"), f"adaptive, `{method}`", *_figures(simulate(plan)), *swings]
        rules = [row for row in compare(plan).policies if row.policy in RULES]
        winners = ", ".join(row.policy for row in rules if row.wins)
        if as_given.reserve_periods:
            others = compare(plan_for(as_given, "fast"), risk_limit=scenario.risk).policies
            rules += [row for row in others if row.policy in RULES]
        best = max(
            rules,
            key=lambda row: (
                row.outcomes.risk.low <= scenario.risk,
                row.outcomes.totals["protected_weeks"].mean,
            ),
        )
        yield [
            "",
            f"best rule: {best.policy}" + f" (better in all: {winners})" * bool(winners),
            *_figures(best.outcomes),
            "",
            "",
        ]
        foreseen = [_foreseen(plan, futures.take(np.array([number]))) for number in range(FORESEEN_FUTURES)]
        gain = sum(foreseen) / lived.totals["protected_weeks"][:FORESEEN_FUTURES].sum() - 1
        yield ["", "perfect foresight", f"{gain:+.1%}", "", "", "", ""]


def speed_rows(names, repeats=5):
    for name in names:
        scenario, times = adaptive(sample(name)), []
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
        plan = plan_for(adaptive(sample(name)), "fast")
        futures = Trial(plan.scenario, Sampler(plan.campaign), REPLANNED_FUTURES[name], 0)
        rule = futures.outcomes(policy_of(plan), Task())
        policy = Replanning(plan.scenario, Task(), caution=plan.caution)
        replanned = replanned_outcomes(policy, futures, math.inf, Task())
        gain, protection = differences(replanned, rule)[0], rule.totals["protected_weeks"].mean
        (_, risk, wait), (_, new_risk, new_wait) = _figures(rule), _figures(replanned)
        gained = f"{gain.mean / protection:+.1%} ± {2 * gain.error / protection:.1%}"
        yield [name, str(futures.runs), risk, new_risk, gained, wait, new_wait]
