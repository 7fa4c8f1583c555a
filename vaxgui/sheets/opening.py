"""Opening a scenario from either kind of file that holds one."""

import os
from typing import Any

from vaxgui.scenario.checks import validate
from vaxgui.scenario.file import read_data
from vaxgui.scenario.model import Scenario


def read_any(path: str | os.PathLike[str]) -> dict[str, Any]:
    return read_data(path)


def load_any(path: str | os.PathLike[str]) -> Scenario:
    return validate(read_any(path))
