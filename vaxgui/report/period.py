"""Why one period is as it is: what keeps it from more first doses, and where its doses and capacity go."""

import datetime as dt
from typing import Literal

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.attribution import attributed, bookings_by_group
from vaxgui.campaign.places import by_class
from vaxgui.engine.mean_run import on_means
from vaxgui.planning.formulation.commitment import returning
from vaxgui.report.lag import own_limit
from vaxgui.report.result import Result
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr

Cause = Literal[
    "supply", "capacity", "later", "regions", "lead", "demand", "workload", "published", "ended", "closed"
]
CAUSES: dict[Cause, str] = {
    "supply": marked("There are no doses to spare for more first doses."),
    "capacity": marked("Capacity is full."),
    "later": marked("There would be no capacity for the second doses of more first doses."),
    "regions": marked("Some regions' capacity or storage is full."),
    "lead": marked("Some regions' first shipments cannot have come yet."),
    "demand": marked("Nobody is waiting: everyone who is expected to book has a slot."),
    "workload": marked("The workload may not change any faster."),
    "published": marked("These slots are already announced."),
    "ended": marked("First doses have ended."),
    "closed": marked("Nothing can be given then."),
}
Use = Literal["second", "gap", "road", "safety", "spare"]
_USES: dict[Use, str] = {
    "second": marked("{doses} for second doses due"),
    "gap": marked("{doses} held for a later gap in deliveries"),
    "road": marked("{doses} on the way to the regions"),
    "safety": marked("{doses} as safety stock"),
    "spare": marked("{doses} to spare"),
}
NEGLIGIBLE = 0.01  # of a typical period's workload
SAFETY_MARGIN = 3  # standard deviations: stock within this of running out is held back on purpose


def causes(result: Result) -> list[Cause]:
    """For each first-dose period."""
    reader = _Reader(result)
    return [reader.cause(period) for period in range(result.plan.scenario.first_dose_periods)]


def why(result: Result, date: dt.date) -> list[str]:
    """Of the period that holds the date, if the plan has it."""
    planned, slots = result.plan.scenario, result.slots()
    if (period := planned.period_of(date)) not in range(planned.periods):
        return []
    cause, start = _Reader(result).cause(period), formats.short_day(result.dates[period])
    given = {
        tr("First doses"): slots.first[period],
        tr("Second doses"): slots.second[period],
        tr("Boosters"): slots.booster[period] or None,
        tr("Capacity unused"): max(0, result.expected.capacity[period] - slots.both.values[period]),
    }
    said = [
        formats.labelled(
            start if planned.period == "day" else tr("Week of {date}", date=start), tr(CAUSES[cause])
        ),
        " ".join(
            f"{formats.labelled(name, formats.count(n))}." for name, n in given.items() if n is not None
        ),
    ]
    uses = [
        tr(_USES[use], doses=formats.count(n)) for use, n in stock_by_use(result, period, cause).items() if n
    ]
    return [
        *said,
        tr("Left in stock: {uses}.", uses=formats.listed(uses)) if uses else tr("No stock is left."),
    ]


def stock_by_use(result: Result, period: int, cause: Cause) -> dict[Use, int]:
    """The stock at the period's end, on mean deliveries. Later doses need max over u of (drawn − arriving)
    from then up to u: first the second doses of those who have had a first, and then all of them."""
    shown, campaign, later = result.shown, result.plan.campaign, slice(period + 1, None)
    run = on_means(shown)
    stock, drawn = run.stock.sum(axis=0), run.drawn.sum(axis=0)
    arriving = np.diff(stock, prepend=0) + drawn + run.expired.sum(axis=0)
    second = shown.second.sum(axis=0)
    started = shown.owed.sum(axis=(0, 2)) + shown.first.sum(axis=0)[:, : period + 1].sum(axis=1)
    owed = np.diff(np.minimum(np.cumsum(second, axis=1), started[:, None]), prepend=0)
    owed = campaign.second_by_vaccine(returning(campaign) * owed) / [
        [own.usable] for own in campaign.vaccines
    ]
    for_second, for_all = (
        np.cumsum((doses - arriving)[:, later], axis=1).max(axis=1, initial=0) for doses in (owed, drawn)
    )
    leaves = np.arange(campaign.periods) - campaign.places.lead[:, None]
    on_the_road = (run.shipments * (leaves <= period)[:, None])[:, :, later].sum(axis=(0, 2))
    margin = np.array([SAFETY_MARGIN * own.arrived_sd.max() for own in result.expected.stocks])
    wanted: dict[Use, Floats] = {
        "second": for_second,
        "gap": (for_all - for_second).clip(0),
        "road": on_the_road,
    }
    wanted |= {"safety": margin * (cause in ("supply", "published", "ended")), "spare": stock[:, period]}
    if cause == "ended":  # it can only be for the second doses still owed
        wanted["safety"] = np.minimum(wanted["safety"], owed[:, later].sum(axis=1) - for_second).clip(0)
    left, uses = stock[:, period], dict[Use, int]()
    for use, doses in wanted.items():
        taken = np.minimum(np.rint(doses), left)
        uses[use], left = int(taken.sum()), left - taken
    return uses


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

        self._wanting, self._shown = _unserved(result), result.shown
        campaign = self.plan.campaign
        room = np.minimum(own_limit(campaign, "capacity"), own_limit(campaign, "storage"))
        full = (result.shown.workload >= (1 - NEGLIGIBLE) * room).any(axis=0)
        self._some_are_full = np.asarray(full) & (len(campaign.places) > 1)

    def cause(self, period: int) -> Cause:
        if not self.plan.campaign.working[period]:
            return "closed"
        if period >= self.scenario.first_dose_periods:
            return "ended"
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
            return "later"
        if in_stock and self._unreached(period):
            return "lead"
        if in_stock and self._some_are_full[period]:
            return "regions"
        if in_stock and self._workload_binds(period):
            return "workload"
        return "demand" if in_stock and not queue else "supply"

    def _unreached(self, period: int) -> bool:
        campaign = self.plan.campaign
        idle = self._shown.first[:, :, : period + 1].sum(axis=(1, 2)) == 0
        return bool((idle & (campaign.places.lead > period)).any()) and not campaign.stocked_ahead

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
