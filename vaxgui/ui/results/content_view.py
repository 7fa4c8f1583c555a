"""Lays a page's content out, a piece at a time."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QApplication, QBoxLayout, QFrame, QGridLayout, QScrollArea, QWidget

from vaxgui.report.tables import Table
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.plots.date_plot import DatePlot, DateRange
from vaxgui.ui.plots.plot import Plot
from vaxgui.ui.results.blocks import Sections, Sentences, TableBlock, Tiles, column, say
from vaxgui.ui.results.content import Content
from vaxgui.ui.results.offers import Offer
from vaxgui.ui.results.table_view import ROWS_ON_A_SHARED_PAGE, ROWS_WITHOUT_SCROLLING
from vaxgui.ui.widgets.labels import Notice, button, caption


class Veil(QWidget):
    """Fades a result that no longer fits the scenario."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setAccessibleName(tr("Out of date"))
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            fade = theme.paper(self)
            fade.setAlphaF(0.62)
            painter.fillRect(self.rect(), fade)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(theme.font(self, bold=True))
            size = painter.fontMetrics().size(0, self.accessibleName())
            pill = QRectF(0, 8, size.width() + 28, size.height() + 10)
            pill.moveLeft((self.width() - pill.width()) / 2)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("orange", self))
            painter.drawRoundedRect(pill, pill.height() / 2, pill.height() / 2)
            painter.setPen(Qt.GlobalColor.black)
            painter.drawText(pill, Qt.AlignmentFlag.AlignCenter, self.accessibleName())


class OfferStrip(Notice):
    def __init__(self, take: Callable[[], object]) -> None:
        self.accept = button("", "", take)
        super().__init__(self.accept, colour="blue")

    def show_offer(self, offer: Offer | None) -> None:
        self.say(offer.text if offer else "")
        if offer:
            self.accept.setText(offer.button)
            self.accept.setAccessibleName(offer.button)
            self.accept.setToolTip(offer.help)


