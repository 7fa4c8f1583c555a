"""One line on what is shown or being worked out, with its progress and elapsed time."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from vaxgui.report.overview import status
from vaxgui.scenario.wording import plural
from vaxgui.ui.results.activities import Activities
from vaxgui.ui.results.solve_controller import SolveController
from vaxgui.ui.widgets.labels import caption, label, row


def state_of(session: SolveController) -> str:
    if result := session.result:
        return f"The adopted plan. {status(result)}" if session.adopted else status(result)
    prefix = "Out of date. " if session.shown else ""
    if session.drafting:
        return f"{prefix}Drafting a plan…"
    if problems := session.document.problems:
        return f"{prefix}Mend {plural(len(problems), 'problem')} in the scenario to get a plan."
    return f"{prefix}No plan was found." if session.failure else f"{prefix}Press Optimise to get a plan."


class StatusLine(QWidget):
    def __init__(self, session: SolveController, saving: Activities) -> None:
        super().__init__()
        self._session, self._queues = session, (saving, session.activities)
        self.text = ""
        self._label, self.elapsed = label(), caption(wrap=False)
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedSize(130, 8)
        layout = row(self._label, self.progress, self.elapsed)
        layout.setContentsMargins(10, 0, 10, 2)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self._clock = QTimer(self, interval=250)
        self._clock.timeout.connect(self._update)
        for signal in (session.changed, *(queue.changed for queue in self._queues)):
            signal.connect(self._update)
        self._update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._write()

    def _update(self) -> None:
        queue = next((queue for queue in self._queues if queue.current), None)
        activity = queue.current if queue else None
        self.text = state_of(self._session)
        if queue and activity:
            if queue.stopping:
                self.text = "Stopping…"
            elif activity.key == "optimise":
                self.text = self._optimising()
            elif activity.key != "draft":
                self.text = f"{activity.label}…"
            self.progress.setValue(round(1000 * activity.fraction))
            self.elapsed.setText(f"{time.monotonic() - activity.started:.0f} s")
            if not self._clock.isActive():
                self._clock.start()
        else:
            self._clock.stop()
        self.progress.setVisible(activity is not None)
        self.elapsed.setVisible(activity is not None)
        self._write()

    def _optimising(self) -> str:
        gain = self._session.gain
        return f"Optimising: the worst case is {gain:.1%} lower so far." if gain >= 0.0005 else "Optimising…"

    def _write(self) -> None:
        room = self.width() - 20 - (180 if self.progress.isVisibleTo(self) else 0)
        self._label.setText(self.fontMetrics().elidedText(self.text, Qt.TextElideMode.ElideRight, room))
        self._label.setAccessibleName(self.text)
