"""Imported figures as a live campaign's record of what was delivered, given, invited or booked."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.paths import as_date, rows_at, total_of, value_at
from vaxgui.sheets.importing.choices import Choices, Kind
from vaxgui.sheets.importing.into_regions import with_known_regions
from vaxgui.sheets.importing.result import ImportedFigure, Reading
from vaxgui.sheets.importing.targets import UPDATE, Change, Data, Settings, Target, check_room
from vaxgui.sheets.importing.vocabulary import says
from vaxgui.text.formats import count
from vaxgui.text.questions import names
from vaxgui.text.translation import tr


class ActualsTarget(Target):
    """`data` holds the list `table`, with rows as in a scenario's `progress`."""

    def __init__(self, scenario: Scenario, data: Data, table: str) -> None:
        self._scenario, self._data, self._table = scenario, data, table
        self.title = tr("Import actuals")
        self.offer_modes(tr("Replace all that the file's dates span"))
        kind: Kind = "deliveries" if table == "delivered" else "given" if table == "given" else "people"
        if kind != "people":
            self.vaccines = tuple(vaccine.name for vaccine in scenario.vaccines)
        if kind == "given":
            self.meanings = {"first": tr("First or only doses"), "second": tr("Second doses")}
        regions = tuple(region.name for region in scenario.regions if kind != "people" or table == "invited")
        self.choices = Choices(
            kind,
            self.vaccines or (),
            regions,
            scenario.population,
            expires=None if table == "delivered" else "",
            region=None if regions else "",
        )

    def meaning_of(self, reading: Reading) -> str:
        labels = [*(column.name for column in reading.doses), *(value for _, value in reading.choices.where)]
        return "second" if self.meanings and says(" ".join(labels), "second") else super().meaning_of(reading)

    def change(self, figures: Sequence[ImportedFigure], settings: Settings) -> Change:
        if self.vaccines is None:
            settings = Settings({figure.vaccine: "" for figure in figures}, settings.mode)
        figures, remarks = with_known_regions(figures, self.choices.regions)
        if unknown := sorted({figure.region for figure in figures} - {"", *self.choices.regions}):
            text = tr("These are not the scenario's regions: {names}.", names=names(unknown))
            raise InputError(f"{text} {tr('Leave their rows out, or use no region column.')}")
        imported = [figure for own in settings.by_vaccine(figures).values() for figure in own]
        key = settings.meaning or ("people" if self.vaccines is None else "doses")
        period_of = self._scenario.period_of
        span = range(period_of(figures[0].date), period_of(figures[-1].date) + 1)
        # A figure for the whole and those of its regions stand for the same doses.
        covered = {(own.vaccine, own.date if settings.mode == UPDATE else None) for own in imported}
        regions = {figure.region for figure in imported}
        rows, replaced = [], 0.0
        for row in rows_at(self._data, (self._table,)):
            vaccine, date, region = _key(row)
            dated = date and period_of(date) in span and {(vaccine, date), (vaccine, None)} & covered
            if dated and (region in regions or "" in (region, *regions)):
                replaced += total_of([row], key)
                row = {name: value for name, value in row.items() if name != key}
                if not (row.get("first") or row.get("second")):
                    continue
            rows.append(row)
        rows = _joined(rows, imported, key)
        check_room(rows, limits.ROWS)
        total = count(sum(figure.doses for figure in imported))
        sentences = [
            tr("{total} in all, in place of {before}.", total=total, before=count(replaced)),
            *remarks,
        ]
        return Change(self._data | {self._table: rows}, sentences, (self._table,))


def _key(row: Any) -> tuple[str, dt.date | None, str]:
    vaccine, date, region = (value_at(row, (name,)) or "" for name in ("vaccine", "date", "region"))
    return str(vaccine), as_date(date), str(region)


def _joined(rows: list[Any], imported: Sequence[ImportedFigure], key: str) -> list[Any]:
    """First and second doses of one vaccine, date and region share a row."""
    places = {_key(row): place for place, row in enumerate(rows)}
    for date, vaccine, doses, expires, region in imported:
        if (place := places.get((vaccine, date, region))) is not None:
            rows[place] = rows[place] | {key: doses}
        elif doses or key == "people":
            row = {"vaccine": vaccine, "date": date, "expires": expires, "region": region}
            rows.append({name: str(value) for name, value in row.items() if value} | {key: doses})
    return sorted(rows, key=lambda row: _key(row)[1] or dt.date.max)
