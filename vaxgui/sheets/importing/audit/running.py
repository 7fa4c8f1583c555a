"""Running totals: telling them from figures for each date, and undoing them."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxgui.sheets.importing.applying.runs import continued, shared_run
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.text.formats import count, labelled
from vaxgui.text.questions import Ambiguous, either, names, quoted
from vaxgui.text.translation import marked, tr


def per_period(records: pd.DataFrame, keys: Sequence[SourceColumn], reading: Reading) -> pd.DataFrame:
    """The records, with what each date adds if they are running totals."""
    wanted, hints = False if reading.wanted.is_level else reading.stated.cumulative, reading.hints
    if hints.moving_week:
        _check_moving_sums(records, reading)
    if wanted is False or (hints.per_period and not (hints.running or wanted)):
        return records
    if not wanted and not _are_running(_steps(records), hints.running, hints.perhaps_running, reading):
        return records
    reading.change(cumulative=True)
    text = tr("The figures are running totals. Each date has its increase, and the first has all up to then.")
    reading.note(text, "cumulative")
    if (shared := shared_run(records)) is not None:
        return shared.assign(doses=shared["doses"] - shared["doses"].shift(fill_value=0))
    records = continued(records, keys, reading)
    steps = _steps(records)
    _check_repeated_dates(records, reading)
    text = marked("A running total that collapses or leaps for one date was left out: {rows}.")
    reading.note_rows(text, steps["row"][steps["slip"]])
    steps = steps[~steps["slip"]]
    return steps.assign(doses=steps["doses"] - steps["before"].fillna(0).mask(_restarts(steps, reading), 0))


def _steps(records: pd.DataFrame) -> pd.DataFrame:
    """The largest figure of each run and date, with the one `before` it. A `slip` is out of line with both
    its neighbours, or is a 0 for a missing report. An `edge` is a new season, or follows a long pause."""
    steps = records.sort_values(["run", "date", "doses"]).drop_duplicates(["run", "date"], keep="last")
    runs = steps.groupby("run")
    pause = runs["date"].diff()
    season = runs["season"].diff().fillna(0) != 0
    paused = pause > max(60, 3 * pause.median())
    edge = season | paused
    missing = (steps["doses"] == 0) & (runs["doses"].cummax() > 0) & ~edge
    doses = steps["doses"][~missing]
    before, after = (doses.groupby(steps["run"]).shift(by) for by in (1, -1))
    odd = (before <= after) & ((doses < 0.9 * before) | (doses > 1.1 * after))
    odd &= ~odd.shift(fill_value=False)  # a leap makes the next figure look like a collapse
    slip = missing | (odd.reindex(steps.index, fill_value=False) & ~edge & ~edge.shift(-1, fill_value=False))
    earlier = steps[~slip].groupby("run")[["doses", "date"]].shift()
    # Day 1 is 1 January of year 1, so whole years of this length change within a day of New Year.
    new_year = steps["date"] // 365.2425 > (earlier["date"].reindex(steps.index) - 2) // 365.2425
    doubled = doses.between(2 * before, 2 * after).reindex(steps.index, fill_value=False)
    # After a pause, a total that goes on grows by a small share of itself.
    young = edge & (runs["doses"].shift(-1) > 1.15 * steps["doses"])
    steps = steps.assign(before=earlier["doses"], slip=slip, doubled=doubled, pause=pause, young=young)
    return steps.assign(new_season=season, paused=paused, edge=edge | new_year)


def _are_running(steps: pd.DataFrame, titled: bool, says_total: bool, reading: Reading) -> bool:
    """By the title if the figures agree, or by a long rise. A short one may be a growing supply: it asks."""
    change = steps["doses"] - steps["before"]
    rises, collapses = change > 0, steps["doses"] < 0.5 * steps["before"]
    falls = (change < 0) & ~collapses & ~steps["new_season"]
    # How many rises it takes to believe in a slip or a fresh start, since chance gives those too.
    oddities = steps["slip"] | (collapses & ~steps["new_season"])
    doubts = 5 * oddities.sum() - 3 * (oddities & (steps["edge"] | steps["doubled"])).sum()
    doubts -= oddities.sum() == 1
    fallen = -change[falls].sum() / max(change[rises].sum(), 1)
    steady = fallen <= 0.4 and falls.sum() + oddities.sum() <= 0.03 * rises.sum()
    dates, firsts = steps["date"][rises].nunique(), steps["doses"][steps["before"].isna() & ~steps["slip"]]
    drops = (steps["doses"] < 0.9 * steps["before"]) & ~steps["edge"]
    reading.uneven = steps["date"][drops].nunique() > 4 and bool(drops.sum() > 0.06 * rises.sum())
    # A supplier's schedule starts high, and holds each figure for weeks.
    flats = steps["pause"][(change == 0) & (steps["doses"] > 0)]
    level = (flats > 4).sum() > 0.6 * rises.sum() and rises.groupby(steps["run"]).sum().max() < 4
    growing = reading.wanted.growing or (level and 2 * firsts.sum() > change[rises].sum())
    # Three rises are enough to ask, if nothing falls and the figures grow as a sum would.
    brief = (steady or (fallen < 0.02 and not oddities.any())) and (
        len(flats) > 4 or change[rises].sum() > firsts.sum()
    )
    enough = 2 if says_total else 12 if growing else 4 - brief - (len(flats) > 9)
    long_rise = dates >= (12 if says_total else 30) and change[rises].nunique() > (6 if says_total else 15)
    slight = not (falls & (steps["doses"] < 0.98 * steps["before"])).any() and not oddities.any()
    revised = slight and dates > 3 and rises.sum() > 1.5 * falls.sum() + len(flats)
    if titled:
        if oddities.sum() <= 1 + 0.5 * rises.sum() and (fallen <= 0.4 or falls.sum() <= 0.2 * rises.sum()):
            return True
        finding = tr("The file speaks of running totals, but the figures often fall.")
    elif not steady and not growing and (revised or _mostly_climb(steps)):
        finding = tr("The figures hardly ever fall.")
    elif not steady and (growing or reading.uneven or fallen > 0.1 or doubts > rises.sum()):
        return False
    elif steady and long_rise:
        return True
    elif dates >= enough or (rises.sum() >= (6 if brief else 10) and not growing):
        finding = tr("The figures hardly ever fall.")
    else:
        if rises.sum() >= 2:
            reading.note(tr("The figures keep rising. They were not taken as running totals."), "cumulative")
        return False
    text = labelled(names([own.name for own in reading.columns("figure")], 3), finding)
    text += " " + tr("Are they running totals, or each for its own date?")
    question = either(text, "cumulative", tr("Running totals"), tr("Each for its own date"))
    question.answers = question.answers[:: 1 if titled or says_total or rises.sum() > 3 else -1]
    raise question


def _mostly_climb(steps: pd.DataFrame) -> bool:
    """Whether most doses are in seasons of which four figures in five lie on one climb, whatever the rest.
    A long one may stand still between deliveries; a short one that does so is a plan that levels off."""
    given, climbing = steps[steps["doses"] > 0], 0.0
    given = given.assign(stretch=(given["new_season"] | given["paused"]).cumsum())
    stretches = given.groupby(["run", "stretch"])["doses"]
    hopeful = (stretches.diff() < 0).groupby([given["run"], given["stretch"]]).transform("mean") <= 0.3
    for figures in given[hopeful].groupby(["run", "stretch"])["doses"].agg(list):
        climb: list[float] = []
        for figure in figures:
            place = (bisect_right if len(figures) >= 30 else bisect_left)(climb, figure)
            climb[place : place + 1] = [figure]
        if len(climb) >= 0.8 * len(figures) and len(set(climb)) >= 6 and climb[-1] > 3 * figures[0]:
            climbing += sum(figures)
    return bool(climbing > 0.5 * given["doses"].sum())


def _check_moving_sums(records: pd.DataFrame, reading: Reading) -> None:
    """A week's figure that is given anew each day, and so changes little from one to the next."""
    by_date, figures = records["doses"].groupby(records["date"]).sum(), reading.columns("figure")
    daily = len(by_date) > 7 and (np.diff(by_date.index) == 1).mean() > 0.7
    if daily and by_date.diff().abs().median() < 0.25 * by_date.median():
        text = tr(
            "{column} has a figure for each day. If each covers a whole week, adding them counts doses "
            "seven times. Keep one row a week, or confirm that they are daily.",
            column=quoted(figures[0].name),
        )
        raise Ambiguous(text, "doses")


