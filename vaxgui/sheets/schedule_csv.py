"""The schedule as CSV, for a booking system to read."""

import csv
import io
import os

from vaxgui.files import write_atomically
from vaxgui.report.result import Result
from vaxgui.sheets.inert import as_text

HEADER = ("date", "vaccine", "first_doses", "second_doses", "write_off")


def write_schedule_csv(result: Result, path: str | os.PathLike[str]) -> None:
    """A row for each period and vaccine."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(HEADER)
    for period, date in enumerate(result.dates):
        for doses in result.plan.vaccines:
            first = doses.first[period] if period < len(doses.first) else 0
            writer.writerow([date, as_text(doses.name), first, doses.second[period], doses.write_off[period]])
    # Excel needs the byte-order mark to read accents, and scripts trip over it, so only if needed.
    write_atomically(path, text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig"))
