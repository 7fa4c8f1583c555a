"""Opening and saving, without ever losing the user's work or someone else's."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from vaxgui.errors import SaveError, VaxguiError
from vaxgui.scenario.examples import example_data
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data, Document
from vaxgui.ui.save_as import ask_where, first_reachable, is_reachable
from vaxgui.ui.shell import recent
from vaxgui.ui.widgets.form import finish_typing
from vaxgui.ui.widgets.messages import Role, ask, confirm, tell, when_free
from vaxgui.ui.widgets.waiting import wait_for

if TYPE_CHECKING:
    from vaxgui.ui.results.solve_controller import SolveController

SUFFIX = ".vaxplan"


def digest_of(path: Path) -> str | None:
    """Of the content, since syncing programs touch a file's date without changing it."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _read(path: Path) -> tuple[Data, str | None]:
    """A workbook has no digest, as it is never saved over."""
    from vaxgui.sheets.open_scenario import is_workbook, read_any

    data = read_any(path)
    return data, None if is_workbook(path) else digest_of(path)


def _is_intact(path: Path, digest: str | None) -> bool:
    """A workbook, which has no digest, is there to be edited: it need only still be one of ours."""
    from vaxgui.sheets.open_scenario import is_exported_workbook

    if not is_reachable(path.parent):
        return False
    return digest_of(path) == digest if digest else is_exported_workbook(path)


def _write(data: Data, path: Path) -> str | None:
    from vaxgui.scenario.file import write_data
    from vaxgui.sheets.open_scenario import is_workbook

    if os.path.isfile(path) and is_workbook(path):
        raise SaveError(
            tr("{file} is a workbook, which is never saved over. Choose another name.", file=path.name)
        )
    write_data(data, path)
    return digest_of(path)


