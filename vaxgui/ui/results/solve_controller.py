"""Which result belongs to the scenario being edited, and the work that keeps it so."""

import functools
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from vaxgui.errors import InputError
from vaxgui.planning.plan import Plan
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import LABELS, keep, restore, restore_saved
from vaxgui.report.result import Result
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.questions.prospect import target_of
from vaxgui.task import Task
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data, Document
from vaxgui.ui.results.activities import Activities
from vaxgui.ui.results.studies import ANSWERS, INTERVALS, SIMULATION, Study, ready
from vaxgui.ui.worker import Worker

PAUSE_MILLISECONDS = 100
REMEMBERED = 12
SAVED_PLAN = "saved_plan"


@dataclass(eq=False)
class _Solved:
    inputs: Data
    result: Result
    adopted: bool = False
    sketch: bool = False


def inputs_of(data: Data) -> Data:
    """All of a scenario that its plan depends on."""
    return {key: value for key, value in data.items() if key not in (*LABELS, SAVED_PLAN)}


class SolveController(QObject):
    """`shown` is the latest result, and `result` is the same unless the scenario has changed since.

    Recent results are remembered, so undoing a slip brings an optimised plan back.
    """

    changed = Signal()

    def __init__(self, document: Document, solver: Worker, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.activities = Activities(solver, self)
        self.failure = ""
        self.ended_studies: dict[str, str | None] = {}  # by field: why it failed, "" if done, None if stopped
        self.pinned: Result | None = None
        self.gain = 0.0  # the share of the draft's cost that optimising has saved
        self.revision = 0  # counts the scenarios that results have been shown for
        self._solved: deque[_Solved] = deque(maxlen=REMEMBERED)
        self._inputs: Data | None = None
        self._scenario: Scenario | None = None
        self._current = False
        self._first_cost: float | None = None
        self._asked_limit: float | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._draft)
        document.replaced.connect(self._forget)
        document.changed.connect(self._follow)
        self._follow()

    @property
    def shown(self) -> Result | None:
        return self._solved[-1].result if self._solved else None

    @property
    def result(self) -> Result | None:
        return self.shown if self._current else None

    @property
    def settled(self) -> Result | None:
        """The current result, unless its plan is still being improved."""
        return None if self.optimising or self.sketching else self.result

    @property
    def sketching(self) -> bool:
        """The result is a first picture, not yet fitted to its risk: to be looked at, but never kept."""
        return self._current and self._solved[-1].sketch

    @property
    def can_pin(self) -> bool:
        return self.settled is not None and not self.activities.has(SIMULATION.field)

    @property
    def adopted(self) -> bool:
        return self._current and self._solved[-1].adopted

    @property
    def optimising(self) -> bool:
        return self.activities.has("optimise")

    @property
    def drafting(self) -> bool:
        return self._pause.isActive() or self.activities.has("draft") or self.document.checking

    def optimise(self, time_limit: float) -> None:
        """Of a scenario that is still being checked, as soon as it has passed."""
        if (scenario := self._scenario) is None:
            self._asked_limit = time_limit if self.document.checking else None
            return
        self._cancel()
        self._first_cost, self.gain = None, 0.0
        self.activities.start(
            "optimise",
            tr("Optimising"),
            lambda task: ready(plan_for(scenario, "sdp", time_limit, task.preparing(ready))),
            self._optimised,
            self._failed,
            self._improved,
        )
        self.changed.emit()

    def stop(self) -> None:
        self.activities.stop()

    def study(self, study: Study) -> None:
        """Add an analysis to the current result."""
        if (result := self.settled) is None:
            return

        if study.needs_outcomes and not self.activities.has(SIMULATION.field):
            self._simulate()

        def store(value: Any) -> None:
            solved = self._solved[-1]  # work is cancelled whenever the plan changes
            solved.result = replace(solved.result, **{study.field: value})
            self.changed.emit()

        def finished(value: Any) -> None:
            self.ended_studies[study.field] = ""
            store(value)

        def failed(message: str | None) -> None:
            self.ended_studies[study.field] = message
            self.changed.emit()

        self.ended_studies.pop(study.field, None)
        self.activities.start(
            study.field,
            study.label,
            lambda task: study.work(result, task),
            finished,
            failed,
            store if study.shows_partial else None,
        )
        self.changed.emit()

    def pin(self, result: Result | None) -> None:
        self.pinned = result
        self.changed.emit()

    def with_pin(self, result: Result) -> Result:
        return replace(result, pinned=self.pinned) if self.pinned else result

    def adopt(self, record: Data) -> None:
        """Store the current plan's record in the scenario, as one undo step that keeps the result."""
        data = self.document.data | {"adopted": record}
        latest = self._solved[-1]
        if data == self.document.data:
            latest.adopted = True
            self.changed.emit()
            return
        self._inputs = inputs_of(data)
        self._solved.append(_Solved(self._inputs, latest.result, adopted=True))
        self.document.apply(tr("Mark as published"), data)

    def content(self) -> Callable[[], Data]:
        """What Save writes, worked out on any thread: the scenario, with the plan now on screen."""
        data, result, published = self.document.data, None if self.sketching else self.result, self.adopted

        def with_plan() -> Data:
            if result is None:  # one that was saved may still be on its way to the screen
                return data
            plain = {key: value for key, value in data.items() if key != SAVED_PLAN}
            if published:
                return plain
            record = keep(result.scenario, result.plan)
            return plain | {SAVED_PLAN: record.model_dump(mode="json", exclude_defaults=True)}

        return with_plan

    def _forget(self) -> None:
        self._cancel()
        self._solved.clear()
        self._inputs, self._current = None, False

    def _follow(self) -> None:
        scenario, inputs = self.document.scenario, inputs_of(self.document.data)
        if inputs == self._inputs and (scenario or self.document.checking):
            if scenario:
                self._scenario = scenario
                self._rename()
            return
        asked_limit = self._asked_limit
        self._cancel()
        self._scenario, self._inputs, self._current = scenario, inputs if scenario else None, False
        if scenario and not self._recall(inputs):
            self._pause.start(PAUSE_MILLISECONDS if self._solved else 0)
        if scenario and asked_limit:
            self.optimise(asked_limit)
        self.changed.emit()

    def _cancel(self) -> None:
        self._pause.stop()
        self.failure, self.ended_studies, self._asked_limit = "", {}, None
        self.activities.cancel()
        if self.sketching:
            self._solved[-1].inputs, self._current = {}, False
        elif self._solved and (result := self._solved[-1].result).plan.status == "running":
            self._solved[-1].result = replace(result, plan=replace(result.plan, status="stopped"))

    def _recall(self, inputs: Data) -> bool:
        solved = next((solved for solved in reversed(self._solved) if solved.inputs == inputs), None)
        if solved:
            self._solved.remove(solved)
            self._solved.append(solved)
            self._current = True
            self.revision += 1
            self._rename()
            self._simulate()
        return solved is not None

    def _rename(self) -> None:
        """Give the current result the scenario's present name, notes, target and adopted plan."""
        if self._scenario and (result := self.result):
            names = {key: getattr(self._scenario, key) for key in LABELS}
            plan = replace(result.plan, scenario=result.plan.scenario.model_copy(update=names))
            asked = [(target_of(own), own.adopted) for own in (result.scenario, self._scenario)]
            if asked[0] != asked[1]:
                result = replace(result, answers=None, intervals=())
                for study in (ANSWERS, INTERVALS):
                    self.activities.cancel(study.field)
                    self.ended_studies.pop(study.field, None)
            self._solved[-1].result = replace(result, scenario=self._scenario, plan=plan)
            self.changed.emit()

    def _draft(self) -> None:
        if (scenario := self._scenario) is not None:
            work = functools.partial(first_plan, scenario)
            self.activities.start(
                "draft", tr("Drafting a plan"), work, self._drafted, self._failed, self._sketched
            )

    def _sketched(self, plan: Plan) -> None:
        self._take(plan, sketch=True)

    def _drafted(self, found: tuple[Plan, bool]) -> None:
        self._take(*found)
        self._simulate()

    def _improved(self, plan: Plan) -> None:
        """Optimising a second time must not lose a better plan from the first."""
        self._first_cost = self._first_cost or plan.cost.total
        self.gain = 1 - plan.cost.total / self._first_cost if self._first_cost else 0.0
        held = self.result
        if plan.status == "running" and plan.scenario.adapts:
            if held is None or self.sketching:
                self._sketched(plan)
        elif (
            held is None
            or self.sketching
            or held.plan.method != "sdp"
            or plan.cost.total <= held.plan.cost.total
        ):
            self._take(plan)

    def _optimised(self, plan: Plan) -> None:
        self._improved(plan)
        self.document.undo_stack.resetClean()  # it took time, so closing must offer to save it
        self._simulate()
        self.changed.emit()

    def _failed(self, message: str | None) -> None:
        self._cancel()
        self.failure = message or ""
        self._simulate()
        self.changed.emit()

    def _take(self, plan: Plan, adopted: bool = False, sketch: bool = False) -> None:
        assert self._scenario is not None and self._inputs is not None
        result = Result(self._scenario, plan)
        if self._current:  # a replay is of the scenario, and holds for any plan of it
            earlier = self._solved.pop().result
            result = replace(result, replay=earlier.replay)
        else:
            self.revision += 1
        self._solved.append(_Solved(self._inputs, result, adopted, sketch))
        self._current = True
        self._rename()

    def _simulate(self) -> None:
        if self.result and self.result.outcomes is None:
            self.study(SIMULATION)


def first_plan(scenario: Scenario, task: Task) -> tuple[Plan, bool]:
    """The saved or else the adopted plan if it still fits, or else a draft; and whether it is adopted."""
    remarks: tuple[str, ...] = ()
    for stored in (restore_saved, restore):
        try:
            if plan := stored(scenario):
                return ready(replace(plan, remarks=remarks)), stored is restore
        except InputError as error:
            remarks = (str(error),)
    return ready(replace(plan_for(scenario, "fast", task=task.preparing(ready)), remarks=remarks)), False
