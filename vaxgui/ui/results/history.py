"""The recent results, so that undoing a slip brings an optimised plan back. It needs no Qt."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from vaxgui.planning.plan import Plan
from vaxgui.planning.publishing.records import LABELS, keep
from vaxgui.report.result import Result
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.questions.prospect import target_of

Data = dict[str, Any]
REMEMBERED = 12
SAVED_PLAN = "saved_plan"


@dataclass(eq=False)
class _Solved:
    inputs: Data
    result: Result
    published: bool = False
    sketch: bool = False


def inputs_of(data: Data) -> Data:
    """All of a scenario that its plan depends on."""
    return {key: value for key, value in data.items() if key not in (*LABELS, SAVED_PLAN)}


class ResultHistory:
    """`shown` is the latest result, and `result` is the same unless it is outdated. `revision` counts the
    scenarios that results have been shown for."""

    def __init__(self) -> None:
        self.revision = 0
        self._solved: deque[_Solved] = deque(maxlen=REMEMBERED)
        self._current = False

    @property
    def shown(self) -> Result | None:
        return self._solved[-1].result if self._solved else None

    @property
    def result(self) -> Result | None:
        return self.shown if self._current else None

    @property
    def sketching(self) -> bool:
        """The result is a first picture, not yet fitted to its risk: to be looked at, but never kept."""
        return self._current and self._solved[-1].sketch

    @property
    def published(self) -> bool:
        return self._current and self._solved[-1].published

    def clear(self) -> None:
        self._solved.clear()
        self._current = False

    def outdate(self) -> None:
        self._current = False

    def interrupt(self) -> None:
        """A sketch is given up, and a plan that was being improved stays as it is."""
        if self.sketching:
            self._solved[-1].inputs, self._current = {}, False
        elif (result := self.shown) and result.plan.status == "running":
            self.amend(plan=replace(result.plan, status="stopped"))

    def amend(self, **fields: Any) -> None:
        self._solved[-1].result = replace(self._solved[-1].result, **fields)

    def take(self, inputs: Data, scenario: Scenario, plan: Plan, published: bool, sketch: bool) -> None:
        result = Result(scenario, plan)
        if self._current:  # a replay is of the scenario, and holds for any plan of it
            result = replace(result, replay=self._solved.pop().result.replay)
        else:
            self.revision += 1
        self._solved.append(_Solved(inputs, result, published, sketch))
        self._current = True

    def recall(self, inputs: Data) -> bool:
        solved = next((solved for solved in reversed(self._solved) if solved.inputs == inputs), None)
        if solved:
            self._solved.remove(solved)
            self._solved.append(solved)
            self._current = True
            self.revision += 1
        return solved is not None

    def publish(self, inputs: Data) -> None:
        """The current result is the published plan of these inputs."""
        if inputs != (latest := self._solved[-1]).inputs:
            self._solved.append(_Solved(inputs, latest.result))
        self._solved[-1].published = True

    def relabel(self, scenario: Scenario) -> bool:
        """Give the current result the scenario's present name, notes, target and published plan. Returns
        whether that outdates its answers about the target."""
        result = self._solved[-1].result
        names = {key: getattr(scenario, key) for key in LABELS}
        self.amend(
            scenario=scenario,
            plan=replace(result.plan, scenario=result.plan.scenario.model_copy(update=names)),
        )
        if (
            outdated := target_of(scenario) != target_of(result.scenario)
            or scenario.adopted != result.scenario.adopted
        ):
            self.amend(answers=None, intervals=())
        return outdated

    def with_saved_plan(self, data: Data) -> Callable[[], Data]:
        """What Save writes, to be worked out on any thread: the scenario, with the plan now on screen."""
        result, published = None if self.sketching else self.result, self.published

        def content() -> Data:
            if result is None:  # one that was saved may still be on its way to the screen
                return data
            plain = {key: value for key, value in data.items() if key != SAVED_PLAN}
            if published:
                return plain
            record = keep(result.scenario, result.plan)
            return plain | {SAVED_PLAN: record.model_dump(mode="json", exclude_defaults=True)}

        return content
