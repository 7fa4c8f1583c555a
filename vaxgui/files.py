"""Finding the program's own files, and writing a user's so that a failure leaves the old one whole."""

import contextlib
import ctypes
import errno
import os
import secrets
import shutil
import sys
import time
from pathlib import Path

from vaxgui.errors import SaveError
from vaxgui.text.translation import tr

# Antivirus and sync clients hold a new file for a moment. These are the seconds between tries.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)
_HELD = (errno.EACCES, errno.EPERM, errno.EBUSY)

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
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():
            Path(path).write_bytes(content)  # a device or pipe must be written to, never replaced
        else:
            _write_and_swap(real_path(path), content)
    except OSError as error:
        message = tr(
            "Could not write {path}. {advice} Nothing was overwritten.", path=path, advice=_advice(error)
        )
        raise SaveError(message) from error


def _write_and_swap(target: Path, content: bytes) -> None:
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "a folder")  # Windows would call it denied access
    if target.is_file() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "read-only")
    temporary = target.parent / f".vaxgui-{secrets.token_hex(6)}.tmp"
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # the target is new, or its drive keeps no such rights
            shutil.copymode(target, temporary)
            _copy_access_list(target, temporary)
        _replace_patiently(temporary, target)
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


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


def _advice(error: OSError) -> str:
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
