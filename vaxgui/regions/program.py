"""The linear program that shares each course among classes of places. docs/regions.md states it."""

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.regions.courses import SINGLE, Courses
from vaxgui.regions.linear import LinearProgram
from vaxgui.regions.mean_run import mean_lots
from vaxgui.regions.sites import Sites, by_class
from vaxgui.task import Task

# Costs are in periods of one person's delay, so evenness is never bought by keeping people waiting.
_UNPLANNED = 0.5
_PROPORTIONAL = -0.004
_UNEVEN = ((0.003, 0.01), (0.009, 0.04), (np.inf, 0.1))  # a width of coverage, and its cost a head
_CHECKPOINTS = 30
_MOST_SHARES = 6_000
_MOST_CLASSES = 40


def classes_for(sites: Sites, courses: Courses) -> Ints:
    """Each place has its own class while the program stays small."""
    return sites.classes(int(np.clip(_MOST_SHARES // max(1, len(courses)), 6, _MOST_CLASSES)))


class SplitProgram:
    """`owed` is place × vaccine × period, and `most` the first doses that each place's people could want."""

    def __init__(self, sites: Sites, courses: Courses, classes: Ints, owed: Floats, most: Floats) -> None:
        self._sites, self._courses, self._classes = sites, courses, classes
        self._scale = max(1.0, sites.population.sum() / 1e5)
        self._program = program = LinearProgram()
        self._heads, self._owed = self._summed(sites.population), self._summed(owed)
        self._paired = courses.second != SINGLE
        periods, planned = sites.scenario.periods, courses.planned / self._scale
        worth = (2 + 4 * courses.published) * periods - courses.first
        limits = self._summed(sites.first_dose_limits)[:, courses.vaccine, courses.first]
        limits = np.where(courses.told, self._summed(courses.ordered), limits)
        fair = np.minimum(np.outer(self._heads / self._heads.sum(), planned), limits)
        # A class's people in a course are its share by population, and any more.
        self._shares = np.stack(
            [program.columns(fair, _PROPORTIONAL - worth), program.columns(limits - fair, -worth)]
        )
        wanted = np.maximum(most - courses.ordered.sum(axis=1), 0)
        program.add(
            program.rows(upper=self._summed(wanted))[:, None],
            self._shares,
            (~courses.published).astype(float),
        )
        self._follow_the_plan(planned)
        self._keep_capacity()
        self._keep_even()

    def solve(self, tied_up: Floats, task: Task) -> Floats:
        """People as class × course. `tied_up` is vaccine × period: doses that have left the centre, beyond
        those that people need."""
        self._keep_stock(tied_up / self._scale)
        return np.asarray(np.maximum(self._program.solve(task)[self._shares].sum(axis=0), 0) * self._scale)

    def _summed(self, values: Floats) -> Floats:
        return by_class(self._classes, values) / self._scale

    def _count(
        self, first: Ints, second: Ints, sizes: tuple[Floats | float, Floats | float] = (1, 1)
    ) -> None:
        """Add each course's doses to the rows given for them, by course or by class and course."""
        self._program.add(first, self._shares, sizes[0])
        self._program.add(second, self._shares, sizes[1] * self._paired)

    def _follow_the_plan(self, planned: Floats) -> None:
        """People may come later than in the whole's plan, but never so that its stock is drawn sooner."""
        program, courses = self._program, self._courses
        each = program.rows(upper=planned)
        program.add(each, self._shares)
        program.add(each, program.columns(np.where(courses.published, 0, np.inf), _UNPLANNED), -1)
        first, second = (slots[0] for slots in courses.slots(planned[None]))
        program.add(program.balance(first)[courses.vaccine, courses.first], self._shares)
        doses = program.balance(first + second)
        self._count(doses[courses.vaccine, courses.first], doses[courses.vaccine, courses.second])

    def _keep_capacity(self) -> None:
        sites, program, courses = self._sites, self._program, self._courses
        owed = self._owed.sum(axis=1)
        peak = np.where(sites.open, sites.throughput[:, None], 0)
        if sites.scenario.capacity_carries_over:
            running = program.balance(self._summed(sites.capacity) - owed + 1e-9)
            self._count(running[:, courses.first], running[:, courses.second])
        else:
            peak = np.minimum(peak, sites.capacity)
        rows = program.rows(upper=np.maximum(self._summed(peak) - owed, 0))
        self._count(rows[:, courses.first], rows[:, courses.second])

    def _keep_even(self) -> None:
        """At each checkpoint a class's coverage is a common level, plus or minus a gap of rising cost."""
        program, heads = self._program, self._heads[:, None]
        periods = self._sites.scenario.first_dose_periods
        stride = -(-periods // _CHECKPOINTS)
        weights = np.full(-(-periods // stride), float(stride))
        weights[-1] += 2
        start = np.zeros((len(heads), len(weights)))
        start[:, 0] = -self._summed(self._sites.opening("with_first_dose"))
        rows = program.rows(start, start)
        program.add(rows[:, self._courses.first // stride], self._shares)
        program.add_steps(rows, program.columns(np.full(len(weights), np.inf)), -heads / heads.mean())
        for width, cost in _UNEVEN:
            for side in (-1, 1):
                program.add_steps(rows, program.columns(width * heads + 0 * start, cost * weights), side)

    def _keep_stock(self, tied_up: Floats) -> None:
        """What each class draws, less its own stock, leaves the centre its lead time before."""
        sites, program, courses = self._sites, self._program, self._courses
        scenario, periods = sites.scenario, sites.scenario.periods
        per_first = np.array([1 / (1 - vaccine.wastage) for vaccine in scenario.vaccines])
        per_second = per_first * [1 - vaccine.drop_out for vaccine in scenario.vaccines]
        own = self._summed(sites.own_stock)
        arriving, expiring = np.zeros((2, len(scenario.vaccines), periods + 1))
        for index, vaccine in enumerate(scenario.vaccines):
            for period, lots in mean_lots(scenario, vaccine).items():
                for last, doses in lots:
                    arriving[index, np.clip(period, 0, periods)] += doses / self._scale
                    expiring[index, min(last, periods)] += doses / self._scale
        usable = np.cumsum(arriving - expiring, axis=1)[:, :-1]
        arriving = arriving[:, :-1] - np.diff(tied_up, prepend=0)
        arriving[:, 0] -= own.sum(axis=0)
        lead = np.zeros(len(own), dtype=np.int64)
        lead[self._classes] = sites.lead
        leaving = np.maximum(np.arange(periods) - lead[:, None], 0)
        centre = program.balance(arriving, np.maximum(usable, 0), 1e3 * periods)
        program.add(centre, program.columns(np.full(centre.shape, np.inf)))  # written off
        drawn_from = centre[:, leaving].transpose(1, 0, 2)
        owed = self._owed * per_second[:, None]
        if own.any():
            # Each class's use is met by its own stock, or by shipments once these can have come.
            rows = program.rows(-owed, -owed)
            held = program.columns(np.full(owed.shape, np.inf))
            program.add(rows, held, -1)
            program.add(program.rows(upper=own)[:, :, None], held)
            sent = program.columns(np.where(np.arange(periods) < lead[:, None, None], owed, np.inf))
            program.add(rows, sent, -1)
            program.add(drawn_from, sent)
        else:
            rows = drawn_from
            program.add(rows, program.columns(np.ones(1), lower=1), owed)
        self._count(
            rows[:, courses.vaccine, courses.first],
            rows[:, courses.vaccine, courses.second],
            (per_first[courses.vaccine], per_second[courses.vaccine]),
        )
