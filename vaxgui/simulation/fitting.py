"""The search for the boldest correction of a path that keeps the scenario's risk."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.planning.moments import lots_of
from vaxgui.planning.plan import Plan, VaccinePlan
from vaxgui.planning.schedules import published_limits
from vaxgui.planning.solve import Solving
from vaxgui.regions.courses import SINGLE
from vaxgui.regions.layout import layout_of
from vaxgui.regions.place import cut_down, place
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.futures import Futures, Sampler, Stream
from vaxgui.simulation.policies import CorrectedPlan, margins_of
from vaxgui.simulation.rules import unavoidable_harm
from vaxgui.simulation.state import SimulationState
from vaxgui.task import Task

_USUAL = 1.3  # the correction × the deliveries' spreads in all / population
_LEAST, _LEAST_CEILING, _MOST = 1e-60, 0.1, 1e9
# A smaller risk takes more futures to measure, and a very long campaign can afford fewer.
_RUNS, _FEWEST_RUNS, _CELLS, _USUAL_RISK = 2_000, 300, 600_000, 0.03
_AIM, _TOO_SAFE = 0.83, 0.72  # of the risk
_TRIES = 3
_CUTS = 4  # a cut that saves no whole pack frees no stock, so the guard looks again
Courses = dict[tuple[int, int, int], int]  # people by vaccine, first period, and second period or SINGLE


class Fitting:
    """Fits the best path so far. A later plan of a campaign is no bolder than the `earlier` one: if each took
    the whole risk anew, it would add up over the weeks. Given the `whole` scenario, of which the pooled
    one was solved, the path is first placed in its regions."""

    def __init__(
        self, solving: Solving, earlier: float | None, task: Task, whole: Scenario | None = None
    ) -> None:
        self._solving = solving
        self._scenario = scenario = whole or solving.scenario
        self._whole = whole
        self._placed: tuple[object, Plan] | None = None
        self._sampler = Sampler(scenario, task)
        self._margins = margins_of(self._sampler)
        self._risk = scenario.risk or 0.0
        usual = max(_FEWEST_RUNS, min(_RUNS, _CELLS // (scenario.periods * len(scenario.vaccines))))
        self._runs = int(np.clip(usual * _USUAL_RISK / self._risk, usual, 10 * usual))
        self._ceiling = max(earlier or _MOST, _LEAST_CEILING)
        spread = 0.0
        for lots in (lots_of(scenario, vaccine) for vaccine in scenario.vaccines):
            late = lots.late_chance * (1 - lots.late_chance) * (lots.late > lots.on_time)
            spread += np.sqrt(np.diag(lots.covariance) + late * lots.doses**2).sum()
        self.guess = min(self._ceiling, _USUAL * scenario.population / spread if spread else _MOST)

    def guarded(self, correction: float, task: Task, periods: int = 1) -> Plan:
        """The path, cut to what the guard allows in the limits that are published in so many periods."""
        path = replace(self._path(task), correction=correction)
        firm = min(self._scenario.commitment + periods, self._scenario.first_dose_periods)
        cut, allowed = self._cut(path, firm)
        if not cut:
            return path
        if not path.split:
            courses = self._courses(path.vaccines) | cut | allowed
            return replace(self._proven(courses, firm, task), correction=correction)
        pooled = self._courses(path.split.pooled)
        if any(vaccine.pack_doses for vaccine in self._scenario.vaccines):
            published = published_limits(self._scenario)
            courses = {
                key: people
                for key, people in self._courses(path.vaccines).items()
                if key[:2] not in published
            }
            cut = _evened(courses, cut)
        for _ in range(_CUTS):
            path = cut_down(path, cut, task)
            pooled = {key: min(people, cut.get(key, people)) for key, people in pooled.items()}
            if not (cut := self._cut(path, firm)[0]):
                break
        proven = self._proven(pooled, firm, task)
        assert path.split is not None
        return replace(
            path, cost=proven.cost, notes=proven.notes, split=replace(path.split, pooled=proven.vaccines)
        )

    def _cut(self, path: Plan, firm: int) -> tuple[Courses, Courses]:
        """The people left in the courses that the guard cuts, and in all that it allows."""
        state = SimulationState(self._scenario, self._sampler.central())
        CorrectedPlan(path, self._margins).cut(state, firm)
        allowed = {
            (vaccine, period, later): int(np.sum(people))
            for vaccine, course in enumerate(state.courses)
            for period in range(firm)
            for later, people in (course.pairs.get(period) or {SINGLE: course.limits[period]}).items()
        }
        cut = {
            key: allowed.get(key, 0)
            for key, people in self._courses(path.vaccines).items()
            if key[1] < firm and allowed.get(key, 0) < people
        }
        return cut, allowed

    def _path(self, task: Task) -> Plan:
        best = self._solving.best
        if self._placed is None or self._placed[0] is not best:
            path = self._solving.plan()
            self._placed = best, place(path, task, self._whole) if self._whole else path
        return self._placed[1]

    def _courses(self, vaccines: Iterable[VaccinePlan]) -> Courses:
        courses: Courses = {}
        for vaccine, doses in enumerate(vaccines):
            rows = doses.pairs.tolist()
            if self._scenario.vaccines[vaccine].single_dose:
                rows = [[period, SINGLE, people] for period, people in enumerate(doses.first.tolist())]
            courses |= {(vaccine, period, later): people for period, later, people in rows}
        return courses

    def _proven(self, courses: Courses, firm: int, task: Task) -> Plan:
        first, second = np.zeros((2, len(self._scenario.vaccines), self._scenario.periods), dtype=np.int64)
        for (vaccine, period, later), people in courses.items():
            first[vaccine, period] += people
            second[vaccine, later] += people * (later != SINGLE)
        return self._solving.rescheduled(first, second, firm, task)

    def within_risk(self, task: Task) -> Plan:
        """Searches on one set of futures, and confirms on fresh ones."""
        correction, plan = self._searched(task.step(0, 0.8))
        for attempt in itertools.count():
            found = self._added_risk(
                plan, self._futures(Stream.CONFIRMING + attempt, task), task.step(0.8, 1)
            )
            if found <= self._risk or correction <= _LEAST:
                break
            correction = self._next(correction, found, attempt)
            plan = self.guarded(correction, task)
        self.guess = correction
        return plan

    def _searched(self, task: Task) -> tuple[float, Plan]:
        """Within the risk by one standard error, so that the choice does not rest on lucky futures."""
        most = self._risk - math.sqrt(self._risk * (1 - self._risk) / self._runs)
        futures = list(self._futures(Stream.TUNING, task))
        safe, risky, correction, attempt = None, math.inf, self.guess, 0
        while not safe or attempt < _TRIES:
            plan = self.guarded(correction, task)
            found = self._added_risk(
                plan, futures, task.step(attempt / (attempt + 2), (attempt + 1) / (attempt + 3))
            )
            if found <= max(most, 0) or correction <= _LEAST:
                safe = correction, plan
                if found >= _TOO_SAFE * self._risk or not _LEAST < correction < self._ceiling:
                    break
            else:
                risky = correction
            correction, attempt = self._next(correction, found, attempt), attempt + 1
            if safe and not safe[0] < correction < risky:
                correction = math.sqrt(safe[0] * min(risky, self._ceiling))
        return safe

    def _next(self, correction: float, found: float, attempt: int) -> float:
        """Risk is nearly proportional to the correction. Where it has proved not to be, the steps grow."""
        step = min(max(_AIM * self._risk / max(found, 1e-9), 0.05), 20.0)
        if step < 1:
            step = min(step**1.2, 0.9) ** (3 ** max(0, attempt - 1))
        return min(max(_LEAST, correction * step), self._ceiling)

    def _futures(self, stream: int, task: Task) -> Iterator[tuple[Futures, Floats]]:
        invitations = self._solving.best.whole.invitations.astype(np.int64)
        layout = layout_of(self._path(task))
        for futures in self._sampler.batches(self._runs, 0, stream):
            yield futures, unavoidable_harm(self._scenario, futures, invitations, task, layout)

    def _added_risk(self, plan: Plan, futures: Iterable[tuple[Futures, Floats]], task: Task) -> float:
        """Futures that earlier commitments spoil already do not count, since no plan can save them."""
        policy, added = CorrectedPlan(plan, self._margins), 0
        for batch, unavoidable in futures:
            run = SimulationState(self._scenario, batch).run(policy, task)
            worse = (run.harmed_beyond(plan.shortfalls) > 0) & (run.harmed > unavoidable)
            added += int(np.count_nonzero(worse & (unavoidable <= plan.foreseen_harm)))
        return added / self._runs


def _evened(planned: Courses, cut: Courses) -> Courses:
    """Each vaccine's cut, spread over the periods up to it. Early slots tie up whole packs, and
    would otherwise leave the last firm period with nothing."""
    evened: Courses = {}
    for vaccine in {key[0] for key in cut if planned.get(key)}:
        last = max(key[1] for key in cut if key[0] == vaccine)
        keys = [key for key in planned if key[0] == vaccine and key[1] <= last]
        kept = sum(cut.get(key, planned[key]) for key in keys) / sum(planned[key] for key in keys)
        evened |= {key: int(planned[key] * kept) for key in keys}
    return evened
