"""The menu entries of a live campaign."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from vaxgui.text.translation import tr
from vaxgui.ui.document import Document
from vaxgui.ui.live.update_dialog import UpdateDialog
from vaxgui.ui.widgets.messages import tell
from vaxgui.ui.worker import Worker

if TYPE_CHECKING:
    from vaxgui.ui.results.pane import ResultsPane


def live_actions(parent: QWidget, document: Document, results: "ResultsPane", files: Worker) -> list[QAction]:
    def ready() -> bool:
        if document.checking:
            tell(parent, tr("The scenario is still being checked. Try again in a moment."), warning=False)
        elif document.scenario is None:
            tell(parent, tr("Mend the scenario's problems first."), "\n".join(map(str, document.problems)))
        return document.scenario is not None

    def update() -> None:
        if ready():
            result = None if results.solving.history.sketching else results.result
            UpdateDialog(parent, document, result.plan if result else None, files).open()

    def learn() -> None:
        from vaxgui.ui.live.learn_dialog import LearnDialog  # seldom needed, and slow to load

        if ready():
            LearnDialog(parent, document, files).open()

    today = QAction(tr("&Update to Today…"), parent)
    today.setShortcut(QKeySequence("Ctrl+T"))
    today.setToolTip(tr("Enter what was delivered, given and invited, and plan again from today."))
    today.triggered.connect(update)
    learning = QAction(tr("&Learn from the Campaign So Far…"), parent)
    learning.triggered.connect(learn)
    return [today, learning]
