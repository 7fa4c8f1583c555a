"""The state in which a campaign that is under way begins its first planned period.

Stock by lot is not here: it is the deliveries dated before the start.
"""

import datetime as dt
from typing import Annotated, ClassVar

from vaxgui.scenario.declaration import DAYS, DIFFER, DOSES, PEOPLE, About
from vaxgui.scenario.values import ROWS, Count, Day, Gap, Name, People, Record, Share
from vaxgui.text.translation import marked

# fmt: off
OfVaccine = Annotated[Name, About(marked("Vaccine"), marked("Named as in the scenario."), refers="vaccines")]
InRegion = Annotated[Name | None, About(marked("Region"), marked("Named as in the scenario; leave it empty "
    "for the centre, or for all regions together."), refers="regions")]
OfRegion = Annotated[Name, About(marked("Region"), marked("Named as in the scenario."), refers="regions")]
InGroup = Annotated[Name | None, About(marked("Group"), marked("The priority group, if it is known."),
    refers="groups")]
Expiry = Annotated[Day | None, About(marked("Expires"), marked("The last day on which these doses can be "
    "used."), blank=marked("never"))]
WholeDoses = Annotated[Count, About(marked("Doses"), marked("How many doses, not vials."), DOSES)]
SentOn = Annotated[Day, About(marked("Date"), marked("The day on which the invitations go out."))]
Invited = Annotated[People, About(marked("Invited"), marked("How many were invited that day."), PEOPLE)]
Response = Annotated[Share, About(marked("Response"), marked("The share of those invited whom you expect to "
    "book."), marked("% of invited"))]
ResponseSpread = Annotated[Share, About(marked("Give or take"), marked("How far the response typically "
    "strays from what you expect."), marked("% points"))]
Due = Annotated[Day, About(marked("Due"), marked("When these second doses are due; a date in the past means "
    "overdue."))]
Owed = Annotated[People, About(marked("Owed"), marked("How many second doses are due that day."), PEOPLE)]
InPeriod = Annotated[Day, About(marked("Date"), marked("The day, or any day of the week in a plan by week."))]
DaysToSecond = Annotated[Gap | None, About(marked("Interval"), marked("The time to the second dose "
    "that these people were given, if it differs from the vaccine's."), DAYS)]
Waiting = Annotated[People, About(marked("Waiting"), marked("People waiting for a first dose."), PEOPLE)]
_Slots = Annotated[People, About(marked("First doses"), marked("The first-dose slots announced."),
    marked("slots"))]
_WithFirstDose = Annotated[People, About(marked("With a first dose"), marked("People who had at least one "
    "dose before the start."), PEOPLE)]
_FullyVaccinated = Annotated[People, About(marked("Fully vaccinated"), marked("People who completed their "
    "course before the start."), PEOPLE)]


class SentInvitations(Record):
    date: SentOn
    people: Invited
    response: Response
    response_sd: ResponseSpread = 0
    group: InGroup = None


class OwedSecondDoses(Record):
    vaccine: OfVaccine
    due: Due
    people: Owed
    region: InRegion = None
    group: InGroup = None


class PublishedLimit(Record):
    vaccine: OfVaccine
    date: InPeriod
    first: _Slots


class RegionalPeople(Record):
    region: OfRegion
    invited: Annotated[People, About(marked("Invited"), marked("People invited before the start."),
        PEOPLE)] = 0
    waiting: Waiting = 0
    with_first_dose: _WithFirstDose = 0
    fully_vaccinated: _FullyVaccinated = 0


class GroupPeople(Record):
    group: Annotated[Name, About(marked("Group"), marked("Named as in the scenario."), refers="groups")]
    region: InRegion = None
    waiting: Waiting = 0
    with_first_dose: _WithFirstDose = 0
    fully_vaccinated: _FullyVaccinated = 0
    boosted: Annotated[People, About(marked("Boosted"), marked("People who had a booster before the "
        "start."), PEOPLE)] = 0


class CompletedCourses(Record):
    undated: ClassVar[bool] = False  # its date is only assumed, and never in a file

    date: InPeriod
    people: _FullyVaccinated
    group: InGroup = None
    region: InRegion = None


class RegionalStock(Record):
    region: OfRegion
    vaccine: OfVaccine
    doses: WholeDoses
    expires: Expiry = None
    arrives: Annotated[Day | None, About(marked("Arrives"), marked("The day on which these doses get there, "
        "if they are still on their way."))] = None


class RegionalOrder(Record):
    region: OfRegion
    vaccine: OfVaccine
    date: InPeriod
    first: _Slots = 0
    days_to_second: DaysToSecond = None
    shipment: Annotated[Count, About(marked("Shipment"), marked("The doses that are to arrive then."),
        DOSES)] = 0


class Opening(Record):
    invitations: Annotated[tuple[SentInvitations, ...], ROWS, About(marked("Invitations sent before the "
        "start"), marked("Only their bookings from the start on are still to come."))] = ()
    waiting: Waiting = 0
    owed: Annotated[tuple[OwedSecondDoses, ...], ROWS, About(marked("Second doses owed at the start"),
        marked("These are honoured first."))] = ()
    published: Annotated[tuple[PublishedLimit, ...], ROWS, About(marked("Limits published before the start"),
        marked("These stay fixed."))] = ()
    with_first_dose: _WithFirstDose = 0
    fully_vaccinated: _FullyVaccinated = 0
    people: Annotated[tuple[RegionalPeople, ...], ROWS, About(marked("People by region"),
        marked("Each region's part of the counts at the start."))] = ()
    groups: Annotated[tuple[GroupPeople, ...], ROWS, About(marked("People by group"),
        marked("Each group's part of the counts at the start."), section=DIFFER)] = ()
    completed: Annotated[tuple[CompletedCourses, ...], ROWS, About(marked("Courses completed by date"),
        marked("These say when boosters fall due."), section=DIFFER)] = ()
    stock: Annotated[tuple[RegionalStock, ...], ROWS, About(marked("Stock by region"),
        marked("The part of the opening stock that has left the central store."))] = ()
    orders: Annotated[tuple[RegionalOrder, ...], ROWS, About(marked("Published by region"),
        marked("These stay fixed."))] = ()

    def last_due(self) -> dt.date:
        """Remembered for the rows last asked about. A cached property would outlive them in a copy."""
        global _last_due
        if (found := _last_due)[0] is not self.owed:
            found = _last_due = self.owed, max((row.due for row in self.owed), default=dt.date.min)
        return found[1]


_last_due: tuple[tuple[OwedSecondDoses, ...], dt.date] = (), dt.date.min
# fmt: on
