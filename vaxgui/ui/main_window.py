"""The main window: the start page, or a scenario beside its results."""

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QEvent, QSettings, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from vaxgui.files import resource
from vaxgui.text.translation import tr
from vaxgui.ui.document import Document
from vaxgui.ui.shell.file_controller import FileController
from vaxgui.ui.shell.guide import DialogHelp, show_guide
from vaxgui.ui.shell.language import apply_language, choose_language
from vaxgui.ui.shell.menus import Menus
from vaxgui.ui.shell.recovery import Recovery
from vaxgui.ui.shell.start_page import StartPage
from vaxgui.ui.widgets.form import finish_typing
from vaxgui.ui.widgets.labels import Notice, button
from vaxgui.ui.widgets.messages import when_free
from vaxgui.ui.widgets.waiting import is_waiting, wait_for
from vaxgui.ui.worker import Worker

if TYPE_CHECKING:
    from vaxgui.ui.results.pane import ResultsPane
    from vaxgui.ui.shell.workspace import Workspace

ICON = resource("icons", "icon.png")
_GEOMETRY = "window/geometry"


class MainWindow(QMainWindow):
    """It has three workers, so that neither a solve nor an export holds up checking, opening or saving."""

    succeeded = Signal(QMainWindow)  # by a window in another language

    def __init__(self) -> None:
        super().__init__()
        self.solver, self.files, self._desk = Worker(self), Worker(self), Worker(self)
        self.document = Document(parent=self, worker=self._desk)
        self.file_controller = FileController(self, self.document, lambda: self.results.solving)
        self.recovery = Recovery(self, self.file_controller)
        self.menus = Menus(self, self.file_controller)
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        self.start_page = StartPage(self.windowIcon(), self.menus.new, self.menus.open)
        self._lay_out()
        self.start_page.file_chosen.connect(self.open_path)
        self.start_page.example_chosen.connect(self.open_example)
        self.file_controller.disk_changed.connect(self._report_disk)
        self.menus.guide_asked.connect(self._show_guide)
        self.menus.language_chosen.connect(self.change_language)
        DialogHelp(self)
        self.file_controller.created.connect(self._show_deliveries)
        self.recovery.failed.connect(self._warn)
        self.document.replaced.connect(self._show_document)
        for signal in (
            self.document.changed,
            self.document.undo_stack.cleanChanged,
            self.file_controller.saved,
        ):
            signal.connect(self._show_title)
        self._show_document()

    def _lay_out(self) -> None:
        self._reload = button(tr("Reload"), "", self.file_controller.reload)
        self.banner = Notice(self._reload, button(tr("Close"), "", self._warn))
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self.setCentralWidget(central := QWidget())
        layout = QVBoxLayout(central)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.banner)
        layout.addWidget(self._pages, 1)
        room = self.screen().availableSize()
        self.resize(min(1440, room.width()), min(900, room.height() - 40))
        geometry = QSettings().value(_GEOMETRY)
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)) and room.width() < 1440:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    @cached_property
    def workspace(self) -> "Workspace":
        from vaxgui.ui.shell.workspace import Workspace

        workspace = Workspace(self.document, self.solver, self.files)
        self._pages.addWidget(workspace)
        self.menus.add_workspace(workspace)
        self.menus.show_scenario(bool(self.document.data))
        return workspace

    @property
    def results(self) -> "ResultsPane":
        return self.workspace.results

    def _show_document(self) -> None:
        shown = bool(self.document.data)
        self._pages.setCurrentWidget(self.workspace if shown else self.start_page)
        (self.workspace.editor.tabs if shown else self.start_page.new).setFocus()
        self.menus.show_scenario(shown)
        self._show_title()

    def _show_title(self) -> None:
        title = self.file_controller.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{title}[*] – vaxgui" if self.document.data else "vaxgui[*]")
        self.setWindowModified(self.document.modified)

    def _report_disk(self, text: str) -> None:
        self._warn(text)
        self._reload.setVisible(self.file_controller.on_disk)

    def _warn(self, text: str = "") -> None:
        self._reload.hide()
        self.banner.say(text)

    def open_path(self, path: str | os.PathLike[str]) -> bool:
        """Open a scenario or an exported workbook, after asking about unsaved changes."""
        return self.file_controller.open_path(Path(path))

    def open_example(self, name: str) -> None:
        self.file_controller.open_example(name)

    def _show_deliveries(self) -> None:
        self.workspace.editor.go_to(("vaccines", 0, "deliveries", 0, "date"))

    def _show_guide(self) -> None:
        if self.document.data:
            show_guide(self, *self.workspace.topic())
        else:
            show_guide(self)

    def change_language(self, code: str) -> None:
        """Texts are set when widgets are made, so a new window takes over this one's work."""
        finish_typing()
        if not self._finish_export():
            return
        choose_language(code)
        apply_language()
        self._remember_layout()
        successor = MainWindow()
        if self.document.data:
            successor.file_controller.take_over(self.file_controller)
        successor.show()
        self.succeeded.emit(successor)
        self.file_controller.let_go()
        self.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if len(paths) == 1:
            when_free(self, lambda: self.take_file(paths[0]))  # the file manager is frozen meanwhile
        else:
            self._warn(tr("Drop one file at a time."))

    def take_file(self, path: Path) -> None:
        """Open a scenario, or import a table into the present one."""
        if not wait_for(self._desk, lambda: _is_table(path)):
            self.open_path(path)
        elif not self.document.data:
            self.file_controller.new(then=lambda: self.take_file(path))
        else:
            self.workspace.import_file(path)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.file_controller.look_at_disk()  # network drives announce no changes
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()  # Qt goes on to close the window after an exception
        if is_waiting() or not self.file_controller.may_discard() or not self._finish_export():
            return
        event.accept()
        for worker in (self.solver, self.files, self._desk):
            worker.shutdown()
        self.recovery.close()
        self._remember_layout()

    def _remember_layout(self) -> None:
        QSettings().setValue(_GEOMETRY, self.saveGeometry())
        if "workspace" in vars(self):
            self.workspace.remember_layout()

    def _finish_export(self) -> bool:
        """False if it failed, since its message must be seen."""
        if "workspace" not in vars(self) or not self.results.exporting:
            return True
        wait_for(self.files, lambda: None)
        return QApplication.activeModalWidget() is None


def _is_table(path: Path) -> bool:
    from vaxgui.sheets.importing.source.load import SUFFIXES
    from vaxgui.sheets.open_scenario import is_exported_workbook

    return path.suffix.lower() in SUFFIXES and not is_exported_workbook(path)
