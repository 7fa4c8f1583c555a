"""From a table of real deliveries, and dated forecasts, to the history that a replay steps through."""

import contextlib
import datetime as dt
import os
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from vaxgui.errors import InputError
from vaxgui.files import real_path, why_unread
from vaxgui.languages import with_english
from vaxgui.scenario import limits
from vaxgui.scenario.model import Scenario
from vaxgui.sheets.importing.reading import read_figures
from vaxgui.sheets.importing.source.load import SUFFIXES, load_file
from vaxgui.sheets.importing.state import Wanted
from vaxgui.sheets.importing.vocabulary import product_of
from vaxgui.simulation.history import History, Shipment, SupplierForecast
from vaxgui.task import Task
from vaxgui.text.formats import count, day
from vaxgui.text.questions import Ambiguous, names
from vaxgui.text.spelling import folded
from vaxgui.text.translation import tr

MOST_FORECASTS = 1_000
_DATE_IN_NAME = re.compile(r"(?<!\d)(\d{4})[-_. ]?(\d\d)[-_. ]?(\d\d)(?!\d)")


def read_history(
    scenario: Scenario,
    actual: Path,
    forecasts: Sequence[Path] = (),
    until: dt.date | None = None,
    task: Task | None = None,
) -> History:
    """`forecasts` are files or folders, and each file has its date of issue in its name. Without `until`, the
    history runs to the end of the period of the last delivery. Raises `InputError`, naming the file."""
    task = task or Task()
    files = [file for file in forecast_files(forecasts) if real_path(file) != real_path(actual)]
    dates = [_issued(file) for file in files]
    reader = _Reader(scenario)
    delivered = reader.shipments(actual, task.step(0, 0.2))
    issues: dict[dt.date, list[Shipment]] = {}
    for (file, date), step in task.step(0.2, 1).each(
        list(zip(files, dates, strict=True)), tr("Reading forecasts")
    ):
        shipments = reader.shipments(file, step)
        if twice := {row.vaccine for row in shipments} & {row.vaccine for row in issues.setdefault(date, [])}:
            raise InputError(
                tr(
                    "{file}: another forecast of {date} also has {vaccines}. Keep only one.",
                    file=file,
                    date=day(date),
                    vaccines=names(sorted(twice)),
                )
            )
        issues[date] += shipments
    last = max(row.date for row in delivered)
    complete = scenario.last_day(scenario.period_of(last))
    notes = reader.notes
    if until and until > complete:
        notes += with_english(
            lambda: [
                tr(
                    "{file} has no delivery after {date}, so none is taken to have come.",
                    file=actual.name,
                    date=day(last),
                )
            ]
        )
    issued = tuple(SupplierForecast(date, tuple(rows)) for date, rows in sorted(issues.items()))
    return History(tuple(delivered), issued, until or complete, tuple(notes))


def forecast_files(paths: Sequence[Path]) -> list[Path]:
    """The files themselves, and the tables in any folder, without hidden files or Excel's lock files."""
    files = []
    for path in paths:
        try:
            inside = sorted(path.iterdir()) if os.path.isdir(path) else None
        except OSError as error:
            raise InputError(
                tr("Could not open the folder {folder}: {reason}.", folder=path, reason=error.strerror)
            ) from error
        tables = [
            file for file in inside or () if file.suffix.lower() in SUFFIXES and file.name[0] not in ".~"
        ]
        if inside is not None and not tables:
            raise InputError(tr("The folder {folder} holds no CSV file or workbook.", folder=path))
        files += tables or [path]
    if len(files) > MOST_FORECASTS:
        raise InputError(
            tr(
                "There are {number} forecasts, and the limit is {most}.",
                number=count(len(files)),
                most=count(MOST_FORECASTS),
            )
        )
    return list(dict.fromkeys(files))


