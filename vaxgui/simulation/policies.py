"""A plan as it is run: fixed, or corrected as deliveries are seen."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.planning.moments import supply_of
from vaxgui.planning.plan import Plan, VaccinePlan
from vaxgui.regions.layout import layout_of
from vaxgui.simulation.futures import Sampler
from vaxgui.simulation.guard import Guard
from vaxgui.simulation.margins import Margins
from vaxgui.simulation.room import first_dose_room, generous_bookings, second_dose_room, without_a_slot
from vaxgui.simulation.state import Amount, Course, Policy, SimulationState
from vaxgui.simulation.stock import SLACK

# Shares of a gap that are closed in a period, since closing it at once would make the workload swing.
_OF_BEHIND, _OF_SPARE_STOCK = {"week": 0.5, "day": 0.07}, {"week": 0.3, "day": 0.085}
_OF_MISSING_SECOND_DOSES, _OF_EARLIER_CUTS = 0.5, 0.15
_OTHER_INTERVALS = 3


def policy_of(plan: Plan, sampler: Sampler | None = None) -> Policy:
    if plan.correction is None:
        return FixedPlan(plan)
    return CorrectedPlan(plan, margins_of(sampler or Sampler(plan.scenario)))


def margins_of(sampler: Sampler) -> list[Margins]:
    return [Margins(sampler, vaccine) for vaccine in range(len(sampler.scenario.vaccines))]


def pairs_by_period(vaccine: VaccinePlan, offset: int = 0) -> list[dict[int, float]]:
    """For each first-dose period, its people by the period of their second dose, plus `offset`."""
    by_period: list[dict[int, float]] = [{} for _ in vaccine.first]
    for first, second, people in sorted(np.reshape(vaccine.pairs, (-1, 3)).tolist()):
        by_period[first][second + offset] = float(people)
    return by_period


class FixedPlan:
    """The plan as published, whatever happens."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._pairs = [pairs_by_period(vaccine) for vaccine in plan.vaccines]
        self.layout = layout_of(plan)
        self._lead = int(self.layout.leads[-1]) if self.layout else 0
        self.notice = plan.scenario.commitment

    def decide(self, state: SimulationState) -> None:
        if state.period == 0:
            self._begin(state)
        last = state.period + self._lead
        for period in range(last if state.period else 0, min(last + 1, len(state.bookings))):
            for vaccine in range(len(state.courses)):
                self._keep(state, vaccine, period)

    def _begin(self, state: SimulationState) -> None:
        state.follow(self.layout)
        for wave, people in enumerate(self._plan.invitations):
            state.invite(wave, people)

    def _keep(self, state: SimulationState, vaccine: int, period: int) -> None:
        course, limit = state.courses[vaccine], float(self._plan.vaccines[vaccine].first[period])
        course.withdrawn[period] = state.announced.get((vaccine, period), limit) - limit
        course.publish(period, limit, self._pairs[vaccine][period])


