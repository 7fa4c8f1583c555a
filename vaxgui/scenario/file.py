"""The .vaxplan file."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from vaxgui.errors import SaveError
from vaxgui.files import why_unread, write_atomically
from vaxgui.scenario import limits
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.parsing import parse, refusal
from vaxgui.scenario.structure import keys_at
from vaxgui.scenario.upgrades import upgraded
from vaxgui.scenario.validation.checks import check, unreadable, validate
from vaxgui.scenario.validation.problems import Place, ScenarioError
from vaxgui.text.translation import marked, tr

_MEGABYTES = limits.FILE_BYTES // 10**6
_one_line = json.JSONEncoder(ensure_ascii=False, default=str).encode


def read_data(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The file's plain data, which may be unfinished work. Raises `ScenarioError` if it is no scenario."""
    return data_of(read_bytes(path))


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        cause = why_unread(path, error)
        raise refusal(tr("The file could not be read: {cause}.", cause=cause)) from error
    if len(content) > limits.FILE_BYTES:
        raise refusal(tr("The file is larger than the limit for a scenario, {size} MB.", size=_MEGABYTES))
    return content


def data_of(content: bytes) -> dict[str, Any]:
    data, repeats = parse(content)
    if problem := unreadable(data):
        raise ScenarioError([problem])
    if repeats:  # opening it would silently drop one of the two values
        raise ScenarioError([*repeats, *check(data)[1]])
    return upgraded(data)


def write_data(data: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Unfinished work can be written too."""
    content = (_laid_out(tidy(data), "") + "\n").encode(errors="backslashreplace")
    if len(content) > limits.FILE_BYTES:
        message = marked("Could not write {path}: past {size} MB it would not open again. Remove some rows.")
        raise SaveError(tr(message, path=path, size=_MEGABYTES))
    write_atomically(path, content)


def to_data(scenario: Scenario) -> dict[str, Any]:
    return dict(tidy(scenario.model_dump(mode="json", by_alias=True, exclude_unset=True)))


def load(path: str | os.PathLike[str]) -> Scenario:
    return validate(read_data(path))


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    write_data(to_data(scenario), path)


def tidy(value: Any, path: Place = ()) -> Any:
    """The same data with its keys in the format's order, whole numbers as such, and only what JSON allows."""
    if isinstance(value, float):
        if not math.isfinite(value):
            return json.dumps(value)
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, list | tuple):
        return [tidy(item, path) for item in value]
    if isinstance(value, Mapping):
        keys = dict.fromkeys([*(key for key in keys_at(path) if key in value), *value])
        return {key: tidy(value[key], (*path, key)) for key in keys}
    return value


def _laid_out(value: Any, indent: str) -> str:
    """A row to a line: anything that holds no list or object stays on one, except the main sections."""
    if not value or not isinstance(value, dict | list):
        return _one_line(value)
    members = value.values() if isinstance(value, dict) else value
    is_section = isinstance(value, dict) and len(indent) <= 1
    if not is_section and not any(isinstance(member, dict | list) for member in members):
        return _one_line(value)
    inner = indent + " "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    lines = [f"{inner}{_one_line(key)}: {_laid_out(item, inner)}" for key, item in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
