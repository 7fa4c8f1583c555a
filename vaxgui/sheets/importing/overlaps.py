"""Rows that count the same doses again: totals, a nation among its regions, and repeats."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxgui.sheets.importing import measures
from vaxgui.sheets.importing.entries import labels_in
from vaxgui.sheets.importing.measures import which_rows
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.selection import Totals, settled
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import product_of, says
from vaxgui.task import Task
from vaxgui.text.formats import count
from vaxgui.text.questions import Ambiguous, Answer, either, names, quoted
from vaxgui.text.translation import marked, tr

_MOST_PARTS = 1001


def check_totals(entries: pd.DataFrame, of_totals: pd.DataFrame, totals: Totals, reading: Reading) -> None:
    """Totals may only be left out if the other rows hold their doses. “Total Care Clinic” is no total."""
    sums = Counter[tuple[tuple[SourceColumn, ...], str]]()
    for row, doses in zip(of_totals["row"], of_totals["doses"], strict=True):
        sums[totals[row], totals[row][0].labels[row]] += doses
    rest = entries["doses"].sum()
    for (layer, label), total in sums.items():
        name, alike = layer[0].name, sum(own for key, own in sums.items() if key[0] == layer)
        values = {"column": quoted(name), "label": quoted(label), "total": count(total), "rest": count(rest)}
        text = tr("The rows whose {column} is {label} add up to {total}, and the others to {rest}.", **values)
        if total and len(layer) == 1 and alike < 0.5 * rest:
            leave = Answer(tr("Leave them out"), "exclude", (*reading.choices.exclude, (name, label)))
            answers = [Answer(tr("Count them"), "keep_totals", True), leave]
            raise Ambiguous(f"{text} {tr('Do they count?')}", "keep_totals", answers)
        if total > 1.05 * rest and abs(total - 2 * rest) > 0.5:  # subtotals and their total may share a label
            raise which_rows(text, layer[0], [label], reading)
    reading.note_rows(marked("Rows of totals were left out: {rows}."), totals, "keep_totals")


def without_overlaps(
    entries: pd.DataFrame, labels: Sequence[SourceColumn], reading: Reading, task: Task
) -> pd.DataFrame:
    """Leaves out what provably totals other rows, and asks about what may."""
    measures.check_moving_sums(entries, reading)
    entries, asked, mixed = _without_repeats(entries, labels, reading), settled(reading), []
    for column in labels:
        task.raise_if_stopped()
        if column in asked or not 1 < len(column.spellings) <= _MOST_PARTS:
            continue
        own = labels_in(entries, column)
        measures.check_movements(entries, column, labels, reading)
        if says(column.name, "remark"):
            continue
        by_date = entries["doses"].groupby([entries["date"], own], observed=True).sum().unstack(fill_value=0)
        by_date = by_date.loc[:, [label for label in own.unique() if by_date[label].any()]]
        if len(by_date.columns) < 2:
            continue
        measures.check_measures(by_date, column, reading)
        if not reading.choices.keep_totals and (whole := _whole(by_date, column, reading)) is not None:
            entries, by_date = entries[own != whole], by_date.drop(columns=whole)
        if not reading.choices.keep_totals and column is not reading.vaccine and _parts_repeat(by_date):
            text = tr("Some values of {column} add up to others on every date.", column=quoted(column.name))
            raise which_rows(text, column, list(by_date.columns), reading)
        if column not in (reading.vaccine, reading.region) and column.share("text") > 0.5:
            mixed.append(column)
    measures.check_editions(entries, labels, reading)
    entries = measures.without_issues(entries, reading)
    _note_mixing(entries, mixed, reading)
    hidden, numbers = set(reading.table.sheet.hidden_rows), reading.table.row_numbers
    text = marked("Rows that are hidden or filtered out in Excel were counted: {rows}.")
    reading.note_rows(text, (row for row in entries["row"].tolist() if numbers[row] in hidden))
    return entries


def _whole(by_date: pd.DataFrame, column: SourceColumn, reading: Reading) -> str | None:
    """The label whose figures sum the others exactly. Asks if they nearly do, or if they are a breakdown or
    two more, as they are where a country, its regions and its age groups share a column."""
    sums = by_date.sum()
    largest, parts = str(sums.idxmax()), int((sums != 0).sum()) - 1
    # A country may be there twice, with and without its territories.
    twins = sums.index[sums > 0.95 * sums.max()] if parts > 3 else pd.Index([largest])
    own, rest = by_date[largest], by_date.drop(columns=twins).sum(axis=1)
    varied = own[own != 0].nunique() >= 3  # among few labels, 100 + 200 = 300 may well be chance
    fine = own.max() > 50 * np.gcd.reduce(by_date.to_numpy("int64"), axis=None) or own.nunique() * parts > 5
    if parts < 2 or product_of(largest) is not None:
        return None
    values = {"column": quoted(column.name), "label": quoted(largest)}
    if varied and parts > 2 and len(twins) == 1 and (rest - own).abs().max() < 1e-6:
        text = tr("The rows whose {column} is {label} total the others, and were left out.", **values)
        reading.note(text, "keep_totals")
        return largest
    ratios = (rest / own)[own != 0]
    ample = parts > 3 - varied and len(ratios) > 2
    tolerance = 0.1 if ample else 1e-9 if not varied else 0.04 if len(ratios) > 5 else 0.02
    # A nation has doses that no region has, more often than it lacks some.
    near = [ratios.between(1 - 1.5 * tolerance, 1 + tolerance)]
    multiples = (2, 3, 1 / 2, 1 / 3) if parts > 3 or not largest else (1 / 2, 1 / 3)
    near += [(ratios / times - 1).abs() < 0.001 for times in multiples]
    alike = (varied or parts > 4) and any(dates.mean() >= 0.7 for dates in near)
    named = len(largest.split()) < 4 and says(largest, "nation") and not says(largest, "place", "source")
    if alike or (fine and own.sum() == rest.sum()) or (named and not says(column.name, "source")):
        text = tr("The rows whose {column} is {label} seem to total the others.", **values)
        raise which_rows(text, column, [largest], reading)
    return None


def _parts_repeat(by_date: pd.DataFrame) -> bool:
    """Whether some labels add up to others on every date, as districts do to their province, and chance
    cannot explain it. Among many labels, only neighbours are added."""
    parts = by_date.loc[:, by_date.nunique() > 2].round().astype("int64").T.drop_duplicates().to_numpy()
    if len(parts) < 3:
        return False
    # One number stands for all of a label's dates: sums of these are equal only if the figures' sums are.
    marks = parts @ np.random.default_rng(0).integers(2**62, size=parts.shape[1])
    if len(parts) > 16:
        running = np.cumsum([0, *marks])
        sums = np.subtract.outer(running, running)[np.tril_indices(len(running), -1)]
    else:
        sums = (np.arange(2 ** len(parts))[:, None] >> np.arange(len(parts)) & 1) @ marks
    if len(np.unique(sums)) == len(sums):
        return False
    spreads = np.sort(parts.std(axis=0) * 2 * len(parts) ** 0.5 / np.gcd.reduce(parts, axis=0).clip(1))
    strengths = np.linalg.svd(parts, compute_uv=False)
    free = (strengths > 0.005 * strengths[0]).sum()  # fixed shares repeat one date's evidence
    return bool(free > 1 and np.log2(1 + spreads[-free:]).sum() > 1.6 * np.log2(len(sums)) + 3)


def _without_repeats(entries: pd.DataFrame, labels: Sequence[SourceColumn], reading: Reading) -> pd.DataFrame:
    """Two equal lorries on one day are usual. Many rows that are there twice were pasted twice."""
    table, wanted = reading.table, reading.choices.repeats
    rows = zip(*(own.labels if own in labels else own.cells for own in table.columns), strict=True)
    contents = pd.Series(list(map(hash, rows)))[entries["row"].unique()]
    repeated = contents.index[contents.duplicated()].tolist()
    again = entries["row"].isin(repeated)
    if wanted is False:
        text = marked("Rows that repeat an earlier one were left out: {rows}.")
        reading.note_rows(text, repeated, "repeats")
        return entries[~again]
    block = any(later - first == 5 for first, later in zip(repeated, repeated[5:], strict=False))
    material = entries["doses"][again].sum() > (0.005 if block else 0.1) * entries["doses"].sum()
    if wanted is None and len(repeated) > 2 and material and (block or contents.value_counts().max() == 2):
        text = tr("Many rows repeat an earlier one exactly: {rows}.", rows=reading.rows(repeated))
        raise either(f"{text} {tr('Do they count?')}", "repeats", tr("Count them"), tr("Leave them out"))
    text = marked("Rows that repeat an earlier one were counted again: {rows}.")
    reading.note_rows(text, repeated, "repeats")
    return entries


def _note_mixing(entries: pd.DataFrame, columns: Sequence[SourceColumn], reading: Reading) -> None:
    """What was added together, which is all that tells of a filter forgotten."""
    kinds, groups, mixed = [], 1, pd.DataFrame()
    for column in filter(None, (reading.region, *columns[:6])):
        mixed[column.name] = labels_in(entries, column)
        values = sorted(set(mixed[column.name].unique()) - {""})
        # A region's code says nothing that its name has not.
        before, groups = groups, len(mixed.drop_duplicates())
        if groups > before and 1 < len(values) < len(entries) and column is not reading.region:
            kinds.append(f"{quoted(column.name)} ({names(values, 3)})")
    if kinds:
        reading.note(tr("Rows were added together across {columns}.", columns="; ".join(kinds[:3])), "where")
