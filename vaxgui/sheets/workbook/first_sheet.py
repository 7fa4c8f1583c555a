"""This week: the sheet that a planner can act on alone."""

from vaxgui.report.headline import Figure
from vaxgui.report.tables import Table
from vaxgui.report.this_week import Briefing, Section
from vaxgui.sheets.workbook.pages import SHORT_TABLE, Book, SheetWriter, lines_of
from vaxgui.text.translation import tr

WIDE, NARROW = 21, 18  # a column holds a tile, or at least a date with its weekday
ONE_PAGE = 70  # rows
TONES = {
    "calm": {},
    "warning": {"bg_color": "#FFF3CD", "font_color": "#664D03"},
    "alarm": {"bg_color": "#FBE0DD", "font_color": "#8F1D12"},
}


def write_this_week(book: Book, briefing: Briefing, one_page: bool) -> SheetWriter:
    """What to do comes first, but a long list goes last, so that it hides nothing. A long sheet prints on
    several pages, unless it must be `one_page`."""
    across = (len(table.without("weekday").columns) for table in briefing.tables)
    columns = max(5, len(briefing.figures), *across)
    page = SheetWriter(book, tr("This week"), [WIDE if columns < 7 else NARROW] * columns)
    page.paragraph(briefing.title, "title")
    page.paragraph(briefing.status, "note")
    page.gap()
    _tiles(page, list(briefing.figures))
    for sentences, tone in ((briefing.alarms, "alarm"), (briefing.warnings, "warning")):
        for sentence in sentences:
            page.gap(3)
            page.paragraph(sentence, "prose", **TONES[tone])
    short = [table for table in briefing.tables if table.row_count <= SHORT_TABLE]
    long = [table for table in briefing.tables if table.row_count > SHORT_TABLE]
    parts: list[Section | Table] = [
        *briefing.sections[:1],
        *short,
        *briefing.sections[1:],
        *briefing.more,
        *long,
    ]
    for part in parts:
        page.gap()
        page.paragraph(part.title, "heading")
        if isinstance(part, Table):
            page.table(part)
        else:
            for sentence in part.sentences:
                page.paragraph(sentence)
    page.fit_to_paper(one_page or page.row <= ONE_PAGE)
    return page


def _tiles(page: SheetWriter, figures: list[Figure]) -> None:
    page.sheet.ignore_errors({"number_stored_as_text": "A1:Z9"})
    for part, style, size in (("label", "caption", 1), ("value", "figure", 1.7), ("detail", "caption", 1)):
        texts = [getattr(figure, part) for figure in figures]
        for column, (figure, text) in enumerate(zip(figures, texts, strict=True)):
            look = page.book.style(style, left=5, right=5, border_color="white", **TONES[figure.tone])
            page.put(page.row, column, text, look)
        page.fit(size * max(lines_of(text, page.widths[0] / size) for text in texts) + 0.2)
