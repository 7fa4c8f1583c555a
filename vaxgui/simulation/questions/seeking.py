"""What holds a target back, and the least change that reaches it."""

import datetime as dt
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from vaxgui.planning.control.bracketing import Goal, boldest
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.remaining import remaining
from vaxgui.simulation.questions import changes
from vaxgui.simulation.questions.changes import LEVERS, Lever
from vaxgui.simulation.questions.lifting import LIFTS, Lift, in_one_place
from vaxgui.simulation.questions.prospect import Prospect, Target, prospect_of, rough_prospect, target_of
from vaxgui.task import Task

Limit = Literal["supply", "capacity", "both", "uptake", "lead", "end", "time"]
NOTICEABLE = 0.003  # of the population: a smaller gain may be sampling error
_CLOSE = 0.001  # of the target: so small an excess is sampling error, and ends a search


def _factors() -> Iterator[float]:
    """From 0.1 to 10: three digits each, and at most 1% apart."""
    for unit in (1000, 100):
        digits = 100
        while digits < 1000:
            yield digits / unit
            digits += digits // 100
    yield 10.0


FACTORS = tuple(_factors())


@dataclass(frozen=True, eq=False)
class Remedy:
    """The `scenario` with that change, and its `prospect`, which meets the target."""

    lever: Lever
    factor: float
    scenario: Scenario
    prospect: Prospect


@dataclass(frozen=True, eq=False)
class Answers:
    """`lifted` has the share fully vaccinated by `judged` without each limit. If even ample doses and
    capacity miss the target, `beyond` says why, and `lifted["both"]` is what they give."""

    target: Target
    judged: dt.date | None
    as_it_is: float
    lifted: Mapping[Limit, float]
    limit: Limit | None
    beyond: Literal["time", "uptake"] | None = None
    missed: bool = False
    remedies: tuple[Remedy, ...] = ()
    finished: bool = False


