"""A plan, or any policy, through many futures."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from vaxgui.engine.futures import Futures, Sampler, Stream
from vaxgui.engine.running import Policy, run
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.plan import Plan
from vaxgui.planning.shortfalls import Shortfall
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.likely import likely_schedule
from vaxgui.simulation.outcomes import Outcomes
from vaxgui.simulation.summary import Summary
from vaxgui.task import Task
from vaxgui.text.translation import tr

DEFAULT_RUNS = 2_000


def simulate(plan: Plan, runs: int = DEFAULT_RUNS, seed: int = 0, task: Task | None = None) -> Outcomes:
    """What the plan does to doses and people in `runs` random futures. The same seed gives the same ones."""
    task = task or Task()
    trial = Trial(plan.scenario, Sampler(plan.campaign, task), runs, seed, foreseen=plan.shortfalls)
    summary = Summary(plan.scenario, plan.shortfalls, slots=plan.correction is not None)
    outcomes = trial.summed(summary, policy_of(plan, trial.sampler), task)
    return (
        outcomes
        if plan.correction is None
        else replace(outcomes, likely=likely_schedule(plan, summary.mean_slots))
    )


class Trial:
    """One set of futures, to try any number of policies on."""

    def __init__(
        self,
        scenario: Scenario,
        sampler: Sampler,
        runs: int,
        seed: int,
        stream: int = Stream.REPORTED,
        foreseen: Sequence[Shortfall] = (),
    ) -> None:
        self.scenario, self.sampler, self.runs, self.seed, self.foreseen = (
            scenario,
            sampler,
            runs,
            seed,
            foreseen,
        )
        self._stream = stream

    def batches(self) -> Iterable[Futures]:
        return self.sampler.batches(self.runs, self.seed, self._stream)

    def outcomes(
        self,
        policy: Policy,
        task: Task,
        *,
        curves: bool = False,
        change: Callable[[Futures], Futures] | None = None,
    ) -> Outcomes:
        return self.summed(Summary(self.scenario, self.foreseen, curves=curves), policy, task, change)

    def summed(
        self, summary: Summary, policy: Policy, task: Task, change: Callable[[Futures], Futures] | None = None
    ) -> Outcomes:
        done = 0
        for futures in self.batches():
            step = task.step(done / self.runs, (done + futures.runs) / self.runs, tr("Simulating"))
            summary.add(run(policy, change(futures) if change else futures, step))
            done += futures.runs
        return summary.outcomes(self.seed, self.sampler.notes, task)
