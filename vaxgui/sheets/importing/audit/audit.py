"""Applies a mapping, with each check where its records are at hand."""

from vaxgui.errors import InputError
from vaxgui.sheets.importing.applying import netting, runs
from vaxgui.sheets.importing.applying.records import dated, records_of
from vaxgui.sheets.importing.audit import dates, overlaps, running, sums
from vaxgui.sheets.importing.state import ImportedFigure, Reading
from vaxgui.task import Task
from vaxgui.text.translation import tr


def audited_figures(reading: Reading, task: Task) -> list[ImportedFigure]:
    everything = records_of(reading, task)
    records = dated(everything, reading)
    if records["doses"].isna().all():
        raise InputError(tr("No row has both a date and a figure."))
    sums.check_total_rows(everything, reading)
    records, keys = runs.in_runs(records, reading, task)
    task.progress(0.7)
    dates.check_dates(records, reading)
    sums.check_columns(records, reading)
    records = sums.with_balances(records, reading).dropna(subset="doses")
    records = overlaps.without_overlaps(records, reading, task)
    task.progress(0.8)
    return netting.netted(running.per_period(records, keys, reading), reading, task)
