"""CSV, TSV and the clipboard."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from vaxgui.errors import InputError
from vaxgui.sheets.importing.source import size
from vaxgui.sheets.importing.source.cells import Row, SourceSheet, look_of
from vaxgui.task import Task
from vaxgui.text.formats import count
from vaxgui.text.spelling import tidy
from vaxgui.text.translation import tr

DELIMITERS = "\t;,|"
_SAMPLE_ROWS = 80
_WRAPPED = re.compile(r'^"((?:[^"\r\n]|"")*+)";*(?=\r?$)', re.MULTILINE)


def read_delimited(text: str, delimiter: str | None, task: Task) -> SourceSheet:
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    if re.match(r"\s*(<[!?a-zA-Z]|[\[{]\s*[\"{\[]|%PDF)", text[:200]):
        raise InputError(tr("This is not a table that can be read. Save it in Excel as .xlsx or CSV."))
    if max(map(text.count, "\r\n")) > 2 * size.ROWS:  # a cell may hold a line end
        raise size.past_the_table_limit()
    text = _unwrapped(text)
    delimiter = delimiter or _delimiter(text[:100_000])
    gap = None if delimiter else re.compile(r"(?<=\S) {2,}" if "  " in text else r"(?<=\S) ")
    delimiter = delimiter or "\t"
    if delimiter != " " and text.count(delimiter) > size.CELLS:
        raise size.past_the_table_limit()
    rows: list[Row] = []
    cells = lines = 0
    stream = io.StringIO(text, newline="")
    reader = csv.reader(
        _lines(stream, delimiter, gap), delimiter=delimiter, skipinitialspace=delimiter != " "
    )
    clean = lru_cache(maxsize=20_000)(_cleaned)  # which also lets equal cells share their memory
    try:
        for row in reader:
            if reader.line_num > lines + 1:
                _refuse_open_quote(row, delimiter, len(rows) + 1)
            lines = reader.line_num
            cells += len(row)
            size.check_table(len(rows) + 1, len(row), cells)
            rows.append(tuple(map(clean, row)))
            if len(rows) % 2000 == 0:
                task.raise_if_stopped()
                task.progress(stream.tell() / len(text), tr("Reading"))
    except csv.Error:  # a cell past the reader's limit, which over several lines is an open quotation
        if reader.line_num > lines + 1:
            raise _open_quote(len(rows) + 1) from None
        most = count(csv.field_size_limit())
        raise InputError(
            tr("Row {row} has a cell of more than {most} characters.", row=len(rows) + 1, most=most)
        ) from None
    return SourceSheet("", rows, delimiter)


def _lines(stream: io.StringIO, delimiter: str, gap: re.Pattern[str] | None) -> Iterator[str]:
    """With each `gap` as a delimiter. The reader would split a line whole before its cells are counted."""
    most = size.COLUMNS + csv.field_size_limit()  # a cell in quotes may be full of delimiters
    for line in stream:
        marked = gap.sub(delimiter, line, count=most + 1) if gap else line
        if len(marked) > most and marked.count(delimiter) > most:
            raise size.past_the_table_limit()
        yield marked


def _unwrapped(text: str) -> str:
    """Excel saves each line as one cell, after it has opened a file without knowing its separator."""
    lines = [line for line in text[:20_000].splitlines()[:_SAMPLE_ROWS] if line.strip()]
    lines = lines[:-1] if len(text) > 20_000 else lines
    wrapped = [line for line in lines if _WRAPPED.fullmatch(line)]
    # Some programs wrap only the lines that hold a quotation mark. A title in quotes is left alone.
    mostly = 2 * len(wrapped) > len(lines) and _delimiter("\n".join(line[1:-1] for line in wrapped))
    return (
        _WRAPPED.sub(_unquoted, text) if mostly or any(re.search(r'[,;]""\w', x) for x in wrapped) else text
    )


def _unquoted(line: re.Match[str]) -> str:
    return line[1].replace('""', '"')


def _cleaned(cell: str) -> str:
    """Exports write ="0123" to keep a spreadsheet from changing the text."""
    cell = tidy(cell)
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _refuse_open_quote(row: list[str], delimiter: str, number: int) -> None:
    """A quotation mark that is never closed swallows the rows below it, which must not vanish unnoticed."""
    for cell in row:
        if "\n" in cell or "\r" in cell:
            for line in cell.splitlines()[1:200]:
                looks = {look_of(part.strip('" ')) for part in line.split(delimiter)}
                if {"date", "number"} <= looks:
                    raise _open_quote(number)


def _open_quote(row: int) -> InputError:
    return InputError(tr('Row {row} opens a quotation mark (") that is never closed.', row=row))


def _delimiter(text: str) -> str | None:
    """The one that shows the most dates and numbers, in rows of one length. None for spaces."""

    def merit(delimiter: str) -> tuple[int, int, int]:
        rows = [row for row in _sample(text, delimiter) if len(row) > 1]
        looks = [{look_of(tidy(cell)) for cell in row[:40]} for row in rows]
        width, regular = max(Counter(map(len, rows)).items(), key=lambda item: item[::-1], default=(0, 0))
        return regular + sum({"date", "number"} <= row for row in looks), delimiter != ",", width

    best = max(DELIMITERS, key=merit)
    return best if merit(best)[0] else None


def _sample(text: str, delimiter: str) -> Iterator[list[str]]:
    try:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        yield from islice(filter(any, rows), _SAMPLE_ROWS)
    except csv.Error:
        return
