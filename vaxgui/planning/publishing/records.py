"""Keeping a plan in the scenario, published or only saved, and getting it back without solving."""

import base64
import datetime as dt
import hashlib
import json
import math
import zlib
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.merging import pooled
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.errors import InputError
from vaxgui.ledger.sharing import in_proportion
from vaxgui.planning.plan import Caution, Cost, Plan, by_vaccine
from vaxgui.planning.publishing.orders import orders_for
from vaxgui.planning.shortfalls import Shortfall, shortfalls_of
from vaxgui.scenario.adopted import (
    AdoptedCost,
    AdoptedInvitations,
    AdoptedPair,
    AdoptedPlan,
    AdoptedShortfall,
    AdoptedSlots,
    AdoptedSplit,
    ReplacedPlan,
)
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.progress import DatedPeople
from vaxgui.scenario.remaining import remaining
from vaxgui.text.translation import tr

LABELS = ("name", "notes", "coverage_target", "target_date", "imports")
_ARRAYS = ("courses", "people", "owed", "invitations", "write_off", "shipments", "boosters")
_CHANGING_NO_PLAN = (*LABELS, "fingerprint", "version", "placeholder")


def adopt(scenario: Scenario, plan: Plan) -> AdoptedPlan:
    """The record of a plan of this scenario. It keeps the past of the plan that was adopted before."""
    orders = orders_for(plan, scenario.adopted.orders if scenario.adopted else ())
    record = _record(plan, scenario.adopted).model_copy(update={"orders": orders})
    if earlier := scenario.adopted:
        told = announced(earlier, record.start)
        same = earlier.start == record.start and told == announced(record, record.start)
        record = record.model_copy(update={"replaced": earlier.replaced if same else told})
    return record.model_copy(update={"fingerprint": _tie(scenario, record)})


