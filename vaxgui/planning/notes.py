"""What a planner must be told about a plan: warnings, and commitments that cannot be met."""

from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Ints
from vaxgui.languages import with_english
from vaxgui.planning.commitment import commitment, doses_used
from vaxgui.planning.costs import backlog
from vaxgui.planning.plan import Shortfall, VaccinePlan
from vaxgui.planning.problem import PlanningProblem
from vaxgui.planning.schedules import filled_in_order, open_periods, published_limits
from vaxgui.scenario.model import Scenario
from vaxgui.text.formats import about, day
from vaxgui.text.translation import tr, trn

_NEARLY_ALL = 0.999
_WORTH_SAYING = 0.01  # of the people concerned


def notes_on(
    problem: PlanningProblem, invitations: Ints, vaccines: tuple[VaccinePlan, ...]
) -> tuple[str, ...]:
    def notes() -> Iterator[str]:
        yield from _beyond_stock(problem, vaccines)
        yield from _not_served(problem, invitations, vaccines)
        if any(vaccine.first.any() for vaccine in vaccines):
            yield from _late_bookings(problem, invitations)
            yield from _decided_by_weight(problem, invitations)
        yield from _reserve_not_covered(problem, vaccines)
        yield from _expired_before_start(problem.scenario)
        yield from _forced_workload_change(problem.scenario, vaccines)

    return with_english(notes)


def _beyond_stock(problem: PlanningProblem, vaccines: tuple[VaccinePlan, ...]) -> Iterator[str]:
    """No solver makes such a plan, but a file may hold one."""
    for vaccine, plan, stock in zip(problem.scenario.vaccines, vaccines, problem.stocks, strict=True):
        if missing := round(stock.after(doses_used(vaccine, plan))[0].sum()):
            yield trn(
                "This saved plan has {n} slot of {vaccine} with no usable dose. Choose Optimise to plan "
                "again.",
                "This saved plan has {n} slots of {vaccine} with no usable dose. Choose Optimise to plan "
                "again.",
                missing,
                vaccine=vaccine.name,
            )


def _not_served(
    problem: PlanningProblem, invitations: Ints, vaccines: tuple[VaccinePlan, ...]
) -> Iterator[str]:
    bookings = problem.demand.mean(invitations)
    waiting = round(backlog(bookings - np.sum([vaccine.first for vaccine in vaccines], axis=0))[-1])
    # A path holds margins back that its corrections mostly give out.
    worth_saying = _WORTH_SAYING * bookings.sum() * (5 if problem.path else 1)
    if not (has_vaccine := any(stock.doses.any() for stock in problem.stocks)):
        yield tr("There is no vaccine: nothing usable is in stock or due. Enter it under Deliveries.")
    elif waiting > worth_saying and problem.path:  # only simulation can say how many
        yield tr("Some people will be invited, want a first dose and not be served.")
    elif waiting > worth_saying:
        yield trn(
            "About {n} person will be invited, want a first dose and not be served.",
            "About {n} people will be invited, want a first dose and not be served.",
            waiting,
            n=about(waiting),
        )
    if uninvited := problem.scenario.to_invite - int(invitations.sum()):
        yield trn(
            "{n} person is left uninvited, since there would be no dose for them in time.",
            "{n} people are left uninvited, since there would be no doses for them in time.",
            uninvited,
        )
        waiting += round(uninvited * problem.demand.response.min(initial=1))
    if has_vaccine and waiting > worth_saying:
        yield _what_is_lacking(problem, vaccines, waiting)


def _what_is_lacking(problem: PlanningProblem, vaccines: tuple[VaccinePlan, ...], people: int) -> str:
    """By what is left over, and whether it would serve most of these people."""
    scenario, left, expired = problem.scenario, 0.0, 0.0
    for vaccine, plan, stock in zip(scenario.vaccines, vaccines, problem.stocks, strict=True):
        use = doses_used(vaccine, plan)
        per_person, lost = 1 + bool(vaccine.gaps) * (1 - vaccine.drop_out), stock.after(use)[1][-1]
        left += (stock.doses.sum() - use.sum() - lost) / per_person
        expired += lost / per_person
    if left + expired < people / 2 and expired < left + 1:
        return tr("There is not enough vaccine for them. More under Deliveries would serve them.")
    if left < people / 2:
        return tr(
            "Vaccine expires before it can be given. Later lots under Deliveries, or more under "
            "Capacity, would serve them."
        )
    is_open = open_periods(scenario)
    has_room = is_open & (
        _free_capacity(scenario, vaccines) > _WORTH_SAYING * np.array(scenario.capacity_by_period())
    )
    last = np.flatnonzero(problem.decisions.may_start.any(axis=0))[-1:]
    if len(last) and not has_room[last[0]]:
        return tr("Capacity is full. More under Capacity, or a longer campaign, would serve them.")
    return tr(
        "The vaccine that is left comes too late, or is kept for second doses in case deliveries fail. "
        "A longer campaign would use it."
    )


def _workload(scenario: Scenario, vaccines: tuple[VaccinePlan, ...]) -> Ints:
    workload = np.sum([plan.second for plan in vaccines], axis=0)
    workload[: scenario.first_dose_periods] += np.sum([plan.first for plan in vaccines], axis=0)
    return np.asarray(workload)


