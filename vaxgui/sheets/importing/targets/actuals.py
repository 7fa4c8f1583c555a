"""Imported figures as rows of a live campaign's record."""

import datetime as dt
from collections.abc import Iterator, Sequence

from vaxgui.report.revisions import revision_sentences
from vaxgui.scenario import limits
from vaxgui.scenario.live.reports import Row, entries_of, merged, revisions
from vaxgui.scenario.live.update import MEASURES
from vaxgui.scenario.mapping import Role
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.paths import as_date, rows_at
from vaxgui.sheets.importing.state import ImportedFigure, Wanted
from vaxgui.sheets.importing.targets.target import Change, Data, Settings, Target, check_room
from vaxgui.text.formats import count, day
from vaxgui.text.questions import names
from vaxgui.text.spelling import name_key
from vaxgui.text.translation import tr


class ActualsTarget(Target):
    """`data` is an update's draft, and `table` one of `MEASURES`."""

    guesses_vaccine = False

    def __init__(self, scenario: Scenario, data: Data, table: str) -> None:
        self._scenario, self.data, self._table = scenario, data, table
        self._key = "counts" if table == "stock" else table
        self._today = as_date(data.get("today")) or scenario.start
        self.title, self.modes, measure = tr("Import actuals"), {}, MEASURES[table]
        if measure != "people":
            self.vaccines = tuple(vaccine.name for vaccine in scenario.vaccines)
        regions = tuple(region.name for region in scenario.regions if table != "booked")
        groups = tuple(group.name for group in scenario.groups if table in ("given", "invited", "booked"))
        by: dict[Role, object] = {"region": regions, "group": groups, "dose": table == "given"}
        by |= {"expiry": table in ("delivered", "stock"), "lot": table == "delivered"}
        self.wanted = Wanted(
            measure,
            by=tuple(role for role, wanted in by.items() if wanted),
            vaccines=self.vaccines or (),
            single_dose=tuple(vaccine.name for vaccine in scenario.vaccines if vaccine.single_dose),
            regions=regions,
            only_those_regions=True,
            groups=groups,
            population=scenario.population,
            campaign=(scenario.start, scenario.date_of(scenario.periods)),
            today=self._today,
        )

    def change(self, figures: Sequence[ImportedFigure], settings: Settings) -> Change:
        if self.vaccines is None:
            settings = Settings({figure.vaccine: "" for figure in figures})
        groups = {name_key(name): name for name in self.wanted.groups}
        named = [own._replace(group=groups.get(name_key(own.group), "")) for own in figures]
        imported = [figure for own in settings.by_vaccine(named).values() for figure in own]
        report = [
            self._row(figure)
            for figure in imported
            if figure.dose != "booster" or figure.doses or self._scenario.boosters
        ]
        before = rows_at(self.data, (self._key,))
        rows = merged(self._scenario, before, report, self._table)
        check_room(rows, limits.ROWS)
        revised = revisions({self._table: before}, {self._table: rows})
        cautions = list(self._cautions(figures, settings, report, rows))
        return Change(
            self.data | {self._key: rows}, list(revision_sentences(revised)), (self._table,), cautions
        )

    def _row(self, figure: ImportedFigure) -> Row:
        date = self._today if figure.date == dt.date.min else figure.date
        keys = {"vaccine": figure.vaccine, "date": date, "expires": figure.expires, "region": figure.region}
        keys |= {"group": figure.group, "lot": figure.lot[:200]}
        amount = figure.dose or ("people" if self.vaccines is None else "doses")
        return {name: str(value) for name, value in keys.items() if value} | {amount: figure.doses}

    def _cautions(
        self, figures: Sequence[ImportedFigure], settings: Settings, report: list[Row], rows: list[Row]
    ) -> Iterator[str]:
        if left := [own for own in figures if settings.vaccines.get(own.vaccine) is None and own.doses]:
            shown = names(sorted({own.vaccine for own in left}))
            yield tr(
                "Left out, with {total} in all: {names}.",
                total=count(sum(x.doses for x in left)),
                names=shown,
            )
        known = {name_key(name) for name in ("", tr("Everyone else"), tr("Everyone"), *self.wanted.groups)}
        if others := sorted({own.group for own in figures if name_key(own.group) not in known}):
            yield tr(
                "These are not among the scenario's groups, so they count under none: {names}.",
                names=names(others),
            )
        if self._table != "given":
            return
        new, period_of = {own.identity for own in entries_of(report, "given")}, self._scenario.period_of
        weeks = {own._replace(date=dt.date.min + dt.timedelta(period_of(own.date) % 10**5)) for own in new}
        for own in (entry.identity for entry in entries_of(rows, "given") if entry.identity not in new):
            if own._replace(date=dt.date.min + dt.timedelta(period_of(own.date) % 10**5)) in weeks:
                yield tr(
                    "The record also has these doses on {date}, in the same week. Both count: delete one if "
                    "they are the same report.",
                    date=day(own.date),
                )
                return
