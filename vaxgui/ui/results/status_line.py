"""One line on what is shown or being worked out, with its progress and elapsed time."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from vaxgui.report.headline import status
from vaxgui.text import formats
from vaxgui.text.translation import tr, trn
from vaxgui.ui.results.activities import Activities
from vaxgui.ui.results.solve_controller import SolveController
from vaxgui.ui.widgets.labels import caption, label, row


def state_of(controller: SolveController) -> str:
    if controller.history.sketching:
        return tr("A first picture. Fitting the plan to your risk…")
    if result := controller.result:
        return (
            f"{tr('This is the published plan.')} {status(result)}"
            if controller.history.published
            else status(result)
        )
    if controller.drafting:
        state = tr("Drafting a plan…")
    elif problems := controller.document.problems:
        state = trn(
            "Mend {n} problem in the scenario to get a plan.",
            "Mend {n} problems in the scenario to get a plan.",
            len(problems),
        )
    else:
        state = tr("No plan was found.") if controller.failure else tr("Press Optimise to get a plan.")
    return f"{tr('Out of date')}. {state}" if controller.shown else state


class StatusLine(QWidget):
    def __init__(self, controller: SolveController, saving: Activities) -> None:
        super().__init__()
        self._controller, self._queues = controller, (saving, controller.activities)
        self.text = ""
        self._label, self.elapsed = label(), caption(wrap=False)
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setAccessibleName(tr("Progress"))
        self.progress.setFixedSize(130, 8)
        layout = row(self._label, self.progress, self.elapsed)
        layout.setContentsMargins(10, 0, 10, 2)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self._clock = QTimer(self, interval=250)
        self._clock.timeout.connect(self._update)
        for signal in (controller.changed, *(queue.changed for queue in self._queues)):
            signal.connect(self._update)
        self._update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._write()

    def _update(self) -> None:
        queue = next((queue for queue in self._queues if queue.current), None)
        activity = queue.current if queue else None
        self.text = state_of(self._controller)
        if queue and activity:
            if queue.stopping:
                self.text = tr("Stopping…")
            elif activity.key == "optimise":
                self.text = self._optimising()
            elif activity.key != "draft":
                self.text = f"{activity.label}…"
            self.progress.setValue(round(1000 * activity.fraction))
            self.elapsed.setText(
                tr("{seconds} s", seconds=formats.count(time.monotonic() - activity.started))
            )
            if not self._clock.isActive():
                self._clock.start()
        else:
            self._clock.stop()
        self.progress.setVisible(activity is not None)
        self.elapsed.setVisible(activity is not None)
        self._write()

    def _optimising(self) -> str:
        return (
            tr("Optimising: a better plan has been found.")
            if self._controller.improved
            else tr("Optimising…")
        )

    def _write(self) -> None:
        room = self.width() - 20 - (180 if self.progress.isVisibleTo(self) else 0)
        self._label.setText(self.fontMetrics().elidedText(self.text, Qt.TextElideMode.ElideRight, room))
        self._label.setAccessibleName(self.text)
