"""Rows that count the same doses again: totals, a nation among its regions, other stages, and repeats."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from vaxgui.sheets.importing.entries import labels_in
from vaxgui.sheets.importing.figure_columns import counts_packs
from vaxgui.sheets.importing.netting import corrections_or_not
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.selection import Totals, settled
from vaxgui.sheets.importing.table import SourceColumn, rough_figure
from vaxgui.sheets.importing.vocabulary import ORDINALS, SPENT, SUPPLIED, product_of, says
from vaxgui.task import Task
from vaxgui.text.formats import count
from vaxgui.text.questions import Ambiguous, Answer, either, names, quoted
from vaxgui.text.translation import marked, tr

_FEW, _MOST_PARTS = 12, 1001
_OPEN_AGES = re.compile(r"^\D*\d\d? ?(\+|(and|or) (over|older)|y mas|et plus)|^[>≥]=? ?\d\d?\b|^(?i:over) \d")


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
            raise _which_rows(text, layer[0], [label], reading)
    reading.note_rows(marked("Rows of totals were left out: {rows}."), totals, "keep_totals")


def without_overlaps(
    entries: pd.DataFrame, labels: Sequence[SourceColumn], reading: Reading, task: Task
) -> pd.DataFrame:
    """Leaves out what provably totals other rows, and asks about what may."""
    entries, asked, mixed = _without_repeats(entries, reading), settled(reading), []
    for column in labels:
        task.raise_if_stopped()
        if column in asked or says(column.name, "remark") or not 1 < len(column.spellings) <= _MOST_PARTS:
            continue
        own = labels_in(entries, column)
        by_date = entries["doses"].groupby([entries["date"], own], observed=True).sum().unstack(fill_value=0)
        by_date = by_date.loc[:, [label for label in own.unique() if by_date[label].any()]]
        if len(by_date.columns) < 2:
            continue
        seasonal = column.has_seasons and reading.choices.kind != "population"
        if column is not reading.vaccine and not seasonal and len(by_date.columns) <= _FEW:
            _check_measures(by_date, column, reading)
        if not reading.choices.keep_totals and (whole := _whole(by_date, column, reading)) is not None:
            entries, by_date = entries[own != whole], by_date.drop(columns=whole)
        if not reading.choices.keep_totals and column is not reading.vaccine and _parts_repeat(by_date):
            text = tr("Some values of {column} add up to others on every date.", column=quoted(column.name))
            raise _which_rows(text, column, list(by_date.columns), reading)
        if column not in (reading.vaccine, reading.region) and column.share("text") > 0.5:
            mixed.append(column)
    _check_editions(entries, labels, reading)
    entries = _without_issues(entries, reading)
    _note_mixing(entries, mixed, reading)
    hidden, numbers = set(reading.table.sheet.hidden_rows), reading.table.row_numbers
    text = marked("Rows that are hidden or filtered out in Excel were counted: {rows}.")
    reading.note_rows(text, (row for row in entries["row"].tolist() if numbers[row] in hidden))
    return entries


def _which_rows(
    finding: str, column: SourceColumn, labels: Sequence[str], reading: Reading, addable: bool = True
) -> Ambiguous:
    choices, name = reading.choices, column.name
    only = [Answer(tr("Only {label}", label=quoted(x)), "where", (*choices.where, (name, x))) for x in labels]
    others = Answer(tr("Only the others"), "exclude", (*choices.exclude, (name, labels[0])))
    added = Answer(tr("Add them all up"), "add_up", (*choices.add_up, name))
    question = f"{finding} {tr('Adding them may count doses twice. Which are wanted?')}"
    return Ambiguous(question, "where", only[:11] + [others] * (len(labels) == 1) + [added] * addable)


def _whole(by_date: pd.DataFrame, column: SourceColumn, reading: Reading) -> str | None:
    """The label whose figures sum the others exactly. Asks if they nearly do, or if they are a breakdown or
    two more, as they are where a country, its regions and its age groups share a column."""
    sums = by_date.sum()
    largest, parts = str(sums.idxmax()), int((sums != 0).sum()) - 1
    # A country may be there twice, with and without its territories.
    twins = sums.index[sums > 0.95 * sums.max()] if parts > 4 else pd.Index([largest])
    own, rest = by_date[largest], by_date.drop(columns=twins).sum(axis=1)
    varied = own[own != 0].nunique() >= 3  # among few labels, 100 + 200 = 300 may well be chance
    if parts < 2 or not (varied or parts > 4) or product_of(largest) is not None:
        return None
    values = {"column": quoted(column.name), "label": quoted(largest)}
    if varied and parts > 2 and len(twins) == 1 and (rest - own).abs().max() < 1e-6:
        text = tr("The rows whose {column} is {label} total the others, and were left out.", **values)
        reading.note(text, "keep_totals")
        return largest
    ratios = (rest / own)[own != 0]
    ample = parts > 3 - varied and len(ratios) > 2
    tolerance = 0.1 if ample else 1e-9 if not varied else 0.04 if len(ratios) > 5 else 0.02
    for times in (1, 2, 3, 1 / 2, 1 / 3) if parts > 3 or not largest else (1, 1 / 2, 1 / 3):
        if ((ratios / times - 1).abs() < (tolerance if times == 1 else 0.001)).mean() >= 0.7:
            text = tr("The rows whose {column} is {label} seem to total the others.", **values)
            raise _which_rows(text, column, [largest], reading)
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


def _check_measures(by_date: pd.DataFrame, column: SourceColumn, reading: Reading) -> None:
    """Vials are not added to doses, nor issues to receipts, nor one account of a delivery to another."""
    name, labels, sums = column.name, sorted(map(str, by_date.columns)), by_date.sum()
    stages = {label: _stage(label) for label in labels}
    kinds, sorts = set(stages.values()), says(name, "sort", "measure")
    nested = sum(bool(_OPEN_AGES.search(label)) for label in labels) > 1
    if says(name, "region", "sex", "age") and not (sorts or nested) and kinds & {"", "dose"}:
        return
    listed = names(labels, _FEW)
    text = tr("The rows may count different things: {column} has {names}.", column=quoted(name), names=listed)
    unlike = [label for label in labels if stages[label] in ("pack", *SPENT, "cumulative")]
    if unlike and len(kinds - {""}) > 1:
        raise _which_rows(text, column, labels, reading, addable=False)
    named = nested or says(name, "measure") or column.has_seasons
    odd = len(kinds) > 1 and sums[unlike].abs().sum() > 0.02 * sums.max()
    # Second doses follow first doses, and among many labels some are bound to be alike.
    loosely = len(labels) < 4 and not says(" ".join([name, *labels]), *ORDINALS, "maker", "age", "sex")
    loosely = loosely and not (says(name, "dose") and not sorts)
    for a, b in combinations(labels, 2):
        named = named or _track(by_date[a], by_date[b], 0.2 if loosely else 0.01, sorts)
        named = named or _two_stages(by_date[a], by_date[b], {stages[a], stages[b]} - {"dose"})
    ledger = loosely and not says(name, "source", "place", "region") and _is_ledger(by_date)
    if named or odd or -sums.min() > 0.1 * sums.max() or ledger:
        raise _which_rows(text, column, labels, reading)


def _is_ledger(by_date: pd.DataFrame) -> bool:
    """Whether the others use up most of one label's doses, on other dates, and never before they came."""
    came = by_date[by_date.sum().idxmax()]
    went = by_date.sum(axis=1) - came
    stock, apart = (came - went).cumsum(), ((came == 0) & (went > 0)).sum()
    refilled = came[went.cumsum() > 0].any()
    return bool(apart > 2 and refilled and stock.min() >= 0 and went.sum() > 0.5 * came.sum())


