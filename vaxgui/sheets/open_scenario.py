"""Opening a scenario from either kind of file that holds one."""

import os
import zipfile
from typing import Any

from vaxgui.scenario.file import data_of, read_bytes
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.validation.checks import validate
from vaxgui.sheets.workbook.marks import FORMAT_NAME

_OFFICE_FILES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_any(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The plain data of a .vaxplan file or an exported workbook, told apart by content and not by name."""
    content = read_bytes(path)
    if not content.startswith(_OFFICE_FILES):
        return data_of(content)
    from vaxgui.sheets.workbook.read import workbook_data  # openpyxl is slow to import

    return workbook_data(content)


def load_any(path: str | os.PathLike[str]) -> Scenario:
    return validate(read_any(path))


def is_exported_workbook(path: str | os.PathLike[str]) -> bool:
    """A quick look, which reads no sheet and never raises."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as index:
            return FORMAT_NAME.encode() in index.read(1_000_000)
    except Exception:  # a damaged archive can fail in any of its decompressors
        return False
