"""Opening and saving, without ever losing the user's work or someone else's."""

import hashlib
import re
import zipfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from vaxgui.errors import VaxguiError
from vaxgui.scenario.examples import example_data
from vaxgui.ui.document import Data, Document
from vaxgui.ui.save_as import ending_in
from vaxgui.ui.shell import recent
from vaxgui.ui.widgets.form import finish_typing
from vaxgui.ui.widgets.messages import Role, ask, tell
from vaxgui.ui.widgets.waiting import wait_for

SUFFIX = ".vaxplan"
_OPEN_FILTER = "Scenarios and exported workbooks (*.vaxplan *.xlsx);;All files (*)"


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
    from vaxgui.sheets.open_scenario import read_any

    data = read_any(path)
    return data, None if zipfile.is_zipfile(path) else digest_of(path)


def _write(data: Data, path: Path) -> str | None:
    from vaxgui.scenario.file import write_data

    write_data(data, path)
    return digest_of(path)


class FileController(QObject):
    """The document's tie to its file. `prepare` is called before a scenario is shown."""

    saved = Signal()
    disk_changed = Signal(str)  # what has happened to the file; empty when nothing has

    def __init__(self, window: QWidget, document: Document, prepare: Callable[[], object]) -> None:
        super().__init__(window)
        self._window, self._document, self._prepare = window, document, prepare
        self.digest: str | None = None
        self.workbook: Path | None = None
        self._reported: str | None = None
        self._watcher = QFileSystemWatcher(self)
        self._settle = QTimer(self, singleShot=True, interval=300)
        self._settle.timeout.connect(self.look_at_disk)
        self._watcher.fileChanged.connect(self._wait_for_writer)

    @property
    def title(self) -> str:
        name = self._document.data.get("name")
        if self._document.path:
            return self._document.path.name
        return " ".join(name.split())[:80] if isinstance(name, str) and name.strip() else "Untitled"

    def begin(self, data: Data, path: Path | None = None, digest: str | None = None) -> None:
        """Replace the document without asking."""
        self._prepare()
        finish_typing()
        self.workbook = None
        self._tie(path, digest)
        self._document.load(data, path)

    def open(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", str(recent.usual_folder()), _OPEN_FILTER)
        if name:
            self.open_path(Path(name))

    def open_path(self, path: Path) -> bool:
        path = path.absolute()
        read = self._try_to_read(path)
        if read is None or not self.may_discard():
            return False
        if path == self._document.path and read[1] != self.digest:  # it may just have been saved
            read = self._try_to_read(path) or read
        data, digest = read
        self.begin(data, path if digest else None, digest)
        self.workbook = None if digest else path
        recent.remember(path)
        return True

    def _try_to_read(self, path: Path) -> tuple[Data, str | None] | None:
        try:
            return wait_for(self._document.worker, lambda: _read(path))
        except VaxguiError as error:
            if not path.exists():
                recent.forget(path)
            tell(self._window, f"{path.name} could not be opened.", str(error))
            return None

    def open_example(self, name: str) -> None:
        if self.may_discard():
            self.begin(example_data(name))

    def reload(self) -> None:
        path, choices = self._document.path, {"Cancel": Role.RejectRole, "&Reload": Role.DestructiveRole}
        finish_typing()
        question = "Reload the file, and lose your unsaved changes?"
        if self._document.modified and ask(self._window, question, "", choices) != "Reload":
            return
        if path and (read := self._try_to_read(path)):
            self.begin(read[0], path if read[1] else None, read[1])

    def may_discard(self) -> bool:
        """Ask about unsaved changes. False if the user wants to stay, or saving failed."""
        finish_typing()
        if not self._document.modified:
            return True
        choices = {"&Save": Role.AcceptRole, "&Don't Save": Role.DestructiveRole, "Cancel": Role.RejectRole}
        answer = ask(
            self._window, f"Save the changes to “{self.title}”?", "Otherwise they are lost.", choices
        )
        return self.save() if answer == "Save" else answer == "Don't Save"

    def save(self) -> bool:
        path = self._document.path
        return self._save_over(path) if path else self.save_as()

    def _save_over(self, path: Path) -> bool:
        if wait_for(self._document.worker, lambda: digest_of(path)) in (self.digest, None):
            return self._save_to(path)
        choices = {
            "Save &As…": Role.AcceptRole,
            "&Overwrite": Role.DestructiveRole,
            "Cancel": Role.RejectRole,
        }
        more = "Overwriting it loses the changes that were made there."
        answer = ask(self._window, f"{path.name} has changed on disk since you opened it.", more, choices)
        return self.save_as() if answer == "Save As…" else answer == "Overwrite" and self._save_to(path)

    def save_as(self) -> bool:
        finish_typing()
        name, _ = QFileDialog.getSaveFileName(
            self._window, "Save As", str(self._suggested()), f"Scenarios (*{SUFFIX})"
        )
        if not name:
            return False
        path = ending_in(self._window, Path(name).absolute(), SUFFIX)
        return path is not None and self._save_to(path)

    def _suggested(self) -> Path:
        if known := self._document.path or self.workbook:
            return known.with_suffix(SUFFIX)
        return recent.usual_folder() / (re.sub(r'[<>:"/\\|?*]', "-", self.title).strip(". ") + SUFFIX)

    def _save_to(self, path: Path) -> bool:
        finish_typing()
        data = self._document.data
        try:
            digest = wait_for(self._document.worker, lambda: _write(data, path))
        except VaxguiError as error:
            tell(self._window, "The scenario was not saved.", str(error))
            return False
        self._document.path = path
        self._tie(path, digest)
        if self._document.data is data:
            self._document.undo_stack.setClean()
        else:  # background work made an edit while the file was being written
            self._document.undo_stack.resetClean()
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
        if path and path.exists():
            self._watcher.addPath(str(path))

    def _wait_for_writer(self) -> None:
        self._settle.start()

    def look_at_disk(self) -> None:
        path, worker = self._document.path, self._document.worker
        if path and worker:
            worker.submit(lambda _: digest_of(path), lambda digest: self._compare(path, digest))

    def _compare(self, path: Path, digest: str | None) -> None:
        if path != self._document.path or digest == self._reported:
            return
        self._reported = digest
        self._watch(path)
        if digest is None:
            self._document.undo_stack.resetClean()  # the window now holds the only copy
            self.disk_changed.emit(f"{path.name} is no longer on disk. Save to keep this scenario.")
        else:
            self.disk_changed.emit("" if digest == self.digest else f"{path.name} has changed on disk.")
