"""The main window: the start page, or a scenario beside its results."""

import os
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QEvent, QSettings, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from vaxgui.files import resource
from vaxgui.scenario.paths import value_at
from vaxgui.ui.document import Data, Document
from vaxgui.ui.shell.file_controller import FileController
from vaxgui.ui.shell.menus import Menus
from vaxgui.ui.shell.new_dialog import ask_for_new_scenario
from vaxgui.ui.shell.recovery import Recovery
from vaxgui.ui.shell.start_page import StartPage
from vaxgui.ui.widgets.form import finish_typing
from vaxgui.ui.widgets.labels import Notice, button
from vaxgui.ui.widgets.messages import Role, ask, tell
from vaxgui.ui.widgets.waiting import is_waiting, wait_for
from vaxgui.ui.worker import Worker

if TYPE_CHECKING:
    from vaxgui.ui.results.pane import ResultsPane
    from vaxgui.ui.shell.workspace import Workspace

ICON = resource("icons", "icon.png")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_GEOMETRY = "window/geometry"


class MainWindow(QMainWindow):
    """It has three workers, so that neither a solve nor an export holds up checking, opening or saving."""

    def __init__(self) -> None:
        super().__init__()
        self.solver, self.files, self._desk = Worker(self), Worker(self), Worker(self)
        self.document = Document(parent=self, worker=self._desk)
        self.session = FileController(self, self.document, lambda: self.workspace)
        self.recovery = Recovery(self, self.document, self.session)
        self.menus = Menus(self)
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        self.start_page = StartPage(self.windowIcon(), self.menus.new, self.menus.open)
        self._lay_out()
        self.start_page.file_chosen.connect(self.open_path)
        self.start_page.example_chosen.connect(self.session.open_example)
        self.session.disk_changed.connect(self._report_disk)
        self.recovery.failed.connect(self._warn)
        self.document.replaced.connect(self._show_document)
        for signal in (self.document.changed, self.document.undo_stack.cleanChanged, self.session.saved):
            signal.connect(self._show_title)
        self._show_document()

    def _lay_out(self) -> None:
        self._reload = button("Reload", "Read the file from the disk again", self.session.reload)
        self.banner = Notice(self._reload, button("Dismiss", "Go on with what is in the window", self._warn))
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
        from vaxgui.ui.live.actions import live_actions
        from vaxgui.ui.shell.workspace import Workspace

        workspace = Workspace(self.document, self.solver, self.files)
        self._pages.addWidget(workspace)
        workspace.editor.import_asked.connect(self.import_table)
        self.menus.add_workspace(workspace, live_actions(self, self.document, workspace.results, self.files))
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
        title = self.session.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{title}[*] – vaxgui" if self.document.data else "vaxgui[*]")
        self.setWindowModified(self.document.modified)

    def _report_disk(self, text: str) -> None:
        self._warn(text)
        self._reload.setVisible(bool(self.document.path and self.document.path.exists()))

    def _warn(self, text: str = "") -> None:
        self._reload.hide()
        self.banner.say(text)

    def open_path(self, path: str | os.PathLike[str]) -> bool:
        """Open a scenario or an exported workbook, after asking about unsaved changes."""
        return self.session.open_path(Path(path))

    def when_free(self, act: Callable[[], object]) -> None:
        """For a request from outside, which may come while a dialog is open or a file is being written."""

        def attempt() -> None:
            if QApplication.activeModalWidget() or is_waiting():
                QTimer.singleShot(100, self, attempt)
            else:
                act()

        QTimer.singleShot(0, self, attempt)

    def new_scenario(self, then: Callable[[], object] | None = None) -> None:
        def use(data: Data) -> None:
            self.session.begin(data)
            self.document.undo_stack.resetClean()
            if then:
                self.when_free(then)

        if self.session.may_discard():
            ask_for_new_scenario(self, use)

    def close_scenario(self) -> None:
        if self.session.may_discard():
            self.session.begin({})

    def import_table(self, kind: Any, path: Path | None = None, text: str | None = None) -> None:
        from vaxgui.ui.importing.dialog import import_table

        finish_typing()
        editor = self.workspace.editor
        editor.reveal(
            ("capacity",) if kind == "capacity" else ("vaccines", editor.vaccine.index, "deliveries")
        )
        name = value_at(self.document.data, ("vaccines", editor.vaccine.index, "name"))
        import_table(self, self.document, self.files, kind, path, text, vaccine=str(name) if name else None)

    def import_clipboard(self, kind: str) -> None:
        if (text := QApplication.clipboard().text()).strip():
            self.import_table(kind, text=text)
        else:
            tell(
                self,
                "The clipboard holds no table.",
                "Copy the cells in your spreadsheet, with their headings.",
            )

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if len(paths) == 1:
            self.when_free(lambda: self.take_file(paths[0]))  # the file manager is frozen until this returns
        else:
            self._warn("Drop one file at a time.")

    def take_file(self, path: Path) -> None:
        """Open a scenario, or import a table into the present one."""
        if not wait_for(self._desk, lambda: _is_table(path)):
            self.open_path(path)
        elif not self.document.data:
            self.new_scenario(then=lambda: self.take_file(path))
        elif (kind := self._kind_of_table(path)) in ("Deliveries", "Capacity"):
            self.import_table(kind.lower(), path)

    def _kind_of_table(self, path: Path) -> str:
        if (page := self.workspace.editor.page.title) in ("Deliveries", "Capacity"):
            return page
        choices = {"&Deliveries": Role.AcceptRole, "Ca&pacity": Role.AcceptRole, "Cancel": Role.RejectRole}
        return ask(self, f"What does {path.name} hold?", "You will see a preview first.", choices)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.session.look_at_disk()  # network drives announce no changes
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if is_waiting() or not self.session.may_discard():
            event.ignore()
            return
        QSettings().setValue(_GEOMETRY, self.saveGeometry())
        if "workspace" in vars(self):
            self.workspace.remember_layout()
            if self.results.exporting and not self._finish_export():
                event.ignore()
                return
        for worker in (self.solver, self.files, self._desk):
            worker.shutdown()
        self.recovery.close()
        event.accept()

    def _finish_export(self) -> bool:
        """False if it failed, since its message must be seen."""
        wait_for(self.files, lambda: None)
        return QApplication.activeModalWidget() is None


def _is_table(path: Path) -> bool:
    from vaxgui.sheets.open_scenario import is_exported_workbook

    return path.suffix.lower() in _TABLE_SUFFIXES and not is_exported_workbook(path)
