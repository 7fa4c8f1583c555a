"""The state in which a campaign that is under way begins its first planned period.

Stock by lot is not here: it is the deliveries dated before the start.
"""

from pydantic import Field

from vaxgui.scenario import limits
from vaxgui.scenario.values import Day, Name, People, Record, Share


class SentInvitations(Record):
    """A wave sent before the start. Only its bookings from the start on are still to come."""

    date: Day
    people: People
    response: Share
    response_sd: Share = 0


class OwedSecondDoses(Record):
    """A due date before the start means overdue."""

    vaccine: Name
    due: Day
    people: People
    region: Name | None = None


class PublishedLimit(Record):
    """First-dose slots already announced for the period that holds `date`."""

    vaccine: Name
    date: Day
    first: People


class Opening(Record):
    invitations: tuple[SentInvitations, ...] = Field((), max_length=limits.ROWS)
    waiting: People = 0
    owed: tuple[OwedSecondDoses, ...] = Field((), max_length=limits.ROWS)
    published: tuple[PublishedLimit, ...] = Field((), max_length=limits.ROWS)
    with_first_dose: People = 0
    fully_vaccinated: People = 0
