"""What a reader asks when a text can be read in two ways, and how its messages name things."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from vaxgui.errors import InputError
from vaxgui.text import formats
from vaxgui.text.translation import trn


class Note(NamedTuple):
    text: str
    choice: str = ""


class Answer(NamedTuple):
    label: str
    choice: str
    value: Any
    total: int | None = None  # what the table then adds up to


class Ambiguous(InputError):
    """`choice` names what settles it, so that the window can show the control and the terminal the flag."""

    def __init__(self, question: str, choice: str, answers: Sequence[Answer] = ()) -> None:
        super().__init__(question)
        self.choice = choice
        self.answers = tuple(answers)


def either(question: str, choice: str, yes: str, no: str) -> Ambiguous:
    return Ambiguous(question, choice, [Answer(yes, choice, True), Answer(no, choice, False)])


def quoted(text: object) -> str:
    shown = "".join(sign if sign.isprintable() else " " for sign in str(text)[:61])
    return formats.in_quotes(f"{shown[:59]}…" if len(shown) > 60 else shown)


def some(items: Sequence[object], most: int = 6) -> str:
    more = [trn("{n} more", "{n} more", len(items) - most)] if len(items) > most else []
    return formats.listed([*map(str, items[:most]), *more])


def names(items: Sequence[object], most: int = 6) -> str:
    return some([*map(quoted, items[:most]), *items[most:]], most)


def rows(numbers: Sequence[int]) -> str:
    distinct = sorted(set(numbers))
    return trn("row {numbers}", "rows {numbers}", len(distinct), numbers=some(distinct))
