"""The dates of a whole column or header, which settle what one date leaves open."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

from vaxgui.sheets.importing.cells import Cell, text_of
from vaxgui.sheets.importing.result import Reading
from vaxgui.task import Task
from vaxgui.text import dates, formats
from vaxgui.text.dates import ORDERS, Readings, Written
from vaxgui.text.habits import Order
from vaxgui.text.questions import Ambiguous, Answer, names, quoted
from vaxgui.text.translation import marked, tr

# Without their times of day, 100,000 different cells are a few hundred dates.
_PLAIN_TIME = re.compile(r"(?<=\d)[T ]\d\d?:\d\d[\d:.]*(?: ?[AP]M|Z|[-+][\d:]+)?$")
_LONGEST_STEP = 120  # days between neighbours in a run of dates that may cross a new year


def read_dates(
    cells: Sequence[Cell], series: Sequence[object], reading: Reading, task: Task
) -> list[dt.date | None]:
    """A date for each cell, or None. `series` tells runs of dates apart."""
    texts = _texts(cells)
    written = _written(texts, reading, task)
    written = _months_with_short_years(written) if reading.choices.year is None else written
    # “March 2021” among the days of March is their subtotal, or a slip.
    shorter = ((day.year, day.in_year(2020)) for day in written.values() if day.unit != "month")
    months = {(year, date.month) for year, date in shorter if date}
    written = {text: day for text, day in written.items() if day.unit != "month" or day[:2] not in months}
    if any(day.unit == "week" and not day.month for day in written.values()):
        reading.note(tr("A week is dated by its Monday."))
    if any(day.unit == "month" for day in written.values()):
        reading.note(tr("A month is dated by its first day."))
    real = [cell.day for cell in set(cells) if isinstance(cell, dt.date)]
    typed = [day.day for text, day in written.items() if None not in dates.readings(text)]
    if typed and len(real) > 1 and max(real) <= 12 < min(typed):
        text = tr("Check the dates: only those after the 12th are text, as when Excel swaps day and month.")
        reading.note(text)
    if any(day.year is None for day in written.values()):
        return _with_years(texts, series, written, reading)
    days = {text: day.in_year(0) for text, day in written.items()}
    return [days.get(text) for text in texts]


def read_expiries(reading: Reading, task: Task) -> list[dt.date | None]:
    """For each row, if there is such a column. A lot that is marked 03/27 lasts to the end of that month."""
    if reading.expires is None:
        return []
    texts = [
        re.sub(r"^(\d\d?|[^\W\d]+\.?)([-/ ])(\d\d)$", r"\1\g<2>20\3", text)
        for text in _texts(reading.expires.cells)
    ]
    order = dates.proven_order(map(text_of, reading.date.sample)) if reading.date else None
    days = {}
    for text, day in _written(texts, reading, task, order).items():
        if day.year:
            days[text] = day.as_expiry()
    unread = (row for row in reading.kept or () if texts[row] and texts[row] not in days)
    reading.note_rows(marked("Expiry dates that cannot be read were left out: {rows}."), unread, "expires")
    return [days.get(text) for text in texts]


def _texts(cells: Sequence[Cell]) -> list[str]:
    texts = {cell: _PLAIN_TIME.sub("", text_of(cell)) for cell in set(cells)}
    return [texts[cell] for cell in cells]


def _written(
    texts: Sequence[str], reading: Reading, task: Task, usual: Order | None = None
) -> dict[str, Written]:
    distinct = list(dict.fromkeys(texts))
    languages = dates.languages_of(text for text in distinct if re.search(r"[^\W\d]{2}", text))
    found: dict[str, Readings] = {}
    for text in distinct:
        task.raise_if_stopped()
        serial = dates.serial_in(text)
        found[text] = dates.readings(serial.isoformat() if serial else text, languages)
    if example := next((text for text in distinct if dates.serial_in(text)), None):
        day = formats.day(dates.serial_in(example) or dt.date.min)
        reading.note(tr("Numbers were read as Excel's dates: {number} is {date}.", number=example, date=day))
    # Among 2021-11, 2021-12 and 2021-13, none is a month.
    pairs = (text for text in distinct if re.fullmatch(r"20\d\d[-/]\d\d?|\d\d?[-/]20\d\d", text))
    weeks = {text: sorted(map(int, re.split("[-/]", text))) for text in pairs}
    if any(12 < week <= 53 for week, _ in weeks.values()):
        found |= {text: dates.readings(f"{year}-W{week}") for text, (week, year) in weeks.items()}
    if all(re.fullmatch(r"20\d\dS[12]|", text) for text in distinct):  # DHIS2's halves of a year
        found = {text: dates.readings(f"{text[:4]}Q{2 * int(text[5]) - 1}") for text in distinct if text}
    order = reading.choices.date_order or _order(found, reading, usual)
    return {text: own for text, ways in found.items() if (own := ways.get(None) or ways.get(order))}


def _order(found: Mapping[str, Readings], reading: Reading, usual: Order | None) -> Order | None:
    open_dates = {text: ways for text, ways in found.items() if ways and None not in ways}
    orders = dates.possible_orders(open_dates.values())
    if not open_dates or usual in orders:
        return usual
    if not orders:
        clash = [
            next((text for text, ways in open_dates.items() if order not in ways), "")
            for order in ("mdy", "dmy")
        ]
        text = tr("The dates are not all written in one order: {dates}. Which is right?", dates=names(clash))
        answers = [Answer(tr(label), "date_order", own) for own, label in ORDERS.items()]
        raise Ambiguous(text, "date_order", answers)
    if "dmy" in orders and "mdy" in orders and all("." in text[:3] for text in open_dates):
        orders.remove("mdy")  # no country writes the month first with points
        reading.note(tr("Dates written with points were read day first."), "date_order")
    for text, ways in open_dates.items():
        if len({ways[order] for order in orders}) > 1:
            raise dates.order_question(text, ways, orders)
    return orders[0]


def _months_with_short_years(written: dict[str, Written]) -> dict[str, Written]:
    """Excel shows months as Nov-21, Dec-21, Jan-22."""
    if len(written) < 3 or not all(re.fullmatch(r"[^\W\d]+\.?[-' ]+[23]\d", text) for text in written):
        return written
    months = sorted(day.day * 12 + day.month for day in written.values())
    if any(later - earlier != 1 for earlier, later in pairwise(months)):
        return written
    return {text: Written(2000 + day.day, day.month, 1, "month") for text, day in written.items()}


def _with_years(
    texts: Sequence[str], series: Sequence[object], written: Mapping[str, Written], reading: Reading
) -> list[dt.date | None]:
    places = {text: _day_of_year(day) for text, day in written.items() if day.year is None}
    if (year := reading.choices.year) is None:
        sheet = reading.table.sheet
        above = f"{sheet.name} {sheet.rows[: reading.table.header_row]}"
        named = Counter(map(int, re.findall(r"(?<!\d)20\d\d(?!\d)", above)))
        named.update(day.year for day in written.values() if day.year)
        example = quoted(next(iter(places)))
        text = tr("Dates such as {text} have no year. In which year do they begin?", text=example)
        raise Ambiguous(text, "year", [Answer(str(year), "year", year) for year, _ in named.most_common(3)])
    later = _new_years([(row, places[text]) for row, text in enumerate(texts) if text in places], series)
    if any(later.values()):
        text = tr("The dates run on from {first} into {last}.", first=year, last=year + max(later.values()))
        reading.note(text, "year")
    return [
        written[text].in_year(year + later.get(row, 0)) if text in written else None
        for row, text in enumerate(texts)
    ]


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
