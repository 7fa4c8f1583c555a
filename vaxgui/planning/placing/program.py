"""The linear program that shares each course among classes of places. docs/regions.md states it."""

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.merging import classes_of, merged, own_stock
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.campaign.places import by_class
from vaxgui.campaign.schedule import Schedule
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.placing.courses import Courses
from vaxgui.planning.placing.invitations import assured
from vaxgui.planning.placing.linear import LinearProgram
from vaxgui.task import Task

_PROPORTIONAL = -0.004  # breaks ties in favour of shares by population
_CHECKPOINTS = 30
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
        fair = np.minimum(np.outer(self._heads / self._heads.sum(), courses.planned / self._scale), limits)
        # A class's people in a course are its share by population, and any more.
        self._shares = np.stack(
            [program.columns(fair, _PROPORTIONAL - worth), program.columns(limits - fair, -worth)]
        )
        self._keep_to_bookings()
        self._follow_the_pooled_schedule()
        self._keep_capacity()
        self._keep_workload_change()
        self._keep_stock()
        self._keep_even()

    def solve(self, task: Task) -> Floats:
        """People as class × course."""
        return np.asarray(np.maximum(self._program.solve(task)[self._shares].sum(axis=0), 0) * self._scale)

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
        by_link = np.stack(stocked, axis=1)
        second = np.where(courses.second == NONE, courses.first, courses.second)
        return np.asarray(by_link[:, courses.link, courses.first] & by_link[:, courses.link, second])

    def _count(self, rows: Ints, sizes: tuple[Floats | float, Floats | float] = (1, 1)) -> None:
        """Add each course's two doses to `rows`, which are class (or 1) × link (or 1) × period."""
        courses, by_link = self._courses, self._courses.link * (rows.shape[1] > 1)
        self._program.add(rows[:, by_link, courses.first], self._shares, sizes[0])
        self._program.add(rows[:, by_link, courses.second], self._shares, sizes[1] * (courses.second != NONE))

    def _keep_to_bookings(self) -> None:
        """A class's first doses so far ≤ its mean bookings, and its part of the pooled schedule's idle slots.
        The program shares out each wave's invitations too."""
        campaign, program, courses = self._campaign, self._program, self._courses
        places, demand, planned = campaign.places, campaign.demand, self._pooled.invitations[0]
        invitations = program.columns(np.full((len(places), len(planned)), np.inf))
        program.add(program.rows(upper=planned / self._scale), invitations)
        program.add(
            program.rows(upper=(places.population - places.invited) / self._scale)[:, None], invitations
        )
        slots = self._pooled.first.sum(axis=(0, 1))[: demand.periods]
        idle = np.maximum.accumulate(np.cumsum(slots - demand.mean(planned)).clip(0))
        untold = np.bincount(
            courses.first, courses.planned * (courses.published & ~courses.told), demand.periods
        )
        told = courses.schedule(courses.ordered, 0 * courses.campaign.owed).first.sum(axis=1)[
            :, : demand.periods
        ]
        spare = np.outer(self._heads / campaign.population, idle - np.cumsum(untold))
        spare += np.cumsum(assured(campaign) / self._scale - self._summed(told), axis=1)
        rows = program.balance(np.diff(spare.clip(0), prepend=0))
        program.add(rows[:, courses.first], self._shares, (~courses.published).astype(float))
        program.add(rows[:, :, None], invitations[:, None], -demand.per_invitation()[:, len(demand.sent) :])

    def _follow_the_pooled_schedule(self) -> None:
        """Running totals of first doses, and of all doses, ≤ the pooled ones: people may come later than in
        it, but never so that its stock is drawn sooner."""
        program, courses, pooled = self._program, self._courses, self._pooled
        program.add(
            program.rows(upper=np.where(courses.published, courses.planned / self._scale, np.inf)),
            self._shares,
        )
        planned = courses.schedule(courses.planned[None], 0 * pooled.owed)
        self._count(program.balance(planned.first / self._scale), (1, 0))
        self._count(program.balance((planned.first + planned.second) / self._scale))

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
        """What each class draws, less its own stock, leaves the centre its lead time before. The centre holds
        no more than is in date."""
        campaign, program, courses = self._campaign, self._program, self._courses
        periods, lead = campaign.periods, campaign.places.lead[:, None]
        per_first = np.array([1 / vaccine.usable for vaccine in campaign.vaccines])
        per_second = per_first * [link.returning for link in campaign.links]
        flows = [vaccine.lots.at_means().flows(periods) for vaccine in campaign.vaccines]
        arriving, expiring = np.swapaxes(flows, 0, 1) / self._scale
        in_date, own = np.cumsum(arriving - expiring, axis=1), own_stock(campaign) / self._scale
        arriving[:, 0] -= own.sum(axis=0)
        centre = program.balance(arriving, np.maximum(in_date, 0), 1e3 * periods)
        program.add(centre, program.columns(np.full(centre.shape, np.inf)))  # written off
        drawn_from = centre[:, np.maximum(np.arange(periods) - lead, 0)].transpose(1, 0, 2)
        owed = self._owed * per_second[:, None]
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
        self._count(rows, (per_first[courses.link], per_second[courses.link]))

    def _keep_even(self) -> None:
        """At each checkpoint a class's coverage is a common level, plus or minus a gap of rising cost."""
        program, heads, periods = self._program, self._heads[:, None], self._campaign.first_periods
        stride = -(-periods // _CHECKPOINTS)
        weights = np.full(-(-periods // stride), float(stride))
        weights[-1] += 2
        start = np.zeros((len(heads), len(weights)))
        start[:, 0] = -self._campaign.places.with_first_dose / self._scale
        rows = program.rows(start, start)
        program.add(rows[:, self._courses.first // stride], self._shares)
        program.add_steps(rows, program.columns(np.full(len(weights), np.inf)), -heads / heads.mean())
        for width, cost in CONSTANTS.uneven_coverage_costs:
            for side in (-1, 1):
                program.add_steps(rows, program.columns(width * heads + 0 * start, cost * weights), side)