def published(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    """The same, as the file has it."""
    return adopt(scenario, plan).model_dump(mode="json", exclude_defaults=True)


def announced(record: AdoptedPlan, since: dt.date) -> ReplacedPlan:
    tables = {
        name: tuple(row for row in getattr(record, name) if row.date >= since)
        for name in ReplacedPlan.model_fields
    }
    return ReplacedPlan.model_construct(set(tables), **tables)


def keep(scenario: Scenario, plan: Plan) -> AdoptedPlan:
    """The record of a plan that is not published. It holds only beside the same published plan."""
    record = _record(plan, None)
    return record.model_copy(update={"fingerprint": _tie(scenario, record) + fingerprint(scenario)})


def _tie(scenario: Scenario, record: AdoptedPlan) -> str:
    return fingerprint(scenario.model_copy(update={"adopted": record}))


def _record(plan: Plan, earlier: AdoptedPlan | None) -> AdoptedPlan:
    planned = plan.scenario
    invitations = [row for row in earlier.invitations if row.date < planned.start] if earlier else []
    slots = [row for row in earlier.slots if row.date < planned.start] if earlier else []
    pairs = [row for row in earlier.pairs if row.first < planned.start] if earlier else []
    for wave, people in zip(planned.waves, plan.invitations.tolist(), strict=True):
        invitations.append(DatedPeople(date=wave.date, people=people))
    return AdoptedPlan(
        start=planned.start,
        method=plan.method,
        status="stopped" if plan.status == "running" else plan.status,
        cost=AdoptedCost(**asdict(plan.cost)),
        fingerprint="",
        firm_shortfall=plan.firm_shortfall,
        **(plan.caution or Caution())._asdict(),
        ceiling=()
        if plan.ceiling is None
        else tuple(None if np.isinf(most) else int(most) for most in plan.ceiling),
        invitations=tuple(invitations),
        slots=(*slots, *_slot_rows(planned, plan.schedule)),
        pairs=(*pairs, *_pair_rows(planned, plan.schedule)),
        groups=(
            *(row for row in (earlier.groups if earlier else ()) if row.date < planned.start),
            *_group_rows(plan),
        ),
        split=_split_record(plan, plan.pooled) if plan.pooled else None,
        schedules=tuple(
            _arrays(own) for own in (plan.schedule, plan.pooled) if own and _needs_arrays(planned)
        ),
    )


def _group_rows(plan: Plan) -> Iterator[AdoptedInvitations]:
    demand, planned = plan.campaign.demand, plan.scenario
    waves = zip(demand.date, demand.group[demand.own], plan.schedule.invitations.sum(axis=0), strict=True)
    for date, group, people in waves if demand.in_groups else ():
        if people:
            yield AdoptedInvitations(
                date=planned.waves[date].date, people=int(people), group=planned.groups[group].name
            )


def _needs_arrays(planned: Scenario) -> bool:
    """Rows by vaccine do not say it all."""
    return planned.people_differ or any(vaccine.switches for vaccine in planned.vaccines)


def _arrays(schedule: Schedule) -> dict[str, str]:
    """Their names are part of the file format."""
    arrays = {name: getattr(schedule, name) for name in _ARRAYS}
    return {name: _packed(values) for name, values in arrays.items() if values is not None}


def _from_arrays(campaign: Campaign, texts: dict[str, str]) -> Schedule:
    places, periods, vaccines = len(campaign.places), campaign.periods, len(campaign.vaccines)
    most = campaign.first_periods * sum(len(link.gaps) + 1 for link in campaign.links)
    courses = _unpacked(texts["courses"], -1, 3, most=3 * most).astype(np.int64)
    shapes = (
        (places, len(courses)),
        campaign.owed.shape,
        (places, len(campaign.demand.date)),
        (vaccines, periods),
    )
    people, owed, invitations, lost = (
        _unpacked(texts[x], *shape) for x, shape in zip(_ARRAYS[1:], shapes, strict=False)
    )
    by_place = (_unpacked(texts[x], places, vaccines, periods) if x in texts else None for x in _ARRAYS[-2:])
    schedule = Schedule(campaign, courses, people, owed, invitations, lost, *by_place)
    if schedule.workload.min() < 0:
        raise ValueError("it has slots below zero")
    return schedule


def _slot_rows(planned: Scenario, schedule: Schedule) -> Iterator[AdoptedSlots]:
    for doses in by_vaccine(schedule):
        counts = zip_longest(
            *(row.tolist() for row in (doses.first, doses.second, doses.write_off, doses.booster))
        )
        for period, (first, second, lost, booster) in enumerate(counts):
            if first or second or lost or booster:
                date = planned.date_of(period)
                yield AdoptedSlots(
                    vaccine=doses.name,
                    date=date,
                    first=first or 0,
                    second=second,
                    booster=booster or 0,
                    write_off=lost,
                )


def _pair_rows(planned: Scenario, schedule: Schedule) -> Iterator[AdoptedPair]:
    day = planned.date_of
    for doses in by_vaccine(schedule):
        for first, second, people in doses.pairs.tolist():
            yield AdoptedPair(vaccine=doses.name, first=day(first), second=day(second), people=people)


def _split_record(plan: Plan, whole: Schedule) -> AdoptedSplit:
    """The names of the tables by place are part of the file format."""
    schedule, shipments = plan.schedule, plan.schedule.shipments
    tables = tuple(
        {
            "first": _packed(schedule.first[:, link, : plan.campaign.first_periods]),
            "second": _packed(schedule.second[:, link]),
            "pairs": _packed(schedule.pairs(link)[1]),
        }
        | ({} if shipments is None else {"shipments": _packed(shipments[:, link])})
        for link in range(0 if _needs_arrays(plan.scenario) else len(plan.vaccines))
    )
    return AdoptedSplit(
        invitations=_packed(plan.campaign.demand.by_date(schedule.invitations)),
        vaccines=tables,
        slots=tuple(_slot_rows(plan.scenario, whole)),
        pairs=tuple(_pair_rows(plan.scenario, whole)),
        shortfalls=tuple(AdoptedShortfall(**asdict(shortfall)) for shortfall in plan.shortfalls),
    )


def _packed(counts: Floats | Ints) -> str:
    """Row by row, as little-endian 64-bit integers, through zlib and then Base64: a plan for a thousand sites
    has too many figures for rows in a file."""
    return base64.b64encode(zlib.compress(counts.astype("<i8").tobytes())).decode()


def _unpacked(text: str | None, *shape: int, most: int = 0) -> Floats:
    """A table that the file lacks is zeros. It never unpacks more than a table of that size."""
    if text is None:
        return np.zeros(shape)
    content = zlib.decompressobj().decompress(base64.b64decode(text), 8 * (most or math.prod(shape)) + 1)
    return np.frombuffer(content, "<i8").astype(float).reshape(shape)


def restore(scenario: Scenario) -> Plan | None:
    """The published plan, unless it or anything that it was computed from has changed since. Raises
    `InputError` if it is unchanged, and yet does not fit."""
    adopted = scenario.adopted
    if adopted is None or adopted.fingerprint != fingerprint(scenario):
        return None
    return _plan(scenario, adopted)


def restore_saved(scenario: Scenario) -> Plan | None:
    """Likewise, the plan that was on screen when the scenario was saved."""
    saved = scenario.saved_plan
    if saved is None or saved.fingerprint != _tie(scenario, saved) + fingerprint(scenario):
        return None
    return _plan(scenario, saved)


def caution_of(record: AdoptedPlan) -> Caution | None:
    caution = Caution(record.correction, record.safety)
    return None if caution == Caution() else caution


def _plan(scenario: Scenario, record: AdoptedPlan) -> Plan:
    planned, split, whole = remaining(scenario), record.split, None
    campaign = compiled(planned)
    people = np.array([[row.people for row in record.invitations if row.date >= record.start]], dtype=float)
    try:
        if (
            planned.start != record.start
            or people.size != len(planned.waves)
            or (planned.regions and not split)
        ):
            raise ValueError("it is of another campaign")
        if len(record.ceiling) not in (0, campaign.periods):
            raise ValueError("its ceilings are for other periods")
        if record.schedules:
            schedule = _from_arrays(campaign, record.schedules[0])
            whole = _from_arrays(pooled(campaign), record.schedules[1]) if split else None
        else:
            people = campaign.demand.by_priority(people[0])[None]
            schedule = replace(_whole(planned, pooled(campaign), record, people), campaign=campaign)
            if split:
                whole, schedule = _whole(planned, pooled(campaign), split, people), _by_place(schedule, split)
    except (ValueError, LookupError, zlib.error) as error:
        raise InputError(
            tr("The plan that is stored in this file cannot be read, so it is made anew.")
        ) from error
    shortfalls = (
        tuple(Shortfall(**dict(row)) for row in split.shortfalls) if split else shortfalls_of(schedule)
    )
    return Plan(
        planned,
        record.method,
        record.status,
        Cost(**dict(record.cost)),
        schedule,
        whole,
        shortfalls,
        caution_of(record),
        np.array([np.inf if most is None else most for most in record.ceiling]) if record.ceiling else None,
        firm_shortfall=record.firm_shortfall,
    )


def _whole(
    planned: Scenario, one: Campaign, record: AdoptedPlan | AdoptedSplit, invitations: Floats
) -> Schedule:
    link_of, period_of = {row.name: link for link, row in enumerate(one.vaccines)}, planned.period_of
    counts = np.zeros((3, 1, len(link_of), one.periods))
    for row in record.slots:
        if row.date >= planned.start and row.vaccine in link_of:
            counts[:, 0, link_of[row.vaccine], period_of(row.date)] = row.first, row.second, row.write_off
    pairs = [
        ((period_of(row.first), link_of[row.vaccine], period_of(row.second)), np.array([row.people]))
        for row in record.pairs
        if row.first >= planned.start and row.vaccine in link_of
    ]
    return replace(
        _schedule(one, pairs, counts[0], counts[1]), invitations=invitations, write_off=counts[2, 0]
    )


def _by_place(whole: Schedule, split: AdoptedSplit) -> Schedule:
    campaign, places = whole.campaign, len(whole.campaign.places)
    (first, second, shipments), pairs = np.zeros((3, *campaign.owed.shape)), []
    for link, texts in zip(range(len(campaign.links)), split.vaccines, strict=True):
        first[:, link, : campaign.first_periods] = _unpacked(
            texts.get("first"), places, campaign.first_periods
        )
        second[:, link] = _unpacked(texts.get("second"), places, campaign.periods)
        shipments[:, link] = _unpacked(texts.get("shipments"), places, campaign.periods)
        rows = whole.pairs(link)[0].tolist()
        people = _unpacked(texts.get("pairs"), places, len(rows))
        pairs += [
            ((start, link, end), column) for (start, end, _), column in zip(rows, people.T, strict=True)
        ]
    left, invitations = (
        _unpacked(split.invitations, places, len(campaign.demand.least)),
        np.zeros((places, whole.invitations.size)),
    )
    for wave, date in enumerate(campaign.demand.date):
        invitations[:, wave] = in_proportion(whole.invitations[0, wave], left[:, date])
        left[:, date] -= invitations[:, wave]
    return replace(
        _schedule(campaign, pairs, first, second),
        invitations=invitations,
        write_off=whole.write_off,
        shipments=shipments,
    )


def _schedule(
    campaign: Campaign, pairs: list[tuple[tuple[int, int, int], Floats]], first: Floats, second: Floats
) -> Schedule:
    """First doses that are in no pair are single ones, and such second doses are owed."""
    paired = Schedule.of(campaign, pairs)
    alone = first - paired.first
    singles = [
        ((period, link, NONE), alone[:, link, period])
        for link, period in np.argwhere(alone.any(axis=0)).tolist()
    ]
    return replace(Schedule.of(campaign, pairs + singles), owed=second - paired.second)


def fingerprint(scenario: Scenario) -> str:
    """A digest of the scenario's figures and its published plan, which ties the stored cost to both.

    Saved files hold it, so it must never change for the same content. It leaves out names and notes, values
    at their defaults, and the digits that a trip through Excel would lose.
    """
    places = {
        "vaccine": {vaccine.name: place for place, vaccine in enumerate(scenario.vaccines)},
        "region": {region.name: place for place, region in enumerate(scenario.regions)},
    }

    def canonical(value: Any) -> Any:
        if isinstance(value, dict):
            kept = {key: item for key, item in value.items() if key not in _CHANGING_NO_PLAN}
            return {
                key: places[key].get(item) if key in places else canonical(item) for key, item in kept.items()
            }
        if isinstance(value, tuple | list):
            return [canonical(item) for item in value]
        if isinstance(value, dt.date):
            return value.isoformat()
        return f"{value:.12g}" if isinstance(value, int | float) else value

    figures = canonical(scenario.model_dump(by_alias=True, exclude_defaults=True))
    return hashlib.sha256(json.dumps(figures, sort_keys=True).encode()).hexdigest()
