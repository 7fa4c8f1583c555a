"""Applies regions and vials to a plan of the whole."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.plan import Cause, Plan, Shortfall, VaccinePlan
from vaxgui.planning.split import Split, VaccineSplit
from vaxgui.regions.courses import SINGLE, Courses, courses_of
from vaxgui.regions.invitations import Invitations
from vaxgui.regions.mean_run import MeanRun
from vaxgui.regions.owed import late, owed_by_capacity, owed_by_stock
from vaxgui.regions.pooled import is_placed
from vaxgui.regions.sites import Sites
from vaxgui.regions.spread import spread
from vaxgui.regions.supply import supplied, tried
from vaxgui.regions.vials import gathered
from vaxgui.scenario.model import Scenario
from vaxgui.sharing import in_proportion
from vaxgui.task import Task
from vaxgui.text.translation import tr

_WORTH_A_SECOND_TRY = 0.995


@dataclass(frozen=True, eq=False)
class _Placed:
    """`wanted` and `people` are place × course, before and after doses were found for them."""

    wanted: Floats
    people: Floats
    owed: Floats
    run: MeanRun


def place(plan: Plan, task: Task | None = None, scenario: Scenario | None = None) -> Plan:
    """The plan with its `split`, less whatever cannot be placed; or as it is, without regions or vials.

    Where it was solved on `as_pooled(scenario)`, give that `scenario`.
    """
    scenario = scenario or plan.scenario
    if not is_placed(scenario):
        return plan
    task = task or Task()
    task.progress(0, tr("Sharing out the plan"))
    plan = replace(plan, scenario=scenario, vaccines=plan.split.pooled if plan.split else plan.vaccines)
    sites, courses = Sites(scenario), courses_of(plan)
    invitations = Invitations(sites, plan)
    with_room = owed_by_capacity(sites)
    owed = owed_by_stock(sites, with_room, task)
    if owed.any():
        supplied(sites, courses, np.zeros((len(sites), len(courses))), owed, task)
    placed = _best(sites, courses, owed, invitations.most_wanted(), task)
    vaccines, parts = zip(*_by_vaccine(plan, courses, placed), strict=True)
    shared = invitations.shared(placed.run.first.sum(axis=1)[:, : scenario.first_dose_periods])
    shortfalls = [*_late_second_doses(sites, with_room, placed.owed), *_cancelled(plan, courses, placed)]
    return replace(
        plan,
        vaccines=vaccines,
        split=Split(_whole(shared), parts, plan.vaccines),
        shortfalls=tuple(sorted(shortfalls, key=lambda shortfall: shortfall.period)),
    )


def cut_down(plan: Plan, kept: Mapping[tuple[int, int, int], int], task: Task) -> Plan:
    """A placed plan with fewer people in some courses, each (vaccine, first period, second or SINGLE)."""
    assert plan.split is not None
    sites, courses, split = Sites(plan.scenario), courses_of(plan), plan.split
    column = {
        (index, first, second): at
        for index, doses in enumerate(plan.vaccines)
        for at, (first, second, _) in enumerate(doses.pairs.tolist())
    }
    keys = list(zip(courses.vaccine.tolist(), courses.first.tolist(), courses.second.tolist(), strict=True))
    people = np.zeros((len(sites), len(courses)))
    for course, key in enumerate(keys):
        if key[2] == SINGLE:
            people[:, course] = split.vaccines[key[0]].first[:, key[1]]
        elif key in column:
            people[:, course] = split.vaccines[key[0]].pairs[:, column[key]]
    owed = np.stack([part.second for part in split.vaccines], axis=1) - courses.slots(people)[1]
    for course, key in enumerate(keys):
        if kept.get(key, np.inf) < people[:, course].sum():
            vaccine = plan.scenario.vaccines[key[0]]
            vial = vaccine.doses_per_vial or 1
            if sites.pack(vaccine) > max(vial, np.median(people[:, course])):
                _save_packs(people[:, course], kept[key], sites.pack(vaccine), split.vaccines[key[0]], key[1])
            vials = people[:, course] // vial
            people[:, course] = vial * in_proportion(min(kept[key] // vial, vials.sum()), vials)
    placed = _Placed(people, people, owed, supplied(sites, courses, people, owed, task))
    vaccines, parts = zip(*_by_vaccine(plan, courses, placed), strict=True)
    return replace(plan, vaccines=vaccines, split=replace(split, vaccines=parts))


def _save_packs(people: Floats, kept: int, pack: int, part: VaccineSplit, period: int) -> None:
    """Cut towards `kept`, first where the fewest people break into a new pack. Where most places need
    less than a pack, cutting all alike would free no stock."""
    used = pack - part.stock[:, period] - part.vial_waste[:, period]
    order = np.argsort(used, kind="stable")
    order = order[((part.shipments[:, period] > 0) & (used > 0) & (used <= people))[order]]
    order = order[np.cumsum(used[order]) - used[order] < people.sum() - kept]
    people[order] -= used[order]


def _best(sites: Sites, courses: Courses, owed: Floats, most: Floats, task: Task) -> _Placed:
    """If packs and vials cost much of the plan, the program tries again, knowing what they tie up."""

    def attempt(tied_up: Floats) -> _Placed:
        wanted = courses.planned[None]
        if sites.scenario.regions:
            from vaxgui.regions.program import SplitProgram, classes_for  # loads SciPy and HiGHS

            classes = classes_for(sites, courses)
            shares = SplitProgram(sites, courses, classes, owed, most).solve(tied_up, task)
            wanted = spread(sites, courses, classes, shares, owed, most)
        wanted = gathered(sites, courses, wanted, owed)
        people, kept = wanted.copy(), owed.copy()
        return _Placed(wanted, people, kept, supplied(sites, courses, people, kept, task))

    def protection(people: Floats) -> float:
        return float(people.sum(axis=0) @ (sites.scenario.periods - courses.first))

    placed = attempt(np.zeros(owed.shape[1:]))
    if not sites.scenario.regions or protection(placed.people) >= _WORTH_A_SECOND_TRY * protection(
        placed.wanted
    ):
        return placed
    task.progress(0.5, tr("Sharing out the plan"))
    ample, _ = tried(sites, courses, placed.wanted.copy(), owed, task, ample=True)
    idle = (ample.stock + np.cumsum(ample.vial_waste + ample.expired, axis=2)).sum(axis=0)
    again = attempt(
        np.minimum(np.maximum.accumulate(idle, axis=1), np.cumsum(ample.drawn.sum(axis=0), axis=1))
    )
    return max(placed, again, key=lambda found: protection(found.people))


def _whole(values: Floats) -> Ints:
    return np.rint(values).astype(np.int64)


def _by_vaccine(plan: Plan, courses: Courses, placed: _Placed) -> Iterator[tuple[VaccinePlan, VaccineSplit]]:
    run, periods = placed.run, plan.scenario.first_dose_periods
    for index, (vaccine, pooled) in enumerate(zip(plan.scenario.vaccines, plan.vaccines, strict=True)):
        paired = (courses.vaccine == index) & (courses.second != SINGLE) & placed.people.any(axis=0)
        part = VaccineSplit(
            name=vaccine.name,
            first=_whole(run.first[:, index, :periods]),
            second=_whole(run.second[:, index]),
            pairs=_whole(placed.people[:, paired]),
            shipments=_whole(run.shipments[:, index]),
            received=_whole(run.received[:, index]),
            dated=_whole(run.dated[:, index]),
            stock=_whole(run.stock[:, index]),
            expired=_whole(run.expired[:, index]),
            vial_waste=_whole(run.vial_waste[:, index]),
        )
        expired = np.floor(np.cumsum(run.written_off[index]) * (1 - vaccine.wastage))
        whole = replace(
            pooled,
            first=part.first.sum(axis=0),
            second=part.second.sum(axis=0),
            write_off=_whole(np.diff(expired, prepend=0)),
            pairs=np.column_stack([courses.first[paired], courses.second[paired], part.pairs.sum(axis=0)]),
        )
        yield whole, part


def _late_second_doses(sites: Sites, with_room: Floats, given: Floats) -> Iterator[Shortfall]:
    in_all = late(sites, given)
    no_room = np.minimum(late(sites, with_room), in_all)
    causes: dict[Cause, Floats] = {"capacity": no_room, "stock": in_all - no_room}
    for cause, people in causes.items():
        for vaccine, period in np.argwhere(people).tolist():
            name = sites.scenario.vaccines[vaccine].name
            yield Shortfall("second_dose", name, period, int(people[vaccine, period]), cause)


def _cancelled(plan: Plan, courses: Courses, placed: _Placed) -> Iterator[Shortfall]:
    """Published slots that the whole could not keep, and those that no place can."""
    people: dict[Shortfall, int] = {}
    for shortfall in plan.shortfalls:
        if shortfall.kind == "published_limit":
            people[replace(shortfall, people=0)] = shortfall.people
    planned, wanted, kept = (
        courses.slots(counts * courses.published)[0].sum(axis=0)
        for counts in (courses.planned[None], placed.wanted, placed.people)
    )
    causes: dict[Cause, Floats] = {"capacity": planned - wanted, "stock": wanted - kept}
    for cause, lost in causes.items():
        for vaccine, period in np.argwhere(lost > 0).tolist():
            key = Shortfall("published_limit", plan.vaccines[vaccine].name, period, 0, cause)
            people[key] = people.get(key, 0) + int(lost[vaccine, period])
    return (replace(key, people=count) for key, count in people.items())
