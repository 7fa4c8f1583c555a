"""Runs the studies of the current result, and remembers how each ended."""

from collections.abc import Callable
from typing import Any

from vaxgui.ui.results.activities import Activities
from vaxgui.ui.results.history import ResultHistory
from vaxgui.ui.results.studies import SIMULATION, Study


class Analyses:
    """`ended` has, by a study's field, why it failed: "" if it is done, and None if it was stopped."""

    def __init__(self, history: ResultHistory, activities: Activities, changed: Callable[[], object]) -> None:
        self.ended: dict[str, str | None] = {}
        self._history, self._activities, self._changed = history, activities, changed

    def start(self, study: Study) -> None:
        if (result := self._history.result) is None:
            return
        if study.needs_outcomes and not (result.outcomes or self._activities.has(SIMULATION.field)):
            self.start(SIMULATION)

        def store(value: Any) -> None:
            self._history.amend(**{study.field: value})  # work is cancelled whenever the plan changes
            self._changed()

        def finished(value: Any) -> None:
            self.ended[study.field] = ""
            store(value)

        def failed(message: str | None) -> None:
            self.ended[study.field] = message
            self._changed()

        self.ended.pop(study.field, None)
        partial = store if study.shows_partial else None
        self._activities.start(
            study.field, study.label, lambda task: study.work(result, task), finished, failed, partial
        )
        self._changed()

    def drop(self, *studies: Study) -> None:
        for study in studies:
            self._activities.cancel(study.field)
            self.ended.pop(study.field, None)
