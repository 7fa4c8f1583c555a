"""Stock by lot, from what was delivered and given; and the deliveries that are still to come."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator, Sequence

from vaxgui.ledger.stock import Stock
from vaxgui.scenario.live.fulfilment import Fulfilment
from vaxgui.scenario.live.restart import Lot, time_of, whole_lots
from vaxgui.scenario.model import Delivery, Scenario, Vaccine
from vaxgui.scenario.progress import ActualDelivery, OverdueDelivery, Progress


def stock_on(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, day: dt.date, met: Sequence[Fulfilment]
) -> tuple[list[Lot], int]:
    """The lots held on the morning of `day`, and how many more doses were used than there were."""
    until = min(day, progress.today)
    since, unrecorded, arrivals = received(scenario, progress, vaccine, day, met)
    events: list[tuple[dt.date, int, Lot | float]] = [(date, 1, lot) for date, _, lot in arrivals]
    events += [(date, 2, doses) for date, _, doses in doses_drawn(scenario, progress, vaccine, since, until)]
    stock, missing = Stock(), 0.0
    for date, _, event in sorted(events, key=lambda event: event[:2]):
        if isinstance(event, Lot):
            # Doses drawn from an empty stock come out of the next delivery, since a week's doses are often
            # entered under its first day.
            repaid = min(missing, event.doses)
            missing -= repaid
            stock.add(event.doses - repaid, time_of(event.expires))
        else:
            stock.discard_before(time_of(date))
            missing += float(stock.draw(event)) * (not unrecorded or date >= scenario.start)
    stock.discard_before(time_of(day))
    return whole_lots(stock), round(missing)


def received(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, day: dt.date, met: Sequence[Fulfilment]
) -> tuple[dt.date, bool, list[tuple[dt.date, str | None, Lot]]]:
    """The date of the last count; whether the opening stock stands in for the record before the start; and
    the lots counted or delivered since, with their dates and regions."""
    until = min(day, progress.today)
    counts = [row for row in progress.stock if row.vaccine == vaccine.name and row.date <= day]
    since = max((row.date for row in counts), default=dt.date.min)
    delivered = [
        row for row in progress.delivered if row.vaccine == vaccine.name and since <= row.date < until
    ]
    inherited = _promised_expiry(met)
    arrivals = [
        (row.date, row.region, Lot(row.doses, row.expires or inherited.get(row))) for row in delivered
    ]
    arrivals += [(since, row.region, Lot(row.doses, row.expires)) for row in counts if row.date == since]
    # Unless the record reaches back before the start, the scenario's opening stock stands in for that time.
    unrecorded = not counts and all(row.date >= scenario.start for row in delivered)
    if unrecorded:
        opening = (row for row in vaccine.deliveries if row.date < scenario.start)
        arrivals += [(row.date, None, Lot(row.doses, row.expires)) for row in opening]
    return since, unrecorded, arrivals


def doses_drawn(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, since: dt.date, until: dt.date
) -> Iterator[tuple[dt.date, str | None, float]]:
    """Rows of (date, region, doses), with wastage, and with the rest of each period's last vial."""
    vial, so_far = vaccine.doses_per_vial or 1, Counter[tuple[int, str | None]]()
    for row in progress.given:
        if row.vaccine == vaccine.name and since <= row.date < until:
            place = scenario.period_of(row.date), row.region
            before = math.ceil(so_far[place] / vial)
            so_far[place] += row.first + row.second
            yield (
                row.date,
                row.region,
                (math.ceil(so_far[place] / vial) - before) * vial / (1 - vaccine.wastage),
            )


def _promised_expiry(met: Sequence[Fulfilment]) -> dict[ActualDelivery, dt.date]:
    """A delivery entered without an expiry date has that of its promise, unless it came later still."""
    return {
        row: promise.expires
        for item in reversed(met)
        for promise in item.promises
        for row in item.arrivals
        if promise.expires and promise.expires >= row.date
    }


def overdue_on(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, day: dt.date, met: Sequence[Fulfilment]
) -> list[OverdueDelivery]:
    """Promises before `day` for which nothing came. Unless the planner says otherwise, one is still
    expected only while it is within the lateness that the scenario allows it."""
    told = {row.promised: row for row in progress.overdue if row.vaccine == vaccine.name}
    rows: dict[dt.date, OverdueDelivery] = {}
    for promise in (promise for item in met if not item.arrivals for promise in item.promises):
        if promise.date < day:
            late = promise.date + dt.timedelta(days=promise.late_by * scenario.period_days)
            earlier = rows[promise.date].doses if promise.date in rows else 0
            rows[promise.date] = OverdueDelivery(
                vaccine=vaccine.name,
                promised=promise.date,
                doses=earlier + round(promise.doses),
                expected=late if promise.late_chance else None,
            )
    # A row for a promise that was partly met is the rest of it, until its new date has passed.
    rows |= {
        promised: row
        for promised, row in told.items()
        if promised in rows or (promised < day and row.expected and row.expected >= progress.today)
    }
    return [
        row if row.expected and row.expected >= day else row.model_copy(update={"expected": None})
        for _, row in sorted(rows.items())
    ]


def coming_from(
    progress: Progress,
    vaccine: Vaccine,
    day: dt.date,
    met: Sequence[Fulfilment],
    overdue: Sequence[OverdueDelivery],
) -> list[Delivery]:
    """Deliveries from `day` on: those that have come (and are certain), the overdue, the promised."""
    inherited = _promised_expiry(met)
    coming = [
        Delivery(date=row.date, doses=row.doses, expires=row.expires or inherited.get(row))
        for row in progress.delivered
        if row.vaccine == vaccine.name and day <= row.date < progress.today and row.doses
    ]
    promises = {promise.date: promise for promise in vaccine.deliveries}
    for row in overdue:
        if row.expected and row.doses:
            coming.append(_rescheduled(promises.get(row.promised), row.expected, row.doses))
    fulfilled = {promise for item in met if item.arrivals for promise in item.promises}
    return coming + [
        promise for promise in vaccine.deliveries if promise.date >= day and promise not in fulfilled
    ]


def _rescheduled(promise: Delivery | None, date: dt.date, doses: int) -> Delivery:
    """It is as unsure as it was, and may slip again."""
    if promise is None or not promise.doses:
        return Delivery(date=date, doses=doses)
    expires = promise.expires
    if expires and expires < date:
        expires += date - promise.date
    sd = promise.sd * doses / promise.doses
    return promise.model_copy(update={"date": date, "doses": float(doses), "sd": sd, "expires": expires})
