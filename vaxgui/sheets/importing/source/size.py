"""The largest table that is read. Anything larger is refused before it is unpacked."""

import io
import os
import zipfile
from pathlib import Path
from typing import BinaryIO

from vaxgui.errors import InputError
from vaxgui.files import why_unread
from vaxgui.text.formats import count
from vaxgui.text.translation import tr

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
        cause = why_unread(path, error)
        raise InputError(tr("Could not read {path}: {cause}.", path=path, cause=cause)) from error


def read_stream(stream: BinaryIO) -> bytes:
    content = stream.read(FILE_BYTES + 1)
    check_length(len(content))
    return content


def check_length(length: int) -> None:
    if length > FILE_BYTES:
        raise _too_large(tr("{size} MB", size=FILE_BYTES // 10**6))


def checked_workbook(content: bytes) -> zipfile.ZipFile:
    """The workbook's archive, if it unpacks to an acceptable size. `zipfile` never yields more of a
    member than the size that is checked here."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise damaged() from error
    if sum(member.file_size for member in archive.infolist()) > UNPACKED_BYTES:
        raise _too_large(tr("{size} MB once unpacked", size=UNPACKED_BYTES // 10**6))
    return archive


def fits(rows: int, columns: int, cells: int) -> bool:
    return rows <= ROWS and columns <= COLUMNS and cells <= CELLS


def check_table(rows: int, columns: int, cells: int) -> None:
    if not fits(rows, columns, cells):
        raise past_the_table_limit()


def past_the_table_limit() -> InputError:
    limits = {"rows": count(ROWS), "columns": count(COLUMNS), "cells": count(CELLS)}
    return _too_large(tr("{rows} rows, {columns} columns and {cells} cells", **limits))


def damaged() -> InputError:
    return InputError(tr("The workbook has a password, or is damaged or cut short. Save it again as .xlsx."))


def _too_large(limit: str) -> InputError:
    text = tr("The file is past the limit of {limit}. Save the part that you need on its own.", limit=limit)
    return InputError(text)
