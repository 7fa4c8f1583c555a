"""The schedule and the shipments as CSV, for a booking or stock system to read. An adaptive plan must have
been simulated."""

import csv
import io
import os
from collections.abc import Iterable, Sequence

import numpy as np

from vaxgui.errors import InputError
from vaxgui.files import write_atomically
from vaxgui.report.regions import shipments_table
from vaxgui.report.result import Result
from vaxgui.sheets.inert import as_text
from vaxgui.text.translation import tr

HEADER = ("date", "vaccine", "first_doses", "second_doses", "write_off")


def write_schedule_csv(result: Result, path: str | os.PathLike[str]) -> None:
    """A row for each period and vaccine. Boosters have a last column, if there are any."""
    shown = result.shown
    first, second, booster = (slots.sum(axis=0) for slots in shown.slots)
    boosters = bool(result.plan.scenario.boosters)
    counts = np.array([first, second, shown.write_off, *[booster] * boosters], dtype=np.int64).T
    rows = (
        [date, doses.name, *figures]
        for date, by_vaccine in zip(result.dates, counts.tolist(), strict=True)
        for doses, figures in zip(result.plan.vaccines, by_vaccine, strict=True)
    )
    _write([*HEADER, *["boosters"] * boosters], rows, path)


def write_shipments_csv(result: Result, path: str | os.PathLike[str]) -> None:
    """A row for each shipment."""
    if (table := shipments_table(result)) is None:
        raise InputError(tr("The scenario has no regions."))
    _write([column.key for column in table.columns], table.rows(), path)


def _write(header: Sequence[str], rows: Iterable[Sequence[object]], path: str | os.PathLike[str]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    # Excel needs the byte-order mark to read accents, and scripts trip over it, so only if needed.
    write_atomically(path, text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig"))
