"""The sheets of assumptions, from which the workbook opens again as its scenario."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from vaxgui.report.tables import Value
from vaxgui.scenario.adopted import AdoptedPlan
from vaxgui.scenario.columns import columns_in_use
from vaxgui.scenario.fields import FIELDS, SECTIONS, Field, path_of, period_unit, settings_in
from vaxgui.scenario.file import to_data
from vaxgui.scenario.model import FORMAT_VERSION, Scenario
from vaxgui.scenario.paths import rows_at, value_at
from vaxgui.sheets.workbook import marks
from vaxgui.sheets.workbook.legend import current_legend, sheet_name, words_of
from vaxgui.sheets.workbook.pages import NUMBER_FORMATS, Book, SheetWriter, alignment, fitted, lines_of, roomy
from vaxgui.text.spelling import joined_names
from vaxgui.text.translation import tr

TAB = "#E69F00"
SPARE_ROWS = 3
HIDDEN = {"hidden": True}


@dataclass(frozen=True)
class _Column:
    """One without a key only labels the rows, and is not read back."""

    key: str | None
    field: Field
    values: Sequence[Any]
    hidden: bool = False


def write_assumptions(book: Book, scenario: Scenario, printed: AdoptedPlan | None) -> dict[str, SheetWriter]:
    """The sheets, by their keys in the file. `printed` is the plan on the other sheets, if planning again
    would not bring it back."""
    data = to_data(scenario)
    pages = {marks.SETTING: SheetWriter(book, sheet_name(marks.SETTING), [30, 30, 22, 66], TAB)}
    for key, columns in _tables(data):
        if columns[0].values or key in marks.ALWAYS:
            pages[key] = _write_table(book, key, columns, scenario.period)
    legend = current_legend({key: page.name for key, page in pages.items()})
    _write_settings(pages[marks.SETTING], scenario, legend.as_mark())
    _write_extras(book, data, printed)
    book.workbook.define_name(marks.FORMAT_NAME, f"={FORMAT_VERSION}")
    return pages


def _write_settings(page: SheetWriter, scenario: Scenario, legend: str) -> None:
    data = scenario.model_dump(mode="json", by_alias=True, exclude={"adopted", "regions", "vaccines"})
    page.sheet.set_column(4, 5, None, None, HIDDEN)
    page.paragraph(page.name, "title")
    advice = tr(
        "To plan again, change the blue figures here or on any sheet with an orange tab, save, and open the "
        "workbook in vaxgui. The results in this workbook do not follow by themselves."
    )
    others = tr("Other assumptions are on hidden sheets. To show one, right-click any tab and choose Unhide.")
    page.paragraph(f"{advice} {others}", "note")
    page.sheet.write_string(page.row, 5, legend)
    _write_marks(page, [None, marks.VALUE, None, None, marks.SETTING])
    page.header([tr("Setting"), tr("Value"), tr("Unit"), tr("What it means")], [False] * 4)
    page.keep_header()
    for section, title in SECTIONS.items():
        keys = [key for key in settings_in(section) if key not in (*marks.LISTS, "booking_curve.covariance")]
        values = {key: value_at(data, path_of(key)) for key in keys}
        if section in ("opening", "progress") and not any(values.values()):
            continue
        for column in range(4):
            page.put(page.row, column, None if column else tr(title), page.book.style("group"))
        page.row += 1
        for key, value in values.items():
            _write_setting(page, key, value, scenario.period)


def _write_setting(page: SheetWriter, key: str, value: Any, period: str) -> None:
    field, row, words = FIELDS[key], page.row, words_of(key)
    if key == marks.WEEKDAYS:
        value = ", ".join(str(_cell(day, field, words)) for day in value)
    elif isinstance(value, list):
        value = marks.MATRIX
    cell = field.blank if value is None else _cell(value, field, words)
    unit = field.unit_in(period)
    unit = tr("{unit}, or “{word}”", unit=unit, word=field.blank) if field.blank else unit
    texts = [field.label, cell, unit, field.help]
    for column, text in enumerate(texts):
        look = {"num_format": _number_format(field, [value])} if column == 1 else {}
        style = page.book.style(
            "input" if look else "cell", text_wrap=True, **look, **alignment(False, column)
        )
        page.put(row, column, text, style)
    page.mark(4, key)
    _offer_choices(page, field, words, range(row, row + 1), 1)
    page.fit(max(lines_of(str(text), width - 1) for text, width in zip(texts, page.widths, strict=True)))


def _tables(data: dict[str, Any]) -> Iterator[tuple[str, list[_Column]]]:
    for key in FIELDS:
        rows = rows_at(data, path_of(key))
        if key == marks.CURVE:
            delay = Field(tr("After the invitation"), "count", period_unit())
            yield key, [_Column(marks.DELAY, delay, range(len(rows))), _Column(key, FIELDS[key], rows)]
        elif key in marks.LISTS:
            yield key, [_Column(key, FIELDS[key], rows)]
        elif key in marks.MATRICES:
            yield key, _numbered(key, _matrix(key, rows, data["period"]))
        elif key in marks.OWNERS:
            parent, member = key.split(".")
            owned = [(owner["name"], row) for owner in data.get(parent, ()) for row in owner.get(member, ())]
            label = tr("Vaccine") if parent == "vaccines" else tr("Region")
            names = _Column(marks.OWNERS[key], Field(label, "text"), [name for name, _ in owned])
            yield key, _numbered(key, [names, *_columns(key, [row for _, row in owned], data)])
        elif columns_in_use(key, data):
            yield key, _numbered(key, _columns(key, rows, data))


def _columns(table: str, rows: list[Any], data: dict[str, Any]) -> list[_Column]:
    columns = []
    for key in columns_in_use(table, data, rows):
        field, path = FIELDS[key], path_of(key.removeprefix(f"{table}."))
        unset = field.default if field.kind == "flag" else None
        values = [value_at(row, path, unset) for row in rows]
        columns.append(
            _Column(key, field, [joined_names(x) for x in values] if field.kind == "names" else values)
        )
    return columns


def _matrix(key: str, rows: list[Any], period: str) -> list[_Column]:
    if key == "response_correlation":
        labels = [tr("Wave {number}", number=number + 1) for number in range(len(rows))]
    else:
        labels = [
            tr("Day {number}", number=number) if period == "day" else tr("Week {number}", number=number)
            for number in range(len(rows))
        ]
    cells = zip(labels, zip(*rows, strict=True), strict=True)
    figures = (_Column(key, Field(label, "number"), values) for label, values in cells)
    return [_Column(None, Field("", "text"), labels), *figures]


def _numbered(table: str, columns: list[_Column]) -> list[_Column]:
    """The numbers undo a sort. They show only where the order is the planner's to change."""
    field = Field(tr("Priority"), "count", help=tr("The group with the lowest number is invited first."))
    return [*columns, _Column(marks.ORDER, field, range(1, len(columns[0].values) + 1), table != "groups")]


