"""A copy of unsaved work, kept apart from the user's own file, that outlives a killed process.

Each window has three files of one name: the copy, a note of where it came from, and a lock. A copy whose
lock can be taken belongs to no running window.
"""

import contextlib
import datetime as dt
import json
import logging
import uuid
from dataclasses import asdict, dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer, Signal
from PySide6.QtWidgets import QWidget

from vaxgui.errors import SaveError, VaxguiError
from vaxgui.files import write_atomically
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data
from vaxgui.ui.shell.file_controller import SUFFIX, FileController
from vaxgui.ui.widgets.messages import Role, ask
from vaxgui.ui.widgets.waiting import wait_for
from vaxgui.ui.worker import Job

DELAY_MILLISECONDS = 500
log = logging.getLogger(__name__)


def own_folder() -> Path:
    """For the log and the recovery copies."""
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation))


@dataclass(frozen=True)
class _Origin:
    title: str = ""
    path: str | None = None
    digest: str | None = None
    modified: bool = True


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process is gone, however old
    return lock


def _write(copy: Path, data: Data, origin: _Origin) -> None:
    from vaxgui.scenario.file import write_data

    write_atomically(copy.with_suffix(".json"), json.dumps(asdict(origin)).encode())
    write_data(data, copy)


def _remove(copy: Path) -> None:
    for file in (copy, copy.with_suffix(".json")):
        with contextlib.suppress(OSError):
            file.unlink()


def _unsaved_work(copy: Path) -> tuple[Data, _Origin] | None:
    """None if the copy holds nothing that the user's own file lacks."""
    from vaxgui.scenario.file import read_data

    origin = _Origin()
    with contextlib.suppress(OSError, ValueError, TypeError):
        origin = _Origin(**json.loads(copy.with_suffix(".json").read_bytes()))
    data = read_data(copy)
    try:
        no_plan = {"saved_plan": None}
        if origin.path and read_data(origin.path) | no_plan == data | no_plan:
            return None
    except VaxguiError:  # the file is damaged or gone, so even an unedited copy is the only one
        return data, origin
    return (data, origin) if origin.modified else None


class Recovery(QObject):
    failed = Signal(str)

    def __init__(self, window: QWidget, files: FileController) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, files.document, files
        self.copy = own_folder() / "recovery" / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock_for(self.copy)
        self._job: Job | None = None
        self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._update)
        files.document.undo_stack.indexChanged.connect(self._schedule)
        files.document.undo_stack.cleanChanged.connect(self._schedule)
        files.disk_changed.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._timer.isActive():  # steady typing must not put it off for ever
            self._timer.start()

    def _origin(self) -> _Origin:
        path = str(self._document.path) if self._document.path else None
        return _Origin(self._files.title, path, self._files.digest, self._files.unsaved)

    def _claim(self) -> None:
        with contextlib.suppress(OSError):  # writing the copy then says what is wrong
            self.copy.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

    def _update(self) -> None:
        copy, data, origin, worker = self.copy, self._document.data, self._origin(), self._document.worker
        if worker is None or not (origin.modified or self._lock.isLocked()):
            return
        if self._job:
            self._job.cancel()
        self._claim()
        self._job = worker.submit(
            lambda _: _write(copy, data, origin) if origin.modified else _remove(copy),
            lambda _: None,
            self._warn,
        )

    def _warn(self, error: BaseException) -> None:
        log.warning("No recovery copy: %s", error)
        if not self._warned:
            self._warned = True
            self.failed.emit(tr("No recovery copy can be kept, so save often. {reason}", reason=error))

    def write_now(self) -> Path | None:
        """On this thread, for when nothing else can be relied on. None if there is no copy."""
        if not self._document.data:
            return None
        self._claim()
        try:
            _write(self.copy, self._document.data, self._origin())
        except SaveError as error:
            self._warn(error)
            return None
        return self.copy

    def close(self) -> None:
        """The user has saved or discarded everything. Call it once the worker has ended."""
        self._timer.stop()
        _remove(self.copy)
        self._lock.unlock()

    def offer(self) -> bool:
        """Offer what earlier runs left, newest first, until one is restored. The rest wait for next time."""
        for saved, copy in self._left_behind():
            lock = _lock_for(copy)
            if lock.tryLock(0):
                restored = self._offer(copy, saved)
                lock.unlock()
                if restored:
                    return True
        return False

    def _left_behind(self) -> list[tuple[float, Path]]:
        found = []
        with contextlib.suppress(OSError):  # a roaming profile's folder may be out of reach
            for copy in self.copy.parent.glob(f"*{SUFFIX}"):
                with contextlib.suppress(OSError):
                    found.append((copy.stat().st_mtime, copy))
        return sorted((item for item in found if item[1] != self.copy), reverse=True)

    def _offer(self, copy: Path, saved: float) -> bool:
        try:
            work = wait_for(self._document.worker, lambda: _unsaved_work(copy))
        except VaxguiError as error:
            log.warning("The recovery copy %s was left as it is: %s", copy, error)
            return False
        restored = work is not None and self._wanted(work[1], saved)
        if work and restored:
            data, origin = work
            self._files.begin(data, Path(origin.path) if origin.path else None, origin.digest)
            self._document.undo_stack.resetClean()
            self._files.look_at_disk()
            if not self.write_now():
                return True  # the old copy is still the only one
        _remove(copy)
        return restored

    def _wanted(self, origin: _Origin, saved: float) -> bool:
        text = tr(
            "vaxgui ended before your changes to “{name}” were saved.", name=origin.title or tr("Untitled")
        )
        when = dt.datetime.fromtimestamp(saved)
        more = tr(
            "There is a recovery copy from {date}, {time}. Restoring it changes no file until you save.",
            date=formats.day(when.date()),
            time=when.time().isoformat("minutes"),
        )
        titles = {Role.AcceptRole: tr("&Restore"), Role.DestructiveRole: tr("&Discard")}
        return ask(self._window, text, more, titles) != Role.DestructiveRole
