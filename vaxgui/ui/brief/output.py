"""Where a brief goes: a PDF file, with or without a window."""

import os

from PySide6.QtCore import QBuffer, QLocale
from PySide6.QtGui import QPageSize, QPdfWriter

from vaxgui.files import write_atomically
from vaxgui.report.brief import Brief
from vaxgui.ui.brief.page import draw
from vaxgui.ui.offscreen import start_offscreen

PAPERS = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
_USING_LETTER = ("BZ", "CA", "CL", "CO", "CR", "GT", "MX", "NI", "PA", "PH", "PR", "SV", "US", "VE")


def local_paper() -> str:
    return "letter" if QLocale.territoryToCode(QLocale.system().territory()) in _USING_LETTER else "a4"


def write_pdf(brief: Brief, path: str | os.PathLike[str], paper: str) -> None:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(PAPERS[paper]))
    writer.setTitle(brief.title[:200])
    writer.setCreator("vaxgui")
    draw(brief, writer)
    write_atomically(path, bytes(buffer.data().data()))


def write_without_a_display(brief: Brief, path: str | os.PathLike[str], paper: str) -> None:
    start_offscreen()
    write_pdf(brief, path, paper)
