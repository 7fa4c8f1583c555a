"""Everything that is wrong with the scenario; choosing a line leads to its place."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QVBoxLayout, QWidget

from vaxgui.scenario.editing import without
from vaxgui.scenario.fields import describe, field_at
from vaxgui.scenario.model import FORMAT_VERSION
from vaxgui.scenario.paths import ABSENT, value_at
from vaxgui.scenario.validation.problems import Place, Problem
from vaxgui.text.translation import tr, trn
from vaxgui.ui.document import Data, Document
from vaxgui.ui.widgets.labels import Notice, button
from vaxgui.ui.widgets.reasons import labelled, reason

MOST_LISTED = 100


def sentence(problem: Problem, data: Data) -> str:
    message = reason(problem.message, value_at(data, problem.path), field_at(problem.path))
    return labelled(describe(problem.path, data), message) if problem.path else message


class ProblemList(QWidget):
    chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._problems: list[Problem] = []
        self.repair = button(
            tr("Remove entry"), tr("No table shows this entry, so mend it here"), self._repair
        )
        self._heading = Notice(self.repair, colour="red")
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setAccessibleName(tr("Problems"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 12)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        self.list.currentRowChanged.connect(self._offer_repair)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._heading)
        layout.addWidget(self.list)
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        problems, data = self._document.problems, self._document.data
        self._problems = problems[:MOST_LISTED]
        lines = [sentence(problem, data)[:500] for problem in self._problems]
        if lines != [self.list.item(row).text() for row in range(self.list.count())]:
            self.list.clear()
            self.list.addItems(lines)
        count = trn(
            "{n} problem stops the planning. You can still save.",
            "{n} problems stop the planning. You can still save.",
            len(problems),
        )
        more = [tr("The first {n} are listed.", n=MOST_LISTED)] * (len(problems) > MOST_LISTED)
        self._heading.say(" ".join([count, *more]))
        self._offer_repair()
        self.setVisible(bool(problems))

    def choose_next(self) -> None:
        if self._problems:
            self.list.setCurrentRow((self.list.currentRow() + 1) % len(self._problems))
            self._choose()

    def _current(self) -> Problem:
        return self._problems[max(0, min(self.list.currentRow(), len(self._problems) - 1))]

    def _choose(self) -> None:
        self.chosen.emit(self._current().path)

    def _offer_repair(self) -> None:
        repair = _repair(self._current().path, self._document.data) if self._problems else None
        self.repair.setVisible(repair is not None)
        if repair:
            self.repair.setText(repair[0])
            self.repair.setAccessibleName(repair[0])

    def _repair(self) -> None:
        if repair := _repair(self._current().path, self._document.data):
            self._document.apply(*repair)


def _repair(path: Place, data: Data) -> tuple[str, Data] | None:
    """A label and the mended data, for a fault that has no cell to be mended in."""
    value = value_at(data, path, ABSENT)
    if path in (("format",), ("version",)):
        return tr("Mark as a scenario"), data | {"format": "vaxplan", "version": FORMAT_VERSION}
    if path[:1] == ("adopted",):
        return tr("Remove published plan"), without(data, path[:1])
    if path[:1] == ("saved_plan",):
        return tr("Remove entry"), without(data, path[:1])
    overlong = path[-1:] == ("interval",) and isinstance(value, list) and len(value) > 2
    if path and value is not ABSENT and (overlong or field_at(path) is None):
        return tr("Remove entry"), without(data, path)
    return None
