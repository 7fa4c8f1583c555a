"""A page of results, which keeps up with the result while it is visible and costs nothing while hidden."""

from collections.abc import Callable, Iterator
from typing import ClassVar

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from vaxgui.report.result import Result
from vaxgui.text.translation import marked, tr
from vaxgui.ui.results.blocks import column, shortened
from vaxgui.ui.results.content import Content
from vaxgui.ui.results.content_view import ContentView
from vaxgui.ui.results.solve_controller import SolveController
from vaxgui.ui.results.studies import SIMULATION, Study
from vaxgui.ui.widgets.labels import Notice, button, row
from vaxgui.ui.worker import Worker

BREATH_MILLISECONDS = 3
COMING = marked("The figures will appear here when they have been worked out.")
Builder = Callable[[Result], Content]


class Page(QWidget):
    """A subclass gives `builder`, whose function runs on the `presenter` thread and may touch no widget.

    `automatic` is a quick study that starts when the page is looked at. `fields` are the results' fields
    whose failures this page explains.
    """

    drawn = Signal()

    title: ClassVar[str]
    automatic: ClassVar[Study | None] = None
    charts_last: ClassVar[bool] = False
    offers_last: ClassVar[bool] = False
    for_specialists: ClassVar[bool] = False
    fields: ClassVar[tuple[str, ...]] = ()

    def __init__(self, controller: SolveController, presenter: Worker) -> None:
        super().__init__()
        self.controller, self.presenter = controller, presenter
        self.view = ContentView(self.charts_last, self.offers_last)
        self.view.setAccessibleName(tr(self.title))
        self._again = button(tr("Run"), tr("Start this analysis again."), self._start_automatic)
        self.notice = Notice(self._again, colour="red")
        self._controls = column(None, spacing=5)
        self._layout = layout = column(self, spacing=0)
        layout.addLayout(self._controls)
        layout.addWidget(self.notice)
        layout.addWidget(self.view, 1)
        self._runners: list[QPushButton] = []
        self._wanted = self._busy = False
        self._drawn_revision: int | None = None
        self._steps: Iterator[None] = iter(())
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._prepare)
        self._stepper = QTimer(self, singleShot=True, interval=BREATH_MILLISECONDS)
        self._stepper.timeout.connect(self._step)
        self.corner: QWidget | None = None  # a control that sits beside the tab's page buttons
        self.view.offer_taken.connect(self._take_offer)
        self.add_controls()
        controller.changed.connect(self.refresh)

    @staticmethod
    def applies_to(result: Result | None) -> bool:
        return True

    def add_controls(self) -> None:
        """For a subclass to fill, with `add_row`."""

    def update_controls(self, result: Result | None) -> None:
        """For a subclass whose controls depend on the result shown."""

    def builder(self) -> Builder:
        raise NotImplementedError

    @property
    def up_to_date(self) -> bool:
        return not (self._wanted or self._busy)

    def add_row(self, *widgets: QWidget | None) -> QHBoxLayout:
        self._controls.setContentsMargins(8, 4, 8, 6)
        self._controls.addLayout(made := row(*widgets))
        return made

    def add_below(self, widget: QWidget) -> None:
        self._layout.addWidget(widget)

    def runner(self, text: str, help: str, act: Callable[[], object]) -> QPushButton:
        """A button that can be pressed only while there is a settled result."""
        self._runners.append(button(text, help, act))
        return self._runners[-1]

    def _take_offer(self, place: int) -> None:
        document, offer = self.controller.document, self.view.content.offers[place]
        document.apply(offer.button, offer.change(document.data))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        self._wanted = True
        if self.isVisible():
            self._mark()
            self._soon.start()

    def _mark(self) -> None:
        stale = self.controller.result is None or self._drawn_revision != self.controller.history.revision
        self.view.mark_stale(stale and self._drawn_revision is not None)

    def _prepare(self) -> None:
        controller = self.controller
        for runner in self._runners:
            runner.setEnabled(controller.settled is not None)
        self.update_controls(controller.shown)
        self._follow_studies()
        if self._busy or not self._wanted:
            return
        result, revision, build = controller.shown, controller.history.revision, self.builder()
        self._wanted = False
        if result is None:
            self._present(Content(lead=[tr("The plan will appear here.")]), None)
        elif controller.result or self._drawn_revision != revision:
            self._busy, pinned = True, controller.with_pin(result)
            self.presenter.submit(
                lambda _: build(pinned), lambda content: self._present(content, revision), self._failed
            )

    def _failed(self, error: BaseException) -> None:
        self._present(Content(warnings=[tr("This page could not be drawn.")]), None)

    def _present(self, content: Content, revision: int | None) -> None:
        def steps() -> Iterator[None]:
            yield from self.view.steps(content)
            self._drawn_revision = revision

        self._busy, self._steps = True, steps()
        self._step()

    def _step(self) -> None:
        self._busy = False  # stays so if the step raises
        for _ in self._steps:
            self._busy = True
            self._stepper.start()
            return
        self._mark()
        self.drawn.emit()
        if self._wanted:
            self.refresh()

    def _follow_studies(self) -> None:
        controller, study = self.controller, self.automatic
        missing = bool(study and controller.settled and not study.is_done(controller.settled))
        if (
            study
            and missing
            and not (study.needs_outcomes and controller.activities.has(SIMULATION.field))
            and not (controller.activities.has(study.field) or study.field in controller.analyses.ended)
        ):
            self._start_automatic()
        fields = (*self.fields, *([study.field] if study else ()))
        failure = next(filter(None, map(controller.analyses.ended.get, fields)), "")
        stopped = bool(study and missing and controller.analyses.ended.get(study.field, "") is None)
        self._again.setVisible(stopped)
        self.notice.say(
            shortened(failure) or tr("This analysis was stopped.") * stopped, "red" if failure else "grey"
        )

    def _start_automatic(self) -> None:
        if self.automatic:
            self.controller.study(self.automatic)
