"""A plan by region, as tables and as plain data."""

from typing import Any

import numpy as np

from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.mean_run import on_means
from vaxgui.report.lag import own_limit
from vaxgui.report.region_advice import remedy
from vaxgui.report.result import Result
from vaxgui.report.tables import Column, Table, counts, dates, percents, texts
from vaxgui.text import formats
from vaxgui.text.translation import tr


def regions_json(result: Result) -> list[dict[str, Any]]:
    plan, likely = result.plan, result.outcomes and result.outcomes.likely

    def figures(schedule: Schedule, row: int, vaccine: int) -> dict[str, list[int]]:
        first, second, booster = (slots[row, vaccine] for slots in schedule.slots)
        shipments = on_means(schedule).shipments if schedule.shipments is None else schedule.shipments
        early = slice(plan.campaign.first_periods)
        rows = {
            "first": first[early],
            "second": second,
            "booster": booster[early],
            "shipments": shipments[row, vaccine],
        }
        return {key: counts.astype(int).tolist() for key, counts in rows.items()}

    return [
        {
            "name": region.name,
            "invitations": plan.campaign.demand.by_date(plan.schedule.invitations[row]).astype(int).tolist(),
            "vaccines": [
                {
                    "name": doses.name,
                    **figures(plan.schedule, row, vaccine),
                    "likely": likely and figures(likely, row, vaccine),
                }
                for vaccine, doses in enumerate(plan.vaccines)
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
        " ".join([note, *_sent_before(result), result.firm_note]).strip(),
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
    early = np.arange(len(result.dates)) < result.plan.campaign.places.lead[:, None]
    doses = int(on_means(result.shown).shipments.sum(axis=1)[early].sum())
    said = tr(
        "Doses taken to be in the regions already, or on their way: {number}. Count each region's stock to "
        "be sure.",
        number=formats.count(doses),
    )
    return [said] if doses else []


def _shipments(result: Result, leaving: range) -> list[Column] | None:
    scenario, campaign = result.plan.scenario, result.plan.campaign
    if not scenario.regions:
        return None
    shipped = on_means(result.shown).shipments.swapaxes(0, 1).astype(np.int64)
    vaccine, row, arrives = np.nonzero(shipped)
    leaves = arrives - campaign.places.lead[row]
    kept = np.lexsort((vaccine, row, leaves))
    kept = kept[np.isin(leaves[kept], leaving)]
    vaccine, row, arrives, leaves = vaccine[kept], row[kept], arrives[kept], leaves[kept]
    doses, packs = shipped[vaccine, row, arrives], [vaccine.pack for vaccine in campaign.vaccines]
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
    """One row for each region, period and vaccine in which anything happens, and then the central store's."""
    scenario, shown = result.plan.scenario, result.shown
    if not scenario.regions:
        return None
    run, names = on_means(shown), [*(region.name for region in scenario.regions), tr("Central store")]
    figures = {
        "first_doses": (tr("First doses"), shown.slots.first),
        "second_doses": (tr("Second doses"), shown.slots.second),
        **({"boosters": (tr("Boosters"), shown.slots.booster)} if scenario.boosters else {}),
        "arriving": (tr("Doses arriving"), run.shipments),
        "vial_waste": (tr("Left in opened vials"), run.vial_waste),
        "expired": (tr("Expired"), run.expired),
        "stock": (tr("Stock left"), run.stock),
    }
    cells = np.zeros((len(figures), len(names), scenario.periods, len(scenario.vaccines)), np.int64)
    for cell, (_, values) in zip(cells, figures.values(), strict=True):
        cell[: len(values)] = values.swapaxes(1, 2)
    happens = cells[:-1].sum(axis=0) > 0
    happens[-1] |= cells[-1, -1] > 0
    row, period, vaccine = np.nonzero(happens)
    columns = [
        texts("region", tr("Region"), (names[place] for place in row.tolist())),
        dates("date", result.date_title, (result.dates[t] for t in period.tolist())),
        texts("vaccine", tr("Vaccine"), (scenario.vaccines[index].name for index in vaccine.tolist())),
        *(
            Column(key, title, "count", cell[row, period, vaccine].tolist(), summed=key != "stock")
            for (key, (title, _)), cell in zip(figures.items(), cells, strict=True)
        ),
    ]
    note = tr(
        "If deliveries are as expected and every slot is booked. The central store's stock includes what "
        "is on the road."
    )
    return Table("by_region", tr("Schedule by region"), columns, f"{note} {result.firm_note}".strip())


def invitations_by_region_table(result: Result) -> Table | None:
    scenario, invitations = result.plan.scenario, result.plan.schedule.invitations.astype(np.int64)
    if not scenario.regions:
        return None
    row, wave = np.nonzero(invitations)
    demand = result.plan.campaign.demand
    order = np.lexsort(
        (wave, row, np.array([scenario.waves[date].date.toordinal() for date in demand.date[wave]]))
    )
    row, wave = row[order], wave[order]
    columns = [
        dates("date", tr("Date"), (scenario.waves[date].date for date in demand.date[wave])),
        texts("region", tr("Region"), (scenario.regions[place].name for place in row.tolist())),
        Column("invitations", tr("Invitations"), "count", invitations[row, wave].tolist(), summed=True),
    ]
    if demand.in_groups:
        columns.insert(
            2, texts("group", tr("Group"), (scenario.groups[x].name for x in demand.group[demand.own][wave]))
        )
    return Table("invitations_by_region", tr("Invitations by region"), columns)


def regions_table(result: Result) -> Table | None:
    """Those that lag come first. Coverage is what each region's own workbook says."""
    campaign, regions, shown = result.plan.campaign, result.plan.scenario.regions, result.shown
    if not regions:
        return None
    behind, people, heads = (
        {lag.row: lag for lag in result.lags},
        on_means(shown, False),
        campaign.places.population,
    )
    rows = [*behind, *(row for row in range(len(regions)) if row not in behind)]
    capacity = own_limit(campaign, "capacity")[:, : campaign.first_periods].sum(axis=1)
    used = shown.workload[:, : campaign.first_periods].sum(axis=1) / np.where(capacity, capacity, np.nan)
    columns = [
        texts("region", tr("Region"), (regions[row].name for row in rows)),
        counts("population", tr("Population"), heads[rows], summed=True),
        percents("coverage", tr("With a first dose"), (people.with_first_dose[:, -1] / heads)[rows]),
        percents("fully_vaccinated", tr("Fully vaccinated"), (people.fully_vaccinated[:, -1] / heads)[rows]),
        percents("capacity_used", tr("Capacity used"), used[rows]),
    ]
    if (waste := on_means(shown).vial_waste.sum(axis=(1, 2))).any():
        columns.append(counts("vial_waste", tr("Left in opened vials"), waste[rows], summed=True))
    if behind:
        found = [behind.get(row) for row in rows]
        columns += [
            percents("behind", tr("Most behind"), (lag and lag.gap for lag in found)),
            texts("remedy", tr("Why"), (remedy(result, lag) if lag else None for lag in found)),
        ]
    notes = (
        tr("If deliveries and bookings are as expected."),
        tr("Capacity used is for the time in which first doses are given."),
    )
    return Table("regions", tr("Regions"), columns, " ".join(notes))
