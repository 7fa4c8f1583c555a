"""The same campaign planned by day instead of by week, or the other way round."""

import datetime as dt
import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS, Field, describe, path_of
from vaxgui.scenario.model import WEEKDAYS, Capacity, Scenario
from vaxgui.scenario.paths import Place, rows_at, value_at, with_value
from vaxgui.scenario.validation.checks import validate
from vaxgui.text import formats
from vaxgui.text.translation import tr, trn

Data = dict[str, Any]
WEEK = 7
_PUBLISHED: tuple[Place, ...] = (("opening", "published"), ("progress", "published"), ("opening", "orders"))


@dataclass
class Conversion:
    """`notes` say everything that was rounded, merged or left out."""

    data: Data
    notes: list[str] = field(default_factory=list)

    def set(self, path: Place, value: Any) -> None:
        self.data = with_value(self.data, path, value)


def convert(data: Data, period: str) -> Conversion:
    """Raises `InputError` if the scenario has problems, or would pass a limit."""
    scenario = validate(data)
    done = Conversion(data | {"period": period})
    if period == scenario.period:
        return done
    (_to_days if period == "day" else _to_weeks)(scenario, done)
    if any(row.teams is not None for _, rows in _capacities(scenario) for row in rows):
        done.notes.append(tr("Teams were written as the doses that they give."))
    for key, declared in FIELDS.items():
        if declared.scaling and declared.section:
            _scale(done, key, declared)
    if period == "week":
        _mend_intervals(scenario, done)
    if (invitation := scenario.costs.invitation).form == "quadratic":  # it grows with the horizon squared
        scale = invitation.scale / WEEK if period == "day" else invitation.scale * WEEK
        done.set(("costs", "invitation", "scale"), _tidy(scale))
    if done.data.pop("adopted", None):
        done.notes.append(tr("The published plan no longer fits, so it was removed."))
    done.notes = list(dict.fromkeys(done.notes))
    return done


def _scale(done: Conversion, key: str, declared: Field) -> None:
    """Every value of one field, as its declaration says."""
    rounded: list[tuple[float, float]] = []

    def scaled(value: float) -> float:
        ratio = WEEK if done.data["period"] == "day" else 1 / WEEK
        if declared.scaling == "weight":
            return _tidy(value * ratio)
        # Rising by c a day makes each day 7c busier than a week before, and the whole week 49c.
        exact = round(value * (ratio**-2 if declared.scaling == "growth" else ratio), 6)
        if declared.most is not None and exact > declared.most:
            figures = {"most": formats.count(declared.most), "value": formats.count(exact)}
            raise InputError(
                tr(
                    "“{field}” would become {value}, and the limit is {most}.",
                    field=declared.label,
                    **figures,
                )
            )
        if exact % 1 or declared.scaling == "growth":
            rounded.append((value, math.ceil(exact)))
        return math.ceil(exact)

    if declared.default and not declared.table and value_at(done.data, path_of(key)) is None:
        done.set(path_of(key), declared.default)
    done.data = _mapped(done.data, path_of(key), scaled)
    if not rounded or key.startswith("vaccines.interval"):
        return
    said = {"field": declared.label, "was": formats.count(rounded[0][0]), "now": formats.count(rounded[0][1])}
    if declared.scaling == "growth":
        done.notes.append(tr("“{field}” went from {was} to {now}, the same rate of growth.", **said))
    else:
        done.notes.append(tr("“{field}”, {was} days, was rounded up to whole weeks: {now}.", **said))


def _mapped(part: Any, path: Place, change: Callable[[float], float]) -> Any:
    """With the value at `path` changed, in every row of the tables on the way."""
    if part is None or not path:
        return part if part is None else change(part)
    if isinstance(part, list) and isinstance(path[0], str):
        return [_mapped(row, path, change) for row in part]
    inner = value_at(part, path[:1])
    return part if inner is None else with_value(part, path[:1], _mapped(inner, path[1:], change))


def _tidy(number: float) -> float:
    number = float(f"{number:.12g}")
    return int(number) if number.is_integer() else number


def _capacities(scenario: Scenario) -> Iterator[tuple[Place, list[Capacity]]]:
    tables: dict[Place, tuple[Capacity, ...]] = {("capacity",): scenario.capacity}
    tables |= {("regions", index, "capacity"): part.capacity for index, part in enumerate(scenario.regions)}
    return ((path, sorted(rows, key=lambda row: row.since)) for path, rows in tables.items() if rows)


def _to_days(scenario: Scenario, done: Conversion) -> None:
    days, most = len(scenario.booking_curve.shares) * WEEK, limits.BOOKING_CURVE_PERIODS
    if days > most:
        label = FIELDS["booking_curve"].label
        raise InputError(
            tr("“{field}” would become {value}, and the limit is {most}.", field=label, most=most, value=days)
        )
    _convert_curve(scenario, done, _weeks_of_days(days).T / WEEK)
    done.notes.append(tr("Each week's share of the booking curve was spread evenly over its days."))
    _daily_capacity(scenario, done)
    for path in _PUBLISHED:
        _spread(scenario, done, path, "date", ("first",))
    for part in ("opening", "progress"):
        _spread(scenario, done, (part, "owed"), "due", ("people",))
    progress = scenario.progress
    if progress and all(
        row.date == _week_start(scenario, row.date) for row in progress.given
    ):  # weekly totals
        _spread(scenario, done, ("progress", "given"), "date", ("first", "second", "booster"), progress.today)


def _week_start(scenario: Scenario, date: dt.date) -> dt.date:
    return date - dt.timedelta(days=(date - scenario.start).days % WEEK)


