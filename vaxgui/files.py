"""Writing a file so that a failure leaves the old one whole."""

import contextlib
import errno
import os
import secrets
import shutil
from pathlib import Path

from vaxgui.errors import SaveError


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Write beside the target, then swap it in. Raises `SaveError`, saying what to do."""
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".vaxgui-{secrets.token_hex(6)}.tmp"
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():
            Path(path).write_bytes(content)  # a device or pipe must be written to, never replaced
            return
        if target.is_file() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise SaveError(f"Could not write {path}: {_advice(error)} Nothing was overwritten.") from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def _advice(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space, or choose another drive."
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
        return (
            "the file is open in another program, such as Excel, or the file or its folder is read-only. "
            "Close it there, or choose another name or folder."
        )
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return "its folder does not exist. Choose another folder."
    if error.errno == errno.EISDIR:
        return "that is a folder. Give a file name."
    return f"{error.strerror or error}. Choose another name or folder."