def _stage(label: str) -> str:
    meanings = ("cumulative", *SPENT, "planned", *SUPPLIED, "capacity", "dose")
    found = (meaning for meaning in meanings if says(label, meaning))
    return "" if len(label.split()) > 8 else "pack" if counts_packs(label) else next(found, "")


def _track(one: "pd.Series[float]", other: "pd.Series[float]", slack: float, by_level: bool) -> bool:
    """Whether they rise and fall together, perhaps one after the other."""
    a, b = (series[series != 0].to_numpy() for series in (one, other))
    a, b, longer = a[: len(b)], b[: len(a)], max(len(a), len(b))
    if not by_level and min(np.diff([a, b]).flat, default=-1) >= 0:
        a, b = np.diff([a, b], prepend=0)  # any two running totals rise together
    varied = len(set(a)) > 2 and np.ptp(a) > 2 * slack * max(a)
    return bool(varied and (abs(a - b) <= slack * np.maximum(a, b)).sum() >= max(0.8 * len(a), 0.7 * longer))


def _two_stages(one: "pd.Series[float]", other: "pd.Series[float]", stages: set[str]) -> bool:
    """Over the same stretch of time. What was delivered until today and is planned from then on is not."""
    dates = [series.index[series != 0] for series in (one, other)]
    first, last = max(own.min() for own in dates) - 6, min(own.max() for own in dates) + 6
    shared = min(series[(series.index >= first) & (series.index <= last)].sum() for series in (one, other))
    paired = "" not in stages or (len(dates[0]) > 2 and dates[0].equals(dates[1]))
    return len(stages) == 2 and paired and bool(shared > 0.3 * max(one.sum(), other.sum()))


