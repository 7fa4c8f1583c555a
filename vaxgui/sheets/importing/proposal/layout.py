"""Where a sheet's header is, and which way its dates run."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import islice, pairwise

from vaxgui.errors import InputError
from vaxgui.scenario.mapping import Mapping
from vaxgui.sheets.importing.proposal.date_headings import date_headings, years_across
from vaxgui.sheets.importing.proposal.joined import PERIOD_CODE, joined_dates
from vaxgui.sheets.importing.source import size
from vaxgui.sheets.importing.source.cells import Cell, Look, Row, SourceSheet, look_of, text_of
from vaxgui.sheets.importing.table import SourceColumn, SourceTable, letter
from vaxgui.sheets.importing.vocabulary import is_product, product_of, says
from vaxgui.task import Task
from vaxgui.text import dates
from vaxgui.text.spelling import folded
from vaxgui.text.translation import tr

_SEARCHED_ROWS = 100
_HEADER_WORDS = ("date", "week", "dose", "quantity", "vaccine", "maker", "capacity", "region", "population")
# A row's number from 1, its cells, and how each looks.
Seen = tuple[int, Row, list[Look]]


def lay_out(sheet: SourceSheet, choices: Mapping, task: Task) -> SourceTable:
    first = (choices.header_row or 1) - 1
    if first >= len(sheet.rows) and first:
        raise InputError(tr("The header cannot be row {row}: the table ends before it.", row=first + 1))
    numbered = enumerate(sheet.rows[first:], first + 1)
    filled = ((number, row) for number, row in numbered if any(row) and not _has_tags(row))
    top = [(number, row, list(map(look_of, row))) for number, row in islice(filled, _SEARCHED_ROWS)]
    if choices.header_row is None:
        header_row, across = _find_header(top, choices.across)
    else:
        header_row = choices.header_row
        across = bool(header_row and top and (_heads_dates(top) or _under_dates(sheet, header_row)))
    table = _table(sheet, header_row, across if choices.across is None else choices.across, task)
    if choices.across is None and not table.across and years_across(table.columns):
        table.across = True
    elif choices.across is None and not (table.across or "date" in choices.roles.values()):
        table.across = _dated_by_titles(table)
        table.columns = [own for own in table.columns if not (own.joined and table.across)]
    table.columns += _sections(table)
    return table


def _sections(table: SourceTable) -> list[SourceColumn]:
    """One more column, if each block of rows is under a line that holds only its vaccine's name."""
    lines = ((number, row) for number, row in enumerate(table.sheet.rows, 1) if len(row) - row.count("") == 1)
    texts = {number: "".join(map(text_of, row)) for number, row in lines}
    titles = {number: text for number, text in texts.items() if len(text) < 40 and is_product(text)}
    if len(titles) < 2:
        return []
    starts, names = list(titles), ["", *titles.values()]
    cells: list[Cell] = [names[bisect_right(starts, number)] for number in table.row_numbers]
    return [SourceColumn("Section", "", "", (size.COLUMNS,), cells)]


def _dated_by_titles(table: SourceTable) -> bool:
    """Beside a column of dates, it takes several. “Pfizer 5-11” has none."""
    columns, titles = table.columns, [date for date, _ in date_headings(table).values()]
    sure = {title for title in titles if not re.fullmatch(r"\d\d?-\d\d?|\D+", title)}
    if not any(own.has_dates and own.dates_events and not own.joined for own in columns):
        return len(set(titles)) > 1 or (bool(sure) and not any(own.joined for own in columns))
    return len(sure) > 1 and 2 * len(titles) > sum(own.share("number") > 0.5 for own in columns)


def _find_header(top: Sequence[Seen], across: bool | None) -> tuple[int, bool]:
    data = next((place for place in range(len(top)) if _begins_data(top[place:])), None)
    for place in range(min(len(top) - 1, 10)) if across is None else ():
        below = top[place + 1][1]
        if _heads_years(top[place]) and len(below) <= len(top[place][1]) and "number" in top[place + 1][2]:
            return top[place][0], False
    if across is not False:
        for place in range(len(top) if data is None or across else data + 1):
            if _heads_dates(top[place:], least=1 if across or _counts_days(top[place + 1 :]) else 2):
                return top[place + _continues_dates(top[place:])][0], True
    if data is None:
        numeric = (
            place for place, (_, _, looks) in enumerate(top) if "number" in looks and _width(looks) > 1
        )
        data = next(numeric, len(top))
    above = [place for place in range(data) if _may_be_header(top[place][2])]
    if not above:
        return 0, False
    best = max(above, key=lambda place: (_merit(top[place], top[data:]), place))
    best = _first_of_blocks(top, best)
    if (
        best + 1 in above
        and top[best + 1][0] == top[best][0] + 1
        and _completes(top[best][1], top[best + 1][1])
    ):
        best += 1
    return top[best][0], False


