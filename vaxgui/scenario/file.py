"""The .vaxplan file."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from vaxgui.files import write_atomically
from vaxgui.scenario.checks import validate
from vaxgui.scenario.model import Scenario


def read_data(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The file's plain data, which may be unfinished work. Raises `ScenarioError` if it is no scenario file."""
    data: dict[str, Any] = json.loads(Path(path).read_bytes())
    return data


def write_data(data: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    write_atomically(path, json.dumps(data, ensure_ascii=False, indent=1).encode())


def to_data(scenario: Scenario) -> dict[str, Any]:
    return scenario.model_dump(mode="json", by_alias=True, exclude_unset=True)


def load(path: str | os.PathLike[str]) -> Scenario:
    return validate(read_data(path))


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    write_data(to_data(scenario), path)
