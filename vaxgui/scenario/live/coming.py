"""The deliveries that are overdue, and those still to come."""

import datetime as dt
from collections.abc import Sequence

from vaxgui.scenario.live.fulfilment import Fulfilment
from vaxgui.scenario.model import Delivery, Scenario, Vaccine
from vaxgui.scenario.progress import OverdueDelivery, Progress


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
    vaccine: Vaccine, day: dt.date, met: Sequence[Fulfilment], overdue: Sequence[OverdueDelivery]
) -> list[Delivery]:
    """From `day` on: the overdue, and the promises that nothing has met yet."""
    coming = []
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
