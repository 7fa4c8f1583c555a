"""What has changed since the plan that was last sent out: for the whole, and for each region."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator

import numpy as np

from vaxgui.planning.publishing.records import announced
from vaxgui.report.result import NO_NEWS, Order, Result, to_publish
from vaxgui.report.tables import Table, counts, dates, texts
from vaxgui.scenario.adopted import ReplacedPlan
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr, trn

Item = tuple[dt.date, str, str]  # the period's first day, the vaccine (none for invitations), and what
INVITATIONS, FIRST, SECOND = marked("Invitations"), marked("First doses"), marked("Second doses")
BOOSTERS = marked("Boosters")


def _baseline(result: Result) -> ReplacedPlan | None:
    """The published plan; or the one that it replaced, while this is that plan."""
    if (adopted := result.scenario.adopted) is None:
        return None
    told = announced(adopted, result.dates[0])
    same = adopted.replaced and adopted.start == result.dates[0] and not _differences(result, told)
    return adopted.replaced if same and not any(own.changed for own in _orders(result, told)) else told


def changes(result: Result) -> dict[Item, tuple[int, int]]:
    found = _differences(result, told) if (told := _baseline(result)) else {}
    return {item: (before, now) for item, (before, now) in found.items() if abs(now - before) > NO_NEWS}


def orders(result: Result) -> list[Order]:
    """Each region's firm first-dose slots and shipments, as it was told them and as they are now."""
    if result.share:
        return list(result.share.orders)
    return _orders(result, told) if (told := _baseline(result)) else []


def _orders(result: Result, told: ReplacedPlan) -> list[Order]:
    scenario, schedule = result.plan.scenario, result.plan.schedule
    if not told.orders or schedule.shipments is None:
        return []
    periods = min(result.firm, to_publish(scenario))
    row_of = {region.name: row for row, region in enumerate(scenario.regions)}
    index_of = {vaccine.name: index for index, vaccine in enumerate(scenario.vaccines)}
    cells = np.zeros((4, len(row_of), len(index_of), periods), np.int64)
    cells[1], cells[3] = schedule.slots.first[:, :, :periods], schedule.shipments[:, :, :periods]
    for order in told.orders:
        if (
            order.region in row_of
            and order.vaccine in index_of
            and (period := scenario.period_of(order.date)) < periods
        ):
            cells[[0, 2], row_of[order.region], index_of[order.vaccine], period] += (
                order.first,
                order.shipment,
            )
    for load in scenario.opening.stock:
        if load.arrives and (period := scenario.period_of(load.arrives)) < periods:
            cells[3, row_of[load.region], index_of[load.vaccine], max(0, period)] += load.doses
    return [
        Order(
            scenario.regions[row].name,
            period,
            scenario.vaccines[index].name,
            *cells[:, row, index, period].tolist(),
        )
        for row, period, index in np.argwhere(cells.sum(axis=0).swapaxes(1, 2)).tolist()
    ]


def orders_table(result: Result) -> Table | None:
    """The whole lists what changes. A region also sees what will arrive as it was told."""
    found = orders(result)
    rows = [own for own in found if own.changed or (result.share and own.arriving)]
    if not any(own.changed for own in rows):
        return None
    columns = [
        texts("region", tr("Region"), (own.region for own in rows)),
        dates("date", result.date_title, (result.dates[own.period] for own in rows)),
        texts("vaccine", tr("Vaccine"), (own.vaccine for own in rows)),
        counts(
            "add", tr("First-dose slots to add"), (max(0, x.slots - x.slots_told) or None for x in rows), True
        ),
        counts("cancel", tr("First-dose slots to cancel"), (own.to_cancel or None for own in rows), True),
        counts("arriving_before", tr("Doses that were to arrive"), (own.arriving_told for own in rows), True),
        counts("arriving", tr("Doses arriving"), (own.arriving for own in rows), True),
    ]
    table = Table("changes_by_region", tr("Changes by region"), columns)
    return Table(table.key, tr("What has changed"), columns[1:]) if result.share else table


