"""What the import dialog shows, worked out away from the window."""

import datetime as dt
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from vaxgui.errors import InputError
from vaxgui.sheets.importing.cells import Source
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.reading import read_figures
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.targets import Change, Settings, Target, suggested_vaccines
from vaxgui.task import Task
from vaxgui.text.formats import count
from vaxgui.text.translation import tr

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
    """`values` are those that a filter can choose from, by column. `totals` and `spans` are by product, or
    else by region. There is a `change` or a `problem`."""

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
    totals, spans = Counter[str](), dict[str, tuple[dt.date, dt.date]]()
    for figure in reading.figures:
        name = figure.region if target.vaccines is None and reading.region else figure.vaccine
        totals[name] += figure.doses
        spans[name] = spans.get(name, (figure.date,))[0], figure.date
    settings, change, problem = request.settings, None, reading.problem
    if problem is None:
        try:
            settings = _completed(settings, reading, totals, target)
            change = target.change(reading.figures, settings)
        except InputError as error:
            problem = error
    return Preview(request, source, reading, values, totals, spans, settings, change, problem)


def _filter_values(reading: Reading) -> dict[str, list[str]]:
    free = [own for own in reading.table.columns if own is not reading.date and own not in reading.doses]
    return {
        column.name: sorted(set(list(column.spellings.values())[:MOST_VALUES]), key=str.casefold)
        for column in free
    }


def _completed(settings: Settings, reading: Reading, totals: Counter[str], target: Target) -> Settings:
    if target.vaccines is not None and len(totals) > MOST_PRODUCTS:
        raise InputError(
            tr(
                "The vaccine column has {names} different names. Is it the right one?",
                names=count(len(totals)),
            )
        )
    suggested = suggested_vaccines(totals, target) if target.vaccines is not None else {}
    vaccines = {product: settings.vaccines.get(product, name) for product, name in suggested.items()}
    return replace(settings, vaccines=vaccines, meaning=settings.meaning or target.meaning_of(reading))
