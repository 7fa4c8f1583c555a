"""The sheet of a region's workbook that it fills in and sends back."""

import datetime as dt
from collections.abc import Iterator
from itertools import compress, product

from vaxgui.report.result import Result
from vaxgui.scenario.groups import planned_groups
from vaxgui.scenario.model import Scenario
from vaxgui.sheets.importing.own_report import BY_GROUP, LAYOUTS, MARK
from vaxgui.sheets.workbook.pages import NUMBER_FORMATS, Book, SheetWriter
from vaxgui.text.translation import tr

_GREEN, _TO_FILL = "#2E7D32", "#FFF9DB"
_FIGURES = ("first", "second", "booster", "stock")


def write_report_page(book: Book, result: Result, region: str) -> SheetWriter:
    scenario = result.plan.scenario
    keys = LAYOUTS[mark := BY_GROUP if scenario.people_differ else MARK]
    widths = [22 if key in ("region", "group", "vaccine") else 16 for key in keys]
    page = SheetWriter(book, tr("Report to send back"), [*widths, 0], _GREEN)
    page.paragraph(page.name, "title")
    advice = tr(
        "Fill in the yellow cells, save, and send this workbook back. Type 0 where no dose was given: an "
        "empty cell is not a report. Count the stock in doses, in the morning, before any delivery."
    )
    page.paragraph(advice, "note")
    page.sheet.write_string(page.row, len(keys), mark)
    titles = {
        "date": result.date_title,
        "region": tr("Region"),
        "group": tr("Group"),
        "vaccine": tr("Vaccine"),
    }
    titles |= {
        "first": tr("First doses given"),
        "second": tr("Second doses given"),
        "booster": tr("Boosters given"),
    }
    titles |= {"counted": tr("Counted on"), "stock": tr("Doses in stock")}
    page.header([titles[key] for key in keys], [key in _FIGURES for key in keys])
    text, blank = (
        book.style("cell", num_format=NUMBER_FORMATS["text"], align="left"),
        book.style("input", num_format=NUMBER_FORMATS["count"], bg_color=_TO_FILL),
    )
    days = {
        key: book.style("cell", num_format=NUMBER_FORMATS["date"], align="left", indent=indent)
        for indent, key in enumerate(("date", "counted"))
    }
    for cells in _rows(scenario, region):
        for column, key in enumerate(keys):
            to_fill = key in _FIGURES and key in cells
            page.put(page.row, column, cells.get(key), blank if to_fill else days.get(key, text))
        page.fit(1.3)
    return page


def _rows(scenario: Scenario, region: str) -> Iterator[dict[str, str | dt.date | None]]:
    """One for each of this week's periods, each vaccine, and each group that differs. A figure that is asked
    for is None. Stock is counted once, after the last."""
    periods, groups = range(7 // scenario.period_days), planned_groups(scenario)
    switched_to = {row.to for vaccine in scenario.vaccines for row in vaccine.switches}
    for period, vaccine, group in product(periods, scenario.vaccines, groups):
        last = period == periods[-1] and group == groups[-1]
        second = not vaccine.single_dose or vaccine.name in switched_to
        booster = any(vaccine.name in row.vaccines for row in scenario.boosters)
        asked = compress(_FIGURES, (True, second, booster, last))
        yield dict.fromkeys(asked) | {
            "date": scenario.date_of(period),
            "region": region,
            "group": group,
            "vaccine": vaccine.name,
            "counted": scenario.start + dt.timedelta(days=7) if last else None,
        }
