"""A workbook for each region, which opens as that region's own scenario."""

import itertools
import os
import re
import unicodedata
from pathlib import Path

from vaxgui.errors import InputError
from vaxgui.files import write_together
from vaxgui.report.changes import orders
from vaxgui.report.result import Result
from vaxgui.report.share import result_of_region
from vaxgui.sheets.workbook.write import workbook_of
from vaxgui.task import Task
from vaxgui.text.translation import tr

NAME_CHARACTERS = 50  # of up to four bytes, within a file name's 255


def region_files(result: Result, folder: str | os.PathLike[str]) -> list[Path]:
    """In the regions' order. The date keeps weeks apart, and avoids the names that Windows reserves."""
    taken: dict[str, str] = {}
    for region in result.plan.scenario.regions:
        plain = "".join(sign if sign.isprintable() else " " for sign in region.name)
        words = re.sub(r'[<>:"/\\|?*]', " ", unicodedata.normalize("NFC", plain))[:NAME_CHARACTERS].split()
        stem = " ".join([str(result.dates[0]), *words]).rstrip(". ")
        names = itertools.chain([stem], (f"{stem} ({number})" for number in itertools.count(2)))
        name = next(name for name in names if name.casefold() not in taken)
        taken[name.casefold()] = name
    return [Path(folder, f"{name}.xlsx") for name in taken.values()]


def write_region_workbooks(result: Result, folder: str | os.PathLike[str], task: Task | None = None) -> None:
    """All are made before any is written, so that neither Stop nor a failure leaves two plans mixed."""
    if not (paths := region_files(result, folder)):
        raise InputError(tr("The scenario has no regions."))
    steps = (task or Task()).step(0, 1, tr("Writing the workbooks")).each(range(len(paths)))
    told = orders(result)
    contents = [workbook_of(result_of_region(result, row, told), step) for row, step in steps]
    write_together(dict(zip(map(str, paths), contents, strict=True)))
