"""What simulation finds. Periods count from the start of the simulated plan's scenario."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from vaxgui.arrays import Floats
from vaxgui.campaign.schedule import Schedule
from vaxgui.planning.plan import Plan
from vaxgui.scenario.model import Scenario
from vaxgui.text.translation import marked, tr

# Each total of one future, with its title and unit.
MEASURES: dict[str, tuple[str, str]] = {
    "delivered": (marked("Delivered, with opening stock"), marked("doses")),
    "first_doses": (marked("First doses given"), marked("doses")),
    "second_doses": (marked("Second doses given"), marked("doses")),
    "boosters": (marked("Boosters given"), marked("doses")),
    "expired": (marked("Expired"), marked("doses")),
    "wasted": (marked("Wasted"), marked("doses")),
    "left_in_stock": (marked("Left in stock"), marked("doses")),
    "cancelled": (marked("Cancelled appointments"), marked("appointments")),
    "late_second_doses": (marked("Late second doses"), marked("people")),
    "second_doses_owed": (marked("Still owed a second dose at the end"), marked("people")),
    "dropped_out": (marked("Never came for the second dose"), marked("people")),
    "unserved": (marked("Still waiting for a first dose at the end"), marked("people")),
    "wait_days": (marked("Average wait for a first dose"), marked("days")),
    "idle_slots": (marked("First-dose slots left unbooked"), marked("slots")),
    "workload_change": (marked("Largest change in workload between open periods"), marked("doses")),
    "protected_weeks": (marked("Protection"), marked("person-weeks")),
    "fully_protected_weeks": (marked("Protection from completed courses"), marked("person-weeks")),
}
# Each curve over time, with its title and unit.
CURVES: dict[str, tuple[str, str]] = {
    "with_first_dose": (marked("With at least one dose"), marked("people")),
    "fully_vaccinated": (marked("Fully vaccinated"), marked("people")),
    "waiting": (marked("Waiting for a first dose"), marked("people")),
    "stock": (marked("In stock"), marked("doses")),
    "overdue": (marked("Overdue for a second dose"), marked("people")),
    "cancelled": (marked("Cancelled appointments so far"), marked("appointments")),
    "expired": (marked("Expired so far"), marked("doses")),
}
POLICY_TITLES: dict[str, str] = {
    "robust": marked("This plan"),
    "expected": marked("Plan on averages"),
    "hold-back": marked("Hold-back"),
    "release": marked("Release"),
    "set-aside": marked("Set-aside"),
    "stretch": marked("Stretched interval"),
    "replanned": marked("Re-planned weekly"),
}


@dataclass(frozen=True)
class Estimate:
    """`error` is the standard error of `mean`. Nine futures in ten lie between `low` and `high`."""

    mean: float
    error: float
    low: float
    median: float
    high: float


@dataclass(frozen=True)
class Chance:
    """A share of the futures, with its 95% confidence interval (Wilson's)."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class LetDown:
    """Mean appointments cancelled or late over mean doses given: under `smooth` deliveries, and under the
    `worst` shape. `further` leaves out what the plan's shortfalls foresee, and has the standard `error`. A
    `bad_case` is the mean of those appointments in the worst twentieth of that shape's futures."""

    smooth: float
    worst: float
    further: float
    error: float
    bad_case: float

    @property
    def least(self) -> float:
        """`further`, less its sampling error."""
        return self.further - 2 * self.error


class SafetyStock(NamedTuple):
    """`doses` of those `promised` by the vaccine's deliveries `rows` are not counted on until they have
    come."""

    vaccine: int
    doses: int
    promised: int
    rows: tuple[int, ...]


class Limits(NamedTuple):
    """What rules are tuned to."""

    risk: float | None
    let_down: float | None = None


@dataclass(frozen=True, eq=False)
class Fan:
    """A curve at the end of each of the T′ periods: the 5th, 25th, 50th, 75th and 95th percentiles."""

    mean: Floats
    low: Floats
    lower: Floats
    median: Floats
    upper: Floats
    high: Floats


@dataclass(frozen=True)
class Milestone:
    """The period by whose end `share` of the population is covered in 5%, 50% and 95% of the futures, or
    None where too few futures get there. `chance` is that of getting there at all."""

    doses: Literal["first", "full"]
    share: float
    chance: float
    early: int | None
    median: int | None
    late: int | None


@dataclass(frozen=True, eq=False)
class GroupCoverage:
    """`with_first_dose` is in people."""

    name: str
    size: int
    with_first_dose: Fan


@dataclass(frozen=True, eq=False)
class Outcomes:
    """`totals` has the keys of MEASURES and `fans` those of CURVES (none in a quick run).

    `risk` is the chance of a cancellation or a late second dose. `samples` holds each total for the first
    futures, in order, so that two runs on the same futures can be compared in pairs. `further_risk` is the
    chance of more harm than the plan's shortfalls foresee, and the sample `unforeseen` is how much. An
    adaptive plan has the ranges of its `slots` by vaccine, and of `all_slots`, and their means as `likely`.
    """

    runs: int
    seed: int
    totals: Mapping[str, Estimate]
    cancellation: Chance
    late_second_dose: Chance
    risk: Chance
    samples: Mapping[str, Floats]
    fans: Mapping[str, Fan]
    milestones: tuple[Milestone, ...] = ()
    groups: tuple[GroupCoverage, ...] = ()
    notes: tuple[str, ...] = ()
    further_risk: Chance = Chance(0, 0, 0)
    slots: tuple[Fan, ...] = ()
    all_slots: Fan | None = None
    likely: Schedule | None = None
    let_down: LetDown | None = None
    safety_stocks: tuple[SafetyStock, ...] = ()
    fully_vaccinated: Floats | None = None  # period × quantile, evenly spaced: for any target's chance

    def is_within(self, limits: Limits) -> bool:
        """Allowing for sampling error."""
        share = self.let_down.least if self.let_down else 0
        return self.further_risk.low <= (1 if limits.risk is None else limits.risk) and share <= (
            limits.let_down or 1
        )


@dataclass(frozen=True, eq=False)
class WhatIfResult:
    """The plan on the same futures, without the change and with it."""

    title: str
    baseline: Outcomes
    outcomes: Outcomes


@dataclass(frozen=True)
class DeliveryLoss:
    """What losing one delivery adds to the plan's average outcomes. `vaccine` and `row` are its place in
    the plan's scenario, and `risk` is the chance of a cancellation or late second dose without it."""

    vaccine: int
    row: int
    cancelled: float
    late_second_doses: float
    protected_weeks_lost: float
    risk: float
    further_risk: float = 0.0


@dataclass(frozen=True)
class Difference:
    """A mean difference over the same futures, and its standard error."""

    mean: float
    error: float


@dataclass(frozen=True, eq=False)
class PolicyResult:
    """`gain` and `extra_risk` are protected person-weeks and risk, less those of the comparison's first
    policy. It `wins` if it dominates that policy: better beyond sampling error in one of those or the wait,
    and worse in none."""

    policy: str
    setting: str
    outcomes: Outcomes
    gain: Difference
    extra_risk: Difference
    wins: bool

    @property
    def title(self) -> str:
        return tr(POLICY_TITLES[self.policy])


@dataclass(frozen=True, eq=False)
class Comparison:
    """Every policy on the same futures and notice, the robust plan first. The rules were tuned, on other
    futures, for the most protection within the `limits`.

    Re-planning is slow, so `replanned` repeats the table, with that policy last, on the few futures that
    there was time for.
    """

    policies: tuple[PolicyResult, ...]
    notice: int
    limits: Limits
    replanned: tuple[PolicyResult, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class TradeOffPoint:
    """The plan for one `value` of a cost. `invitation_days` is the average day of invitation."""

    value: float
    plan: Plan
    outcomes: Outcomes
    invitation_days: float


@dataclass(frozen=True, eq=False)
class TradeOff:
    """Points in rising order of `costs.shortage`, or of `costs.invitation.scale`."""

    setting: Literal["shortage", "invitation"]
    points: tuple[TradeOffPoint, ...]


@dataclass(frozen=True, eq=False)
class RiskChoice:
    """`chosen` is the quickest plan within `risk_limit`, with its outcomes on fresh futures, or None if no
    shortage cost gives one. `tried` is every plan of the search."""

    risk_limit: float
    chosen: TradeOffPoint | None
    tried: TradeOff


@dataclass(frozen=True, eq=False)
class ReplayedPolicy:
    """One policy through the real deliveries. `totals` has the keys of MEASURES, `curves` those of CURVES,
    and `first_dose_limits` is what it published, by vaccine and period."""

    policy: str
    setting: str
    totals: Mapping[str, float]
    curves: Mapping[str, Floats]
    first_dose_limits: Floats

    @property
    def title(self) -> str:
        return tr("Fixed plan") if self.policy == "robust" else tr(POLICY_TITLES[self.policy])


@dataclass(frozen=True, eq=False)
class Replay:
    """The first `periods` periods of `scenario`, as it was known at its start."""

    scenario: Scenario
    periods: int
    policies: tuple[ReplayedPolicy, ...]
    notes: tuple[str, ...] = ()
