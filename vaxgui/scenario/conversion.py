"""The same campaign planned by day instead of by week, or the other way round."""

import datetime as dt
import math
from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.model import WEEKDAYS, Scenario
from vaxgui.scenario.paths import rows_at, value_at, with_value
from vaxgui.scenario.validation.checks import validate
from vaxgui.scenario.validation.problems import Place
from vaxgui.scenario.wording import plural

Data = dict[str, Any]
WEEK = 7
_PUBLISHED: tuple[Place, ...] = (("opening", "published"), ("progress", "published"))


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
    _convert_costs(scenario, done)
    if done.data.pop("adopted", None):
        done.notes.append(f"The adopted plan was made by {scenario.period}, so it was removed.")
    return done


def _convert_costs(scenario: Scenario, done: Conversion) -> None:
    """The unit is one person waiting one period. Weights that are themselves for each period stay."""
    costs, ratio = scenario.costs, WEEK if scenario.period == "week" else 1 / WEEK
    done.set(("costs", "unserved"), _tidy(costs.unserved * ratio))
    done.set(("costs", "dose"), _tidy(costs.dose * ratio))
    if costs.invitation.form == "quadratic":  # its weights already grow with the square of the horizon
        done.set(("costs", "invitation", "scale"), _tidy(costs.invitation.scale / ratio))


def _tidy(number: float) -> float:
    number = float(f"{number:.12g}")
    return int(number) if number.is_integer() else number


def _to_days(scenario: Scenario, done: Conversion) -> None:
    def lengthen(path: Place, what: str, limit: int) -> None:
        if (weeks := value_at(done.data, path)) is not None:
            done.set(path, _days(weeks, what, limit))

    lengthen(("first_dose_periods",), "first doses", limits.FIRST_DOSE_PERIODS)
    lengthen(("reserve_periods",), "the reserve", limits.INTERVAL_PERIODS)
    lengthen(("notice_periods",), "the notice", limits.INTERVAL_PERIODS)
    for index in range(len(scenario.vaccines)):
        for end in (0, 1):
            lengthen(("vaccines", index, "interval", end), "an interval", limits.INTERVAL_PERIODS)
        for row in range(len(scenario.vaccines[index].deliveries)):
            lengthen(("vaccines", index, "deliveries", row, "late_by"), "a delay", limits.INTERVAL_PERIODS)
    length = _days(len(scenario.booking_curve.shares), "the booking curve", limits.BOOKING_CURVE_PERIODS)
    _convert_curve(scenario, done, _weeks_of_days(length).T / WEEK)
    done.notes.append("Each week's share of the booking curve was spread evenly over its days.")
    _daily_capacity(scenario, done)
    _convert_workload_change(scenario, done, 1 / WEEK**2)
    for path in _PUBLISHED:
        _spread(scenario, done, path, "Published limits", "date", ("first",))
    _spread(scenario, done, ("opening", "owed"), "Second doses owed", "due", ("people",))
    if progress := scenario.progress:
        _spread(scenario, done, ("progress", "owed"), "Second doses owed", "due", ("people",))
        if all(row.date == _week_start(scenario, row.date) for row in progress.given):  # weekly totals
            counts = ("first", "second")
            _spread(scenario, done, ("progress", "given"), "Doses given", "date", counts, progress.today)


def _days(weeks: int, what: str, limit: int) -> int:
    if weeks * WEEK > limit:
        raise InputError(f"In a plan by day, {what} can last at most {limit} days, not {weeks * WEEK:g}.")
    return int(weeks) * WEEK


def _week_start(scenario: Scenario, date: dt.date) -> dt.date:
    return date - dt.timedelta(days=(date - scenario.start).days % WEEK)