def _first_of_blocks(top: Sequence[Seen], header: int) -> int:
    """A short block may stand above, under a header of its own. Its rows are no titles."""
    if header + 1 == len(top) or not {"date", "number"} <= set(looks := top[header + 1][2]):
        return header
    for place in range(header - 1):
        if top[place][2] == top[header][2] and top[place + 1][2] == looks:
            return place
    return header


def _has_tags(row: Row) -> bool:
    """The Humanitarian Exchange Language puts a row of hashtags under the header."""
    filled = [cell for cell in row if cell != ""]
    return len(filled) > 1 and all(re.fullmatch(r"#[a-z]\w*( ?\+\w+)*", text_of(cell)) for cell in filled)


def _heads_years(seen: Seen) -> bool:
    years = [int(text) for cell in seen[1] if re.fullmatch(r"20[1-4]\d", text := text_of(cell))]
    steps = {later - earlier for earlier, later in pairwise(years)}
    return len(years) == seen[2].count("number") > 1 and steps in ({1}, {-1}) and "date" not in seen[2]


def _width(looks: Sequence[Look]) -> int:
    return len(looks) - looks.count("blank")


def _is_serial(cell: Cell) -> bool:
    return dates.serial_in(text_of(cell)) is not None


def _begins_data(rows: Sequence[Seen]) -> bool:
    """A date and a figure, with more of both below. A title may hold a date and a number too."""
    _, _, looks = rows[0]
    near = [other for _, _, other in rows[:8] if _width(other) > 1]

    def usual(look: Look) -> bool:
        places = [place for place, seen in enumerate(looks) if seen == look]
        return any(
            2 * sum(other[place : place + 1] == [look] for other in near) >= len(near) for place in places
        )

    below = rows[1][2] if len(rows) > 1 else []
    headed = below.count("text") > 1 and not {"date", "number"} & set(below) and len(rows) > 3
    return usual("date") and usual("number") and not (headed and _width(below) >= _width(looks))


def _heads_dates(rows: Sequence[Seen], least: int = 2) -> bool:
    """A row of dates over figures."""
    _, cells, looks = rows[0]
    places = [place for place, look in enumerate(looks) if look == "date"]
    serials = [place for place, cell in enumerate(cells) if _is_serial(cell)]
    days = [int(text_of(cells[place])[:5]) for place in serials]
    steps = {later - earlier for earlier, later in pairwise(days)}
    if len(serials) > 2 and not places and (steps <= {1, 2, 3, 7, 14} or steps <= {28, 29, 30, 31}):
        places = serials
    codes = [place for place, cell in enumerate(cells) if PERIOD_CODE.fullmatch(text_of(cell))]
    if len(codes) > 1 and len(codes) == looks.count("number") and not places:
        places = codes
    below = [other for _, _, other in rows[1:12]]
    if len(places) < 4 and 2 * sum("date" in other for other in below) > len(below):
        return False  # a title that gives the period, over dates that run down
    under = Counter(other[place] for other in below for place in places if place < len(other))
    return (
        len(places) >= least and under["number"] > 2 * under["date"] and under["number"] >= under["text"] / 3
    )


def _counts_days(rows: Sequence[Seen]) -> bool:
    """A row of rising days of the month, as under a month's name."""
    texts = [text_of(cell).rstrip(".") for _, cells, _ in rows[:1] for cell in cells[1:] if cell != ""]
    days = [int(text) for text in texts if re.fullmatch("[0-3]?[0-9]", text)]
    return len(days) == len(texts) > 1 and days == sorted(set(days)) and "date" not in rows[0][2]


def _continues_dates(rows: Sequence[Seen]) -> bool:
    """Whether each date is merged over columns that the next row names: days, or measures."""
    (_, _, looks), (_, cells, below) = rows[:2]
    start = looks.index("date") if "date" in looks else len(looks)
    merged = any(
        look != "blank" and looks[place : place + 1] in ([], ["blank"])
        for place, look in enumerate(below)
        if place > start
    )
    days = all(re.fullmatch(r"\d\d?\.?|", text_of(cell)) for cell in cells[start:])
    return merged and len(rows) > 2 and (days or "number" not in below[start:])


