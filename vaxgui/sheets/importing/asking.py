"""The questions that more than one stage asks."""

from collections.abc import Iterable, Sequence
from typing import Literal

from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.text.questions import Ambiguous, Answer, either, names, quoted
from vaxgui.text.translation import tr

MOST_ANSWERS = 12


def which_rows(
    finding: str,
    column: SourceColumn,
    offered: Sequence[str],
    unwanted: Sequence[str] = (),
    adding: Literal["first", "last", "never"] = "last",
) -> Ambiguous:
    """The answers leave out the `unwanted` values, keep one of those `offered`, or add all up."""
    answers = [
        Answer(tr("Only {label}", label=quoted(label)), "where", ((column.name, label),))
        for label in offered[: MOST_ANSWERS - 2]
    ]
    if unwanted:
        pairs = tuple((column.name, label) for label in unwanted)
        answers.insert(0, Answer(tr("Leave out {labels}", labels=names(unwanted, 3)), "exclude", pairs))
    if adding != "never":
        added = Answer(tr("Add them all up"), "add_up", column.name)
        answers.insert(0 if adding == "first" else len(answers), added)
    return Ambiguous(f"{finding} {tr('Which rows count?')}", "where", answers)


def holds(column: SourceColumn, labels: Sequence[str]) -> str:
    return tr("{column} has {names}.", column=quoted(column.name), names=names(labels, MOST_ANSWERS))


def read_columns(columns: Sequence[SourceColumn]) -> Answer:
    headings = tuple(column.name for column in columns)
    return Answer(" + ".join(headings), "doses", headings)


def ignore_columns(columns: Iterable[SourceColumn]) -> Answer:
    pairs = tuple((column.name, "ignore") for column in columns)
    return Answer(tr("Leave out {labels}", labels=names([name for name, _ in pairs], 3)), "role", pairs)


def skip_rows() -> Answer:
    return Answer(tr("Leave such rows out"), "skip_unreadable", True)


def corrections_or_not(finding: str, likely: bool = True) -> Ambiguous:
    answers = tr("They are corrections"), tr("They are doses used or sent on")
    question = either(f"{finding} {tr('What are they?')}", "corrections", *answers)
    question.answers = question.answers[:: 1 if likely else -1]
    return question