class Seeker:
    """A search runs on rough prospects first, and goes on from there with full ones. So whatever it reports
    as reaching the target was worked out in full."""

    def __init__(self, scenario: Scenario, target: Target, own: Prospect, task: Task) -> None:
        self._scenario, self._target, self._own = scenario, target, own
        self._task, self._tries = task, itertools.count()
        self._lifted: dict[tuple[Lift, ...], Prospect] = {}

    def _step(self) -> Task:
        """How many tries it will take is not known."""
        done = next(self._tries)
        return self._task.step(done / (done + 6), (done + 1) / (done + 7))

    def _rough(self, scenario: Scenario) -> Prospect:
        return rough_prospect(scenario, self._own.plan.caution, self._step())

    def _without(self, *lifts: Lift) -> Prospect:
        if lifts not in self._lifted:
            rest = functools.reduce(lambda rest, lift: LIFTS[lift](rest), lifts, self._own.plan.scenario)
            self._lifted[lifts] = self._rough(rest)
        return self._lifted[lifts]

    def beyond_reach(self) -> Literal["time", "uptake"] | None:
        """Why no doses and no capacity would do, if that is so."""
        (share, date), ample = self._target, self._without("supply", "capacity")
        if ample.meets(self._target):
            return None
        keen = self._without("supply", "capacity", "uptake")
        too_soon = keen.share_by(date) < min(share, keen.share_by(None)) - NOTICEABLE
        return (
            "time"
            if too_soon or ample.share_by(None) >= share or not keen.share_by(None) > NOTICEABLE
            else "uptake"
        )

    def obstacle(self, lever: Literal["supply", "capacity"]) -> Limit:
        """What stands in the way, if no factor on the `lever` will do."""
        other: Limit = "capacity" if lever == "supply" else "supply"
        return self.beyond_reach() or (lever if self._without(lever).meets(self._target) else other)

    def least(self, lever: Lever, factors: Sequence[float] = FACTORS) -> Remedy | None:
        """The setting is 1 / factor, and its risk is target / coverage."""
        change, (share, date) = self._change(lever), self._target
        factor_of = {1 / factor: factor for factor in reversed(factors)}
        grid, remedies, seen = list(factor_of), dict[float, Remedy](), dict[float, float]()

        @functools.cache
        def pooled(factor: float) -> float:
            changed = change(factor) if factor != 1 or lever == "delivery" else self._scenario
            as_it_is = changed is self._scenario and not self._own.plan.campaign.is_placed
            return (self._without() if as_it_is else self._rough(in_one_place(remaining(changed)))).share_by(
                date
            )

        def roughly(setting: float) -> float:
            seen[setting] = share / max(pooled(factor_of.get(setting, 1)) + shift, 1e-9)
            return seen[setting]

        def exactly(setting: float) -> float:
            changed = change(factor := factor_of[setting])
            remedies[setting] = Remedy(lever, factor, changed, prospect_of(changed, self._step()))
            return share / max(remedies[setting].prospect.share_by(date), 1e-9)

        now = self._own.share_by(date)
        shift = 0 if lever == "delivery" else now - pooled(1)
        guess = min(grid, key=lambda setting: abs(setting - now / share))
        goal = Goal(1 - _CLOSE, 1 - _CLOSE / 2, 1, smooth=True, grid=grid)
        found = boldest(roughly, goal, guess, grid[0], grid[-1])
        if found is None and shift < 0:  # what regions cost may vanish as there is more to share
            shift, seen = 0, {}
            found = boldest(roughly, goal, guess, grid[0], grid[-1])
        guess = found or grid[0]
        power = _slope(seen | ({} if lever == "delivery" else {1: share / max(now, 1e-9)}), guess)
        goal = goal._replace(enough=1 - max(_CLOSE, 0.01 * power), power=power)
        return remedies.get(boldest(exactly, goal, guess, grid[0], grid[-1]) or 0)

    def _change(self, lever: Lever) -> Callable[[float], Scenario]:
        if lever != "delivery":
            return functools.partial(LEVERS[lever], self._scenario)
        short = (self._target.share - self._own.share_by(self._target.date)) * self._scenario.population
        return lambda factor: changes.one_more_delivery(self._scenario, float(f"{2 * short * factor:.3g}"))

    def limits(self) -> Answers:
        """The limit is the one whose lifting fully vaccinates most people by the target's date. A target that
        is met is judged just before it is reached, so the limit is what keeps it from being sooner."""
        own, scenario, target = self._own, self._scenario, self._target
        if own.plan.scenario.opening.fully_vaccinated >= target.share * scenario.population:
            return Answers(target, None, own.share_by(None), {}, None)
        judged = target.date
        if own.meets(target) and (reached := own.reaches(target.share)):
            judged = reached - dt.timedelta(days=scenario.period_days)
        now = self._without().share_by(judged)
        tried: dict[Limit, Prospect] = {
            lift: self._without(lift)
            for lift in LIFTS
            if lift != "lead" or any(region.lead_periods for region in scenario.regions)
        }
        if (periods := changes.longest_useful(scenario, judged)) > scenario.first_dose_periods:
            tried["end"] = self._rough(scenario.model_copy(update={"first_dose_periods": periods}))
        lifted = {key: found.share_by(judged) for key, found in tried.items()}
        limit, beyond = max(lifted, key=lifted.__getitem__), None
        if max(lifted["supply"], lifted["capacity"]) < target.share:
            lifted["both"] = self._without("supply", "capacity").share_by(judged)
            beyond = None if own.meets(target) else self.beyond_reach()
            if lifted[limit] < target.share and lifted[limit] - now < (lifted["both"] - now) / 3:
                limit = "both"
        limit = limit if lifted[limit] - now >= NOTICEABLE else "time"
        as_it_is = own.share_by(judged)
        shown = {key: min(max(share, as_it_is), 1) for key, share in lifted.items()}
        return Answers(target, judged, as_it_is, shown, limit, beyond, not own.meets(target))

    def remedies(self, answers: Answers) -> Iterator[Remedy]:
        """For each limit whose lifting reaches the target, the least change that does."""
        periods = self._scenario.first_dose_periods
        longer = range(periods + 1, changes.longest_useful(self._scenario, self._target.date) + 1)
        more = [factor for factor in FACTORS if factor > 1]
        factors: dict[Lever, Sequence[float]] = {"supply": more, "capacity": more, "both": more}
        factors["end"] = [own / periods for own in longer]
        lifted: Mapping[str, float] = {str(key): share for key, share in answers.lifted.items()}
        alone = False
        for lever in sorted(factors, key=lambda lever: (lever != answers.limit, lever == "both")):
            if lifted.get(lever, 0) >= self._target.share and not (lever == "both" and alone):
                found = self.least(lever, factors[lever])
                if found := found or (self.least("delivery") if lever == "supply" else None):
                    alone = True
                    yield found


def _slope(risks: Mapping[float, float], setting: float) -> float:
    """The power with which the risk goes near the setting, from the nearest try that is 3% away."""
    others = (other for other in risks if abs(math.log(other / setting)) > 0.03)
    if (other := min(others, key=lambda other: abs(math.log(other / setting)), default=None)) is None:
        return 0.5
    return min(max(math.log(risks[other] / risks[setting]) / math.log(other / setting), 0.02), 1)


def answers_to(scenario: Scenario, own: Prospect, task: Task) -> Answers:
    """`own` is the prospect of the scenario as it is. Each part goes to `task.partial` as it is found."""
    target = target_of(scenario)
    seeker = Seeker(scenario, target, own, task)
    answers = seeker.limits()
    if answers.missed:
        task.partial(answers)
        for remedy in seeker.remedies(answers):
            task.partial(answers := replace(answers, remedies=(*answers.remedies, remedy)))
    return replace(answers, finished=True)
