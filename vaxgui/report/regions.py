"""A plan by region, as tables and as plain data."""

from typing import Any

import numpy as np

from vaxgui.planning.plan import Plan
from vaxgui.planning.split import Split
from vaxgui.regions.lag import coverage, lags, workload
from vaxgui.report.plan_tables import path_note
from vaxgui.report.region_advice import remedy
from vaxgui.report.result import Result
from vaxgui.report.tables import Column, Table, counts, dates, percents, texts
from vaxgui.text import formats
from vaxgui.text.translation import tr


def split_of(plan: Plan) -> Split | None:
    """None without regions, even where vials have given the plan a split."""
    return plan.split if plan.scenario.regions else None


def regions_json(plan: Plan) -> list[dict[str, Any]]:
    if (split := split_of(plan)) is None:
        return []
    return [
        {
            "name": region.name,
            "invitations": split.invitations[row].tolist(),
            "vaccines": [
                {"name": part.name}
                | {key: getattr(part, key)[row].tolist() for key in ("first", "second", "shipments")}
                for part in split.vaccines
            ],
        }
        for row, region in enumerate(plan.scenario.regions)
    ]


def shipments_table(result: Result) -> Table | None:
    if (columns := _shipments(result, range(len(result.dates)))) is None:
        return None
    note = tr("If deliveries are as expected. Each shipment leaves as late as its lead time allows.")
    return Table(
        "shipments",
        tr("Shipments"),
        columns,
        " ".join([note, *_sent_before(result), path_note(result)]).strip(),
    )


