"""Opening a scenario from either kind of file that holds one."""

import os
import zipfile
from pathlib import Path
from typing import Any

from vaxgui.files import OLD_EXCEL, WORKBOOK_STARTS
from vaxgui.scenario.file import data_of, read_bytes
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.validation.checks import validate
from vaxgui.sheets.workbook.marks import FORMAT_NAME

_INDEXES = ("xl/workbook.xml", "xl/workbook.bin", "content.xml")  # where each kind keeps its defined names
_LOOKED_AT = 20_000_000  # bytes


def read_any(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The plain data of a .vaxplan file or an exported workbook, told apart by content and not by name."""
    content = read_bytes(path)
    if not content.startswith(WORKBOOK_STARTS):
        return data_of(content)
    from vaxgui.sheets.workbook.read import workbook_data  # openpyxl is slow to import

    return workbook_data(content)


def is_workbook(path: Path) -> bool:
    """By its first bytes, as `read_any` judges. False if it cannot be read."""
    try:
        with path.open("rb") as file:
            return file.read(4) in WORKBOOK_STARTS
    except OSError:
        return False


def load_any(path: str | os.PathLike[str]) -> Scenario:
    return validate(read_any(path))


def is_exported_workbook(path: str | os.PathLike[str]) -> bool:
    """A quick look, which reads no sheet and never raises."""
    try:
        with Path(path).open("rb") as file:
            if file.read(4) == OLD_EXCEL:
                return FORMAT_NAME.encode() in file.read(_LOOKED_AT).replace(b"\0", b"")
            with zipfile.ZipFile(file) as archive:
                index = next(name for name in _INDEXES if name in archive.namelist())
                with archive.open(index) as part:
                    return FORMAT_NAME.encode() in part.read(_LOOKED_AT).replace(b"\0", b"")
    except Exception:  # a damaged archive can fail in any of its decompressors
        return False