def _issued(file: Path) -> dt.date:
    try:
        file.stat()
    except FileNotFoundError as error:
        raise InputError(tr("There is no file or folder {path}.", path=file)) from error
    except OSError as error:
        cause = why_unread(file, error)
        raise InputError(tr("Could not read {path}: {cause}.", path=file, cause=cause)) from error
    found = set()
    for parts in _DATE_IN_NAME.findall(file.stem):
        with contextlib.suppress(ValueError):
            found.add(dt.date(*map(int, parts)))
    dates = [date for date in found if limits.FIRST_YEAR <= date.year <= limits.LAST_YEAR]
    if len(dates) != 1:
        raise InputError(
            tr(
                "{file}: a forecast's name must hold one date, the day it was issued, year first. For "
                "example: forecast-2021-05-07.csv.",
                file=file,
            )
        )
    return dates[0]


class _Reader:
    def __init__(self, scenario: Scenario) -> None:
        self._vaccines = tuple(vaccine.name for vaccine in scenario.vaccines)
        self._files_by_note: dict[str, list[str]] = {}
        self._on_names: dict[str, str] = {}

    @property
    def notes(self) -> list[str]:
        on_files = [f"{names(files, 1)}: {text}" for text, files in self._files_by_note.items()]
        return [*self._on_names.values(), *on_files]

    def shipments(self, file: Path, task: Task) -> list[Shipment]:
        try:
            return self._shipments(file, task)
        except Ambiguous as question:
            raise InputError(
                tr(
                    "{file}: {question} Settle that with `vaxgui import`, which writes a clean table, or "
                    "save the file with the columns date (year first), vaccine and doses.",
                    file=file,
                    question=question,
                )
            ) from question
        except InputError as error:
            raise InputError(str(error) if str(file) in str(error) else f"{file}: {error}") from error

    def _shipments(self, file: Path, task: Task) -> list[Shipment]:
        source = load_file(file, task=task.step(0, 0.5))
        reading = read_figures(source, Wanted(vaccines=self._vaccines, growing=True), None, task.step(0.5, 1))
        if reading.problem:
            raise reading.problem
        for note in reading.notes:
            self._files_by_note.setdefault(note.text, []).append(file.name)
        written = sorted({figure.vaccine for figure in reading.figures})
        known = {name: vaccine for name in written if (vaccine := self._vaccine(name))}
        if not known:
            own = names(self._vaccines, 10)
            if not any(written):
                raise InputError(tr("It names no vaccine, but the scenario has {vaccines}.", vaccines=own))
            raise InputError(
                tr("It names {found}, but the scenario has {vaccines}.", found=names(written), vaccines=own)
            )
        shipments = [
            Shipment(known[row.vaccine], row.date, row.doses)
            for row in reading.figures
            if row.vaccine in known
        ]
        if max(row.doses for row in shipments) > limits.DOSES:
            raise InputError(tr("A delivery has more than {most} doses.", most=count(limits.DOSES)))
        if max(Counter(row.vaccine for row in shipments).values()) > limits.DELIVERIES_PER_VACCINE:
            raise InputError(
                tr("A vaccine has more than {most} deliveries.", most=count(limits.DELIVERIES_PER_VACCINE))
            )
        return shipments

    def _vaccine(self, name: str) -> str | None:
        """The scenario's vaccine of that name, or else the only one that is the same product."""
        same = [vaccine for vaccine in self._vaccines if folded(vaccine) == folded(name)]
        if same or (not name and len(self._vaccines) == 1):
            return (same or self._vaccines)[0]
        product = product_of(name)
        alike = [
            vaccine for vaccine in self._vaccines if product is not None and product_of(vaccine) == product
        ]
        (self._on_names[name],) = with_english(lambda: [_matched(name, alike)])
        return alike[0] if len(alike) == 1 else None


def _matched(name: str, alike: list[str]) -> str:
    if len(alike) == 1:
        return tr("{name} is taken to be the scenario's {vaccine}.", name=names([name]), vaccine=names(alike))
    if not name:
        return tr("Rows that name no vaccine are left out: they match no single vaccine of the scenario.")
    return tr(
        "Rows of {name} are left out: they match no single vaccine of the scenario.", name=names([name])
    )
