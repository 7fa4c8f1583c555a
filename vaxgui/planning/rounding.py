"""From a solver's iterate to whole people, with every hard constraint holding exactly."""

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.errors import SolverError
from vaxgui.planning.constraints import CAPACITY, FRACTION, STOCK
from vaxgui.planning.integer_repair import nearest_whole
from vaxgui.planning.problem import Choice, PlanningProblem
from vaxgui.task import Task

# A solver leaves dust where it means zero. A handful of slots in a national schedule would mislead, and
# would count as cancellations, so counts below these shares go to their neighbours.
_DUST_OF_ALL, _DUST_OF_VACCINE, _DUST_OF_WAVES = 2e-5, 5e-4, 1e-4


def in_whole_people(problem: PlanningProblem, choice: Choice, task: Task, lean: float = 0.0) -> Choice:
    """Running totals are rounded, not single counts, so that errors do not add up over the periods.

    They go to the nearest whole number after adding `lean`.
    """
    wanted = np.maximum(choice.doses, 0)
    is_dust = _is_dust(problem, wanted)
    doses = _with_write_offs(problem, _courses(problem, wanted, is_dust, lean), wanted * ~is_dust, lean)
    if not all(rule.holds(doses) for rule in problem.rules.values()):
        doses = nearest_whole(doses, problem.rules, task)
    if broken := [name for name, rule in problem.rules.items() if not rule.holds(doses)]:
        raise SolverError(f"The schedule in whole people broke the limit on {broken[0]}, and was discarded.")
    return Choice(_invitations(problem, choice.invitations).astype(float), doses.astype(float))


def _is_dust(problem: PlanningProblem, wanted: Floats) -> np.ndarray:
    decisions = problem.decisions
    busiest = (decisions.first_by_vaccine @ wanted).reshape(-1, decisions.periods).max(axis=1)
    vaccine = np.concatenate([decisions.vaccine, decisions.write_off_rows // decisions.periods])
    return np.asarray(wanted < np.maximum(_DUST_OF_ALL * busiest.max(), _DUST_OF_VACCINE * busiest[vaccine]))


def _invitations(problem: PlanningProblem, wanted: Floats) -> Ints:
    least, most = problem.invitation_range
    wanted = wanted * (wanted >= _DUST_OF_WAVES * wanted.max(initial=0))
    totals = np.rint(np.cumsum(np.clip(wanted, least, most))).astype(np.int64)
    people = np.clip(np.diff(totals, prepend=0), least, most)
    for wave in np.argsort(-people, kind="stable"):
        missing = problem.scenario.to_invite - people.sum()
        people[wave] = np.clip(people[wave] + missing, least[wave], most[wave])
    return np.asarray(people)


def _courses(problem: PlanningProblem, wanted: Floats, is_dust: np.ndarray, lean: float) -> Ints:
    """Round every course down to where it fits, then give back the fractions period by period."""
    decisions = problem.decisions
    doses = np.zeros(decisions.size, dtype=np.int64)
    wanted = wanted[: decisions.courses]
    doses[: decisions.courses] = (
        np.floor(wanted * _share_that_fits(problem, wanted)) * ~is_dust[: len(wanted)]
    )
    room = _Room(problem, doses)
    lost = (wanted - doses[: decisions.courses]).tolist()
    vaccines, first_periods = decisions.vaccine.tolist(), decisions.first_period.tolist()
    owing = [0.0] * len(problem.supplies)
    starts = np.flatnonzero(
        np.diff(decisions.first_period * len(owing) + decisions.vaccine, prepend=-1)
    ).tolist()
    for start, end in zip(starts, [*starts[1:], decisions.courses], strict=False):
        vaccine = vaccines[start]
        owing[vaccine] += sum(lost[start:end])
        kept = (course for course in range(start, end) if not is_dust[course])
        for course in sorted(kept, key=lambda course: -lost[course]):
            if round(owing[vaccine] + lean) < 1:
                break
            added = room.take(course, vaccine, first_periods[course], round(owing[vaccine] + lean))
            doses[course] += added
            owing[vaccine] -= added
    return doses


def _share_that_fits(problem: PlanningProblem, courses: Floats) -> Floats:
    """An iterate can pass a limit slightly. Each course shrinks by the worst excess that it is part of."""
    decisions = problem.decisions
    doses = np.pad(courses, (0, decisions.size - len(courses)))

    def share(name: str) -> Floats:
        rule = problem.rules[name]
        used = rule.value(doses)
        fits = np.divide(rule.upper, used, out=np.ones(len(used)), where=used > rule.upper).reshape(
            -1, decisions.periods
        )
        return np.asarray(np.minimum.accumulate(fits[:, ::-1], axis=1)[:, ::-1] if rule.run else fits)

    capacity = share(CAPACITY)[0]
    stock = share(STOCK)[decisions.vaccine, np.minimum(decisions.first_period, decisions.reserved_from)]
    return np.asarray(
        np.min([stock, capacity[decisions.first_period], capacity[decisions.second_period]], axis=0)
    )


class _Room:
    """The capacity and, under a hard supply limit, the stock that is left."""

    def __init__(self, problem: PlanningProblem, doses: Ints) -> None:
        self._decisions = problem.decisions
        capacity, stock = problem.rules[CAPACITY], problem.rules[STOCK]
        self._carries_over = bool(capacity.run)
        self._capacity = capacity.upper - capacity.value(doses)
        self._stock_is_hard = problem.scenario.costs.shortage is None
        self._stock = (stock.upper - stock.value(doses)).reshape(-1, stock.run)

    def take(self, course: int, vaccine: int, first: int, people: int) -> int:
        """Take room for up to `people` more on this course, and say how many fitted."""
        decisions = self._decisions
        periods = np.arange(decisions.periods)
        reaches = np.greater_equal if self._carries_over else np.equal
        second = decisions.has_second[course] * reaches(periods, decisions.second_period[course])
        needs = [(self._capacity, 1.0 * reaches(periods, first) + second)]
        if self._stock_is_hard:
            reserved = decisions.second_use[course] * (periods >= decisions.reserved_from[course])
            needs.append((self._stock[vaccine], (periods >= first) + reserved))
        for left, each in needs:
            people = min(people, max(0, int((left[each > 0] / each[each > 0]).min() + FRACTION / 10)))
        for left, each in needs:
            left -= people * each
        return people


def _with_write_offs(problem: PlanningProblem, courses: Ints, wanted: Floats, lean: float) -> Ints:
    """The write-offs nearest to those wanted that keep U between its hard limits."""
    decisions, stock = problem.decisions, problem.rules[STOCK]

    def by_vaccine(values: Floats) -> Floats:
        return values.reshape(-1, decisions.periods)

    used = stock.value(courses)
    total = np.rint(np.cumsum(by_vaccine(decisions.write_off @ wanted), axis=1) + lean)
    most = np.minimum.accumulate(by_vaccine(np.floor(stock.upper - used + FRACTION))[:, ::-1], axis=1)[
        :, ::-1
    ]
    least = np.maximum(by_vaccine(np.ceil(stock.lower - used - FRACTION)), 0)
    total = np.maximum.accumulate(np.maximum(np.minimum(total, most), least), axis=1)
    doses = courses.copy()
    doses[decisions.courses :] = np.diff(total, axis=1, prepend=0).ravel()[decisions.write_off_rows]
    return doses
