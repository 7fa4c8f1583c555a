"""What one page of results shows. It is put together off the window's thread, so it holds no widgets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from vaxgui.report.overview import Figure, Section
from vaxgui.report.result import Result
from vaxgui.report.series import Chart
from vaxgui.report.tables import Table
from vaxgui.ui.plots.trade_off_plot import Scatter

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Content:
    """From the top of the page down. `overlays`, called `against`, lie over the charts of their titles."""

    figures: Sequence[Figure] = ()
    warnings: Sequence[str] = ()
    lead: Sequence[str] = ()
    scatter: Scatter | None = None
    charts: Sequence[Chart] = ()
    overlays: Sequence[Chart] = ()
    against: str = "Pinned"
    sections: Sequence[Section] = ()
    tables: Sequence[Table] = ()
    notes: Sequence[str] = ()

    def overlay_of(self, chart: Chart) -> Chart | None:
        """Doses a day cannot be set against doses a week."""
        return next((o for o in self.overlays if (o.title, o.unit) == (chart.title, chart.unit)), None)


def those_present(*items: T | None) -> list[T]:
    return [item for item in items if item is not None]


def with_charts(content: Content, result: Result, charts_of: Callable[[Result], Sequence[Chart]]) -> Content:
    """Add the result's charts, with the pinned result's over them."""
    return replace(
        content, charts=charts_of(result), overlays=charts_of(result.pinned) if result.pinned else ()
    )
