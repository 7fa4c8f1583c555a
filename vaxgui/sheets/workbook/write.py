"""The workbook for a result."""

import io
import os

import xlsxwriter

from vaxgui.files import write_atomically
from vaxgui.planning.publishing.records import keep
from vaxgui.report import contents
from vaxgui.report.result import Result
from vaxgui.report.this_week import this_week
from vaxgui.sheets.workbook.assumptions import write_assumptions
from vaxgui.sheets.workbook.charts import chart_page, draw_charts
from vaxgui.sheets.workbook.first_sheet import write_this_week
from vaxgui.sheets.workbook.pages import FONT, FONT_SIZE, Book, printable, table_page
from vaxgui.sheets.workbook.report_page import write_report_page
from vaxgui.sheets.workbook.visibility import CHARTS, REPORT, show_few
from vaxgui.task import Task
from vaxgui.text.translation import tr
from vaxgui.version import VERSION


def write_workbook(result: Result, path: str | os.PathLike[str], task: Task | None = None) -> None:
    """Stopped, or on any failure, it leaves an older file as it was."""
    write_atomically(path, workbook_of(result, (task or Task()).step(0, 1, tr("Writing the workbook"))))


def workbook_of(result: Result, task: Task) -> bytes:
    content = io.BytesIO()
    font = {"font_name": FONT, "font_size": FONT_SIZE}
    workbook = xlsxwriter.Workbook(content, {"in_memory": True, "default_format_properties": font})
    workbook.set_properties({"title": printable(result.name)[:200], "comments": f"vaxgui {VERSION}"})
    book = Book(workbook, result.name, result.scenario.period == "day", task)
    first = write_this_week(book, this_week(result), one_page=result.share is not None)
    results = {REPORT: write_report_page(book, result, result.share.region)} if result.share else {}
    results[CHARTS] = chart_page(book)
    for sheet, step in task.step(0, 0.6).each(contents.sheets(result)):
        step.progress(0)
        results[sheet.key] = table_page(book, sheet.title, sheet.tables, sheet.lead)
    is_draft = result.plan.method == "fast" or result.share  # opening drafts it again
    printed = None if is_draft else keep(result.scenario, result.plan)
    assumptions = write_assumptions(book, result.scenario, printed)
    task.progress(0.7)
    draw_charts(results[CHARTS], contents.charts(result))
    show_few(result, first, results, assumptions)
    workbook.close()
    task.raise_if_stopped()
    return content.getvalue()
