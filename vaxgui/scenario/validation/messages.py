"""Pydantic's findings about single values, in a planner's words."""

import difflib
import functools
import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic_core import ErrorDetails

from vaxgui.scenario.fields import field_at
from vaxgui.scenario.structure import keys_at
from vaxgui.scenario.validation.problems import Place, Problem
from vaxgui.text import formats, questions
from vaxgui.text.translation import marked, tr

SUGGESTIONS = 1_000  # looking for a near match is slow, and a file with more strange keys is no scenario
_DEMANDS = {
    "bool_type": marked("must be true or false, not {value}"),
    "finite_number": marked("must be an ordinary number, not {value}"),
    "float_type": marked("must be a number, not {value}"),
    "int_type": marked("must be a whole number, not {value}"),
    "int_parsing_size": marked("must be a whole number, not {value}"),
    "string_type": marked("must be text, not {value}"),
    "string_unicode": marked("holds half of a character; type it again"),
    "tuple_type": marked("must be a list, in [square brackets], not {value}"),
    "model_type": marked("must be a set of keys and values, in curly brackets, not {value}"),
    "greater_than": marked("must be more than {bound}, not {value}"),
    "greater_than_equal": marked("must be {bound} or more, not {value}"),
    "less_than": marked("must be less than {bound}, not {value}"),
    "less_than_equal": marked("must be at most {bound}, not {value}"),
    "literal_error": marked("must be {bound}, not {value}"),
}


def problems_of(faults: Sequence[ErrorDetails]) -> tuple[list[Problem], list[Place]]:
    """The problems, and the places whose values are therefore unknown."""
    paths = [_path(fault) for fault in faults]
    strange = [path for path, fault in zip(paths, faults, strict=True) if fault["type"] == "extra_forbidden"]
    meant = {path: _nearest(str(path[-1]), keys_at(path[:-1])) for path in strange[:SUGGESTIONS]}
    misspelt = {(*path[:-1], key) for path, key in meant.items() if key}
    problems, unknown = [], list(misspelt)
    for path, fault in zip(paths, faults, strict=True):
        if fault["type"] == "extra_forbidden":
            near = meant.get(path)
            advice = near and tr("is not a key of a scenario file; did you mean {key}?", key=quoted(near))
            problems.append(Problem(path, advice or tr("is not a key of a scenario file")))
        elif fault["type"] == "too_short" and fault["input"]:
            continue  # pydantic counts only the rows without faults, and those faults are listed
        else:
            unknown.append(path)
            if not (fault["type"] == "missing" and path in misspelt):
                problems.append(Problem(path, _message(fault, path)))
    return problems, unknown


def _path(fault: ErrorDetails) -> Place:
    return tuple(step for step in fault["loc"] if step not in ("<number>", "<matrix>")) or fault["loc"]


@functools.lru_cache(maxsize=SUGGESTIONS)
def _nearest(key: str, keys: tuple[str, ...]) -> str | None:
    matches = difflib.get_close_matches(key[:60].strip().lower(), keys, n=1, cutoff=0.7)
    return matches[0] if matches else None


def _message(fault: ErrorDetails, path: Place) -> str:
    kind, value, context = fault["type"], fault["input"], fault.get("ctx", {})
    if kind == "missing" or (value is None and isinstance(path[-1], int)):
        return tr("is missing")
    if kind == "too_short":
        return tr("needs at least one row")
    if kind == "too_long" and path[-1] == "interval":
        return tr("must be two numbers: the shortest interval and the longest")
    if kind == "too_long":
        return too_long(len(value), context["max_length"])
    if kind == "string_too_long":
        return tr("is longer than the limit of {limit} characters", limit=quoted(context["max_length"]))
    if kind == "value_error":
        cause = str(context["error"])
        return (
            tr("{cause} (it is {value})", cause=cause, value=quoted(value)) if str(value).strip() else cause
        )
    if kind not in _DEMANDS:
        return fault["msg"]
    bound, shown = quoted(next(iter(context.values()), None)), quoted(value)
    if kind == "literal_error":
        *others, last = re.split(", | or ", context["expected"].replace("'", '"'))
        bound = tr("{one} or {other}", one=", ".join(others), other=last) if others else last
    if kind.startswith("less_than") and (field := field_at(path)) and field.kind == "percent" and value < 1e9:
        bound, shown = tr("100% (1 in the file)"), f"{formats.percent(value, 4)} ({shown})"
    if isinstance(value, str) and re.fullmatch(r"[-\d.]+|true|false", value[:40]):
        shown = tr("the text {text}", text=shown)
    return tr(_DEMANDS[kind], bound=bound, value=shown)


def too_long(rows: int, limit: int) -> str:
    return tr("has {rows} rows, and the limit is {limit}", rows=quoted(rows), limit=quoted(limit))


def quoted(value: Any) -> str:
    """A value as a message shows it: short, and on one line."""
    if isinstance(value, str):
        return questions.quoted(re.sub(r"\s+", " ", value[:200]))
    if isinstance(value, list | tuple):
        return tr("a list")
    if isinstance(value, Mapping):
        return tr("a set of keys")
    if isinstance(value, bool) or value is None:
        return json.dumps(value)
    if isinstance(value, int | float):
        if abs(value) > 1e300:
            return tr("a number that large")
        return (
            formats.number(value, 9 if abs(value) < 1e6 else 2)
            if 1e-6 <= abs(value) < 1e15
            else json.dumps(value or 0)
        )
    return quoted(str(value))
