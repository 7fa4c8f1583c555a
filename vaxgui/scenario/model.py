"""The scenario: one class for each kind of row in the file. Each field is declared here, and only here."""

import datetime as dt
import math
from collections.abc import Iterable
from itertools import accumulate
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Discriminator, Field, Tag

from vaxgui.scenario import limits
from vaxgui.scenario.adopted import AdoptedPlan
from vaxgui.scenario.costs import Costs as Costs
from vaxgui.scenario.declaration import DIFFER, DOSES, DOSES_A_PERIOD, NO_LIMIT, PEOPLE, PERIODS, About
from vaxgui.scenario.mapping import Mapping
from vaxgui.scenario.opening import Opening, Response, ResponseSpread, SentOn
from vaxgui.scenario.people import Booster, Group, RegionalGroup
from vaxgui.scenario.progress import Progress
from vaxgui.scenario.supply import Delivery as Delivery
from vaxgui.scenario.supply import Vaccine as Vaccine
from vaxgui.scenario.values import (
    ROWS,
    Correlation,
    Count,
    Day,
    DaysAWeek,
    Doses,
    Flag,
    Horizon,
    Name,
    Number,
    People,
    Periods,
    Population,
    Record,
    Risk,
    Share,
    Target,
    TeamDoses,
    Teams,
    Text,
)
from vaxgui.text.translation import marked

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


# fmt: off
class Capacity(Record):
    since: Annotated[Day, About(marked("From"), marked("The day from which this capacity holds."))] = Field(
        alias="from")
    doses: Annotated[Doses | None, About(marked("Capacity"), marked("The most doses that can be given, first "
        "and second together."), DOSES_A_PERIOD)] = None
    teams: Annotated[Teams | None, About(marked("Or teams"), marked("How many teams are out each day, in "
        "place of a number of doses."), marked("teams"))] = None


Capacities = Annotated[tuple[Capacity, ...], ROWS, About(marked("Capacity"), marked("Each row holds until "
    "the next; before the first, nothing can be given."))]
Invitees = Annotated[Population, About(marked("Population"), marked("Everyone who will be invited, whether "
    "or not they come."), PEOPLE)]


class Region(Record):
    name: Annotated[Name, About(marked("Region"), marked("A province, a district or a single site."))]
    population: Invitees
    capacity: Capacities = ()
    lead_periods: Annotated[Periods, About(marked("Lead time"), marked("How long a shipment takes to get "
        "there."), PERIODS)] = 0
    storage: Annotated[Count | None, About(marked("Storage"), marked("The most doses that can be kept "
        "there."), DOSES, NO_LIMIT)] = None
    buffer: Annotated[Count, About(marked("Buffer"), marked("Doses to keep there beyond the slots, as far as "
        "the central store can spare them."), DOSES)] = 0
    groups: Annotated[tuple[RegionalGroup, ...], Field(max_length=limits.GROUPS), About(marked("Groups by "
        "region"), marked("A group that has no row for a region is spread by population."), section=DIFFER)
        ] = ()


class Wave(Record):
    date: SentOn
    response: Response
    response_sd: ResponseSpread = 0
    least: Annotated[People, About(marked("At least"), marked("The fewest people that this wave must "
        "invite."), PEOPLE)] = 0
    most: Annotated[People | None, About(marked("At most"), marked("The most people that this wave may "
        "invite."), PEOPLE, NO_LIMIT)] = None


class BookingCurve(Record):
    shares: Annotated[tuple[Share, ...], Field(min_length=1, max_length=limits.BOOKING_CURVE_PERIODS), About(
        marked("Share"), marked("Of those who book, the share who want a dose this long after their "
        "invitation."), marked("% of those who book"), section="")]
    concentration: Annotated[Annotated[Number, Field(gt=0)] | None, About(marked("Confidence in the curve"),
        marked("The booking curve is as sure as if you had watched this many people book: 30 is rough, "
        "1,000 nearly exact."), marked("people observed"), marked("certain"), "advanced")] = None
    covariance: Annotated[tuple[tuple[Number, ...], ...] | None, About(marked("Covariance of the shares"),
        marked("How two shares of the booking curve vary together, with each as a fraction of 1."),
        marked("share × share"), section="")] = Field(None, max_length=limits.BOOKING_CURVE_PERIODS)
# fmt: on


