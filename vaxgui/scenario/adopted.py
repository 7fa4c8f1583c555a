"""The plan that the planner published, as the scenario file keeps it.

Rows dated before `start` come from plans adopted earlier, so the past can be set against what was planned.
"""

from typing import Annotated, Literal

from pydantic import Field

from vaxgui.scenario import limits
from vaxgui.scenario.opening import RegionalOrder
from vaxgui.scenario.progress import DatedPeople
from vaxgui.scenario.values import Count, Day, Name, Number, People, Record, Text


class AdoptedSlots(Record):
    vaccine: Name
    date: Day
    first: People = 0
    second: People = 0
    booster: People = 0
    write_off: Count = 0

    @property
    def doses(self) -> int:
        return self.first + self.second + self.booster


class AdoptedInvitations(DatedPeople):
    group: Name | None = None


class AdoptedPair(Record):
    vaccine: Name
    first: Day
    second: Day
    people: People


class AdoptedCost(Record):
    backlog: Number
    supply: Number
    certain: Number


class AdoptedShortfall(Record):
    kind: Literal["second_dose", "published_limit"]
    vaccine: Name
    period: Count
    people: People
    cause: Literal["stock", "capacity", "eligibility"]


class AdoptedSplit(Record):
    """The tables by place, packed, and the `slots` and `pairs` of the plan before it was placed.

    They are kept, since working them out again on another computer could give other shipments."""

    invitations: str
    vaccines: tuple[dict[str, str], ...] = Field(max_length=limits.VACCINES)
    slots: tuple[AdoptedSlots, ...] = Field((), max_length=limits.ROWS)
    pairs: tuple[AdoptedPair, ...] = Field((), max_length=limits.ROWS)
    shortfalls: tuple[AdoptedShortfall, ...] = Field((), max_length=limits.ROWS)


class ReplacedPlan(Record):
    """What the plan before it had announced, so that the changes can still be told."""

    invitations: tuple[DatedPeople, ...] = Field((), max_length=limits.ROWS)
    slots: tuple[AdoptedSlots, ...] = Field((), max_length=limits.ROWS)
    orders: tuple[RegionalOrder, ...] = Field((), max_length=limits.ROWS)


class AdoptedPlan(Record):
    start: Day
    method: Literal["sdp", "fast", "expected"]
    status: Literal["solved", "time_limit", "stopped"]
    cost: AdoptedCost
    fingerprint: Text
    correction: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    firm_shortfall: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None
    safety: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None
    ceiling: tuple[Count | None, ...] = Field((), max_length=limits.ROWS)
    invitations: tuple[DatedPeople, ...] = Field((), max_length=limits.ROWS)
    slots: tuple[AdoptedSlots, ...] = Field((), max_length=limits.ROWS)
    pairs: tuple[AdoptedPair, ...] = Field((), max_length=limits.ROWS)
    orders: tuple[RegionalOrder, ...] = Field((), max_length=limits.ROWS)
    groups: tuple[AdoptedInvitations, ...] = Field((), max_length=limits.ROWS)
    split: AdoptedSplit | None = None
    schedules: tuple[dict[str, str], ...] = Field((), max_length=2)
    replaced: ReplacedPlan | None = None
