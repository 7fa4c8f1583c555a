"""Data of an older format version, brought up to the present one."""

from collections.abc import Callable, Mapping
from typing import Any

Data = dict[str, Any]
# For each older version, what turns its data into the next one's. That data may be unfinished work.
UPGRADES: dict[int, Callable[[Data], Data]] = {}


def upgraded(data: Mapping[str, Any]) -> Data:
    """`data["version"]` says what it was written in. A version that is not known is left to the checks."""
    result = dict(data)
    while isinstance(version := result.get("version"), int | float) and version in UPGRADES:
        result = UPGRADES[int(version)](result) | {"version": int(version) + 1}
    return result
