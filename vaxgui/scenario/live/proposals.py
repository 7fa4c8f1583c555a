"""The plan's own figures, which stand in as assumed rows for whatever has not been reported."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from vaxgui.ledger.sharing import in_proportion
from vaxgui.scenario.groups import second_vaccine, with_everyone
from vaxgui.scenario.live.book import book_of
from vaxgui.scenario.live.by_region import is_kept_by_region, orders_of, with_regions
from vaxgui.scenario.live.courses import Courses
from vaxgui.scenario.live.fulfilment import fulfilments
from vaxgui.scenario.live.people import invitations_sent, waiting_in
from vaxgui.scenario.live.reports import FIGURES
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.progress import ActualDelivery, GivenDoses, InvitedPeople, Progress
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


def proposed_deliveries(scenario: Scenario, known: Progress) -> list[Row]:
    """Each promise since the last update that no new row of `known` meets, on its expected date."""
    _, until = _whole_periods(scenario, known.today)
    if until <= scenario.start:
        return []
    from_last, rows = standing(scenario), []
    earlier = set(scenario.progress.delivered if scenario.progress else ())
    for vaccine in scenario.vaccines:
        met = fulfilments(scenario.model_copy(update={"progress": known}), vaccine)
        came = {item.period for item in met if set(item.arrivals) - earlier}
        new = (row for row in known.delivered if row.vaccine == vaccine.name and row not in earlier)
        came |= {scenario.period_of(row.promised or row.date) for row in new if not row.region}
        late = {(x.expected, x.doses): x.promised for x in from_last.overdue if x.vaccine == vaccine.name}
        for lot in from_last.coming[vaccine.name]:
            promised = late.pop((lot.date, doses := round(lot.doses)), lot.date)
            if lot.date < until and doses and scenario.period_of(promised) not in came:
                own: dict[str, Any] = {
                    "date": lot.date,
                    "doses": doses,
                    "expires": lot.expires,
                    "promised": promised,
                }
                rows.append(ActualDelivery(vaccine=vaccine.name, assumed=True, **own))
    return _rows(rows)


def proposed_invitations(scenario: Scenario, known: Progress) -> list[Row]:
    """Less those that regions have reported."""
    since, until = _whole_periods(scenario, known.today)
    rows = []
    for wave in scenario.adopted.invitations if scenario.adopted else ():
        sent = [row for row in known.invited if scenario.period_of(row.date) == scenario.period_of(wave.date)]
        reporting = {row.region for row in sent}
        whole = None in reporting or len(reporting) == len(scenario.regions) > 0
        if (
            since <= wave.date < until
            and not whole
            and (left := wave.people - sum(x.people for x in sent)) > 0
        ):
            rows += _by_group(scenario, InvitedPeople(date=wave.date, people=left, assumed=True), sent)
    return _rows(rows)


def _by_group(scenario: Scenario, wave: InvitedPeople, sent: Sequence[InvitedPeople]) -> list[InvitedPeople]:
    """As the published plan had it. Whoever is in no group is the rest."""
    planned = Counter[str | None]()
    for row in scenario.adopted.groups if scenario.adopted else ():
        known = any(group.name == row.group for group in scenario.groups)
        planned[row.group if known else None] += row.people * (row.date == wave.date)
    for own in sent:
        planned[own.group] -= own.people
    if not (planned := +planned):
        return [wave]
    parts = zip(
        planned, in_proportion(wave.people, np.array([*planned.values()], dtype=float)).tolist(), strict=True
    )
    return [wave.model_copy(update={"people": int(n)} | ({"group": x} if x else {})) for x, n in parts if n]


def proposed_doses(scenario: Scenario, known: Progress) -> list[Row]:
    """For each region, vaccine and dose that `known` has no figure for."""
    period_of, rows = scenario.period_of, list[tuple[GivenDoses, tuple[str, ...]]]()
    reported = {
        (period_of(row.date), row.vaccine, dose, row.region)
        for row in known.given
        for dose in row.model_fields_set & set(FIGURES["given"])
    }
    planned = _as_planned(scenario, known)
    since, until = _whole_periods(scenario, known.today)
    served = {(period_of(row.date), row.region) for row in (*planned, *known.given)}
    for order in orders_of(scenario):  # a region that could give nothing has yet to say so
        if (
            since <= order.date < until
            and order.first
            and (period_of(order.date), order.region) not in served
        ):
            served.add((period_of(order.date), order.region))
            rows.append((GivenDoses(vaccine=order.vaccine, date=order.date, region=order.region), ("first",)))
    rows += [(row, tuple(dose for dose in FIGURES["given"] if getattr(row, dose))) for row in planned]
    found = []
    for row, doses in rows:
        slot = period_of(row.date), row.vaccine
        figures = {
            x: getattr(row, x) for x in doses if not {(*slot, x, row.region), (*slot, x, None)} & reported
        }
        if figures:
            found.append(
                GivenDoses(vaccine=row.vaccine, date=row.date, region=row.region, assumed=True, **figures)
            )
    return _rows(found)


def _as_planned(scenario: Scenario, known: Progress) -> list[GivenDoses]:
    """The published slots, as far as there were doses and people for them. Second doses come first."""
    since, until = _whole_periods(scenario, known.today)
    slots = (
        [slot for slot in scenario.adopted.slots if since <= slot.date < until] if scenario.adopted else []
    )
    earlier, given = [row for row in known.given if row.date < since], list[GivenDoses]()
    regional = is_kept_by_region(scenario, known)
    for date in sorted({slot.date for slot in slots}):
        so_far = with_regions(scenario, [*earlier, *given]) if regional else [*earlier, *given]
        then = known.model_copy(update={"today": date, "given": tuple(so_far)})
        given += _served(scenario, scenario.known(then), regional)
    if scenario.regions:
        given = [row for row in with_regions(scenario, [*earlier, *given]) if row.date >= since]
    return given


def _served(scenario: Scenario, then: Progress, regional: bool) -> Iterator[GivenDoses]:
    """In the period that begins on `then.today`."""
    date, after = then.today, scenario.period_of(then.today) + 1
    vaccines = {vaccine.name: vaccine for vaccine in scenario.vaccines}
    published = scenario.adopted.slots if scenario.adopted else ()
    slots = [slot for slot in published if slot.date == date and slot.vaccine in vaccines]
    waiting = waiting_in(scenario, then, invitations_sent(scenario, then), after)
    filled = min(1, waiting / max(1, sum(slot.first for slot in slots)))
    courses = Courses(with_everyone(scenario) if scenario.people_differ else scenario, then, regional)
    owed = [row for vaccine in scenario.vaccines for row in courses.owing(vaccine, date).rows]
    uncounted = then.model_copy(update={"stock": tuple(row for row in then.stock if row.date <= date)})
    for slot in slots:
        vaccine = vaccines[slot.vaccine]
        met = fulfilments(scenario.model_copy(update={"progress": then}), vaccine)
        held = sum(lot.doses for lot in book_of(scenario, uncounted, vaccine, met, regional).lots)
        stock = math.floor(held * (1 - vaccine.wastage) + 1e-6)
        last_day, due = scenario.last_day(after - 1), Counter[str]()
        for row in owed:
            if (
                row.due <= last_day
                and second_vaccine(vaccines[row.vaccine], row.group, last_day) == vaccine.name
            ):
                due[row.vaccine] += row.people
        coming = sum(people * (1 - vaccines[name].drop_out) for name, people in due.items()) / max(
            due.total(), 1
        )
        second = min(stock, round(min(slot.second, due.total()) * coming))
        first = min(stock - second, round(slot.first * filled))
        if (booster := min(stock - second - first, slot.booster)) or first or second:
            yield GivenDoses(vaccine=slot.vaccine, date=date, first=first, second=second, booster=booster)


def _whole_periods(scenario: Scenario, today: dt.date) -> tuple[dt.date, dt.date]:
    """Since the last update."""
    since, until = (scenario.date_of(scenario.period_of(date)) for date in (last_update(scenario), today))
    return since, until


def _rows(records: Sequence[Record]) -> list[Row]:
    return sorted(map(as_row, records), key=lambda row: row["date"])
