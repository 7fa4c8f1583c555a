"""The results side of the window: its commands, its status and its tabs."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings, QUrl, Signal
from PySide6.QtGui import QAction, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QPushButton, QTabWidget, QWidget

from vaxgui.planning.adoption import adopt
from vaxgui.planning.plan import DEFAULT_TIME_LIMIT
from vaxgui.report.result import Result
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.document import Data, Document
from vaxgui.ui.results.activities import Activities
from vaxgui.ui.results.blocks import column, shortened
from vaxgui.ui.results.controls import amount, labelled, telling
from vaxgui.ui.results.exporting import SCHEDULE, WORKBOOK, Export
from vaxgui.ui.results.page import Page
from vaxgui.ui.results.pages import TABS as TABS
from vaxgui.ui.results.solve_controller import SolveController
from vaxgui.ui.results.status_line import StatusLine
from vaxgui.ui.results.tab import Tab
from vaxgui.ui.save_as import ask_where
from vaxgui.ui.widgets.form import finish_typing
from vaxgui.ui.widgets.labels import Notice, button, row
from vaxgui.ui.widgets.messages import tell
from vaxgui.ui.worker import Worker

_TIME_LIMIT, _TAB = "results/time_limit", "results/tab"


class ResultsPane(QWidget):
    """`solver` does all solving and analysis, and `files` writes exports. A third thread, which ends with
    the solver, turns results into tables and curves."""

    result_changed = Signal()

    def __init__(self, document: Document, solver: Worker, files: Worker) -> None:
        super().__init__()
        self.session = SolveController(document, solver, self)
        self._saving = Activities(files, self)
        self._presenter = Worker(self)
        solver.closed.connect(self._presenter.shutdown)
        self._exported: Path | None = None
        self._make_actions()
        self._make_widgets()
        self.session.changed.connect(self.result_changed)
        for signal in (self.session.changed, self.session.activities.changed, self._saving.changed):
            signal.connect(self._update)
        document.changed.connect(self.saved.hide)
        self._update()

    @property
    def result(self) -> Result | None:
        """The result of the scenario as it is now, if there is one."""
        return self.session.result

    @property
    def exporting(self) -> bool:
        return self._saving.current is not None

    @property
    def page(self) -> Page:
        tab = self.tabs.currentWidget()
        assert isinstance(tab, Tab)
        return tab.page

    def show_page(self, kind: type[Page]) -> Page:
        for index, kinds in enumerate(TABS.values()):
            if kind in kinds and isinstance(tab := self.tabs.widget(index), Tab):
                tab.buttons.button(kinds.index(kind)).setChecked(True)
                self.tabs.setCurrentIndex(index)
        return self.page

    def optimise(self) -> None:
        self.time_limit.interpretText()
        self.session.optimise(self.time_limit.value())

    def stop(self) -> None:
        self.session.stop()
        self._saving.stop()

    def adopt(self) -> None:
        if (result := self.session.settled) is None:
            return

        def store(record: Data) -> None:
            if (now := self.session.settled) and now.plan.vaccines is result.plan.vaccines:
                self.session.adopt(record)

        self._saving.start(
            "adopt",
            "Adopting the plan",
            lambda _: adopt(result.scenario, result.plan).model_dump(mode="json", exclude_defaults=True),
            store,
            telling(self, "The plan was not adopted."),
        )

    def export(self, kind: Export, path: Path) -> None:
        if (settled := self.session.settled) is None:
            tell(self, "Nothing was exported.", "The result is out of date. Wait for the new plan.")
            return
        result = self.session.with_pin(settled)
        self.saved.hide()

        def done(_: object) -> None:
            self._exported = path
            self.saved.say(f"Exported {path.name}")

        failed = telling(self, "Nothing was exported.")
        self._saving.start(
            str(path), f"Writing {path.name}", lambda task: kind.write(result, path, task), done, failed
        )

    def _ask_and_export(self, kind: Export) -> None:
        if (result := self.session.settled) and (
            path := ask_where(self, kind.title, result.name, kind.kind, kind.suffix)
        ):
            self.export(kind, path)

    def _toggle_pin(self) -> None:
        self.session.pin(None if self.session.pinned else self.session.settled)

    def _make_actions(self) -> None:
        def action(text: str, help: str, act: Callable[[], object], shortcut: str = "") -> QAction:
            made = QAction(text, self, statusTip=help, shortcut=QKeySequence(shortcut))
            made.setToolTip(f"{help} ({shortcut})" if shortcut else help)
            made.triggered.connect(lambda: act())
            return made

        self.optimise_action = action(
            "&Optimise", "Search for a better plan than the draft.", self.optimise, "F5"
        )
        self.stop_action = action("&Stop", "Stop, and keep the best found so far.", self.stop, "Shift+F5")
        self.adopt_action = action(
            "&Adopt This Plan", "Keep this plan in the scenario, as the one that is published.", self.adopt
        )
        self.pin_action = action(
            "&Pin This Result", "Keep a result on the plots, to compare.", self._toggle_pin, "F7"
        )
        self.plan_actions = [self.optimise_action, self.stop_action, self.adopt_action, self.pin_action]
        self.export_actions = [
            action(
                "&Export Workbook…",
                "Write the plan, and every analysis made of it, to an Excel workbook.",
                lambda: self._ask_and_export(WORKBOOK),
                "Ctrl+E",
            ),
            action(
                "Export Schedule as &CSV…",
                "Write the slots to a CSV file.",
                lambda: self._ask_and_export(SCHEDULE),
                "Ctrl+Shift+E",
            ),
        ]

    def _make_widgets(self) -> None:
        settings = QSettings()
        self.time_limit = amount("Time limit for optimising", DEFAULT_TIME_LIMIT, 1, 86_400, " s")
        self.time_limit.setValue(_stored(settings, _TIME_LIMIT) or DEFAULT_TIME_LIMIT)
        self.time_limit.valueChanged.connect(lambda seconds: QSettings().setValue(_TIME_LIMIT, int(seconds)))
        self.optimise_button = _button_for(self.optimise_action, "Optimise")
        self.optimise_button.setFont(theme.font(self, bold=True))
        self.stop_button = _button_for(self.stop_action, "Stop")
        self.adopt_button = _button_for(self.adopt_action, "Adopt this plan")
        self.export_button = _button_for(self.export_actions[0], "Export…")
        commands = row(self.optimise_button, *labelled("for up to", self.time_limit), self.stop_button, None)
        commands.addWidget(self.adopt_button)
        commands.addWidget(self.export_button)
        commands.setContentsMargins(8, 6, 8, 0)
        self.status = StatusLine(self.session, self._saving)
        self.failure = Notice(colour="red")
        self.saved = Notice(
            button("Open", "Open the exported file.", self._open_exported),
            button("Close", "Hide this message.", lambda: self.saved.hide()),
            colour="green",
        )
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setAccessibleName("Results")
        self.tabs.tabBar().setAccessibleName("Results")
        for title, kinds in TABS.items():
            self.tabs.addTab(Tab(kinds, self.session, self._presenter), tr(title))
        self.tabs.setCurrentIndex(_stored(settings, _TAB))
        self.tabs.currentChanged.connect(lambda index: QSettings().setValue(_TAB, index))
        layout = column(self, self.status, self.failure, self.saved, self.tabs)
        layout.insertLayout(0, commands)
        layout.setStretchFactor(self.tabs, 1)
        # No page or message may push the editor aside.
        self.setMinimumWidth(commands.minimumSize().width())

    def _open_exported(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._exported)))

    def _update(self) -> None:
        session = self.session
        plannable = session.document.scenario is not None or session.document.checking
        self.optimise_action.setEnabled(plannable and not session.optimising)
        self.stop_action.setEnabled(bool(session.activities.current or self._saving.current))
        self.adopt_action.setEnabled(session.settled is not None and not session.adopted)
        self.pin_action.setEnabled(session.can_pin or session.pinned is not None)
        self.pin_action.setText("Un&pin" if session.pinned else "&Pin This Result")
        for action in self.export_actions:
            action.setEnabled(session.settled is not None)
        if (failure := shortened(session.failure)) != self.failure.text():
            self.failure.say(failure)


def _button_for(action: QAction, text: str) -> QPushButton:
    def press() -> None:
        finish_typing()  # on macOS a click leaves the focus in the cell
        action.trigger()

    made = button(text, action.toolTip(), press)
    made.setEnabled(action.isEnabled())
    action.enabledChanged.connect(made.setEnabled)
    return made


def _stored(settings: QSettings, key: str) -> int:
    text = str(settings.value(key, 0))
    return int(text) if text.isdecimal() and len(text) < 9 else 0