def _free_capacity(scenario: Scenario, vaccines: tuple[VaccinePlan, ...]) -> Ints:
    free = np.array(scenario.capacity_by_period()) - _workload(scenario, vaccines)
    if scenario.capacity_carries_over:
        free = np.minimum.accumulate(np.cumsum(free)[::-1])[::-1]
    return np.asarray(free)


def _late_bookings(problem: PlanningProblem, invitations: Ints) -> Iterator[str]:
    demand = problem.demand
    too_late = demand.offsets[:, None] + np.arange(len(demand.curve)) >= demand.periods
    booking = np.append(demand.sent, invitations) * demand.response
    people = round(float(booking @ (too_late @ demand.curve)))
    if people > 2 * _WORTH_SAYING * booking.sum():
        yield trn(
            "About {n} person would book after first doses end, and is counted in their last period. "
            "To give people time, lengthen the campaign or bring the last waves forward.",
            "About {n} people would book after first doses end, and are counted in their last period. "
            "To give people time, lengthen the campaign or bring the last waves forward.",
            people,
        )


def _decided_by_weight(problem: PlanningProblem, invitations: Ints) -> Iterator[str]:
    """Said when the invitations are as early, or as late, as the waves' limits allow."""
    scenario, offsets = problem.scenario, problem.demand.offsets[len(problem.demand.sent) :]
    earliest, latest = (
        int(filled_in_order(scenario, np.argsort(way * offsets)) @ offsets) for way in (1, -1)
    )
    if earliest == latest or scenario.risk is not None:
        return
    lateness = (int(invitations @ offsets) - earliest) / (latest - earliest)
    # A weight below that of waiting itself cannot outweigh a queue: there, inviting early is simply right.
    outweighs = np.ptp(problem.invitation_weights) >= np.ptp(offsets)
    if lateness <= 1 - _NEARLY_ALL and outweighs:
        yield tr(
            "The weight of inviting later outweighs any queue, so everyone is invited as early as possible. "
            "Lower its scale, under Advanced, to spread the invitations."
        )
    elif lateness >= _NEARLY_ALL:
        yield tr(
            "Everyone is invited as late as possible, since inviting sooner would only make a queue. "
            "To accept one, raise the scale of the weight of inviting later, under Advanced."
        )


def _reserve_not_covered(problem: PlanningProblem, vaccines: tuple[VaccinePlan, ...]) -> Iterator[str]:
    scenario = problem.scenario
    for vaccine, plan, supply in zip(scenario.vaccines, vaccines, problem.supplies, strict=True):
        beyond = commitment(scenario, vaccine, plan) - supply.arrived
        periods = np.flatnonzero(beyond > np.maximum(10, 1e-3 * supply.arrived))
        if scenario.reserve_periods and len(periods):
            yield trn(
                "From {date}, the reserve of {vaccine} for second doses is short by up to {n} dose.",
                "From {date}, the reserve of {vaccine} for second doses is short by up to {n} doses.",
                beyond.max(),
                date=day(scenario.date_of(periods[0])),
                vaccine=vaccine.name,
            )


def _expired_before_start(scenario: Scenario) -> Iterator[str]:
    for vaccine in scenario.vaccines:
        if doses := round(
            sum(lot.doses for lot in vaccine.deliveries if lot.expires and lot.expires < scenario.start)
        ):
            yield trn(
                "{n} dose of {vaccine} expires before {date}, and is left out.",
                "{n} doses of {vaccine} expire before {date}, and are left out.",
                doses,
                vaccine=vaccine.name,
                date=day(scenario.start),
            )


def _forced_workload_change(scenario: Scenario, vaccines: tuple[VaccinePlan, ...]) -> Iterator[str]:
    if scenario.max_workload_change is None:
        return
    is_open = np.flatnonzero(open_periods(scenario))
    change = np.abs(np.diff(_workload(scenario, vaccines)[is_open]))
    if len(periods := is_open[1:][change > scenario.max_workload_change]):
        yield tr(
            "Doses already owed or published force the workload to change faster than its limit, first on "
            "{date}.",
            date=day(scenario.date_of(periods[0])),
        )


def shortfalls_of(problem: PlanningProblem, vaccines: tuple[VaccinePlan, ...]) -> tuple[Shortfall, ...]:
    found = [*problem.decisions.owed.shortfalls, *_cancellations(problem, vaccines)]
    return tuple(sorted(found, key=lambda shortfall: shortfall.period))


def _cancellations(problem: PlanningProblem, vaccines: tuple[VaccinePlan, ...]) -> Iterator[Shortfall]:
    """Published slots that the plan does not keep. Capacity is the cause only where stock would not be."""
    scenario = problem.scenario
    published, is_open = published_limits(scenario), open_periods(scenario)
    free = np.array(scenario.capacity_by_period()) - problem.decisions.owed.second.sum(axis=0)
    for vaccine, period in published:
        free[period] -= vaccines[vaccine].first[period]
        for first, second, people in vaccines[vaccine].pairs.tolist():
            free[second] -= people * (first == period)
    has_room = is_open & ((np.cumsum(free) if scenario.capacity_carries_over else free) > 0)
    for (vaccine, period), promised in sorted(published.items()):
        plan, gaps = vaccines[vaccine], scenario.vaccines[vaccine].gaps
        if (cut := promised - int(plan.first[period])) > 0:
            fits = has_room[period] and has_room[[period + gap for gap in gaps or [0]]].any()
            yield Shortfall("published_limit", plan.name, period, cut, "stock" if fits else "capacity")
