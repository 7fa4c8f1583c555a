"""The strip under a page that explains the period chosen in a plot or a table."""

import datetime as dt

from vaxgui.report.period import why
from vaxgui.report.share import narrowed
from vaxgui.text.translation import tr
from vaxgui.ui.results.page import Page
from vaxgui.ui.results.pages.regions import RegionChoice
from vaxgui.ui.widgets.labels import Notice, button


class Why(Notice):
    """If `hinted`, it says what it is for until a period is chosen."""

    def __init__(self, page: Page, region: RegionChoice | None = None, hinted: bool = True) -> None:
        self._close = button(tr("Close"), "", lambda: self._choose(None))
        super().__init__(self._close)
        self._page, self._region, self._date = page, region, dt.date.min
        self._hint = tr("Click a day or week to see where its doses and capacity go.") * hinted
        page.add_below(self)
        page.view.date_chosen.connect(self._choose)
        page.drawn.connect(self._explain)
        self._say([])

    def _choose(self, date: dt.date | None) -> None:
        self._date = date or dt.date.min
        self._explain()

    def _explain(self) -> None:
        result, date = self._page.controller.shown, self._date
        name = self._region.name if self._region else ""
        if result is None or date == dt.date.min:
            self._say([])
        else:
            self._page.presenter.submit(
                lambda _: why(narrowed(result, name), date), self._say, lambda _: self._say([])
            )

    def _say(self, sentences: list[str]) -> None:
        sentences = [] if self._date == dt.date.min else sentences
        self._close.setVisible(bool(sentences))
        self.say("\n".join(sentences) or self._hint, "blue" if sentences else "grey")
