"""The analyses that can be added to a result. Each runs on the solver's thread."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from vaxgui.planning.plan import Plan
from vaxgui.planning.solving.tightness import tightness
from vaxgui.report.expected_course import expected_course_of
from vaxgui.report.result import Result
from vaxgui.simulation.compare import compare
from vaxgui.simulation.losses import harmful_deliveries
from vaxgui.simulation.outcomes import Outcomes, Replay, WhatIfResult
from vaxgui.simulation.questions.intervals import interval_choices
from vaxgui.simulation.questions.prospect import Prospect
from vaxgui.simulation.questions.seeking import answers_to
from vaxgui.simulation.replay import replay
from vaxgui.simulation.simulate import simulate
from vaxgui.simulation.what_if import WhatIf, usual_what_ifs, what_if
from vaxgui.task import Task
from vaxgui.text.translation import marked, tr


@dataclass(frozen=True)
class Study:
    """`field` is the result's field that it fills, and `doing` a marked text."""

    field: str
    doing: str
    work: Callable[[Result, Task], Any]
    shows_partial: bool = False
    needs_outcomes: bool = False

    @property
    def label(self) -> str:
        return tr(self.doing)

    def is_done(self, result: Result) -> bool:
        found = getattr(result, self.field)
        return bool(found) and getattr(found, "finished", True)


def ready(plan: Plan) -> Plan:
    """With the runs behind its figures done here, and not on the window's thread."""
    expected_course_of(plan.schedule)
    return plan


def _simulated(result: Result, task: Task) -> Outcomes:
    outcomes = simulate(result.plan, task=task)
    expected_course_of(replace(result, outcomes=outcomes).shown)
    return outcomes


def _prospect(result: Result, task: Task) -> Prospect:
    return result.prospect or Prospect(result.plan, simulate(result.plan, task=task.silent()))


SIMULATION = Study("outcomes", marked("Simulating"), _simulated)
USUAL_WHAT_IFS = Study(
    "what_ifs",
    marked("Trying what-ifs"),
    lambda result, task: usual_what_ifs(result.plan, task=task),
)
LOSSES = Study(
    "losses",
    marked("Losing each delivery in turn"),
    lambda result, task: harmful_deliveries(result.plan, task=task),
)
ANSWERS = Study(
    "answers",
    marked("Trying each remedy"),
    lambda result, task: answers_to(result.scenario, _prospect(result, task), task),
    shows_partial=True,
    needs_outcomes=True,
)
INTERVALS = Study(
    "intervals",
    marked("Trying other intervals"),
    lambda result, task: interval_choices(result.scenario, _prospect(result, task), task),
    needs_outcomes=True,
)
TIGHTNESS = Study(
    "tightness", marked("Finding a lower bound"), lambda result, task: tightness(result.plan, task)
)


def one_more_what_if(change: WhatIf) -> Study:
    def work(result: Result, task: Task) -> tuple[WhatIfResult, ...]:
        found = what_if(result.plan, [change], task=task)
        return (*(earlier for earlier in result.what_ifs if earlier.title != found.title), found)

    return Study("what_ifs", marked("Trying what-ifs"), work)


def policies(replan_seconds: float) -> Study:
    return Study(
        "comparison",
        marked("Comparing policies"),
        lambda result, task: compare(result.plan, replan_seconds=replan_seconds, task=task),
        shows_partial=True,
    )


def replay_of(actual: Path, forecasts: Sequence[Path], until: dt.date | None) -> Study:
    def work(result: Result, task: Task) -> Replay:
        from vaxgui.sheets.replay_files import read_history  # loads the spreadsheet readers

        history = read_history(result.scenario, actual, forecasts, until, task.step(0, 0.1))
        return replay(result.scenario, history, task=task.step(0.1, 1))

    return Study("replay", marked("Replaying the real deliveries"), work)
