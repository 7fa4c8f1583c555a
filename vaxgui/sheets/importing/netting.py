"""One whole, non-negative figure for each date, vaccine, expiry date and region."""

import datetime as dt
import difflib
from collections.abc import Sequence

import pandas as pd

from vaxgui.errors import InputError
from vaxgui.sheets.importing.entries import labels_in
from vaxgui.sheets.importing.result import ImportedFigure, Reading
from vaxgui.sheets.importing.vocabulary import name_key
from vaxgui.text.formats import count
from vaxgui.text.questions import Ambiguous, either, names
from vaxgui.text.translation import marked, tr, trn


def netted(
    entries: pd.DataFrame, expiries: Sequence[dt.date | None], reading: Reading
) -> list[ImportedFigure]:
    entries = _with_corrections(entries, reading)
    keys = {
        "vaccine": _renamed(entries["vaccine"], reading),
        "region": labels_in(entries, reading.region) if reading.region else "",
        "date": entries["date"],
        "expires": entries["row"].map(
            lambda row: (expiries[row] or dt.date.min) if expiries else dt.date.min
        ),
    }
    sums = _corrected(entries.assign(**keys).groupby([*keys], observed=True)["doses"].sum(), reading)
    figures = (
        ImportedFigure(
            dt.date.fromordinal(date), vaccine, doses, None if ends == dt.date.min else ends, region
        )
        for (vaccine, region, date, ends), doses in zip(sums.index, sums, strict=True)
    )
    return sorted(figures, key=lambda figure: figure[:2])


def corrections_or_not(finding: str) -> Ambiguous:
    answers = tr("They are corrections"), tr("They are doses used or sent on")
    return either(f"{finding} {tr('What are they?')}", "corrections", *answers)


def _with_corrections(entries: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Many large negative figures may be a ledger's issues instead."""
    negative, wanted = entries[entries["doses"] < 0], reading.choices.corrections
    many = len(negative) > 2 and -negative["doses"].sum() > 0.25 * entries["doses"].sum()
    if wanted is None and many and not reading.cumulative:
        text = tr("Much is taken off by negative figures: {rows}.", rows=reading.rows(negative["row"]))
        raise corrections_or_not(text)
    if wanted is False and not reading.cumulative:
        reading.note_rows(marked("Negative figures were left out: {rows}."), negative["row"], "corrections")
        entries = entries.assign(doses=entries["doses"].clip(lower=0))
    elif len(negative):
        text = trn(
            "{n} negative figure was netted as a correction, {doses} doses in all: {rows}.",
            "{n} negative figures were netted as corrections, {doses} doses in all: {rows}.",
            len(negative),
            doses=count(-negative["doses"].sum()),
            rows=reading.rows(negative["row"]),
        )
        reading.note(text)
    fractions = entries["row"][(entries["doses"] - entries["doses"].round()).abs() > 1e-6]
    reading.note_rows(marked("Fractions were rounded to whole doses: {rows}."), fractions, "decimal")
    return entries


def _renamed(vaccines: "pd.Series[str]", reading: Reading) -> "pd.Series[str]":
    found, rename = sorted(vaccines.unique()), reading.choices.rename
    if "" in found and len(found) > 1:
        reading.note(tr("Some rows name no vaccine."), "fill_down")
    for place, name in enumerate(found[:60] if not rename else ()):
        alike = difflib.get_close_matches(name, found[:place], 1, 0.8)
        if alike and len(name.split()) == 1 and name[-1] == alike[0][-1]:
            text = tr("These were kept as two vaccines: {names}.", names=names([*alike, name]))
            reading.note(text, "rename")
    labels = (text for column in reading.table.columns if rename for text in column.spellings)
    known, new = set(map(name_key, (*found, *labels))), {name_key(old): name for old, name in rename}
    if unknown := [old for old, _ in rename if name_key(old) not in known]:
        both = {"unknown": names(unknown), "known": names(found, 20)}
        text = tr("There is no {unknown} to rename. The vaccines are {known}.", **both)
        raise InputError(text)
    return vaccines.map({name: new.get(name_key(name), name) for name in found})


def _corrected(sums: "pd.Series[float]", reading: Reading) -> "pd.Series[int]":
    """Rounds the running total, so that the sum is right. A correction takes back the latest doses before
    it, and failing those the first after it."""
    own = ["vaccine", "region"]
    running = sums.groupby(own, observed=True).cumsum().round().astype("int64")
    rising = running[::-1].groupby(own, observed=True).cummin()[::-1].clip(lower=0)
    if not rising.equals(running):
        reading.note(tr("Where a correction exceeded its date's doses, the rest came off earlier dates."))
    if owed := -running.groupby(own, observed=True).last().clip(upper=0).sum():
        text = tr("Corrections exceed a vaccine's doses by {doses}, so its total is 0.", doses=count(owed))
        reading.note(text)
    return rising - rising.groupby(own, observed=True).shift(fill_value=0)
