"""Pydantic's findings about single values, in a planner's words."""

import difflib
import functools
import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic_core import ErrorDetails

from vaxgui.scenario.structure import keys_at
from vaxgui.scenario.validation.problems import Place, Problem

SUGGESTIONS = 1_000  # looking for a near match is slow, and a file with more strange keys is no scenario
_DEMANDS = {
    "bool_type": "must be true or false",
    "finite_number": "must be an ordinary number",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "int_parsing_size": "must be a smaller number",
    "string_type": "must be text",
    "string_unicode": "must be text without half characters",
    "tuple_type": "must be a list, in [square brackets]",
    "model_type": "must be a set of keys and values, in {curly brackets}",
    "greater_than": "must be more than {gt}",
    "greater_than_equal": "must be {ge} or more",
    "less_than": "must be less than {lt}",
    "less_than_equal": "must be at most {le}",
    "literal_error": "must be {expected}",
}
_SHARES = ("response", "response_sd", "shares", "late_chance", "wastage", "drop_out")


def problems_of(faults: Sequence[ErrorDetails]) -> tuple[list[Problem], list[Place]]:
    """The problems, and the places whose values are therefore unknown."""
    paths = [_path(fault) for fault in faults]
    strange = [path for path, fault in zip(paths, faults, strict=True) if fault["type"] == "extra_forbidden"]
    meant = {path: _nearest(str(path[-1]), keys_at(path[:-1])) for path in strange[:SUGGESTIONS]}
    misspelt = {(*path[:-1], key) for path, key in meant.items() if key}
    problems, unknown = [], list(misspelt)
    for path, fault in zip(paths, faults, strict=True):
        if fault["type"] == "extra_forbidden":
            advice = f"; did you mean “{meant[path]}”?" if meant.get(path) else ""
            problems.append(Problem(path, f"is not a key of a scenario file{advice}"))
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
    key = next((step for step in reversed(path) if isinstance(step, str)), "")
    if kind == "missing" or (value is None and isinstance(path[-1], int)):
        return "is missing"
    if kind == "too_short":
        return "needs at least one row"
    if kind == "too_long" and key == "interval":
        return "must be two numbers: the shortest interval and the longest"
    if kind == "too_long":
        return too_long(len(value), context["max_length"])
    if kind == "string_too_long":
        return f"has {len(value):,} characters, and the limit is {context['max_length']:,}"
    if kind == "value_error":
        return f"{context['error']}{f' (it is {quoted(value)})' if str(value).strip() else ''}"
    if kind in ("less_than", "less_than_equal") and key in _SHARES and value < 1e9:
        limit = "at most" if kind == "less_than_equal" else "less than"
        return f"must be {limit} 100% (1 in the file), not {100 * value:,.6g}% ({quoted(value)})"
    if kind not in _DEMANDS:
        return fault["msg"]
    bounds = {
        name: bound.replace("'", '"') if isinstance(bound, str) else quoted(bound)
        for name, bound in context.items()
    }
    demand = _DEMANDS[kind] if kind == "model_type" else _DEMANDS[kind].format(**bounds)
    looks_right = isinstance(value, str) and re.fullmatch(r"[-\d.]+|true|false", value[:40])
    return f"{demand}, not {'the text ' if looks_right else ''}{quoted(value)}"


def too_long(rows: int, limit: int) -> str:
    return f"has {rows:,} rows, and the limit is {limit:,}"


def quoted(value: Any) -> str:
    """A value as a message shows it: short, and on one line."""
    if isinstance(value, str):
        text = re.sub(r"\s+", " ", value[:80].encode(errors="replace").decode())
        return f"“{text[:40]}…”" if len(text) > 40 else f"“{text}”"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, Mapping):
        return "a set of keys"
    if isinstance(value, bool) or value is None:
        return json.dumps(value)
    if isinstance(value, int | float):
        return "a number that large" if abs(value) > 1e300 else f"{value:,.15g}".replace("nan", "NaN")
    return quoted(str(value))
