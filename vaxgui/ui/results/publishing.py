"""The questions that guard a published plan, and the appointments made from it."""

from collections.abc import Iterator

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from vaxgui.planning.publishing.appointments import (
    Moved,
    Ruled,
    moved_by_intervals,
    moved_by_plan,
    moved_by_rules,
)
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


def _effects(ruled: Ruled) -> Iterator[str]:
    if ruled.first:
        yield trn(
            "About {n} first-dose appointment would have to move to another vaccine or date.",
            "About {n} first-dose appointments would have to move to another vaccine or date.",
            ruled.first,
        )
    if ruled.second:
        yield trn(
            "{n} second-dose appointment would be for another vaccine.",
            "{n} second-dose appointments would be for another vaccine.",
            ruled.second,
        )
    for vaccine, doses in ruled.stranded.items():
        yield trn(
            "At least {n} more dose of {vaccine} would be stranded.",
            "At least {n} more doses of {vaccine} would be stranded.",
            doses,
            vaccine=vaccine,
        )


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


class AppointmentGuard(QObject):
    """Asks after an edit that moves appointments or strands doses, and takes it back unless it is wanted."""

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
        elif before and (ruled := moved_by_rules(before, after)):
            question = tr("Change who may have which vaccine?")
            if not confirm(self._parent, question, "\n".join(_effects(ruled)), tr("C&hange It")):
                self._document.undo_stack.setIndex(step)
