"""What had to be assumed to make sense of the record, in a planner's words."""

import datetime as dt
from collections.abc import Iterator, Sequence

import numpy as np

from vaxgui.scenario.live.book import Book
from vaxgui.scenario.live.fulfilment import Fulfilment, promised_expiries
from vaxgui.scenario.live.owed import Owing
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import Opening
from vaxgui.scenario.progress import OverdueDelivery, Progress
from vaxgui.text import formats
from vaxgui.text.questions import some
from vaxgui.text.translation import tr, trn

_FEW_VISITORS = 20


def on_supply(
    vaccine: str, book: Book, met: Sequence[Fulfilment], overdue: Sequence[OverdueDelivery], day: dt.date
) -> Iterator[str]:
    if book.missing:
        yield trn(
            "{vaccine}: {n} more dose was used than was in stock. Unless vials held extra doses, enter "
            "the delivery that is missing from the record.",
            "{vaccine}: {n} more doses were used than were in stock. Unless vials held extra doses, enter "
            "the delivery that is missing from the record.",
            book.missing,
            vaccine=vaccine,
        )
    if book.unfound:
        yield tr(
            "{vaccine}: of the doses lost or moved, {doses} were not in that place or lot. Check those rows.",
            vaccine=vaccine,
            doses=formats.count(book.unfound),
        )
    for row, expires in promised_expiries(met).items():
        promised = [
            lot.expires for item in met if row in item.arrivals for lot in item.promises if lot.expires
        ]
        if not row.expires and expires >= day and max(promised) < row.date:
            yield tr(
                "{vaccine}: the delivery of {date} came after its promised expiry, {promised}. It is taken "
                "to last until {expires}: enter its expiry date.",
                vaccine=vaccine,
                date=formats.day(row.date),
                promised=formats.day(max(promised)),
                expires=formats.day(expires),
            )
    if dropped := sum(row.doses for row in overdue if not row.expected):
        yield trn(
            "{vaccine}: {n} promised dose is overdue with no new date. The plan counts on it only if you "
            "enter one.",
            "{vaccine}: {n} promised doses are overdue with no new date. The plan counts on them only if "
            "you enter one.",
            dropped,
            vaccine=vaccine,
        )
    if awaited := sum(row.doses for row in overdue if row.expected):
        yield trn(
            "{vaccine}: {n} promised dose is overdue. The plan expects it late: enter it when it comes.",
            "{vaccine}: {n} promised doses are overdue. The plan expects them late: enter them when they "
            "come.",
            awaited,
            vaccine=vaccine,
        )


def on_second_doses(scenario: Scenario, vaccine: str, owing: Owing, checked: bool) -> Iterator[str]:
    """A few people always have their second dose away from home."""
    if len(hosts := np.flatnonzero(owing.visitors <= -_FEW_VISITORS)):
        yield tr(
            "{vaccine}: more second doses were given in {regions} than were due there. {people} of them "
            "count for people who were owed one elsewhere.",
            vaccine=vaccine,
            regions=some([scenario.regions[row].name for row in hosts], 3),
            people=formats.count(-owing.visitors[hosts].sum()),
        )
    if checked and owing.unowed.any():
        yield tr(
            "{vaccine}: {people} more second doses are on record than first doses. They do not count as full "
            "courses.",
            vaccine=vaccine,
            people=formats.count(owing.unowed.sum()),
        )


def on_calendar(scenario: Scenario, now: int, opening: Opening) -> Iterator[str]:
    day, progress = scenario.date_of(now), scenario.progress or Progress(today=scenario.start)
    left = scenario.population - sum(wave.people for wave in opening.invitations)
    if progress.today > day:
        yield tr(
            "The plan restarts on {date}, the first day of this week. Doses given since then are part of "
            "this week's slots.",
            date=formats.day(day),
        )
    if now >= scenario.first_dose_periods and opening.waiting + left:
        yield tr(
            "First doses were to end on {date}. The plan has one more period of them, for those who are "
            "waiting or uninvited. Lengthen the campaign to give more.",
            date=formats.day(scenario.last_day(scenario.first_dose_periods - 1)),
        )
    if left and all(wave.date < day for wave in scenario.waves):
        yield trn(
            "No wave is left, so one is added on {date} for {n} person not yet invited.",
            "No wave is left, so one is added on {date} for {n} people not yet invited.",
            left,
            date=formats.day(day),
        )
    tables = (
        progress.delivered,
        progress.given,
        progress.invited,
        progress.booked,
        progress.lost,
        progress.moved,
    )
    if later := sum(
        scenario.period_of(row.date) > scenario.period_of(progress.today) for rows in tables for row in rows
    ):
        yield trn(
            "{n} row of actuals does not count yet, since its date is still to come.",
            "{n} rows of actuals do not count yet, since their dates are still to come.",
            later,
        )