class CorrectedPlan(FixedPlan):
    """The limits within the notice period stand. Each later one is set that far ahead: the path's, moved by
    how far the campaign is behind, and cut to people, capacity and the guard."""

    def __init__(self, plan: Plan, margins: list[Margins]) -> None:
        super().__init__(plan)
        scenario = plan.scenario
        self._margins = margins
        self._correction = plan.correction or 0.0
        self._started = [np.cumsum(vaccine.first) - vaccine.first for vaccine in plan.vaccines]
        self._promised = [supply_of(scenario, vaccine).arrived for vaccine in scenario.vaccines]
        self._of_behind, self._of_spare = _OF_BEHIND[scenario.period], _OF_SPARE_STOCK[scenario.period]

    def decide(self, state: SimulationState) -> None:
        period = state.period + self.notice
        if state.period == 0:
            self._begin(state)
            self._bookings = generous_bookings(state, self._plan.invitations)
            firm = range(min(period + 1, len(state.bookings)))
            for vaccine, kept in {
                *state.announced,
                *((v, t) for v in range(len(state.courses)) for t in firm),
            }:
                self._keep(state, vaccine, kept)
        elif period < len(state.bookings) and state.open[period]:
            self._correct(state, period)

    def cut(self, state: SimulationState, periods: int) -> None:
        """Publish the path's first limits as far as the guard allows them today. Unless they are placed in
        regions, those who were cut then get any other vaccine, period or interval that it does allow."""
        state.follow(self.layout)
        for vaccine, period in state.announced:
            self._keep(state, vaccine, period)
        for period in range(periods):
            for vaccine in self._open_to_correction(state, period):
                if planned := float(self._plan.vaccines[vaccine].first[period]):
                    guard, people = self._guard(state, vaccine, period), np.full(state.futures.runs, planned)
                    self._publish(state, vaccine, period, guard, people, as_planned=True)
        for period in np.flatnonzero(state.open[:periods] & (not self.layout)).tolist():
            for vaccine in self._open_to_correction(state, period):
                cut = self._plan.first[: period + 1] - sum(
                    course.limits[: period + 1, 0] for course in state.courses
                )
                left = cut[-1] + _OF_EARLIER_CUTS * cut[:-1].sum()
                if (people := np.floor(np.minimum(left, first_dose_room(state, period)))).max() > 0:
                    self._publish(state, vaccine, period, self._guard(state, vaccine, period), people)

    def _guard(self, state: SimulationState, vaccine: int, period: int) -> Guard:
        return Guard(state, vaccine, period, self._margins[vaccine], self._correction)

    def _open_to_correction(self, state: SimulationState, period: int) -> list[int]:
        return [
            vaccine
            for vaccine, course in enumerate(state.courses)
            if period < state.scenario.first_dose_periods_of(course.vaccine)
            and (vaccine, period) not in state.announced
        ]

    def _correct(self, state: SimulationState, period: int) -> None:
        """The path's own limits have the first call on people and capacity."""
        guards, planned, extra = {}, {}, {}
        for vaccine in self._open_to_correction(state, period):
            guards[vaccine] = self._guard(state, vaccine, period)
            wanted = self._wanted(state, vaccine, period, guards[vaccine])
            planned[vaccine] = np.minimum(wanted, self._plan.vaccines[vaccine].first[period])
            extra[vaccine] = wanted - planned[vaccine]
        people = without_a_slot(state, period, self._bookings)
        most = np.maximum(np.floor(np.minimum(first_dose_room(state, period), people) + SLACK), 0)
        all_planned, all_extra = sum(planned.values()), sum(extra.values())
        of_planned = np.minimum(most / np.maximum(all_planned, SLACK), 1)
        of_extra = np.clip((most - all_planned) / np.maximum(all_extra, SLACK), 0, 1)
        total = placed = np.zeros(state.futures.runs)
        for vaccine, guard in guards.items():
            total = total + of_planned * planned[vaccine] + of_extra * extra[vaccine]
            people, placed = np.rint(total) - placed, np.rint(total)
            self._publish(state, vaccine, period, guard, people)

    def _wanted(self, state: SimulationState, vaccine: int, period: int, guard: Guard) -> Floats:
        course, path = state.courses[vaccine], self._plan.vaccines[vaccine]
        possible = _second_dose_periods(state, course, period)
        if not possible and not course.vaccine.single_dose:
            return np.zeros(state.futures.runs)
        allowed = guard.allows(max(possible, default=None))
        level = path.first[period] + _OF_MISSING_SECOND_DOSES * (path.second[period] - course.due[period])
        wanted = level + self._of_behind * self._behind(state, vaccine, period)
        with_spare = np.minimum(wanted, level) + self._of_spare * (allowed - level)
        return np.asarray(np.clip(np.maximum(wanted, with_spare), 0, allowed))

    def _behind(self, state: SimulationState, vaccine: int, period: int) -> Floats:
        """First doses that the path would have had by then, and those that extra deliveries would serve."""
        course, now = state.courses[vaccine], state.period
        started = course.first_doses + course.limits[now:period].sum(axis=0)
        surprise = (1 - course.vaccine.wastage) * course.stock.delivered - self._promised[vaccine][now - 1]
        doses_each = 1 if course.vaccine.single_dose else 2 - course.vaccine.drop_out
        return np.asarray(self._started[vaccine][period] - started + surprise / doses_each)

    def _publish(
        self,
        state: SimulationState,
        vaccine: int,
        period: int,
        guard: Guard,
        people: Floats,
        as_planned: bool = False,
    ) -> None:
        """Add slots. Second doses go where the path has them, or if they do not fit, as late as they can."""
        course, path = state.courses[vaccine], self._pairs[vaccine][period]
        if course.vaccine.single_dose:
            course.publish(period, course.limits[period] + np.minimum(people, guard.allows(None)), {})
            return
        total = sum(path.values())
        tries = list(reversed(path.items()))
        if not as_planned:
            possible = _second_dose_periods(state, course, period)
            others = possible[: not path] + possible[::-1][:_OTHER_INTERVALS]
            tries += [(later, total) for later in others]
        pairs: dict[int, Amount] = {}
        left, tried = people, 0.0
        for later, planned in tries:
            tried += planned
            wanted = left - np.floor(people * (1 - tried / total) + SLACK) if tried < total else left
            room = planned if as_planned else second_dose_room(state, [later])[later] - pairs.get(later, 0)
            if (wanted := np.minimum(wanted, room)).any():
                taken = np.minimum(wanted, guard.allows(later))
                guard.add(taken, later)
                pairs[later] = pairs.get(later, 0) + taken
                left = left - taken
            if not left.any():
                break
        for later, earlier in course.pairs.get(period, {}).items():
            pairs[later] = pairs.get(later, 0) + earlier
        course.publish(period, course.limits[period] + people - left, dict(sorted(pairs.items())))


def _second_dose_periods(state: SimulationState, course: Course, period: int) -> list[int]:
    return [period + gap for gap in course.vaccine.gaps if state.capacity[period + gap]]
