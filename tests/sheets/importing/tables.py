"""Reading small tables in tests."""

import io

import openpyxl

from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.load import load_bytes
from vaxgui.sheets.importing.reading import read_figures


def read(content, **choices):
    return read_figures(
        load_bytes(content.encode() if isinstance(content, str) else content), Choices(**choices)
    )


def figures(content, **choices):
    reading = read(content, **choices)
    assert reading.problem is None
    return [(figure.date.isoformat(), figure.vaccine, figure.doses) for figure in reading.figures]


def notes(content, **choices):
    return "\n".join(note.text for note in read(content, **choices).notes)


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
