"""Which sheets show when a workbook opens. The others are hidden, and keep their names."""

from collections.abc import Mapping

from vaxgui.report import contents
from vaxgui.report.result import Result
from vaxgui.sheets.workbook import marks
from vaxgui.sheets.workbook.pages import SheetWriter
from vaxgui.text import formats
from vaxgui.text.translation import tr

MOST, MOST_FOR_A_REGION = 8, 3
REPORT, CHARTS = "report", "charts"


def show_few(
    result: Result,
    first: SheetWriter,
    results: Mapping[str, SheetWriter],
    assumptions: Mapping[str, SheetWriter],
) -> None:
    """Hide every sheet but the most needed, and name the hidden results at the foot of the `first`."""
    # A sheet that the first one sends the reader to comes before those that are merely useful.
    said = " ".join(first.paragraphs)
    cited = [
        page
        for key, page in results.items()
        if key in contents.TABLES and formats.in_quotes(page.name) in said
    ]
    if result.share:
        wanted, most = [results[REPORT], *cited, results["schedule"]], MOST_FOR_A_REGION
    else:
        wanted, most = [*cited, *_by_need(result, results, assumptions)], MOST
    shown = [*dict.fromkeys([first, *wanted])][:most]
    kept = {page.name for page in shown}
    for sheet in first.book.workbook.worksheets():
        if sheet.name not in kept:
            sheet.hide()
    _say_hidden(
        first, [page for page in (*results.values(), assumptions[marks.SETTING]) if page not in shown]
    )


def _by_need(
    result: Result, results: Mapping[str, SheetWriter], assumptions: Mapping[str, SheetWriter]
) -> list[SheetWriter]:
    only_by_region = "regions.capacity" in assumptions and not result.scenario.capacity
    pages = (
        assumptions[marks.SETTING],
        assumptions["vaccines.deliveries"],
        None if only_by_region else assumptions["capacity"],
        assumptions.get("regions.capacity"),
        *map(results.get, ("schedule", CHARTS, "shipments", "regions", "invitations")),
        assumptions["vaccines"],
        results.get("pairs"),
    )
    return [page for page in pages if page]


def _say_hidden(first: SheetWriter, hidden: list[SheetWriter]) -> None:
    """Below the part that prints, since paper has no tabs."""
    first.sheet.print_area(0, 0, first.row - 1, len(first.widths) - 1)
    first.gap()
    advice = tr(
        "More is on hidden sheets: {sheets}. To show one, right-click any tab and choose Unhide.",
        sheets=formats.listed([page.name for page in hidden]),
    )
    first.paragraph(advice, "note", font_size=9)
