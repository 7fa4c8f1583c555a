"""What a planner must be told about a plan: warnings, and commitments that cannot be met."""

from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Ints
from vaxgui.planning.commitment import commitment
from vaxgui.planning.constraints import CAPACITY
from vaxgui.planning.decisions import open_periods, published_limits
from vaxgui.planning.plan import Cause, Shortfall, VaccinePlan
from vaxgui.planning.problem import PlanningProblem
from vaxgui.scenario.model import Scenario
from vaxgui.text.formats import day

_NEARLY_ALL = 0.999


def notes_on(
    problem: PlanningProblem, invitations: Ints, vaccines: tuple[VaccinePlan, ...]
) -> tuple[str, ...]:
    return (
        *_late_bookings(problem, invitations),
        *_decided_by_weight(problem, invitations),
        *_beyond_supply(problem, vaccines),
        *_expired_before_start(problem.scenario),
        *_forced_workload_change(problem.scenario, vaccines),
    )


def _late_bookings(problem: PlanningProblem, invitations: Ints) -> Iterator[str]:
    demand = problem.demand
    too_late = demand.offsets[:, None] + np.arange(len(demand.curve)) >= demand.periods
    people = round(
        float(np.concatenate([demand.sent, invitations]) * demand.response @ (too_late @ demand.curve))
    )
    if people:
        period = problem.scenario.period
        yield (
            f"About {people:,} people would book after the last first-dose {period}, and are counted in that "
            f"{period}. To give them time, lengthen the campaign or bring the last waves forward."
        )


def _decided_by_weight(problem: PlanningProblem, invitations: Ints) -> Iterator[str]:
    """Said when the invitations are as early, or as late, as the waves' limits allow."""
    least, most = problem.invitation_range
    offsets = problem.demand.offsets[len(problem.demand.sent) :]

    def total_delay(order: Ints) -> int:
        filled = np.minimum(np.cumsum((most - least)[order]), problem.scenario.to_invite - least.sum())
        return int(np.diff(filled, prepend=0) @ offsets[order] + least @ offsets)

    earliest, latest = total_delay(np.argsort(offsets)), total_delay(np.argsort(-offsets))
    if earliest == latest:
        return
    lateness = (int(invitations @ offsets) - earliest) / (latest - earliest)
    if lateness <= 1 - _NEARLY_ALL:
        yield (
            "The invitation weight alone has decided the waves: it outweighs any queue, so everyone is "
            "invited as early as possible. Lower it to spread the invitations."
        )
    elif lateness >= _NEARLY_ALL:
        yield (
            "The invitation weight alone has decided the waves: it is too small to be worth any queue, so "
            "everyone is invited as late as possible. Raise it to invite people sooner."
        )


def _beyond_supply(problem: PlanningProblem, vaccines: tuple[VaccinePlan, ...]) -> Iterator[str]:
    scenario = problem.scenario
    for vaccine, plan, supply in zip(scenario.vaccines, vaccines, problem.supplies, strict=True):
        beyond = commitment(scenario, vaccine, plan) - supply.arrived
        if len(periods := np.flatnonzero(beyond > np.maximum(10, 1e-3 * supply.arrived))):
            yield (
                f"From {day(scenario.date_of(periods[0]))} the plan commits more {vaccine.name} "
                f"than is expected to have arrived, by up to {round(beyond.max()):,} doses. "
                "A higher shortage cost makes it more careful."
            )


def _expired_before_start(scenario: Scenario) -> Iterator[str]:
    for vaccine in scenario.vaccines:
        if doses := round(
            sum(lot.doses for lot in vaccine.deliveries if lot.expires and lot.expires < scenario.start)
        ):
            yield f"{doses:,} doses of {vaccine.name} expire before {day(scenario.start)}, and are left out."


def _forced_workload_change(scenario: Scenario, vaccines: tuple[VaccinePlan, ...]) -> Iterator[str]:
    if scenario.max_workload_change is None:
        return
    workload = np.sum([plan.second for plan in vaccines], axis=0)
    workload[: scenario.first_dose_periods] += np.sum([plan.first for plan in vaccines], axis=0)
    is_open = np.flatnonzero(open_periods(scenario))
    if len(periods := is_open[1:][np.abs(np.diff(workload[is_open])) > scenario.max_workload_change]):
        yield (
            f"Doses already owed or published force the workload to change faster than its limit, "
            f"first on {day(scenario.date_of(periods[0]))}."
        )


def shortfalls_of(problem: PlanningProblem, vaccines: tuple[VaccinePlan, ...]) -> tuple[Shortfall, ...]:
    found = [*problem.owed.shortfalls, *_published_shortfalls(problem, vaccines)]
    return tuple(sorted(found, key=lambda shortfall: shortfall.period))


def _published_shortfalls(problem: PlanningProblem, vaccines: tuple[VaccinePlan, ...]) -> Iterator[Shortfall]:
    """A published limit is cut only by a hard constraint. One that stays may still pass the average stock."""
    short_so_far = [0] * len(vaccines)
    for (vaccine, period), promised in sorted(published_limits(problem.scenario).items()):
        plan = vaccines[vaccine]
        kept = int(plan.first[period])
        short = min(kept, max(0, _stock_deficit(problem, vaccine, plan, period) - short_so_far[vaccine]))
        short_so_far[vaccine] += short
        people: dict[Cause, int] = {"stock": short, "capacity": 0}
        people[_cause_of_cut(problem, vaccines, period)] += promised - kept
        yield from (
            Shortfall("published_limit", plan.name, period, count, cause)
            for cause, count in people.items()
            if count
        )


def _stock_deficit(problem: PlanningProblem, vaccine: int, plan: VaccinePlan, period: int) -> int:
    """How far the first doses up to `period` pass the average stock that the owed second doses leave."""
    supply = problem.supplies[vaccine]
    owed = np.cumsum(problem.owed.second[vaccine]) * (1 - problem.scenario.vaccines[vaccine].drop_out)
    first = np.cumsum(plan.first[: period + 1])
    expired = np.max(supply.expired[:period] - first[:period] - owed[:period], initial=0)
    return round(float(first[-1] + expired + np.max(owed[period:] - supply.arrived[period:])))


def _cause_of_cut(problem: PlanningProblem, vaccines: tuple[VaccinePlan, ...], period: int) -> Cause:
    if problem.scenario.costs.shortage is not None:
        return "capacity"
    workload = np.sum([plan.first[period] + plan.second[period] for plan in vaccines])
    room = problem.rules[CAPACITY].upper[period] + problem.owed.second[:, period].sum()
    return "capacity" if workload >= room else "stock"
