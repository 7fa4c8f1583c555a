"""The one way from a scenario to a plan: compile, solve pooled, place, and fit to the risk."""

import math
import time
from dataclasses import replace

from vaxgui.arrays import Floats
from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.merging import pooled
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import Sampler
from vaxgui.engine.owed import owed_slots
from vaxgui.errors import InputError, SolverError
from vaxgui.languages import with_english
from vaxgui.planning.placing.place import Placed, place
from vaxgui.planning.plan import DEFAULT_TIME_LIMIT, METHODS, Caution, Method, Plan
from vaxgui.planning.shortfalls import shortfalls_of
from vaxgui.planning.solving.solve import Solving, proven_shortfall
from vaxgui.scenario import limits
from vaxgui.scenario.groups import planned_groups
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.remaining import remaining
from vaxgui.task import Stopped, Task
from vaxgui.text.formats import count
from vaxgui.text.translation import tr

_SEARCH_FOR_EACH_PLACING = 4  # in time, so that placing the better plans does not crowd out finding them


def plan_for(
    scenario: Scenario,
    method: Method = "sdp",
    time_limit: float = DEFAULT_TIME_LIMIT,
    task: Task | None = None,
) -> Plan:
    """The time limit ends the search of `sdp`; the fast plan that it starts from is always finished.

    Better plans go to `task.partial` as they are found; so does a first picture of an adaptive draft, not yet
    fitted to its risk. If stopped, this returns the best so far, or raises `Stopped` when there is none yet.
    """
    _check(scenario, method, time_limit)
    task, started, share = task or Task(), time.monotonic(), 0.1 if method == "sdp" else 1
    rest, drafted = remaining(scenario), share * (0.3 if scenario.adapts else 1)
    earlier = scenario.adopted.correction if scenario.adopted and scenario.progress else None
    planner = Planner(rest, compiled(rest), method, earlier, task.step(0, drafted))
    if planner.fitting and method != "sdp":
        task.partial(replace(planner.plan(planner.fitting.guess, task), status="running"))
    plan = planner.fitted(task.step(drafted, share))
    if method == "sdp":
        task.partial(replace(plan, status="running"))
        plan = _optimised(planner, plan, started + time_limit, task)
    return replace(plan, seconds=time.monotonic() - started)


def plan_with(scenario: Scenario, caution: Caution | None, task: Task) -> Plan:
    """The `fast` plan with a caution that was fitted to a like scenario, which takes a third of the time."""
    _check(scenario, "fast", DEFAULT_TIME_LIMIT)
    rest = remaining(scenario)
    return Planner(rest, compiled(rest), "fast", None, task).plan(caution, task.silent())


def _check(scenario: Scenario, method: Method, time_limit: float) -> None:
    if method not in METHODS:
        raise InputError(
            tr(
                "The method must be one of {methods}, not {method}.",
                methods=", ".join(METHODS),
                method=repr(method),
            )
        )
    if math.isnan(time_limit) or time_limit <= 0:
        raise InputError(tr("The time limit must be more than 0 seconds."))
    pairs = scenario.first_dose_periods * sum(len(vaccine.gaps) for vaccine in scenario.vaccines)
    if pairs > limits.DATE_PAIRS:
        raise InputError(
            tr(
                "The two doses can fall on {number} pairs of dates, and the limit is {most}. Plan by "
                "week, or narrow the intervals.",
                number=count(pairs),
                most=count(limits.DATE_PAIRS),
            )
        )
    groups = len(planned_groups(scenario))
    cells = groups * max(1, len(scenario.regions)) * scenario.periods * len(scenario.vaccines)
    if groups > 1 and (groups * len(scenario.waves) > limits.GROUP_WAVES or cells > limits.GROUP_CELLS):
        raise InputError(
            tr(
                "Where groups differ, groups × waves may be {waves} at most, and groups × regions × days or "
                "weeks × vaccines {cells}. Join some groups, or plan by week.",
                waves=count(limits.GROUP_WAVES),
                cells=count(limits.GROUP_CELLS),
            )
        )


