"""The results side of the window: its commands, its status and its tabs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, QUrl, Signal
from PySide6.QtGui import QAction, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QPushButton, QTabWidget, QWidget

from vaxgui.planning.plan import DEFAULT_TIME_LIMIT
from vaxgui.planning.publishing.records import published
from vaxgui.report.result import Result
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.document import Data, Document
from vaxgui.ui.results.activities import Activities
from vaxgui.ui.results.blocks import column, shortened
from vaxgui.ui.results.briefing import Briefer
from vaxgui.ui.results.controls import amount, labelled, telling
from vaxgui.ui.results.exporting import EXPORTS, Export
from vaxgui.ui.results.page import Page
from vaxgui.ui.results.pages import TABS as TABS
from vaxgui.ui.results.publishing import AppointmentGuard, may_publish, offer_to_publish
from vaxgui.ui.results.solve_controller import SolveController
from vaxgui.ui.results.status_line import StatusLine
from vaxgui.ui.results.tab import Tab
from vaxgui.ui.specialist import is_specialist
from vaxgui.ui.widgets.form import finish_typing
from vaxgui.ui.widgets.labels import Notice, button, row
from vaxgui.ui.widgets.messages import Role, tell
from vaxgui.ui.worker import Worker

_TIME_LIMIT, _TAB = "results/time_limit", "results/tab"


class ResultsPane(QWidget):
    """`solver` does all solving and analysis, and `files` writes exports. A third thread, which ends with
    the solver, turns results into tables and curves."""

    result_changed = Signal()
    page_clicked = Signal()

    def __init__(self, document: Document, solver: Worker, files: Worker) -> None:
        super().__init__()
        self.solving = SolveController(document, solver, self)
        AppointmentGuard(self, document)
        self._saving = Activities(files, self)
        self._presenter = Worker(self)
        solver.closed.connect(self._presenter.shutdown)
        self._exported: Path | None = None
        self.briefer = Briefer(self.solving, self)
        self.briefer.saved.connect(self._show_exported)
        self._make_actions()
        self._make_widgets()
        self.solving.changed.connect(self.result_changed)
        for signal in (self.solving.changed, self.solving.activities.changed, self._saving.changed):
            signal.connect(self._update)
        document.changed.connect(self.saved.hide)
        self._update()

    @property
    def result(self) -> Result | None:
        """The result of the scenario as it is now, if there is one."""
        return self.solving.result

    @property
    def exporting(self) -> bool:
        return self._saving.current is not None

    @property
    def page(self) -> Page:
        tab = self.tabs.currentWidget()
        assert isinstance(tab, Tab)
        return tab.page

    def show_specialist(self, on: bool) -> None:
        for index, kinds in enumerate(TABS.values()):
            visible = on or not all(kind.for_specialists for kind in kinds)
            if not visible and self.tabs.currentIndex() == index:
                self.tabs.setCurrentIndex(0)
            self.tabs.setTabVisible(index, visible)
            if isinstance(tab := self.tabs.widget(index), Tab):
                tab.show_specialist(on)

    def show_page(self, kind: type[Page]) -> Page:
        if kind.for_specialists:
            self.show_specialist(True)
        for index, kinds in enumerate(TABS.values()):
            if kind in kinds and isinstance(tab := self.tabs.widget(index), Tab):
                tab.buttons.button(kinds.index(kind)).setChecked(True)
                self.tabs.setCurrentIndex(index)
        return self.page

    def optimise(self) -> None:
        self.time_limit.interpretText()
        self.solving.optimise(self.time_limit.value())

    def stop(self) -> None:
        self.solving.stop()
        self._saving.stop()

    def adopt(self) -> None:
        if (result := self.solving.settled) and may_publish(self, result):
            self._publish(result)

    def _publish(self, result: Result, then: Callable[[], object] = lambda: None) -> None:
        def store(record: Data) -> None:
            if (now := self.solving.settled) and now.plan.schedule is result.plan.schedule:
                self.solving.publish(record)
            then()

        self._saving.start(
            "adopt",
            tr("Marking the plan as published"),
            lambda _: published(result.scenario, result.plan),
            store,
            telling(self, tr("The plan was not marked as published.")),
        )

    def export(self, kind: Export, path: Path) -> None:
        if (settled := self.solving.settled) is None:
            tell(self, tr("Nothing was exported."), tr("The result is out of date. Wait for the new plan."))
            return
        result = self.solving.with_pin(settled)
        self.saved.hide()

        failed = telling(self, tr("Nothing was exported."))
        self._saving.start(
            str(path),
            tr("Writing {file}", file=path.name),
            lambda task: kind.write(result, path, task),
            lambda _: self._show_exported(path),
            failed,
        )

    def _show_exported(self, path: Path) -> None:
        self._exported = path
        self.saved.say(tr("Exported {file}", file=path.name))

    def _ask_and_export(self, kind: Export) -> None:
        if (result := self.solving.settled) is None:
            return
        if (path := kind.ask_where(self, result)) is None:
            return
        result = self.solving.settled
        answer = (
            offer_to_publish(self, result) if result and not self.solving.history.published else Role.NoRole
        )
        if result and answer == Role.YesRole:
            self._publish(result, lambda: self.export(kind, path))  # so that the workbook says so
        elif answer == Role.NoRole:
            self.export(kind, path)

    def _toggle_pin(self) -> None:
        self.solving.pin(None if self.solving.pinned else self.solving.settled)

    def _make_actions(self) -> None:
        def action(text: str, act: Callable[[], object], shortcut: str = "", help: str = "") -> QAction:
            made = QAction(text, self, toolTip=help, shortcut=QKeySequence(shortcut))
            made.triggered.connect(lambda: act())
            return made

        self.optimise_action = action(
            tr("&Optimise"), self.optimise, "F5", tr("Search for a better plan than the draft.")
        )
        self.stop_action = action(
            tr("&Stop"), self.stop, "Shift+F5", tr("Stop, and keep the best found so far.")
        )
        self.adopt_action = action(
            tr("&Mark as Published"), self.adopt, help=tr("The next update starts from the published plan.")
        )
        self.pin_action = action("", self._toggle_pin, "F7")
        self.plan_actions = [self.optimise_action, self.stop_action, self.adopt_action, self.pin_action]
        self.export_actions = [
            action(tr(kind.title), partial(self._ask_and_export, kind), keys)
            for kind, keys in EXPORTS.items()
        ]
        self.export_actions += [
            action(tr("Export &Brief as PDF…"), self.briefer.ask_and_save, "Ctrl+B"),
            action(tr("Prin&t Brief…"), self.briefer.ask_and_print, "Ctrl+P"),
        ]

    def _make_widgets(self) -> None:
        settings = QSettings()
        self.time_limit = amount(tr("Time limit for optimising"), DEFAULT_TIME_LIMIT, 1, 86_400, " s")
        self.time_limit.setValue(_stored(settings, _TIME_LIMIT) or DEFAULT_TIME_LIMIT)
        self.time_limit.valueChanged.connect(lambda seconds: QSettings().setValue(_TIME_LIMIT, int(seconds)))
        self.optimise_button = _button_for(self.optimise_action)
        self.optimise_button.setFont(theme.font(self, bold=True))
        self.stop_button = _button_for(self.stop_action)
        self.adopt_button = _button_for(self.adopt_action)
        self.export_button = _button_for(self.export_actions[0], tr("Export…"))
        commands = row(
            self.optimise_button, *labelled(tr("for up to"), self.time_limit), self.stop_button, None
        )
        commands.addWidget(self.adopt_button)
        commands.addWidget(self.export_button)
        commands.setContentsMargins(8, 6, 8, 0)
        self.status = StatusLine(self.solving, self._saving)
        self.failure = Notice(colour="red")
        self.saved = Notice(
            button(tr("Open"), "", self._open_exported),
            button(tr("Close"), "", lambda: self.saved.hide()),
            colour="green",
        )
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setAccessibleName(tr("Results"))
        self.tabs.tabBar().setAccessibleName(tr("Results"))
        for title, kinds in TABS.items():
            self.tabs.addTab(tab := Tab(kinds, self.solving, self._presenter), tr(title))
            tab.buttons.idClicked.connect(self.page_clicked)
        self.tabs.tabBarClicked.connect(self.page_clicked)
        self.tabs.setCurrentIndex(_stored(settings, _TAB))
        self.show_specialist(is_specialist())
        self.tabs.currentChanged.connect(lambda index: QSettings().setValue(_TAB, index))
        layout = column(self, self.status, self.failure, self.saved, self.tabs)
        layout.insertLayout(0, commands)
        layout.setStretchFactor(self.tabs, 1)
        # No page or message may push the editor aside.
        self.setMinimumWidth(commands.minimumSize().width())

    def _open_exported(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._exported)))

    def _update(self) -> None:
        solving = self.solving
        plannable = solving.document.scenario is not None or solving.document.checking
        self.optimise_action.setEnabled(plannable and not solving.optimising)
        self.stop_action.setEnabled(bool(solving.activities.current or self._saving.current))
        self.adopt_action.setEnabled(solving.settled is not None and not solving.history.published)
        self.pin_action.setEnabled(solving.can_pin or solving.pinned is not None)
        self.pin_action.setText(tr("Un&pin") if solving.pinned else tr("&Pin This Result to Compare"))
        for action, kind in zip(self.export_actions, EXPORTS, strict=False):
            action.setVisible(not kind.needs_regions or bool(solving.document.data.get("regions")))
        for action in self.export_actions:
            action.setEnabled(solving.settled is not None)
        if (failure := shortened(solving.failure)) != self.failure.text():
            self.failure.say(failure)


def _button_for(action: QAction, text: str = "") -> QPushButton:
    def press() -> None:
        finish_typing()  # on macOS a click leaves the focus in the cell
        action.trigger()

    made = button(text or action.iconText(), action.toolTip(), press)
    made.setEnabled(action.isEnabled())
    action.enabledChanged.connect(made.setEnabled)
    return made


def _stored(settings: QSettings, key: str) -> int:
    text = str(settings.value(key, 0))
    return int(text) if text.isdecimal() and len(text) < 9 else 0
