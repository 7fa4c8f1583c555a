"""The plan, made again every week from what has happened so far. It follows one future at a time."""

import datetime as dt
from collections.abc import Mapping

from vaxgui.errors import VaxguiError
from vaxgui.languages import with_english
from vaxgui.planning.moments import NEVER
from vaxgui.planning.plan import DEFAULT_TIME_LIMIT, Plan
from vaxgui.planning.solve import Solving
from vaxgui.scenario.live.owed import with_drop_outs
from vaxgui.scenario.live.restart import DAY, Lot, restart
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import Opening, OwedSecondDoses, PublishedLimit
from vaxgui.simulation.expected_deliveries import Outlook, ScenarioOutlook
from vaxgui.simulation.fitting import Fitting
from vaxgui.simulation.policies import pairs_by_period
from vaxgui.simulation.state import SimulationState
from vaxgui.task import Task
from vaxgui.text.translation import tr, trn


class Replanning:
    """`scenario` gives the costs and the waves' bounds. With a `risk`, every plan is guarded by `correction`,
    or by a stricter one if it must be fitted anew (`refit`), as Update to Today does."""

    def __init__(
        self,
        scenario: Scenario,
        task: Task,
        outlook: Outlook | None = None,
        correction: float | None = None,
        refit: bool = False,
    ) -> None:
        self._scenario = scenario
        self._task = task.silent()
        self._outlook = outlook or ScenarioOutlook()
        self._first_correction, self._refit = correction, refit
        self._failures = 0
        (self.setting,) = with_english(lambda: [tr("fast method")])

    @property
    def notes(self) -> tuple[str, ...]:
        def note() -> str:
            return trn(
                "{n} re-plan found no plan, so the one before stayed in force.",
                "{n} re-plans found no plan, so the one before stayed in force.",
                self._failures,
            )

        return with_english(lambda: [note()] if self._failures else [])

    def decide(self, state: SimulationState) -> None:
        scenario, now = self._scenario, state.period
        if now == 0:
            self._published, self._correction, self._next = dict(state.announced), self._first_correction, 0
        if now == self._next:
            self._replan(state)
        for wave, people in self._invitations.pop(now, ()):
            state.invite(wave, people)
        for period in range(now, min(now + scenario.notice + 1, scenario.first_dose_periods)):
            for vaccine in range(len(scenario.vaccines)):
                self._publish(state, vaccine, period)

    def _replan(self, state: SimulationState) -> None:
        rest, week = remainder(state, self._published, self._outlook), 7 // self._scenario.period_days
        self._next = state.period + week - state.period % week
        if rest.risk is not None:  # a plan by day is corrected after each unsure delivery
            lots = (
                lot for vaccine in rest.vaccines for lot in vaccine.deliveries if lot.sd or lot.late_chance
            )
            due = (self._scenario.period_of(lot.date) + 1 for lot in lots if lot.date >= rest.start)
            self._next = min([self._next, *due])
        try:
            plan = self._plan_for(rest, self._next - state.period)
        except VaxguiError:
            if state.period == 0:
                raise
            self._failures += 1
            return
        self._plan, self._since = plan, state.period
        self._pairs = [pairs_by_period(vaccine, state.period) for vaccine in plan.vaccines]
        own = self._scenario.waves
        waves = [number for number, wave in enumerate(own) if wave.date >= rest.start]
        self._invitations: dict[int, list[tuple[int, int]]] = {}
        for wave, people in zip(waves, plan.invitations.tolist(), strict=False):
            self._invitations.setdefault(max(0, self._scenario.period_of(own[wave].date)), []).append(
                (wave, people)
            )
        if own and not waves and len(plan.invitations):  # a wave was added for those still uninvited
            state.invite(
                max(range(len(own)), key=lambda wave: own[wave].date), plan.invitations[0], state.period
            )

    def _plan_for(self, rest: Scenario, periods: int) -> Plan:
        solving = Solving(rest, "fast", DEFAULT_TIME_LIMIT, self._task)
        if rest.risk is None:
            return solving.plan()
        fitting = Fitting(solving, self._correction, self._task)
        if self._refit or self._correction is None:
            self._correction = fitting.within_risk(self._task).correction
        return fitting.guarded(self._correction or fitting.guess, self._task, periods)

    def _publish(self, state: SimulationState, vaccine: int, period: int) -> None:
        """A limit stays as it was first published, less what the latest plan cancels."""
        course = state.courses[vaccine]
        planned = int(self._plan.vaccines[vaccine].first[period - self._since])
        course.withdrawn[period] += self._published.get((vaccine, period), planned) - planned
        self._published[vaccine, period] = planned
        course.publish(period, planned, self._pairs[vaccine][period - self._since])


def remainder(
    state: SimulationState, published: Mapping[tuple[int, int], int], outlook: Outlook | None = None
) -> Scenario:
    """What is left to plan, from only what is known at the start of the state's period."""
    scenario, stock, coming = state.scenario, {}, {}
    for number, course in enumerate(state.courses):
        lots = course.stock.by_expiry.items()
        stock[course.vaccine.name] = [Lot(doses[0], _last_day(scenario, last)) for last, doses in lots]
        coming[course.vaccine.name] = (outlook or ScenarioOutlook()).coming(state, number)
    return restart(scenario, state.period, _opening(state, published), stock, coming, int(state.carried[0]))


def _opening(state: SimulationState, published: Mapping[tuple[int, int], int]) -> Opening:
    scenario, now, standing = state.scenario, state.period, state.standing()
    owed = [
        OwedSecondDoses(vaccine=course.vaccine.name, due=scenario.date_of(period), people=int(people))
        for course in state.courses
        for period, people in enumerate(
            [with_drop_outs(course.overdue[0], course.vaccine), *course.owed()[now:, 0]], now - 1
        )
        if people
    ]
    limits = [
        PublishedLimit(vaccine=scenario.vaccines[vaccine].name, date=scenario.date_of(period), first=limit)
        for (vaccine, period), limit in published.items()
        if period >= now
    ]
    return Opening(
        invitations=(*scenario.opening.invitations, *state.sent),
        waiting=int(standing["waiting"][0]),
        owed=tuple(owed),
        published=tuple(limits),
        with_first_dose=int(standing["with_first_dose"][0]),
        fully_vaccinated=int(standing["fully_vaccinated"][0]),
    )


def _last_day(scenario: Scenario, period: int) -> dt.date | None:
    return None if period == NEVER else scenario.date_of(period + 1) - DAY
