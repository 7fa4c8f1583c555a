"""The first-dose slots that are announced already, by link."""

from collections import Counter
from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.attribution import bookings_by_group
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.ledger.queues import serve
from vaxgui.ledger.sharing import in_proportion
from vaxgui.scenario.model import Scenario


def with_published(scenario: Scenario, campaign: Campaign) -> Campaign:
    index_of, limits = (
        {row.name: index for index, row in enumerate(scenario.vaccines)},
        Counter[tuple[int, int]](),
    )
    for row in scenario.opening.published:
        if (period := scenario.period_of(row.date)) in range(scenario.first_dose_periods):
            limits[index_of[row.vaccine], period] += row.first
    published = _by_link(campaign, limits) if len(campaign.links) > len(index_of) else dict(limits)
    row_of = {region.name: row for row, region in enumerate(scenario.regions)}
    ordered: dict[tuple[int, int], dict[int, Floats]] = {}
    for order in scenario.opening.orders:
        links, first = campaign.links_of[index_of[order.vaccine]], scenario.period_of(order.date)
        if first not in range(scenario.first_dose_periods):
            continue
        gaps, gap = campaign.links[links[0]].gaps, (order.days_to_second or 0) // scenario.period_days
        second = first + min(max(gap, gaps[0]), gaps[-1]) if gaps else NONE
        for link in links:
            if (link, first) not in ordered:
                ordered[link, first] = {
                    x: np.zeros(len(row_of)) for x in [first + gap for gap in gaps] or [NONE]
                }
        left = np.array(
            [published.get((x, first), 0) - np.sum([*ordered[x, first].values()]) for x in links]
        ).clip(0)
        parts = in_proportion(order.first, left if left.any() else np.eye(len(links))[0])
        for link, people in zip(links, parts.tolist(), strict=True):
            ordered[link, first][second][row_of[order.region]] += people
    return replace(campaign, published=published, ordered=ordered)


def _by_link(campaign: Campaign, limits: Counter[tuple[int, int]]) -> dict[tuple[int, int], int]:
    """Splits each vaccine's published slots among its links, by who would take them: first the people already
    invited, and then those next in priority."""
    demand, published = campaign.demand, dict[tuple[int, int], int]()
    members = demand.queue_of == np.arange(len(demand.waiting))[:, None]
    bookings = bookings_by_group(campaign, np.zeros((len(campaign.places), len(demand.date)))).sum(axis=2)
    waiting, uninvited = np.zeros((len(members), 1)), (members @ demand.uninvited)[:, None].astype(float)
    for period in range(max((period for _, period in limits), default=-1) + 1):
        waiting[:, 0] += np.rint(members @ bookings[period])
        by_link = campaign.open_to[period]
        open_to = np.array([by_link[links].any(axis=0) for links in campaign.links_of])
        slots = np.array([[limits[vaccine, period]] for vaccine in range(len(open_to))], dtype=float)
        served = serve(waiting, list(slots), open_to)
        served += serve(uninvited, list(slots - served.sum(axis=1)), open_to)
        for vaccine, links in enumerate(campaign.links_of):
            if (vaccine, period) in limits:
                weights = by_link[links] @ (served[vaccine, :, 0] + 1e-6)
                parts = in_proportion(
                    limits[vaccine, period], weights if weights.any() else np.eye(len(links))[0]
                )
                published |= {(link, period): int(part) for link, part in zip(links, parts, strict=True)}
    return published
