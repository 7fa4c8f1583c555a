"""Does the re-planned robust policy protect as many people as the best-tuned rule, at the same risk?

    python -m tests.benchmarks.policies [CASE ...] [--futures N] [--tuning-futures N] [--as-given]

Both sides send the same invitations, those of the average-case plan, so only the booking limits differ. Both
are tuned on other futures than those reported. Re-planning gets the boldest shortage cost within the risk
limit; the rules are then tuned to the risk that it really ran. It keeps no reserve and
counts a delivery that may be late on its late date.
"""

import argparse
import math
import time

import numpy as np

from tests.samples import sample, sample_data
from tests.simulation.worlds import with_invitations
from vaxgui.planning.solve import solve
from vaxgui.simulation.compare import differences, replanned_outcomes
from vaxgui.simulation.expected_deliveries import ScenarioOutlook
from vaxgui.simulation.futures import Sampler, Stream
from vaxgui.simulation.replanning import Replanning
from vaxgui.simulation.rules import RulePolicy
from vaxgui.simulation.simulate import Trial
from vaxgui.simulation.state import SimulationState
from vaxgui.simulation.trade_offs import with_setting
from vaxgui.simulation.tuning import RULES, Tuning, setting_of
from vaxgui.task import Task

RISK_LIMIT = 0.1
SHORTAGE_COSTS = (4, 6, 9, 12, 18, 27, 40, 60)
RULE_FUTURES = 1000


def tight(name, share):
    rows = [row | {"doses": round(share * row["doses"])} for row in sample_data(name)["capacity"]]
    return sample(name, capacity=rows)


CASES = {
    "weekly-26": lambda: sample("weekly-26"),
    "weekly-26-tight": lambda: tight("weekly-26", 0.6),
    "weekly-52": lambda: sample("weekly-52"),
    "italy-2021": lambda: sample("italy-2021"),
}


class AssumingDelays(ScenarioOutlook):
    def coming(self, campaign, vaccine):
        lots = super().coming(campaign, vaccine)
        return [lot.model_copy(update={"late_chance": 1.0}) if lot.late_chance else lot for lot in lots]


def is_within_the_limit(scenario, outlook, trial):
    """Gives up at the first future that puts it over, since each one costs a solve for every week."""
    harmed = 0
    for futures in trial.batches():
        for run in range(futures.runs):
            campaign = SimulationState(scenario, futures.take(np.array([run])))
            harmed += bool(campaign.run(Replanning(scenario, Task(), outlook), Task()).harmed[0])
            if harmed > RISK_LIMIT * trial.runs:
                return False
    return True


def tuned_replanning(scenario, outlook, trial):
    for cost in SHORTAGE_COSTS:
        tuned = with_setting(scenario, "shortage", cost)
        if is_within_the_limit(tuned, outlook, trial):
            break
    return tuned


def best_rules(tuning):
    """The best of all the rules, and the best that keeps the shortest interval."""
    trial = Trial(tuning.sampler, tuning.runs, tuning.seed, Stream.TUNING)
    ranked = []
    for name in RULES:
        rule = tuning.best(name, Task())
        outcomes = trial.outcomes(RulePolicy(rule, tuning.invitations), Task())
        score = (-max(outcomes.risk.value, tuning.risk_limit), outcomes.totals["protected_weeks"].mean)
        ranked.append((score, name, rule))
    ranked.sort(key=lambda entry: entry[0], reverse=True)
    unstretched = next(entry for entry in ranked if entry[1] != "stretch")
    return dict(entry[1:] for entry in (ranked[0], unstretched))


def row(case, policy, outcomes, replanned):
    totals, risk = outcomes.totals, outcomes.risk
    protection = totals["protected_weeks"].mean
    gain, _ = differences(replanned, outcomes)
    lead = f"{gain.mean / protection:+.1%} ± {2 * gain.error / protection:.1%}"
    cells = [
        case,
        policy,
        f"{risk.value:.0%} ({risk.low:.0%} to {risk.high:.0%})",
        f"{totals['cancelled'].mean + totals['late_second_doses'].mean:,.0f}",
        f"{protection / 1e6:.1f}",
        f"{totals['fully_protected_weeks'].mean / 1e6:.1f}",
        "" if outcomes is replanned else lead,
    ]
    return f"| {' | '.join(cells)} |"


def study(case, futures, tuning_futures, as_given):
    scenario = CASES[case]()
    invitations = solve(scenario, "expected").invitations
    scenario = with_invitations(scenario, invitations)
    sampler = Sampler(scenario)
    outlook = ScenarioOutlook() if as_given else AssumingDelays()
    scenario = scenario if as_given else scenario.model_copy(update={"reserve_periods": 0})
    tuned = tuned_replanning(scenario, outlook, Trial(sampler, tuning_futures, 0, Stream.TUNING))
    reported = Trial(sampler, futures, 0)
    policy = Replanning(tuned, Task(), outlook)
    replanned = replanned_outcomes(policy, reported, math.inf, Task())
    yield row(case, f"re-planned: shortage cost {tuned.costs.shortage}", replanned, replanned)
    tuning = Tuning(sampler, invitations, max(replanned.risk.value, 0.01), runs=RULE_FUTURES, steps=20)
    for name, rule in best_rules(tuning).items():
        outcomes = reported.outcomes(RulePolicy(rule, invitations), Task())
        yield row("", f"{name}: {setting_of(rule, scenario)}", outcomes, replanned)
    yield from policy.notes


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--futures", type=int, default=60)
    parser.add_argument("--tuning-futures", type=int, default=30)
    parser.add_argument(
        "--as-given", action="store_true", help="re-plan with the file's reserve and lateness"
    )
    args = parser.parse_args()
    if unknown := set(args.cases) - set(CASES):
        parser.error(f"no such case: {', '.join(unknown)}")
    print("| case | policy | risk | people harmed | one dose | full course | re-planning's lead |")
    print("| --- " * 7 + "|")
    for case in args.cases or CASES:
        for line in study(case, args.futures, args.tuning_futures, args.as_given):
            print(line, flush=True)
    print(f"\n{time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main()
