"""Doses given and owed in each region. Figures that name no region are shared as they were planned."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.ledger.sharing import in_proportion
from vaxgui.scenario.groups import planned_groups, sizes_by_region, with_everyone
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.opening import OwedSecondDoses, PublishedLimit, RegionalOrder, RegionalPeople
from vaxgui.scenario.progress import GivenDoses, Progress


def orders_of(scenario: Scenario) -> list[RegionalOrder]:
    """What the regions were told: by the published plans, or else at the start."""
    names = {region.name for region in scenario.regions}
    adopted = scenario.adopted.orders if scenario.adopted else ()
    since = min((row.date for row in adopted), default=dt.date.max)
    earlier = (row for row in scenario.opening.orders if row.date < since)
    return [row for row in (*earlier, *adopted) if row.region in names]


def is_kept_by_region(scenario: Scenario, progress: Progress) -> bool:
    opening = scenario.opening
    tables = (
        progress.delivered,
        progress.given,
        progress.invited,
        progress.stock,
        progress.owed,
        progress.lost,
        progress.shipments,
        opening.owed,
    )
    # Where people differ it always is, so that publishing a first plan moves nobody to another region.
    named = scenario.people_differ or progress.moved or any(row.region for rows in tables for row in rows)
    return bool(scenario.regions and (named or opening.people or opening.stock or orders_of(scenario)))


def _per_region(scenario: Scenario, figures: Iterator[tuple[str, float]]) -> Floats:
    sums = dict.fromkeys((region.name for region in scenario.regions), 0.0)
    for name, figure in figures:
        sums[name] += figure
    return np.array(list(sums.values()))


def usual_weights(scenario: Scenario) -> Floats:
    dosed = _per_region(scenario, ((row.region, row.with_first_dose) for row in scenario.opening.people))
    whole = dosed.any() and dosed.sum() >= scenario.opening.with_first_dose
    return dosed if whole else np.array([region.population for region in scenario.regions], dtype=float)


def group_shares(scenario: Scenario) -> dict[str | None, Floats]:
    """The share of each region's people who are in a group, for weighing a row that names it."""
    shares = defaultdict[str | None, Floats](lambda: np.ones(max(1, len(scenario.regions))))
    if scenario.people_differ and scenario.regions:
        everyone = with_everyone(scenario)
        sizes = sizes_by_region(everyone) + 1e-9
        shares.update(zip(planned_groups(everyone), sizes.T / sizes.sum(axis=1), strict=True))
    return shares


def with_regions(scenario: Scenario, given: Sequence[GivenDoses]) -> list[GivenDoses]:
    """The same doses in order of date, each row naming a region. First doses go by the slots that each
    region had then, or else by population. Second doses go where the first were given."""
    if all(row.region for row in given):
        return sorted(given, key=lambda row: row.date)
    names = [region.name for region in scenario.regions]
    row_of = {name: row for row, name in enumerate(names)}
    population = np.array([region.population for region in scenario.regions], dtype=float)
    nobody, shares = np.zeros(len(names)), group_shares(scenario)
    slots: dict[tuple[str, int], dict[int, Floats]] = defaultdict(lambda: defaultdict(nobody.copy))
    for order in orders_of(scenario):
        by_gap = slots[order.vaccine, scenario.period_of(order.date)]
        by_gap[order.days_to_second or 0][row_of[order.region]] += order.first
    due: dict[str, dict[dt.date, Floats]] = defaultdict(lambda: defaultdict(nobody.copy))
    for owed in _owed_with_regions(scenario, scenario.opening.owed, usual_weights(scenario), shares):
        due[owed.vaccine][owed.due][row_of[owed.region or ""]] += owed.people
    vaccines = {vaccine.name: vaccine for vaccine in scenario.vaccines}
    seconds: dict[str, Floats] = defaultdict(nobody.copy)
    silent_in: dict[tuple[str, dt.date], Floats] = defaultdict(lambda: np.ones(len(names)))
    rows = []
    for row in sorted(given, key=lambda row: (row.date, row.region is None)):
        vaccine, by_gap = vaccines[row.vaccine], slots[row.vaccine, scenario.period_of(row.date)]
        planned = sum(by_gap.values(), nobody)
        if row.region is None:
            # It is the rest, so it goes to the regions that have no row of their own.
            silent = silent_in[row.vaccine, row.date] if silent_in[row.vaccine, row.date].any() else 1
            heads, offered = population * shares[row.group], planned * shares[row.group] * silent
            first = in_proportion(row.first, offered if offered.any() else heads * silent)
            so_far = np.cumsum([nobody, *(people for _, people in sorted(due[row.vaccine].items()))], axis=0)
            queues = np.maximum(so_far * (1 - vaccine.drop_out) - seconds[row.vaccine], 0)
            queue = queues[min(int(np.searchsorted(queues.sum(axis=1), row.second - 0.5)), len(queues) - 1)]
            second = in_proportion(
                row.second, queue * silent if (queue * silent).any() else queue if queue.any() else heads
            )
            parts = {"first": first, "second": second, "booster": in_proportion(row.booster, heads * silent)}
            rows += [
                row.model_copy(update={"region": names[at], **{x: int(own[at]) for x, own in parts.items()}})
                for at in np.flatnonzero(sum(parts.values()))
            ]
        else:
            first, second = np.zeros((2, len(names)))
            first[row_of[row.region]], second[row_of[row.region]] = row.first, row.second
            silent_in[row.vaccine, row.date][row_of[row.region]] = 0
            rows.append(row)
        seconds[row.vaccine] += second
        usual = dt.timedelta(days=min(vaccine.gaps, default=0) * scenario.period_days)
        due[row.vaccine][row.date + usual] += first * (planned == 0)
        for days, people in by_gap.items():
            due[row.vaccine][row.date + (dt.timedelta(days=days) or usual)] += (
                first * people / np.maximum(planned, 1)
            )
    return rows


