"""Dates must be of one kind, and lie near the campaign."""

import datetime as dt
from itertools import pairwise

import numpy as np
import pandas as pd

from vaxgui.sheets.importing.applying.dates import swapped
from vaxgui.sheets.importing.applying.records import labels_in
from vaxgui.sheets.importing.asking import holds, which_rows
from vaxgui.sheets.importing.source.cells import text_of
from vaxgui.sheets.importing.state import Reading
from vaxgui.text import dates, formats
from vaxgui.text.questions import Ambiguous, Answer, either, quoted
from vaxgui.text.translation import tr

_YEAR = 365
_FAR = 3 * _YEAR
_YEARS_AHEAD = 20


def check_dates(records: pd.DataFrame, reading: Reading) -> None:
    if reading.column("date") and reading.stated.swapped is None:
        _check_cell_types(records, reading)
    if (reading.column("date") or reading.table.across) and "dates" not in reading.stated.confirmed:
        _check_span(records, reading)
    _check_editions(records, reading)


def _check_cell_types(records: pd.DataFrame, reading: Reading) -> None:
    """An Excel that expects the month first turns 02/03 into 3 February, and leaves 16/03 as text."""
    column = reading.columns("date")[0]
    real = [cell for cell in column.values if isinstance(cell, dt.date)]
    if not real or any(cell.day > 12 for cell in real) or all(cell.day == cell.month for cell in real):
        return
    typed = [
        x for x in column.values if isinstance(x, str) and (ways := dates.readings(x)) and None not in ways
    ]
    if not typed:
        return
    as_read = records["date"].to_numpy()
    other = np.array([swapped(x).toordinal() if isinstance(x, dt.date) else 0 for x in column.values])
    other = other[column.codes[records["row"]]]
    travels = [np.abs(np.diff(days)).sum() for days in (as_read, np.where(other, other, as_read))]
    if travels[0] > np.ptp(as_read) or travels[1] <= travels[0]:  # unless they are in order as they stand
        cell = next(cell for cell in real if cell.day != cell.month)
        values = {"text": quoted(typed[0]), "date": formats.day(cell), "other": formats.day(swapped(cell))}
        text = tr(
            "Some dates are text, such as {text}, so Excel may have swapped day and month in the others. "
            "Is {date} really {other}?",
            **values,
        )
        question = either(text, "swapped", formats.day(swapped(cell)), formats.day(cell))
        question.answers = question.answers[:: 1 if travels[1] <= travels[0] else -1]
        raise question


def _check_span(records: pd.DataFrame, reading: Reading) -> None:
    wanted = reading.wanted
    since, until = (wanted.since or dt.date.min).toordinal(), (wanted.until or dt.date.max).toordinal()
    days = np.sort(records["date"].unique())
    first, last = (own.toordinal() for own in wanted.campaign or (dt.date(1990, 1, 1), dt.date.today()))
    near = (days > first - _FAR) & (days < last + (_FAR if wanted.campaign else _YEARS_AHEAD * _YEAR))
    for gap in (place for place, (a, b) in enumerate(pairwise(days), 1) if b - a > _FAR):
        near[slice(gap) if gap < len(days) - gap else slice(gap, None)] &= min(gap, len(days) - gap) > 2
    if (far := days[~near & (days >= since) & (days <= until)]).size:
        rows = reading.rows(records["row"][records["date"].isin(far)])
        text = tr(
            "{date} lies far from the campaign or from the other dates: {rows}. Is its year right, and "
            "in the Gregorian calendar?",
            date=formats.day(dt.date.fromordinal(far[0])),
            rows=rows,
        )
        plausible = far[0] < dt.date.today().toordinal() + _YEARS_AHEAD * _YEAR
        raise Ambiguous(
            text, "confirm", [Answer(tr("The dates are right"), "confirm", "dates")] * bool(plausible)
        )


def _check_editions(records: pd.DataFrame, reading: Reading) -> None:
    """A schedule that is listed again on each date that it was published."""
    others = [own for own in reading.columns("ignore") if own.has_dates and not own.joined]
    others = [own for own in others if not reading.is_settled(own) and not own.dates_expiry]
    keys = records[["date", "run"]]
    for column in others:
        editions = labels_in(records, column)
        again, apart = keys.duplicated().mean(), keys.assign(edition=editions).duplicated().mean()
        if again > 0.3 + apart and records["date"].groupby(editions, observed=True).nunique().median() > 1:
            labels = list(map(text_of, editions.unique()))[::-1]
            text = tr("The same dates are listed again for each {column}.", column=quoted(column.name))
            raise which_rows(f"{text} {holds(column, labels)}", column, labels)
