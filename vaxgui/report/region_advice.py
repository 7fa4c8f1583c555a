"""Sentences on the regions that lag, on what sharing the plan out costs, and on vials."""

from collections.abc import Iterator

import numpy as np

from vaxgui.engine.mean_run import on_means
from vaxgui.report.lag import LAGGING, Lag, own_limit
from vaxgui.report.result import Result
from vaxgui.text import formats
from vaxgui.text.translation import tr, trn

_NAMED = 3
_WORTH_SAYING = 0.01  # of first doses, or of the doses in opened vials
_HEAVY_WASTE = 0.1
_HEAVY_PACKS = 0.03  # of the doses shipped
_FULL = 0.95


def remedy(result: Result, lag: Lag) -> str:
    if lag.reason == "capacity" and result.scenario.period == "day":
        return trn(
            "It needs capacity for {n} more dose a day.",
            "It needs capacity for {n} more doses a day.",
            lag.more,
        )
    if lag.reason == "capacity":
        return trn(
            "It needs capacity for {n} more dose a week.",
            "It needs capacity for {n} more doses a week.",
            lag.more,
        )
    if lag.reason == "storage":
        return trn("It needs storage for {n} more dose.", "It needs storage for {n} more doses.", lag.more)
    return {
        "start": tr("It was behind when this plan began."),
        "lead": tr("Its shipments take longer to arrive."),
        "packs": tr("It waits for whole packs or vials."),
    }[lag.reason]


def sentences(result: Result) -> list[str]:
    return [*_lagging(result), *remarks(result)]


def remarks(result: Result) -> list[str]:
    """All that a table of regions does not say."""
    behind = result.share.behind if result.share else ()
    return [*behind, *_left_out(result), *_storage(result), *_packs(result), *_vials(result)]


def lag_sentence(result: Result, lag: Lag) -> str:
    said = trn(
        "{region} is {n} point behind in first doses by {date}.",
        "{region} is {n} points behind in first doses by {date}.",
        round(100 * lag.gap),
        region=result.plan.scenario.regions[lag.row].name,
        date=formats.day(result.last_day(lag.period)),
    )
    return f"{said} {remedy(result, lag)}"


def _lagging(result: Result) -> Iterator[str]:
    if len(result.plan.scenario.regions) < 2:
        return
    found = result.lags
    yield from (lag_sentence(result, lag) for lag in found[:_NAMED])
    if others := len(found[_NAMED:]):
        yield trn(
            "{n} more region lags: see the table “Regions”.",
            "{n} more regions lag: see the table “Regions”.",
            others,
        )
    if not found:
        yield trn(
            "No region falls {n} point behind in first doses.",
            "No region falls {n} points behind in first doses.",
            round(100 * LAGGING),
        )


def _left_out(result: Result) -> Iterator[str]:
    """What regions and vials take from the plan."""
    plan = result.plan
    pooled = int(plan.pooled.people.sum()) if plan.pooled else 0
    if (lost := pooled - int(plan.first.sum())) > _WORTH_SAYING * pooled:
        yield (
            trn(
                "{n} first dose is left out for the regions' capacity, storage, lead times or packs.",
                "{n} first doses are left out for the regions' capacity, storage, lead times or packs.",
                lost,
            )
            if plan.scenario.regions
            else trn(
                "Whole vials leave room for {n} first dose fewer.",
                "Whole vials leave room for {n} first doses fewer.",
                lost,
            )
        )


def _storage(result: Result) -> Iterator[str]:
    campaign, regions = result.plan.campaign, result.plan.scenario.regions
    passing, capacity = (own_limit(campaign, resource) for resource in ("storage", "capacity"))
    rows = np.flatnonzero(
        ((result.shown.workload >= _FULL * passing) & (passing < _FULL * capacity)).any(axis=1)
    )
    if len(rows):
        yield trn(
            "Storage keeps {n} region below its capacity: {region}.",
            "Storage keeps {n} regions below their capacity. The largest is {region}.",
            len(rows),
            region=regions[rows[campaign.places.population[rows].argmax()]].name,
        )


def _packs(result: Result) -> Iterator[str]:
    if not result.plan.campaign.regions:
        return
    run, packs = (
        on_means(result.shown),
        np.array([[vaccine.pack] for vaccine in result.plan.campaign.vaccines]),
    )
    idle = int(np.minimum(run.stock[:-1], packs - 1).sum(axis=(0, 1)).max())
    if idle > _HEAVY_PACKS * sum(doses.sum() for *_, doses in run.arrivals):
        yield trn(
            "Up to {n} dose waits in part-used packs. Smaller packs would free it for other regions.",
            "Up to {n} doses wait in part-used packs. Smaller packs would free them for other regions.",
            idle,
        )


def _vials(result: Result) -> Iterator[str]:
    scenario, shown = result.plan.scenario, result.shown
    vials = np.array([vaccine.vial for vaccine in shown.campaign.vaccines])
    if not (counted := vials > 1).any():
        return
    run, usable = on_means(shown), np.array([vaccine.usable for vaccine in shown.campaign.vaccines])
    waste, opened = run.vial_waste.sum(axis=(1, 2)), np.maximum(run.drawn.sum(axis=2) @ (usable * counted), 1)
    if waste.sum() >= _WORTH_SAYING * opened.sum():
        yield trn(
            "{n} dose is left in opened vials, which is {share} of those opened.",
            "{n} doses are left in opened vials, which is {share} of those opened.",
            int(waste.sum()),
            share=formats.percent(waste.sum() / opened.sum()),
        )
    worst = int(np.argmax(waste / opened))
    if len(waste) > 1 and waste[worst] >= _HEAVY_WASTE * opened[worst]:
        yield tr(
            "{region} sees too few people at a time to fill its vials, and wastes {share} of their doses.",
            region=scenario.regions[worst].name,
            share=formats.percent(waste[worst] / opened[worst]),
        )
    # A place that spread a week's people over five days would leave half a vial on each.
    weeks = np.count_nonzero(shown.slots, axis=3).max(axis=0)
    at_stake = 2.5 * weeks @ (vials * counted)
    if scenario.period == "week" and (at_stake >= _HEAVY_WASTE * opened).any():
        yield tr(
            "Book each day's people in whole vials: the plan allows each place one part-used vial a week."
        )
