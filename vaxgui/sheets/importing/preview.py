"""One import from end to end: the file, the mapping, what was read, and what it would change."""

import datetime as dt
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from vaxgui.errors import InputError
from vaxgui.scenario.mapping import Mapping
from vaxgui.sheets.importing.editing import edited
from vaxgui.sheets.importing.own_report import own_mapping
from vaxgui.sheets.importing.reading import read_figures
from vaxgui.sheets.importing.remembering import confirmed, recalled, remembered_in, with_mapping
from vaxgui.sheets.importing.source.cells import Source
from vaxgui.sheets.importing.state import Reading, Wanted
from vaxgui.sheets.importing.targets.target import Change, Settings, Target, suggested_vaccines
from vaxgui.task import Task
from vaxgui.text.formats import count
from vaxgui.text.translation import tr

MOST_PRODUCTS = 60


@dataclass(frozen=True)
class Request:
    """Without a `mapping`, the one that the scenario remembers for the file is used, with these names to
    `rename` too."""

    mapping: Mapping | None = None
    mode: str = ""
    since: dt.date | None = None
    until: dt.date | None = None
    encoding: str | None = None
    delimiter: str | None = None
    rename: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Preview:
    """`totals` and `spans` are by product, or else by region. There is a `change` or a `problem`."""

    request: Request
    source: Source
    reading: Reading
    totals: Counter[str]
    spans: dict[str, tuple[dt.date, dt.date]]
    settings: Settings
    change: Change | None
    problem: InputError | None

    @property
    def mapping(self) -> Mapping:
        return self.request.mapping or Mapping()


Loader = Callable[[str | None, str | None, Task], Source]


def preview_of(request: Request, load: Loader, target: Target, last: Preview | None, task: Task) -> Preview:
    """Reuses what still holds of the `last` one. Raises `InputError` if the file cannot be read at all."""
    if last and (last.request.encoding, last.request.delimiter) != (request.encoding, request.delimiter):
        last = None
    source = last.source if last else load(request.encoding, request.delimiter, task.step(0, 0.6))
    wanted = replace(target.wanted, since=request.since, until=request.until)
    ours = own_mapping(source, wanted.measure)
    mapping = request.mapping or _recalled(source, wanted, ours, target, request.rename, task)
    if last and (last.reading.wanted, _of_reading(last.mapping)) == (wanted, _of_reading(mapping)):
        reading = last.reading
    else:
        reading = read_figures(source, wanted, mapping, task.step(0.6, 1))
    totals, spans = Counter[str](), dict[str, tuple[dt.date, dt.date]]()
    for figure in reading.figures:
        name = figure.region if target.vaccines is None else figure.vaccine
        totals[name] += figure.doses
        spans[name] = spans.get(name, (figure.date,))[0], figure.date
    settings, change, problem = (
        Settings(mode=request.mode or next(iter(target.modes), "")),
        None,
        reading.problem,
    )
    if problem is None:
        try:
            settings = _completed(settings, mapping, reading, totals, target)
            change = target.change(reading.figures, settings)
            own = {"goes_to": mapping.goes_to | dict(settings.vaccines), "meaning": settings.meaning}
            if not ours:
                change = replace(
                    change, data=with_mapping(change.data, confirmed(reading).model_copy(update=own))
                )
        except InputError as error:
            problem = error
    return Preview(
        replace(request, mapping=mapping), source, reading, totals, spans, settings, change, problem
    )


def _recalled(
    source: Source, wanted: Wanted, ours: Mapping | None, target: Target, names: dict[str, str], task: Task
) -> Mapping:
    """A name that was matched once holds for tables of any layout."""
    remembered = remembered_in(target.data)
    mapping = ours or recalled(source, wanted, remembered, task) or Mapping()
    known = {old: new for own in remembered for old, new in own.rename.items() if new in wanted.regions}
    return edited(mapping, "rename", (known | mapping.rename | names).items())


def _of_reading(mapping: Mapping) -> Mapping:
    return mapping.model_copy(update={"goes_to": {}, "meaning": ""})


def _completed(
    settings: Settings, mapping: Mapping, reading: Reading, totals: Counter[str], target: Target
) -> Settings:
    if target.vaccines is not None and len(totals) > MOST_PRODUCTS:
        text = tr(
            "The vaccine column has {names} different names. Is it the right one?", names=count(len(totals))
        )
        raise InputError(text)
    suggested = suggested_vaccines(totals, target) if target.vaccines is not None else {}
    possible = {None, *(target.vaccines or ()), *(name[:200] for name in totals if target.room)}
    chosen = {product: name for product, name in mapping.goes_to.items() if name in possible}
    vaccines = {product: chosen.get(product, name) for product, name in suggested.items()}
    meaning = mapping.meaning if mapping.meaning in target.meanings else target.meaning_of(reading)
    return replace(settings, vaccines=vaccines, meaning=meaning)
