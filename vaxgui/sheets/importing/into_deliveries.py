"""Imported figures as a scenario's deliveries."""

import bisect
import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.editing import with_rows
from vaxgui.scenario.paths import as_date, is_number, rows_at, value_at
from vaxgui.sheets.importing.netting import Figure
from vaxgui.sheets.importing.targets import REPLACE, UPDATE, Change, Data, Settings, Target, by_vaccine
from vaxgui.text import formats

ONLY = "only"


class Deliveries(Target):
    title, kind, adds_vaccines = "Import deliveries", "deliveries", True

    def __init__(self, data: Data, shown_vaccine: str | None = None) -> None:
        self.data, self.shown_vaccine = data, shown_vaccine
        self.modes = {
            REPLACE: "Replace the deliveries of these vaccines",
            UPDATE: "Update the dates in the file, and keep the others",
            ONLY: "Replace them, and remove all other vaccines",
        }
        self._rows = rows_at(data, ("vaccines",))
        self._names = [value_at(row, ("name",)) for row in self._rows]
        self.vaccines = tuple(name for name in self._names if isinstance(name, str))
        self._start = as_date(data.get("start")) or dt.date.min

    def change(self, figures: Sequence[Figure], settings: Settings) -> Change:
        imported = by_vaccine(figures, settings)
        if not imported:
            raise InputError("Choose a vaccine for at least one of the file's products.")
        origins: list[int | None] = [
            row for row, name in enumerate(self._names) if settings.mode != ONLY or name in imported
        ]
        vaccines = [self._rows[row] for row in origins if row is not None]
        added = [name for name in imported if name not in self._names]
        vaccines += map(self._new_vaccine, added)
        if len(vaccines) > limits.VACCINES:
            raise InputError(
                f"A scenario holds at most {limits.VACCINES} vaccines. Merge some or leave them out."
            )
        sentences = self._remarks(imported, added, settings.mode)  # first, where they are seen
        for place, vaccine in enumerate(vaccines):
            name, before = value_at(vaccine, ("name",)), rows_at(vaccine, ("deliveries",))
            if name in imported:
                after = self._deliveries(name, before, imported[name], settings.mode)
                vaccines[place] = vaccine | {"deliveries": after}
                sentences.append(f"{name}: {_summary(after)}, in place of {_summary(before)}.")
            elif before:
                sentences.append(f"{name} is not imported, and keeps its {_summary(before)}.")
        data = with_rows(self.data, ("vaccines",), vaccines, origins + [None] * len(added))
        return Change(data, sentences)

    def _new_vaccine(self, name: str) -> Data:
        intervals = (value_at(row, ("interval",)) for row in self._rows)
        usual = [28, 28] if self.data.get("period") == "day" else [4, 4]
        return {"name": name, "interval": next(filter(None, intervals), usual), "deliveries": []}

    def _deliveries(self, name: str, before: list[Any], doses: Mapping[str, int], mode: str) -> list[Any]:
        models = _models(before) or _models(rows_at(self._rows, (0, "deliveries")))
        dates = [row["date"] for row in models]
        # A new forecast leaves a live campaign's past promises alone: they are what it learns from.
        past = min(str(value_at(self.data, ("progress", "today"), "")), *doses)
        kept = ((row, str(value_at(row, ("date",)))) for row in before)
        rows = [row for row, date in kept if date < past or (mode == UPDATE and date not in doses)]
        for date, count in doses.items():
            if count:
                model = models[min(bisect.bisect_left(dates, date), len(models) - 1)] if models else None
                rows.append(
                    {"date": date, "doses": count} | (self._like(model, date, count) if model else {})
                )
        if len(rows) > limits.DELIVERIES_PER_VACCINE:
            raise InputError(
                f"{name} would have {len(rows):,} deliveries, and at most "
                f"{limits.DELIVERIES_PER_VACCINE:,} fit. Narrow the dates."
            )
        return sorted(rows, key=lambda row: as_date(value_at(row, ("date",))) or dt.date.max)

    def _like(self, model: Data, date: str, doses: int) -> Data:
        """A file says nothing of reliability or shelf life, and must not make supply look certain."""
        day, like = dt.date.fromisoformat(date), {}
        if day >= self._start:
            if is_number(model.get("sd")) and model["sd"]:
                like["sd"] = round(model["sd"] * doses / model["doses"])
            like |= {key: model[key] for key in ("late_chance", "late_by") if key in model}
        if expires := as_date(model.get("expires")):
            life = max(0, (expires - dt.date.fromisoformat(model["date"])).days)
            like["expires"] = min(
                day + dt.timedelta(min(life, 100_000)), dt.date(limits.LAST_YEAR, 12, 31)
            ).isoformat()
        return like

    def _remarks(self, imported: Mapping[str, Mapping[str, int]], added: list[str], mode: str) -> list[str]:
        remarks = []
        start = self._start.isoformat()
        if early := sum(doses for rows in imported.values() for date, doses in rows.items() if date < start):
            remarks.append(
                f"{early:,} doses are dated before the start, {formats.day(self._start)}, and count "
                "as stock in hand. If they have been used, set the first date."
            )
        if removed := [name for name in self.vaccines or () if mode == ONLY and name not in imported]:
            remarks.append(f"Removed, with their records: {formats.listed(removed)}.")
        if added:
            remarks.append(f"New, with an assumed interval that you should check: {formats.listed(added)}.")
        rows = (row for vaccine in self._rows for row in _models(rows_at(vaccine, ("deliveries",))))
        if any(row.get(key) for row in rows for key in ("sd", "late_chance", "expires")):
            remarks.append("Spread, lateness and shelf life are copied from the deliveries that were there.")
        return remarks


def _models(deliveries: list[Any]) -> list[Data]:
    """The deliveries that are complete enough to copy from, in date order."""
    dated = [(as_date(value_at(row, ("date",))), row) for row in deliveries]
    rows = [
        row | {"date": date.isoformat()}
        for date, row in dated
        if date and is_number(row.get("doses")) and row["doses"] > 0
    ]
    return sorted(rows, key=lambda row: row["date"])


def _summary(deliveries: list[Any]) -> str:
    doses = sum(value for row in deliveries if is_number(value := value_at(row, ("doses",))))
    if not deliveries:
        return "none"
    return f"{doses:,.0f} doses in {len(deliveries):,} {'delivery' if len(deliveries) == 1 else 'deliveries'}"
