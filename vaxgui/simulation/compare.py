"""Policies side by side, on the same futures and with the same notice."""

import contextlib
import time
from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import Sampler
from vaxgui.engine.running import run
from vaxgui.languages import with_english
from vaxgui.ledger.sharing import in_proportion
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.placing.classes import on_classes
from vaxgui.planning.plan import Plan
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import Comparison, Difference, Limits, Outcomes, PolicyResult
from vaxgui.simulation.replanning import Replanning
from vaxgui.simulation.simulate import DEFAULT_RUNS, Trial
from vaxgui.simulation.summary import Summary
from vaxgui.simulation.tuning import RULES, Entry, Tuning, limits_of
from vaxgui.task import Stopped, Task
from vaxgui.text.formats import count
from vaxgui.text.translation import tr

_LEAST_RISK_LIMIT = 0.01
_FEWEST_TO_JUDGE = 10


def invitations_note() -> tuple[str, ...]:
    return with_english(
        lambda: [
            tr(
                "The rules decide only the slots. They invite as the plan on averages does. Earlier "
                "invitations add protection, and also waiting."
            )
        ]
    )


def on_averages(scenario: Scenario, task: Task) -> Plan:
    """The fixed plan with everything at its mean, whose invitations the rules use."""
    return plan_for(scenario.fixed(), "expected", task=task)


def for_rules(plan: Plan, inviting: Plan) -> Schedule:
    """The plan's classes of places, which lose as much to packs and vials as it does, with the other
    plan's invitations."""
    coarse = on_classes(plan.schedule)[0]
    demand, uninvited = coarse.campaign.demand, coarse.campaign.places.people.uninvited
    invitations = in_proportion(
        inviting.schedule.invitations.sum(axis=0), uninvited[:, demand.group[demand.own]]
    )
    return replace(coarse, invitations=invitations, boosters=None)


def simulate_rule(
    scenario: Scenario,
    name: str,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    risk_limit: float | None = None,
    task: Task | None = None,
) -> tuple[str, Outcomes]:
    """One of RULES, tuned on other futures: its setting in words, and its outcomes."""
    limits, task = limits_of(scenario, risk_limit), task or Task()
    expected = on_averages(scenario, task.step(0, 0.1))
    sampler = Sampler(expected.campaign, task)
    placed = plan_for(scenario, "fast", task=task.silent()) if expected.campaign.is_placed else expected
    tuning = Tuning(sampler, for_rules(placed, expected), limits, seed)
    _, setting, policy = tuning.entry(name, task.step(0.1, 0.7))
    return setting, Trial(expected.scenario, sampler, runs, seed, failing=True).outcomes(
        policy, task.step(0.7, 1), curves=True
    )


def compare(
    plan: Plan,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    risk_limit: float | None = None,
    replan_seconds: float = 0,
    task: Task | None = None,
) -> Comparison:
    """The rules are tuned to `risk_limit`, or else to the scenario's limits, or a fixed plan's risk. The
    table goes through `task.partial` before any re-planning, and from then on Stop returns what there is."""
    limits, task = limits_of(plan.scenario, risk_limit), task or Task()
    scenario, first = plan.scenario, task.step(0, 0.3 if replan_seconds else 1)
    if plan.method == "expected" and plan.caution is None:
        robust, expected = plan_for(scenario, "fast", task=first.step(0, 0.1)), plan
    else:
        robust, expected = plan, on_averages(scenario, first.step(0, 0.1))
    sampler = Sampler(plan.campaign, task)
    notes = invitations_note()
    if robust is not plan:
        notes += with_english(
            lambda: [tr("“This plan” is a quick draft, since yours is the plan on averages.")]
        )
    places = for_rules(robust, expected)
    if risk_limit is None and not scenario.adapts:
        own = Tuning(sampler, on_classes(robust.schedule)[0], limits, seed, DEFAULT_RUNS).risk_of(
            policy_of(robust), task
        )
        limits = Limits(max(_LEAST_RISK_LIMIT, round(own, 2)))
    tuning = Tuning(sampler, places, limits, seed)
    entries = [planned_once("robust", robust, sampler), planned_once("expected", expected, sampler)]
    entries += [tuning.entry(name, step) for name, step in first.step(0.1, 0.8).each(RULES)]
    trial = Trial(scenario, sampler, runs, seed, robust.shortfalls, failing=bool(limits.let_down))
    rows = _tried(entries, trial, first.step(0.8, 1))
    notes += sampler.notes
    comparison = Comparison(_judged(rows), scenario.notice, limits, notes=notes)
    task.partial(comparison)
    if replan_seconds <= 0:
        return comparison
    policy = Replanning(scenario, task, caution=robust.caution)
    outcomes = replanned_outcomes(policy, trial, replan_seconds, task.step(0.3, 1))
    if outcomes is None:
        return comparison
    rows = _tried(entries, Trial(scenario, sampler, outcomes.runs, seed, foreseen=trial.foreseen), Task())
    rows.append(("replanned", policy.setting, outcomes))
    return replace(
        comparison,
        replanned=_judged(rows),
        notes=comparison.notes + policy.notes,
    )


