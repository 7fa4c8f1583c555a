"""What really happened in a live campaign, up to the end of the period that holds `today`.

The counts (`stock`, `owed`, `waiting`) correct what would be derived. Each holds on the morning of its
`date`, and later actuals are applied to it, so a correction made one week carries into the next.
"""

from typing import Annotated

from pydantic import Field

from vaxgui.scenario.declaration import DIFFER, DOSES, PEOPLE, About
from vaxgui.scenario.opening import (
    DaysToSecond,
    Due,
    Expiry,
    InGroup,
    InPeriod,
    InRegion,
    Invited,
    OfRegion,
    OfVaccine,
    Owed,
    PublishedLimit,
    SentOn,
    Waiting,
    WholeDoses,
)
from vaxgui.scenario.values import ROWS, Count, Day, Flag, Name, People, Record, Text
from vaxgui.text.translation import marked

# fmt: off
_CountedOn = Annotated[Day, About(marked("Counted on"), marked("The morning on which the count holds."))]
_PROMISED = About(marked("Promised for"), marked("The date that this delivery has in the scenario."))
_Assumed = Annotated[Flag, About(marked("Assumed"), marked("The plan's own figure, until a report replaces "
    "it."))]
_Lot = Annotated[Name | None, About(marked("Lot"), marked("The maker's lot number."))]
_OfLot = Annotated[Day | None, About(marked("Expires"), marked("Which doses these were; without it or a lot, "
    "those that expire first."))]
_Happened = Annotated[Day, About(marked("Date"), marked("The day on which it happened."))]
_CENTRE = marked("central store")
_FROM = About(marked("Moved from"), marked("The region that gave them up."), blank=_CENTRE, refers="regions")
_TO = About(marked("Moved to"), marked("The region that got them."), blank=_CENTRE, refers="regions")


class ActualDelivery(Record):
    vaccine: OfVaccine
    date: Annotated[Day, About(marked("Date"), marked("The day on which the doses arrived."))]
    doses: WholeDoses
    expires: Annotated[Day | None, About(marked("Expires"), marked("The last day on which these doses can "
        "be used."))] = None
    promised: Annotated[Day | None, _PROMISED] = None
    region: InRegion = None
    lot: _Lot = None
    assumed: _Assumed = False


class GivenDoses(Record):
    vaccine: OfVaccine
    date: InPeriod
    first: Annotated[People, About(marked("First doses"), marked("First or only doses given."), PEOPLE)] = 0
    second: Annotated[People, About(marked("Second doses"), marked("Second doses given."), PEOPLE)] = 0
    booster: Annotated[People, About(marked("Boosters"), marked("Boosters given."), PEOPLE,
        section=DIFFER)] = 0
    days_to_second: DaysToSecond = None
    region: InRegion = None
    group: InGroup = None
    assumed: _Assumed = False

    @property
    def doses(self) -> int:
        return self.first + self.second + self.booster


class LostDoses(Record):
    vaccine: OfVaccine
    date: _Happened
    doses: WholeDoses
    region: InRegion = None
    expires: _OfLot = None
    lot: _Lot = None
    reason: Annotated[Text, About(marked("Reason"), marked("Such as a failed refrigerator, a recall or a "
        "return to the supplier."))] = ""


class MovedDoses(Record):
    vaccine: OfVaccine
    date: _Happened
    doses: WholeDoses
    source: Annotated[Name | None, Field(alias="from"), _FROM] = None
    to: Annotated[Name | None, _TO] = None
    expires: _OfLot = None
    lot: _Lot = None


class Shipment(Record):
    """It takes the place of the one that was published for that region and date."""

    vaccine: OfVaccine
    region: OfRegion
    due: Annotated[Day, About(marked("Planned for"), marked("When the published plan had it arrive."))]
    doses: WholeDoses
    arrives: Annotated[Day | None, About(marked("Arrives"), marked("The day on which these doses get there, "
        "if they are still on their way."))] = None


class DatedPeople(Record):
    date: Day
    people: People


class InvitedPeople(DatedPeople):
    date: SentOn
    people: Invited
    region: InRegion = None
    group: InGroup = None
    assumed: _Assumed = False


class BookedPeople(DatedPeople):
    date: InPeriod
    people: Annotated[People, About(marked("Booked"), marked("How many asked for a first dose."), PEOPLE)]
    group: InGroup = None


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
    group: InGroup = None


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
    lost: Annotated[tuple[LostDoses, ...], ROWS, About(marked("Lost so far"),
        marked("Doses that were spoilt, recalled or sent back."))] = ()
    moved: Annotated[tuple[MovedDoses, ...], ROWS, About(marked("Moved so far"),
        marked("Doses sent from one place to another, outside the plan."))] = ()
    shipments: Annotated[tuple[Shipment, ...], ROWS, About(marked("Shipments changed"),
        marked("Published shipments that were delayed, cut or called off."))] = ()
    counts_by_place_from: Annotated[Day | None, About(marked("Counts are by place from"), marked("Before "
        "this day, a count of the central store was of all the stock, with the doses on the road."))] = None
    stock: Annotated[tuple[CountedStock, ...], ROWS, About(marked("Stock counts"),
        marked("The rows of one vaccine, date and place are all that it held that morning."))] = ()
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
