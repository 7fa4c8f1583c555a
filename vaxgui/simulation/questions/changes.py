"""Changes that a planner can make to a scenario, each by a factor."""

import datetime as dt
import math
from collections.abc import Callable
from typing import Literal

from vaxgui.scenario import limits
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.model import Capacity, Delivery, Scenario

Change = Callable[[Scenario, float], Scenario]
Lever = Literal["supply", "capacity", "both", "delivery", "end"]
CHANGED_KEYS = ("vaccines", "capacity", "regions", "first_dose_periods")


def first_day(scenario: Scenario) -> dt.date:
    """Of what is left to plan."""
    today = scenario.progress.today if scenario.progress else scenario.start
    return scenario.date_of(max(0, scenario.period_of(today)))


def _up(figure: float, most: int) -> int:
    return min(math.ceil(round(figure, 6)), most)


def _whole(doses: float) -> int:
    """Never rounded away to nothing."""
    return min(max(round(doses), int(doses > 0)), limits.DOSES)


def more_supply(scenario: Scenario, factor: float) -> Scenario:
    """Every delivery still to come, and its spread. Stock in hand and overdue deliveries stay as they are."""
    coming = standing(scenario).coming if scenario.progress else {}
    today = max(scenario.progress.today, scenario.start) if scenario.progress else scenario.start

    def scaled(lot: Delivery, vaccine: str) -> Delivery:
        if lot.date < today or lot not in coming.get(vaccine, [lot]):
            return lot
        sizes = {key: _whole(size * factor) for key in ("doses", "sd") if (size := getattr(lot, key))}
        return lot.model_copy(update=sizes)

    vaccines = tuple(
        own.model_copy(update={"deliveries": tuple(scaled(lot, own.name) for lot in own.deliveries)})
        for own in scenario.vaccines
    )
    return scenario.model_copy(update={"vaccines": vaccines})


def one_more_delivery(scenario: Scenario, doses: float) -> Scenario:
    """A sure one, as soon as it could come, of the vaccine that is offered longest and has the most doses."""
    date = scenario.start if scenario.progress is None else max(scenario.start, scenario.progress.today)
    chosen = max(
        scenario.vaccines,
        key=lambda own: (scenario.first_dose_periods_of(own), sum(lot.doses for lot in own.deliveries)),
    )
    life = dt.timedelta(days=chosen.shelf_life_days or 0)
    lot = Delivery(date=date, doses=_whole(doses))
    lot = lot.model_copy(
        update={"expires": min(date + life, dt.date(limits.LAST_YEAR, 12, 31))} if life else {}
    )
    supplied = chosen.model_copy(update={"deliveries": (*chosen.deliveries, lot)})
    vaccines = tuple(supplied if own is chosen else own for own in scenario.vaccines)
    return scenario.model_copy(update={"vaccines": vaccines})


def more_capacity(scenario: Scenario, factor: float) -> Scenario:
    """Everywhere, in whole doses or teams. A live campaign's past stays as it was."""
    since = first_day(scenario)

    def larger(row: Capacity) -> Capacity:
        if row.teams is None:
            return row.model_copy(update={"doses": _whole((row.doses or 0) * factor)})
        return row.model_copy(update={"teams": _up(row.teams * factor, limits.TEAMS)})

    def scaled(rows: tuple[Capacity, ...]) -> tuple[Capacity, ...]:
        past = [row for row in rows if row.since < since] if since > scenario.start else []
        later = [row for row in rows if row not in past]
        if past and all(row.since != since for row in later):
            later.insert(0, max(past, key=lambda row: row.since).model_copy(update={"since": since}))
        return (*past, *map(larger, later))

    regions = tuple(own.model_copy(update={"capacity": scaled(own.capacity)}) for own in scenario.regions)
    changed = {"capacity": scaled(scenario.capacity), "regions": regions}
    return scenario.model_copy(update={key: rows for key, rows in changed.items() if rows})


def more_of_both(scenario: Scenario, factor: float) -> Scenario:
    return more_capacity(more_supply(scenario, factor), factor)


def later_end(scenario: Scenario, factor: float) -> Scenario:
    periods = _up(scenario.first_dose_periods * factor, limits.FIRST_DOSE_PERIODS)
    return scenario.model_copy(update={"first_dose_periods": periods})


def longest_useful(scenario: Scenario, date: dt.date | None) -> int:
    """First-dose periods: up to the last that completes a course by the date, or else half as many again."""
    periods = scenario.first_dose_periods
    if date is None:
        longest = max(periods, scenario.period_of(first_day(scenario))) + math.ceil(periods / 2)
    else:
        longest = scenario.period_of(date) + 1 - min(min(own.gaps, default=0) for own in scenario.vaccines)
    return max(periods, min(longest, limits.FIRST_DOSE_PERIODS))


def with_interval(scenario: Scenario, position: float) -> Scenario:
    """Each vaccine's interval fixed, from its shortest at 0 to its longest at 1."""
    vaccines = tuple(
        own.model_copy(update={"interval": (own.gaps[round(position * (len(own.gaps) - 1))],) * 2})
        if own.gaps
        else own
        for own in scenario.vaccines
    )
    return scenario.model_copy(update={"vaccines": vaccines})


LEVERS: dict[Lever, Change] = {
    "supply": more_supply,
    "capacity": more_capacity,
    "both": more_of_both,
    "end": later_end,
}
