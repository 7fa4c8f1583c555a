"""From the bytes of a scenario file to plain data, with what is wrong said by line or by place."""

import json
from collections import Counter
from typing import Any

from vaxgui.files import WORKBOOK_STARTS
from vaxgui.scenario.validation.messages import quoted
from vaxgui.scenario.validation.problems import Place, Problem, ScenarioError
from vaxgui.text.translation import marked, tr

DEPTH = 16  # a scenario is five deep
_TOO_DEEP = marked("The file's brackets are nested more than {depth} deep, which no scenario is.")


def refusal(message: str) -> ScenarioError:
    return ScenarioError([Problem((), message)])


def parse(content: bytes) -> tuple[Any, list[Problem]]:
    """The data, and a problem for each key that is given twice. Raises `ScenarioError` if it is not JSON."""
    text = _decode(content)
    repeated: dict[int, list[str]] = {}
    objects = []  # kept alive, so that no identity in `repeated` is used again

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            objects.append(members)
            repeated[id(members)] = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]
        return members

    try:
        # NaN becomes text, as a wrong cell in the editor is, so it is marked in place and can be saved.
        data = json.loads(text, object_pairs_hook=as_object, parse_constant=str, strict=False)
    except json.JSONDecodeError as error:
        raise refusal(_syntax(error)) from None
    except RecursionError:
        raise refusal(tr(_TOO_DEEP, depth=DEPTH)) from None
    except ValueError:
        raise refusal(tr("The file holds a number with thousands of digits.")) from None
    return data, _repeats(data, (), repeated)


def _decode(content: bytes) -> str:
    """UTF-8, or the UTF-16 and UTF-32 that Windows tools write. Other encodings cannot be told apart."""
    if content.startswith(WORKBOOK_STARTS):
        raise refusal(tr("This is a workbook or another Office file, not a .vaxplan file."))
    encoding = json.detect_encoding(content)
    try:
        text = content.decode(encoding).lstrip("\ufeff").rstrip("\0\x1a")
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(error.encoding, "replace")
        if error.end == len(error.object):
            raise refusal(_cut_short(before)) from None
        if not before.lstrip("\ufeff \t\r\n").startswith("{"):
            raise refusal(tr("This is not a vaxgui scenario: it is not text.")) from None
        line = before.count("\n") + 1
        message = marked(
            "line {line}: the letter after {text} is in an old encoding, where it could be one of several. "
            "Open the file in a text editor, and save it with the encoding UTF-8."
        )
        raise refusal(tr(message, line=line, text=quoted(before[-25:]))) from None
    if not text.strip():
        raise refusal(tr("The file is empty."))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _cut_short(text: str) -> str:
    line = text.rstrip().count("\n") + 1
    return tr("line {line}: the file was cut short in the middle of the scenario; copy it again.", line=line)


def _syntax(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not before and not rest.startswith(("//", "/*")):
        return tr(
            "This is not a vaxgui scenario: it begins {text}, not with a curly bracket.", text=quoted(rest)
        )
    ends_in_word = error.msg != "Extra data" and not set(rest) & set('\n,:]}"')
    if ends_in_word or error.msg.startswith("Unterminated string"):
        return _cut_short(error.doc)
    if error.msg == "Extra data":
        cause = tr("there is more after the scenario's last bracket")
    elif "trailing comma" in error.msg or (before.endswith(",") and rest.startswith(("]", "}"))):
        cause = tr("remove the comma before the closing bracket")
    elif rest.startswith(("//", "/*", "#")):
        cause = tr("the file cannot hold comments; put them in its notes")
    elif rest.startswith(("“", "”", "„", "'", "‘")):
        cause = tr('text must be in straight double quotes, "like this"')
    elif before[-2:-1].isdigit() and before.endswith(",") and rest[:1].isdigit():
        cause = tr("write numbers without commas, and with a decimal point")
    elif "','" in error.msg:
        cause = tr("a comma or a closing bracket is missing before this")
    else:
        cause = tr("this is not JSON")
    place = {"line": error.lineno, "column": error.colno, "text": quoted(rest.partition("\n")[0])}
    return tr("line {line}, column {column}, at {text}: {cause}.", cause=cause, **place)


def _repeats(value: Any, path: Place, repeated: dict[int, list[str]]) -> list[Problem]:
    """Walks the whole of the data, so it also refuses nesting that later steps could not follow."""
    if not isinstance(value, dict | list):
        return []
    if len(path) >= DEPTH:
        raise refusal(tr(_TOO_DEEP, depth=DEPTH))
    problems = [Problem((*path, key), tr("is given more than once")) for key in repeated.get(id(value), ())]
    for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(inner, dict | list):
            problems += _repeats(inner, (*path, step), repeated)
    return problems