class ContentView(QScrollArea):
    """Widgets are made when first needed, and then kept."""

    row_chosen = Signal(int)
    offer_taken = Signal(int)
    date_chosen = Signal(object)

    def __init__(self, charts_last: bool = False, offers_last: bool = False) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.content = Content()
        self.headline = Tiles()
        self.plots: list[DatePlot] = []
        self.tables: list[TableBlock] = []
        self.drawing: Plot | None = None
        self.dates = DateRange(self)
        self.warnings, self.lead, self.sections, self._note = Notice(), Sentences(), Sections(), caption()
        self.alarms, self.notes, self.more = Notice(colour="red"), Sentences(), Sections()
        self.offers: list[OfferStrip] = []
        self._offer_column = column(None, spacing=4)
        self._note.setFont(theme.font(self, 0.9))
        self._grid, self._table_column = QGridLayout(), column(None, spacing=10)
        self._grid.setSpacing(6)
        body = QWidget()
        body.setMinimumWidth(1)
        self._layout = layout = column(body, spacing=7)
        layout.setContentsMargins(8, 8, 8, 6)
        for widget in (self.headline, self.alarms, self.warnings, self.sections):
            layout.addWidget(widget)
        layout.addWidget(self.lead)
        self._charts_last, self._beside = charts_last, False
        self._plot_column, self._parts = column(None, spacing=7), column(None, spacing=7)
        self._plot_column.addLayout(self._grid, 1)
        self._plot_column.addWidget(self._note)
        for part in (self._plot_column, self._table_column)[:: -1 if charts_last else 1]:
            self._parts.addLayout(part)
        layout.addLayout(self._parts)
        layout.insertLayout(layout.indexOf(self.lead) + 2 * offers_last, self._offer_column)
        layout.addWidget(self.notes)
        layout.addWidget(self.more)
        layout.addStretch()
        self.setWidget(body)
        self.veil = Veil(self)
        self.copy_action = QAction(tr("Copy the Sentences"), self)
        self.copy_action.triggered.connect(self._copy_sentences)
        self.addAction(self.copy_action)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def sentences(self) -> str:
        content = self.content
        opening = [
            formats.labelled(figure.label, f"{figure.value} {figure.detail}") for figure in content.figures
        ]
        sections, more = (
            [[own.title, *own.sentences] for own in part] for part in (content.sections, content.more)
        )
        offers = [offer.text for offer in content.offers]
        parts = [
            opening,
            content.alarms,
            content.warnings,
            *sections,
            offers,
            content.lead,
            content.notes,
            *more,
        ]
        return "\n\n".join("\n".join(part) for part in parts if part)

    def _copy_sentences(self) -> None:
        QApplication.clipboard().setText(self.sentences())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.veil.setGeometry(self.rect())

    def mark_stale(self, stale: bool) -> None:
        """Nothing can be copied out of a stale result."""
        self.veil.setVisible(stale)
        for strip in self.offers:
            strip.accept.setEnabled(not stale)
        self.copy_action.setEnabled(not stale and bool(self.sentences()))
        for plot in (*self.plots, self.drawing):
            if plot:
                plot.allow_pictures(not stale)
        for block in self.tables:
            block.view.copy_action.setEnabled(not stale)

    def steps(self, content: Content) -> Iterator[None]:
        """Show the content. The window may handle events at each yield."""
        yield from self._make_widgets(content)
        self.content = content
        self.headline.show_figures(content.figures)
        self.alarms.say("\n".join(content.alarms))
        self.warnings.say("\n".join(content.warnings))
        for strip, offer in itertools.zip_longest(self.offers, content.offers):
            strip.show_offer(offer)
        self.lead.say(content.lead)
        self.notes.say(content.notes)
        yield
        yield from self.sections.steps(content.sections)
        self._arrange_plots(content)
        if self.drawing and content.drawing:
            self.drawing.show_drawing(content.drawing)
        for plot, chart in zip(self.plots, content.charts, strict=False):
            plot.show_chart(chart, content.overlay_of(chart), content.against)
            yield
        yield from self._table_steps(content.tables, titled=len(content.tables) > 1 or bool(content.sections))
        yield from self.more.steps(content.more)

    def _choose_row(self, table: int, row: int) -> None:
        self.row_chosen.emit(row)
        columns = shown.columns if (shown := self.tables[table].view.table) else ()
        for dates in (own.values for own in columns if own.key == "date"):
            if row in range(len(dates)) and dates[row]:
                self.date_chosen.emit(dates[row])

    def _make_widgets(self, content: Content) -> Iterator[None]:
        while len(self.offers) < len(content.offers):
            self.offers.append(OfferStrip(partial(self.offer_taken.emit, len(self.offers))))
            self._offer_column.addWidget(self.offers[-1])
        if content.drawing and not self.drawing:
            self.drawing = content.drawing.widget()
            self.drawing.hide()
            self._grid.addWidget(self.drawing, 0, 0, 1, 2)
            yield
        while len(self.plots) < len(content.charts):
            self.plots.append(DatePlot(self.dates))
            self.plots[-1].setParent(self.widget())
            self.plots[-1].hide()
            self.plots[-1].date_chosen.connect(self.date_chosen)
            yield
        while len(self.tables) < len(content.tables):
            self.tables.append(TableBlock())
            self.tables[-1].hide()
            self._table_column.addWidget(self.tables[-1])
            self.tables[-1].view.row_chosen.connect(partial(self._choose_row, len(self.tables) - 1))
            yield

    def _arrange_plots(self, content: Content) -> None:
        """Two to a row, with an odd one alone in the last. Beside a tall, thin table, one to a row."""
        count = len(content.charts)
        beside = self._charts_last and count > 1 and _tall_and_thin(content.tables)
        if beside != self._beside or count != sum(not plot.isHidden() for plot in self.plots):
            self._beside, ways = beside, QBoxLayout.Direction
            self._parts.setDirection(ways.LeftToRight if beside else ways.TopToBottom)
            for index, plot in enumerate(self.plots):
                self._grid.removeWidget(plot)
                plot.setMinimumHeight(240 if count == 1 else 150 if beside else 175)
                if index < count:
                    alone = beside or (index == count - 1 and count % 2 == 1)
                    self._grid.addWidget(plot, *((index, 0) if beside else divmod(index, 2)), 1, 1 + alone)
                plot.setVisible(index < count)
        if self.drawing:
            self.drawing.setVisible(content.drawing is not None)
        if count:
            self.dates.cover([*content.charts, *filter(None, map(content.overlay_of, content.charts))])
        say(self._note, " ".join(dict.fromkeys(chart.note for chart in content.charts if chart.note)))
        self._parts.setStretchFactor(self._plot_column, 100 * bool(count or content.drawing))

    def _table_steps(self, tables: Sequence[Table], titled: bool) -> Iterator[None]:
        most = ROWS_ON_A_SHARED_PAGE if titled else ROWS_WITHOUT_SCROLLING
        long = [table.row_count >= most for table in tables]
        self._parts.setStretchFactor(self._table_column, 100 * (self._beside or any(long)))
        self._layout.setStretchFactor(
            self._parts, 100 * bool(self._parts.stretch(0) or self._parts.stretch(1))
        )
        for block in self.tables[len(tables) :]:
            block.hide()
        for index, table in enumerate(tables):
            self.tables[index].view.most_rows = most
            self.tables[index].show_table(table, titled)
            self.tables[index].show()
            self._table_column.setStretch(index, long[index])
            yield


def _tall_and_thin(tables: Sequence[Table]) -> bool:
    return len(tables) == 1 and len(tables[0].columns) <= 4 and tables[0].row_count > 6
