"""Keeping a plan in the scenario, published or only saved, and getting it back without solving."""

import datetime as dt
import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, fields
from itertools import zip_longest
from typing import Any

import numpy as np

from vaxgui.planning.orders import orders_for
from vaxgui.planning.packing import packed, unpacked
from vaxgui.planning.plan import Cost, Plan, Shortfall, VaccinePlan
from vaxgui.planning.split import Split, VaccineSplit
from vaxgui.scenario.adopted import (
    AdoptedCost,
    AdoptedPair,
    AdoptedPlan,
    AdoptedShortfall,
    AdoptedSlots,
    AdoptedSplit,
)
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.progress import DatedPeople
from vaxgui.scenario.remaining import remaining
from vaxgui.task import Task

LABELS = ("name", "notes", "coverage_target")
_CHANGING_NO_PLAN = (*LABELS, "fingerprint", "version", "placeholder")
_BY_PLACE = [field.name for field in fields(VaccineSplit) if field.name != "name"]


def adopt(scenario: Scenario, plan: Plan) -> AdoptedPlan:
    """The record of a plan of this scenario. It keeps the past of the plan that was adopted before."""
    orders = orders_for(plan, scenario.adopted.orders if scenario.adopted else ())
    record = _record(plan, scenario.adopted).model_copy(update={"orders": orders})
    return record.model_copy(update={"fingerprint": _tie(scenario, record)})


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
        correction=plan.correction,
        invitations=tuple(invitations),
        slots=(*slots, *_slot_rows(planned, plan.vaccines)),
        pairs=(*pairs, *_pair_rows(planned, plan.vaccines)),
        split=_split_record(plan, plan.split) if plan.split else None,
    )


def _slot_rows(planned: Scenario, vaccines: Iterable[VaccinePlan]) -> Iterator[AdoptedSlots]:
    for doses in vaccines:
        counts = zip_longest(*(row.tolist() for row in (doses.first, doses.second, doses.write_off)))
        for period, (first, second, lost) in enumerate(counts):
            if first or second or lost:
                date = planned.date_of(period)
                yield AdoptedSlots(
                    vaccine=doses.name, date=date, first=first or 0, second=second, write_off=lost
                )


def _pair_rows(planned: Scenario, vaccines: Iterable[VaccinePlan]) -> Iterator[AdoptedPair]:
    day = planned.date_of
    for doses in vaccines:
        for first, second, people in doses.pairs.tolist():
            yield AdoptedPair(vaccine=doses.name, first=day(first), second=day(second), people=people)


def _split_record(plan: Plan, split: Split) -> AdoptedSplit:
    return AdoptedSplit(
        invitations=packed(split.invitations),
        vaccines=tuple({key: packed(getattr(part, key)) for key in _BY_PLACE} for part in split.vaccines),
        slots=tuple(_slot_rows(plan.scenario, split.pooled)),
        pairs=tuple(_pair_rows(plan.scenario, split.pooled)),
        shortfalls=tuple(AdoptedShortfall(**asdict(shortfall)) for shortfall in plan.shortfalls),
    )


def restore(scenario: Scenario) -> Plan | None:
    """The adopted plan, unless it or anything that it was computed from has changed since."""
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


def _plan(scenario: Scenario, adopted: AdoptedPlan) -> Plan | None:
    # These load SciPy and HiGHS, which the window does not need in order to open.
    from vaxgui.planning.notes import notes_on, shortfalls_of
    from vaxgui.planning.problem import problem_of

    planned = remaining(scenario)
    people = [row.people for row in adopted.invitations if row.date >= adopted.start]
    if planned.start != adopted.start or len(people) != len(planned.waves):
        return None
    invitations = np.array(people, dtype=np.int64)
    vaccines, kept = _vaccine_plans(planned, adopted), adopted.split
    try:
        split = _split(planned, kept, vaccines) if kept else None
    except (ValueError, KeyError):
        return None
    problem = problem_of(planned, Task())
    return Plan(
        planned,
        adopted.method,
        adopted.status,
        Cost(**dict(adopted.cost)),
        invitations,
        vaccines,
        notes=notes_on(problem, invitations, split.pooled if split else vaccines),
        shortfalls=tuple(Shortfall(**dict(row)) for row in kept.shortfalls)
        if kept
        else shortfalls_of(problem, vaccines),
        split=split,
        correction=adopted.correction,
    )


def _vaccine_plans(planned: Scenario, record: AdoptedPlan | AdoptedSplit) -> tuple[VaccinePlan, ...]:
    def of(name: str) -> VaccinePlan:
        counts = np.zeros((3, planned.periods), dtype=np.int64)
        for row in record.slots:
            if row.vaccine == name and row.date >= planned.start:
                counts[:, planned.period_of(row.date)] = row.first, row.second, row.write_off
        rows = [
            (planned.period_of(row.first), planned.period_of(row.second), row.people)
            for row in record.pairs
            if row.vaccine == name and row.first >= planned.start
        ]
        pairs = np.array(rows, dtype=np.int64).reshape(-1, 3)
        return VaccinePlan(name, counts[0, : planned.first_dose_periods], counts[1], counts[2], pairs)

    return tuple(of(vaccine.name) for vaccine in planned.vaccines)


def _split(planned: Scenario, record: AdoptedSplit, vaccines: Iterable[VaccinePlan]) -> Split:
    places, parts = len(planned.regions) or 1, []
    for whole, texts in zip(vaccines, record.vaccines, strict=True):
        widths = {"first": len(whole.first), "pairs": len(whole.pairs)}
        tables = {key: unpacked(texts[key], places, widths.get(key, planned.periods)) for key in _BY_PLACE}
        parts.append(VaccineSplit(whole.name, **tables))
    invitations = unpacked(record.invitations, places, len(planned.waves))
    return Split(invitations, tuple(parts), _vaccine_plans(planned, record))


def fingerprint(scenario: Scenario) -> str:
    """A digest of the scenario's figures and its adopted plan, which ties the stored cost to both.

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
