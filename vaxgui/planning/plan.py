"""A plan in whole people, and what is proven about it."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from vaxgui.arrays import Ints
from vaxgui.planning.split import Split
from vaxgui.planning.vaccine_plan import VaccinePlan as VaccinePlan
from vaxgui.scenario.model import Scenario

Method = Literal["sdp", "fast", "expected"]
METHODS: tuple[Method, ...] = get_args(Method)
# "running" marks the better plans that a solve reports on its way.
Status = Literal["solved", "time_limit", "stopped", "running"]
Cause = Literal["stock", "capacity"]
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


@dataclass(frozen=True)
class Shortfall:
    """A commitment made before the start that average stock, or capacity, cannot meet in its period: second
    doses that will be late, or published slots to cancel. The plan holds neither in that period."""

    kind: Literal["second_dose", "published_limit"]
    vaccine: str
    period: int
    people: int
    cause: Cause


@dataclass(frozen=True, eq=False)
class Plan:
    """`scenario` is what was planned: for a live campaign, its remainder from today. Periods count from
    that scenario's start. `notes` are warnings in a planner's words.

    A plan with a `correction` is adaptive: only its limits within the notice period are firm. Each later one
    is set as deliveries are seen, and the higher the correction, the more it counts on those to come.
    """

    scenario: Scenario
    method: Method
    status: Status
    cost: Cost
    invitations: Ints
    vaccines: tuple[VaccinePlan, ...]
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    shortfalls: tuple[Shortfall, ...] = ()
    split: Split | None = None
    correction: float | None = None

    @property
    def first(self) -> Ints:
        """First-dose limits, summed over vaccines."""
        return np.asarray(np.sum([vaccine.first for vaccine in self.vaccines], axis=0))

    @property
    def foreseen_harm(self) -> int:
        """The people whom earlier commitments let down, even if deliveries come at their means."""
        return sum(shortfall.people for shortfall in self.shortfalls)

    @property
    def second(self) -> Ints:
        return np.asarray(np.sum([vaccine.second for vaccine in self.vaccines], axis=0))
