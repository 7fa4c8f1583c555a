"""From a file or pasted text to its sheets of cells."""

import os

from vaxgui.errors import InputError
from vaxgui.sheets.importing import size
from vaxgui.sheets.importing.delimited import read_delimited
from vaxgui.sheets.importing.source import Source
from vaxgui.sheets.importing.text import decode
from vaxgui.task import Task
from vaxgui.text.questions import Note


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
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from vaxgui.sheets.importing.xlsx import read_sheets  # openpyxl is slow to import

        return _not_empty(Source(tuple(read_sheets(content, task or Task()))))
    decoded = decode(content, encoding)
    source = load_text(decoded.text, delimiter, task)
    if not decoded.guessed:
        return source
    note = Note(
        f"The file does not say its encoding, and was read as {decoded.encoding}. Check the names.",
        "encoding",
    )
    return Source(source.sheets, (note,))


def load_text(text: str, delimiter: str | None = None, task: Task | None = None) -> Source:
    if len(text) > size.FILE_BYTES:
        raise size.too_large(f"{size.FILE_BYTES // 10**6} MB")
    return _not_empty(Source((read_delimited(text, delimiter, task or Task()),)))


def _not_empty(source: Source) -> Source:
    if not any(any(row) for sheet in source.sheets for row in sheet.rows):
        raise InputError("There is nothing to import: it is empty.")
    return source
