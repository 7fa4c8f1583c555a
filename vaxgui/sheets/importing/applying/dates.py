"""The dates of a whole column or header, which settle what one date leaves open."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from vaxgui.sheets.importing.source.cells import Cell, is_empty, is_error, is_failure, text_of
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import Codes
from vaxgui.task import Task
from vaxgui.text import dates, formats
from vaxgui.text.dates import ORDERS, Readings, Written
from vaxgui.text.habits import Order
from vaxgui.text.questions import Ambiguous, Answer, names, quoted
from vaxgui.text.translation import marked, tr

# Without their times of day, 100,000 different cells are a few hundred dates.
_PLAIN_TIME = re.compile(r"(?<=\d)[T ]\d\d?:\d\d[\d:.]*(?: ?[AP]M|Z|[-+][\d:]+)?$")
_FROM_1904 = dt.timedelta(days=1462)
_LONGEST_STEP = 120  # days between neighbours in a run of dates that may cross a new year


def ordinals_of(reading: Reading, task: Task) -> list[Codes]:
    """For each column of figures, each row's date as an ordinal, or 0. A heading may hold the date, or the
    part of it that the row's own cell lacks."""
    column, size = reading.column("date"), len(reading.table.row_numbers)
    parts = [reading.part(own) for own in reading.columns("figure")]
    if not any(part.date for part in parts):
        if column is None:
            return [np.ones(size, np.int32)] * max(1, len(parts))
        column = column.filled_down if reading.stated.fill_down else column
        cells = [
            swapped(x) if reading.stated.swapped and isinstance(x, dt.date) else x for x in column.values
        ]
        vaccines = reading.column("vaccine")
        series = vaccines.name_codes if vaccines else np.zeros(size, np.int32)
        return [_read(_texts(cells), column.codes, series, reading, task)] * max(1, len(parts))
    if column is None:
        series = np.unique([part.vaccine for part in parts], return_inverse=True)[1].astype(np.int32)
        days = _read(
            _texts([part.date for part in parts]),
            np.arange(len(parts), dtype=np.int32),
            series,
            reading,
            task,
        )
        return [np.full(size, day) for day in days]
    texts = [
        "/".join(sorted([part.date, own], key=str.isdecimal))
        for part in parts
        for own in _texts(column.values)
    ]
    codes = np.concatenate([column.codes + place * len(column.values) for place in range(len(parts))])
    return np.split(_read(texts, codes, np.zeros_like(codes), reading, task), len(parts))


def swapped(date: dt.date) -> dt.date:
    return date.replace(month=date.day, day=date.month) if date.day <= 12 else date


def _read(texts: list[str], codes: Codes, series: Codes, reading: Reading, task: Task) -> Codes:
    """For each of the `codes`, which are places among the `texts`. `series` tells runs of dates apart."""
    if reading.mapping.weeks == "sunday":
        texts = [_as_sunday_week(text, reading.stated.year) for text in texts]
    written = _written(texts, reading, task)
    written = _months_with_short_years(written) if reading.stated.year is None else written
    # “March 2021” among the days of March is their subtotal, or a slip.
    shorter = ((day.year, day.in_year(2020)) for day in written.values() if day.unit != "month")
    months = {(year, date.month) for year, date in shorter if date}
    written = {text: day for text, day in written.items() if day.unit != "month" or day[:2] not in months}
    if any(day.unit == "week" and not day.month for day in written.values()):
        reading.hints.weeks = True
        if reading.wanted.measure != "stock" or not reading.hints.closing:
            reading.note(tr("A week is dated by its Monday."), "weeks")
    if any(day.unit == "month" for day in written.values()):
        reading.note(tr("A month is dated by its first day."))
    if any(day.year is None for day in written.values()):
        days = _with_years([texts[code] for code in codes], series.tolist(), written, reading)
        return np.array([day.toordinal() if day else 0 for day in days], np.int32)
    ordinals = {text: date.toordinal() for text, day in written.items() if (date := day.in_year(0))}
    return np.array([ordinals.get(text, 0) for text in texts], np.int32)[codes]