def _differences(result: Result, adopted: ReplacedPlan) -> dict[Item, tuple[int, int]]:
    """What was published and what is planned now, wherever they differ, in date order from the new plan's
    start. Slots that are only likely were never promised, and are left out."""
    scenario = result.plan.scenario
    published, now = Counter[Item](), Counter[Item]()

    def add(to: Counter[Item], date: dt.date, vaccine: str, what: str, people: int) -> None:
        if date >= scenario.start and not (
            vaccine and result.firm_note and date >= result.dates[result.firm]
        ):
            to[scenario.date_of(scenario.period_of(date)), vaccine, what] += people

    for row in adopted.invitations:
        add(published, row.date, "", INVITATIONS, row.people)
    for slot in adopted.slots:
        add(published, slot.date, slot.vaccine, FIRST, slot.first)
        add(published, slot.date, slot.vaccine, SECOND, slot.second)
        add(published, slot.date, slot.vaccine, BOOSTERS, slot.booster)
    for wave, people in zip(scenario.waves, result.plan.invitations.tolist(), strict=True):
        add(now, wave.date, "", INVITATIONS, people)
    for doses in result.plan.vaccines:
        for what, limits in ((FIRST, doses.first), (SECOND, doses.second), (BOOSTERS, doses.booster)):
            for date, people in zip(result.dates, limits.tolist(), strict=False):
                add(now, date, doses.name, what, people)
    items = sorted(item for item in {*published, *now} if published[item] != now[item])
    return {item: (published[item], now[item]) for item in items}


def changes_table(result: Result) -> Table | None:
    """None if no plan was published, and without rows if this is that plan."""
    if result.scenario.adopted is None:
        return None
    changed = changes(result)
    columns = [
        dates("date", result.date_title, (date for date, _, _ in changed)),
        texts("what", tr("What"), (tr(what) for _, _, what in changed)),
        texts("vaccine", tr("Vaccine"), (vaccine or None for _, vaccine, _ in changed)),
        counts("published", tr("Published"), (before for before, _ in changed.values())),
        counts("now", tr("Now"), (now for _, now in changed.values())),
        counts("change", tr("Change"), (now - before for before, now in changed.values())),
    ]
    note = (
        tr("Only firm slots are listed, against what the published plan aimed for.")
        if result.firm_note
        else ""
    )
    return Table("changes", tr("Since the published plan"), columns, note if changed else _unchanged(result))


def _unchanged(result: Result) -> str:
    return tr("No invitation or firm slot has changed.") if result.firm_note else tr("Nothing has changed.")


def change_sentences(result: Result) -> Iterator[str]:
    """The first wave that differs, and the change in each vaccine's first doses."""
    if result.scenario.adopted is None:
        return
    changed = changes(result)
    if not changed:
        yield _unchanged(result)
    subjects = {("", INVITATIONS): tr(INVITATIONS)}
    for name in dict.fromkeys(vaccine for _, vaccine, _ in changed if vaccine):
        if any(item[1:] == (name, FIRST) for item in changed):
            subjects[name, FIRST] = tr("{vaccine}: first doses", vaccine=name)
        else:
            subjects[name, SECOND] = tr("{vaccine}: second doses", vaccine=name)
        subjects[name, BOOSTERS] = tr("{vaccine}: boosters", vaccine=name)
    for subject, title in subjects.items():
        rows = [(item[0], now - before) for item, (before, now) in changed.items() if item[1:] == subject]
        if not (rows := rows[:1] if subject[1] == INVITATIONS else rows):
            continue
        scenario, net = result.plan.scenario, sum(change for _, change in rows)
        span = formats.span(rows[0][0], scenario.last_day(scenario.period_of(rows[-1][0])))
        if net > NO_NEWS:
            yield trn("{what}, {dates}: {n} more.", "{what}, {dates}: {n} more.", net, what=title, dates=span)
        elif net < -NO_NEWS:
            yield trn(
                "{what}, {dates}: {n} fewer.", "{what}, {dates}: {n} fewer.", -net, what=title, dates=span
            )
        else:
            yield tr("{what}, {dates}: as many, on other dates.", what=title, dates=span)
