"""What an import has to say, or to ask. Each names the choice that settles it, so that the preview can
show the control and the command line the flag."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from vaxgui.errors import InputError


class Note(NamedTuple):
    text: str
    choice: str = ""


class Answer(NamedTuple):
    label: str
    choice: str
    value: Any


class Ambiguous(InputError):
    """The file can be read in more than one way. `choice` is a field of `Choices`."""

    def __init__(self, question: str, choice: str, answers: Sequence[Answer] = ()) -> None:
        super().__init__(question)
        self.choice = choice
        self.answers = tuple(answers)


def quoted(text: object) -> str:
    shown = "".join(sign if sign.isprintable() else " " for sign in str(text)[:61])
    return f"“{shown[:59]}…”" if len(shown) > 60 else f"“{shown}”"


def listed(items: Sequence[object], most: int = 6) -> str:
    shown = [str(item) for item in items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def names(items: Sequence[object], most: int = 6) -> str:
    return listed([*map(quoted, items[:most]), *items[most:]], most)


def rows(numbers: Sequence[int]) -> str:
    distinct = sorted(set(numbers))
    return f"{'row' if len(distinct) == 1 else 'rows'} {listed(distinct)}"
