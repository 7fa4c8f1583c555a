"""Writing the current result to a file, in the background."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from vaxgui.report.result import Result
from vaxgui.sheets.schedule_csv import write_schedule_csv
from vaxgui.simulation.simulate import simulate
from vaxgui.task import Task
from vaxgui.text.translation import marked


@dataclass(frozen=True)
class Export:
    title: str
    kind: str
    suffix: str
    write: Callable[[Result, Path, Task], object]


def _write_workbook(result: Result, path: Path, task: Task) -> None:
    from vaxgui.sheets.workbook.write import write_workbook  # loads XlsxWriter

    if result.outcomes is None:  # asked for before the simulation ended
        result = replace(result, outcomes=simulate(result.plan, task=task.step(0, 0.3)))
    write_workbook(result, path, task.step(0.3, 1))


WORKBOOK = Export(marked("&Export Workbook…"), marked("Excel workbook"), ".xlsx", _write_workbook)
SCHEDULE = Export(
    marked("Export Schedule as &CSV…"),
    marked("CSV table"),
    ".csv",
    lambda result, path, _: write_schedule_csv(result, path),
)