def _optimised(planner: "Planner", plan: Plan, deadline: float, task: Task) -> Plan:
    """A better path is fitted only once, at the end. A lower cost need not help people, so simulation judges
    it."""
    shown, next_showing = planner.solving.best, 0.0

    def on_better() -> None:
        nonlocal plan, shown, next_showing
        if not planner.fitting and (began := time.monotonic()) >= next_showing:
            plan, shown = planner.fitted(task.silent()), planner.solving.best
            task.partial(replace(plan, status="running"))
            next_showing = began + (1 + _SEARCH_FOR_EACH_PLACING) * (time.monotonic() - began)

    status = planner.solving.improve(task.step(0.1, 0.9), deadline, on_better)
    try:
        if planner.solving.best is not shown:
            last = planner.fitted(task.step(0.9, 1))
            if planner.fitting and not planner.fitting.improves(last, plan, task.silent()):
                planner.solving.keep(shown, task.silent())
                last = planner.plan(plan.caution, task.silent())
            plan = min(plan, last, key=lambda found: found.cost.total)
        if plan.caution:
            plan = replace(plan, firm_shortfall=proven_shortfall(plan, task))
    except Stopped:
        status = "stopped"
    failure = with_english(
        lambda: [tr("The search for a better plan failed, so this is the best one found before.")]
    )
    return replace(plan, status=status, remarks=failure * planner.solving.failed)


class Planner:
    """Starts with the `fast` or the `expected` schedule, placed. If placing loses much of it, the pooled
    problem is tightened and solved again."""

    def __init__(
        self, scenario: Scenario, campaign: Campaign, method: Method, earlier: float | None, task: Task
    ) -> None:
        self._scenario, self._campaign, self._method = scenario, campaign, method
        self._started, self._owed = time.monotonic(), owed_slots(campaign, task)
        share = 0.3 if campaign.is_placed else 1
        self.solving = Solving(
            campaign, pooled(campaign), self._owed.sum(axis=0), method, task.step(0, share)
        )
        self._placed = place(campaign, self.solving.schedule(), self._owed, task.step(share, 1))
        self._placed_best = self.solving.best
        if self._placed.loses_much:
            self._tighten(self._placed.ceiling(), self._placed.tied_up(task), task.silent())
        self.fitting = None
        if campaign.adapts:
            from vaxgui.planning.control.fitting import Fitting  # loads SciPy

            self.fitting = Fitting(campaign, earlier, task)

    def _tighten(self, ceiling: Floats, tied_up: Floats, task: Task) -> None:
        """Keeps the new schedule if it breaks fewer promises, or as few and protects more."""

        def merit(placed: Placed) -> tuple[int, float]:
            return -sum(row.people for row in shortfalls_of(placed.schedule)), placed.schedule.protection

        try:
            solving = self.solving.tightened(ceiling, tied_up, task)
        except SolverError:
            return
        placed = place(self._campaign, solving.schedule(), self._owed, task)
        if merit(placed) > merit(self._placed):
            self.solving, self._placed, self._placed_best = solving, placed, solving.best

    def plan(self, caution: Caution | None, task: Task, periods: int = 1) -> Plan:
        """Of the best pooled schedule so far. With a `caution`, the limits that are published in so many
        periods are guarded, and the cost is proven anew."""
        if self._placed_best is not self.solving.best:
            self._placed = place(self._campaign, self.solving.schedule(), self._owed, task)
            self._placed_best = self.solving.best
        campaign, cost, ceiling = self._campaign, self.solving.best.cost, None
        schedule, whole = self._placed.schedule, self._placed.pooled
        if self.fitting and caution:
            path, (schedule, ceiling) = schedule, self.fitting.firmed(schedule, caution, periods, task)
            if schedule is not path:
                whole, cost = self.solving.with_firm_slots(schedule, campaign.commitment + periods, task)
                schedule = schedule if campaign.is_placed else replace(whole, campaign=campaign)
        if campaign.boosters:
            schedule, boosted = self._with_boosters(schedule, whole, caution, periods, task)
            whole, cost = boosted, self.solving.cost_with(cost, whole, boosted, task)
        kept = whole if campaign.is_placed else None
        return Plan(
            self._scenario,
            self._method,
            "solved",
            cost,
            schedule,
            kept,
            shortfalls_of(schedule),
            caution,
            ceiling,
            time.monotonic() - self._started,
        )

    def _with_boosters(
        self, schedule: Schedule, whole: Schedule, caution: Caution | None, periods: int, task: Task
    ) -> tuple[Schedule, Schedule]:
        from vaxgui.planning.control.boosters import with_boosters, with_fewer_write_offs  # loads SciPy
        from vaxgui.planning.control.policies import margins_of

        campaign = self._campaign
        margins = self.fitting.margins if self.fitting else margins_of(Sampler(campaign, task))
        firm = campaign.commitment + periods if caution else campaign.periods
        schedule = with_boosters(schedule, margins, caution, firm, task)
        return schedule, with_fewer_write_offs(whole, schedule.slots.booster.sum(axis=0, keepdims=True))

    def fitted(self, task: Task) -> Plan:
        if self.fitting is None:
            return self.plan(None, task)
        task = task.step(0, 1, tr("Fitting the plan to its risk"))
        return self.fitting.fit(lambda caution: self.plan(caution, task.silent()), task)