def _check_editions(entries: pd.DataFrame, labels: Sequence[SourceColumn], reading: Reading) -> None:
    """A schedule that is listed again on each date that it was published."""
    taken = {reading.date, reading.expires, *settled(reading)}
    for column in (own for own in reading.table.columns if own.has_dates and own not in taken):
        keys = entries[["date", "measure"]].assign(
            **{f"_{n}": labels_in(entries, own) for n, own in enumerate(labels) if own is not column}
        )
        editions = labels_in(entries, column)
        again, apart = keys.duplicated().mean(), keys.assign(edition=editions).duplicated().mean()
        if again > 0.3 + apart and entries["date"].groupby(editions, observed=True).nunique().median() > 1:
            text = tr("The same dates are listed again for each {column}.", column=quoted(column.name))
            raise _which_rows(text, column, list(editions.unique())[::-1], reading)


def _without_issues(entries: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A ledger's issues become negative, where a column of balances falls by them."""
    doses, wanted = entries["doses"], reading.choices.corrections
    for column in reading.table.columns if len(reading.doses) == 1 else ():
        falls = (before - after for before, after in pairwise(column.first_figures))
        own = reading.doses[0].first_figures
        if (
            column in reading.doses
            or sum(fall == n > 0 or -fall == m > 0 for fall, n, m in zip(falls, own[1:], own, strict=False))
            < 2
        ):
            continue
        balances = entries["row"].map(lambda row, cells=column.cells: rough_figure(cells[row]))
        for step in (balances.groupby(entries["vaccine"]).diff(by) for by in (1, -1)):
            issued = (step == -doses) & (doses > 0)
            if (
                issued.sum() > 1
                and (step == doses).any()
                and (step.abs() == doses)[step.notna()].mean() > 0.7
            ):
                if wanted is None:
                    values = {"column": quoted(column.name), "rows": reading.rows(entries["row"][issued])}
                    text = tr("{column} falls by the figures of {rows}.", **values)
                    raise corrections_or_not(text)
                return entries.assign(doses=doses.mask(issued, -doses))
    return entries


def _without_repeats(entries: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Two equal lorries on one day are usual. Many rows that are there twice were pasted twice."""
    table, wanted = reading.table, reading.choices.repeats
    places = pd.Series(entries["row"].unique())
    contents = pd.Series([hash(table.sheet.rows[table.row_numbers[row] - 1]) for row in places.tolist()])
    repeated = places[contents.duplicated()].tolist()
    again = entries["row"].isin(repeated)
    if wanted is False:
        reading.note_rows(
            marked("Rows that repeat an earlier one were left out: {rows}."), repeated, "repeats"
        )
        return entries[~again]
    block = any(later - first == 5 for first, later in zip(repeated, repeated[5:], strict=False))
    material = entries["doses"][again].sum() > (0.005 if block else 0.1) * entries["doses"].sum()
    if wanted is None and len(repeated) > 2 and material and (block or contents.value_counts().max() == 2):
        text = tr("Many rows repeat an earlier one exactly: {rows}.", rows=reading.rows(repeated))
        raise either(f"{text} {tr('Do they count?')}", "repeats", tr("Count them"), tr("Leave them out"))
    reading.note_rows(
        marked("Rows that repeat an earlier one were counted again: {rows}."), repeated, "repeats"
    )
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
