"""The sheets of assumptions, from which the workbook opens again as its scenario."""

import datetime as dt
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from vaxgui.report.tables import Value
from vaxgui.scenario.fields import FIELDS, Field
from vaxgui.scenario.file import to_data
from vaxgui.scenario.model import FORMAT_VERSION, Scenario
from vaxgui.scenario.paths import rows_at, value_at
from vaxgui.scenario.structure import keys_at
from vaxgui.sheets.workbook import marks
from vaxgui.sheets.workbook.pages import LINE_HEIGHT, Book, Page, alignment, fitted, lines_of, roomy

TAB = "#E69F00"
SPARE_ROWS = 3
ADVICE = (
    "To plan again, change the blue figures here or on any sheet with an orange tab, save, and open the "
    "workbook in vaxgui. The results in this workbook do not follow by themselves."
)
SETTINGS = {
    "Campaign": (
        "name",
        "notes",
        "start",
        "period",
        "first_dose_periods",
        "population",
        "reserve_periods",
        "notice_periods",
    ),
    "Capacity": ("capacity_carries_over", "max_workload_change", "closed_weekdays"),
    "Invitations": ("response_correlation", "booking_curve.concentration"),
    "Priorities": tuple(key for key in FIELDS if key.startswith("costs.")),
    "At the start": ("opening.waiting", "opening.with_first_dose", "opening.fully_vaccinated"),
    "So far": ("progress.today",),
}


@dataclass(frozen=True)
class _Column:
    """One without a key only labels the rows, and is not read back."""

    key: str | None
    field: Field
    values: Sequence[Any]


def write_assumptions(book: Book, scenario: Scenario) -> None:
    data = to_data(scenario)
    _write_settings(book, scenario)
    for key, columns in _tables(data):
        if columns[0].values or key in marks.ALWAYS:
            _write_table(book, key, columns, scenario.period)
    _write_extras(book, data)
    book.workbook.define_name(marks.FORMAT_NAME, f"={FORMAT_VERSION}")


def _write_settings(book: Book, scenario: Scenario) -> None:
    data, period = scenario.model_dump(mode="json", exclude={"adopted"}), scenario.period
    left_out = {"At the start": not any(data["opening"].values()), "So far": not scenario.progress}
    page = Page(book, marks.SHEET_NAMES[marks.SETTING], [30, 30, 19, 66], TAB)
    page.sheet.set_column(4, 4, None, None, {"hidden": True})
    page.paragraph("Assumptions", "title")
    page.paragraph(ADVICE, "note")
    _write_marks(page, [None, marks.VALUE, None, None, marks.SETTING])
    page.header(["Setting", "Value", "Unit", "What it means"], [False] * 4)
    page.keep_header()
    for title, keys in SETTINGS.items():
        if left_out.get(title):
            continue
        for column in range(4):
            page.put(page.row, column, None if column else title, book.style("group"))
        page.row += 1
        for key in keys:
            _write_setting(page, key, value_at(data, tuple(key.split("."))), period)
    page.sheet.print_area(0, 0, page.row - 1, 3)


def _write_setting(page: Page, key: str, value: Any, period: str) -> None:
    field, row = FIELDS[key], page.row
    if isinstance(value, list):
        value = marks.MATRIX if key in marks.MATRICES else ", ".join(value)
    cell = field.blank if value is None else _cell(value, field)
    unit = field.unit_in(period) + (f", or “{field.blank}”" if field.blank else "")
    texts = {0: field.label, 2: unit, 3: field.help_in(period)}
    for column, text in texts.items():
        page.put(row, column, text, page.book.style("cell", text_wrap=True, **alignment(False, column)))
    number_format = _number_format(field, [value])
    page.put(
        row,
        1,
        cell,
        page.book.style("input", num_format=number_format, text_wrap=True, **alignment(False, 1)),
    )
    page.mark(4, key)
    _offer_choices(page, field, row, row, 1)
    lines = max(lines_of(text, page.widths[column] - 1) for column, text in (texts | {1: str(cell)}).items())
    page.sheet.set_row(row, min(409, lines * LINE_HEIGHT + 2))
    page.row += 1


def _tables(data: dict[str, Any]) -> Iterator[tuple[str, list[_Column]]]:
    vaccines = data["vaccines"]
    lots = [(vaccine["name"], lot) for vaccine in vaccines for lot in vaccine.get("deliveries", ())]
    names = _Column(marks.DELIVERY_VACCINE, Field("Vaccine", "text"), [name for name, _ in lots])
    yield "vaccines", _columns("vaccines", vaccines)
    yield marks.DELIVERIES, [names, *_columns(marks.DELIVERIES, [lot for _, lot in lots])]
    yield "capacity", _columns("capacity", data["capacity"])
    yield "closed_dates", [_Column("closed_dates", FIELDS["closed_dates"], data.get("closed_dates", []))]
    yield "groups", _columns("groups", data.get("groups", []))
    yield "waves", _columns("waves", data["waves"])
    key, shares = "booking_curve.shares", data["booking_curve"]["shares"]
    delays = _Column(None, Field("After the invitation", "count", "{period}s"), range(len(shares)))
    yield key, [delays, _Column(key, FIELDS[key], shares)]
    for key, noun, first in zip(marks.MATRICES, ("Wave", data["period"].capitalize()), (1, 0), strict=True):
        matrix = rows_at(data, tuple(key.split(".")))
        labels = [f"{noun} {first + index}" for index in range(len(matrix))]
        cells = zip(labels, zip(*matrix, strict=True), strict=True)
        yield (
            key,
            [
                _Column(None, Field(noun, "text"), labels),
                *(_Column(key, Field(label, "number"), values) for label, values in cells),
            ],
        )
    for part in ("opening", "progress"):
        for member in keys_at((part,)):
            if keys_at((part, member)):
                yield f"{part}.{member}", _columns(f"{part}.{member}", rows_at(data, (part, member)))


