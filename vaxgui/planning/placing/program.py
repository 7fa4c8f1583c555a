"""The linear program that shares each course among classes of places. docs/regions.md states it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.attribution import dosed_by_group, first_doses
from vaxgui.campaign.merging import classes_of, merged, own_stock
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.campaign.places import by_class
from vaxgui.campaign.schedule import Schedule
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.formulation.commitment import returning
from vaxgui.planning.placing.courses import Courses
from vaxgui.planning.placing.invitations import assured
from vaxgui.planning.placing.linear import LinearProgram
from vaxgui.task import Task

_PRO_RATA_COST = -0.004  # breaks ties in favour of shares by population
_CHECKPOINTS = 30  # the most dates on which coverage is compared
_MOST_SHARES, _FEWEST_CLASSES, _MOST_CLASSES = 6_000, 6, 40


def classes_for(campaign: Campaign, courses: Courses) -> Ints:
    """Each place has its own class while the program stays small."""
    most = int(np.clip(_MOST_SHARES // max(1, len(courses)), _FEWEST_CLASSES, _MOST_CLASSES))
    return np.arange(len(campaign.places)) if len(campaign.places) <= most else classes_of(campaign, most)


class SplitProgram:
    """Maximises person-periods with a first dose, and published slots above all. `owed` is place × link ×
    period."""

    def __init__(self, courses: Courses, pooled: Schedule, classes: Ints, owed: Floats) -> None:
        self._campaign = campaign = merged(courses.campaign, classes)
        self._courses, self._pooled, self._classes = courses, pooled, classes
        self._scale = max(1.0, campaign.population / 1e5)
        self._program = program = LinearProgram()
        self._heads, self._owed = campaign.places.population / self._scale, self._summed(owed)
        worth = (2 + 4 * courses.published) * campaign.periods - courses.first
        limits = self._summed(courses.limits)[:, courses.link, courses.first]
        limits = np.where(courses.told, self._summed(courses.ordered), np.where(self._reached(), limits, 0))
        fair = np.minimum(self._parts() * courses.planned / self._scale, limits)
        # Two variables for each class and course: its people up to the pro rata share, and those beyond it.
        self._shares = np.stack(
            [program.columns(fair, _PRO_RATA_COST - worth), program.columns(limits - fair, -worth)]
        )
        self._keep_to_bookings()
        self._follow_the_pooled_schedule()
        self._keep_capacity()
        self._keep_workload_change()
        self._keep_stock()
        self._keep_even()

    def solve(self, task: Task) -> Floats:
        """People as class × course."""
        method = (
            "ipm" if len(self._campaign.audiences) > 1 else "choose"
        )  # their rows slow the simplex method
        return np.asarray(
            np.maximum(self._program.solve(task, method)[self._shares].sum(axis=0), 0) * self._scale
        )

    def _parts(self) -> Floats:
        """Class × course: pro rata shares, by population or, if places differ, by the groups served."""
        places, courses, pooled = self._campaign.places, self._courses, self._pooled
        if places.alike:
            return np.asarray(self._heads / self._heads.sum())[:, None]
        groups = first_doses(pooled.campaign, pooled.first, pooled.invitations)[0][
            courses.first, courses.link, :, 0
        ]
        return np.asarray(places.fair_share(groups.T) / np.maximum(groups.sum(axis=1), 1))

    def _summed(self, values: Floats) -> Floats:
        return by_class(self._classes, values) / self._scale

    def _reached(self) -> np.ndarray:
        """Class × course: whether some lot can be there, in date, for both of its doses."""
        campaign, courses = self._campaign, self._courses
        periods, stocked = np.arange(campaign.periods)[:, None], []
        for vaccine in campaign.vaccines:
            lots, lead = vaccine.lots.at_means(), campaign.places.lead[:, None, None]
            there = lots.in_hand & (campaign.stocked_ahead or bool(vaccine.sent))
            stocked.append(
                (((lots.on_time + lead <= periods) | there) & (periods <= lots.last_usable)).any(axis=2)
            )
        by_vaccine, (first, second) = np.stack(stocked, axis=1), self._vaccines
        last = np.where(courses.second == NONE, courses.first, courses.second)
        return np.asarray(by_vaccine[:, first, courses.first] & by_vaccine[:, second, last])

    @cached_property
    def _vaccines(self) -> tuple[Ints, Ints]:
        """Of each course's first dose and its last."""
        links, courses = self._campaign.links, self._courses
        first = np.array([link.vaccine for link in links])[courses.link]
        later = np.array([link.later for link in links])[courses.link, courses.second]
        return first, np.where(courses.second == NONE, first, later)

    def _count(
        self,
        rows: Ints,
        sizes: tuple[Floats | float, Floats | float] = (1, 1),
        by: Sequence[Ints | int] = (0, 0),
    ) -> None:
        """Add each course's two doses, of these `sizes`, to `rows`. The rows are class (or 1) × kind ×
        period, and `by` gives each dose's kind, such as its link or vaccine."""
        courses = self._courses
        self._program.add(rows[:, by[0], courses.first], self._shares, sizes[0])
        self._program.add(rows[:, by[1], courses.second], self._shares, sizes[1] * (courses.second != NONE))

    def _keep_to_bookings(self) -> None:
        """A class's first doses so far ≤ its mean bookings + its share of the pooled schedule's idle slots.
        That holds for each of `Campaign.audiences`. Bookings depend on invitations, so those are variables
        too."""
        campaign, program, courses = self._campaign, self._program, self._courses
        places, planned = campaign.places, self._pooled.invitations[0]
        waves = np.flatnonzero(planned) if campaign.demand.in_groups else np.arange(len(planned))
        groups = campaign.demand.group[campaign.demand.own][waves]
        invitations = program.columns(np.full((len(places), len(waves)), np.inf))
        program.add(program.rows(upper=planned[waves] / self._scale), invitations)
        program.add(program.rows(upper=places.people.uninvited / self._scale)[:, groups], invitations)
        told = self._summed(courses.schedule(courses.ordered, 0 * courses.campaign.owed).first)
        for queues, slots in campaign.audiences:
            demand, own = campaign.demand.of_queues(queues), slots[courses.link, courses.first]
            pooled = (self._pooled.first[0] * slots).sum(axis=0)[: demand.periods]
            idle = np.maximum.accumulate(np.cumsum(pooled - demand.mean(planned)).clip(0))
            untold = np.bincount(
                courses.first, courses.planned * (own & courses.published & ~courses.told), demand.periods
            )
            heads = places.people.size @ queues[demand.queue_of]
            spare = np.outer(heads / max(heads.sum(), 1) / self._scale, idle - np.cumsum(untold))
            unbooked = (
                assured(campaign, queues) / self._scale - (told * slots).sum(axis=1)[:, : demand.periods]
            )
            rows = program.balance(np.diff((spare + np.cumsum(unbooked, axis=1)).clip(0), prepend=0))
            program.add(rows[:, courses.first], self._shares, (own & ~courses.published).astype(float))
            each = demand.per_invitation[:, demand.own][:, waves] * places.keenness[:, None, groups]
            program.add(rows[:, :, None], invitations[:, None], -each)

    def _follow_the_pooled_schedule(self) -> None:
        """Running totals of first doses, and of all doses, ≤ the pooled ones: people may come later than in
        it, but never so that its stock is drawn sooner."""
        program, courses, pooled = self._program, self._courses, self._pooled
        program.add(
            program.rows(upper=np.where(courses.published, courses.planned / self._scale, np.inf)),
            self._shares,
        )
        planned = courses.schedule(courses.planned[None], 0 * pooled.owed)
        self._count(program.balance(planned.first / self._scale), (1, 0), (courses.link, courses.link))
        self._count(program.balance(planned.slots.total / self._scale), by=self._vaccines)

    def _keep_capacity(self) -> None:
        """First, second and owed doses ≤ each resource, or in running totals if it carries over."""
        for limit, carries_over in self._campaign.resources.values():
            owed = self._owed.sum(axis=1 if limit.shape[1] == len(self._heads) else (0, 1))
            free = (limit.T / self._scale - owed)[:, None]
            self._count(
                self._program.balance(free + 1e-9) if carries_over else self._program.rows(upper=free.clip(0))
            )

    def _keep_workload_change(self) -> None:
        """|workload − that of the working period before| ≤ the limit, unless published slots force more."""
        campaign, program = self._campaign, self._program
        if campaign.max_workload_change is None:
            return
        owed = self._owed.sum(axis=(0, 1))
        rows, workload = program.rows(-owed, -owed), program.columns(np.full(campaign.periods, np.inf))
        program.add(rows, workload, -1)
        self._count(rows[None, None])
        working = workload[campaign.working]
        most = np.full(len(working[1:]), campaign.max_workload_change / self._scale)
        changes = program.rows(-most, most)
        for columns, sign in ((working[1:], 1), (working[:-1], -1)):
            program.add(changes, columns, sign)
            program.add(changes, program.columns(most + np.inf, 4 * campaign.periods), sign)

    def _keep_stock(self) -> None:
        """The centre's inventory balance. A class's use, net of its own stock, leaves the centre one lead
        time earlier. The centre's stock is at most what has not expired."""
        campaign, program, courses = self._campaign, self._program, self._courses
        periods, lead = campaign.periods, campaign.places.lead[:, None]
        per_dose, coming = (
            np.array([1 / vaccine.usable for vaccine in campaign.vaccines]),
            returning(campaign),
        )
        flows = [vaccine.lots.at_means().flows(periods) for vaccine in campaign.vaccines]
        arriving, expiring = np.swapaxes(flows, 0, 1) / self._scale
        in_date, own = np.cumsum(arriving - expiring, axis=1), own_stock(campaign) / self._scale
        arriving[:, 0] -= own.sum(axis=0)
        centre = program.balance(arriving, np.maximum(in_date, 0), 1e3 * periods)
        program.add(centre, program.columns(np.full(centre.shape, np.inf)))  # written off
        drawn_from = centre[:, np.maximum(np.arange(periods) - lead, 0)].transpose(1, 0, 2)
        owed = campaign.second_by_vaccine(self._owed * coming) * per_dose[:, None]
        if own.any():
            # Each class's use is met by its own stock, or by shipments once these can have come.
            rows = program.rows(-owed, -owed)
            held = program.columns(np.full(owed.shape, np.inf))
            program.add(rows, held, -1)
            program.add(program.rows(upper=own)[:, :, None], held)
            sent = program.columns(np.where(np.arange(periods) < lead[:, None], owed, np.inf))
            program.add(rows, sent, -1)
            program.add(drawn_from, sent)
        else:
            rows = drawn_from
            program.add(rows, program.columns(np.ones(1), lower=1), owed)
        first, second = self._vaccines
        self._count(rows, (per_dose[first], per_dose[second] * coming[courses.link, 0]), self._vaccines)

    def _keep_even(self) -> None:
        """At each checkpoint, a class's coverage = a common level ± a gap with a convex penalty. Where groups
        differ, coverage is measured from the class's fair share of the people that the pooled schedule
        serves."""
        program, heads, periods = self._program, self._heads[:, None], self._campaign.first_periods
        stride = -(-periods // _CHECKPOINTS)
        weights = np.full(-(-periods // stride), float(stride))
        weights[-1] += 2
        start = np.zeros((len(heads), len(weights)))
        start[:, 0] = -self._campaign.places.with_first_dose / self._scale
        if not (places := self._campaign.places).alike:
            checkpoints = np.minimum(np.arange(1, len(weights) + 1) * stride, periods) - 1
            start += (
                np.diff(places.fair_share(dosed_by_group(self._pooled))[:, checkpoints], prepend=0)
                / self._scale
            )
        rows = program.rows(start, start)
        program.add(rows[:, self._courses.first // stride], self._shares)
        program.add_steps(
            rows,
            program.columns(np.full(len(weights), np.inf), lower=0 if places.alike else -np.inf),
            -heads / heads.mean(),
        )
        for width, cost in CONSTANTS.uneven_coverage_costs:
            for side in (-1, 1):
                program.add_steps(rows, program.columns(width * heads + 0 * start, cost * weights), side)
