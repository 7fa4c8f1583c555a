"""Native Excel charts, drawn from a sheet of their own data."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from vaxgui.arrays import Floats
from vaxgui.report.series import Chart, Curve
from vaxgui.sheets.workbook.pages import FONT, GREY, INK, NUMBER_FORMATS, RULE, Book, SheetWriter, printable
from vaxgui.text.translation import tr

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
IN_TURN = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#333333", "#999999")
BY_ROLE = {
    "first": "#0072B2",
    "second": "#E69F00",
    "capacity": "#333333",
    "supply": "#009E73",
    "expiry": "#D55E00",
    "commitment": "#333333",
    "invitations": "#56B4E9",
    "bookings": "#D55E00",
    "waiting": "#CC79A7",
}
WIDTH = 116  # characters, of 7 pixels
HEIGHT = 330  # pixels, of 0.75 points
TO_A_PAGE = 3
_HEADER_ROW = 2


def chart_page(book: Book) -> SheetWriter:
    page = SheetWriter(book, tr("Charts"), [WIDTH])
    page.paragraph(page.name, "title")
    return page


def draw_charts(page: SheetWriter, charts: Sequence[Chart]) -> None:
    """On a page from `chart_page`. The data sheet is added at the end of the workbook."""
    columns = sum(2 + len(_lines(chart)) for chart in charts)
    data = SheetWriter(page.book, tr("Chart data"), [14] * columns, GREY)
    data.paragraph(tr("The figures behind the charts"), "title")
    data.sheet.set_row(_HEADER_ROW, 48)
    data.row = _HEADER_ROW + 1
    data.keep_header()
    left, breaks = 0, []
    for number, chart in enumerate(charts):
        page.book.task.raise_if_stopped()
        if number and number % TO_A_PAGE == 0:
            breaks.append(page.row)
        _write_data(data, chart, left)
        options = {"description": printable(chart.title), "object_position": 2}
        page.sheet.insert_chart(page.row, 0, _drawn(data, chart, left), options)
        page.gap(0.75 * HEIGHT + 2)
        page.paragraph((chart.note + _band_note(chart)).strip(), "note")
        page.gap()
        left += 2 + len(_lines(chart))
    page.sheet.set_portrait()
    page.sheet.set_print_scale(80)  # fitting to the page's width would ignore the breaks
    page.sheet.set_h_pagebreaks(breaks)


def _band_note(chart: Chart) -> str:
    banded = any(curve.low is not None for curve in chart.curves)
    return " " + tr("Dotted lines mark the range.") if banded else ""


def _lines(chart: Chart) -> list[tuple[Curve, str, Floats]]:
    """Each column of data, with the curve it belongs to and which edge of its band it is, if any."""
    lines = [(curve, "", curve.values) for curve in chart.curves if curve.style != "whiskers"]
    for curve in chart.curves:
        if curve.low is not None and curve.high is not None:
            lines += [(curve, tr("low"), curve.low), (curve, tr("high"), curve.high)]
    return lines


def _number_format(chart: Chart) -> str:
    return "0%" if chart.percent else NUMBER_FORMATS["count" if _largest(chart) >= 20 else "number"]


def _largest(chart: Chart) -> float:
    return max(
        abs(value) for _, _, values in _lines(chart) for value in [0, *values] if not math.isnan(value)
    )


def _write_data(data: SheetWriter, chart: Chart, left: int) -> None:
    style = data.book.style
    data.put(_HEADER_ROW - 1, left, chart.title, style("heading"))
    data.put(_HEADER_ROW, left, tr("Date") if chart.period_days == 1 else tr("Week of"), style("header"))
    for row, date in enumerate(chart.dates, _HEADER_ROW + 1):
        data.put(row, left, date, style("cell", num_format=NUMBER_FORMATS["date"], align="left"))
    cell = style("cell", num_format=_number_format(chart))
    for column, (curve, edge, values) in enumerate(_lines(chart), left + 1):
        data.put(
            _HEADER_ROW,
            column,
            f"{curve.label} ({edge})" if edge else curve.label,
            style("header", align="right"),
        )
        for row, value in enumerate(values.tolist(), _HEADER_ROW + 1):
            data.put(row, column, None if math.isnan(value) else value, cell)


def _colours(chart: Chart) -> dict[Curve, str]:
    taken = {BY_ROLE.get(curve.role) for curve in chart.curves}
    spare = itertools.cycle([colour for colour in IN_TURN if colour not in taken])
    return {curve: BY_ROLE.get(curve.role) or next(spare) for curve in chart.curves}


def _drawn(data: SheetWriter, chart: Chart, left: int) -> Any:
    """Titles and labels are references to cells, so that a name is never taken for a formula."""
    colours, lines, last = _colours(chart), _lines(chart), _HEADER_ROW + len(chart.dates)
    parts: dict[str, Any] = {}
    for column, (curve, edge, _) in enumerate(lines, left + 1):
        kind = "column" if curve.style == "bars" and not edge else "line"
        if kind not in parts:
            options = {"type": kind, "subtype": "stacked"} if kind == "column" else {"type": kind}
            parts[kind] = data.book.workbook.add_chart(options)
        parts[kind].add_series(
            {
                "name": [data.name, _HEADER_ROW, column],
                "categories": [data.name, _HEADER_ROW + 1, left, last, left],
                "values": [data.name, _HEADER_ROW + 1, column, last, column],
                **_look(chart, curve, edge, colours[curve]),
            }
        )
    drawn = parts.get("column") or parts["line"]
    if len(parts) == 2:
        drawn.combine(parts["line"])
    edges = [number for number, (curve, edge, _) in enumerate(lines) if edge and curve.style != "whiskers"]
    legend = {"position": "bottom", "delete_series": edges, "font": {"name": FONT, "size": 9}}
    drawn.set_legend(legend | {"none": len(chart.curves) == 1})
    title = {
        "name": [data.name, _HEADER_ROW - 1, left],
        "name_font": {"name": FONT, "size": 12, "color": INK},
    }
    drawn.set_title(title)
    _set_axes(drawn, chart)
    return drawn


def _look(chart: Chart, curve: Curve, edge: str, colour: str) -> dict[str, Any]:
    if edge:
        return {"line": {"color": colour, "width": 1, "dash_type": "square_dot"}}
    if curve.style == "bars":
        firm, pale = chart.firm or len(chart.dates), {"fill": {"color": colour, "transparency": 50}}
        points = [None if period < firm else pale for period in range(len(chart.dates))]
        return {"fill": {"color": colour}, "gap": 20, "points": points}
    dashes = "dash" if curve.style == "dashed" else "solid"
    return {"line": {"color": colour, "width": 1.25 if curve.style == "steps" else 2, "dash_type": dashes}}


def _set_axes(drawn: Any, chart: Chart) -> None:
    font = {"name": FONT, "size": 9, "color": GREY}
    week = 7 // chart.period_days if len(chart.dates) > 21 else 1
    step = week * math.ceil(len(chart.dates) / 16 / week)
    drawn.set_x_axis(
        {
            "text_axis": True,  # on a date axis, a week's bar would be one day wide
            "num_format": "d mmm yy",
            "interval_unit": step,
            "interval_tick": step,
            "num_font": font | {"rotation": -45},
            "line": {"color": RULE},
        }
    )
    drawn.set_y_axis(
        {
            "name": printable(chart.unit),
            "name_font": font | {"bold": False},
            "num_format": _number_format(chart),
            "num_font": font,
            "min": 0,
            "max": 1 if chart.percent and 0.8 < _largest(chart) <= 1 else None,
            "line": {"none": True},
            "major_gridlines": {"visible": True, "line": {"color": RULE}},
        }
    )
    drawn.set_chartarea({"border": {"none": True}})
    drawn.set_size({"width": WIDTH * 7, "height": HEIGHT})
