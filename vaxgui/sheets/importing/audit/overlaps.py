"""Records that count the same doses again: a whole among its parts, a second account of them, and repeats.
Columns of figures are checked just as the values of a label are."""

from itertools import combinations

import numpy as np
import pandas as pd

from vaxgui.sheets.importing.applying.records import FACETS, labels_in
from vaxgui.sheets.importing.asking import holds, ignore_columns, which_rows
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.task import Task
from vaxgui.text.questions import Ambiguous, either, names, quoted
from vaxgui.text.translation import marked, tr

_MOST_PARTS = 1001
_FEW = 12


def without_overlaps(records: pd.DataFrame, reading: Reading, task: Task) -> pd.DataFrame:
    """Leaves out what provably totals other rows, and asks about what may."""
    records = _without_repeats(records, reading)
    if not reading.stated.keep_totals and not reading.table.across and len(reading.columns("figure")) > 1:
        _check_columns(records, reading)
    for column in reading.columns("vaccine", "dose", "region", "group", "add_up"):
        task.raise_if_stopped()
        if (
            reading.wanted.only_those_regions
            and column is reading.column("region")
            and "region" in reading.wanted.by
        ):
            continue  # each is one of the scenario's regions, and none of those holds another
        if not reading.is_settled(column) and 1 < len(column.names) <= _MOST_PARTS:
            try:
                records = _without_whole(records, column, reading)
            except Ambiguous as question:
                reading.open[column] = question
                raise
    _note_mixing(records, reading)
    hidden = np.isin(reading.table.row_numbers, reading.table.sheet.hidden_rows or [0])
    text = marked("Rows that are hidden or filtered out in Excel were counted: {rows}.")
    reading.note_rows(text, records["row"][hidden[records["row"]]])
    return records


def _by_date(records: pd.DataFrame, labels: "pd.Series[str]") -> pd.DataFrame:
    """A column for each label that has doses."""
    (rows, dates), (columns, found) = pd.factorize(records["date"], sort=True), pd.factorize(labels)
    sums = np.bincount(rows * len(found) + columns, records["doses"], len(dates) * len(found))
    sums = sums.reshape(len(dates), -1)
    return pd.DataFrame(sums[:, sums.any(axis=0)], dates, np.array(found, object)[sums.any(axis=0)])


def _check_columns(records: pd.DataFrame, reading: Reading) -> None:
    figures = reading.columns("figure")
    by_date = _by_date(records, records["part"].map(dict(enumerate(own.name for own in figures))))
    products = {own.name for own in figures if reading.part(own).vaccine in reading.hints.products}
    places = {own.name for own in figures if reading.part(own).region}
    whole, _ = _whole(by_date, products)
    if again := whole or _second_account(by_date.drop(columns=[*products, *places], errors="ignore"), 0):
        text = tr("{column} seems to count the doses of other columns again.", column=quoted(again))
        raise Ambiguous(text, "keep_totals", [ignore_columns([reading.table.column(again)])])


def _without_whole(records: pd.DataFrame, column: SourceColumn, reading: Reading) -> pd.DataFrame:
    own, unexplained = labels_in(records, column), column in reading.open
    by_date = _by_date(records, own)
    labels = list(map(str, by_date.columns))
    if len(labels) < 2:
        return records
    if column in reading.hints.stages:
        _check_stages(records, column, reading)
    addable = unexplained and any(answer.choice == "add_up" for answer in reading.open[column].answers)
    if addable and reading.mapping.roles[column.name] == "add_up" and _second_account(by_date, 0.1):
        raise which_rows(holds(column, labels), column, labels, adding="never")
    if reading.stated.keep_totals:
        return records
    whole, proven = _whole(by_date, reading.hints.products)
    values = {"column": quoted(column.name), "label": quoted(whole)}
    if whole is not None and proven and not unexplained:
        text = tr("The rows whose {column} is {label} total the others, and were left out.", **values)
        reading.note(text, "keep_totals")
        records, by_date = records[own != whole], by_date.drop(columns=whole)
    elif whole is not None:
        text = tr("The rows whose {column} is {label} seem to total the others.", **values)
        raise which_rows(text, column, [whole], [whole], "never" if proven else "last")
    if column is not reading.column("vaccine") and _parts_repeat(by_date):
        text = tr("Some values of {column} add up to others on every date.", column=quoted(column.name))
        raise which_rows(text, column, list(by_date.sum().sort_values(ascending=False).index), adding="never")
    return records


def _check_stages(records: pd.DataFrame, column: SourceColumn, reading: Reading) -> None:
    """A schedule lists each delivery once: those that have come, then those that are sent, then the planned.
    A log of events has each again at every stage."""
    stages, came = reading.hints.stages[column], records[records["doses"] > 0]
    others = [own for own in reading.columns("vaccine", "region", "add_up") if own is not column]
    series = [came["part"], *(labels_in(came, own) for own in others)]
    came = came.assign(label=labels_in(came, column), series=came.groupby(series, observed=True).ngroup())
    came = came.assign(stage=came["label"].astype(object).map(stages)).sort_values(
        ["series", "date", "stage"]
    )
    shared = came.groupby(["series", "date"])["label"].nunique().max() > 1
    if shared or (came.groupby("series")["stage"].diff() < 0).any() or [*stages.values()].count(0) > 1:
        labels = sorted(stages, key=stages.__getitem__)
        twice = max(came.groupby(["series", x])["label"].nunique().mean() for x in ("doses", "date")) > 1.5
        raise which_rows(holds(column, labels), column, labels, adding="never" if twice else "last")


