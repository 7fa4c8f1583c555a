"""The file's own totals and balances must agree with the figures that are read."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vaxgui.sheets.importing.applying.records import labels_in, numbers_of
from vaxgui.sheets.importing.asking import corrections_or_not, ignore_columns, read_columns, which_rows
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import Figures, Flags, SourceColumn
from vaxgui.text.formats import count
from vaxgui.text.questions import Ambiguous, Answer, names, quoted
from vaxgui.text.translation import marked, tr

_ROUNDING = 0.001
_MOSTLY = 0.7


def _agree(one: Figures, other: Figures | float) -> Flags:
    return np.abs(one - other) <= 1 + _ROUNDING * np.abs(one)


def check_total_rows(records: pd.DataFrame, reading: Reading) -> None:
    """A row is left out as a total only if other rows add up to it. “Total Care Clinic” is no total."""
    totals = records[~records["counted"] & reading.passed[records["row"]] & (records["doses"].fillna(0) != 0)]
    summaries = {
        reading.table.column(name): {text: label.summary for text, label in labels.items() if label.summary}
        for name, labels in reading.mapping.labels.items()
    }
    marks = {own: own.rows_with(labels) for own, labels in summaries.items() if labels}
    if totals.empty or not marks:
        return
    layers = np.sum([own.astype(np.int64) << bit for bit, own in enumerate(marks.values())], axis=0)
    totals = totals[layers[totals["row"]] != layers[reading.counted.argmax()]]
    reading.note_rows(marked("Rows of totals were left out: {rows}."), totals["row"], "keep_totals")
    for column, labels in summaries.items():
        averages = column.rows_with({text for text, kind in labels.items() if kind == "average"})
        totals = totals[~averages[totals["row"]]]
    details = records[layers[records["row"]] == layers[reading.counted.argmax()]].dropna(subset="doses")
    details = details[details["date"] > 0]
    for rows in (details[details["counted"]], details):  # a total may include what the planner leaves out
        for _, alike in totals.groupby(layers[totals["row"]]):
            own = [column for column, marked_rows in marks.items() if marked_rows[alike["row"].iloc[0]]]
            totals = totals.drop(alike.index[_reconciled(alike, own, rows, np.flatnonzero(layers), reading)])
    if len(totals):
        row = totals["row"].iloc[0]
        column = next(own for own, marked_rows in marks.items() if marked_rows[row])
        raise _mismatch(column, column.name_at(row), totals, records, reading)


def _reconciled(
    totals: pd.DataFrame,
    layer: list[SourceColumn],
    details: pd.DataFrame,
    stops: np.ndarray,
    reading: Reading,
) -> Flags:
    """Whether each is the sum of the rows that share its other labels, of the block above or below it, of its
    whole column, or of one label or date in that. Together, they may be another breakdown of their date."""
    labels = [
        own for own in reading.columns("vaccine", "dose", "region", "group", "add_up") if own not in layer
    ]

    def keys(frame: pd.DataFrame, columns: list[SourceColumn], dated: bool) -> pd.MultiIndex:
        codes = [own.name_codes[frame["row"]] for own in columns]
        return pd.MultiIndex.from_arrays([frame["part"], *codes, *[frame["date"]] * dated])

    given = [own for own in labels if (labels_in(totals, own) != "").any()]
    found = np.zeros(len(totals), bool)
    for dated in (True, False):
        sums = details["doses"].set_axis(keys(details, given, dated))
        sums = sums.groupby(level=list(range(sums.index.nlevels))).sum()
        index = keys(totals, given, dated)
        expected = sums.reindex(index if index.nlevels > 1 else index.get_level_values(0))
        found |= _agree(totals["doses"].to_numpy(), expected.to_numpy())
    by_date = details["doses"].groupby([details["part"], details["date"]]).sum()
    together = totals["doses"].groupby([totals["part"], totals["date"]]).transform("sum")
    found |= _agree(together.to_numpy(), by_date.reindex(keys(totals, [], True)).to_numpy())
    for part in totals["part"][~found].unique():
        places, own = np.flatnonzero(~found & (totals["part"] == part)), details[details["part"] == part]
        figures, rows = totals["doses"].to_numpy()[places], totals["row"].to_numpy()[places]
        for block in _block_sums(rows, own, stops):
            found[places] |= _agree(figures, block)
        undated = (totals["date"].to_numpy()[places] == 0) | reading.table.across
        groups = [own["date"], *(labels_in(own, column) for column in (*layer, *labels))]
        others = np.concatenate([own["doses"].groupby(by, observed=True).sum() for by in groups])
        found[places] |= undated & np.isin(figures, others)
    return found


def _block_sums(rows: np.ndarray, details: pd.DataFrame, stops: np.ndarray) -> Iterator[Figures]:
    running = np.append(0, details["doses"].cumsum())
    here = running[details["row"].searchsorted(rows)]
    yield np.full(len(rows), running[-1])
    for ends in (stops, rows):  # as far as the next total of any kind, or of its own
        edges = running[details["row"].searchsorted(np.concatenate([[0], ends, [np.iinfo(np.int32).max]]))]
        places = np.searchsorted(ends, rows)
        yield here - edges[places]
        yield edges[places + 2] - here


def _mismatch(
    column: SourceColumn, label: str, wrong: pd.DataFrame, records: pd.DataFrame, reading: Reading
) -> Ambiguous:
    total = records["doses"][labels_in(records, column) == label].sum()
    rest = records["doses"][records["counted"]].sum()
    values = {
        "column": quoted(column.name),
        "label": quoted(label),
        "total": count(total),
        "rest": count(rest),
    }
    text = tr("The rows whose {column} is {label} add up to {total}, and the others to {rest}.", **values)
    text += " " + tr("They do not agree in {rows}.", rows=reading.rows(wrong["row"]))
    dated = records["date"][labels_in(records, column) == label].all()
    question = which_rows(text, column, [label] * bool(dated and total > 0.5 * rest), [label], "never")
    if dated and total < 0.5 * rest:
        answers = [Answer(tr("Count them"), "keep_totals", True), *question.answers]
        return Ambiguous(str(question), "keep_totals", answers)
    question.answers = question.answers[:: -1 if total > 1.05 * rest else 1]
    return question


def check_columns(records: pd.DataFrame, reading: Reading) -> None:
    """A column that checks the figures is their sum in each row, a part of that, or their running total."""
    figures, rest = reading.columns("figure"), []
    by_row = records["doses"].groupby(records["row"]).sum() if reading.columns("check") else pd.Series()
    scale = reading.mapping.multiply or 1
    for column in reading.columns("check") if not reading.column("per_pack") else ():
        own = numbers_of(column, reading) * scale
        stated = own[by_row.index]
        is_sum = (_agree(stated, by_row.to_numpy()) | np.isnan(stated)).all()
        if not (is_sum or _runs_up(own, records) or _runs_down(own, records, reading)):
            rest.append(column)
    if not rest:
        return
    # Several breakdowns of one total add up to a multiple of it.
    sums = np.nansum([numbers_of(own, reading)[by_row.index] for own in rest], axis=0) * scale
    times = max(1, round(sums.sum() / by_row.sum())) if by_row.sum() and len(rest) > 3 else 1
    if (wrong := by_row.index[~_agree(sums, times * by_row.to_numpy())]).size:
        shown = {"checks": names([own.name for own in rest]), "figures": names([own.name for own in figures])}
        text = tr("{checks} and {figures} do not agree. Which hold the figures?", **shown)
        text += " " + tr("They do not agree in {rows}.", rows=reading.rows(wrong)) * (
            len(wrong) < len(by_row) / 2
        )
        other = [read_columns(rest)] if not reading.table.across and times == 1 else []
        answers = [read_columns(figures) if other else ignore_columns(rest), *other]
        reading.open.update(dict.fromkeys(rest, question := Ambiguous(text.strip(), "doses", answers)))
        raise question


def _runs_up(totals: Figures, records: pd.DataFrame) -> bool:
    """Whether they grow by the figures of one column or of all, within 1%: for each run, or down the file."""
    by_row = records.groupby("row").agg(date=("date", "first"), run=("run", "first"), doses=("doses", "sum"))
    columns = [own for _, own in records.groupby("part")] if 1 < records["part"].nunique() < 20 else []
    blank = records["doses"].isna().groupby(records["row"]).all()
    for frame in (by_row.assign(doses=by_row["doses"].mask(blank)).reset_index(), *columns):
        frame = frame.assign(total=totals[frame["row"]]).dropna(subset="total")
        for run, back in ((frame["run"], False), (frame["run"], True), (0, False), (0, True)):
            own = frame.assign(run=run).iloc[:: -1 if back else 1].sort_values(["run", "date"], kind="stable")
            steps = own["total"].groupby(own["run"]).diff().fillna(own["doses"]).fillna(own["total"])
            gaps = (steps - own["doses"].fillna(0)).mask(own["total"] == own["doses"], 0)
            if gaps.groupby(own["run"]).sum().abs().sum() <= 0.01 * own["doses"].abs().sum():
                return True
    return False


def _runs_down(steps: Figures, records: pd.DataFrame, reading: Reading) -> bool:
    """The other way round: the figures are the running totals of this column."""
    if not reading.stated.cumulative or records["part"].nunique() > 1:
        return False
    totals = np.full(len(steps), np.nan)
    totals[records["row"]] = records["doses"]
    return _runs_up(totals, records.assign(doses=steps[records["row"]]))


def with_balances(records: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A ledger's issues become negative, where a column falls by them. A balance that follows receipts less
    issues in most rows must do so in all."""
    figures, doses = reading.columns("figure"), records["doses"]
    others = [own for own in reading.columns("ignore") if own.share("number") > 0.5]
    for column in others if len(figures) == 1 and not reading.wanted.is_level else ():
        asserted = column in reading.hints.balances and column.name not in reading.stated.roles
        if not asserted and not set(np.abs(np.diff(column.head))) & set(figures[0].head) - {0}:
            continue  # spares reading the whole column
        balances = pd.Series(numbers_of(column, reading)[records["row"]], records.index)
        went = sum(np.nan_to_num(numbers_of(own, reading))[records["row"]] for own in reading.hints.outflows)
        for step in (
            balances.groupby(records[key], observed=True).diff(by)
            for key in ("vaccine", "run")
            for by in (1, -1)
        ):
            issued, known = (step == -doses) & (doses > 0), step.notna()
            if issued.sum() > 1 and (step == doses).any() and (step.abs() == doses)[known].mean() > _MOSTLY:
                if reading.stated.corrections is None:
                    values = {"column": quoted(column.name), "rows": reading.rows(records["row"][issued])}
                    raise corrections_or_not(tr("{column} falls by the figures of {rows}.", **values), False)
                return records.assign(doses=doses.mask(issued, -doses))
            fits = (step == doses.fillna(0) - went)[known]
            if asserted and "figure" not in reading.stated.roles.values() and _MOSTLY < fits.mean() < 1:
                values = {
                    "column": quoted(column.name),
                    "rows": reading.rows(records["row"][fits.index[~fits]]),
                }
                text = tr(
                    "{column} does not follow from the figures in {rows}. Is one of them wrong?", **values
                )
                raise Ambiguous(text, "role", [ignore_columns([column])])
    return records
