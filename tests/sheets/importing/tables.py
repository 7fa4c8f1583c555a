"""Reading small tables in tests."""

import dataclasses
import io

import openpyxl

from vaxgui.scenario.mapping import Mapping
from vaxgui.sheets.importing.editing import edited
from vaxgui.sheets.importing.reading import attempt, read_figures
from vaxgui.sheets.importing.source.load import load_bytes
from vaxgui.sheets.importing.state import Wanted
from vaxgui.task import Task

WANTED = [field.name for field in dataclasses.fields(Wanted)]


def read(content, *answers, mapping=None, reader=read_figures, **choices):
    """The `choices` are fields of `Wanted`, or edits of the mapping. The `answers` come after them."""
    mapping = mapping or Mapping()
    edits = [own for own in choices.items() if own[0] not in WANTED] + [own[1:3] for own in answers]
    for choice, value in edits:
        mapping = edited(mapping, choice, value)
    wanted = Wanted(**{name: value for name, value in choices.items() if name in WANTED})
    source = load_bytes(content.encode() if isinstance(content, str) else content)
    return reader(source, wanted, mapping, Task())


def figures(content, **choices):
    reading = read(content, **choices)
    assert reading.problem is None, reading.problem
    return [(figure.date.isoformat(), figure.vaccine, figure.doses) for figure in reading.figures]


def notes(content, **choices):
    return "\n".join(note.text for note in read(content, **choices).notes)


def can_reach(totals, text, *answers, **choices):
    """Whether some answers, at most four, lead to one of these totals."""
    reading = read(text, *answers, reader=attempt, **choices)
    if reading.problem is None:
        return reading.total in totals
    offered = getattr(reading.problem, "answers", ()) if len(answers) < 4 else ()
    return any(can_reach(totals, text, *answers, own, **choices) for own in offered)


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
