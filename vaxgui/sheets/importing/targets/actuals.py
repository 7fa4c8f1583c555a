"""Imported figures as a live campaign's record of what was delivered, given, invited or booked."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.live.update import MEASURES
from vaxgui.scenario.mapping import Role
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.paths import as_date, rows_at, total_of, value_at
from vaxgui.sheets.importing.state import ImportedFigure, Wanted
from vaxgui.sheets.importing.targets.regions import with_known_regions
from vaxgui.sheets.importing.targets.target import UPDATE, Change, Data, Settings, Target, check_room
from vaxgui.text.formats import count
from vaxgui.text.questions import names
from vaxgui.text.translation import tr


class ActualsTarget(Target):
    """`data` holds the list `table`, with rows as in a scenario's `progress`."""

    def __init__(self, scenario: Scenario, data: Data, table: str) -> None:
        self._scenario, self.data, self._table = scenario, data, table
        self.title = tr("Import actuals")
        self.offer_modes(tr("Replace all that the file's dates span"))
        measure = MEASURES[table]
        if measure != "people":
            self.vaccines = tuple(vaccine.name for vaccine in scenario.vaccines)
        regions = tuple(region.name for region in scenario.regions if table != "booked")
        by: dict[Role, object] = {"region": regions, "dose": table == "given", "expiry": table == "delivered"}
        self.wanted = Wanted(
            measure,
            by=tuple(role for role, wanted in by.items() if wanted),
            vaccines=self.vaccines or (),
            single_dose=tuple(vaccine.name for vaccine in scenario.vaccines if vaccine.single_dose),
            regions=regions,
            population=scenario.population,
            campaign=(scenario.start, scenario.date_of(scenario.periods)),
        )

    def change(self, figures: Sequence[ImportedFigure], settings: Settings) -> Change:
        if self.vaccines is None:
            settings = Settings({figure.vaccine: "" for figure in figures}, settings.mode)
        figures, remarks = with_known_regions(figures, self.wanted.regions)
        if unknown := sorted({figure.region for figure in figures} - {"", *self.wanted.regions}):
            text = tr("These are not the scenario's regions: {names}.", names=names(unknown))
            raise InputError(f"{text} {tr('Leave their rows out, or use no region column.')}")
        imported = [figure for own in settings.by_vaccine(figures).values() for figure in own]
        data, sentences = self.data, []
        for dose in dict.fromkeys(figure.dose for figure in imported):
            if dose == "booster":
                sentences.append(tr("Boosters are left out."))
                continue
            key = dose or ("people" if self.vaccines is None else "doses")
            own = [figure for figure in imported if figure.dose == dose]
            data, sentence = self._replaced(data, own, key, settings)
            sentences.append(sentence)
        return Change(data, sentences + remarks, (self._table,))

    def _replaced(
        self, data: Data, imported: list[ImportedFigure], key: str, settings: Settings
    ) -> tuple[Data, str]:
        figures = sorted(imported, key=lambda figure: figure.date)
        period_of = self._scenario.period_of
        span = range(period_of(figures[0].date), period_of(figures[-1].date) + 1)
        # A figure for the whole and those of its regions stand for the same doses.
        covered = {(own.vaccine, own.date if settings.mode == UPDATE else None) for own in imported}
        regions = {figure.region for figure in imported}
        rows, replaced = [], 0.0
        for row in rows_at(data, (self._table,)):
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
        return data | {self._table: rows}, tr(
            "{total} in all, in place of {before}.", total=total, before=count(replaced)
        )


def _key(row: Any) -> tuple[str, dt.date | None, str]:
    vaccine, date, region = (value_at(row, (name,)) or "" for name in ("vaccine", "date", "region"))
    return str(vaccine), as_date(date), str(region)


def _joined(rows: list[Any], imported: Sequence[ImportedFigure], key: str) -> list[Any]:
    """First and second doses of one vaccine, date and region share a row."""
    places = {_key(row): place for place, row in enumerate(rows)}
    for date, vaccine, doses, expires, region, *_ in imported:
        if (place := places.get((vaccine, date, region))) is not None:
            rows[place] = rows[place] | {key: doses}
        elif doses or key == "people":
            row = {"vaccine": vaccine, "date": date, "expires": expires, "region": region}
            rows.append({name: str(value) for name, value in row.items() if value} | {key: doses})
    return sorted(rows, key=lambda row: _key(row)[1] or dt.date.max)