def _write_table(book: Book, key: str, columns: list[_Column], period: str) -> SheetWriter:
    headings = ["#" if column.hidden else column.field.heading(period) for column in columns]
    right = [column.field.kind in ("count", "amount", "number", "percent") for column in columns]
    widths = [
        0 if column.hidden else fitted(heading, _longest(column))
        for heading, column in zip(headings, columns, strict=True)
    ]
    page = SheetWriter(book, sheet_name(key), roomy(widths), TAB)
    page.paragraph(sheet_name(key), "title")
    page.paragraph(FIELDS[key].help, "note")
    _write_marks(page, [column.key for column in columns])
    page.header(headings, right)
    page.keep_header()
    spare = [] if key in marks.MATRICES else [None] * SPARE_ROWS
    for index, column in enumerate(columns):
        book.task.raise_if_stopped()
        field, words = column.field, words_of(column.key) if column.key and column.key in FIELDS else {}
        look = {"num_format": _number_format(field, column.values), **alignment(right[index], index)}
        style = book.style("input" if column.key else "cell", **look)
        rows = range(page.row, page.row + len(column.values) + len(spare))
        for row, value in zip(rows, [*column.values, *spare], strict=True):
            page.put(row, index, _cell(value, field, words), style)
        _offer_choices(page, field, words, rows, index)
        if field.help and not column.hidden:
            tip = {"validate": "any", "input_message": field.help[:255]}
            page.sheet.data_validation(page.row - 1, index, page.row - 1, index, tip)
    return page


def _longest(column: _Column) -> int:
    if column.field.kind == "percent":
        return 8
    texts = (f"{value:,.11g}" if isinstance(value, int | float) else value or "" for value in column.values)
    return max([9, *map(len, texts)]) + 1


def _write_marks(page: SheetWriter, keys: Sequence[str | None]) -> None:
    """An empty row follows, so that sorting the table leaves the marks where they are."""
    for column, key in enumerate(keys):
        if key:
            page.mark(column, key)
    page.sheet.set_row(page.row, None, None, HIDDEN)
    page.row += 1
    page.gap(4)


def _cell(value: Any, field: Field, words: dict[str, Any]) -> Value:
    if isinstance(value, str) and field.kind == "date":
        return dt.date.fromisoformat(value)
    if isinstance(value, str | bool):
        return next((word for word, meaning in words.items() if meaning == value), value)
    return value if isinstance(value, int | float) else None


def _number_format(field: Field, values: Sequence[Any]) -> str:
    if field.kind == "percent":
        decimals = (f"{100 * (value or 0):.3f}".rstrip("0").partition(".")[2] for value in values)
        return f"0.{'0' * max([1, *map(len, decimals)])}%"
    if field.kind in ("count", "amount"):
        return NUMBER_FORMATS["number" if any(isinstance(value, float) for value in values) else "count"]
    if field.kind == "date":
        return NUMBER_FORMATS["date"]
    return "@" if field.kind != "number" and all(len(str(value)) < 255 for value in values) else "General"


def _offer_choices(page: SheetWriter, field: Field, words: dict[str, Any], rows: range, column: int) -> None:
    if field.kind in ("flag", "choice"):
        page.sheet.data_validation(
            rows[0], column, rows[-1], column, {"validate": "list", "source": [*words]}
        )


def _write_extras(book: Book, data: dict[str, Any], printed: AdoptedPlan | None) -> None:
    extras = {
        "adopted": data.get("adopted"),
        "saved_plan": printed and printed.model_dump(mode="json", by_alias=True, exclude_defaults=True),
        "imports": data.get("imports"),
        "exact": list(
            marks.inexact({key: own for key, own in data.items() if key not in ("adopted", "imports")})
        ),
    }
    if not any(extras.values()):
        return
    text = marks.as_cell(extras)
    sheet = book.add_sheet("vaxgui")
    sheet.hide()
    pieces = [text[start : start + 8000] for start in range(0, len(text), 8000)]
    for row, piece in enumerate([marks.MARK + marks.EXTRAS, tr("Kept by vaxgui; do not edit."), *pieces]):
        sheet.write_string(row, 0, piece)
