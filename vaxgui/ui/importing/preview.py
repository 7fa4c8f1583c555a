"""What the import dialog shows, worked out away from the window."""

import datetime as dt
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from vaxgui.errors import InputError
from vaxgui.sheets.importing.cells import Source
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.reading import Reading, read_figures
from vaxgui.sheets.importing.selection import values_of
from vaxgui.sheets.importing.targets import Change, Settings, Target, suggested_vaccines, totals_of
from vaxgui.task import Task

MOST_VALUES = 1000
MOST_PRODUCTS = 60


@dataclass(frozen=True)
class Request:
    """`settings` holds only what the user chose; the rest is suggested."""

    choices: Choices
    settings: Settings = field(default_factory=Settings)
    encoding: str | None = None
    delimiter: str | None = None


@dataclass(frozen=True, eq=False)
class Preview:
    """`values` are those that a filter can choose from, by column. There is a `change` or a `problem`."""

    request: Request
    source: Source
    reading: Reading
    values: dict[str, list[str]]
    totals: Counter[str]
    spans: dict[str, tuple[dt.date, dt.date]]
    settings: Settings
    change: Change | None
    problem: InputError | None


Loader = Callable[[str | None, str | None, Task], Source]


def preview_of(request: Request, load: Loader, target: Target, last: Preview | None, task: Task) -> Preview:
    """Reuses what still holds of the `last` one. Raises `InputError` if the file cannot be read at all."""
    if last and (last.request.encoding, last.request.delimiter) != (request.encoding, request.delimiter):
        last = None
    source = last.source if last else load(request.encoding, request.delimiter, task.step(0, 0.6))
    if last and last.request.choices == request.choices:
        reading, values = last.reading, last.values
    else:
        reading = read_figures(source, request.choices, task.step(0.6, 1))
        values = _filter_values(reading)
    totals = totals_of(reading.figures)
    firsts = {figure.vaccine: figure.date for figure in reversed(reading.figures)}
    spans = {figure.vaccine: (firsts[figure.vaccine], figure.date) for figure in reading.figures}
    settings, change, problem = request.settings, None, reading.problem
    if problem is None:
        try:
            settings = _completed(settings, reading, totals, target)
            change = target.change(reading.figures, settings)
        except InputError as error:
            problem = error
    return Preview(request, source, reading, values, totals, spans, settings, change, problem)


def _filter_values(reading: Reading) -> dict[str, list[str]]:
    columns = reading.table.columns if reading.table else []
    free = [column for column in columns if column is not reading.date and column not in reading.doses]
    return {column.name: sorted(values_of(column)[:MOST_VALUES], key=str.casefold) for column in free}


def _completed(settings: Settings, reading: Reading, totals: Counter[str], target: Target) -> Settings:
    if target.vaccines is not None and len(totals) > MOST_PRODUCTS:
        raise InputError(f"The vaccine column has {len(totals):,} different names. Is it the right column?")
    suggested = suggested_vaccines(totals, target) if target.vaccines is not None else {}
    vaccines = {product: settings.vaccines.get(product, name) for product, name in suggested.items()}
    return replace(settings, vaccines=vaccines, meaning=settings.meaning or target.meaning_of(reading))