def planned_once(name: str, plan: Plan, sampler: Sampler) -> Entry:
    fixed = plan.caution is None
    (setting,) = with_english(lambda: [tr("planned once") if fixed else tr("corrected as deliveries come")])
    return name, setting, policy_of(plan, sampler)


def _tried(entries: list[Entry], trial: Trial, task: Task) -> list[tuple[str, str, Outcomes]]:
    return [
        (name, setting, trial.outcomes(policy, step, curves=True))
        for (name, setting, policy), step in task.each(entries)
    ]


def replanned_outcomes(policy: Replanning, trial: Trial, seconds: float, task: Task) -> Outcomes | None:
    """On as many of the trial's futures as fit in the time, and at least one unless stopped."""
    scenario, began, done = trial.scenario, time.monotonic(), 0
    summary = Summary(scenario, trial.foreseen)
    singles = (futures.take(np.array([one])) for futures in trial.batches() for one in range(futures.runs))
    with contextlib.suppress(Stopped):
        for future in singles:
            spent = time.monotonic() - began
            if done and spent * (done + 1) / done > seconds:
                break
            fraction = max(spent / seconds, done / trial.runs)
            step = task.step(
                fraction, fraction, tr("Re-planning simulation {number}", number=count(done + 1))
            )
            summary.add(run(policy, future, step))
            done += 1
    return summary.outcomes(trial.seed, trial.sampler.notes, Task()) if done else None


def _judged(rows: list[tuple[str, str, Outcomes]]) -> tuple[PolicyResult, ...]:
    results = []
    for name, setting, outcomes in rows:
        gain, extra_risk = differences(outcomes, rows[0][2])
        wait = _paired(outcomes.samples["wait_days"] - rows[0][2].samples["wait_days"])
        # Each is better, or worse, only beyond two standard errors.
        gains = [(gain.mean, gain.error), (-extra_risk.mean, extra_risk.error), (-wait.mean, wait.error)]
        better = any(mean > 2 * error for mean, error in gains)
        worse = any(mean < -2 * error for mean, error in gains)
        wins = better and not worse and outcomes.runs >= _FEWEST_TO_JUDGE
        results.append(PolicyResult(name, setting, outcomes, gain, extra_risk, wins))
    return tuple(results)


def differences(outcomes: Outcomes, reference: Outcomes) -> tuple[Difference, Difference]:
    """Protected person-weeks and further risk or share let down, less the reference's, future by future."""

    def harmed(of: Outcomes) -> Floats:
        return np.asarray(of.samples["unforeseen"] > 0, dtype=float)

    gain = outcomes.samples["protected_weeks"] - reference.samples["protected_weeks"]
    if (own := outcomes.let_down) and (other := reference.let_down):
        return _paired(gain), Difference(own.further - other.further, float(np.hypot(own.error, other.error)))
    return _paired(gain), _paired(harmed(outcomes) - harmed(reference))


def _paired(values: Floats) -> Difference:
    return Difference(float(values.mean()), float(values.std() / np.sqrt(max(len(values) - 1, 1))))
