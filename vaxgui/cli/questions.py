"""The importer's questions in the terminal: each answer is the flags that give it."""

import shlex
from collections.abc import Sequence

from vaxgui.text.formats import count
from vaxgui.text.questions import Ambiguous, Answer
from vaxgui.text.translation import tr

MARKS = {"point": ".", "comma": ","}
_ARGUMENTS = {
    "sheet": "NAME",
    "header_row": "N",
    "date": "COLUMN",
    "doses": "COLUMN",
    "vaccine": "COLUMN",
    "expires": "COLUMN",
    "add_up": "COLUMN",
    "role": "COLUMN=ROLE",
    "rename": "OLD=NEW",
    "where": "COLUMN=VALUE",
    "exclude": "COLUMN=VALUE",
    "date_order": "dmy|mdy|ymd",
    "year": "YEAR",
    "weeks": "iso|sunday",
    "decimal": "point|comma",
    "multiply": "N",
    "confirm": "dates|measure|total",
    "encoding": "NAME",
}
_OPPOSITES = {choice: f"--no-{choice}" for choice in ("restarts", "corrections", "repeats", "swapped")}
_OPPOSITES["cumulative"] = "--per-period"


def flag_of(choice: str) -> str:
    """As a hint shows it."""
    rest = f" / {_OPPOSITES[choice]}" if choice in _OPPOSITES else f" {_ARGUMENTS.get(choice, '')}"
    return f"{_flag(choice)}{rest}".strip()


def advice(questions: Sequence[Ambiguous]) -> str:
    lines = []
    for question in questions:
        settle = tr("Settle it with {flag}", flag=flag_of(question.choice))
        lines += [
            str(question),
            settle + (":" if question.answers else "."),
            *map(_line, question.answers[:12]),
        ]
    return "\n".join(lines)


def _flag(choice: str) -> str:
    return "--" + choice.replace("_", "-")


def _line(answer: Answer) -> str:
    """What follows # is a comment to the shell, so the whole line can be copied."""
    remarks = [answer.label] if answer.choice not in ("doses", "date", "expires", "sheet", "year") else []
    remarks += [tr("{total} in all", total=count(answer.total))] if answer.total is not None else []
    return f"  {flags_for(answer)}" + (f"    # {'; '.join(remarks)}" if remarks else "")


def flags_for(answer: Answer) -> str:
    flag, value = _flag(answer.choice), answer.value
    if isinstance(value, bool):
        return flag if value else _OPPOSITES[answer.choice]
    if answer.choice == "decimal":
        value = next(name for name, mark in MARKS.items() if mark == value)
    values = value if isinstance(value, tuple) else [f"{value:.15g}" if isinstance(value, float) else value]
    texts = ("=".join(own) if isinstance(own, tuple) else str(own) for own in values)
    return " ".join(f"{flag} {shlex.quote(text)}" for text in texts)