def shipping_list(result: Result) -> Table | None:
    """What leaves the centre in the plan's first week."""
    scenario, week = result.plan.scenario, range(7 // result.scenario.period_days)
    if (columns := _shipments(result, week)) is None:
        return None
    notes = _sent_before(result)
    if not columns[0].values:
        notes.insert(0, tr("Nothing needs to leave this week."))
    elif any(
        scenario.period_of(lot.date) in week for vaccine in scenario.vaccines for lot in vaccine.deliveries
    ):
        notes.insert(0, tr("If this week's deliveries fall short, ship for second doses first."))
    return Table("shipping_list", tr("Shipping list"), columns, " ".join(notes))


def _sent_before(result: Result) -> list[str]:
    sites, split = result.sites, result.plan.split
    early = np.arange(len(result.dates)) < sites.lead[:, None]
    doses = sum(int(part.shipments[early].sum()) for part in split.vaccines) if split else 0
    said = tr(
        "Doses taken to be in the regions already, or on their way: {number}. Count each region's stock to "
        "be sure.",
        number=formats.count(doses),
    )
    return [said] if doses else []


def _shipments(result: Result, leaving: range) -> list[Column] | None:
    if (split := split_of(result.plan)) is None:
        return None
    scenario, sites = result.plan.scenario, result.sites
    shipped = np.array([part.shipments for part in split.vaccines])
    vaccine, row, arrives = np.nonzero(shipped)
    leaves = arrives - sites.lead[row]
    kept = np.lexsort((vaccine, row, leaves))
    kept = kept[np.isin(leaves[kept], leaving)]
    vaccine, row, arrives, leaves = vaccine[kept], row[kept], arrives[kept], leaves[kept]
    doses, packs = shipped[vaccine, row, arrives], [sites.pack(vaccine) for vaccine in scenario.vaccines]
    by_day = scenario.period == "day"
    return [
        dates(
            "leaves", tr("Leaves") if by_day else tr("Leaves in week of"), (result.dates[t] for t in leaves)
        ),
        dates(
            "arrives",
            tr("Arrives") if by_day else tr("For use in week of"),
            (result.dates[t] for t in arrives),
        ),
        texts("region", tr("Region"), (scenario.regions[place].name for place in row)),
        texts("vaccine", tr("Vaccine"), (scenario.vaccines[index].name for index in vaccine)),
        Column("packs", tr("Packs"), "count", (doses // np.array(packs)[vaccine]).tolist(), summed=True),
        Column("doses", tr("Doses"), "count", doses.tolist(), summed=True),
    ]


def by_region_table(result: Result) -> Table | None:
    """One row for each region, period and vaccine in which anything happens."""
    if (split := split_of(result.plan)) is None:
        return None
    scenario = result.plan.scenario
    titles = {
        "first": ("first_doses", tr("First doses")),
        "second": ("second_doses", tr("Second doses")),
        "shipments": ("arriving", tr("Doses arriving")),
        "vial_waste": ("vial_waste", tr("Left in opened vials")),
        "expired": ("expired", tr("Expired")),
        "stock": ("stock", tr("Stock left")),
    }
    cells = np.zeros((len(titles), len(scenario.regions), scenario.periods, len(split.vaccines)), np.int64)
    for figure, name in zip(cells, titles, strict=True):
        for index, part in enumerate(split.vaccines):
            figure[:, : getattr(part, name).shape[1], index] = getattr(part, name)
    row, period, vaccine = np.nonzero(cells[:-1].any(axis=0))
    columns = [
        texts("region", tr("Region"), (scenario.regions[place].name for place in row.tolist())),
        dates("date", result.date_title, (result.dates[t] for t in period.tolist())),
        texts("vaccine", tr("Vaccine"), (scenario.vaccines[index].name for index in vaccine.tolist())),
        *(
            Column(key, title, "count", figure[row, period, vaccine].tolist(), summed=key != "stock")
            for (key, title), figure in zip(titles.values(), cells, strict=True)
        ),
    ]
    return Table("by_region", tr("Schedule by region"), columns, path_note(result))


def invitations_by_region_table(result: Result) -> Table | None:
    if (split := split_of(result.plan)) is None:
        return None
    scenario = result.plan.scenario
    row, wave = np.nonzero(split.invitations)
    order = np.lexsort((row, np.array([scenario.waves[index].date.toordinal() for index in wave.tolist()])))
    row, wave = row[order], wave[order]
    columns = [
        dates("date", tr("Date"), (scenario.waves[index].date for index in wave.tolist())),
        texts("region", tr("Region"), (scenario.regions[place].name for place in row.tolist())),
        Column("invitations", tr("Invitations"), "count", split.invitations[row, wave].tolist(), summed=True),
    ]
    return Table("invitations_by_region", tr("Invitations by region"), columns)


def regions_table(result: Result) -> Table | None:
    """Those that lag come first."""
    if (split := split_of(result.plan)) is None:
        return None
    sites, regions = result.sites, result.plan.scenario.regions
    behind = {lag.row: lag for lag in lags(sites, split)}
    rows = [*behind, *(row for row in range(len(regions)) if row not in behind)]
    offered = slice(result.plan.scenario.first_dose_periods)
    capacity = sites.capacity[:, offered].sum(axis=1)
    used = workload(split)[:, offered].sum(axis=1) / np.where(capacity, capacity, np.nan)
    columns = [
        texts("region", tr("Region"), (regions[row].name for row in rows)),
        counts("population", tr("Population"), sites.population[rows], summed=True),
        percents("coverage", tr("Offered a first dose"), coverage(sites, split)[rows, -1]),
        percents("capacity_used", tr("Capacity used"), used[rows]),
    ]
    if (waste := sum(part.vial_waste.sum(axis=1) for part in split.vaccines) + np.zeros(len(rows))).any():
        columns.append(counts("vial_waste", tr("Left in opened vials"), waste[rows], summed=True))
    if behind:
        found = [behind.get(row) for row in rows]
        columns += [
            percents("behind", tr("Most behind"), (lag and lag.gap for lag in found)),
            texts("remedy", tr("Why"), (remedy(result, lag) if lag else None for lag in found)),
        ]
    note = tr("Capacity used is for the time in which first doses are given.")
    return Table("regions", tr("Regions"), columns, note)
