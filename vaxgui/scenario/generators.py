"""The usual cases, filled in from a few figures."""

import datetime as dt
import math
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.paths import as_date, is_number

Row = dict[str, Any]
_UNBOOKED = 0.02  # a generated curve ends when this share is left, and its last period takes it


def _after(date: dt.date, days: int) -> str:
    if days > (dt.date(limits.LAST_YEAR, 12, 31) - date).days:
        raise InputError(f"That runs past the year {limits.LAST_YEAR}.")
    return (date + dt.timedelta(days=days)).isoformat()


def _ramp(first: float, last: float | None, count: int) -> list[float]:
    step = 0 if last is None else (last - first) / max(1, count - 1)
    return [first + step * position for position in range(count)]


def regular_waves(
    first: dt.date, count: int, every_days: int, response: float, last_response: float | None, sd: float
) -> list[Row]:
    """The response changes evenly from the first wave to the last."""
    return [
        {"date": _after(first, wave * every_days), "response": round(share, 6), "response_sd": sd}
        for wave, share in enumerate(_ramp(response, last_response, count))
    ]


def regular_deliveries(
    first: dt.date, count: int, every_days: int, doses: float, last_doses: float | None = None
) -> list[Row]:
    """The size changes evenly from the first delivery to the last."""
    return [
        {"date": _after(first, delivery * every_days), "doses": round(size)}
        for delivery, size in enumerate(_ramp(doses, last_doses, count))
    ]


def booking_shares(half_within_days: float, period_days: int) -> list[float]:
    """Every `half_within_days`, half of those who have yet to book do so."""
    halvings = period_days / half_within_days
    length = max(2, math.ceil(-math.log2(_UNBOOKED) / halvings))
    left = [round(0.5 ** (period * halvings), 4) for period in range(length)] + [0]
    return [round(left[period] - left[period + 1], 4) for period in range(length)]


def with_reliability(
    deliveries: list[Any],
    start: dt.date | None,
    spread: float | None = None,
    late_chance: float | None = None,
    late_by: int | None = None,
    shelf_life_days: int | None = None,
) -> list[Any]:
    """None leaves that figure as it is. Opening stock is already there, so it only gets a shelf life."""

    def changed(row: Row) -> Row:
        row, date = dict(row), as_date(row.get("date"))
        if shelf_life_days is not None and date:
            row["expires"] = _after(date, shelf_life_days - 1)
        if date and start and date < start:
            return row
        if spread is not None and is_number(row.get("doses")):
            row["sd"] = round(row["doses"] * spread) if abs(row["doses"]) <= limits.DOSES else 0
        lateness = {"late_chance": late_chance, "late_by": late_by}
        return row | {key: value for key, value in lateness.items() if value is not None}

    return [changed(row) if isinstance(row, dict) and row else row for row in deliveries]


def next_monday(today: dt.date) -> dt.date:
    return today + dt.timedelta(days=7 - today.weekday())


def new_scenario(
    start: dt.date,
    name: str = "New campaign",
    period: str = "week",
    weeks: int = 12,
    population: int = 100_000,
    weekly_capacity: int = 28_000,
    vaccine: str = "Vaccine A",
    interval_weeks: int = 4,
    weekly_doses: int = 15_000,
) -> Row:
    """A whole scenario that solves. Whatever is not an argument is assumed, and its notes say so."""
    days = 1 if period == "day" else 7
    a_week = 7 // days
    deliveries = regular_deliveries(start, weeks + interval_weeks, 7, weekly_doses)
    deliveries[1:] = with_reliability(deliveries[1:], start, spread=0.2)
    wave_weeks = max(1, round(weeks / 6))
    waves = regular_waves(start, max(1, math.ceil((weeks - 4) / wave_weeks)), 7 * wave_weeks, 0.8, None, 0.08)
    return {
        "format": "vaxplan",
        "version": 1,
        "name": name,
        "notes": "Assumed until you change them: 80% respond, give or take 8 points; half book within "
        "5 days; deliveries after the first stray by 20% and do not expire; second doses due within a week "
        "are held in stock.",
        "start": start.isoformat(),
        "period": period,
        "first_dose_periods": weeks * a_week,
        "population": population,
        "reserve_periods": a_week,
        "capacity": [{"from": start.isoformat(), "doses": weekly_capacity // a_week}],
        "waves": waves,
        "response_correlation": 0.5,
        "booking_curve": {"shares": booking_shares(5, days), "concentration": 30},
        "vaccines": [
            {
                "name": vaccine,
                "interval": [interval_weeks * a_week] * 2,
                "delivery_correlation": 0.4,
                "deliveries": deliveries,
            }
        ],
        "costs": {
            "shortage": 6,
            "expiry": 1,
            "unserved": 4 * a_week,
            "dose": 0.001,
            "late_second_dose": 0.02,
            "invitation": {"form": "linear", "scale": 0.45},
        },
    }