class FileController(QObject):
    """The document's tie to its file. `solving` makes the results' side ready, and gives its controller."""

    created = Signal()
    saved = Signal()
    disk_changed = Signal(str)  # what has happened to the file; empty when nothing has

    def __init__(self, window: QWidget, document: Document, solving: Callable[[], "SolveController"]) -> None:
        super().__init__(window)
        self._window, self.document, self._solving = window, document, solving
        self.digest: str | None = None
        self.workbook: Path | None = None
        self._reported: str | None = None
        self._watcher = QFileSystemWatcher(self)
        self._settle = QTimer(self, singleShot=True, interval=300)
        self._settle.timeout.connect(self.look_at_disk)
        self._watcher.fileChanged.connect(self._wait_for_writer)

    @property
    def title(self) -> str:
        name = self.document.data.get("name")
        if self.document.path:
            return self.document.path.name
        return " ".join(name.split())[:80] if isinstance(name, str) and name.strip() else tr("Untitled")

    @property
    def on_disk(self) -> bool:
        return self._reported is not None

    @property
    def unsaved(self) -> bool:
        """Edited, or no longer what its file held when that was last looked at."""
        return self.document.modified or self._reported != self.digest

    def begin(self, data: Data, path: Path | None = None, digest: str | None = None) -> None:
        """Replace the document without asking."""
        self._solving()
        finish_typing()
        self.workbook = None
        self._tie(path, digest)
        self.document.load(data, path)

    def take_over(self, other: "FileController") -> None:
        """Go on with another window's work, saved or not."""
        self.begin(other._solving().content()(), other.document.path, other.digest)
        self.workbook = other.workbook
        if other.document.modified:
            self.document.undo_stack.resetClean()

    def let_go(self) -> None:
        """Another window has taken over, so this one closes without a question."""
        self.document.path = self.workbook = None
        self.document.undo_stack.setClean()

    def new(self, then: Callable[[], object] | None = None) -> None:
        from vaxgui.ui.shell.new_dialog import ask_for_new_scenario  # loads pydantic

        def use(data: Data) -> None:
            self.begin(data)
            self.created.emit()
            self.document.undo_stack.resetClean()
            if then:
                when_free(self._window, then)

        if self.may_discard():
            ask_for_new_scenario(self._window, use)

    def close(self) -> None:
        if self.may_discard():
            self.begin({})

    def open(self) -> None:
        kinds = f"{tr('Scenarios and exported workbooks')} (*{SUFFIX} *.xlsx *.ods);;{tr('All files')} (*)"
        name, _ = QFileDialog.getOpenFileName(self._window, tr("Open a scenario"), str(self._folder()), kinds)
        if name:
            self.open_path(Path(name))

    def open_path(self, path: Path) -> bool:
        path = path.absolute()
        read = self._try_to_read(path)
        finish_typing()
        again = path == (self.document.path or self.workbook) and not self.document.modified  # a reload
        if read is None or not (again or self.may_discard()):
            return False
        if path == self.document.path and read[1] != self.digest:  # it may just have been saved
            read = self._try_to_read(path) or read
        data, digest = read
        self.begin(data, path if digest else None, digest)
        self.workbook = None if digest else path
        recent.remember(path)
        return True

    def _try_to_read(self, path: Path) -> tuple[Data, str | None] | None:
        try:
            return wait_for(self.document.worker, lambda: _read(path))
        except VaxguiError as error:
            if is_reachable(path.parent) and not os.path.exists(path):
                recent.forget(path)
            tell(self._window, tr("{file} could not be opened.", file=path.name), str(error))
            return None

    def open_example(self, name: str) -> None:
        if self.may_discard():
            self.begin(example_data(name))

    def reload(self) -> None:
        finish_typing()
        path, question = self.document.path, tr("Reload the file, and lose your unsaved changes?")
        if self.document.modified and not confirm(self._window, question, "", tr("Reload")):
            return
        if path and (read := self._try_to_read(path)):
            self.begin(read[0], path if read[1] else None, read[1])

    def may_discard(self) -> bool:
        """Ask about what only the window holds. False if the user wants to stay, or saving failed."""
        finish_typing()
        if self.document.modified:
            question, more = tr("Save the changes to “{name}”?", name=self.title), ""
        elif lost := self._lost_file():
            question = tr("Save “{name}”?", name=self.title)
            more = tr(
                "{file} has been changed, damaged or removed since it was opened or saved. This window may "
                "hold the only copy of the scenario as you see it.",
                file=lost.name,
            )
        else:
            return True
        titles = {
            Role.AcceptRole: tr("&Save"),
            Role.DestructiveRole: tr("&Don't Save"),
            Role.RejectRole: tr("Cancel"),
        }
        answer = ask(self._window, question, more, titles)
        return self.save() if answer == Role.AcceptRole else answer == Role.DestructiveRole

    def _lost_file(self) -> Path | None:
        """Looked at now, since not every drive announces changes."""
        path, digest = self.document.path or self.workbook, self.digest
        return None if not path or wait_for(self.document.worker, lambda: _is_intact(path, digest)) else path

    def save(self) -> bool:
        path = self.document.path
        return self._save_over(path) if path else self.save_as()

    def _save_over(self, path: Path) -> bool:
        if wait_for(self.document.worker, lambda: digest_of(path)) in (self.digest, None):
            return self._save_to(path)
        titles = {
            Role.AcceptRole: tr("Save &As…"),
            Role.DestructiveRole: tr("&Replace"),
            Role.RejectRole: tr("Cancel"),
        }
        more = tr("Replacing it loses the changes that were made there.")
        answer = ask(self._window, tr("{file} has changed on disk.", file=path.name), more, titles)
        if answer == Role.AcceptRole:
            return self.save_as()
        return answer == Role.DestructiveRole and self._save_to(path)

    def save_as(self) -> bool:
        finish_typing()
        known = self.document.path or self.workbook
        name = known.stem if known else self.title
        path = ask_where(self._window, tr("Save the scenario"), name, tr("Scenario"), SUFFIX, self._folder())
        return path is not None and self._save_to(path)

    def _folder(self) -> Path:
        files = (self.document.path, self.workbook, *recent.recent_files()[:1])
        return first_reachable(*(file.parent for file in files if file))

    def _save_to(self, path: Path) -> bool:
        finish_typing()
        data, content = self.document.data, self._solving().content()
        try:
            digest = wait_for(self.document.worker, lambda: _write(content(), path))
        except VaxguiError as error:
            tell(self._window, tr("The scenario was not saved."), str(error))
            return False
        self.document.path = path
        self._tie(path, digest)
        if self.document.data is data:
            self.document.undo_stack.setClean()
        else:  # background work made an edit while the file was being written
            self.document.undo_stack.resetClean()
        recent.remember(path)
        self.saved.emit()
        return True

    def _tie(self, path: Path | None, digest: str | None) -> None:
        self.digest = self._reported = digest
        self._watch(path)
        self.disk_changed.emit("")

    def _watch(self, path: Path | None) -> None:
        """A file that is replaced, as most programs save, drops out of the watch."""
        if watched := self._watcher.files():
            self._watcher.removePaths(watched)
        if path and self.on_disk:
            self._watcher.addPath(str(path))

    def _wait_for_writer(self) -> None:
        self._settle.start()

    def look_at_disk(self) -> None:
        path, worker = self.document.path, self.document.worker
        if path and worker:
            worker.submit(lambda _: digest_of(path), lambda digest: self._compare(path, digest))

    def _compare(self, path: Path, digest: str | None) -> None:
        if path != self.document.path or digest == self._reported:
            return
        self._reported = digest
        self._watch(path)
        if digest is None:
            self.document.undo_stack.resetClean()  # the window now holds the only copy
            text = tr("{file} is no longer on disk. Save to keep this scenario.", file=path.name)
        else:
            text = "" if digest == self.digest else tr("{file} has changed on disk.", file=path.name)
        self.disk_changed.emit(text)
