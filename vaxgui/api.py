"""The public Python functions. Scenarios and results go in and out as the plain data of the files."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from vaxgui.planning.plan import Method
    from vaxgui.report.result import Result

FilePath = str | os.PathLike[str]


def load(path: FilePath) -> dict[str, Any]:
    """The checked scenario in a .vaxplan file or an exported workbook, as a dict with the file's keys."""
    from vaxgui.scenario.file import to_data
    from vaxgui.sheets.open_scenario import load_any

    return to_data(load_any(path))


def save(scenario: Mapping[str, Any], path: FilePath) -> None:
    """Check a scenario, and write it as a .vaxplan file."""
    from vaxgui.scenario import file
    from vaxgui.scenario.validation import checks

    file.save(checks.validate(scenario), path)


def solve(scenario: Mapping[str, Any] | FilePath, method: Method = "sdp", time_limit: float = 60) -> Result:
    """Plan a scenario, or the file that holds one. Hand the result to the other functions."""
    from vaxgui.planning.planner import plan_for
    from vaxgui.report.result import Result
    from vaxgui.scenario.validation.checks import validate
    from vaxgui.sheets.open_scenario import load_any

    checked = validate(scenario) if isinstance(scenario, Mapping) else load_any(scenario)
    return Result(checked, plan_for(checked, method, time_limit))


def plan_data(result: Result) -> dict[str, Any]:
    """The plan, as `vaxgui solve --json` writes it."""
    from vaxgui.report.plan_json import plan_json

    return plan_json(_as_run(result))


def simulate(result: Result, runs: int = 2000, seed: int = 0) -> dict[str, Any]:
    """The plan's outcomes in random futures, with the keys of `vaxgui simulate --json` that describe them."""
    from vaxgui.report.simulation_json import outcomes_json
    from vaxgui.simulation import simulate as simulation

    return outcomes_json(result.plan.scenario, simulation.simulate(result.plan, runs, seed, failing=True))


def compare(result: Result, runs: int = 2000, seed: int = 0, risk: float | None = None) -> dict[str, Any]:
    """The plan beside the usual rules, as `vaxgui compare --json` writes it. The rules are tuned to `risk`, a
    share of 1, or else to the plan's own limits."""
    from vaxgui.report.simulation_json import comparison_json
    from vaxgui.simulation import compare as comparison

    return comparison_json(result.plan.scenario, comparison.compare(result.plan, runs, seed, risk))


def tables(result: Result) -> dict[str, pd.DataFrame]:
    """Simulate the plan, and return the workbook's tables under names that do not change."""
    from vaxgui.report import contents
    from vaxgui.sheets.frames import frame_of

    return {table.key: frame_of(table) for table in contents.tables(_simulated(result))}


def export_workbook(result: Result, path: FilePath) -> None:
    """Simulate the plan, and write the workbook."""
    from vaxgui.sheets.workbook.write import write_workbook

    write_workbook(_simulated(result), path)


def export_schedule(result: Result, path: FilePath) -> None:
    """Write the schedule as CSV."""
    from vaxgui.sheets.schedule_csv import write_schedule_csv

    write_schedule_csv(_as_run(result), path)


def export_shipments(result: Result, path: FilePath) -> None:
    """Write the shipments to regions as CSV."""
    from vaxgui.sheets.schedule_csv import write_shipments_csv

    write_shipments_csv(_as_run(result), path)


def export_region_workbooks(result: Result, folder: FilePath) -> None:
    """Write each region a workbook that opens as its own scenario."""
    from vaxgui.sheets.workbook.by_region import write_region_workbooks

    write_region_workbooks(_as_run(result), folder)


def _as_run(result: Result) -> Result:
    """Only simulation gives an adaptive plan's later slots."""
    return result if result.plan.caution is None else _simulated(result)


def _simulated(result: Result) -> Result:
    from vaxgui.simulation import simulate as simulation

    return replace(result, outcomes=simulation.simulate(result.plan))