def _spread(
    scenario: Scenario,
    done: Conversion,
    path: Place,
    what: str,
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
            rows.append(row | parts | {date: str(first + dt.timedelta(days=day))})
    if rows:
        done.set(path, rows)
        done.notes.append(f"{what} were spread evenly over the days of their week.")


def _daily_capacity(scenario: Scenario, done: Conversion) -> None:
    rows = sorted(scenario.capacity, key=lambda row: row.since)
    weekly = {_week_start(scenario, row.since): int(row.doses) for row in rows}
    done.set(("capacity",), [{"from": str(since), "doses": doses // WEEK} for since, doses in weekly.items()])
    lost = max((doses % WEEK for doses in weekly.values()), default=0)
    rounding = f" and rounded down, which loses up to {plural(lost, 'dose')} a week" if lost else ""
    done.notes.append(f"Capacity was divided among all seven days{rounding}.")


def _to_weeks(scenario: Scenario, done: Conversion) -> None:
    for key, what in [
        ("first_dose_periods", "The time for first doses"),
        ("reserve_periods", "The second-dose reserve"),
        ("notice_periods", "The notice"),
    ]:
        if (days := getattr(scenario, key)) is not None:
            done.set((key,), weeks := math.ceil(days / WEEK))
            if days % WEEK:
                done.notes.append(
                    f"{what}, {plural(days, 'day')}, was rounded up to {plural(weeks, 'week')}."
                )
    for index in range(len(scenario.vaccines)):
        _weekly_interval(scenario, index, done)
        _weekly_delays(scenario, index, done)
    _convert_curve(scenario, done, _weeks_of_days(len(scenario.booking_curve.shares)))
    _weekly_capacity(scenario, done)
    _convert_workload_change(scenario, done, WEEK**2)
    for path in _PUBLISHED:
        _weekly_limits(scenario, path, done)
    dates = [wave.date for wave in scenario.waves]
    dates += [row.date for vaccine in scenario.vaccines for row in vaccine.deliveries]
    if any(date > scenario.start and date != _week_start(scenario, date) for date in dates):
        done.notes.append("Waves and deliveries keep their dates, but count from the start of their week.")


def _weekly_interval(scenario: Scenario, index: int, done: Conversion) -> None:
    """A second dose may never come sooner than allowed, so the shortest interval rounds up."""
    vaccine = scenario.vaccines[index]
    if vaccine.interval is None:
        return
    low, high = vaccine.interval
    shortest = math.ceil(low / WEEK)
    longest = max(shortest, high // WEEK)
    done.set(("vaccines", index, "interval"), [shortest, longest])
    if (low % WEEK or high % WEEK) and not vaccine.single_dose:
        weeks = plural(longest, "week") if shortest == longest else f"{shortest} to {longest} weeks"
        longer = ", which is longer than you allowed" if longest * WEEK > high else ""
        done.notes.append(f"{vaccine.name}: the interval of {low} to {high} days became {weeks}{longer}.")


def _weekly_delays(scenario: Scenario, index: int, done: Conversion) -> None:
    vaccine, path = scenario.vaccines[index], ("vaccines", index, "deliveries")
    pairs = zip(rows_at(done.data, path), vaccine.deliveries, strict=True)
    if vaccine.deliveries:
        done.set(
            path,
            [row | {"late_by": math.ceil(was.late_by / WEEK)} if was.late_by else row for row, was in pairs],
        )
    if rounded := sum(row.late_by % WEEK > 0 for row in vaccine.deliveries):
        done.notes.append(
            f"{vaccine.name}: “late by” was rounded up to whole weeks in {plural(rounded, 'row')}."
        )


def _weekly_capacity(scenario: Scenario, done: Conversion) -> None:
    """A week's total can change only in, or just after, a week with a new row or a closed date."""
    rows = sorted(scenario.capacity, key=lambda row: row.since)
    starts, closed = [row.since for row in rows], set(scenario.closed_dates)
    changes = {max(scenario.start, _week_start(scenario, date)) for date in [*starts, *closed]}
    weekly: list[Data] = []
    for first in sorted(changes | {date + dt.timedelta(days=WEEK) for date in changes}):
        days = (first + dt.timedelta(days=day) for day in range(WEEK))
        opened = [
            day
            for day in days
            if day not in closed and WEEKDAYS[day.weekday()] not in scenario.closed_weekdays
        ]
        total = sum(int(rows[bisect_right(starts, day) - 1].doses) for day in opened if day >= starts[0])
        if not weekly or total != weekly[-1]["doses"]:
            weekly.append({"from": first.isoformat(), "doses": total})
    done.set(("capacity",), weekly)
    if scenario.closed_weekdays or closed:
        done.data |= {"closed_weekdays": [], "closed_dates": []}
        done.notes.append("Closed days were taken out of each week's capacity, and are no longer listed.")


def _weekly_limits(scenario: Scenario, path: Place, done: Conversion) -> None:
    totals: Counter[tuple[str, dt.date]] = Counter()
    for row in rows_at(done.data, path):
        totals[row["vaccine"], _week_start(scenario, dt.date.fromisoformat(row["date"].strip()))] += row[
            "first"
        ]
    if totals:
        done.set(
            path, [{"vaccine": name, "date": str(week), "first": n} for (name, week), n in totals.items()]
        )
        done.notes.append("Published limits were added up by week; check any week published only in part.")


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


def _convert_workload_change(scenario: Scenario, done: Conversion, ratio: float) -> None:
    """Rising by c a day makes each day 7c busier than a week before, and the whole week 49c."""
    if (was := scenario.max_workload_change) is not None:
        done.set(("max_workload_change",), now := min(limits.DOSES, math.ceil(round(was * ratio, 6))))
        done.notes.append(
            f"The largest workload change went from {was:,} to {now:,}, the same rate of growth."
        )
