"""One whole, non-negative figure for each date, vaccine and whatever else is wanted apart."""

import datetime as dt
import difflib
from typing import Any

import pandas as pd

from vaxgui.errors import InputError
from vaxgui.sheets.importing.applying.dates import expiries_of
from vaxgui.sheets.importing.applying.records import FACETS, labels_in
from vaxgui.sheets.importing.asking import corrections_or_not
from vaxgui.sheets.importing.state import ImportedFigure, Reading
from vaxgui.task import Task
from vaxgui.text.formats import count
from vaxgui.text.questions import names
from vaxgui.text.spelling import name_key
from vaxgui.text.translation import marked, tr, trn


def netted(records: pd.DataFrame, reading: Reading, task: Task) -> list[ImportedFigure]:
    records, by, lot = _with_corrections(records, reading), reading.wanted.by, reading.column("lot")
    _check_renames(records, reading)
    if reading.wanted.measure == "stock" and reading.hints.weeks and reading.hints.closing:
        reading.note(
            tr("A week's stock is taken to be that at its end, and is dated by the Monday after it.")
        )
        records = records.assign(date=records["date"] + 7)
    new = {name_key(old): name for old, name in reading.stated.rename.items()}
    keys: dict[str, Any] = {
        facet: records[facet].map(lambda name: new.get(name_key(name), name) if new else name)
        if facet in ("vaccine", *by)
        else ""
        for facet in FACETS
    }
    keys["lot"] = labels_in(records, lot) if lot and "lot" in by else ""
    records = records.assign(**keys, expires=expiries_of(reading, task)[records["row"]])
    sums = records.groupby([*FACETS, "date", "expires", "lot"], observed=True)["doses"].sum()
    # A return comes off its own lot first.
    if (sums < 0).any() and (records["expires"].any() or (lot and "lot" in by)):
        own_lot = sums.groupby([*FACETS, "expires", "lot"], observed=True).transform("sum") >= 0
        sums[own_lot] = _corrected(sums[own_lot], [*FACETS, "expires", "lot"], reading)
    sums = _corrected(sums, [*FACETS], reading)
    day = dt.date.fromordinal
    figures = (
        ImportedFigure(day(date), vaccine, doses, day(ends) if ends else None, region, dose, group, lot)
        for (vaccine, dose, region, group, date, ends, lot), doses in zip(sums.index, sums, strict=True)
    )
    return sorted(figures, key=lambda figure: figure[:2])


def _with_corrections(records: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Many large negative figures may be a ledger's issues instead."""
    negative, wanted = records[records["doses"] < 0], reading.stated.corrections
    many = len(negative) > 2 and -negative["doses"].sum() > 0.25 * records["doses"].sum()
    if wanted is None and many and not reading.mapping.cumulative:
        text = tr("Much is taken off by negative figures: {rows}.", rows=reading.rows(negative["row"]))
        raise corrections_or_not(text, False)
    if wanted is False and not reading.mapping.cumulative:
        reading.note_rows(marked("Negative figures were left out: {rows}."), negative["row"], "corrections")
        records = records.assign(doses=records["doses"].clip(lower=0))
    elif len(negative):
        text = trn(
            "{n} negative figure was netted as a correction, {doses} doses in all: {rows}.",
            "{n} negative figures were netted as corrections, {doses} doses in all: {rows}.",
            len(negative),
            doses=count(-negative["doses"].sum()),
            rows=reading.rows(negative["row"]),
        )
        reading.note(text)
    fractions = records["row"][(records["doses"] - records["doses"].round()).abs() > 1e-6]
    reading.note_rows(marked("Fractions were rounded to whole doses: {rows}."), fractions, "decimal")
    return records


def _check_renames(records: pd.DataFrame, reading: Reading) -> None:
    found, rename = sorted(records["vaccine"].unique()), reading.stated.rename
    if "" in found and len(found) > 1:
        reading.note(tr("Some rows name no vaccine."), "fill_down")
    for place, name in enumerate(found[:60] if not rename else ()):
        alike = difflib.get_close_matches(name, found[:place], 1, 0.8)
        if alike and len(name.split()) == 1 and name[-1] == alike[0][-1]:
            text = tr("These were kept as two vaccines: {names}.", names=names([*alike, name]))
            reading.note(text, "rename")
    if rename and not reading.stated.headings and not reading.wanted.vaccines:
        labels = (text for column in reading.table.columns for text in column.names)
        known = set(map(name_key, (*found, *records["region"].unique(), *labels)))
        if unknown := [old for old in rename if name_key(old) not in known]:
            both = {"unknown": names(unknown), "known": names(found, 20)}
            raise InputError(tr("There is no {unknown} to rename. The vaccines are {known}.", **both))


def _corrected(sums: "pd.Series[float]", own: list[str], reading: Reading) -> "pd.Series[int]":
    """Rounds the running total, so that the sum is right. A correction takes back the latest doses before
    it, and failing those the first after it."""
    if (sums >= 0).all() and (sums % 1 == 0).all():
        return sums.astype("int64")
    running = sums.groupby(own, observed=True).cumsum().round().astype("int64")
    rising = running[::-1].groupby(own, observed=True).cummin()[::-1].clip(lower=0)
    if not rising.equals(running):
        reading.note(tr("Where a correction exceeded its date's doses, the rest came off earlier dates."))
    if owed := -running.groupby(own, observed=True).last().clip(upper=0).sum():
        text = tr("Corrections exceed a vaccine's doses by {doses}, so its total is 0.", doses=count(owed))
        reading.note(text)
    return rising - rising.groupby(own, observed=True).shift(fill_value=0)
