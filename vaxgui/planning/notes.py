"""What a planner must be told about a plan."""

from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.attribution import attributed, bookings_by_group
from vaxgui.campaign.merging import pooled
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.room import Room
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.mean_run import on_means
from vaxgui.planning.formulation.commitment import commitment
from vaxgui.planning.formulation.costs import backlog, excess_of, invitation_weights
from vaxgui.scenario.model import Scenario
from vaxgui.text.formats import about, day
from vaxgui.text.translation import tr, trn

_NEARLY_ALL = 0.999
_WORTH_SAYING = 0.01  # of the people concerned


def warnings_on(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    """The gravest first. Each has one cause and one remedy."""
    yield from _beyond_stock(schedule)
    yield from _not_served(schedule)
    yield from _stranded(scenario, schedule)


def remarks_on(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    campaign, invitations = schedule.campaign, schedule.invitations.sum(axis=0)
    if (uninvited := _uninvited(schedule)) and scenario.appointments:
        yield trn(
            "{n} person is left uninvited, since they could not be served in time.",
            "{n} people are left uninvited, since they could not be served in time.",
            uninvited,
        )
    yield from _undated_courses(scenario)
    if schedule.people.any():
        yield from _late_bookings(campaign, invitations)
        yield from _decided_by_weight(campaign, invitations)
    yield from _reserve_not_covered(scenario, schedule)
    yield from _expired_before_start(scenario)


def _beyond_stock(schedule: Schedule) -> Iterator[str]:
    """No solver makes such a plan, but a file may hold one."""
    run = on_means(schedule)
    campaign = schedule.campaign
    lacking = campaign.first_by_vaccine(schedule.first - run.first) + campaign.second_by_vaccine(run.late)
    lacking = lacking.sum(axis=(0, 2))
    for vaccine, missing in zip(schedule.campaign.vaccines, lacking.astype(int).tolist(), strict=True):
        if missing:
            yield trn(
                "This saved plan has {n} slot of {vaccine} with no usable dose. Choose Optimise to plan "
                "again.",
                "This saved plan has {n} slots of {vaccine} with no usable dose. Choose Optimise to plan "
                "again.",
                missing,
                vaccine=vaccine.name,
            )


def _uninvited(schedule: Schedule) -> int:
    return int(schedule.campaign.demand.filled_in_order().sum() - schedule.invitations.sum())


def _not_served(schedule: Schedule) -> Iterator[str]:
    campaign, invitations = schedule.campaign, schedule.invitations.sum(axis=0)
    excess = excess_of(pooled(campaign), schedule.first.sum(axis=0), invitations)
    people = round(
        backlog(excess)[:, -1].sum() + _uninvited(schedule) * campaign.demand.response.min(initial=1)
    )
    # A path holds margins back that its corrections mostly give out.
    worth_saying = _WORTH_SAYING * campaign.demand.mean(invitations).sum() * (5 if campaign.adapts else 1)
    if not any(own.lots.at_means().flows(campaign.periods)[0].any() for own in campaign.vaccines):
        yield tr("There is no vaccine: nothing usable is in stock or due. Enter it under Deliveries.")
    elif people > worth_saying:
        lacking = _what_is_lacking(schedule, people)
        if campaign.adapts:  # only simulation can say how many
            yield tr("Some people will go without a first dose: {cause}", cause=lacking)
        else:
            yield trn(
                "About {n} person will go without a first dose: {cause}",
                "About {n} people will go without a first dose: {cause}",
                people,
                n=about(people),
                cause=lacking,
            )


def _has_takers(schedule: Schedule) -> Flags:
    """By vaccine: whether those who end without a first dose may have it, when first doses end."""
    campaign, demand = schedule.campaign, schedule.campaign.demand
    if campaign.open_to[: campaign.first_periods].all():
        return np.ones(len(campaign.vaccines), dtype=bool)
    invited = np.bincount(demand.group[demand.own], schedule.invitations.sum(axis=0), len(demand.queue_of))
    booked = bookings_by_group(campaign, schedule.invitations).sum(axis=(0, 2))
    left = demand.uninvited - invited + booked - attributed(schedule).started[:, :, -1].sum(axis=0)
    last = campaign.open_to[campaign.first_periods - 1][:, demand.queue_of]
    takers = np.array([last[links].any(axis=0) for links in campaign.links_of]) @ left
    return np.asarray(takers > _WORTH_SAYING * left.sum())


def _stranded(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    run = on_means(schedule)
    unused = run.stock[:, :, -1].sum(axis=0) + run.expired.sum(axis=(0, 2))
    for index, vaccine in enumerate(scenario.vaccines):
        much = unused[index] > max(1, 5 * _WORTH_SAYING * schedule.campaign.supplies[index].arrived[-1])
        if much and (vaccine.eligible or vaccine.switches) and not _has_takers(schedule)[index]:
            yield trn(
                "About {n} dose of {vaccine} is stranded: nobody who still needs one may have it. Open it to "
                "more groups.",
                "About {n} doses of {vaccine} are stranded: nobody who still needs one may have it. Open it "
                "to more groups.",
                unused[index],
                n=about(unused[index]),
                vaccine=vaccine.name,
            )


def _undated_courses(scenario: Scenario) -> Iterator[str]:
    if scenario.boosters and (people := sum(row.people for row in scenario.opening.completed if row.undated)):
        yield trn(
            "{n} completed course has no date, so its wait for a booster counts from the start.",
            "{n} completed courses have no date, so their wait for a booster counts from the start.",
            people,
        )


def _what_is_lacking(schedule: Schedule, people: int) -> str:
    """By what is left over, and whether it would serve most of these people."""
    campaign, run = schedule.campaign, on_means(schedule)
    usable = np.array([vaccine.usable for vaccine in campaign.vaccines])
    people_a_dose = (
        usable
        * _has_takers(schedule)
        / [1 + bool(link.gaps) * link.returning for link in campaign.links[: len(usable)]]
    )
    left, expired = (
        run.stock[:, :, -1].sum(axis=0) @ people_a_dose,
        run.expired.sum(axis=(0, 2)) @ people_a_dose,
    )
    if left + expired < people / 2 and expired < left + 1:
        return tr("there is too little vaccine. Add more under Deliveries.")
    days = np.flatnonzero(campaign.working & campaign.starts.any(axis=0)).tolist() or [0]
    room = Room.beside(campaign, schedule.workload)
    full = [room.fit(np.inf, day).sum() <= _WORTH_SAYING * campaign.capacity[day] for day in days]
    if np.mean(full) > 0.5 if left < people / 2 else full[-1]:
        return tr("capacity is full. Add more under Capacity.")
    if left < people / 2:
        return tr("vaccine expires before it can be given. Ask for later lots.")
    return tr("first doses end with vaccine left. Lengthen the campaign.")


def _late_bookings(campaign: Campaign, invitations: Floats) -> Iterator[str]:
    demand = campaign.demand
    too_late = demand.offsets[:, None] + np.arange(len(demand.curve)) >= demand.periods
    booking = np.append(demand.sent, invitations) * demand.response * (demand.pace == 0)
    people = round(float(booking @ (too_late @ demand.curve)))
    if people > 2 * _WORTH_SAYING * booking.sum():
        yield trn(
            "About {n} person would book after first doses end, and is counted in their last period. "
            "To give people time, lengthen the campaign or bring the last waves forward.",
            "About {n} people would book after first doses end, and are counted in their last period. "
            "To give people time, lengthen the campaign or bring the last waves forward.",
            people,
        )


def _decided_by_weight(campaign: Campaign, invitations: Floats) -> Iterator[str]:
    """Said when the invitations are as early, or as late, as the waves' limits allow."""
    demand = campaign.demand
    offsets = demand.offsets[len(demand.sent) :]
    earliest, latest = (int(demand.filled_in_order(latest) @ offsets) for latest in (False, True))
    if earliest == latest or campaign.adapts or demand.in_groups:
        return
    lateness = (int(invitations @ offsets) - earliest) / (latest - earliest)
    # A weight below that of waiting itself cannot outweigh a queue: there, inviting early is simply right.
    outweighs = np.ptp(invitation_weights(campaign)) >= np.ptp(offsets)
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


def _reserve_not_covered(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    campaign = schedule.campaign
    for vaccine, committed, supply in zip(
        campaign.vaccines, commitment(schedule), campaign.supplies, strict=True
    ):
        beyond = committed - supply.arrived
        periods = np.flatnonzero(beyond > np.maximum(10, 1e-3 * supply.arrived))
        if campaign.reserve and len(periods):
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
