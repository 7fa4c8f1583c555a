"""What holds the campaign back in each stretch, read from the plan itself."""

import itertools
from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.attribution import attributed, bookings_by_group
from vaxgui.campaign.places import by_class
from vaxgui.report.result import Result
from vaxgui.text.translation import marked

Cause = Literal["supply", "capacity", "demand", "workload", "published", "ended"]
CAUSES: dict[Cause, tuple[str, str]] = {
    "supply": (marked("Supply"), marked("More doses, or surer deliveries, would speed the campaign up.")),
    "capacity": (
        marked("Capacity"),
        marked("Capacity is full, then or when the second doses would fall due."),
    ),
    "demand": (marked("Demand"), marked("There is a slot for everyone who is expected to book.")),
    "workload": (marked("Workload limit"), marked("The workload may not change any faster.")),
    "published": (marked("Published slots"), marked("These slots are already announced.")),
    "ended": (marked("Last first doses"), marked("No vaccine may be started any more.")),
}
NEGLIGIBLE = 0.01  # of a typical period's workload
SAFETY_MARGIN = 3  # standard deviations: stock within this of running out is held back on purpose


@dataclass(frozen=True)
class Stretch:
    """Periods `first` to `last`, both included."""

    first: int
    last: int
    cause: Cause


def stretches(result: Result) -> list[Stretch]:
    """The main cause through the first-dose periods. A daily plan is judged a week at a time, and one odd
    week does not break a stretch."""
    scenario = result.plan.scenario
    causes = _Reader(result).causes()
    block = 7 if scenario.period == "day" and len(causes) > 14 else 1
    blocks = [range(first, min(first + block, len(causes))) for first in range(0, len(causes), block)]
    main: list[Cause] = []
    for periods in blocks:
        votes = Counter(causes[period] for period in periods if not scenario.is_closed(period))
        main.append(votes.most_common(1)[0][0] if votes else "capacity")
    for index in range(1, len(main) - 1):
        if main[index - 1] == main[index + 1]:
            main[index] = main[index - 1]
    judged = [cause for cause, periods in zip(main, blocks, strict=True) for _ in periods]
    runs = [list(run) for _, run in itertools.groupby(range(len(judged)), judged.__getitem__)]
    return [Stretch(run[0], run[-1], judged[run[0]]) for run in runs]


class _Reader:
    def __init__(self, result: Result) -> None:
        self.plan, self.scenario, self.expected = result.plan, result.plan.scenario, result.expected
        busy = self.expected.slots[self.expected.slots > 0]
        self.little = max(2.0, NEGLIGIBLE * float(busy.mean())) if len(busy) else 0.5
        spare = self.expected.capacity - self.expected.slots
        spare = _least_ahead(np.cumsum(spare)) if self.scenario.capacity_carries_over else spare
        self.full = spare < self.little
        margin = (
            0 if self.plan.method == "expected" or self.scenario.costs.shortage is None else SAFETY_MARGIN
        )
        self.spare_stock = [
            _least_ahead(stock.arrived - margin * stock.arrived_sd - stock.committed)
            for stock in self.expected.stocks
        ]
        self.published = {self.scenario.period_of(row.date) for row in self.scenario.opening.published}
        self.published -= {row.period for row in self.plan.shortfalls if row.kind == "published_limit"}

        self._wanting = _unserved(result)

    def causes(self) -> list[Cause]:
        return [self._cause(period) for period in range(self.scenario.first_dose_periods)]

    def _cause(self, period: int) -> Cause:
        queue = self.expected.waiting[period] >= self.little
        if not queue and self._still_to_invite(period) < self.little:
            return "demand"
        campaign, wanting = self.plan.campaign, self._wanting[:, period] >= self.little
        offered = [
            (vaccine, spare)
            for vaccine, spare, links in zip(
                self.scenario.vaccines, self.spare_stock, campaign.links_of, strict=True
            )
            if campaign.open_to[period, links][:, wanting if wanting.any() else slice(None)].any()
        ]
        if not offered:
            return "ended"
        if self.full[period]:
            return "capacity"
        if period in self.published:
            return "published"
        in_stock = [vaccine for vaccine, spare in offered if spare[period] >= 2 * self.little]
        if in_stock and all(v.gaps and all(self.full[period + gap] for gap in v.gaps) for v in in_stock):
            return "capacity"
        if in_stock and self._workload_binds(period):
            return "workload"
        return "demand" if in_stock and not queue else "supply"

    def _still_to_invite(self, period: int) -> int:
        """With those whom the plan leaves uninvited."""
        waves = zip(self.scenario.waves, self.plan.invitations, strict=True)
        sent = sum(int(people) for wave, people in waves if self.scenario.period_of(wave.date) <= period)
        return self.plan.campaign.to_invite - sent

    def _workload_binds(self, period: int) -> bool:
        limit = self.scenario.max_workload_change
        if limit is None:
            return False
        is_open = self.expected.capacity > 0
        before, after = self.expected.slots[:period], self.expected.slots[period + 1 :]
        neighbours = [*before[is_open[:period]][-1:], *after[is_open[period + 1 :]][:1]]
        return any(self.expected.slots[period] - other > limit - self.little for other in neighbours)


def _unserved(result: Result) -> Floats:
    """Queue × period: those who are waiting, or are open to an invitation and have not had one."""
    campaign, invitations = result.plan.campaign, result.shown.invitations
    demand, periods = campaign.demand, np.arange(campaign.first_periods)
    if len(demand.waiting) == 1:
        return np.zeros((1, len(periods)))
    members = demand.group[demand.own] == np.arange(len(demand.queue_of))[:, None]
    begun = demand.offsets[demand.own, None] <= periods
    uninvited = (demand.uninvited[:, None] - members * invitations.sum(axis=0) @ begun) * (members @ begun)
    booked = np.cumsum(bookings_by_group(campaign, invitations).sum(axis=2), axis=0).T
    return by_class(
        demand.queue_of, uninvited + booked - attributed(result.shown).started.sum(axis=0)[:, periods]
    )


def _least_ahead(values: Floats) -> Floats:
    return np.minimum.accumulate(values[::-1])[::-1]