def _restarts(steps: pd.DataFrame, reading: Reading) -> "pd.Series[bool]":
    """Where a total starts again. A lasting fall that no new season or year explains is asked about."""
    fell, wanted = steps["doses"] < 0.9 * steps["before"], reading.stated.restarts
    found: pd.Series[bool] = steps["edge"] & (steps["doses"] < 0.5 * steps["before"])
    found |= steps["new_season"] & (
        steps["young"] & steps["paused"] | bool((fell & steps["new_season"]).any())
    )
    fell |= steps["young"]
    if reading.hints.yearly:
        fell |= steps["date"].map(lambda day: dt.date.fromordinal(day).year).groupby(steps["run"]).diff() > 0
    doubtful = steps[fell & ~found & (steps["before"] > 0.01 * steps.groupby("run")["doses"].max().sum())]
    if wanted is None and len(doubtful) > max(3, 0.2 * len(steps)):
        text = tr(
            "The running total falls far in {rows}, as if several were mixed. Choose the column that "
            "tells them apart, or other dates.",
            rows=reading.rows(doubtful["row"]),
        )
        raise Ambiguous(text, "add_up")
    if wanted is None and len(doubtful):
        before, after, row = doubtful[["before", "doses", "row"]].iloc[0]
        values = {"before": count(before), "after": count(after), "rows": reading.rows([int(row)])}
        text = tr("A running total goes from {before} to {after} in {rows}. Does it start again?", **values)
        raise either(text, "restarts", tr("It starts again from nothing"), tr("It is the same total"))
    found = (found | fell) & wanted if wanted is not None else found
    reading.note_rows(marked("The running totals start again in {rows}."), steps["row"][found], "restarts")
    return found


def _check_repeated_dates(records: pd.DataFrame, reading: Reading) -> None:
    """A total may be updated within a day. Totals that interleave belong to parts that no column names."""
    dated = records.groupby(["run", "date"])
    days = dated["doses"].agg(low="min", high="max").assign(row=dated["row"].max())
    several = days[days["low"] < days["high"]]
    if (several["low"] < 0.9 * days["high"].groupby("run").shift()[several.index]).sum() > 0.2 * len(days):
        text = tr(
            "Dates have several running totals ({rows}), and no column tells them apart. Keep one of them.",
            rows=reading.rows(several["row"]),
        )
        raise Ambiguous(text, "where")
    text = marked("Where a date has several running totals, the largest was taken: {rows}.")
    reading.note_rows(text, several["row"], "where")
