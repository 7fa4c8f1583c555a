"""A plan, or any policy, through many futures."""

from collections.abc import Callable, Iterable

import numpy as np

from vaxgui.planning.plan import Plan, VaccinePlan
from vaxgui.simulation.futures import Futures, Sampler, Stream
from vaxgui.simulation.outcomes import Outcomes
from vaxgui.simulation.state import Policy, SimulationState
from vaxgui.simulation.summary import Summary
from vaxgui.task import Task

DEFAULT_RUNS = 2_000


class FixedPlan:
    """The plan as published, whatever happens."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._pairs = [pairs_by_period(vaccine) for vaccine in plan.vaccines]

    def decide(self, state: SimulationState) -> None:
        period = state.period
        if period == 0:
            for wave, people in enumerate(self._plan.invitations):
                state.invite(wave, people)
        for vaccine, doses in enumerate(self._plan.vaccines):
            course, limit = state.courses[vaccine], float(doses.first[period])
            course.withdrawn[period] = state.announced.get((vaccine, period), limit) - limit
            course.publish(period, limit, self._pairs[vaccine][period])


def pairs_by_period(vaccine: VaccinePlan, offset: int = 0) -> list[dict[int, float]]:
    """For each first-dose period, its people by the period of their second dose, plus `offset`."""
    by_period: list[dict[int, float]] = [{} for _ in vaccine.first]
    for first, second, people in sorted(np.reshape(vaccine.pairs, (-1, 3)).tolist()):
        by_period[first][second + offset] = float(people)
    return by_period


def simulate(plan: Plan, runs: int = DEFAULT_RUNS, seed: int = 0, task: Task | None = None) -> Outcomes:
    """What the plan does to doses and people in `runs` random futures. The same seed gives the same ones."""
    task = task or Task()
    return Trial(Sampler(plan.scenario, task), runs, seed).outcomes(FixedPlan(plan), task, curves=True)


class Trial:
    """One set of futures, to try any number of policies on."""

    def __init__(self, sampler: Sampler, runs: int, seed: int, stream: int = Stream.REPORTED) -> None:
        self.sampler = sampler
        self.runs = runs
        self.seed = seed
        self._stream = stream

    def batches(self) -> Iterable[Futures]:
        return self.sampler.batches(self.runs, self.seed, self._stream)

    def outcomes(
        self,
        policy: Policy,
        task: Task,
        *,
        curves: bool = False,
        change: Callable[[Futures], Futures] = lambda futures: futures,
    ) -> Outcomes:
        scenario = self.sampler.scenario
        summary = Summary(scenario, curves=curves)
        done = 0
        for futures in self.batches():
            state = SimulationState(scenario, change(futures))
            step = task.step(done / self.runs, (done + futures.runs) / self.runs, "Simulating")
            summary.add(state, state.run(policy, step))
            done += futures.runs
        return summary.outcomes(self.seed, self.sampler.notes, task)
