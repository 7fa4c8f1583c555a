"""The scenario: one class for each kind of row in the file."""

import datetime as dt
from collections.abc import Iterable
from itertools import accumulate
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Discriminator, Field, Tag

from vaxgui.scenario import limits
from vaxgui.scenario.adopted import AdoptedPlan
from vaxgui.scenario.opening import Opening
from vaxgui.scenario.progress import Progress
from vaxgui.scenario.values import (
    Correlation,
    Count,
    Day,
    Doses,
    Flag,
    Gap,
    Horizon,
    Loss,
    Name,
    Number,
    People,
    Periods,
    Population,
    Record,
    Risk,
    Share,
    Size,
    Text,
    Weight,
)

FORMAT_VERSION = 1
DEFAULT_NOTICE_DAYS = 14
Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
PERIOD_DAYS = {"day": 1, "week": 7}

# Pydantic puts a union's tag into an error's path; the brackets mark it as no part of the file.
ResponseCorrelation = Annotated[
    Annotated[Correlation, Tag("<number>")]
    | Annotated[tuple[tuple[Correlation, ...], ...], Field(max_length=limits.WAVES), Tag("<matrix>")],
    Discriminator(lambda value: "<matrix>" if isinstance(value, list | tuple) else "<number>"),
]


def _lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


class Capacity(Record):
    since: Day = Field(alias="from")
    doses: Doses


class Region(Record):
    name: Name
    population: Population
    capacity: tuple[Capacity, ...] = Field((), max_length=limits.ROWS)
    lead_periods: Periods = 0
    storage: Count | None = None


class Wave(Record):
    date: Day
    response: Share
    response_sd: Share = 0
    least: People = 0
    most: People | None = None


class Group(Record):
    name: Name
    size: People


class BookingCurve(Record):
    shares: tuple[Share, ...] = Field(min_length=1, max_length=limits.BOOKING_CURVE_PERIODS)
    concentration: Annotated[Number, Field(gt=0)] | None = None
    covariance: tuple[tuple[Number, ...], ...] | None = Field(None, max_length=limits.BOOKING_CURVE_PERIODS)


class Delivery(Record):
    date: Day
    doses: Doses
    sd: Doses = 0
    late_chance: Share = 0
    late_by: Periods = 0
    expires: Day | None = None


class Vaccine(Record):
    name: Name
    single_dose: Flag = False
    interval: tuple[Gap, Gap] | None = None
    delivery_correlation: Correlation = 0
    wastage: Loss = 0
    drop_out: Loss = 0
    last_first_dose: Day | None = None
    continues: Share | None = None
    doses_per_vial: Size | None = None
    pack_doses: Size | None = None
    deliveries: tuple[Delivery, ...] = Field((), max_length=limits.DELIVERIES_PER_VACCINE)

    @property
    def gaps(self) -> range:
        """The allowed numbers of periods between the doses: none for a single-dose vaccine."""
        if self.single_dose or self.interval is None:
            return range(0)
        return range(self.interval[0], self.interval[1] + 1)


class InvitationWeight(Record):
    form: Literal["linear", "quadratic"] = "linear"
    scale: Weight = 0.45


class Costs(Record):
    shortage: Weight | None = 6
    expiry: Weight | None = 1
    unserved: Weight = 4
    dose: Weight = 0.001
    late_second_dose: Weight = 0.02
    invitation: InvitationWeight = Field(default_factory=InvitationWeight)


class Scenario(Record):
    """Build one with `checks.validate`, which also finds contradictions between fields."""

    format: Literal["vaxplan"]
    version: Literal[1]
    name: Text = ""
    notes: Text = ""
    start: Day
    period: Literal["day", "week"]
    first_dose_periods: Horizon
    population: Population
    groups: tuple[Group, ...] = Field((), max_length=limits.GROUPS)
    risk: Risk | None = None
    weigh_promises: Flag = True
    reserve_periods: Periods = 0
    notice_periods: Periods | None = None
    capacity: tuple[Capacity, ...] = Field((), max_length=limits.ROWS)
    capacity_carries_over: Flag = False
    max_workload_change: Count | None = None
    closed_weekdays: tuple[Annotated[Weekday, BeforeValidator(_lower_case)], ...] = Field((), max_length=7)
    closed_dates: tuple[Day, ...] = Field((), max_length=limits.ROWS)
    waves: tuple[Wave, ...] = Field(max_length=limits.WAVES)
    response_correlation: ResponseCorrelation = 0
    booking_curve: BookingCurve
    vaccines: tuple[Vaccine, ...] = Field(min_length=1, max_length=limits.VACCINES)
    regions: tuple[Region, ...] = Field((), max_length=limits.REGIONS)
    costs: Costs = Field(default_factory=Costs)
    opening: Opening = Field(default_factory=Opening)
    progress: Progress | None = None
    adopted: AdoptedPlan | None = None

    @property
    def period_days(self) -> int:
        return PERIOD_DAYS[self.period]

    @property
    def periods(self) -> int:
        """T′: the periods in which any dose can be given."""
        longest = max(max(vaccine.gaps, default=0) for vaccine in self.vaccines)
        last_owed = max((self.period_of(row.due) for row in self.opening.owed), default=0)
        return max(self.first_dose_periods + longest, last_owed + 1)

    @property
    def notice(self) -> int:
        """How many periods ahead booking limits are published, and then fixed."""
        return DEFAULT_NOTICE_DAYS // self.period_days if self.notice_periods is None else self.notice_periods

    @property
    def to_invite(self) -> int:
        return self.population - sum(sent.people for sent in self.opening.invitations)

    def period_of(self, date: dt.date) -> int:
        return (date - self.start).days // self.period_days

    def date_of(self, period: int) -> dt.date:
        """The period's first day."""
        return self.start + dt.timedelta(days=int(period) * self.period_days)

    def is_closed(self, period: int) -> bool:
        if self.period != "day":
            return False
        date = self.date_of(period)
        return WEEKDAYS[date.weekday()] in self.closed_weekdays or date in self.closed_dates

    def capacity_by_period(self, region: Region | None = None) -> list[int]:
        """Whole doses for each of the T′ periods, and 0 on closed days: one region's, or the whole's.

        The whole has the sum of its regions' capacity, or its own where that is lower.
        """
        if region or not self.regions:
            return self._summed_capacity([(region or self).capacity])
        pooled = self._summed_capacity(part.capacity for part in self.regions)
        return list(map(min, pooled, self._summed_capacity([self.capacity]))) if self.capacity else pooled

    def _summed_capacity(self, tables: Iterable[tuple[Capacity, ...]]) -> list[int]:
        periods = self.periods
        steps = [0] * (periods + 1)
        for rows in tables:
            before = 0
            for row in sorted(rows, key=lambda row: row.since):
                steps[min(periods, max(0, self.period_of(row.since)))] += int(row.doses) - before
                before = int(row.doses)
        return [0 if self.is_closed(period) else doses for period, doses in enumerate(accumulate(steps[:-1]))]

    def first_dose_periods_of(self, vaccine: Vaccine) -> int:
        """How many periods, from the first, may hold this vaccine's first doses."""
        if vaccine.last_first_dose is None:
            return self.first_dose_periods
        return max(0, min(self.first_dose_periods, self.period_of(vaccine.last_first_dose) + 1))
