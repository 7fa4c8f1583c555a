"""The questions that guard a published plan, and the appointments made from it."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from vaxgui.planning.publishing.appointments import Moved, moved_by_intervals, moved_by_plan
from vaxgui.report.result import Result
from vaxgui.text.translation import tr, trn
from vaxgui.ui.document import Document
from vaxgui.ui.widgets.messages import Role, ask, confirm, when_free


def _in_words(moved: Moved) -> str:
    first = trn(
        "{n} first-dose slot that was published would be cancelled.",
        "{n} first-dose slots that were published would be cancelled.",
        moved.first,
    )
    second = trn(
        "{n} second-dose appointment would move to another date.",
        "{n} second-dose appointments would move to another date.",
        moved.second,
    )
    return "\n".join(text for text, people in zip((first, second), moved, strict=True) if people)


def may_publish(parent: QWidget, result: Result) -> bool:
    moved = _in_words(moved_by_plan(result.scenario, result.plan))
    return not moved or confirm(parent, tr("Replace the published plan?"), moved, tr("&Mark as Published"))


def offer_to_publish(parent: QWidget, result: Result) -> Role:
    """Before an export: yes, no, or no export at all."""
    why = tr("Mark it if this is the plan that you send out. The next update then starts from it.")
    more = f"{why}\n\n{_in_words(moved_by_plan(result.scenario, result.plan))}".strip()
    titles = {
        Role.YesRole: tr("&Mark as Published"),
        Role.NoRole: tr("&Only Export"),
        Role.RejectRole: tr("Cancel"),
    }
    return ask(parent, tr("The plan on screen is not marked as published."), more, titles)


class IntervalGuard(QObject):
    """Asks after an edit that moves second doses already booked, and takes it back unless it is wanted."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._parent, self._document = parent, document
        self._agree()
        document.changed.connect(self._look_soon)
        document.replaced.connect(self._agree)
        document.stepped.connect(self._agree)

    def _agree(self) -> None:
        self._agreed, self._step = self._document.scenario, self._document.undo_stack.index()

    def _look_soon(self) -> None:
        when_free(self._parent, self._look)

    def _look(self) -> None:
        before, step, after = self._agreed, self._step, self._document.scenario
        if after is None:
            return
        self._agree()
        if before and (moved := moved_by_intervals(before, after)):
            question = tr("Change the time between the doses?")
            if not confirm(self._parent, question, _in_words(Moved(second=moved)), tr("C&hange It")):
                self._document.undo_stack.setIndex(step)
