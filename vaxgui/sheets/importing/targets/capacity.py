"""Imported figures as a scenario's capacity, which is in doses for each of its own periods."""

import calendar
import datetime as dt
import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any

from vaxgui.scenario import limits
from vaxgui.scenario.model import WEEKDAYS
from vaxgui.scenario.paths import as_date, rows_at, value_at
from vaxgui.sheets.importing.state import ImportedFigure, Reading, Wanted
from vaxgui.sheets.importing.targets.target import (
    REPLACE,
    UPDATE,
    Change,
    Data,
    Settings,
    Target,
    campaign_of,
    check_room,
)
from vaxgui.sheets.importing.vocabulary import says
from vaxgui.text.formats import count, day
from vaxgui.text.translation import tr

DAY = dt.timedelta(days=1)


class CapacityTarget(Target):
    def __init__(self, data: Data) -> None:
        self.data, self.title = data, tr("Import capacity")
        self.wanted = Wanted("capacity", campaign=campaign_of(data))
        self.offer_modes(tr("Replace all capacity"))
        self.meanings = {
            "week": tr("Doses a week, from each date on"),
            "week_ending": tr("Doses in the week that ends on each date"),
            "day": tr("Doses a day, from each date on"),
            "listed_day": tr("Doses on each date, and none on days between"),
            "month": tr("Doses a month, from each date on"),
        }
        self._period = "day" if data.get("period") == "day" else "week"
        self._closed = [str(day).strip().lower() for day in rows_at(data, ("closed_weekdays",))]

    def meaning_of(self, reading: Reading) -> str:
        dates = sorted({figure.date for figure in reading.figures})
        step = statistics.median_low([(b - a).days for a, b in pairwise(dates)] or [0])
        date = reading.column("date")
        header = " ".join(column.name for column in reading.columns("figure")[:1] if date)
        if 0 < step < 5:
            return "listed_day"
        if says(header, "day", "daily"):
            return "day"
        if step == 7 or says(header, "week", "weekly"):
            return "week_ending" if date and says(date.name, "ending") else "week"
        return "month" if says(header, "month", "monthly") or 29 <= step <= 31 else self._period

    def change(self, figures: Sequence[ImportedFigure], settings: Settings) -> Change:
        rows = self.rows(rows_at(self.data, ("capacity",)), figures, settings)
        new, start = self.rows([], figures, settings), as_date(self.data.get("start"))
        since, until = (dt.date.fromisoformat(new[end]["from"]) for end in (0, -1))
        first, last = count(new[0]["doses"]), count(new[-1]["doses"])
        values = {"first": first, "last": last, "since": day(since), "until": day(until)}
        sentences = [
            tr("Capacity is {first} doses a day from {since}, and {last} from {until}.", **values)
            if self._period == "day"
            else tr("Capacity is {first} doses a week from {since}, and {last} from {until}.", **values)
        ]
        if settings.mode == REPLACE and start and self._first_day(since) > start:
            text = tr("There is none before, though the campaign starts on {date}.", date=day(start))
            sentences.append(text)
        return Change(self.data | {"capacity": rows}, sentences, ("capacity",))

    def rows(self, before: list[Any], figures: Sequence[ImportedFigure], settings: Settings) -> list[Any]:
        doses = Counter[dt.date]()
        for figure in figures:
            doses[figure.date - 6 * DAY * (settings.meaning == "week_ending")] += figure.doses
        steps = self._steps(doses, settings.meaning.removesuffix("_ending"))
        old = [(as_date(value_at(row, ("from",))), row) for row in before if settings.mode == UPDATE]
        rows = [
            *(row for date, row in old if date and self._first_day(date) < self._first_day(min(doses))),
            *({"from": date.isoformat(), "doses": most} for date, most in steps),
            *(row for date, row in old if not date or self._first_day(date) > self._first_day(max(doses))),
        ]
        check_room(rows, limits.ROWS)
        return rows

    def _first_day(self, date: dt.date) -> dt.date:
        start = as_date(self.data.get("start"))
        return date - (date - start).days % 7 * DAY if start and self._period == "week" else date

    def _steps(self, doses: Mapping[dt.date, int], unit: str) -> list[tuple[dt.date, int]]:
        if unit == self._period:
            return sorted({self._first_day(date): (date, doses[date]) for date in sorted(doses)}.values())
        daily = self._by_day(doses, unit)
        first = self._first_day(min(daily))
        last = self._first_day(max(daily)) + 6 * DAY * (self._period == "week")
        # A week that the file covers only in part is filled from the weeks beside it, since the last one
        # lasts.
        by_period: dict[dt.date, float] = {}
        for date in (first + offset * DAY for offset in range((last - first).days + 1)):
            near = (date, date - 7 * DAY, date + 7 * DAY) if date > min(daily) else (date,)
            rate = next(
                (daily[day] for day in near if day in daily), daily[max(daily)] if date > min(daily) else 0
            )
            by_period[self._first_day(date)] = by_period.get(self._first_day(date), 0) + rate
        runs = groupby(by_period.items(), key=lambda item: round(item[1]))
        return [(next(run)[0], most) for most, run in runs]

    def _by_day(self, doses: Mapping[dt.date, int], unit: str) -> dict[dt.date, float]:
        """Doses on each open day, from the first date to the end of the last figure's own stretch."""
        open_days = max(1, sum(day not in self._closed for day in WEEKDAYS)) if self._period == "day" else 7
        dates = sorted(doses)
        daily: dict[dt.date, float] = {}
        for date, until in pairwise([*dates, dates[-1] + DAY * (1 if unit == "listed_day" else 14)]):
            days = {"week": 7, "month": calendar.monthrange(date.year, date.month)[1]}.get(unit)
            rate = doses[date] / (days * open_days / 7) if days else doses[date]
            for offset in range((until - date).days):
                daily[date + offset * DAY] = 0 if offset and unit == "listed_day" else rate
        return daily