def _spread(
    scenario: Scenario,
    done: Conversion,
    path: Place,
    date: str,
    counts: tuple[str, ...],
    until: dt.date = dt.date.max,
) -> None:
    """A weekly row stands for its whole week. Left on one day, it would overflow that day's capacity."""
    rows = []
    for row in rows_at(done.data, path):
        first = _week_start(scenario, dt.date.fromisoformat(row[date].strip()))
        days = min(WEEK, (until - first).days)
        if days < 1:
            rows.append(row)
        for day in range(days):
            parts = {key: (int(row[key]) + days - 1 - day) // days for key in counts if key in row}
            parts |= {"shipment": 0} if day and "shipment" in row else {}  # it still arrives whole
            rows.append(row | parts | {date: str(first + dt.timedelta(days=day))})
    if rows:
        done.set(path, rows)
        done.notes.append(
            tr("“{table}” was spread evenly over the days of each week.", table=describe(path, {}))
        )


def _daily_capacity(scenario: Scenario, done: Conversion) -> None:
    lost = 0
    for path, rows in _capacities(scenario):
        weekly = {_week_start(scenario, row.since): scenario.doses_of(row) for row in rows}
        done.set(path, [{"from": str(since), "doses": doses // WEEK} for since, doses in weekly.items()])
        lost += max(doses % WEEK for doses in weekly.values())
    done.notes.append(tr("Capacity was divided among all seven days."))
    if lost:
        done.notes.append(
            trn(
                "Rounding it down loses up to {n} dose a week.",
                "Rounding it down loses up to {n} doses a week.",
                lost,
            )
        )


def _to_weeks(scenario: Scenario, done: Conversion) -> None:
    _convert_curve(scenario, done, _weeks_of_days(len(scenario.booking_curve.shares)))
    for path, rows in _capacities(scenario):
        done.set(path, _weekly_capacity(scenario, rows))
    if scenario.team_doses:
        done.set(("team_days",), max(1, WEEK - len(set(scenario.closed_weekdays))))
    if scenario.closed_weekdays or scenario.closed_dates:
        done.data |= {"closed_weekdays": [], "closed_dates": []}
        done.notes.append(tr("Closed days were taken out of each week's capacity, and are no longer listed."))
    for path in _PUBLISHED:
        _weekly_limits(scenario, path, done)
    dates = [wave.date for wave in scenario.waves]
    dates += [row.date for vaccine in scenario.vaccines for row in vaccine.deliveries]
    if any(date > scenario.start and date != _week_start(scenario, date) for date in dates):
        done.notes.append(
            tr("Waves and deliveries keep their dates, but count from the start of their week.")
        )


def _mend_intervals(scenario: Scenario, done: Conversion) -> None:
    """The shortest interval rounds up and the longest down, but a second dose may never come too soon."""
    for index, vaccine in enumerate(scenario.vaccines):
        if vaccine.interval is None:
            continue
        low, high = vaccine.interval
        shortest = math.ceil(low / WEEK)
        longest = max(shortest, high // WEEK)
        done.set(("vaccines", index, "interval"), [shortest, longest])
        if (low % WEEK or high % WEEK) and not vaccine.single_dose:
            weeks = trn(
                "{n} week", "{n} weeks", longest, n=f"{shortest}–{longest}" if shortest < longest else longest
            )
            note = tr(
                "{vaccine}: the interval of {low} to {high} days became {weeks}.",
                vaccine=vaccine.name,
                low=low,
                high=high,
                weeks=weeks,
            )
            done.notes.append(
                f"{note} {tr('That is longer than you allowed.')}" if longest * WEEK > high else note
            )


def _weekly_capacity(scenario: Scenario, rows: list[Capacity]) -> list[Data]:
    """A week's total can change only in, or just after, a week with a new row or a closed date."""
    starts, closed = [row.since for row in rows], set(scenario.closed_dates)
    changes = {max(scenario.start, _week_start(scenario, date)) for date in [*starts, *closed]}
    weekly: list[Data] = []
    for first in sorted(changes | {date + dt.timedelta(days=WEEK) for date in changes}):
        days = {first + dt.timedelta(days=day) for day in range(WEEK)} - closed
        opened = [day for day in days if WEEKDAYS[day.weekday()] not in scenario.closed_weekdays]
        total = sum(
            scenario.doses_of(rows[bisect_right(starts, day) - 1]) for day in opened if day >= starts[0]
        )
        if not weekly or total != weekly[-1]["doses"]:
            weekly.append({"from": first.isoformat(), "doses": total})
    return weekly


def _weekly_limits(scenario: Scenario, path: Place, done: Conversion) -> None:
    totals: dict[object, Data] = {}
    for row in rows_at(done.data, path):
        week = str(_week_start(scenario, dt.date.fromisoformat(row["date"].strip())))
        before = totals.get(key := (row["vaccine"], row.get("region"), week), {})
        sums = {count: before.get(count, 0) + row[count] for count in ("first", "shipment") if count in row}
        totals[key] = before | row | sums | {"date": week}
    if totals:
        done.set(path, list(totals.values()))
        done.notes.append(
            tr("Published limits were added up by week; check any week published only in part.")
        )


def _weeks_of_days(days: int) -> Any:
    """The matrix that adds days up into weeks."""
    return (np.arange(days) // WEEK == np.arange(math.ceil(days / WEEK))[:, None]).astype(float)


def _convert_curve(scenario: Scenario, done: Conversion, matrix: Any) -> None:
    """Adding or splitting a Dirichlet curve's shares keeps its concentration."""
    curve = scenario.booking_curve
    done.set(("booking_curve", "shares"), [min(1, _tidy(share)) for share in matrix @ np.array(curve.shares)])
    if curve.covariance is not None:
        covariance = matrix @ np.array(curve.covariance) @ matrix.T
        done.set(("booking_curve", "covariance"), ((covariance + covariance.T) / 2).tolist())
