"""Imported figures as a live campaign's record of what was delivered, given, invited or booked."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario import limits, wording
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.paths import as_date, rows_at, value_at
from vaxgui.sheets.importing.netting import Figure
from vaxgui.sheets.importing.reading import Reading
from vaxgui.sheets.importing.targets import REPLACE, UPDATE, Change, Data, Settings, Target, by_vaccine
from vaxgui.sheets.importing.vocabulary import says


class Actuals(Target):
    """`data` holds the list `table`, with rows as in a scenario's `progress`."""

    def __init__(self, scenario: Scenario, data: Data, table: str) -> None:
        self._scenario, self._data, self._table = scenario, data, table
        self.title = f"Import what was {table}"
        self.kind = "deliveries" if table == "delivered" else "given" if table == "given" else "people"
        self.modes = {
            REPLACE: f"Replace the {scenario.period}s that the file spans",
            UPDATE: "Update the dates in the file, and keep the others",
        }
        if self.kind != "people":
            self.vaccines = tuple(vaccine.name for vaccine in scenario.vaccines)
        if table == "given":
            self.meanings = {"first": "First or only doses", "second": "Second doses"}

    def meaning_of(self, reading: Reading) -> str:
        labels = [*(column.name for column in reading.doses), *(value for _, value in reading.choices.where)]
        return "second" if self.meanings and says(" ".join(labels), "second") else super().meaning_of(reading)

    def change(self, figures: Sequence[Figure], settings: Settings) -> Change:
        if self.vaccines is None:
            settings = Settings({figure.vaccine: "" for figure in figures}, settings.mode)
        imported = by_vaccine(figures, settings)
        if not imported:
            raise InputError("Choose a vaccine for at least one of the file's products.")
        key = settings.meaning or ("people" if self.vaccines is None else "doses")
        span = range(
            self._scenario.period_of(figures[0].date), self._scenario.period_of(figures[-1].date) + 1
        )
        rows, replaced = [], 0
        for row in rows_at(self._data, (self._table,)):
            date, own = as_date(value_at(row, ("date",))), imported.get(str(value_at(row, ("vaccine",), "")))
            if (
                date
                and own is not None
                and (
                    self._scenario.period_of(date) in span
                    if settings.mode == REPLACE
                    else date.isoformat() in own
                )
            ):
                replaced += key in row
                row = {name: value for name, value in row.items() if name != key}
                if not (row.get("first") or row.get("second")):
                    continue
            rows.append(row)
        rows = _joined(rows, imported, key)
        if len(rows) > limits.ROWS:
            raise InputError(f"The record holds at most {limits.ROWS:,} rows. Narrow the dates.")
        total = sum(doses.total() for doses in imported.values())
        sentence = f"{total:,} in all, in place of {wording.plural(replaced, 'row')}."
        return Change(self._data | {self._table: rows}, [sentence])


def _joined(rows: list[Any], imported: dict[str, Counter[str]], key: str) -> list[Any]:
    """First and second doses of one vaccine and date share a row."""
    places = {(str(row.get("vaccine", "")), str(row.get("date"))): place for place, row in enumerate(rows)}
    for name, by_date in imported.items():
        for date, count in by_date.items():
            if (name, date) in places:
                rows[places[name, date]] = rows[places[name, date]] | {key: count}
            elif count or key == "people":
                rows.append(({"vaccine": name} if name else {}) | {"date": date, key: count})
    return sorted(rows, key=lambda row: as_date(row.get("date")) or dt.date.max)