def _as_sunday_week(text: str, year: int | None) -> str:
    """In DHIS2's code for it, since its year may have a week 53 that the ISO year lacks."""
    numbers = sorted(re.findall(r"\d+", text), key=len)
    if len(numbers) == 1 and len(numbers[0]) < 3 and year:
        numbers.append(str(year))
    weekly = list(map(len, numbers)) in ([1, 4], [2, 4]) and 0 < int(numbers[0]) < 54
    return f"{numbers[1]}SunW{int(numbers[0])}" if weekly else text


def expiries_of(reading: Reading, task: Task) -> Codes:
    """Each row's, as an ordinal or 0. A lot that is marked 03/27 lasts to the end of that month."""
    column = reading.column("expiry")
    if column is None or "expiry" not in reading.wanted.by:
        return np.zeros(len(reading.counted), np.int32)
    short = r"^(\d\d?|[^\W\d]+\.?)([-/ ])(\d\d)$"
    texts = [re.sub(short, r"\1\g<2>20\3", text) for text in _texts(column.values)]
    written = _written(texts, reading, task, reading.mapping.date_order)
    days = {text: date for text, day in written.items() if day.year and (date := day.as_expiry())}
    ordinals = np.array([days[text].toordinal() if text in days else 0 for text in texts], np.int32)
    unread = np.array([not is_empty(x) and not (is_error(x) and not is_failure(x)) for x in texts]) & (
        ordinals == 0
    )
    if (rows := np.flatnonzero(unread[column.codes] & reading.counted)).size:
        if not reading.stated.skip_unreadable:
            fault = tr("{text} is not a date.", text=quoted(texts[column.codes[rows[0]]]))
            answer = Answer(tr("Go on without those expiry dates"), "skip_unreadable", True)
            raise Ambiguous(reading.at(rows[0], fault), "skip_unreadable", [answer])
        reading.note_rows(marked("Expiry dates that cannot be read were left out: {rows}."), rows, "expires")
    return ordinals[column.codes]


def _texts(cells: Sequence[Cell]) -> list[str]:
    return [_PLAIN_TIME.sub("", text_of(cell)) for cell in cells]


def _written(
    texts: Sequence[str], reading: Reading, task: Task, usual: Order | None = None
) -> dict[str, Written]:
    distinct = list(dict.fromkeys(texts))
    languages = dates.languages_of(text for text in distinct if re.search(r"[^\W\d]{2}", text))
    found, epoch = dict[str, Readings](), _FROM_1904 * reading.table.sheet.from_1904
    for text in distinct:
        task.raise_if_stopped()
        serial = dates.serial_in(text)
        found[text] = dates.readings((serial + epoch).isoformat() if serial else text, languages)
    if example := next((text for text in distinct if dates.serial_in(text)), None):
        day = formats.day((dates.serial_in(example) or dt.date.min) + epoch)
        reading.note(tr("Numbers were read as Excel's dates: {number} is {date}.", number=example, date=day))
    # Among 2021-11, 2021-12 and 2021-13, none is a month.
    pairs = (text for text in distinct if re.fullmatch(r"20\d\d[-/]\d\d?|\d\d?[-/]20\d\d", text))
    weeks = {text: sorted(map(int, re.split("[-/]", text))) for text in pairs}
    if any(12 < week <= 53 for week, _ in weeks.values()):
        found |= {text: dates.readings(f"{year}-W{week}") for text, (week, year) in weeks.items()}
    if all(re.fullmatch(r"20\d\dS[12]|", text) for text in distinct):  # DHIS2's halves of a year
        found = {text: dates.readings(f"{text[:4]}Q{2 * int(text[5]) - 1}") for text in distinct if text}
    order = _order(found, reading, usual)
    reading.change(date_order=reading.mapping.date_order or order)
    return {text: own for text, ways in found.items() if (own := ways.get(None) or ways.get(order))}


def _order(found: Mapping[str, Readings], reading: Reading, usual: Order | None) -> Order | None:
    open_dates = {text: ways for text, ways in found.items() if ways and None not in ways}
    orders = dates.possible_orders(open_dates.values())
    stated = reading.stated.date_order
    if stated and (not reading.stated.headings or stated in orders):  # what is remembered yields to proof
        return stated
    if not open_dates or usual in orders:
        return usual
    if reading.wanted.habits and reading.wanted.habits.order in orders:
        return reading.wanted.habits.order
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
    if (year := reading.stated.year) is None:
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
