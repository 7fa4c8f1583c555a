"""The largest table that is read. Anything larger is refused before it is unpacked."""

import io
import os
import zipfile
from pathlib import Path
from typing import BinaryIO

from vaxgui.errors import InputError

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 250_000_000
ROWS = 1_000_000
COLUMNS = 2_000
CELLS = 10_000_000


def read_limited(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return read_stream(file)
    except OSError as error:
        cause = "it is a folder" if Path(path).is_dir() else error.strerror or error
        raise InputError(f"Could not read {path}: {cause}.") from error


def read_stream(stream: BinaryIO) -> bytes:
    content = stream.read(FILE_BYTES + 1)
    if len(content) > FILE_BYTES:
        raise too_large(f"{FILE_BYTES // 10**6} MB")
    return content


def checked_workbook(content: bytes) -> zipfile.ZipFile:
    """The workbook's archive, if it unpacks to an acceptable size. `zipfile` never yields more of a
    member than the size that is checked here."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old Excel file (.xls), or one with a password. Save it in Excel as .xlsx, "
            "without a password."
        )
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError("This workbook is damaged or cut short. Save it again in Excel as .xlsx.") from error
    if sum(member.file_size for member in archive.infolist()) > UNPACKED_BYTES:
        raise too_large(f"{UNPACKED_BYTES // 10**6} MB once unpacked")
    return archive


def too_large(limit: str) -> InputError:
    return InputError(
        f"The file is past the limit of {limit}. Save the part that you need as a file of its own."
    )


def check_table(rows: int, columns: int, cells: int) -> None:
    if rows > ROWS or columns > COLUMNS or cells > CELLS:
        raise too_large(f"{ROWS:,} rows, {COLUMNS:,} columns and {CELLS:,} cells")
