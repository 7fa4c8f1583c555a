"""A plan in whole people, and what is proven about it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, get_args

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.languages import with_english
from vaxgui.planning.notes import remarks_on, warnings_on
from vaxgui.planning.shortfalls import Shortfall
from vaxgui.scenario.model import Scenario

Method = Literal["sdp", "fast", "expected"]
METHODS: tuple[Method, ...] = get_args(Method)
# "running" marks the better plans that a solve reports on its way.
Status = Literal["solved", "time_limit", "stopped", "running"]
DEFAULT_TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Cost:
    """In person-periods of waiting. A proven bound on the worst expected cost for `sdp` and `fast`; the
    cost with everything at its mean for `expected`."""

    backlog: float
    supply: float
    certain: float

    @property
    def total(self) -> float:
        return self.backlog + self.supply + self.certain


class Caution(NamedTuple):
    """How little of the deliveries to come an adaptive plan counts on. The `correction` is fitted to a risk,
    and is bolder when higher. `safety` is fitted to a share let down, and is the standard deviations held
    back."""

    correction: float | None = None
    safety: float | None = None


class VaccinePlan(NamedTuple):
    """One vaccine's sums over the places. `first` and `booster` have T counts; `second` and `write_off`
    have T′. `pairs` has rows (first-dose period, second-dose period, people). `second` is theirs, plus the
    second doses owed, except that a switched dose stands under the vaccine that is given."""

    name: str
    first: Ints
    second: Ints
    write_off: Ints
    pairs: Ints
    booster: Ints


def by_vaccine(schedule: Schedule) -> tuple[VaccinePlan, ...]:
    campaign = schedule.campaign
    first, second, booster = (slots.sum(axis=0).astype(np.int64) for slots in schedule.slots)
    lost, early = schedule.write_off.astype(np.int64), slice(campaign.first_periods)
    return tuple(
        VaccinePlan(row.name, first[v, early], second[v], lost[v], schedule.pairs(v)[0], booster[v, early])
        for v, row in enumerate(campaign.vaccines)
    )


@dataclass(frozen=True, eq=False)
class Plan:
    """`scenario` is what was planned: for a live campaign, its remainder from today. Periods count from
    that scenario's start. With regions or vials, `cost` is that of the `pooled` schedule, before placing.

    A plan with a `caution` is adaptive: only its limits within the notice period are firm. Each later one
    is set as deliveries are seen.
    With a limit on workload change, it may keep each period's workload under a `ceiling`. `remarks` say what
    went wrong in making it.
    """

    scenario: Scenario
    method: Method
    status: Status
    cost: Cost
    schedule: Schedule
    pooled: Schedule | None = None
    shortfalls: tuple[Shortfall, ...] = ()
    caution: Caution | None = None
    ceiling: Floats | None = None
    seconds: float = 0.0
    remarks: tuple[str, ...] = ()
    firm_shortfall: float | None = None  # a bound on the doses that the firm periods lack on average

    @property
    def campaign(self) -> Campaign:
        return self.schedule.campaign

    @cached_property
    def vaccines(self) -> tuple[VaccinePlan, ...]:
        return by_vaccine(self.schedule)

    @cached_property
    def invitations(self) -> Ints:
        """For each of the scenario's waves."""
        return self.campaign.demand.by_date(self.schedule.invitations.sum(axis=0)).astype(np.int64)

    @property
    def first(self) -> Ints:
        """First-dose limits, summed over vaccines."""
        return np.asarray(np.sum([vaccine.first for vaccine in self.vaccines], axis=0))

    @property
    def second(self) -> Ints:
        return np.asarray(np.sum([vaccine.second for vaccine in self.vaccines], axis=0))

    @property
    def firm(self) -> int:
        """How many periods have slots that no correction will change."""
        campaign, firm = self.campaign, 1 + self.campaign.commitment
        return campaign.periods if self.caution is None or firm >= campaign.first_periods else firm

    @property
    def as_planned(self) -> int:
        """The firm periods, and the days to confirm this week: next week's update proposes their figures."""
        return min(max(self.firm, self.campaign.commitment + self.campaign.week), self.campaign.periods)

    @property
    def foreseen_harm(self) -> int:
        """The people whom earlier commitments let down, even if deliveries come at their means."""
        return sum(shortfall.people for shortfall in self.shortfalls)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return self.remarks + with_english(lambda: warnings_on(self.scenario, self.schedule))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """The warnings, and then what is only worth knowing."""
        return self.warnings + with_english(lambda: remarks_on(self.scenario, self.schedule))
