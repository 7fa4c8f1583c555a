"""Imported figures as a scenario's deliveries."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from vaxgui.scenario import limits
from vaxgui.scenario.editing import with_rows
from vaxgui.scenario.paths import as_date, is_number, rows_at, total_of, value_at
from vaxgui.scenario.placeholders import is_placeholder, without_placeholders
from vaxgui.scenario.reliability import new_deliveries, remembered, usual_of
from vaxgui.sheets.importing.state import ImportedFigure, Wanted
from vaxgui.sheets.importing.targets.target import (
    UPDATE,
    Change,
    Data,
    Settings,
    Target,
    campaign_of,
    check_room,
    names_in,
)
from vaxgui.sheets.importing.vocabulary import is_single_dose
from vaxgui.text.formats import count, day, listed
from vaxgui.text.translation import tr

ONLY = "only"


class DeliveriesTarget(Target):
    def __init__(self, data: Data, shown_vaccine: str | None = None) -> None:
        self.data, self.shown_vaccine, self.title = data, shown_vaccine, tr("Import deliveries")
        self.offer_modes(tr("Replace the deliveries of these vaccines"))
        self.modes[ONLY] = tr("Replace them, and remove all other vaccines")
        self._rows = [row if isinstance(row, dict) else {} for row in rows_at(data, ("vaccines",))]
        self.vaccines, self._start = names_in(self._rows), as_date(data.get("start"))
        self.room = limits.VACCINES - len(self._rows) + len(without_placeholders(data, ())[1])
        people = data.get("population")
        self.wanted = Wanted(
            "deliveries",
            by=("expiry",),
            vaccines=self.vaccines,
            population=people if is_number(people) else None,
            campaign=campaign_of(data),
        )

    def change(self, figures: Sequence[ImportedFigure], settings: Settings) -> Change:
        imported, mode = settings.by_vaccine(figures), settings.mode
        origins = [
            place for place, row in enumerate(self._rows) if mode != ONLY or row.get("name") in imported
        ]
        added = [self._new_vaccine(name) for name in imported if name not in (self.vaccines or ())]
        vaccines, sentences = [*(self._rows[place] for place in origins), *added], []
        for place, vaccine in enumerate(vaccines):
            name, before = str(vaccine.get("name")), rows_at(vaccine, ("deliveries",))
            real = [row for row in before if not is_placeholder(row)]
            values = {"vaccine": name, "before": count(total_of(real, "doses"))}
            if name in imported:
                after = self._deliveries(vaccine, real, imported[name], mode)
                vaccines[place] = vaccine | {"deliveries": after}
                values["after"] = count(total_of(after, "doses"))
                sentences.append(tr("{vaccine}: {after} doses, in place of {before}.", **values))
            elif real:
                sentences.append(tr("{vaccine} is not imported, and keeps its {before} doses.", **values))
        data = with_rows(self.data, ("vaccines",), vaccines, [*origins, *[None] * len(added)])
        data, _ = without_placeholders(data, imported)
        check_room(data["vaccines"], limits.VACCINES)
        first = next(place for place, row in enumerate(data["vaccines"]) if row.get("name") in imported)
        remarks = self._remarks(imported, added, data["vaccines"])
        return Change(data, remarks + sentences, ("vaccines", first, "deliveries"))

    def _new_vaccine(self, name: str) -> Data:
        """As reliable as the first one."""
        usual = [28, 28] if self.data.get("period") == "day" else [4, 4]
        interval = next(filter(None, (row.get("interval") for row in self._rows)), usual)
        course = {"single_dose": True} if is_single_dose(name) else {"interval": interval}
        return {"name": name, **course, **usual_of(remembered(next(iter(self._rows), {})))}

    def _deliveries(
        self, vaccine: Data, before: list[Any], figures: Sequence[ImportedFigure], mode: str
    ) -> list[Any]:
        dates, lots = {figure.date.isoformat() for figure in figures}, [own for own in figures if own.doses]
        # A new forecast leaves a live campaign's past promises alone: they are what it learns from.
        past = min(str(value_at(self.data, ("progress", "today"), "")), *dates)
        dated = ((row, str(value_at(row, ("date",)))) for row in before)
        rows = [row for row, date in dated if date < past or (mode == UPDATE and date not in dates)]
        check_room([*rows, *lots], limits.DELIVERIES_PER_VACCINE)
        new = new_deliveries(vaccine, self._start, [(lot.date, lot.doses) for lot in lots])
        for row, lot in zip(new, lots, strict=True):
            rows.append(row | {"expires": lot.expires.isoformat()} if lot.expires else row)
        return sorted(rows, key=lambda row: as_date(value_at(row, ("date",))) or dt.date.max)

    def _remarks(
        self, imported: Mapping[str, Sequence[ImportedFigure]], added: list[Data], after: list[Data]
    ) -> list[str]:
        remarks, start = [], self._start or dt.date.min
        if early := sum(figure.doses for own in imported.values() for figure in own if figure.date < start):
            text = tr(
                "{doses} doses are dated before the start, {date}, and count as stock in hand. If they have "
                "been used, set the first date.",
                doses=count(early),
                date=day(start),
            )
            remarks.append(text)
        if any(is_placeholder(lot) for row in self._rows for lot in rows_at(row, ("deliveries",))):
            remarks.append(tr("The placeholder deliveries are removed."))
        filled = [row for row in after if row.get("name") in imported]
        lots = [lot for row in filled for lot in row["deliveries"]]
        if gone := sorted(set(self.vaccines or ()) - set(names_in(after))):
            remarks.append(tr("Removed, with their records: {names}.", names=listed(gone)))
        if new := listed(names_in(row for row in added if "interval" in row)):
            remarks.append(tr("New, with an assumed interval that you should check: {names}.", names=new))
        if new := listed(names_in(row for row in added if "single_dose" in row)):
            remarks.append(tr("New, and taken to need a single dose: {names}.", names=new))
        if any(value_at(lot, (key,)) for lot in lots for key in ("sd", "late_chance")):
            return [*remarks, tr("Reliability, and any shelf life not in the file, are the scenario's own.")]
        return [*remarks, tr("These deliveries are taken as certain to come in full and on time.")]
