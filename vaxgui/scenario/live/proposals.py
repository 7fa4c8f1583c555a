"""The plan's own figures, offered as what happened since the last update."""

import datetime as dt
import math
from collections.abc import Sequence
from typing import Any

from vaxgui.scenario.live.by_region import with_regions
from vaxgui.scenario.live.counts import with_whole_counts
from vaxgui.scenario.live.fulfilment import fulfilments
from vaxgui.scenario.live.owed import owed_on
from vaxgui.scenario.live.people import invitations_sent, waiting_in
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.live.stock import stock_on
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.progress import ActualDelivery, GivenDoses, Progress
from vaxgui.scenario.values import Record

Row = dict[str, Any]
MOST_REGIONS_PROPOSED = 100  # more are imported, not typed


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


def proposed_arrivals(scenario: Scenario, today: dt.date) -> dict[str, list[Row]]:
    """Rows for `delivered` and `invited`, for the whole periods since the last update."""
    since, until = _whole_periods(scenario, today)
    invitations = scenario.adopted.invitations if scenario.adopted else ()
    invited = [row for row in invitations if since <= row.date < until and row.people]
    return {"delivered": _rows(_deliveries(scenario, until)), "invited": _rows(invited)}


def proposed_doses(scenario: Scenario, today: dt.date, actuals: Progress) -> list[Row]:
    """Rows for `given`: the adopted plan's slots, as far as there were doses and people for them, going by
    the deliveries and invitations in `actuals`. Second doses come first."""
    since, until = _whole_periods(scenario, today)
    slots = (
        [slot for slot in scenario.adopted.slots if since <= slot.date < until] if scenario.adopted else []
    )
    vaccines = {vaccine.name: vaccine for vaccine in scenario.vaccines}
    earlier = scenario.progress.given if scenario.progress else ()
    given: list[GivenDoses] = []
    by_region = any(row.region for rows in (actuals.stock, actuals.owed) for row in rows)
    for date in sorted({slot.date for slot in slots}):
        # As things stand at the end of that period, before its own doses.
        end = scenario.date_of(scenario.period_of(date) + 1)
        so_far = actuals.model_copy(update={"today": end, "given": (*earlier, *given)})
        if by_region:
            so_far = with_whole_counts(
                scenario, so_far.model_copy(update={"given": with_regions(scenario, so_far.given)})
            )
        waiting = waiting_in(scenario, so_far, invitations_sent(scenario, so_far), scenario.period_of(end))
        ours = [slot for slot in slots if slot.date == date and slot.vaccine in vaccines]
        filled = min(1, waiting / max(1, sum(slot.first for slot in ours)))
        for slot in ours:
            vaccine = vaccines[slot.vaccine]
            stock = _usable_in(scenario, so_far, vaccine, date, end)
            due = sum(row.people for row in owed_on(scenario, so_far, vaccine, date) if row.due < end)
            second = min(stock, round(min(slot.second, due) * (1 - vaccine.drop_out)))
            first = min(stock - second, round(slot.first * filled))
            if first or second:
                given.append(GivenDoses(vaccine=slot.vaccine, date=date, first=first, second=second))
    if 0 < len(scenario.regions) <= MOST_REGIONS_PROPOSED:
        shared = with_regions(scenario, [*(row for row in earlier if row.date < since), *given])
        given = [row for row in shared if row.date >= since]
    return _rows(given)


def _usable_in(scenario: Scenario, progress: Progress, vaccine: Vaccine, first: dt.date, end: dt.date) -> int:
    """People who can be given a dose in one period, from its morning's stock and its deliveries."""
    met = fulfilments(scenario.model_copy(update={"progress": progress}), vaccine)
    held = sum(lot.doses for lot in stock_on(scenario, progress, vaccine, first, met)[0])
    came = sum(
        row.doses for row in progress.delivered if row.vaccine == vaccine.name and first <= row.date < end
    )
    return math.floor((held + came) * (1 - vaccine.wastage) + 1e-6)


def _whole_periods(scenario: Scenario, today: dt.date) -> tuple[dt.date, dt.date]:
    return scenario.date_of(scenario.period_of(last_update(scenario))), scenario.date_of(
        scenario.period_of(today)
    )


def _rows(records: Sequence[Record]) -> list[Row]:
    return sorted(map(as_row, records), key=lambda row: row["date"])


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
