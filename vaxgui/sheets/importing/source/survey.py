"""A look inside a workbook before calamine reads it.

calamine makes room for every cell up to the furthest one, so the size must be known first. It also passes
over hidden rows, errors and formulas that were never calculated.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from html import unescape

from vaxgui.sheets.importing.source import size
from vaxgui.sheets.importing.source.binary_survey import survey_xlsb, surveyed_xls, xlsb_sheets
from vaxgui.sheets.importing.source.cells import UNCALCULATED
from vaxgui.sheets.importing.source.sheet_survey import Survey
from vaxgui.task import Task

_CHUNK = 1 << 18
_PREFIX = re.compile(r"(?<=[</ ])[a-z]+:(?=[a-z])")
_FORMULA = re.compile(r"<f[\s/>]")
_CELL = re.compile(r"<(?:c|(?:covered-)?table-cell)\b([^>]*?)(?:/>|>(.*?)</(?:c|[a-z-]*table-cell)>)", re.S)


def surveyed(content: bytes, task: Task) -> dict[str, Survey]:
    """By the sheets' names. Raises `InputError` if one with a table is too large."""
    if content[:2] != b"PK":
        return surveyed_xls(content, task)
    archive, surveys = size.checked_workbook(content), dict[str, Survey]()
    names = _sheet_names(archive)
    for path in archive.namelist():
        if path == "content.xml":
            _survey_xml(_pieces(archive, path, task), "", surveys)
            for survey in surveys.values():  # calamine reads all of an .ods at once
                survey.check()
        elif (name := names.get(path.lower())) is not None and path.lower().endswith(".bin"):
            survey_xlsb(archive.read(path), surveys.setdefault(name, Survey(name)), task)
        elif name is not None:
            _survey_xml(_pieces(archive, path, task), name, surveys)
    _apply_settings(archive, list(surveys.values()))
    size.check_table(0, 0, sum(row.height * row.width for row in surveys.values() if not row.far_cell))
    return surveys


def _apply_settings(archive: zipfile.ZipFile, surveys: list[Survey]) -> None:
    """Programs that cannot calculate store 0 for every formula, and ask Excel to do it on opening."""
    book = next((archive.read(path) for path in archive.namelist() if path.endswith("workbook.xml")), b"")

    def is_set(tag: str, name: str) -> bool:
        return any(_attribute(own, name) in ("1", "true") for own in _tags(book, tag))

    pending = is_set("calcPr", "fullCalcOnLoad") and not any(survey.calculated for survey in surveys)
    for survey in surveys:
        survey.from_1904 = is_set("workbookPr", "date1904")
        survey.faults |= dict.fromkeys(survey.zeros if pending else (), UNCALCULATED)


def _attribute(tag: str, name: str, default: str = "") -> str:
    found = re.search(rf"""\s{name}=(["'])(.*?)\1""", tag) if name in tag else None
    return unescape(found[2]) if found else default


def _sheet_names(archive: zipfile.ZipFile) -> dict[str, str]:
    """By their paths in an .xlsx or .xlsb, in lower case. A chart sheet's file may be named like a
    worksheet's."""
    names: dict[str, str] = {}
    for book in (path for path in archive.namelist() if re.search(r"(^|/)workbook\.(xml|bin)$", path)):
        folder, file = posixpath.split(book)
        links = _tags(archive.read(posixpath.join(folder, "_rels", f"{file}.rels")), "Relationship")
        targets = {
            _attribute(tag, "Id"): posixpath.join("/", folder, _attribute(tag, "Target")) for tag in links
        }
        if file.endswith(".bin"):
            sheets = xlsb_sheets(archive.read(book))
        else:
            sheets = (
                (_attribute(tag, "id"), _attribute(tag, "name")) for tag in _tags(archive.read(book), "sheet")
            )
        names |= {
            posixpath.normpath(targets[link]).lstrip("/").lower(): name
            for link, name in sheets
            if link in targets
        }
    return names


def _tags(xml: bytes, name: str) -> list[str]:
    return re.findall(
        rf"""<(?:\w+:)?{name}\s(?:[^>"]|"[^"]*")*>""", _PREFIX.sub("", xml.decode(errors="replace"))
    )


def _pieces(archive: zipfile.ZipFile, path: str, task: Task) -> Iterator[str]:
    """The XML without prefixes, cut after each row."""
    rest = ""
    with archive.open(path) as part:
        while chunk := part.read(max(_CHUNK, len(rest))):
            task.raise_if_stopped()
            if b"<!DOCTYPE" in chunk:
                raise size.damaged()
            *rows, rest = re.split(r"</(?:\w+:)?(?:table-)?row>", rest + chunk.decode(errors="replace"))
            yield from (_PREFIX.sub("", row) if ":" in row else row for row in rows)


def _survey_xml(pieces: Iterator[str], name: str, surveys: dict[str, Survey]) -> None:
    survey, last = surveys.setdefault(name, Survey(name)), 0
    for piece in pieces:
        tag, first = "", last + 1
        for kind, tag in re.findall(r"<(table|(?:table-)?row)(\s[^>]*|/?)>", piece):
            if kind == "table":
                name = _attribute(tag, "name")
                survey, last = surveys.setdefault(name, Survey(name)), 0
            else:
                first = int(_attribute(tag, "r") or last + 1)
                last = first + int(_attribute(tag, "number-rows-repeated", "1")) - 1
        if width := _survey_row(piece, first, survey):
            survey.reach(last, width, piece.count("</c>") > 1 or "table-cell" in piece)
            if {_attribute(tag, "hidden"), _attribute(tag, "visibility")} & {
                "1",
                "true",
                "collapse",
                "filter",
            }:
                survey.hidden_rows += range(first, last + 1)


def _survey_row(row: str, number: int, survey: Survey) -> int:
    """Returns the number of the last column that holds anything."""
    cells, column, width = _CELL.findall(row), 0, 0
    if cells and cells[-1][1] and " r=" in cells[-1][0] and not _FORMULA.search(row) and '"e"' not in row:
        cells = cells[-1:]
    for tag, content in cells:
        letters = _attribute(tag, "r").rstrip("0123456789")
        column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) or (
            column + int(_attribute(tag, "number-columns-repeated", "1"))
        )
        width = column if content or "value" in tag else width
        if (
            _FORMULA.search(content)
            and not re.search("<v[^/>]*>[^<]", content)
            and _attribute(tag, "t") != "str"
        ):
            survey.faults[number, column - 1] = UNCALCULATED
        elif _attribute(tag, "t") == "e" or 'value-type="error"' in tag:
            survey.faults[number, column - 1] = "".join(re.findall("<[vp]>([^<]*)", content)) or "#N/A"
        elif _FORMULA.search(content) and "<v>0</v>" in content:
            survey.zeros.append((number, column - 1))
        elif _FORMULA.search(content):
            survey.calculated = True
        if spanned := _attribute(tag, "number-rows-spanned"):
            survey.merged.append(((number - 1, column - 1), (number + int(spanned) - 2, column - 1)))
    return width
