"""A plan, or any policy, through many futures."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from vaxgui.engine.futures import Futures, Sampler, Stream
from vaxgui.engine.running import Policy, run
from vaxgui.engine.shapes import SHAPES
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.plan import Plan
from vaxgui.planning.shortfalls import Shortfall
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.let_down import let_down_of
from vaxgui.simulation.likely import likely_schedule
from vaxgui.simulation.outcomes import Outcomes
from vaxgui.simulation.safety_stock import safety_stocks
from vaxgui.simulation.summary import Summary
from vaxgui.task import Task
from vaxgui.text.translation import tr

DEFAULT_RUNS = 2_000
_FEWEST_OF_A_SHAPE, _MOST_OF_A_SHAPE = 100, 25_000
Change = Callable[[Futures], Futures]


def _as_drawn(futures: Futures) -> Futures:
    return futures


def simulate(
    plan: Plan, runs: int = DEFAULT_RUNS, seed: int = 0, task: Task | None = None, *, failing: bool = False
) -> Outcomes:
    """What the plan does to doses and people in `runs` random futures. The same seed gives the same ones."""
    task = task or Task()
    sampler = Sampler(plan.campaign, task)
    trial = Trial(
        plan.scenario, sampler, runs, seed, plan.shortfalls, failing or bool(plan.campaign.let_down)
    )
    summary = Summary(plan.scenario, plan.shortfalls, slots=plan.caution is not None)
    outcomes = trial.summed(summary, policy_of(plan, sampler), task)
    if plan.caution is None:
        return outcomes
    likely = likely_schedule(plan, summary.mean_slots)
    return replace(outcomes, likely=likely, safety_stocks=tuple(safety_stocks(plan, sampler)))


@dataclass(frozen=True, eq=False)
class Trial:
    """One set of futures, to try any number of policies on. With `failing`, as many again of every shape give
    the share let down."""

    scenario: Scenario
    sampler: Sampler
    runs: int
    seed: int
    foreseen: Sequence[Shortfall] = ()
    failing: bool = False
    stream: int = Stream.REPORTED

    def batches(self) -> Iterable[Futures]:
        return self.sampler.batches(self.runs, self.seed, self.stream)

    def outcomes(
        self, policy: Policy, task: Task, *, curves: bool = False, change: Change = _as_drawn
    ) -> Outcomes:
        return self.summed(Summary(self.scenario, self.foreseen, curves=curves), policy, task, change)

    def summed(self, summary: Summary, policy: Policy, task: Task, change: Change = _as_drawn) -> Outcomes:
        done, smooth = 0, task.step(0, 0.6 if self.failing else 1, tr("Simulating"))
        for futures in self.batches():
            step = smooth.step(done / self.runs, (done + futures.runs) / self.runs)
            summary.add(run(policy, change(futures), step))
            done += futures.runs
        outcomes = summary.outcomes(self.seed, self.sampler.notes, task)
        if not self.failing:
            return outcomes
        each = min(max(self.runs // SHAPES, _FEWEST_OF_A_SHAPE), _MOST_OF_A_SHAPE)
        shaped = self.sampler.of_every_shape(each, self.seed, self.stream)
        runs = (run(policy, change(futures), task.silent(), stock=False) for futures in shaped)
        return replace(outcomes, let_down=let_down_of(outcomes, runs, self.foreseen))
