"""Lays a brief out on one page, in black and greys. Lengths are in points."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPagedPaintDevice, QPainter

from vaxgui.errors import SaveError
from vaxgui.report.brief import Brief
from vaxgui.report.headline import Figure
from vaxgui.report.this_week import Section
from vaxgui.text.translation import tr
from vaxgui.ui.brief.chart import draw_chart
from vaxgui.ui.brief.pen import GREY, PALE, Pen

_MARGIN, _GAP = 42, 13
_LEAST_CHART, _MOST_CHART = 170, 330
_SIZES = (10.5, 10, 9.5, 9, 8, 7, 6)  # of the text: the first that leaves room for the chart
_LONGEST_TITLE = 120


def draw(brief: Brief, device: QPagedPaintDevice) -> None:
    painter = QPainter()
    if not painter.begin(device):
        raise SaveError(tr("The printer did not take the page."))
    try:
        layout, dots = device.pageLayout(), device.logicalDpiX() / 72
        painter.scale(dots, dots)
        painter.translate(-layout.paintRectPoints().topLeft())
        page = QRectF(layout.fullRectPoints()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        for size in _SIZES:
            spare = page.height() - _lay_out(brief, Pen(painter, size, dry=True), page, 0)
            if spare >= _LEAST_CHART:
                break
        _lay_out(brief, Pen(painter, size), page, min(spare, _MOST_CHART))
    finally:
        painter.end()


def _lay_out(brief: Brief, pen: Pen, page: QRectF, chart_height: float) -> float:
    """Returns the height used."""
    left, width, title = page.left(), page.width(), " ".join(brief.title.split())
    title = title if len(title) <= _LONGEST_TITLE else title[:_LONGEST_TITLE] + "…"
    top = pen.write(title, left, page.top(), width, 1.8, bold=True)
    top = pen.write(brief.subtitle, left, top, width, colour=GREY) + _GAP
    top = _tiles(brief.figures, pen, left, top, width) + _GAP
    top = _side_by_side(brief.above, pen, left, top, width) + _GAP
    if chart_height:
        draw_chart(brief.chart, brief.deadline, pen, QRectF(left, top, width, chart_height))
    top = _side_by_side(brief.below, pen, left, top + chart_height + _GAP, width) + _GAP
    top = _side_by_side([brief.assumptions], pen, left, top, width) + _GAP
    return pen.write(brief.footer, left, top, width, 0.8, colour=GREY) - page.top()


def _tiles(figures: Sequence[Figure], pen: Pen, left: float, top: float, width: float) -> float:
    each = (width + 6) / len(figures)

    def tile(figure: Figure, pen: Pen, x: float) -> float:
        y = pen.write(figure.value, x + 7, top + 5, each - 20, 1.45, bold=True)
        y = pen.write(figure.label, x + 7, y, each - 20, 0.85)
        return pen.write(figure.detail, x + 7, y, each - 20, 0.85, colour=GREY) + 6

    bottom = max(tile(figure, pen.measuring(), left) for figure in figures)
    for place, figure in enumerate(figures):
        pen.box(QRectF(left + place * each, top, each - 6, bottom - top), PALE, framed=figure.tone != "calm")
        tile(figure, pen, left + place * each)
    return bottom


def _side_by_side(sections: Sequence[Section], pen: Pen, left: float, top: float, width: float) -> float:
    each, bottom = (width + 2 * _GAP) / len(sections), top
    for place, section in enumerate(sections):
        x = left + place * each
        y = pen.write(section.title, x, top, each - 2 * _GAP, 1.1, bold=True)
        for sentence in section.sentences:
            y = pen.write(sentence, x, y + 2, each - 2 * _GAP)
        bottom = max(bottom, y)
    return bottom