def _columns(table: str, rows: list[Any]) -> list[_Column]:
    columns = []
    for member in keys_at(tuple(table.split("."))):
        for path in [(member, 0), (member, 1)] if member == "interval" else [(member,)]:
            key = ".".join(map(str, (table, *path)))
            if FIELDS[key].kind != "table":
                unset = False if FIELDS[key].kind == "flag" else None
                columns.append(_Column(key, FIELDS[key], [value_at(row, path, unset) for row in rows]))
    return columns


def _write_table(book: Book, key: str, columns: list[_Column], period: str) -> None:
    headings = [_heading(column.field, period) for column in columns]
    right = [column.field.kind in ("count", "amount", "number", "percent") for column in columns]
    widths = [fitted(heading, _longest(column)) for heading, column in zip(headings, columns, strict=True)]
    name = marks.SHEET_NAMES[key]
    page = Page(book, name, roomy(widths), TAB)
    page.paragraph(name, "title")
    page.paragraph(FIELDS[key].help_in(period), "note")
    _write_marks(page, [column.key for column in columns])
    page.header(headings, right)
    page.keep_header()
    for index, column in enumerate(columns):
        book.task.raise_if_stopped()
        look = {"num_format": _number_format(column.field, column.values), **alignment(right[index], index)}
        style = book.style("input" if column.key else "cell", **look)
        spare = [] if key in marks.MATRICES else [None] * SPARE_ROWS
        for row, value in enumerate([*column.values, *spare], page.row):
            page.put(row, index, _cell(value, column.field), style)
        _offer_choices(page, column.field, page.row, page.row + len(column.values) + len(spare) - 1, index)
        if column.field.help:
            tip = {"validate": "any", "input_message": column.field.help_in(period)[:255]}
            page.sheet.data_validation(page.row - 1, index, page.row - 1, index, tip)


def _heading(field: Field, period: str) -> str:
    unit = field.unit_in(period)
    obvious = field.kind in ("text", "date", "flag") or unit in ("", field.label.lower())
    return field.label if obvious else f"{field.label}\n({unit})"


def _longest(column: _Column) -> int:
    if column.field.kind == "percent":
        return 8
    return max(
        [
            10,
            *(
                len(f"{value:,.11g}" if isinstance(value, int | float) else value or "") + 1
                for value in column.values
            ),
        ]
    )


def _write_marks(page: Page, keys: Sequence[str | None]) -> None:
    """An empty row follows, so that sorting the table leaves the marks where they are."""
    for column, key in enumerate(keys):
        if key:
            page.mark(column, key)
    page.sheet.set_row(page.row, None, None, {"hidden": True})
    page.row += 1
    page.gap(4)


def _cell(value: Any, field: Field) -> Value:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, str):
        return dt.date.fromisoformat(value) if field.kind == "date" else dict(field.choices).get(value, value)
    return value if isinstance(value, int | float) else None


def _number_format(field: Field, values: Sequence[Any]) -> str:
    if field.kind == "percent":
        needed = max(
            (len(f"{100 * (value or 0):.3f}".rstrip("0").partition(".")[2]) for value in values), default=0
        )
        return f"0.{'0' * max(1, needed)}%"
    if field.kind in ("count", "amount"):
        return "#,##0.00" if any(isinstance(value, float) for value in values) else "#,##0"
    return {"date": "d mmm yyyy", "number": "General"}.get(
        field.kind, "@" if all(len(str(value)) < 255 for value in values) else "General"
    )


def _offer_choices(page: Page, field: Field, first: int, last: int, column: int) -> None:
    choices = ["Yes", "No"] if field.kind == "flag" else [label for _, label in field.choices]
    if choices:
        page.sheet.data_validation(first, column, last, column, {"validate": "list", "source": choices})


def _write_extras(book: Book, data: dict[str, Any]) -> None:
    adopted = data.get("adopted")
    exact = list(marks.inexact({key: value for key, value in data.items() if key != "adopted"}))
    if adopted is None and not exact:
        return
    text = json.dumps({"adopted": adopted, "exact": exact}, separators=(",", ":"))
    for sign in "_ <":  # which a cell may not give back as they were; in JSON they occur only inside text
        text = text.replace(sign, f"\\u{ord(sign):04x}")
    sheet = book.workbook.add_worksheet("vaxgui")
    sheet.hide()
    pieces = [text[start : start + 8000] for start in range(0, len(text), 8000)]
    for row, piece in enumerate([marks.MARK + marks.EXTRAS, "Kept by vaxgui; do not edit.", *pieces]):
        sheet.write_string(row, 0, piece)
