"""Unpivots the table: a record for each cell that holds a figure. None is left out without a question."""

import re
from collections.abc import Iterable
from typing import get_args

import numpy as np
import pandas as pd

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.mapping import Facet
from vaxgui.sheets.importing.applying.dates import ordinals_of
from vaxgui.sheets.importing.asking import skip_rows
from vaxgui.sheets.importing.source.cells import (
    UNCALCULATED,
    Cell,
    is_empty,
    is_error,
    is_failure,
    text_of,
    without_unit,
)
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import Codes, Figures, Flags, SourceColumn
from vaxgui.task import Task
from vaxgui.text.formats import count, labelled
from vaxgui.text.habits import Mark
from vaxgui.text.numbers import decimal_mark, read_number, readings
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.translation import marked, tr

FACETS: tuple[Facet, ...] = get_args(Facet)


def records_of(reading: Reading, task: Task) -> pd.DataFrame:
    """For each cell of figures in the rows that are kept: its `row` (a place in the table), its `part` (a
    place among the columns of figures), `date` (an ordinal, or 0), `doses` (NaN if it has none), the four
    facets, and whether it is `counted`."""
    figures, rows = reading.columns("figure"), np.flatnonzero(reading.kept)
    reading.change(decimal=reading.stated.decimal or _decimal_mark(reading))
    counted = reading.counted & ~_shifted_rows(reading)
    doses, dates = [], ordinals_of(reading, task)
    for column, days in zip(figures, dates, strict=False):
        task.raise_if_stopped()
        doses.append(numbers_of(column, reading, counted & (days > 0))[rows])
    parts = max(1, len(figures))
    records = pd.DataFrame(
        {
            "row": np.tile(rows, parts).astype(np.int32),
            "part": np.repeat(np.arange(parts, dtype=np.int16), len(rows)),
            "date": np.concatenate([own[rows] for own in dates]),
            "doses": np.concatenate(doses or [np.ones(len(rows))]) * (reading.mapping.multiply or 1),
            "counted": np.tile(counted[rows], parts),
        }
        | {facet: _facet(facet, rows, reading) for facet in FACETS}
    )
    if size := reading.column("per_pack"):
        sizes = numbers_of(size, reading, counted & (dates[0] > 0))[records["row"]]
        if (unsized := records["row"][np.isnan(sizes) & (records["doses"] > 0) & records["counted"]]).size:
            _unreadable(reading, unsized, tr("{column} is empty.", column=quoted(size.name)))
        records["doses"] *= sizes
    # An empty week is no capacity, or the figure before it would last.
    if reading.wanted.measure == "capacity" and "region" in reading.wanted.by and reading.table.across:
        records["doses"] = records["doses"].fillna(0)
    return records


def labels_in(records: pd.DataFrame, column: SourceColumn) -> "pd.Series[str]":
    codes = column.name_codes[records["row"].to_numpy()]
    return pd.Series(pd.Categorical.from_codes(codes, pd.Index(column.names, dtype=object)), records.index)


def _facet(facet: Facet, rows: np.ndarray, reading: Reading) -> pd.Categorical:
    """A row's label comes before its column's. The vaccine's label may hold the dose too."""
    places: dict[str, int] = {"": 0}
    by_row = np.zeros(len(rows), np.int32)
    for column in filter(None, map(reading.column, dict.fromkeys([facet, "vaccine"]))):
        labels, own = reading.mapping.labels.get(column.name, {}), column is reading.column(facet)
        names = (
            getattr(labels[text], facet) if text in labels and not labels[text].summary else text * own
            for text in column.names
        )
        codes = np.array([places.setdefault(name, len(places)) for name in names], np.int32)
        by_row = np.where(by_row, by_row, codes[column.name_codes[rows]])
    of_parts = [getattr(reading.part(own), facet) for own in reading.columns("figure")] or [""]
    fallbacks = [places.setdefault(name, len(places)) for name in of_parts]
    titled = facet == "vaccine" and len(set(of_parts)) > 1  # then a column of makers only repeats them
    by_part: list[Codes] = [np.where(by_row.astype(bool) & (not titled), by_row, own) for own in fallbacks]
    return pd.Categorical.from_codes(np.concatenate(by_part), pd.Index(places, dtype=object))


def numbers_of(column: SourceColumn, reading: Reading, needed: Flags | None = None) -> Figures:
    """NaN for a cell without one. In the rows that are `needed`, a cell must be a number or be empty."""
    found, faults = np.full(len(column.values), np.nan), dict[int, InputError]()
    for place, cell in enumerate(column.values):
        try:
            found[place] = _number(cell, reading.mapping.decimal)
        except InputError as error:
            faults[place] = error.with_traceback(None)
    if needed is not None and (rows := np.flatnonzero(needed & np.isin(column.codes, list(faults)))).size:
        for row in rows[:1000]:
            if isinstance(fault := faults[column.codes[row]], Ambiguous) and fault.answers:
                raise Ambiguous(reading.at(row, str(fault)), fault.choice, fault.answers)
            if not isinstance(fault, Ambiguous):
                raise InputError(reading.at(row, str(fault)))
        cause = labelled(quoted(column.name), faults[column.codes[rows[0]]])
        if (
            UNCALCULATED in column.values and not reading.stated.skip_unreadable
        ):  # leaving them out is no cure
            raise Ambiguous(reading.at(rows[0], cause), "skip_unreadable")
        _unreadable(reading, rows, cause)
    return found[column.codes]


