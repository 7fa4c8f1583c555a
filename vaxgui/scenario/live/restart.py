"""The same campaign, started again from a later period in a given state."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from vaxgui.ledger.stock import NEVER, Stock
from vaxgui.scenario.groups import response_on
from vaxgui.scenario.model import Capacity, Delivery, Scenario, Vaccine, Wave
from vaxgui.scenario.opening import Opening

DAY = dt.timedelta(days=1)


class Lot(NamedTuple):
    """Doses in the refrigerator, before wastage."""

    doses: float
    expires: dt.date | None = None


def time_of(expires: dt.date | None) -> int:
    """An expiry date as a `Stock` keeps it."""
    return expires.toordinal() if expires else NEVER


def expiry_of(time: int) -> dt.date | None:
    return None if time == NEVER else dt.date.fromordinal(time)


def whole_lots(stock: Stock) -> list[Lot]:
    """Earliest expiry first."""
    lots = (Lot(round(float(doses)), expiry_of(last)) for last, doses in sorted(stock.lots.items()))
    return [lot for lot in lots if lot.doses]


def restart(
    scenario: Scenario,
    period: int,
    opening: Opening,
    stock: Mapping[str, Iterable[Lot]],
    coming: Mapping[str, Sequence[Delivery]] | None = None,
    spare_capacity: int = 0,
    spare_by_region: Mapping[str, int] | None = None,
) -> Scenario:
    """The scenario from the first day of `period`, with neither `progress` nor `adopted`.

    `stock`, which is in date, and `coming` go by vaccine name. A vaccine that `coming` does not name keeps
    its own deliveries from that day on. `spare_capacity` is what went unused so far, and counts only where
    capacity carries over. After the last first-dose period there is one more, which holds first doses only if
    somebody is waiting or uninvited.
    """
    start = scenario.date_of(period)
    vaccines = tuple(
        _restocked(vaccine, start, stock.get(vaccine.name, ()), (coming or {}).get(vaccine.name))
        for vaccine in scenario.vaccines
    )
    rest = scenario.model_copy(
        update={
            "start": start,
            "first_dose_periods": max(1, scenario.first_dose_periods - period),
            "vaccines": vaccines,
            "opening": opening,
            "progress": None,
            "adopted": None,
        }
    )
    if period >= scenario.first_dose_periods and not opening.waiting and not rest.to_invite:
        ended = tuple(vaccine.model_copy(update={"last_first_dose": start - DAY}) for vaccine in vaccines)
        rest = rest.model_copy(update={"vaccines": ended})
    regions = tuple(
        region.model_copy(update={"capacity": _capacity_left(rest, region.capacity, spare)})
        if (spare := (spare_by_region or {}).get(region.name))
        else region
        for region in rest.regions
    )
    capacity = _capacity_left(rest, rest.capacity, spare_capacity)
    return rest.model_copy(update=_waves_left(rest) | {"capacity": capacity, "regions": regions})


def _restocked(
    vaccine: Vaccine, start: dt.date, stock: Iterable[Lot], coming: Sequence[Delivery] | None
) -> Vaccine:
    if coming is None:
        coming = [delivery for delivery in vaccine.deliveries if delivery.date >= start]
    held = [Delivery(date=start - DAY, doses=lot.doses, expires=lot.expires) for lot in stock]
    return vaccine.model_copy(update={"deliveries": (*held, *coming)})


def _waves_left(rest: Scenario) -> dict[str, Any]:
    kept = [row for row, wave in enumerate(rest.waves) if wave.date >= rest.start]
    waves = [rest.waves[row] for row in kept]
    correlation = rest.response_correlation
    if isinstance(correlation, tuple):
        matrix = correlation
        correlation = tuple(tuple(matrix[i][j] for j in kept) for i in kept) or 0.0
    if not waves and rest.to_invite > 0:
        response, response_sd = response_on(rest, rest.start)
        waves = [Wave(date=rest.start, response=response, response_sd=response_sd)]
    return {"waves": _bounded(waves, max(0, rest.to_invite)), "response_correlation": correlation}


def _bounded(waves: list[Wave], people: int) -> tuple[Wave, ...]:
    """The waves' bounds, eased from the last wave back so that they admit exactly `people`."""
    in_order = sorted(range(len(waves)), key=lambda row: waves[row].date)
    left = people
    for row in in_order:
        if waves[row].least > left:
            waves[row] = waves[row].model_copy(update={"least": left})
        left -= waves[row].least
    room = sum(people if wave.most is None else wave.most for wave in waves)
    if room < people:
        last = waves[in_order[-1]]
        waves[in_order[-1]] = last.model_copy(update={"most": (last.most or 0) + people - room})
    return tuple(waves)


def _capacity_left(rest: Scenario, rows: Sequence[Capacity], spare: int) -> tuple[Capacity, ...]:
    if not rows:
        return ()
    by_period = Counter[int]()
    for row in sorted(rows, key=lambda row: row.since):
        by_period[max(0, rest.period_of(row.since))] = rest.doses_of(row)
    first_open = next((period for period in range(rest.periods) if not rest.is_closed(period)), None)
    if spare > 0 and rest.capacity_carries_over and first_open is not None:
        usual = by_period[max((period for period in by_period if period <= first_open), default=first_open)]
        by_period.setdefault(first_open + 1, usual)
        by_period[first_open] = usual + spare
    return tuple(
        Capacity.model_validate({"from": rest.date_of(period), "doses": doses})
        for period, doses in sorted(by_period.items())
    )
