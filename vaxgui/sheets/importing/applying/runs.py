"""Which figures follow one another in time: those of one column, vaccine, region and so on."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.task import Task
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.spelling import name_key
from vaxgui.text.translation import tr

_DAYS = 10**6


def in_runs(records: pd.DataFrame, reading: Reading, task: Task) -> tuple[pd.DataFrame, list[SourceColumn]]:
    """Numbers each record's `run` and `season`. A column splits runs if its values alternate, and not if
    they only follow one another, as seasons do."""
    rows, dates = records["row"].to_numpy(), records["date"].to_numpy(np.int64)

    def split(run: np.ndarray, column: SourceColumn) -> np.ndarray:
        return np.asarray(pd.factorize(run * len(column.names) + column.name_codes[rows])[0])

    parts = [reading.part(own).model_copy(update={"date": ""}) for own in reading.columns("figure")]
    measures = [parts.index(own) if reading.table.across else place for place, own in enumerate(parts)]
    records = records.assign(measure=np.array(measures or [0], np.int16)[records["part"]])
    run, keys = records["measure"].to_numpy(np.int64), reading.columns("vaccine", "dose", "region", "group")
    for column in keys:
        run = split(run, column)
    labels = [*reading.columns("add_up", "filter"), *reading.hints.seasons]
    spare = [own for own in reading.columns("ignore") if own not in labels and not own.has_dates]
    for column in (*labels, *(own for own in spare[:12] if len(set(own.sample)) <= 0.75 * len(own.sample))):
        task.raise_if_stopped()
        if (finer := split(run, column)).max() == pd.unique(run).size - 1:
            continue
        apart = pd.unique(finer * _DAYS + dates).size > 1.01 * pd.unique(run * _DAYS + dates).size
        long = len(finer) >= 4 * (finer.max() + 1)  # short runs would rise by chance
        if apart or (
            long
            and column in labels
            and np.count_nonzero(np.diff(finer[np.lexsort((dates, run))])) > finer.max()
        ):
            run = finer
            keys.append(column)
    season = np.zeros_like(run)
    for column in reading.hints.seasons:
        season = split(season, column)
    return records.assign(run=run, season=season), keys


def shared_run(records: pd.DataFrame) -> pd.DataFrame | None:
    """All records in order, if one total runs through the rows of every vaccine and region."""
    ordered = records.sort_values("row")
    if ordered["row"].is_unique and (ordered["run"].diff() != 0).sum() > 6:
        for found in (ordered, ordered[::-1]):
            if found["date"].is_monotonic_increasing and found["doses"].is_monotonic_increasing:
                return found
    return None


def continued(records: pd.DataFrame, keys: Sequence[SourceColumn], reading: Reading) -> pd.DataFrame:
    """A running total that begins as high as another, and never differs from it on a date, may be that one
    under another name. The user is asked."""
    choices, starts = reading.stated, records.sort_values("date").drop_duplicates("run").set_index("run")
    late = starts[(starts["date"] > starts["date"].min()) & (starts["doses"] > 0)]
    runs = {run: own.groupby("date")["doses"].max() for run, own in records.groupby("run") if len(late)}
    least = 0.005 * sum(series.iloc[-1] for series in runs.values())
    renamed = {name_key(old): name_key(new) for old, new in choices.rename.items()}
    joins: dict[Hashable, Hashable] = {}
    late = late[late["doses"] > least]
    for run, (row, measure, date) in late[["row", "measure", "date"]].iterrows():
        begun = late["doses"][late["date"] == date].sum()  # a region may be split in several
        levels = pd.Series({own: by_date.asof(date - 1) for own, by_date in runs.items()}, dtype=float)
        question = None
        for other in levels[levels.between(least, begun / 0.9)].sort_values(ascending=False).index:
            if starts["measure"][other] != measure or (runs[other] - runs[run]).any():
                continue
            pairs = [(own, own.name_at(starts["row"][other]), own.name_at(row)) for own in keys]
            pairs = [own for own in pairs if len({renamed.get(x, x) for x in map(name_key, own[1:])}) > 1]
            if not pairs and choices.rename:
                joins[run], question = joins.get(other, other), None
                break
            if len(pairs) == 1 and not pairs[0][0].has_seasons and name_key(pairs[0][2]) not in renamed:
                question = question or _same_or_not(*pairs[0][1:], reading)
        if question:
            raise question
    return records.assign(run=records["run"].replace(joins))


def _same_or_not(old: str, new: str, reading: Reading) -> Ambiguous:
    both = {"old": quoted(old), "new": quoted(new)}
    text = tr("The running total of {old} stops where that of {new} begins. Are they the same?", **both)
    same = Answer(tr("The same"), "rename", ((old, new),))
    other = Answer(tr("Not the same"), "rename", ((new, new),))
    return Ambiguous(text, "rename", [same, other])
