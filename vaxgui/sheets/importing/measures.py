"""Rows that count different things: stages of a delivery, a ledger's issues, editions of a schedule."""

import re
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from vaxgui.sheets.importing.entries import labels_in
from vaxgui.sheets.importing.figure_columns import counts_packs
from vaxgui.sheets.importing.netting import corrections_or_not
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.selection import settled
from vaxgui.sheets.importing.table import SourceColumn, rough_figure
from vaxgui.sheets.importing.vocabulary import ORDINALS, SPENT, SUPPLIED, says
from vaxgui.text.questions import Ambiguous, Answer, names, quoted
from vaxgui.text.translation import tr

_FEW = 12
_OPEN_AGES = re.compile(r"^\D*\d\d? ?(\+|(and|or) (over|older)|y mas|et plus)|^[>≥]=? ?\d\d?\b|^(?i:over) \d")
_AGE_BAND = re.compile(r"\D*\d\d? ?(-|–|_|to|a|à|bis) ?\d\d?\D*")


def which_rows(
    finding: str, column: SourceColumn, labels: Sequence[str], reading: Reading, addable: bool = True
) -> Ambiguous:
    choices, name = reading.choices, column.name
    only = [Answer(tr("Only {label}", label=quoted(x)), "where", (*choices.where, (name, x))) for x in labels]
    others = Answer(tr("Only the others"), "exclude", (*choices.exclude, (name, labels[0])))
    added = Answer(tr("Add them all up"), "add_up", (*choices.add_up, name))
    question = f"{finding} {tr('Adding them may count doses twice. Which are wanted?')}"
    return Ambiguous(question, "where", only[:11] + [others] * (len(labels) == 1) + [added] * addable)


def check_measures(by_date: pd.DataFrame, column: SourceColumn, reading: Reading) -> None:
    """Vials are not added to doses, nor issues to receipts, nor one account of a delivery to another."""
    seasonal = column.has_seasons and reading.choices.kind != "population"
    if column is reading.vaccine or seasonal or len(by_date.columns) > _FEW:
        return
    name, labels, sums = column.name, sorted(map(str, by_date.columns)), by_date.sum()
    stages = {label: _stage(label) for label in labels}
    kinds, sorts = set(stages.values()), says(name, "sort", "measure")
    levels = all(len(label.split()) == 1 and says(label, "region", "nation") for label in labels)
    nested = levels or _ages_overlap(labels) or any(says(label, "part") for label in labels)
    if says(name, "region", "sex", "age", "population") and not (sorts or nested) and kinds & {"", "dose"}:
        return
    unlike = [label for label in labels if stages[label] in ("pack", *SPENT, "cumulative")]
    if unlike and len(kinds - {""}) > 1:
        raise _different_things(column, labels, reading, addable=False)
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
        raise _different_things(column, labels, reading)


def _ages_overlap(labels: Sequence[str]) -> bool:
    aged = (label for label in labels if _OPEN_AGES.search(label) or _AGE_BAND.fullmatch(label))
    bands = sorted([*map(int, re.findall(r"\d+", label)), 200][:2] for label in aged)
    return any(later[0] < band[1] for band, later in pairwise(bands))


def check_movements(
    entries: pd.DataFrame, column: SourceColumn, labels: Sequence[SourceColumn], reading: Reading
) -> None:
    """Descriptions that begin “Received” and “Issued”, or a store that both gets doses and sends them on."""
    own = labels_in(entries, column)
    stages = own.map({label: _stage(label.partition(" ")[0]) for label in own.unique()})
    came, went = stages.isin(SUPPLIED).mean(), stages.isin(SPENT).mean()
    found = came and went and came + went > 0.7 and (says(column.name, "remark") or own.nunique() > _FEW)
    for other in labels if says(column.name, "sender") else ():
        ends = labels_in(entries, other).astype(str)
        found = found or bool((set(own) - set(ends[ends == own.astype(str)]) - {""}) & set(ends))
    if found:
        raise _different_things(column, list(own.unique()), reading)


def _different_things(
    column: SourceColumn, labels: Sequence[str], reading: Reading, addable: bool = True
) -> Ambiguous:
    both = {"column": quoted(column.name), "names": names(labels, _FEW)}
    text = tr("The rows may count different things: {column} has {names}.", **both)
    return which_rows(text, column, labels, reading, addable)


def _is_ledger(by_date: pd.DataFrame) -> bool:
    """Whether the others draw on one label's doses, never before they came: most of them and on other dates,
    or with a trickle of discards."""
    came = by_date[by_date.sum().idxmax()]
    went = by_date.sum(axis=1) - came
    stock, apart = (came - went).cumsum(), ((came == 0) & (went > 0)).sum()
    refilled = came[went.cumsum() > 0].any()
    least, *others = sorted(by_date.sum())
    discards = len(others) == 2 and least < 0.1 * others[0] and len(by_date) > 2
    return bool(refilled and stock.min() >= 0 and (discards or (apart > 2 and went.sum() > 0.5 * came.sum())))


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


def check_editions(entries: pd.DataFrame, labels: Sequence[SourceColumn], reading: Reading) -> None:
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
            raise which_rows(text, column, list(editions.unique())[::-1], reading)


def check_moving_sums(entries: pd.DataFrame, reading: Reading) -> None:
    """A week's figure that is given anew each day, and so changes little from one to the next."""
    if reading.choices.doses or reading.choices.of_capacity or reading.table.across:
        return
    title = " ".join(column.name for column in reading.doses)
    if not says(title, "week", "weekly") or says(title, "daily", "cumulative"):
        return
    by_date = entries["doses"].groupby(entries["date"]).sum()
    daily = len(by_date) > 7 and (np.diff(by_date.index) == 1).mean() > 0.7
    if daily and by_date.diff().abs().median() < 0.25 * by_date.median():
        text = tr(
            "{column} has a figure for each day. If each covers a whole week, adding them counts doses "
            "seven times. Keep one row a week, or confirm that they are daily.",
            column=quoted(reading.doses[0].name),
        )
        columns = tuple(column.name for column in reading.doses)
        raise Ambiguous(text, "doses", [Answer(tr("Add them all up"), "doses", columns)])


def without_issues(entries: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A ledger's issues become negative, where a column of balances falls by them."""
    doses, wanted = entries["doses"], reading.choices.corrections
    others = (own for own in reading.table.columns if own not in reading.doses and own.share("number") > 0.5)
    for column in others if len(reading.doses) == 1 else ():
        if not set(np.abs(np.diff(column.first_figures))) & set(reading.doses[0].first_figures) - {0}:
            continue  # spares reading the whole column
        balances = entries["row"].map(column.cells.__getitem__).map(rough_figure)
        for step in (balances.groupby(entries["vaccine"]).diff(by) for by in (1, -1)):
            issued, explained = (step == -doses) & (doses > 0), (step.abs() == doses)[step.notna()].mean()
            if issued.sum() > 1 and (step == doses).any() and explained > 0.7:
                if wanted is None:
                    values = {"column": quoted(column.name), "rows": reading.rows(entries["row"][issued])}
                    raise corrections_or_not(tr("{column} falls by the figures of {rows}.", **values))
                return entries.assign(doses=doses.mask(issued, -doses))
    return entries
