"""The robust plan, made again every week from what has happened so far. It follows one future at a time."""

import datetime as dt
from collections.abc import Mapping

from vaxgui.errors import VaxguiError
from vaxgui.planning.moments import NEVER
from vaxgui.planning.solve import solve
from vaxgui.scenario.live.owed import with_drop_outs
from vaxgui.scenario.live.restart import DAY, Lot, restart
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import Opening, OwedSecondDoses, PublishedLimit, SentInvitations
from vaxgui.simulation.expected_deliveries import Outlook, ScenarioOutlook
from vaxgui.simulation.simulate import pairs_by_period
from vaxgui.simulation.state import SimulationState
from vaxgui.task import Task


class Replanning:
    """`scenario` gives the costs and the waves' bounds."""

    def __init__(self, scenario: Scenario, task: Task, outlook: Outlook | None = None) -> None:
        self._scenario = scenario
        self._task = task.silent()
        self._outlook = outlook or ScenarioOutlook()
        self._failures = 0

    @property
    def notes(self) -> tuple[str, ...]:
        note = f"Re-plans that found no plan, so that the one before stayed in force: {self._failures}."
        return (note,) if self._failures else ()

    def decide(self, state: SimulationState) -> None:
        scenario, now = self._scenario, state.period
        if now == 0:
            self._published = dict(state.announced)
        if now * scenario.period_days % 7 == 0:
            self._replan(state)
        for wave, people in self._invitations.items():
            if max(0, scenario.period_of(scenario.waves[wave].date)) == now:
                state.invite(wave, people)
        for period in range(now, min(now + scenario.notice + 1, scenario.first_dose_periods)):
            for vaccine in range(len(scenario.vaccines)):
                self._publish(state, vaccine, period)

    def _replan(self, state: SimulationState) -> None:
        rest = remainder(state, self._published, self._outlook)
        try:
            plan = solve(rest, "fast", task=self._task)
        except VaxguiError:
            if state.period == 0:
                raise
            self._failures += 1
            return
        self._plan, self._since = plan, state.period
        self._pairs = [pairs_by_period(vaccine, state.period) for vaccine in plan.vaccines]
        waves = [number for number, wave in enumerate(self._scenario.waves) if wave.date >= rest.start]
        self._invitations = dict(zip(waves, plan.invitations.tolist(), strict=True))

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
    sent = [
        SentInvitations(date=wave.date, people=people, response=wave.response, response_sd=wave.response_sd)
        for wave, people in zip(scenario.waves, state.invitations.tolist(), strict=True)
        if people
    ]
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
        invitations=(*scenario.opening.invitations, *sent),
        waiting=int(standing["waiting"][0]),
        owed=tuple(owed),
        published=tuple(limits),
        with_first_dose=int(standing["with_first_dose"][0]),
        fully_vaccinated=int(standing["fully_vaccinated"][0]),
    )


def _last_day(scenario: Scenario, period: int) -> dt.date | None:
    return None if period == NEVER else scenario.date_of(period + 1) - DAY