def _number(cell: Cell, mark: Mark | None) -> float:
    if isinstance(cell, float):
        figure: float | None = cell
    elif is_empty(cell) or (is_error(cell) and not is_failure(cell)):
        return np.nan
    else:
        text = without_unit(text_of(cell))
        figure = readings(text).get(mark) if mark else None
        figure = read_number(text) if figure is None else figure
    if cell == UNCALCULATED:
        raise Ambiguous(tr("A formula was never calculated. Open the file in Excel, and save it."), "")
    if figure is None:
        raise Ambiguous(tr("{text} is not a number.", text=quoted(text_of(cell))), "")
    if abs(figure) > limits.DOSES:
        shown = {"text": quoted(text_of(cell)), "limit": count(limits.DOSES)}
        raise InputError(tr("{text} is past the limit of {limit} doses.", **shown))
    return figure


def _decimal_mark(reading: Reading) -> Mark | None:
    """What the figures prove; else what the file suggests, if that makes whole doses of 1,234 or 1.234."""
    texts = [cell for column in reading.columns("figure") for cell in column.values if isinstance(cell, str)]
    if proven := decimal_mark(texts):
        return proven
    grouped = sorted(text for text in texts if not text.isdigit() and len(set(readings(text).values())) > 1)
    signs = {sign for text in grouped for sign in ".," if sign in text}
    if len(signs) != 1:
        return None
    whole: Mark = "." if signs == {","} else ","
    # No way of writing decimals has both 4.800 and 950: it would be 4.8, or 950.000.
    short = any(re.fullmatch(r"-?[1-9]\d?\d?", text) for text in texts)
    if short and any(text[-1] == "0" for text in grouped):
        return whole
    numeric = (column for column in reading.table.columns if column.share("number") > 0.5)
    others = decimal_mark(cell for column in numeric for cell in column.sample if isinstance(cell, str))
    if others is None and reading.wanted.habits and reading.wanted.habits.decimal == whole:
        return whole
    if others is None and whole == "." and reading.table.sheet.delimiter != ";":  # ; goes with decimal commas
        reading.note(tr("Commas were read as thousands, as in {text}.", text=quoted(grouped[0])), "decimal")
        return whole
    return whole if others == whole else None


def _shifted_rows(reading: Reading) -> Flags:
    """Extra cells in a few rows have pushed the others aside. In all rows they are a column without a header,
    unless they are the thousands of a number without quotes."""
    table, after = reading.table, [column.places[0] + 1 for column in reading.columns("figure")]
    cells = (table.sheet.rows[number - 1][place : place + 1] for number in table.overlong for place in after)
    few = len(table.overlong) < len(table.row_numbers)
    shifted = table.overlong if few or all(re.fullmatch(r"\d{1,3}", str(*cell)) for cell in cells) else []
    marks: Flags = np.isin(table.row_numbers, shifted) if shifted else np.zeros_like(reading.counted)
    if (rows := np.flatnonzero(marks & reading.counted)).size:
        _unreadable(reading, rows, tr("It has more cells than the header: a number may lack its quotes."))
    return marks


def _unreadable(reading: Reading, places: Iterable[int], fault: str, *answers: Answer) -> None:
    rows = list(places)
    if not reading.stated.skip_unreadable:
        more = tr("See also {rows}.", rows=reading.rows(rows[1:])) if len(set(rows)) > 1 else ""
        text = f"{reading.at(rows[0], fault)} {more}".strip()
        raise Ambiguous(text, answers[0].choice if answers else "skip_unreadable", [*answers, skip_rows()])
    reading.note_rows(marked("Rows that cannot be read were left out: {rows}."), rows)


def dated(records: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The records that count. An undated figure is an unlabelled total, under a date not repeated, a slip, or
    not yet dated."""
    counted = records[records["counted"]] if not records["counted"].all() else records
    undated = counted[(counted["date"] == 0) & (counted["doses"].fillna(0) != 0)]
    sums = _unlabelled_totals(counted, undated, reading) if len(undated) else set()
    if len(lost := undated[~undated["row"].isin(sums)]):
        first, date = lost.iloc[0], reading.column("date")
        written = (
            date.cells[first["row"]] if date else reading.part(reading.columns("figure")[first["part"]]).date
        )
        if written == "" and not reading.stated.fill_down:
            fill = Answer(tr("Repeat the date above"), "fill_down", True)
            _unreadable(
                reading, lost["row"], tr("It has a figure but no date. Does the date above it hold?"), fill
            )
        else:
            _unreadable(reading, lost["row"], tr("{text} is not a date.", text=quoted(text_of(written))))
    reading.note_rows(marked("Rows of totals were left out: {rows}."), sums)
    counted = counted[counted["date"] > 0] if not counted["date"].all() else counted
    if len(reading.columns("figure")) == 1:
        blank = counted["row"][counted["doses"].isna()]
        reading.note_rows(marked("Rows that have a date but no figure were left out: {rows}."), blank)
    return counted


def _unlabelled_totals(counted: pd.DataFrame, undated: pd.DataFrame, reading: Reading) -> set[int]:
    """Rows in which each figure is the sum of its column, or of the dated rows since the last such row."""
    date, fits = reading.column("date"), dict[int, bool]()
    for part, own in undated.groupby("part"):
        column = counted[(counted["part"] == part) & (counted["date"] > 0)]
        sums, start = np.append(0, column["doses"].fillna(0).cumsum()), 0
        for row, figure, end in zip(
            own["row"], own["doses"], column["row"].searchsorted(own["row"]), strict=True
        ):
            block = end - start > 1 or (date is not None and date.cells[row] != "")
            is_sum = figure == sums[-1] or (block and figure == sums[end] - sums[start])
            fits[row], start = fits.get(row, True) and is_sum, int(end) if is_sum else start
    return {row for row, is_sum in fits.items() if is_sum}
