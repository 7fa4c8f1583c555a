"""The dates of a whole column or header, which settle what one date leaves open."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

from vaxgui.sheets.importing.cells import Cell, text_of
from vaxgui.sheets.importing.choices import Choices, Order
from vaxgui.task import Task
from vaxgui.text import dates
from vaxgui.text.dates import ORDERS, Readings, Written
from vaxgui.text.questions import Ambiguous, Answer, Note, quoted

# Without their times of day, 100,000 different cells are a few hundred dates.
_PLAIN_TIME = re.compile(r"(?<=\d)[T ]\d\d?:\d\d[\d:.]*(?: ?[AP]M|Z|[-+][\d:]+)?$")
_LONGEST_STEP = 120  # days between neighbours in a run of dates that may cross a new year


def read_dates(
    cells: Sequence[Cell],
    series: Sequence[object],
    choices: Choices,
    hint: str,
    notes: list[Note],
    task: Task,
) -> list[dt.date | None]:
    """A date for each cell, or None. `series` tells runs of dates apart; `hint` may name the year."""
    cells = [_PLAIN_TIME.sub("", cell) if isinstance(cell, str) and ":" in cell else cell for cell in cells]
    distinct = list(dict.fromkeys(cells))
    texts = {cell: text_of(cell) for cell in distinct if cell != ""}
    languages = dates.languages_of(text for text in texts.values() if re.search(r"[^\W\d]{2}", text))
    found: dict[Cell, Readings] = {}
    for cell, text in texts.items():
        task.raise_if_stopped()
        known = cell if isinstance(cell, dt.date) else dates.serial_in(text)
        found[cell] = (
            {None: Written(known.year, known.month, known.day)} if known else dates.readings(text, languages)
        )
    _tell_weeks_from_months(texts, found)
    order = choices.date_order or _order(texts, found, notes)
    written = {cell: day for cell, ways in found.items() if (day := ways.get(None) or ways.get(order))}
    written = _months_with_short_years(texts, written) if choices.year is None else written
    # “March 2021” among the days of March is their subtotal, or a slip.
    months = {day[:2] for day in written.values() if day.unit == "day"}
    written = {cell: day for cell, day in written.items() if day.unit != "month" or day[:2] not in months}
    notes += _remarks(texts, found, written)
    if any(day.year is None for day in written.values()):
        return _with_years(cells, series, written, _year(texts, written, choices, hint), notes)
    days = {cell: day.in_year(0) for cell, day in written.items()}
    return [days.get(cell) for cell in cells]


def _tell_weeks_from_months(texts: Mapping[Cell, str], found: dict[Cell, Readings]) -> None:
    """Among 2021-11, 2021-12 and 2021-13, none is a month."""
    pairs = {
        cell: sorted(map(int, pair.groups()))
        for cell, text in texts.items()
        if (pair := re.fullmatch(r"(20\d\d)[-/](\d\d?)", text) or re.fullmatch(r"(\d\d?)[-/](20\d\d)", text))
    }
    if any(12 < week <= 53 for week, _ in pairs.values()):
        found.update({cell: dates.readings(f"{year}-W{week}") for cell, (week, year) in pairs.items()})


def _order(texts: Mapping[Cell, str], found: Mapping[Cell, Readings], notes: list[Note]) -> Order | None:
    open_dates = {texts[cell]: ways for cell, ways in found.items() if ways and None not in ways}
    if not open_dates:
        return None
    orders = dates.possible_orders(open_dates.values())
    if not orders:
        day_first = next((text for text, ways in open_dates.items() if "mdy" not in ways), "")
        other = next((text for text, ways in open_dates.items() if "dmy" not in ways), "")
        raise Ambiguous(
            f"The dates are not all written in one order: {quoted(day_first)} and {quoted(other)}. "
            "Which is right?",
            "date_order",
            [Answer(label.capitalize(), "date_order", order) for order, label in ORDERS.items()],
        )
    if "dmy" in orders and "mdy" in orders and all("." in text[:3] for text in open_dates):
        orders.remove("mdy")  # no country writes the month first with points
        notes.append(Note("Dates written with points were read day first.", "date_order"))
    for text, ways in open_dates.items():
        if len({ways[order] for order in orders}) > 1:
            raise dates.order_question(text, ways, orders)
    return orders[0]


def _months_with_short_years(texts: Mapping[Cell, str], written: dict[Cell, Written]) -> dict[Cell, Written]:
    """Excel shows months as Nov-21, Dec-21, Jan-22."""
    if len(written) < 3 or not all(re.fullmatch(r"[^\W\d]+\.?[-' ]+[23]\d", texts[cell]) for cell in written):
        return written
    months = sorted(day.day * 12 + day.month for day in written.values())
    if any(later - earlier != 1 for earlier, later in pairwise(months)):
        return written
    return {cell: Written(2000 + day.day, day.month, 1, "month") for cell, day in written.items()}


def _remarks(
    texts: Mapping[Cell, str], found: Mapping[Cell, Readings], written: Mapping[Cell, Written]
) -> list[Note]:
    units = {day.unit for day in written.values() if day.unit == "month" or not day.month}
    notes = [Note("A week is dated by its Monday.")] * ("week" in units)
    notes += [Note("A month is dated by its first day.")] * ("month" in units)
    if serial := next((text for text in texts.values() if dates.serial_in(text)), None):
        notes.append(Note(f"Numbers were read as Excel's dates: {serial} is {dates.serial_in(serial)}."))
    real = [cell for cell in written if isinstance(cell, dt.date)]
    typed = [day for cell, day in written.items() if None not in found[cell]]
    if typed and all(day.day > 12 for day in typed) and len(real) > 1 and all(day.day <= 12 for day in real):
        notes.append(
            Note(
                "Check the dates: those up to the 12th are Excel dates and the others are text, "
                "which is what happens when Excel has swapped day and month."
            )
        )
    return notes


def _year(texts: Mapping[Cell, str], written: Mapping[Cell, Written], choices: Choices, hint: str) -> int:
    if choices.year is not None:
        return choices.year
    example = next(texts[cell] for cell, day in written.items() if day.year is None)
    named = Counter(int(year) for year in re.findall(r"(?<!\d)20\d\d(?!\d)", hint))
    named.update(day.year for day in written.values() if day.year)
    raise Ambiguous(
        f"Dates such as {quoted(example)} have no year. In which year do they begin?",
        "year",
        [Answer(str(year), "year", year) for year, _ in named.most_common(3)],
    )


def _with_years(
    cells: Sequence[Cell],
    series: Sequence[object],
    written: Mapping[Cell, Written],
    year: int,
    notes: list[Note],
) -> list[dt.date | None]:
    places = {cell: _day_of_year(day) for cell, day in written.items() if day.year is None}
    run = [(row, places[cell]) for row, cell in enumerate(cells) if cell in places]
    later = _new_years(run, series)
    days = [
        written[cell].in_year(year + later.get(row, 0)) if cell in written else None
        for row, cell in enumerate(cells)
    ]
    if any(later.values()):
        notes.append(Note(f"The dates run on from {year} into {year + max(later.values())}.", "year"))
    return days


def _day_of_year(day: Written) -> int:
    return day.day * 7 - 6 if day.unit == "week" else dt.date(2020, day.month, day.day).timetuple().tm_yday


def _new_years(run: Sequence[tuple[int, int]], series: Sequence[object]) -> dict[int, int]:
    """How many new years lie before each row: by the order of the rows where they are one run, and
    otherwise by the longest stretch of the year without a date."""
    steps = list(pairwise(run))
    crossings = [(a, b) for (a, before), (b, after) in steps if abs(before - after) > 366 - _LONGEST_STEP]
    if all(before <= after for (_, before), (_, after) in steps) or not crossings:
        return {}
    if all(series[a] == series[b] for a, b in crossings):
        for ordered in (run, run[::-1]):
            if all((after - before) % 366 <= _LONGEST_STEP for (_, before), (_, after) in pairwise(ordered)):
                later = {ordered[0][0]: 0}
                for (previous, before), (row, after) in pairwise(ordered):
                    later[row] = later[previous] + (after < before)
                return later
    places = sorted({place for _, place in run})
    gap, last = max((after - before, before) for before, after in pairwise(places))
    if gap <= max(60, places[0] + 366 - places[-1]):
        return {}
    return {row: int(place <= last) for row, place in run}
