"""A plan, or any policy, through many futures."""

from collections.abc import Callable, Iterable, Sequence

from vaxgui.planning.plan import Plan, Shortfall
from vaxgui.simulation.futures import Futures, Sampler, Stream
from vaxgui.simulation.outcomes import Outcomes
from vaxgui.simulation.policies import policy_of
from vaxgui.simulation.state import Policy, SimulationState
from vaxgui.simulation.summary import Summary
from vaxgui.task import Task
from vaxgui.text.translation import tr

DEFAULT_RUNS = 2_000


def simulate(plan: Plan, runs: int = DEFAULT_RUNS, seed: int = 0, task: Task | None = None) -> Outcomes:
    """What the plan does to doses and people in `runs` random futures. The same seed gives the same ones."""
    task = task or Task()
    sampler = Sampler(plan.scenario, task)
    trial = Trial(sampler, runs, seed, foreseen=plan.shortfalls)
    return trial.outcomes(policy_of(plan, sampler), task, curves=True, slots=plan.correction is not None)


class Trial:
    """One set of futures, to try any number of policies on."""

    def __init__(
        self,
        sampler: Sampler,
        runs: int,
        seed: int,
        stream: int = Stream.REPORTED,
        foreseen: Sequence[Shortfall] = (),
    ) -> None:
        self.sampler = sampler
        self.runs = runs
        self.seed = seed
        self.foreseen = foreseen
        self._stream = stream

    def batches(self) -> Iterable[Futures]:
        return self.sampler.batches(self.runs, self.seed, self._stream)

    def outcomes(
        self,
        policy: Policy,
        task: Task,
        *,
        curves: bool = False,
        slots: bool = False,
        change: Callable[[Futures], Futures] = lambda futures: futures,
    ) -> Outcomes:
        scenario = self.sampler.scenario
        summary = Summary(scenario, self.foreseen, curves=curves, slots=slots)
        done = 0
        for futures in self.batches():
            state = SimulationState(scenario, change(futures))
            step = task.step(done / self.runs, (done + futures.runs) / self.runs, tr("Simulating"))
            summary.add(state, state.run(policy, step))
            done += futures.runs
        return summary.outcomes(self.seed, self.sampler.notes, task)
