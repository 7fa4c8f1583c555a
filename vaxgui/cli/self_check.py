"""`vaxgui self-check`: does this installation have everything that it needs, and does it work?"""

from __future__ import annotations

import argparse
import datetime as dt
import importlib
import pkgutil
import platform
import tempfile
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from vaxgui.cli import terminal
from vaxgui.errors import VaxguiError
from vaxgui.text.translation import tr, trn
from vaxgui.version import VERSION

if TYPE_CHECKING:
    from vaxgui.planning.plan import Method, Plan

EXAMPLE = "weekly-6"
# A slow laptop must not fail for being slow: the example takes seconds.
TIME_LIMIT = 300.0
# Needed only by some files and scenarios, which the example may not be among.
RARELY_LOADED = ("charset_normalizer", "defusedxml", "python_calamine", "xlrd")


def register(subparsers: terminal.Subparsers) -> None:
    parser = subparsers.add_parser(
        "self-check",
        help=tr("test this installation"),
        description=tr(
            "Solve an example with each method, write and reread a workbook, and draw the window "
            "offscreen. It needs no display, and leaves your files and settings alone."
        ),
    )
    parser.set_defaults(run=run)


def run(_: argparse.Namespace) -> int:
    terminal.say(f"vaxgui {VERSION}, Python {platform.python_version()}, {platform.platform()}")
    with tempfile.TemporaryDirectory(prefix="vaxgui-", ignore_cleanup_errors=True) as folder:
        verdicts = [_passes(name, check) for name, check in checks(Path(folder)).items()]
    if not all(verdicts):
        raise VaxguiError(
            trn(
                "{n} check failed. Install vaxgui again.",
                "{n} checks failed. Install vaxgui again.",
                verdicts.count(False),
            )
        )
    terminal.say(tr("This installation works."))
    return 0


def checks(folder: Path) -> dict[str, Callable[[], str]]:
    """In order, by name. Each returns what it found, or raises: in English, being for a bug report."""
    plans: dict[Method, Plan] = {}
    return {
        "Modules": _modules,
        "Examples": _examples,
        "Licences": _licences,
        "Languages": _languages,
        "HiGHS": _highs,
        "Method expected": partial(_solve, "expected", plans),
        "Method fast": partial(_solve, "fast", plans),
        "Method sdp": partial(_solve, "sdp", plans),
        "Risk and regions": _adaptive_split,
        "Tables": partial(_tables, plans),
        "Workbook": partial(_workbook, plans, folder / "plan.xlsx"),
        "Window": partial(_window, folder),
    }


def _passes(name: str, check: Callable[[], str]) -> bool:
    try:
        terminal.say(f"ok      {name}: {check()}")
    except Exception as error:
        terminal.say(f"FAILED  {name}: {error}")
        if not isinstance(error, VaxguiError):
            terminal.note(traceback.format_exc())
        return False
    return True


def _require(condition: object, otherwise: str) -> None:
    if not condition:
        raise VaxguiError(otherwise)


def _modules() -> str:
    """Most are loaded on demand, so a missing library would otherwise show only when it was needed."""
    import vaxgui

    names = [module.name for module in pkgutil.walk_packages(vaxgui.__path__, "vaxgui.")]
    _require(__name__ in names, "the program's modules cannot be listed")
    for name in (*names, *RARELY_LOADED):
        importlib.import_module(name)
    return f"{len(names)} loaded"


def _examples() -> str:
    from vaxgui.scenario.examples import EXAMPLES, example_data
    from vaxgui.scenario.validation.checks import validate

    return f"{len([validate(example_data(name)) for name in EXAMPLES])} opened"


def _licences() -> str:
    from vaxgui.ui.licences import licences

    texts = [read() for read in licences().values()]
    _require(texts and "LESSER GENERAL PUBLIC LICENSE" in texts[0], "Qt's licence is missing")
    return f"{len(texts)} read"


