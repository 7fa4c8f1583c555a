"""The workbook for a result."""

import io
import os

import xlsxwriter

from vaxgui.files import write_atomically
from vaxgui.report import contents
from vaxgui.report.result import Result
from vaxgui.report.this_week import this_week
from vaxgui.sheets.workbook.assumptions import write_assumptions
from vaxgui.sheets.workbook.charts import chart_page, draw_charts
from vaxgui.sheets.workbook.pages import FONT, FONT_SIZE, Book, Page, printable, table_page
from vaxgui.task import Task
from vaxgui.version import VERSION

SUMMARY_WIDTH = 105
ONE_PAGE_ROWS = 70


def write_workbook(result: Result, path: str | os.PathLike[str], task: Task | None = None) -> None:
    """Stopped, or on any failure, it leaves an older file as it was."""
    task = task or Task()
    content = io.BytesIO()
    font = {"font_name": FONT, "font_size": FONT_SIZE}
    workbook = xlsxwriter.Workbook(content, {"in_memory": True, "default_format_properties": font})
    workbook.set_properties({"title": printable(result.name)[:200], "comments": f"Made by vaxgui {VERSION}"})
    book = Book(workbook, result.name, result.scenario.period == "day", task)
    _write_summary(book, result)
    charts = chart_page(book)
    sheets = contents.sheets(result)
    for table in this_week(result).tables:
        table_page(book, table.title, [table], ())
    for number, sheet in enumerate(sheets):
        task.progress(0.6 * number / len(sheets), "Writing the workbook")
        table_page(book, sheet.title, sheet.tables, sheet.lead)
    write_assumptions(book, result.scenario)
    task.progress(0.7, "Writing the workbook")
    draw_charts(charts, contents.charts(result))
    workbook.close()
    task.raise_if_stopped()
    write_atomically(path, content.getvalue())


def _write_summary(book: Book, result: Result) -> None:
    summary = this_week(result)
    page = Page(book, "Summary", [SUMMARY_WIDTH / len(summary.figures)] * len(summary.figures))
    page.paragraph(summary.title, "title")
    page.paragraph(summary.status, "note")
    page.gap()
    for column, figure in enumerate(summary.figures):
        for row, (text, style) in enumerate(
            ((figure.label, "caption"), (figure.value, "figure"), (figure.detail, "caption"))
        ):
            page.put(page.row + row, column, text, book.style(style, left=5, right=5, border_color="white"))
            page.sheet.set_row(page.row + row, 31)
    page.sheet.ignore_errors({"number_stored_as_text": "A1:H9"})
    page.row += 3
    if summary.alarms or summary.warnings:
        page.gap()
    for warning in (*summary.alarms, *summary.warnings):
        page.paragraph(warning, "warning")
    sections = [(section.title, section.sentences) for section in summary.sections]
    if result.scenario.notes.strip():
        sections.append(("Notes", [result.scenario.notes]))
    for title, sentences in sections:
        page.gap()
        page.paragraph(title, "heading")
        for sentence in sentences:
            page.paragraph(sentence)
    page.sheet.fit_to_pages(1, 1 if page.row <= ONE_PAGE_ROWS else 0)
