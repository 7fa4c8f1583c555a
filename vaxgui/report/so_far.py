"""A live campaign's progress: doses against the plan, stock, short deliveries, and who has not reported."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator

import numpy as np

from vaxgui.report.result import Result
from vaxgui.report.tables import Table, counts, texts
from vaxgui.scenario.live.book import INFLOWS, OUTFLOWS, ROAD
from vaxgui.scenario.live.by_region import orders_of
from vaxgui.text.formats import count, day, percent
from vaxgui.text.questions import some
from vaxgui.text.translation import marked, tr

_RECENT = dt.timedelta(weeks=4)
_SHORT = 0.95
_FLOWS = {
    "opening": marked("At the start"),
    "received": marked("Received"),
    "moved": marked("Moved in or out"),
    "corrected": marked("Counted, less the book"),
    "given": marked("Given"),
    "wasted": marked("Wasted"),
    "lost": marked("Lost"),
    "expired": marked("Expired"),
    "closing": marked("In stock today"),
}


def progress_sentences(result: Result) -> Iterator[str]:
    scenario, standing = result.scenario, result.standing
    if scenario.progress is None or standing is None:
        return
    progress, opening = scenario.known(scenario.progress), standing.opening
    slots = (
        [slot for slot in scenario.adopted.slots if slot.date < result.dates[0]] if scenario.adopted else []
    )
    since = min((slot.date for slot in slots), default=dt.date.min)
    rows = [row for row in progress.given if since <= row.date < result.dates[0]]
    given, planned = (sum(row.doses for row in own) for own in (rows, slots))
    assumed = sum(row.doses for row in rows if row.assumed)
    figure = (
        tr("{doses}, of which {assumed} are assumed", doses=count(given), assumed=count(assumed))
        if assumed
        else count(given)
    )
    if planned:
        values = {"given": figure, "planned": count(planned), "share": percent(given / planned)}
        yield tr("Doses given: {given}. That is {share} of the {planned} planned.", **values)
    this_week = [row for row in progress.given if row.date >= result.dates[0]]
    single = {vaccine.name for vaccine in scenario.vaccines if vaccine.single_dose}
    first = opening.with_first_dose + sum(row.first for row in this_week)
    full = opening.fully_vaccinated + sum(x.first if x.vaccine in single else x.second for x in this_week)
    road = sum(book.ledger["closing"][ROAD] for book in standing.books.values())
    yield tr(
        "Today, {first} have a first dose and {full} are fully vaccinated. Doses in stock: {stock}.",
        first=percent(first / scenario.population),
        full=percent(full / scenario.population),
        stock=count(standing.doses_in_stock),
    ) + (" " + tr("On the road: {doses}.", doses=count(road)) if road else "")
    for name, met in standing.met.items():
        for item in (item for item in met if item.arrivals and item.doses < _SHORT * item.promised):
            if (date := max(row.date for row in item.arrivals)) > progress.today - _RECENT:
                values = {"vaccine": name, "date": day(date), "promised": count(item.promised)}
                yield tr(
                    "{vaccine}: the delivery of {date} was {short} short of the {promised} promised.",
                    short=count(item.promised - item.doses),
                    **values,
                )


def unreported(result: Result) -> Iterator[str]:
    """Those whose figures are assumed, and the regions that had slots last week and have no row for it."""
    scenario, progress = result.scenario, result.scenario.progress
    if progress is None:
        return
    last_week = range(
        scenario.period_of(result.dates[0] - dt.timedelta(days=7)), scenario.period_of(result.dates[0])
    )
    heard = {row.region for row in progress.given if scenario.period_of(row.date) in last_week}
    assumed = [row for row in progress.given if row.assumed]
    missing = list(dict.fromkeys(row.region for row in assumed if row.region))
    if missing and len(missing) < len(scenario.regions):
        yield tr("Reports are missing from {regions}: the plan's figures are assumed.", regions=some(missing))
    elif assumed:
        since = min(row.date for row in assumed)
        yield tr(
            "Doses given are assumed from the plan where no report has come, since {date}.", date=day(since)
        )
    due = (
        row.region for row in orders_of(scenario) if row.first and scenario.period_of(row.date) in last_week
    )
    if None not in heard and (silent := [name for name in dict.fromkeys(due) if name not in heard]):
        yield tr("No doses are on record for last week from {regions}.", regions=some(silent))
    if lots := [f"{row.vaccine} ({day(row.date)})" for row in progress.delivered if row.assumed]:
        yield tr("These deliveries are assumed to have come: {deliveries}.", deliveries=some(lots, 3))


def overdue_by_region(result: Result) -> str:
    scenario, late = result.plan.scenario, Counter[str]()
    for row in scenario.opening.owed:
        late[row.region or ""] += row.people * (row.due < scenario.start)
    return (
        some([f"{name} ({count(people)})" for name, people in (+late).most_common() if name], 4)
        if set(+late) - {""}
        else ""
    )


def ledger_table(result: Result) -> Table | None:
    """For each vaccine and place. Rounding goes to wastage, so that every row balances in whole doses."""
    if (standing := result.standing) is None:
        return None
    regions = [region.name for region in result.scenario.regions]
    vaccines, places, cells = [], [], []
    for vaccine, book in standing.books.items():
        flows = {key: values.round() for key, values in book.ledger.items()}
        flows["wasted"] += sum(flows[key] for key in INFLOWS) - sum(
            flows[key] for key in (*OUTFLOWS, "closing")
        )
        table = np.column_stack([flows[key] for key in _FLOWS])
        names = [*regions, tr("On the road"), tr("Central store")] if len(table) > 2 else ["", tr("All")]
        for row in np.flatnonzero(table.any(axis=1)):
            vaccines.append(vaccine)
            places.append(names[row])
            cells.append(table[row])
    figures = np.array(cells).reshape(-1, len(_FLOWS)).T
    columns = [
        texts("vaccine", tr("Vaccine"), vaccines),
        texts("region", tr("Place"), places),
        *(
            counts(key, tr(title), own, summed=True)
            for (key, title), own in zip(_FLOWS.items(), figures, strict=True)
        ),
    ]
    note = tr(
        "The first four figures add up to the last five. Shipments are taken to have gone as published."
    )
    return Table("ledger", tr("Stock ledger"), columns, " ".join([note, *unreported(result)]))
