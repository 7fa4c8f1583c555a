"""Which result belongs to the scenario being edited, and the work that keeps it so."""

import functools
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from vaxgui.errors import InputError
from vaxgui.planning.plan import Plan
from vaxgui.planning.planner import plan_for
from vaxgui.planning.publishing.records import restore, restore_saved
from vaxgui.report.result import Result
from vaxgui.scenario.model import Scenario
from vaxgui.task import Task
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data, Document
from vaxgui.ui.results.activities import Activities
from vaxgui.ui.results.analyses import Analyses
from vaxgui.ui.results.history import ResultHistory, inputs_of
from vaxgui.ui.results.studies import ANSWERS, INTERVALS, SIMULATION, Study, ready
from vaxgui.ui.worker import Worker

PAUSE_MILLISECONDS = 100


class SolveController(QObject):
    """Drafts a plan after each edit, and optimises it when asked."""

    changed = Signal()

    def __init__(self, document: Document, solver: Worker, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.activities = Activities(solver, self)
        self.history = ResultHistory()
        self.analyses = Analyses(self.history, self.activities, self.changed.emit)
        self.failure = ""
        self.pinned: Result | None = None
        self.improved = False  # whether optimising has found a better plan than its first
        self._inputs: Data | None = None
        self._scenario: Scenario | None = None
        self._first_cost: float | None = None
        self._asked_limit: float | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._draft)
        document.replaced.connect(self._forget)
        document.changed.connect(self._follow)
        self._follow()

    @property
    def shown(self) -> Result | None:
        return self.history.shown

    @property
    def result(self) -> Result | None:
        return self.history.result

    @property
    def settled(self) -> Result | None:
        """The current result, unless its plan is still being improved."""
        return None if self.optimising or self.history.sketching else self.result

    @property
    def can_pin(self) -> bool:
        return self.settled is not None and not self.activities.has(SIMULATION.field)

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
        self._first_cost, self.improved = None, False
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
        if self.settled:
            self.analyses.start(study)

    def pin(self, result: Result | None) -> None:
        self.pinned = result
        self.changed.emit()

    def with_pin(self, result: Result) -> Result:
        return replace(result, pinned=self.pinned) if self.pinned else result

    def publish(self, record: Data) -> None:
        """Store the current plan's record in the scenario, as one undo step that keeps the result."""
        data = self.document.data | {"adopted": record}
        self._inputs = inputs_of(data)
        self.history.publish(self._inputs)
        if data == self.document.data:
            self.changed.emit()
        else:
            self.document.apply(tr("Mark as published"), data)

    def content(self) -> Callable[[], Data]:
        return self.history.with_saved_plan(self.document.data)

    def _forget(self) -> None:
        self._cancel()
        self.history.clear()
        self._inputs = None

    def _follow(self) -> None:
        scenario, inputs = self.document.scenario, inputs_of(self.document.data)
        if inputs == self._inputs and (scenario or self.document.checking):
            if scenario:
                self._scenario = scenario
                self._relabel()
            return
        asked_limit = self._asked_limit
        self._cancel()
        self._scenario, self._inputs = scenario, inputs if scenario else None
        self.history.outdate()
        if scenario and self.history.recall(inputs):
            self._relabel()
            self._simulate()
        elif scenario:
            self._pause.start(PAUSE_MILLISECONDS if self.shown else 0)
        if scenario and asked_limit:
            self.optimise(asked_limit)
        self.changed.emit()

    def _cancel(self) -> None:
        self._pause.stop()
        self.failure, self.analyses.ended, self._asked_limit = "", {}, None
        self.activities.cancel()
        self.history.interrupt()

    def _relabel(self) -> None:
        if self._scenario and self.result:
            if self.history.relabel(self._scenario):
                self.analyses.drop(ANSWERS, INTERVALS)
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
        self.improved = plan.cost.total < 0.9995 * self._first_cost
        held = self.result
        if plan.status == "running" and plan.scenario.adapts:
            if held is None or self.history.sketching:
                self._sketched(plan)
        elif (
            held is None
            or self.history.sketching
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

    def _take(self, plan: Plan, published: bool = False, sketch: bool = False) -> None:
        assert self._scenario is not None and self._inputs is not None
        self.history.take(self._inputs, self._scenario, plan, published, sketch)
        self._relabel()

    def _simulate(self) -> None:
        if self.result and self.result.outcomes is None:
            self.study(SIMULATION)


def first_plan(scenario: Scenario, task: Task) -> tuple[Plan, bool]:
    """The saved or else the published plan if it still fits, or else a draft; and whether it is published."""
    remarks: tuple[str, ...] = ()
    for stored in (restore_saved, restore):
        try:
            if plan := stored(scenario):
                return ready(replace(plan, remarks=remarks)), stored is restore
        except InputError as error:
            remarks = (str(error),)
    return ready(replace(plan_for(scenario, "fast", task=task.preparing(ready)), remarks=remarks)), False