def _languages() -> str:
    """Each catalogue and guide, with Qt's own words and Babel's names of the months."""
    from vaxgui.languages import LANGUAGES, guide_page, in_language
    from vaxgui.text import calendar_names, formats
    from vaxgui.ui.self_check import qt_speaks

    for code in LANGUAGES.keys() - {"en"}:
        with in_language(code):
            _require("March" not in formats.day(dt.date(2027, 3, 2)), f"dates are not written in {code}")
        _require(qt_speaks(code), f"Qt's translation into {code} is missing")
    _require(guide_page("index.md").is_file(), "the guide is missing")
    _require("fr" in calendar_names.speakers("janvier"), "the names of the months are missing")
    return ", ".join(LANGUAGES)


def _highs() -> str:
    """The example rounds without it. Only 2 and 1 make 3x + 5y = 11 in whole numbers."""
    import numpy as np
    from scipy import sparse

    from vaxgui.planning.formulation.constraints import Constraint
    from vaxgui.planning.rounding.integer_repair import nearest_whole
    from vaxgui.task import Task

    total = Constraint(sparse.csr_array([[3.0, 5.0]]), np.array([11.0]), np.array([11.0]))
    found = nearest_whole(np.zeros(2, np.int64), {"total": total}, Task()).tolist()
    _require(found == [2, 1], f"it answered {found}")
    return "solved a problem in whole numbers"


def _tables(plans: dict[Method, Plan]) -> str:
    from vaxgui.api import tables
    from vaxgui.report.result import Result

    _require(plans, "there is no plan to tabulate")
    *_, plan = plans.values()
    frames = tables(Result(plan.scenario, plan))
    _require(len(frames["schedule"]) >= plan.scenario.periods, "the schedule lacks rows")
    return f"{len(frames)} made"


def _adaptive_split() -> str:
    from vaxgui.planning.planner import plan_for
    from vaxgui.scenario.examples import example_data
    from vaxgui.scenario.generators import with_let_down, with_shared_capacity
    from vaxgui.scenario.validation.checks import validate

    data = with_let_down(example_data(EXAMPLE))
    sizes = {"North": 10_000, "South": data["population"] - 10_000}
    data["regions"] = [{"name": name, "population": size} for name, size in sizes.items()]
    plan = plan_for(validate(with_shared_capacity(data)), "fast", TIME_LIMIT)
    _require(plan.caution, "the plan does not adapt")
    _require(plan.schedule.first.sum(axis=(1, 2)).min() > 0, "a region gets no dose")
    return f"{plan.first.sum():,} first doses in {len(sizes)} regions"


def _solve(method: Method, plans: dict[Method, Plan]) -> str:
    from vaxgui.planning.planner import plan_for
    from vaxgui.scenario.examples import example_data
    from vaxgui.scenario.validation.checks import validate

    plan = plan_for(validate(example_data(EXAMPLE) | {"let_down": None}), method, TIME_LIMIT)
    _require(plan.status == "solved", f"the solver ended as {plan.status}")
    _require(plan.first.sum() > 0, "the plan gives no dose")
    # `sdp` falls back on the fast plan, so only a strictly better one shows that its solver works.
    if method == "sdp" and "fast" in plans:
        _require(plan.cost.total < plans["fast"].cost.total, "it did not improve on the fast plan")
    if "expected" in plans:
        _require(plan.cost.total > plans["expected"].cost.total, "the worst case costs less than the average")
    plans[method] = plan
    return f"{plan.first.sum():,} first doses at a cost of {plan.cost.total:,.0f}"


def _workbook(plans: dict[Method, Plan], path: Path) -> str:
    from vaxgui.report.result import Result
    from vaxgui.sheets.open_scenario import load_any
    from vaxgui.sheets.workbook.write import write_workbook
    from vaxgui.simulation.simulate import simulate

    _require(plans, "there is no plan to write")
    *_, plan = plans.values()
    write_workbook(Result(plan.scenario, plan, simulate(plan, runs=200)), path)
    _require(
        load_any(path).model_dump() == plan.scenario.model_dump(), "it was read back as another scenario"
    )
    return "written, and read back as the same scenario"


def _window(folder: Path) -> str:
    from vaxgui.ui.self_check import draw_offscreen

    return f"planned the example, and drew {draw_offscreen(EXAMPLE, folder, TIME_LIMIT)} pages"
