"""Finding the program's own files, and writing a user's so that a failure leaves the old one whole."""

import contextlib
import ctypes
import errno
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from pathlib import Path

from vaxgui.errors import SaveError
from vaxgui.text.translation import tr

# Antivirus and sync clients hold a new file for a moment. These are the seconds between tries.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)
_HELD = (errno.EACCES, errno.EPERM, errno.EBUSY)
_TEMPORARY = re.compile(r"\.vaxgui-[0-9a-f]{12}\.tmp")
_STALE_SECONDS = 24 * 3600  # a younger one may be a colleague's, on a drive whose clock is hours out
_written: ContextVar[list[str]] = ContextVar("written")

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
WORKBOOK_STARTS = (b"PK\x03\x04", OLD_EXCEL)  # the first bytes of a zip archive, and of an .xls


def resource(kind: str, *names: str) -> Path:
    """A wheel and a bundle have these inside the package. A checkout has resources/ and docs/guide/."""
    package = Path(__file__).parent
    if (package / "resources" / kind).is_dir():
        return package.joinpath("resources", kind, *names)
    return package.parent.joinpath("docs" if kind == "guide" else "resources", kind, *names)


def real_path(path: str | os.PathLike[str]) -> Path:
    """With links followed, if the drive can say where they lead: some that Windows mounts cannot."""
    try:
        return Path(os.path.realpath(path))
    except OSError:
        return Path(os.path.abspath(path))


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Write beside the target, then swap it in. Raises `SaveError`, saying what to do."""
    write_together({os.fspath(path): content})


def write_together(contents: Mapping[str, bytes]) -> None:
    """As `write_atomically`, for all of these paths or none."""
    path, earlier = "", _written.get([])
    swaps: dict[str, _Swap] = {}
    try:
        for path, content in contents.items():
            if Path(path).is_char_device() or Path(path).is_fifo():
                Path(path).write_bytes(content)  # a device or pipe must be written to, never replaced
            else:
                swaps[path] = _Swap(real_path(path))
                swaps[path].prepare(content, undoable=len(contents) > 1)
        for path in swaps:
            swaps[path].make()
    except BaseException as error:
        stuck = [name for name, swap in swaps.items() if not swap.undone()]
        if not isinstance(error, OSError):
            raise
        raise SaveError(_failure(path, error, stuck, bool(earlier))) from error
    finally:
        for swap in swaps.values():
            swap.clear()
        for folder in {swap.target.parent for swap in swaps.values()}:
            _remove_stale(folder)
    earlier += swaps


@contextlib.contextmanager
def listing_written(written: list[str]) -> Iterator[None]:
    """For work with several outputs, which must name those that it wrote before it failed."""
    token = _written.set(written)
    try:
        yield
    finally:
        _written.reset(token)


def _failure(path: str, error: OSError, stuck: list[str], after_others: bool) -> str:
    facts = {"path": path, "advice": advice_on_writing(error)}
    if stuck:
        return tr(
            "Could not write {path}. {advice} Only these files are new, so do not use them with the rest: "
            "{files}",
            files=", ".join(map(os.path.basename, stuck)),
            **facts,
        )
    if after_others:
        return tr("Could not write {path}. {advice}", **facts)
    return tr("Could not write {path}. {advice} Nothing was overwritten.", **facts)


class _Swap:
    """One file's replacement. The old one is copied, not moved aside, so that a crash leaves none missing."""

    def __init__(self, target: Path) -> None:
        self.target = target
        self._new, self._old = (target.parent / f".vaxgui-{secrets.token_hex(6)}.tmp" for _ in range(2))
        self._before: os.stat_result | None = None
        self._made = False

    def prepare(self, content: bytes, undoable: bool) -> None:
        if self.target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "a folder")  # Windows would call it denied access
        if self.target.is_file():
            if not os.access(self.target, os.W_OK):
                raise PermissionError(errno.EACCES, "read-only")
            self._before = self.target.stat()
            if undoable:
                self._write(self._old, self.target.read_bytes())
        self._write(self._new, content)

    def _write(self, temporary: Path, content: bytes) -> None:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # the target is new, or its drive keeps no such rights
            shutil.copymode(self.target, temporary)
            _copy_access_list(self.target, temporary)

    def make(self) -> None:
        _replace_patiently(self._new, self.target)
        self._made = True

    def undone(self) -> bool:
        """Put back what was there, and say whether it is."""
        try:
            if self._made and self._before:
                _replace_patiently(self._old, self.target)
                with contextlib.suppress(OSError):  # the old file must not look like the new plan's
                    os.utime(self.target, ns=(self._before.st_atime_ns, self._before.st_mtime_ns))
            elif self._made:
                self.target.unlink()
        except OSError:
            return False
        return True

    def clear(self) -> None:
        for temporary in (self._new, self._old):
            with contextlib.suppress(OSError):
                temporary.unlink()


def _remove_stale(folder: Path) -> None:
    """The temporary files that a crash left."""
    with contextlib.suppress(OSError):
        for name in filter(_TEMPORARY.fullmatch, os.listdir(folder)):
            with contextlib.suppress(OSError):
                if time.time() - (folder / name).lstat().st_mtime > _STALE_SECONDS:
                    (folder / name).unlink()


def _copy_access_list(source: Path, copy: Path) -> None:
    """Who may open the file. A new one would get its folder's list."""
    if sys.platform == "win32":
        system, access_list, size = ctypes.windll.advapi32, 4, ctypes.c_ulong()  # DACL_SECURITY_INFORMATION
        system.GetFileSecurityW(str(source), access_list, None, 0, ctypes.pointer(size))
        rights = ctypes.create_string_buffer(size.value)
        if system.GetFileSecurityW(str(source), access_list, rights, size, ctypes.pointer(size)):
            system.SetFileSecurityW(str(copy), access_list, rights)
    elif sys.platform == "darwin":
        ctypes.CDLL(None).copyfile(bytes(source), bytes(copy), None, 1)  # COPYFILE_ACL
    else:
        with contextlib.suppress(PermissionError):
            os.chown(copy, -1, source.stat().st_gid)
        os.setxattr(copy, "system.posix_acl_access", os.getxattr(source, "system.posix_acl_access"))


def _replace_patiently(temporary: Path, target: Path) -> None:
    for pause in _PAUSES:
        try:
            return os.replace(temporary, target)
        except OSError as error:
            if error.errno not in _HELD:
                raise
        time.sleep(pause)
    return os.replace(temporary, target)


def advice_on_writing(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return tr("The disk is full. Free some space, or choose another drive.")
    if error.errno in (*_HELD, errno.EROFS):
        return tr(
            "The file is open in another program, such as Excel, or the file or its folder is read-only. "
            "Close it there, or choose another name or folder."
        )
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return tr("Its folder does not exist. Choose another folder.")
    if error.errno == errno.EISDIR:
        return tr("That is a folder. Give a file name.")
    return tr("{reason}. Choose another name or folder.", reason=error.strerror or error)


def why_unread(path: str | os.PathLike[str], error: OSError) -> str:
    """The system's own words are English on most systems, so the usual causes have ours."""
    if os.path.isdir(path):
        return tr("it is a folder")
    if isinstance(error, FileNotFoundError):
        return tr("there is no such file")
    if isinstance(error, PermissionError):
        return tr("access is denied, or another program holds it")
    return str(error.strerror or error)
