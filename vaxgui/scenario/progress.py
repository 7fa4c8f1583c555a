"""What really happened in a live campaign, up to the day before `today`.

The counts (`stock`, `owed`, `waiting`) correct what would be derived. Each holds on the morning of its
`date`, and later actuals are applied to it, so a correction made one week carries into the next.
"""

from typing import Annotated

from vaxgui.scenario.declaration import DOSES, PEOPLE, About
from vaxgui.scenario.opening import (
    DaysToSecond,
    Due,
    Expiry,
    InPeriod,
    InRegion,
    Invited,
    OfVaccine,
    Owed,
    PublishedLimit,
    SentOn,
    Waiting,
    WholeDoses,
)
from vaxgui.scenario.values import ROWS, Count, Day, People, Record
from vaxgui.text.translation import marked

# fmt: off
_CountedOn = Annotated[Day, About(marked("Counted on"), marked("The morning on which the count holds."))]
_PROMISED = About(marked("Promised for"), marked("The date that this delivery has in the scenario."))


class ActualDelivery(Record):
    vaccine: OfVaccine
    date: Annotated[Day, About(marked("Date"), marked("The day on which the doses arrived."))]
    doses: WholeDoses
    expires: Annotated[Day | None, About(marked("Expires"), marked("The last day on which these doses can "
        "be used."))] = None
    promised: Annotated[Day | None, _PROMISED] = None
    region: InRegion = None


class GivenDoses(Record):
    vaccine: OfVaccine
    date: InPeriod
    first: Annotated[People, About(marked("First doses"), marked("First or only doses given."), PEOPLE)] = 0
    second: Annotated[People, About(marked("Second doses"), marked("Second doses given."), PEOPLE)] = 0
    days_to_second: DaysToSecond = None
    region: InRegion = None


class DatedPeople(Record):
    date: Day
    people: People


class InvitedPeople(DatedPeople):
    date: SentOn
    people: Invited
    region: InRegion = None


class BookedPeople(DatedPeople):
    date: InPeriod
    people: Annotated[People, About(marked("Booked"), marked("How many asked for a first dose."), PEOPLE)]


class CountedWaiting(DatedPeople):
    date: _CountedOn
    people: Waiting


class CountedStock(Record):
    vaccine: OfVaccine
    date: _CountedOn
    doses: WholeDoses
    expires: Expiry = None
    region: InRegion = None


class CountedOwed(Record):
    vaccine: OfVaccine
    date: _CountedOn
    due: Due
    people: Owed
    region: InRegion = None


class OverdueDelivery(Record):
    vaccine: OfVaccine
    promised: Annotated[Day, _PROMISED]
    doses: WholeDoses
    expected: Annotated[Day | None, About(marked("Now expected"), marked("The new date; without one, the "
        "plan does not count on these doses."), blank=marked("not at all"))] = None


class RescaledDelivery(Record):
    """It holds while the vaccine's delivery of that date is still `doses`."""

    vaccine: OfVaccine
    date: Annotated[Day, _PROMISED]
    promised: Annotated[Count, About(marked("Promised"), marked("What the supplier said."), DOSES)]
    doses: Annotated[Count, About(marked("Expected"), marked("What the plan counts on instead."), DOSES)]


class Progress(Record):
    today: Annotated[Day, About(marked("Today"), marked("The day from which the campaign is planned again."))]
    delivered: Annotated[tuple[ActualDelivery, ...], ROWS, About(marked("Delivered so far"),
        marked("What really arrived."))] = ()
    given: Annotated[tuple[GivenDoses, ...], ROWS, About(marked("Given so far"),
        marked("The doses really given."))] = ()
    invited: Annotated[tuple[InvitedPeople, ...], ROWS, About(marked("Invited so far"),
        marked("The invitations really sent."))] = ()
    booked: Annotated[tuple[BookedPeople, ...], ROWS, About(marked("Booked so far"),
        marked("The requests for a first dose really received."))] = ()
    stock: Annotated[tuple[CountedStock, ...], ROWS, About(marked("Stock counts"),
        marked("The rows of one vaccine and date are its whole stock that morning."))] = ()
    owed: Annotated[tuple[CountedOwed, ...], ROWS, About(marked("Counts of second doses owed"),
        marked("The rows of one vaccine and date are all that it owed that morning."))] = ()
    waiting: Annotated[tuple[CountedWaiting, ...], ROWS, About(marked("Counts of people waiting"),
        marked("These replace the queue that was worked out."))] = ()
    overdue: Annotated[tuple[OverdueDelivery, ...], ROWS, About(marked("Overdue deliveries"),
        marked("Promises that were missed."))] = ()
    published: Annotated[tuple[PublishedLimit, ...], ROWS, About(marked("Limits published"),
        marked("These stay fixed."))] = ()
    rescaled: Annotated[tuple[RescaledDelivery, ...], ROWS, About(marked("Promises rescaled"), marked(
        "Promises already corrected for the supplier's record, so that none is corrected twice."))] = ()
# fmt: on
