"""The commands that save or print the brief, once the solver has answered its questions."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QPageSize
from PySide6.QtWidgets import QWidget

from vaxgui.errors import SaveError
from vaxgui.report.brief import Brief, brief_of
from vaxgui.text.translation import tr
from vaxgui.ui.brief.output import PAPERS, local_paper, write_pdf
from vaxgui.ui.brief.page import draw
from vaxgui.ui.results.solve_controller import SolveController
from vaxgui.ui.results.studies import ANSWERS
from vaxgui.ui.save_as import ask_where
from vaxgui.ui.widgets.messages import tell


class Briefer(QObject):
    saved = Signal(Path)

    def __init__(self, solving: SolveController, parent: QWidget) -> None:
        super().__init__(parent)
        self._solving, self._parent = solving, parent
        self._waiting: Callable[[Brief], object] | None = None
        solving.changed.connect(self._deliver)

    def ask_and_save(self) -> None:
        if result := self._solving.settled:
            name = f"{result.name} – {tr('Brief')}"
            if path := ask_where(self._parent, tr("Brief"), name, tr("PDF document"), ".pdf"):
                self.save(path)

    def save(self, path: Path) -> None:
        def write(brief: Brief) -> None:
            write_pdf(brief, path, local_paper())
            self.saved.emit(path)

        self._when_answered(write)

    def ask_and_print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter  # it asks the system for its printers

        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        if not printer.printerName():
            printer.setPageSize(QPageSize(PAPERS[local_paper()]))
        if QPrintDialog(printer, self._parent).exec():
            self._when_answered(lambda brief: draw(brief, printer))

    def _when_answered(self, use: Callable[[Brief], object]) -> None:
        solving = self._solving
        if (
            solving.settled
            and not ANSWERS.is_done(solving.settled)
            and not solving.activities.has(ANSWERS.field)
        ):
            solving.study(ANSWERS)
        self._waiting = use
        self._deliver()

    def _deliver(self) -> None:
        solving, use = self._solving, self._waiting
        if use is None or solving.activities.has(ANSWERS.field):
            return
        self._waiting = None
        if (result := solving.settled) and result.outcomes and ANSWERS.is_done(result):
            try:
                use(brief_of(result))
            except SaveError as error:
                tell(self._parent, tr("Nothing was exported."), str(error))
        elif (failure := solving.analyses.ended.get(ANSWERS.field, "")) is not None:
            outdated = tr("The result is out of date. Wait for the new plan.")
            tell(self._parent, tr("Nothing was exported."), failure or outdated)