def _second_account(by_date: pd.DataFrame, slack: float) -> str | None:
    """A label whose figures follow another's, perhaps a period later."""
    for one, other in combinations(by_date.columns, 2) if len(by_date.columns) <= _FEW else ():
        a, b = (series[series != 0].to_numpy() for series in (by_date[one], by_date[other]))
        a, b, longer = a[: len(b)], b[: len(a)], max(len(a), len(b))
        varied = len(set(a)) > 2 and np.ptp(a) > 2 * slack * max(a)
        if varied and (abs(a - b) <= slack * np.maximum(a, b)).sum() >= max(0.8 * len(a), 0.7 * longer):
            return str(other)
    return None


def _whole(by_date: pd.DataFrame, products: set[str]) -> tuple[str | None, bool]:
    """The label whose figures seem to sum the others, and whether that is proven. The others may be two or
    three breakdowns, as where a country, its regions and its age groups share a column."""
    if len(by_date.columns) < 3:
        return None, False
    sums = by_date.sum()
    largest, parts = str(sums.idxmax()), int((sums != 0).sum()) - 1
    # A country may be there twice, with and without its territories.
    twins = sums.index[sums > 0.95 * sums.max()] if parts > 3 else pd.Index([largest])
    own, rest = by_date[largest], by_date.drop(columns=twins).sum(axis=1)
    varied = own[own != 0].nunique() >= 3  # among few labels, 100 + 200 = 300 may well be chance
    fine = own.max() > 50 * np.gcd.reduce(by_date.to_numpy("int64"), axis=None) or own.nunique() * parts > 5
    if parts < 2 or largest in products:
        return None, False
    if varied and parts > 2 and len(twins) == 1 and (rest - own).abs().max() < 1e-6:
        return largest, True
    ratios = (rest / own)[own != 0]
    ample = parts > 3 - varied and len(ratios) > 2
    tolerance = 0.1 if ample else 1e-9 if not varied else 0.04 if len(ratios) > 5 else 0.02
    # A nation has doses that no region has, more often than it lacks some.
    near = [ratios.between(1 - 1.5 * tolerance, 1 + tolerance)]
    multiples = (2, 3, 1 / 2, 1 / 3) if parts > 3 or not largest else (1 / 2, 1 / 3)
    near += [(ratios / times - 1).abs() < 0.001 for times in multiples]
    alike = (varied or parts > 4) and any(dates.mean() >= 0.7 for dates in near)
    return largest if alike or (fine and own.sum() == rest.sum()) else None, False


def _parts_repeat(by_date: pd.DataFrame) -> bool:
    """Whether some labels add up to others on every date, as districts do to their province, and chance
    cannot explain it. Among many labels, only neighbours are added."""
    series = dict.fromkeys(map(tuple, by_date.to_numpy().T.round().astype("int64").tolist()))
    parts = np.array([own for own in series if len(set(own)) > 2])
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


def _without_repeats(records: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Two equal lorries on one day are usual. Many rows that are there twice were pasted twice."""
    wanted, rows = reading.stated.repeats, records["row"].unique()
    if reading.stated.count_rows and wanted is None:
        return records
    marks = np.zeros(len(rows), np.uint64)
    for column in reading.table.columns:
        codes = column.name_codes if column.share("text") > 0.5 else column.codes
        marks = pd.util.hash_array(marks + codes[rows].astype(np.uint64))
    contents = pd.Series(marks, rows)
    repeated = contents.index[contents.duplicated()].tolist()
    again = records["row"].isin(repeated)
    if wanted is False:
        text = marked("Rows that repeat an earlier one were left out: {rows}.")
        reading.note_rows(text, repeated, "repeats")
        return records[~again]
    block = any(later - first == 5 for first, later in zip(repeated, repeated[5:], strict=False))
    material = records["doses"][again].sum() > (0.005 if block else 0.1) * records["doses"].sum()
    if wanted is None and len(repeated) > 2 and material and (block or contents.value_counts().max() == 2):
        text = tr("Many rows repeat an earlier one exactly: {rows}.", rows=reading.rows(repeated))
        question = either(f"{text} {tr('Do they count?')}", "repeats", tr("Count them"), tr("Leave them out"))
        question.answers = question.answers[::-1]
        raise question
    text = marked("Rows that repeat an earlier one were counted again: {rows}.")
    reading.note_rows(text, repeated, "repeats")
    return records


def _note_mixing(records: pd.DataFrame, reading: Reading) -> None:
    """What was added together, which is all that tells of a filter forgotten."""
    added = [role for role in FACETS[1:] if role not in reading.wanted.by]
    counted = np.zeros_like(reading.counted)
    counted[records["row"]] = True
    kinds = [
        f"{quoted(column.name)} ({names(sorted(labels), 3)})"
        for column in reading.columns("add_up", *added)
        if column.share("text") > 0.5 and len(labels := column.names_in(counted)) > 1
    ]
    if kinds:
        reading.note(tr("Rows were added together across {columns}.", columns="; ".join(kinds[:3])), "where")
