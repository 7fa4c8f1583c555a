"""The sheet of a region's workbook that it fills in and sends back."""

import datetime as dt

from vaxgui.report.result import Result
from vaxgui.sheets.importing.own_report import COLUMNS, MARK
from vaxgui.sheets.workbook.pages import NUMBER_FORMATS, Book, SheetWriter
from vaxgui.text.translation import tr

_GREEN, _TO_FILL = "#2E7D32", "#FFF9DB"


def write_report_page(book: Book, result: Result, region: str) -> None:
    """A row for each of this week's periods and each vaccine. Stock is counted once, after the last."""
    scenario = result.plan.scenario
    page = SheetWriter(book, tr("Report to send back"), [16, 22, 22, 16, 16, 16, 16, 0], _GREEN)
    page.paragraph(page.name, "title")
    advice = tr(
        "Fill in the yellow cells, save, and send this workbook back. Type 0 where no dose was given: an "
        "empty cell is not a report. Count the stock in doses, in the morning, before any delivery."
    )
    page.paragraph(advice, "note")
    page.sheet.write_string(page.row, len(COLUMNS), MARK)
    titles = [
        result.date_title,
        tr("Region"),
        tr("Vaccine"),
        tr("First doses given"),
        tr("Second doses given"),
    ]
    page.header([*titles, tr("Counted on"), tr("Doses in stock")], [False] * 3 + [True, True, False, True])
    days, text = (
        book.style("cell", num_format=NUMBER_FORMATS[kind], align="left") for kind in ("date", "text")
    )
    blank = book.style("input", num_format=NUMBER_FORMATS["count"], bg_color=_TO_FILL)
    periods = range(7 // scenario.period_days)
    for period in periods:
        for vaccine in scenario.vaccines:
            page.put(page.row, 0, scenario.date_of(period), days)
            page.put(page.row, 1, region, text)
            page.put(page.row, 2, vaccine.name, text)
            page.put(page.row, 3, None, blank)
            page.put(page.row, 4, None, text if vaccine.single_dose else blank)
            last = period == periods[-1]
            page.put(
                page.row,
                5,
                scenario.start + dt.timedelta(days=7) if last else None,
                book.style("cell", num_format=NUMBER_FORMATS["date"], align="left", indent=1),
            )
            page.put(page.row, 6, None, blank if last else text)
            page.fit(1.3)
