"""How the cost of a live campaign's record grows."""

import time
from functools import partial

from tests.scenario.live.provinces import on, province
from vaxgui.planning.planner import plan_for
from vaxgui.report.result import Result
from vaxgui.scenario.remaining import remaining
from vaxgui.scenario.validation.checks import validate
from vaxgui.sheets.workbook.write import workbook_of
from vaxgui.task import Task

HEADER = ["two cases", "seconds", "ratio"]


def live(regions, days_past, period="week", counted=False):
    """Every region reports each period, and may count its stock each week. A lot comes each week."""
    step = 1 if period == "day" else 7
    names, capacity = (
        [f"District {number}" for number in range(regions)],
        [{"from": on(0), "doses": 40 * step}],
    )
    lots = [{"date": on(day), "doses": 260 * regions} for day in range(0, days_past + 84, 7)]
    rows = [
        (day, {"vaccine": "Alfavax", "date": on(day), "region": name})
        for day in range(0, days_past, step)
        for name in names
    ]
    progress = {
        "today": on(days_past),
        "delivered": [lot | {"vaccine": "Alfavax"} for lot in lots[: days_past // 7]],
        "given": [row | {"first": 15 * step, "second": 15 * step * (day >= 28)} for day, row in rows],
        "stock": [row | {"doses": 20} for day, row in rows if counted and day % 7 == 0],
    }
    people = 30 * (days_past + 84)
    return validate(
        province(
            period=period,
            first_dose_periods=(days_past + 56) // step,
            population=people * regions,
            regions=[{"name": name, "population": people, "capacity": capacity} for name in names],
            vaccines=[{"name": "Alfavax", "interval": [28 // step] * 2, "deliveries": lots}],
            progress=progress,
        )
    )


def seconds(work, repeats=3):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def draft(scenario):
    return seconds(lambda: plan_for(scenario, "fast"))


def workbook(scenario):
    result = Result(scenario, plan_for(scenario, "fast"))
    return seconds(lambda: workbook_of(Result(result.scenario, result.plan), Task()), 1)


def rows():
    pairs = {
        "a daily draft, 20 regions; with 26 weekly counts": [
            draft(live(20, 182, "day", own)) for own in (False, True)
        ],
        "the record of 20 regions: 35 days; 350": [
            seconds(partial(remaining, live(20, days, "day", True))) for days in (35, 350)
        ],
        "the record of 100 regions; 1,000": [
            seconds(partial(remaining, live(size, 70, counted=True))) for size in (100, 1000)
        ],
        "a live workbook of 100 regions; 1,000": [
            workbook(live(size, 70, counted=True)) for size in (100, 1000)
        ],
    }
    return [
        [name, f"{small:.2f}; {large:.2f}", f"{large / small:.1f}"] for name, (small, large) in pairs.items()
    ]
