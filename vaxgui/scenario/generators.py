"""The usual cases, filled in from a few figures."""

import datetime as dt
import math
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.paths import is_number, rows_at, total_of, value_at
from vaxgui.scenario.reliability import figures
from vaxgui.text.translation import tr

Row = dict[str, Any]
USUAL_RISK, USUAL_LET_DOWN = 0.05, 0.02
_USUAL_SUPPLY = {"delivery_correlation": 0.4, "spread": 0.2}
_MOST_WAVES = 13  # in a new scenario; more would hardly shorten the wait, and slow Optimise
_UNBOOKED = 0.02  # a generated curve ends when this share is left, and its last period takes it


def _after(date: dt.date, days: int) -> str:
    if days > (dt.date(limits.LAST_YEAR, 12, 31) - date).days:
        raise InputError(tr("That runs past the year {year}.", year=limits.LAST_YEAR))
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


def with_reliability(deliveries: list[Any], start: dt.date | None, **usual: float | None) -> list[Any]:
    """`usual` has a vaccine's keys for reliability. None leaves that figure as it is."""
    given = {key: value for key, value in usual.items() if value is not None}
    return [row | figures(row, given, start) if isinstance(row, dict) else row for row in deliveries]


def new_vaccine(data: Row, name: str) -> Row:
    """It has no deliveries, and the interval of the others. Its deliveries are not taken as certain."""
    intervals = (value_at(row, ("interval",)) for row in rows_at(data, ("vaccines",)))
    interval = next(filter(None, intervals), [28 if data.get("period") == "day" else 4] * 2)
    return {"name": name, "interval": interval, **_USUAL_SUPPLY, "deliveries": []}


def with_let_down(data: Row) -> Row:
    """Switched to the usual share let down, from a risk or a fixed plan. That makes a reserve needless."""
    kept = {key: value for key, value in data.items() if key not in ("reserve_periods", "risk")}
    return kept | {"let_down": USUAL_LET_DOWN}


def with_shared_capacity(data: Row) -> Row:
    """Each region that has no capacity gets its population's share of the whole's, rounded up."""
    regions = rows_at(data, ("regions",))
    steps = [step for step in rows_at(data, ("capacity",)) if isinstance(step, dict)]
    everyone = total_of(regions, "population")

    def filled(region: Any) -> Any:
        if rows_at(region, ("capacity",)) or not (people := total_of([region], "population")):
            return region
        units = ("teams" if is_number(step.get("teams")) else "doses" for step in steps)
        rows = [
            step | {unit: math.ceil(total_of([step], unit) * people / everyone)}
            for step, unit in zip(steps, units, strict=True)
        ]
        return region | {"capacity": rows}

    return data | {"regions": list(map(filled, regions))}


def next_monday(today: dt.date) -> dt.date:
    return today + dt.timedelta(days=7 - today.weekday())


def new_scenario(
    start: dt.date,
    name: str = "",
    period: str = "week",
    periods: int = 12,
    population: int = 100_000,
    capacity: int = 28_000,
    vaccine: str = "",
    interval: int | None = 4,
    weekly_doses: int = 15_000,
) -> Row:
    """A whole scenario that solves. Whatever is not an argument is assumed, and its notes say so."""
    days = 1 if period == "day" else 7
    weeks = math.ceil(periods * days / 7)
    deliveries = regular_deliveries(start, math.ceil((periods + (interval or 0)) * days / 7), 7, weekly_doses)
    deliveries = with_reliability(deliveries, start, spread=_USUAL_SUPPLY["spread"])
    apart = math.ceil(weeks / _MOST_WAVES)
    waves = regular_waves(start, max(1, math.ceil((weeks - 2) / apart)), 7 * apart, 0.8, None, 0.08)
    return {
        "format": "vaxplan",
        "version": 1,
        "name": name or tr("New campaign"),
        "notes": tr("The waves, the booking curve and the vaccine's reliability began as assumptions."),
        "start": start.isoformat(),
        "period": period,
        "first_dose_periods": periods,
        "population": population,
        "let_down": USUAL_LET_DOWN,
        "capacity": [{"from": start.isoformat(), "doses": capacity}],
        "waves": waves,
        "response_correlation": 0.5,
        # Nearly all book before a short campaign ends.
        "booking_curve": {"shares": booking_shares(min(5, periods * days / 7), days), "concentration": 30},
        "vaccines": [
            {
                "name": vaccine or tr("Vaccine A"),
                **({"interval": [interval] * 2} if interval else {"single_dose": True}),
                **_USUAL_SUPPLY,
                "deliveries": [row | {"placeholder": True} for row in deliveries],
            }
        ],
        "costs": {"unserved": 4 * 7 // days},
    }


def new_rounds(
    start: dt.date,
    second_round: dt.date | None,
    days: int = 7,
    population: int = 100_000,
    teams: int = 60,
    team_doses: int = 250,
    stock: int = 200_000,
    name: str = "",
    vaccine: str = "",
) -> Row:
    """A campaign without appointments. Everyone is there to be found from the first day, and the teams come
    back to each place as long after as the rounds are apart."""
    interval = (second_round - start).days if second_round else None
    if interval is not None and not 1 <= interval <= limits.INTERVAL_PERIODS:
        raise InputError(
            tr("The second round must begin 1 to {most} days after the first.", most=limits.INTERVAL_PERIODS)
        )
    data = new_scenario(start, name, "day", days, population, teams * team_doses, vaccine, interval)
    own = {"deliveries": [{"date": _after(start, -1), "doses": stock}]} | (
        {"drop_out": 0.1} if interval else {}
    )
    return data | {
        "notes": tr(
            "It is assumed that the teams find 90% of people, and 90% of those again in a second round."
        ),
        "appointments": False,
        "capacity": [{"from": start.isoformat(), "teams": teams}],
        "team_doses": team_doses,
        "notice_periods": 0,
        "waves": [{"date": start.isoformat(), "response": 0.9, "response_sd": 0.05}],
        "response_correlation": 0,
        "booking_curve": {"shares": [1]},
        "vaccines": [data["vaccines"][0] | own],
    }
