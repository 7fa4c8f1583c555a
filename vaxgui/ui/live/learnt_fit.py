"""One thing that was learnt. It has a file of its own so that the window can name it without loading
SciPy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vaxgui.report.series import Chart
    from vaxgui.report.tables import Table
    from vaxgui.scenario.learning.bookings import BookingFit
    from vaxgui.scenario.learning.deliveries import DeliveryFit
    from vaxgui.scenario.learning.uptake import UptakeFit


@dataclass(frozen=True, eq=False)
class Finding:
    """`basis` says how much history it rests on. With too little, there is nothing else.

    One that is `advised` is ticked to begin with."""

    title: str
    basis: str
    figures: Sequence[tuple[str, str]] = ()
    chart: Chart | None = None
    fit: DeliveryFit | BookingFit | UptakeFit | None = None
    advised: bool = False
    table: Table | None = None
