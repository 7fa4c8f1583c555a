"""The plan's own figures, offered as what happened since the last update."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.progress import ActualDelivery, DatedPeople, GivenDoses
from vaxgui.scenario.values import Record

Row = dict[str, Any]


def as_row(record: Record) -> Row:
    return record.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def last_update(scenario: Scenario) -> dt.date:
    return max(scenario.start, scenario.progress.today) if scenario.progress else scenario.start


def likely_today(scenario: Scenario, calendar_today: dt.date) -> dt.date:
    """The beginning of the present period while the campaign runs; otherwise a week after the last update."""
    last, now = scenario.period_of(last_update(scenario)), scenario.period_of(calendar_today)
    if last <= now < scenario.periods:
        return max(scenario.date_of(now), last_update(scenario))
    return scenario.date_of(last + 7 // scenario.period_days)


def proposals(scenario: Scenario, today: dt.date) -> dict[str, list[Row]]:
    """Rows for `delivered`, `given` and `invited`, for the whole periods since the last update."""
    since = scenario.date_of(scenario.period_of(last_update(scenario)))
    until = scenario.date_of(scenario.period_of(today))
    slots = scenario.adopted.slots if scenario.adopted else ()
    invitations = scenario.adopted.invitations if scenario.adopted else ()
    coming = {vaccine.name: 1 - vaccine.drop_out for vaccine in scenario.vaccines}
    given = [
        GivenDoses(
            vaccine=slot.vaccine,
            date=slot.date,
            first=slot.first,
            second=round(slot.second * coming[slot.vaccine]),
        )
        for slot in slots
        if since <= slot.date < until and slot.vaccine in coming and slot.first + slot.second
    ]
    invited: list[DatedPeople] = [row for row in invitations if since <= row.date < until and row.people]
    tables: dict[str, Sequence[Record]] = {
        "delivered": _deliveries(scenario, until),
        "given": given,
        "invited": invited,
    }
    return {name: sorted(map(as_row, rows), key=lambda row: row["date"]) for name, rows in tables.items()}


def _deliveries(scenario: Scenario, until: dt.date) -> list[ActualDelivery]:
    """Each promise on its date, and each overdue one on the date that it was expected."""
    if until <= scenario.start:
        return []
    from_last = standing(scenario)
    arrived = (
        {(row.vaccine, row.date, row.doses) for row in scenario.progress.delivered}
        if scenario.progress
        else set()
    )
    rows = []
    for name, deliveries in from_last.coming.items():
        promised = {
            (row.expected, row.doses): row.promised for row in from_last.overdue if row.vaccine == name
        }
        for delivery in deliveries:
            doses = round(delivery.doses)
            if delivery.date < until and doses and (name, delivery.date, doses) not in arrived:
                rows.append(
                    ActualDelivery(
                        vaccine=name,
                        date=delivery.date,
                        doses=doses,
                        expires=delivery.expires,
                        promised=promised.pop((delivery.date, doses), delivery.date),
                    )
                )
    return rows