def _under_dates(sheet: SourceSheet, header_row: int) -> bool:
    return header_row > 1 and list(map(look_of, sheet.rows[header_row - 2])).count("date") > 1


def _may_be_header(looks: Sequence[Look]) -> bool:
    return looks.count("text") > looks.count("number") + looks.count("date") and (
        _width(looks) > 1 or looks[0] == "blank"
    )


def _merit(header: Seen, data: Sequence[Seen]) -> int:
    """A header has words over the data's columns, and they are the words of a header."""
    _, cells, looks = header
    used = {place for _, _, other in data[:10] for place, look in enumerate(other) if look != "blank"}
    texts = [
        text_of(cells[place])
        for place, look in enumerate(looks)
        if look == "text" and (place in used or not data)
    ]
    return len(texts) + sum(
        len(text) < 50 and (says(text, *_HEADER_WORDS) or product_of(text) is not None) for text in texts
    )


def _completes(upper: Row, lower: Row) -> bool:
    return any(cell != "" and upper[place : place + 1] in ((), ("",)) for place, cell in enumerate(lower))


def _table(sheet: SourceSheet, header_row: int, across: bool, task: Task) -> SourceTable:
    header = sheet.rows[header_row - 1] if header_row else ()
    numbered = [
        (number, row)
        for number, row in enumerate(sheet.rows[header_row:], header_row + 1)
        if row.count("") < len(row) and row != header and not (number < header_row + 3 and _has_tags(row))
    ]
    if next_header := None if across else _next_header(numbered, header):
        numbered = [(number, row) for number, row in numbered if number < next_header]
    width = max([len(header), *(len(row) for _, row in numbered)])
    size.check_table(len(numbered), width, len(numbered) * width)
    groups = _groups(sheet.rows[header_row - 2] if header_row > 1 else (), header, width, across)
    columns: list[SourceColumn] = []
    for place in range(width):
        task.raise_if_stopped()
        cells = [row[place] if place < len(row) else "" for _, row in numbered]
        heading = header[place] if place < len(header) else ""
        if heading != "" or any(cell != "" for cell in cells):
            name = (
                " ".join(dict.fromkeys(filter(None, (groups[place], text_of(heading)))))
                or f"Column {letter(place)}"
            )
            if any(column.name == name for column in columns):
                name = f"{name} ({letter(place)})"
            columns.append(SourceColumn(name, heading, groups[place], (place,), cells))
    overlong = [number for number, row in numbered if sheet.delimiter and header and any(row[len(header) :])]
    joined = [] if across else joined_dates(columns)
    return SourceTable(
        sheet, header_row, across, columns + joined, [number for number, _ in numbered], overlong, next_header
    )


def _next_header(numbered: Sequence[tuple[int, Row]], header: Row) -> int | None:
    """A second table below the first has other columns, or counts something else."""
    own = [folded(text_of(cell)) for cell in header if cell != ""]
    has_data = False
    for number, row in numbered[:-1]:
        if any(not isinstance(cell, str) or cell[:1].isdigit() for cell in row):
            has_data = True
        elif has_data and (texts := [folded(text_of(cell)) for cell in row if cell != ""]) != own:
            dated = any(len(text) < 30 and says(text, "date", "week") for text in texts)
            if (
                dated
                and len(texts) > 1
                and (set(texts) & set(own) or says(" ".join(texts), "dose", "quantity"))
            ):
                return number
    return None


def _groups(upper: Row, header: Row, width: int, across: bool) -> list[str]:
    """The row above the header, spread over the columns that it is merged across, if it is part of the header
    and no title."""
    above = [text_of(cell) for cell in upper] + [""] * (width - len(upper))
    below = [text_of(cell) for cell in header] + [""] * (width - len(header))
    spread = above[:width]
    for place in range(1, width):
        spread[place] = spread[place] or (spread[place - 1] if below[place] else "")
    named = [text for text in below if text]
    needed = len(set(named)) < len(named) or any(a and a == b for a, b in zip(above, below, strict=False))
    needed = needed or any(a and not b for a, b in zip(above, below, strict=False))
    telling = any(
        product_of(text) is not None
        or (across and (re.fullmatch(r"20\d\d", text) or look_of(text) == "date"))
        for text in above[1:]
        if text and len(text) < 40
    )
    measures = any(says(text, "dose", "pack", "cumulative") for text in above[1:] if text and len(text) < 40)
    return spread if any(above[1:]) and (needed or telling or measures) else [""] * width
