"""What one page of results shows. It is put together off the window's thread, so it holds no widgets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from vaxgui.report.headline import Figure
from vaxgui.report.result import Result
from vaxgui.report.series import Chart
from vaxgui.report.tables import Table
from vaxgui.report.this_week import Section
from vaxgui.text.translation import tr
from vaxgui.ui.plots.plot import Drawing
from vaxgui.ui.results.offers import Offer


@dataclass(frozen=True, eq=False)
class Content:
    """From the top of the page down. `overlays`, called `against`, lie over the charts of their keys."""

    figures: Sequence[Figure] = ()
    alarms: Sequence[str] = ()
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = ()
    offers: Sequence[Offer] = ()
    lead: Sequence[str] = ()
    drawing: Drawing | None = None
    charts: Sequence[Chart] = ()
    overlays: Sequence[Chart] = ()
    against: str = ""
    tables: Sequence[Table] = ()
    notes: Sequence[str] = ()
    more: Sequence[Section] = ()

    def overlay_of(self, chart: Chart) -> Chart | None:
        """Doses a day cannot be set against doses a week, nor a campaign against one of another year."""
        alike = (other for other in self.overlays if (other.key, other.unit) == (chart.key, chart.unit))
        return next(
            (o for o in alike if o.dates[0] <= chart.dates[-1] and chart.dates[0] <= o.dates[-1]), None
        )


def with_charts(content: Content, result: Result, charts_of: Callable[[Result], Sequence[Chart]]) -> Content:
    """Add the result's charts, with the pinned result's over them."""
    overlays = charts_of(result.pinned) if result.pinned else ()
    return replace(content, charts=charts_of(result), overlays=overlays, against=tr("Pinned"))
