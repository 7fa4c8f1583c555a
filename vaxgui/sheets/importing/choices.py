"""How a table is to be read."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

Order = Literal["dmy", "mdy", "ymd"]
Mark = Literal[".", ","]
Kind = Literal["deliveries", "capacity", "given", "people"]


@dataclass(frozen=True)
class Choices:
    """None leaves a choice to be detected. A column goes by its header, its letter or its number from 1.

    `header_row` counts from 1, and 0 is no header. A `vaccine` of "" is no column. Several values for one
    column in `where` admit any of them. `vaccines` are names to recognise besides the well-known
    products.
    """

    kind: Kind = "deliveries"
    vaccines: tuple[str, ...] = ()
    sheet: str | None = None
    header_row: int | None = None
    across: bool | None = None
    date: str | None = None
    doses: tuple[str, ...] | None = None
    vaccine: str | None = None
    where: tuple[tuple[str, str], ...] = ()
    exclude: tuple[tuple[str, str], ...] = ()
    since: dt.date | None = None
    until: dt.date | None = None
    cumulative: bool | None = None
    date_order: Order | None = None
    year: int | None = None
    decimal: Mark | None = None
    multiply: float | None = None
    fill_down: bool = False
    skip_unreadable: bool = False
    keep_totals: bool = False
    rename: tuple[tuple[str, str], ...] = ()
