"""Which figures follow one another in time: those of one column, vaccine, region and so on."""

from collections.abc import Hashable, Sequence

import pandas as pd

from vaxgui.sheets.importing.entries import labels_in
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import name_key
from vaxgui.task import Task
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.translation import tr


def in_runs(
    entries: pd.DataFrame, labels: Sequence[SourceColumn], reading: Reading, task: Task
) -> tuple[pd.DataFrame, list[SourceColumn]]:
    """Numbers each entry's `run` and `season`, by as few columns as leave each date once in a run."""

    def numbered(*keys: "pd.Series[int] | pd.Series[str]") -> "pd.Series[int]":
        return entries.groupby(list(keys), observed=True, sort=False).ngroup()

    def merit(run: "pd.Series[int]") -> tuple[int, int]:
        return (run * 10**6 + entries["date"]).nunique(), -run.nunique()

    columns = [own for own in reading.table.columns if own not in (reading.date, *reading.doses)]
    keys = [column for column in (reading.vaccine, reading.region) if column]
    run = numbered(entries["measure"], entries["vaccine"], *(labels_in(entries, own) for own in keys))
    codes = [own for own in columns if own.share("number") == 1 and 2 * len(set(own.cells)) <= len(own.cells)]
    left = [own for own in (*labels, *codes[:6]) if len(set(own.cells)) <= max(60, len(own.cells) / 2)]
    while left and (distinct := merit(run)[0]) < len(entries):
        task.raise_if_stopped()
        finer = {column: numbered(run, labels_in(entries, column)) for column in left}
        merits = {column: merit(tried) for column, tried in finer.items()}
        best = max(left, key=merits.__getitem__)
        if merits[best][0] < 1.01 * distinct:
            break
        run, left = finer[best], [own for own in left if own is not best and merits[own][0] > distinct]
        keys.append(best)
    seasons = [labels_in(entries, own) for own in labels if own.has_seasons]
    return entries.assign(run=run, season=numbered(*seasons) if seasons else 0), keys


def shared_run(entries: pd.DataFrame) -> pd.DataFrame | None:
    """All entries in order, if one total runs through the rows of every vaccine and region."""
    ordered = entries.sort_values("row")
    if ordered["row"].is_unique and (ordered["run"].diff() != 0).sum() > 6:
        for found in (ordered, ordered[::-1]):
            if found["date"].is_monotonic_increasing and found["doses"].is_monotonic_increasing:
                return found
    return None


def continued(entries: pd.DataFrame, keys: Sequence[SourceColumn], reading: Reading) -> pd.DataFrame:
    """A running total that begins as high as another, and never differs from it on a date, may be that one
    under another name. The user is asked."""
    choices, starts = reading.choices, entries.sort_values("date").drop_duplicates("run").set_index("run")
    late = starts[(starts["date"] > starts["date"].min()) & (starts["doses"] > 0)]
    runs = {run: own.groupby("date")["doses"].max() for run, own in entries.groupby("run") if len(late)}
    least = 0.005 * sum(series.iloc[-1] for series in runs.values())
    renamed = {name_key(old): name_key(new) for old, new in choices.rename}
    joins: dict[Hashable, Hashable] = {}
    late = late[late["doses"] > least]
    for run, (row, measure, date) in late[["row", "measure", "date"]].iterrows():
        begun = late["doses"][late["date"] == date].sum()  # a region may be split in several
        levels = pd.Series({own: by_date.asof(date - 1) for own, by_date in runs.items()}, dtype=float)
        question = None
        for other in levels[levels.between(least, begun / 0.9)].sort_values(ascending=False).index:
            if starts["measure"][other] != measure or (runs[other] - runs[run]).any():
                continue
            pairs = [(own, own.labels[starts["row"][other]], own.labels[row]) for own in keys]
            pairs = [own for own in pairs if len({renamed.get(x, x) for x in map(name_key, own[1:])}) > 1]
            if not pairs and choices.rename:
                joins[run], question = joins.get(other, other), None
                break
            if len(pairs) == 1 and not pairs[0][0].has_seasons and name_key(pairs[0][2]) not in renamed:
                question = question or _same_or_not(*pairs[0][1:], reading)
        if question:
            raise question
    return entries.assign(run=entries["run"].replace(joins))


def _same_or_not(old: str, new: str, reading: Reading) -> Ambiguous:
    both = {"old": quoted(old), "new": quoted(new)}
    text = tr("The running total of {old} stops where that of {new} begins. Are they the same?", **both)
    same = Answer(tr("The same"), "rename", (*reading.choices.rename, (old, new)))
    other = Answer(tr("Not the same"), "rename", (*reading.choices.rename, (new, new)))
    return Ambiguous(text, "rename", [same, other])
