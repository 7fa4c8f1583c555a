"""From a file or pasted text to its sheets of cells."""

import os

from vaxgui.errors import InputError
from vaxgui.files import WORKBOOK_STARTS
from vaxgui.sheets.importing.source import size
from vaxgui.sheets.importing.source.cells import Source, SourceSheet
from vaxgui.sheets.importing.source.decoding import decode
from vaxgui.sheets.importing.source.delimited import read_delimited
from vaxgui.sheets.importing.source.workbooks import read_sheets
from vaxgui.task import Task
from vaxgui.text.questions import Note
from vaxgui.text.translation import tr

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


def load_file(
    path: str | os.PathLike[str],
    encoding: str | None = None,
    delimiter: str | None = None,
    task: Task | None = None,
) -> Source:
    return load_bytes(size.read_limited(path), encoding, delimiter, task)


def load_bytes(
    content: bytes, encoding: str | None = None, delimiter: str | None = None, task: Task | None = None
) -> Source:
    """The content decides what kind of file it is: names often lie."""
    if content.startswith(WORKBOOK_STARTS):
        book = read_sheets(content, task)
        return _source(list(book.sheets), *book.notes)
    text, guess = decode(content, encoding)
    note = tr(
        "The file does not say its encoding, and was read as {encoding}. Check the names.", encoding=guess
    )
    return _source([read_delimited(text, delimiter, task or Task())], *[Note(note, "encoding")] * bool(guess))


def load_text(text: str, delimiter: str | None = None, task: Task | None = None) -> Source:
    size.check_length(len(text))
    return _source([read_delimited(text, delimiter, task or Task())])


def _source(sheets: list[SourceSheet], *notes: Note) -> Source:
    if not any(any(row) for sheet in sheets for row in sheet.rows):
        raise InputError(tr("There is nothing to import: it is empty."))
    return Source(tuple(sheets), notes)