class Scenario(Record):
    """Build one with `checks.validate`, which also finds contradictions between fields."""

    # fmt: off
    format: Literal["vaxplan"]
    version: Literal[1]
    name: Annotated[Text, About(marked("Name"), marked("The title on the window and on the workbook."))] = ""
    notes: Annotated[Text, About(marked("Notes"), marked("Where the figures come from, and which are "
        "assumed."))] = ""
    start: Annotated[Day, About(marked("Start"), marked("The first day on which doses can be given."))]
    period: Annotated[Literal["day", "week"], About(marked("Plan by"), marked("Whether slots are "
        "set for each day or for each week."), marked("day or week"),
        choices=(("day", marked("Day")), ("week", marked("Week"))))]
    first_dose_periods: Annotated[Horizon, About(marked("First doses for"), marked("How long first doses "
        "are offered; second doses run on after that."), PERIODS)]
    population: Invitees
    coverage_target: Annotated[Target | None, About(marked("Coverage target"), marked("The share that you "
        "aim to vaccinate fully; results are shown against it, and the plan does not change."),
        marked("% of people"), marked("none"))] = None
    target_date: Annotated[Day | None, About(marked("To be reached by"), marked("The day by which you aim to "
        "reach the coverage target."), blank=marked("the end"))] = None
    groups: Annotated[tuple[Group, ...], Field(max_length=limits.GROUPS), About(marked("Priority groups"),
        marked("Groups are invited from the top down; anyone left over comes last."))] = ()
    boosters: Annotated[tuple[Booster, ...], Field(max_length=limits.RULES), About(marked("Boosters"),
        marked("They get the doses and the capacity that first and second doses leave."), section=DIFFER)
        ] = ()
    appointments: Annotated[Flag, About(marked("People book appointments"),
        marked("Without appointments, teams go to the people, and the results speak of people to reach."),
        section="advanced")] = True
    let_down: Annotated[Risk | None, About(marked("Share let down that you accept"), marked("On average at "
        "most this share of appointments is cancelled or late, whether deliveries vary a little each time "
        "or sometimes fail."), marked("% of appointments"), marked("not set"), "risk")] = None
    risk: Annotated[Risk | None, About(marked("Risk you accept"), marked("The highest chance, over the "
        "whole campaign, that anyone's appointment is cancelled or late, if deliveries vary a little each "
        "time."), marked("% chance"), marked("not set"), "risk")] = None
    weigh_promises: Annotated[Flag, About(marked("Weigh promises by each supplier's record"), marked("Once "
        "the campaign is under way, a supplier that has delivered less than it promised is trusted less."),
        section="risk")] = True
    reserve_periods: Annotated[Periods, About(marked("Second-dose reserve"), marked("Second doses due "
        "within this long must already be in stock."), PERIODS, section="advanced")] = 0
    notice_periods: Annotated[Periods | None, About(marked("Notice"), marked("Slots are published "
        "this far ahead, and then stay fixed."), PERIODS, marked("two weeks"), "risk")] = None
    capacity: Capacities = ()
    team_doses: Annotated[TeamDoses | None, About(marked("Each team gives"), marked("What one team can do "
        "on a usual day."), marked("doses a day"), marked("not set"), "capacity")] = None
    team_days: Annotated[DaysAWeek, About(marked("Teams work"), marked("In a plan by week, the days on "
        "which a team is out."), marked("days a week"), section="capacity")] = 5
    capacity_carries_over: Annotated[Flag, About(marked("Unused capacity carries over"), marked("Slots left "
        "unused can be used later."), section="capacity")] = False
    max_workload_change: Annotated[Count | None, About(marked("Largest workload change"), marked("The most "
        "by which total doses may rise or fall from one open day or week to the next."), DOSES, NO_LIMIT,
        "capacity", "growth")] = None
    closed_weekdays: Annotated[tuple[Annotated[Weekday, BeforeValidator(_lower_case)], ...], "table",
        Field(max_length=7), About(marked("Closed every"), marked("Days of the week with no vaccinations, "
        "in a plan by day."), marked("weekdays"), section="capacity")] = ()
    closed_dates: Annotated[tuple[Day, ...], ROWS, About(marked("Closed on"), marked("A holiday or other "
        "day with no vaccinations, in a plan by day."), section="")] = ()
    waves: Annotated[tuple[Wave, ...], Field(max_length=limits.WAVES), About(marked("Invitation waves"),
        marked("You set the dates; the plan decides how many to invite on each."))]
    response_correlation: Annotated[ResponseCorrelation, About(marked("Correlation between waves"), marked(
        "0 if each wave's response is a surprise of its own; near 1 if a poor wave means that all are "
        "poor."), marked("−1 to 1"), section="advanced")] = 0
    booking_curve: Annotated[BookingCurve, About(marked("Booking curve"), marked("How soon after an "
        "invitation people want their first dose."))]
    vaccines: Annotated[tuple[Vaccine, ...], Field(min_length=1, max_length=limits.VACCINES), About(
        marked("Vaccines"), marked("Each vaccine has its own interval and deliveries."), section="vaccine")]
    regions: Annotated[tuple[Region, ...], Field(max_length=limits.REGIONS), About(marked("Regions"), marked(
        "Optional: the plan is shared out among them, and says what to ship to each."))] = ()
    costs: Annotated[Costs, About(marked("Weights"), marked("Each says how much of one person's waiting "
        "something is as bad as."), section="advanced")] = Field(default_factory=Costs)
    opening: Annotated[Opening, About(marked("At the start"), marked("The state of a campaign that is "
        "already under way."), section="opening")] = Field(default_factory=Opening)
    progress: Annotated[Progress | None, About(marked("So far"), marked("What really happened, up to "
        "today."), section="progress")] = None
    adopted: Annotated[AdoptedPlan | None, About(marked("Published plan"), marked("The plan that "
        "people were told of."))] = None
    imports: Annotated[tuple[Mapping, ...], Field(max_length=limits.MAPPINGS)] = ()
    saved_plan: AdoptedPlan | None = Field(None, exclude=True)  # a cache, guarded by its fingerprint
    # fmt: on

    @property
    def period_days(self) -> int:
        return PERIOD_DAYS[self.period]

    @property
    def periods(self) -> int:
        """T′: the periods in which any dose can be given."""
        longest = max(max(vaccine.gaps, default=0) for vaccine in self.vaccines)
        last_owed = self.period_of(self.opening.last_due()) if self.opening.owed else 0
        return max(self.first_dose_periods + longest, last_owed + 1)

    @property
    def notice(self) -> int:
        """How many periods ahead booking limits are published, and then fixed."""
        return DEFAULT_NOTICE_DAYS // self.period_days if self.notice_periods is None else self.notice_periods

    @property
    def commitment(self) -> int:
        """How many periods ahead limits are settled: when they are published, or their doses are shipped."""
        return max([self.notice, *(region.lead_periods for region in self.regions)])

    @property
    def to_invite(self) -> int:
        return self.population - sum(sent.people for sent in self.opening.invitations)

    @property
    def overdue(self) -> int:
        """Second doses that fell due before the start, and have not been given."""
        return sum(row.people for row in self.opening.owed if row.due < self.start)

    def period_of(self, date: dt.date) -> int:
        return (date - self.start).days // self.period_days

    def date_of(self, period: int) -> dt.date:
        """The period's first day."""
        return self.start + dt.timedelta(days=int(period) * self.period_days)

    def known(self, progress: Progress) -> Progress:
        """Without the rows that are dated after the period that holds its today."""
        ends = self.date_of(self.period_of(progress.today) + 1)
        tables = {
            name: tuple(row for row in getattr(progress, name) if row.date < ends)
            for name in ("delivered", "given", "invited", "booked", "lost", "moved")
        }
        counts = tuple(row for row in progress.stock if row.date < max(ends, self.date_of(1)))
        return progress.model_copy(update=tables | {"stock": counts})

    @property
    def adapts(self) -> bool:
        return self.risk is not None or self.let_down is not None

    @property
    def people_differ(self) -> bool:
        """If not, groups only name who is invited."""
        opening, progress = self.opening, self.progress
        actuals = (*progress.given, *progress.invited, *progress.booked, *progress.owed) if progress else ()
        return bool(
            self.boosters
            or opening.groups
            or any(group.uptake is not None or group.pace or group.opens for group in self.groups)
            or any(region.groups for region in self.regions)
            or any(row.group for own in self.vaccines for row in (*own.eligible, *own.switches))  # type: ignore[attr-defined]
            or (self.groups and any(row.group for row in (*opening.invitations, *opening.owed, *actuals)))  # type: ignore[attr-defined]
        )

    def fixed(self) -> "Scenario":
        """For a plan that is made once."""
        return self.model_copy(update={"risk": None, "let_down": None})

    def without_regions(self) -> "Scenario":
        rows = tuple(row.model_copy(update={"region": None}) for row in self.opening.groups)
        opening = self.opening.model_copy(update={"people": (), "stock": (), "orders": (), "groups": rows})
        return self.model_copy(update={"regions": (), "opening": opening})

    def last_day(self, period: int) -> dt.date:
        return self.date_of(period + 1) - dt.timedelta(days=1)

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

    @property
    def team_capacity(self) -> int:
        """One team's doses in a period, or 0 if that is not known."""
        return (self.team_doses or 0) * (self.team_days if self.period == "week" else 1)

    def doses_of(self, row: Capacity) -> int:
        return int(row.doses or 0) if row.teams is None else row.teams * self.team_capacity

    def _summed_capacity(self, tables: Iterable[tuple[Capacity, ...]]) -> list[int]:
        periods = self.periods
        steps = [0] * (periods + 1)
        for rows in tables:
            before = 0
            for row in sorted(rows, key=lambda row: row.since):
                steps[min(periods, max(0, self.period_of(row.since)))] += self.doses_of(row) - before
                before = self.doses_of(row)
        return [0 if self.is_closed(period) else doses for period, doses in enumerate(accumulate(steps[:-1]))]

    def usable_in_last_period(self, vaccine: Vaccine, expires: dt.date) -> float:
        """The most doses with that last day which its period can draw: d days have d/7 of a week's
        capacity."""
        period, weekday = divmod((expires - self.start).days, self.period_days)
        if weekday + 1 == self.period_days or period not in range(self.periods):
            return math.inf
        return (
            self.capacity_by_period()[period] * (weekday + 1) / self.period_days / (1 - vaccine.wastage) // 1
        )

    def first_dose_periods_of(self, vaccine: Vaccine) -> int:
        """How many periods, from the first, may hold this vaccine's first doses."""
        if vaccine.last_first_dose is None:
            return self.first_dose_periods
        return max(0, min(self.first_dose_periods, self.period_of(vaccine.last_first_dose) + 1))
