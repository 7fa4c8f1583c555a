"""A table of futures: for each, what came of the promised deliveries, and when."""

import datetime as dt
import functools
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.model import Scenario
from vaxgui.sheets.importing.source.cells import Cell, Source, is_empty, is_error, text_of
from vaxgui.sheets.importing.source.load import load_file
from vaxgui.simulation.brought import Came
from vaxgui.text import dates, numbers
from vaxgui.text.formats import count, day
from vaxgui.text.habits import Habits
from vaxgui.text.questions import names, quoted
from vaxgui.text.spelling import folded
from vaxgui.text.translation import tr

COLUMNS = ("future", "vaccine", "promised", "date", "doses")
MOST_PARTS = 20


def read_futures(planned: Scenario, path: Path) -> list[Came]:
    """Raises `InputError`, naming the file and the row."""
    try:
        rows = list(_came(planned, dict(_cells(load_file(path)))))
        parts = Counter((came.future, came.vaccine, came.promised) for came in rows)
        if not rows or max(parts.values()) > MOST_PARTS:
            raise InputError(
                tr(
                    "It must have a row, and at most {most} for one promise in one future.",
                    most=count(MOST_PARTS),
                )
            )
    except InputError as error:
        raise InputError(str(error) if str(path) in str(error) else f"{path}: {error}") from error
    return rows


def _cells(source: Source) -> Iterator[tuple[int, list[Cell]]]:
    """The rows below the headings, by number, in the order of COLUMNS."""
    found = [
        (sheet, number, headings)
        for sheet in source.sheets
        for number, row in enumerate(sheet.rows[:50], 1)
        if all((headings := [folded(text_of(cell)) for cell in row]).count(name) == 1 for name in COLUMNS)
    ]
    if len({sheet for sheet, _, _ in found}) != 1:
        raise InputError(
            tr("It must have one table, with each of the headings {headings} once.", headings=names(COLUMNS))
        )
    sheet, above, headings = found[0]
    places = [headings.index(name) for name in COLUMNS]
    for number, row in enumerate(sheet.rows[above:], above + 1):
        cells = [row[place] if place < len(row) else "" for place in places]
        if not all(map(is_empty, cells)) and folded(text_of(cells[-1])) != COLUMNS[-1]:
            yield number, cells


def _came(planned: Scenario, rows: dict[int, list[Cell]]) -> Iterator[Came]:
    order = dates.proven_order({cell for row in rows.values() for cell in row[2:4] if isinstance(cell, str)})
    mark = numbers.decimal_mark({row[4] for row in rows.values() if isinstance(row[4], str)})
    vaccines = {folded(vaccine.name): number for number, vaccine in enumerate(planned.vaccines)}
    promises = [{lot.date for lot in vaccine.deliveries} for vaccine in planned.vaccines]
    futures: dict[str, int] = {}

    @functools.cache
    def date(cell: Cell) -> dt.date:
        found = (
            cell
            if isinstance(cell, dt.date)
            else dates.read_date(text_of(cell), order and Habits(order=order))
        )
        if found is None:
            raise InputError(tr("{text} is not a date such as 2027-03-31", text=quoted(text_of(cell))) + ".")
        return found

    def doses(cell: Cell) -> float:
        hint = mark and Habits(mark, "," if mark == "." else ".")
        found = cell if isinstance(cell, float) else numbers.read_number(text_of(cell), hint)
        if found is None or not 0 <= found <= limits.DOSES:
            raise InputError(
                tr(
                    "{text} is not a number of doses from 0 to {most}.",
                    text=quoted(text_of(cell)),
                    most=count(limits.DOSES),
                )
            )
        return found

    for number, (future, vaccine, promised, came, amount) in rows.items():
        try:
            if is_empty(future) or is_error(future):
                raise InputError(tr("It names no future."))
            if (name := folded(text_of(vaccine))) not in vaccines:
                own = names([row.name for row in planned.vaccines], 10)
                raise InputError(
                    tr(
                        "It names {found}, but the scenario has {vaccines}.",
                        found=quoted(text_of(vaccine)),
                        vaccines=own,
                    )
                )
            brought, key = doses(amount), futures.setdefault(folded(text_of(future)), len(futures))
            own_vaccine, due = vaccines[name], date(promised)
            arrival = due if is_empty(came) and not brought else date(came)
            if due not in promises[own_vaccine]:
                raise InputError(
                    tr(
                        "The plan has no delivery of {vaccine} that is promised for {date}.",
                        vaccine=planned.vaccines[own_vaccine].name,
                        date=day(due),
                    )
                )
            yield Came(key, own_vaccine, due, arrival, brought)
        except InputError as error:
            raise InputError(tr("Row {row}: {text}", row=number, text=error)) from error
