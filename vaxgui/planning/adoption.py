"""Keeping a plan in the scenario, published or only saved, and getting it back without solving."""

import datetime as dt
import hashlib
import json
from typing import Any

import numpy as np

from vaxgui.planning.plan import Cost, Plan, VaccinePlan
from vaxgui.scenario.adopted import AdoptedCost, AdoptedPair, AdoptedPlan, AdoptedSlots
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.progress import DatedPeople
from vaxgui.scenario.remaining import remaining
from vaxgui.task import Task

LABELS = ("name", "notes", "coverage_target")
_CHANGING_NO_PLAN = (*LABELS, "fingerprint", "version", "placeholder")


def adopt(scenario: Scenario, plan: Plan) -> AdoptedPlan:
    """The record of a plan of this scenario. It keeps the past of the plan that was adopted before."""
    record = _record(plan, scenario.adopted)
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
    for doses in plan.vaccines:
        counts = np.column_stack(
            [np.pad(doses.first, (0, len(doses.second) - len(doses.first))), doses.second, doses.write_off]
        )
        slots += [
            AdoptedSlots(
                vaccine=doses.name,
                date=planned.date_of(period),
                first=first,
                second=second,
                write_off=write_off,
            )
            for period, (first, second, write_off) in enumerate(counts.tolist())
            if first or second or write_off
        ]
        pairs += [
            AdoptedPair(
                vaccine=doses.name,
                first=planned.date_of(first),
                second=planned.date_of(second),
                people=people,
            )
            for first, second, people in doses.pairs.tolist()
        ]
    return AdoptedPlan(
        start=planned.start,
        method=plan.method,
        status="stopped" if plan.status == "running" else plan.status,
        cost=AdoptedCost(backlog=plan.cost.backlog, supply=plan.cost.supply, certain=plan.cost.certain),
        fingerprint="",
        invitations=tuple(invitations),
        slots=tuple(slots),
        pairs=tuple(pairs),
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
    vaccines = tuple(_vaccine_plan(planned, adopted, vaccine.name) for vaccine in planned.vaccines)
    problem = problem_of(planned, Task())
    return Plan(
        planned,
        adopted.method,
        adopted.status,
        Cost(adopted.cost.backlog, adopted.cost.supply, adopted.cost.certain),
        invitations,
        vaccines,
        notes=notes_on(problem, invitations, vaccines),
        shortfalls=shortfalls_of(problem, vaccines),
    )


def _vaccine_plan(planned: Scenario, adopted: AdoptedPlan, name: str) -> VaccinePlan:
    ahead = [row for row in adopted.slots if row.vaccine == name and row.date >= adopted.start]
    counts = np.zeros((3, planned.periods), dtype=np.int64)
    for row in ahead:
        counts[:, planned.period_of(row.date)] = row.first, row.second, row.write_off
    pairs = [
        (planned.period_of(row.first), planned.period_of(row.second), row.people)
        for row in adopted.pairs
        if row.vaccine == name and row.first >= adopted.start
    ]
    first, second, write_off = counts
    return VaccinePlan(
        name,
        first[: planned.first_dose_periods],
        second,
        write_off,
        np.array(pairs, dtype=np.int64).reshape(-1, 3),
    )


def fingerprint(scenario: Scenario) -> str:
    """A digest of the scenario's figures and its adopted plan, which ties the stored cost to both.

    Saved files hold it, so it must never change for the same content. It leaves out names and notes, values
    at their defaults, and the digits that a trip through Excel would lose.
    """
    places = {vaccine.name: place for place, vaccine in enumerate(scenario.vaccines)}

    def canonical(value: Any) -> Any:
        if isinstance(value, dict):
            kept = {key: item for key, item in value.items() if key not in _CHANGING_NO_PLAN}
            return {
                key: places.get(item) if key == "vaccine" else canonical(item) for key, item in kept.items()
            }
        if isinstance(value, tuple | list):
            return [canonical(item) for item in value]
        if isinstance(value, dt.date):
            return value.isoformat()
        return f"{value:.12g}" if isinstance(value, int | float) else value

    figures = canonical(scenario.model_dump(by_alias=True, exclude_defaults=True))
    return hashlib.sha256(json.dumps(figures, sort_keys=True).encode()).hexdigest()