def _owed_with_regions(
    scenario: Scenario, owed: Sequence[OwedSecondDoses], weights: Floats, shares: dict[str | None, Floats]
) -> Iterator[OwedSecondDoses]:
    for row in owed:
        parts = [(row.region, row.people)]
        if row.region is None:
            people = in_proportion(row.people, weights * shares[row.group]).astype(int).tolist()
            parts = [(region.name, part) for region, part in zip(scenario.regions, people, strict=True)]
        for name, part in parts:
            yield OwedSecondDoses(vaccine=row.vaccine, due=row.due, people=part, region=name)


def people_by_region(
    scenario: Scenario, progress: Progress, given: Sequence[GivenDoses], completed: Floats
) -> Iterator[RegionalPeople]:
    """`given` are the doses that count towards coverage, each naming a region. `completed` corrects each
    region's second doses, to those of its own people."""
    before, single = scenario.opening, {row.name for row in scenario.vaccines if row.single_dose}
    since = scenario.start if before.invitations else dt.date.min
    sent = (row for row in progress.invited if since <= row.date)
    counts = {
        "invited": ((row.region or "", row.people) for row in sent if row.region),
        "with_first_dose": ((row.region or "", row.first) for row in given),
        "fully_vaccinated": chain(
            ((row.region or "", row.first if row.vaccine in single else row.second) for row in given),
            zip((region.name for region in scenario.regions), completed.tolist(), strict=True),
        ),
    }
    heads = np.array([region.population for region in scenario.regions])
    sums = {
        key: np.minimum(
            heads,
            _per_region(scenario, since_start)
            + _per_region(scenario, ((row.region, getattr(row, key)) for row in before.people)),
        )
        for key, since_start in counts.items()
    }
    for row, region in enumerate(scenario.regions):
        yield RegionalPeople(
            region=region.name, **{key: max(0, int(people[row])) for key, people in sums.items()}
        )


def published_by_region(scenario: Scenario, published: Sequence[PublishedLimit]) -> Iterator[RegionalOrder]:
    """Each region keeps the slots that it was told to open, unless the planner has changed the total."""
    told = defaultdict(list)
    for order in orders_of(scenario):
        if order.first:
            told[order.vaccine, scenario.period_of(order.date)].append(order)
    for limit in published:
        orders = told[limit.vaccine, scenario.period_of(limit.date)]
        if sum(order.first for order in orders) == limit.first:
            yield from orders


def spare_capacity(scenario: Scenario, given: Sequence[GivenDoses], now: int) -> dict[str, int]:
    """What each region left unused before that period, where capacity carries over."""
    if not scenario.regions or not scenario.capacity_carries_over:
        return {}
    spare = {region.name: sum(scenario.capacity_by_period(region)[:now]) for region in scenario.regions}
    for row in with_regions(scenario, [row for row in given if row.date >= scenario.start]):
        spare[row.region or ""] -= row.doses
    return {name: max(0, doses) for name, doses in spare.items()}
