"""Cells to and from the clipboard, as spreadsheets exchange them."""

import csv
import html
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import ABSENT, as_date, is_number
from vaxgui.ui.widgets.cell_text import NUMERIC, Habits, exact, read, read_date, shown

Grid = list[list[Any]]
LONGEST_TEXT = 20_000_000
MOST_FORMATTED_CELLS = 20_000
_WIDEST = 400
_FORMULA = re.compile(r"'*[=+\-@]")


def as_text(grid: Grid, fields: Sequence[Field], habits: Habits) -> str:
    """Tab-separated. An apostrophe keeps a spreadsheet from taking text for a formula."""

    def cell(value: Any, field: Field) -> str:
        text = exact(value, field, habits)
        return f"'{text}" if isinstance(value, str) and _FORMULA.match(text) else text

    out = io.StringIO()
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    for row in grid:
        texts = list(map(cell, row, fields))
        if texts == [""]:
            out.write("\n")
        else:
            writer.writerow(texts)
    return out.getvalue()


def as_html(grid: Grid, fields: Sequence[Field], habits: Habits) -> str:
    """A spreadsheet copies back only what it shows. So each cell brings a format that shows every digit,
    and that keeps a name such as 1-4 from turning into a date."""
    rows = (
        "<tr>" + "".join(_html_cell(value, field, habits) for value, field in zip(row, fields, strict=True))
        for row in grid
    )
    head = '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head>'
    return f"{head}<body><table>{'</tr>'.join(rows)}</tr></table></body></html>"


def _html_cell(value: Any, field: Field, habits: Habits) -> str:
    text, pattern, stored = exact(value, field, habits), "@", ""
    if not text:
        return "<td></td>"
    if field.kind in NUMERIC and is_number(value):
        places = len(text.rstrip("%").partition(habits.decimal)[2])
        pattern = ("0." + "0" * places).rstrip(".") + ("%" if field.kind == "percent" else "")
        stored = format(Decimal(repr(value)), "f")
    elif field.kind == "date" and (date := as_date(value)):
        pattern, stored = "yyyy-mm-dd", str(date.toordinal() - 693594)  # Excel's day number
    number = f' x:num="{stored}" sdval="{stored}"' if stored else " x:str"
    content = html.escape(text, quote=False).replace("\n", '<br style="mso-data-placement:same-cell">')
    return f'<td{number} sdnum="1033;1033;{pattern}" style="mso-number-format:\'{pattern}\'">{content}</td>'


def split_cells(text: str, room: int) -> list[list[str]]:
    """Rows of equal length. Far more rows than there is `room` for are refused before they are read."""
    if len(text) > LONGEST_TEXT:
        raise InputError("The clipboard holds too much to paste.")
    text = text.lstrip("\ufeff").replace("\0", "")
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # a quotation mark that is just part of the text
        rows = [line.split("\t") for line in text.splitlines()]
    if any(cell.strip() for row in rows[room + 1 :] for cell in row):  # one more may be a heading
        raise InputError(
            f"There is room for {room:,} rows from here, not {len(rows):,}, so nothing was pasted."
        )
    rows = rows[: room + 1] or [[]]
    width = min(max(map(len, rows)) or 1, _WIDEST)
    return [(row + [""] * width)[:width] for row in rows]


def read_cells(rows: list[list[str]], fields: Sequence[Field], habits: Habits) -> tuple[Grid, list[str]]:
    """The values for columns of these fields, and a sentence on each liberty that was taken."""
    notes = []
    if any(cell.strip() for row in rows for cell in row[len(fields) :]):
        notes.append(f"Only the first {len(fields)} of the pasted columns fit here; the rest were left out.")
    if len(rows) > 1 and _is_heading(rows[0], rows[1], fields, habits):
        notes.append(f"The heading row ({', '.join(filter(None, rows[0]))[:60]}) was left out.")
        rows = rows[1:]
    columns = []
    for texts, field in zip(zip(*rows, strict=True), fields, strict=False):
        own, note = _column_habits(texts, field, habits)
        notes += [note] if note and note not in notes else []
        columns.append([read(_unguarded(text), field, own) for text in texts])
    return [list(row) for row in zip(*columns, strict=True)], notes


def _unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _is_heading(first: list[str], second: list[str], fields: Sequence[Field], habits: Habits) -> bool:
    """Words with no digits in every column of figures, and figures under them."""
    typed = [index for index, field in enumerate(fields[: len(first)]) if field.kind in (*NUMERIC, "date")]
    return (
        bool(typed)
        and all(re.fullmatch(r"\D*[^\W\d]\D*", first[index]) for index in typed)
        and any(read(second[index], fields[index], habits) not in (second[index], ABSENT) for index in typed)
    )


def _column_habits(texts: Sequence[str], field: Field, habits: Habits) -> tuple[Habits, str]:
    """A whole column can show that it was not written in the user's own way."""
    filled = [text.strip() for text in texts if text.strip()]
    if field.kind == "date":
        other = replace(habits, order="mdy" if habits.order == "dmy" else "dmy")
        unread = [text for text in filled if not read_date(text, habits)]
        proof = next((text for text in unread if read_date(text, other)), None)
        if proof and all(read_date(text, other) for text in filled if read_date(text, habits)):
            first = "month" if other.order == "mdy" else "day"
            return other, f"Dates were read with the {first} first, because of {proof}."
    if field.kind == "amount" and any(re.match(r"\d{4}", text) for text in filled):
        return replace(habits, ungrouped=True), ""
    if field.kind == "percent":
        other = replace(habits, fractions=True)
        bare = [read(text, field, other) for text in filled if "%" not in text]
        shares = [value for value in bare if is_number(value)]
        if any(shares) and all(0 <= value <= 1 for value in shares):
            largest = max(shares)
            plain = shown(largest, replace(field, kind="number"), habits)
            return other, f"Fractions were read as shares: {plain} is {shown(largest, field, habits)}."
    return habits, ""
