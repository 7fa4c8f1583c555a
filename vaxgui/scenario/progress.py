"""What really happened in a live campaign, up to the day before `today`.

The counts (`stock`, `owed`, `waiting`) correct what would be derived. Each holds on the morning of its
`date`, and later actuals are applied to it, so a correction made one week carries into the next.
"""

from pydantic import Field

from vaxgui.scenario import limits
from vaxgui.scenario.opening import PublishedLimit
from vaxgui.scenario.values import Count, Day, Gap, Name, People, Record


class ActualDelivery(Record):
    """`promised` is the date of the scenario's delivery that this one fulfils, where that is known."""

    vaccine: Name
    date: Day
    doses: Count
    expires: Day | None = None
    promised: Day | None = None
    region: Name | None = None


class GivenDoses(Record):
    """`days_to_second` is the interval that these first doses were given under."""

    vaccine: Name
    date: Day
    first: People = 0
    second: People = 0
    days_to_second: Gap | None = None
    region: Name | None = None


class DatedPeople(Record):
    date: Day
    people: People


class InvitedPeople(DatedPeople):
    region: Name | None = None


class CountedStock(Record):
    """The rows of one vaccine and date are its whole stock."""

    vaccine: Name
    date: Day
    doses: Count
    expires: Day | None = None
    region: Name | None = None


class CountedOwed(Record):
    """The rows of one vaccine and date are all the second doses that it owes."""

    vaccine: Name
    date: Day
    due: Day
    people: People
    region: Name | None = None


class OverdueDelivery(Record):
    """A promise that was missed. Without an `expected` date the plan does not count on it."""

    vaccine: Name
    promised: Day
    doses: Count
    expected: Day | None = None


class RescaledDelivery(Record):
    """A promise that was scaled by a learnt bias, so that learning again does not scale it twice. It
    holds while the vaccine's delivery of that date is still `doses`."""

    vaccine: Name
    date: Day
    promised: Count
    doses: Count


class Progress(Record):
    today: Day
    delivered: tuple[ActualDelivery, ...] = Field((), max_length=limits.ROWS)
    given: tuple[GivenDoses, ...] = Field((), max_length=limits.ROWS)
    invited: tuple[InvitedPeople, ...] = Field((), max_length=limits.ROWS)
    booked: tuple[DatedPeople, ...] = Field((), max_length=limits.ROWS)
    stock: tuple[CountedStock, ...] = Field((), max_length=limits.ROWS)
    owed: tuple[CountedOwed, ...] = Field((), max_length=limits.ROWS)
    waiting: tuple[DatedPeople, ...] = Field((), max_length=limits.ROWS)
    overdue: tuple[OverdueDelivery, ...] = Field((), max_length=limits.ROWS)
    published: tuple[PublishedLimit, ...] = Field((), max_length=limits.ROWS)
    rescaled: tuple[RescaledDelivery, ...] = Field((), max_length=limits.ROWS)
