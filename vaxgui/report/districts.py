"""Each region's week in one table."""

import numpy as np

from vaxgui.engine.mean_run import on_means
from vaxgui.report.changes import orders
from vaxgui.report.lag import behind
from vaxgui.report.region_advice import lag_sentence
from vaxgui.report.result import Result
from vaxgui.report.tables import Table, counts, percents, texts
from vaxgui.text import formats
from vaxgui.text.translation import tr


def districts_table(result: Result) -> Table | None:
    """Those that lag come first."""
    scenario, campaign, shown = result.plan.scenario, result.plan.campaign, result.shown
    if not scenario.regions:
        return None
    week, names = min(campaign.week, campaign.periods), [region.name for region in scenario.regions]
    first, second, booster = (slots[..., :week].sum(axis=(1, 2)) for slots in shown.slots)
    sent_now = campaign.demand.offsets[campaign.demand.own] < week
    leaves = np.arange(campaign.periods) - campaign.places.lead[:, None]
    changed = dict.fromkeys(names, 0)
    for order in (order for order in orders(result) if order.changed):
        changed[order.region] += order.slots - order.slots_told
    figures = {
        "first_doses": (tr("First doses"), first),
        "second_doses": (tr("Second doses"), second),
        "boosters": (tr("Boosters"), booster),
        "invitations": (
            tr("Invitations"),
            result.plan.schedule.invitations @ sent_now * scenario.appointments,
        ),
        "shipped": (
            tr("Doses to ship"),
            (on_means(shown).shipments.sum(axis=1) * ((leaves >= 0) & (leaves < week))).sum(axis=1),
        ),
        "change": (tr("Change in firm slots"), np.array(list(changed.values()))),
    }
    lagging = [lag.row for lag in result.lags]
    rows = [*lagging, *(row for row in range(len(names)) if row not in lagging)]
    always = ("first_doses", "shipped", *["invitations"] * scenario.appointments)
    columns = [
        texts("region", tr("Region"), (names[row] for row in rows)),
        *(
            counts(key, title, own[rows], summed=True)
            for key, (title, own) in figures.items()
            if own.any() or key in always
        ),
        percents("behind", tr("Most behind"), behind(shown).max(axis=1).clip(0)[rows]),
    ]
    title = tr("Regions, {dates}", dates=formats.span(result.dates[0], result.last_day(week - 1)))
    return Table("districts", title, columns, "".join(lag_sentence(result, lag) for lag in result.lags[:1]))
