"""What really happened in a live campaign, up to the day before `today`."""

from pydantic import Field

from vaxgui.scenario import limits
from vaxgui.scenario.values import Count, Day, Name, People, Record


class ActualDelivery(Record):
    vaccine: Name
    date: Day
    doses: Count
    expires: Day | None = None


class GivenDoses(Record):
    vaccine: Name
    date: Day
    first: People = 0
    second: People = 0


class DatedPeople(Record):
    date: Day
    people: People


class Progress(Record):
    today: Day
    delivered: tuple[ActualDelivery, ...] = Field((), max_length=limits.ROWS)
    given: tuple[GivenDoses, ...] = Field((), max_length=limits.ROWS)
    invited: tuple[DatedPeople, ...] = Field((), max_length=limits.ROWS)
    booked: tuple[DatedPeople, ...] = Field((), max_length=limits.ROWS)
