"""The cells of a file, before anything is known of their meaning."""

import datetime as dt
from dataclasses import dataclass

from vaxgui.text.questions import Note

# An empty cell is "". Rows are tuples, which the garbage collector need not visit: it would stall the window.
Cell = str | float | dt.date
Row = tuple[Cell, ...]


@dataclass(frozen=True, eq=False)
class Sheet:
    """`delimiter` is "" for a workbook's sheet. `hidden_rows` count from 1."""

    name: str
    rows: list[Row]
    delimiter: str = ""
    hidden: bool = False
    hidden_rows: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Source:
    sheets: tuple[Sheet, ...]
    notes: tuple[Note, ...] = ()


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return cell.isoformat() if isinstance(cell, dt.date) else f"{cell:.15g}"


def tidy(text: str) -> str:
    """With single plain spaces, and without the invisible marks that come with text copied from the web."""
    if text.isascii():
        return " ".join(text.split())
    return " ".join(text.translate(_INVISIBLE).split())


_INVISIBLE = dict.fromkeys([0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF, *range(0x202A, 0x202F)])
