"""A look inside a workbook before calamine reads it.

calamine makes room for every cell up to the furthest one, so the size must be known first. It also passes
over hidden rows, errors and formulas that were never calculated.
"""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from pathlib import PurePosixPath

from vaxgui.sheets.importing import size
from vaxgui.task import Task

_CHUNK = 1 << 18
_PREFIX = re.compile(r"(?<=[</ ])[a-z]+:(?=[a-z])")
_CELL = re.compile(r"<(?:c|(?:covered-)?table-cell)\b([^>]*?)(?:/>|>(.*?)</(?:c|[a-z-]*table-cell)>)", re.S)


@dataclass
class Survey:
    """`faults` are by row number and by column from 0. `merged` has first and last cells, from 0."""

    hidden_rows: list[int] = field(default_factory=list)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, height: int, width: int) -> None:
        self.height, self.width = max(self.height, height), max(self.width, width)
        size.check_table(self.height, self.width, self.height * self.width)


def surveyed(archive: zipfile.ZipFile, task: Task) -> dict[str, Survey]:
    """By the sheets' names. Raises `InputError` if one is too large."""
    surveys: dict[str, Survey] = {}
    names = _sheet_names(archive)
    for path in archive.namelist():
        if re.search(r"sheets/[^/]+\.bin$", path):
            _survey_binary(archive.read(path), task)
        elif path == "content.xml" or PurePosixPath(path).name in names:
            _survey_xml(_pieces(archive, path, task), names.get(PurePosixPath(path).name, ""), surveys)
    size.check_table(0, 0, sum(survey.height * survey.width for survey in surveys.values()))
    return surveys


def _attribute(tag: str, name: str, default: str = "") -> str:
    found = re.search(rf"""\s{name}=(["'])(.*?)\1""", tag) if name in tag else None
    return unescape(found[2]) if found else default


def _sheet_names(archive: zipfile.ZipFile) -> dict[str, str]:
    """By the names of their files in an .xlsx."""
    parts = (path for path in archive.namelist() if re.search(r"workbook\.xml(\.rels)?$", path))
    text = _PREFIX.sub("", "".join(archive.read(path).decode(errors="replace") for path in parts))
    tags = re.findall(r"""<(?:sheet|(?:\w+:)?Relationship)\s(?:[^>"]|"[^"]*")*>""", text)
    files = {_attribute(tag, "Id"): PurePosixPath(_attribute(tag, "Target")).name for tag in tags}
    return {files[_attribute(tag, "id")]: _attribute(tag, "name") for tag in tags if tag[1:6] == "sheet"}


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
    survey, last = surveys.setdefault(name, Survey()), 0
    for piece in pieces:
        tag, first = "", last + 1
        for kind, tag in re.findall(r"<(table|(?:table-)?row)(\s[^>]*|/?)>", piece):
            if kind == "table":
                survey, last = surveys.setdefault(_attribute(tag, "name"), Survey()), 0
            else:
                first = int(_attribute(tag, "r") or last + 1)
                last = first + int(_attribute(tag, "number-rows-repeated", "1")) - 1
        if width := _survey_row(piece, first, survey):
            survey.reach(last, width)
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
    if cells and cells[-1][1] and " r=" in cells[-1][0] and "<f" not in row and '"e"' not in row:
        cells = cells[-1:]
    for tag, content in cells:
        letters = _attribute(tag, "r").rstrip("0123456789")
        column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) or (
            column + int(_attribute(tag, "number-columns-repeated", "1"))
        )
        width = column if content or "value" in tag else width
        if "<f" in content and not re.search("<v[^/>]*>[^<]", content) and _attribute(tag, "t") != "str":
            survey.faults[number, column - 1] = "#UNCALCULATED"
        elif _attribute(tag, "t") == "e" or 'value-type="error"' in tag:
            survey.faults[number, column - 1] = "".join(re.findall("<[vp]>([^<]*)", content)) or "#N/A"
        if spanned := _attribute(tag, "number-rows-spanned"):
            survey.merged.append(((number - 1, column - 1), (number + int(spanned) - 2, column - 1)))
    return width


def _survey_binary(part: bytes, task: Task) -> None:
    """An .xlsb sheet is records: a kind and a length, 7 bits to a byte, then a row's or a cell's place."""
    survey, row = Survey(), 0
    record = re.compile(rb"([\x80-\xff]?[\0-\x7f])([\x80-\xff]{0,3}[\0-\x7f])")
    end = 0
    while found := record.match(part, end):
        place = int.from_bytes(part[found.end() : found.end() + 4], "little") + 1
        end = found.end() + sum((byte & 127) << 7 * power for power, byte in enumerate(found[2]))
        if found[1] == b"\0":
            row = place
            task.raise_if_stopped()
        elif 2 <= found[1][0] <= 11:
            survey.reach(row, place)
