"""How a table is to be read."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from vaxgui.text.habits import Mark, Order

Kind = Literal["deliveries", "given", "people", "capacity", "region_capacity", "population"]


@dataclass(frozen=True)
class Choices:
    """None leaves a choice to be detected. A column goes by its header, letter or number, and "" is none.

    `header_row` counts from 1, and 0 is no header. Several values for one column in `where` admit any of
    them. The values of the columns in `add_up` are known to count different doses. `vaccines`, `regions` and
    `population` are the scenario's. Where supply is known to be `growing`, a short rise raises no question.
    """

    kind: Kind = "deliveries"
    vaccines: tuple[str, ...] = ()
    regions: tuple[str, ...] = ()
    population: float | None = None
    growing: bool = False
    sheet: str | None = None
    header_row: int | None = None
    across: bool | None = None
    date: str | None = None
    doses: tuple[str, ...] | None = None
    vaccine: str | None = None
    expires: str | None = ""
    region: str | None = ""
    where: tuple[tuple[str, str], ...] = ()
    exclude: tuple[tuple[str, str], ...] = ()
    add_up: tuple[str, ...] = ()
    since: dt.date | None = None
    until: dt.date | None = None
    cumulative: bool | None = None
    restarts: bool | None = None
    corrections: bool | None = None
    repeats: bool | None = None
    date_order: Order | None = None
    year: int | None = None
    decimal: Mark | None = None
    multiply: float | None = None
    fill_down: bool = False
    skip_unreadable: bool = False
    keep_totals: bool = False
    rename: tuple[tuple[str, str], ...] = ()

    @property
    def of_capacity(self) -> bool:
        return self.kind in ("capacity", "region_capacity")
