"""One region's share of a result, which the plots, the tables and the workbook show like any other."""

from dataclasses import replace

from vaxgui.regions.share import share_of
from vaxgui.report.result import Result


def result_of_region(result: Result, row: int) -> Result:
    plan = share_of(result.plan, result.sites, row)
    return Result(plan.scenario, plan, is_share=True)


def narrowed(result: Result, name: str | None) -> Result:
    """The region of that name, with its part of any pinned result; or else the whole."""
    row = result.sites.row_of.get(name or "") if result.plan.split else None
    if row is None:
        return result
    pinned = narrowed(result.pinned, name) if result.pinned else None
    return replace(result_of_region(result, row), pinned=pinned if pinned and pinned.is_share else None)
