"""Writing the current result to a file, in the background."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vaxgui.report.result import Result
from vaxgui.sheets.schedule_csv import write_schedule_csv, write_shipments_csv
from vaxgui.simulation.simulate import simulate
from vaxgui.task import Task
from vaxgui.text.translation import marked, tr, trn
from vaxgui.ui.save_as import ask_for_folder, ask_where
from vaxgui.ui.widgets.messages import confirm


@dataclass(frozen=True)
class Export:
    """Without a `suffix`, it fills a folder with a workbook for each region."""

    title: str
    kind: str
    suffix: str
    write: Callable[[Result, Path, Task], object]
    needs_regions: bool = False

    def ask_where(self, parent: QWidget, result: Result) -> Path | None:
        title = tr(self.title).replace("&", "").rstrip("…")
        if self.suffix:
            name = f"{result.name} – {tr('Shipments')}" if self.needs_regions else result.name
            return ask_where(parent, title, name, tr(self.kind), self.suffix)
        from vaxgui.sheets.workbook.by_region import region_files

        if (folder := ask_for_folder(parent, title)) is None:
            return None
        there = sum(map(os.path.exists, region_files(result, folder)))
        question = trn(
            "{n} of these workbooks is already in that folder. Replace it?",
            "{n} of these workbooks are already in that folder. Replace them?",
            there,
        )
        return folder if not there or confirm(parent, question, "", tr("&Replace")) else None


def _simulated(result: Result, task: Task) -> Result:
    """An export may be asked for before the simulation has ended."""
    return result if result.outcomes else replace(result, outcomes=simulate(result.plan, task=task))


def _write_workbook(result: Result, path: Path, task: Task) -> None:
    from vaxgui.sheets.workbook.write import write_workbook  # loads XlsxWriter

    write_workbook(_simulated(result, task.step(0, 0.3)), path, task.step(0.3, 1))


def _as_run(result: Result, task: Task) -> Result:
    """Only simulation gives an adaptive plan's later slots and shipments."""
    return result if result.plan.caution is None else _simulated(result, task)


def _write_schedule(result: Result, path: Path, task: Task) -> None:
    write_schedule_csv(_as_run(result, task), path)


def _write_for_each_region(result: Result, folder: Path, task: Task) -> None:
    from vaxgui.sheets.workbook.by_region import write_region_workbooks

    write_region_workbooks(_as_run(result, task.step(0, 0.1)), folder, task.step(0.1, 1))


WORKBOOK = Export(marked("&Export Workbook…"), marked("Excel workbook"), ".xlsx", _write_workbook)
SCHEDULE = Export(marked("Export Schedule as &CSV…"), marked("CSV table"), ".csv", _write_schedule)
SHIPMENTS = Export(
    marked("Export S&hipments as CSV…"),
    marked("CSV table"),
    ".csv",
    lambda result, path, task: write_shipments_csv(_as_run(result, task), path),
    needs_regions=True,
)
EACH_REGION = Export(marked("Export &for Each Region…"), "", "", _write_for_each_region, needs_regions=True)
EXPORTS = {WORKBOOK: "Ctrl+E", SCHEDULE: "Ctrl+Shift+E", SHIPMENTS: "", EACH_REGION: ""}  # and their keys
