"""Which keys the file format has at each place, read from the model itself."""

import functools
from typing import Any, get_args

from vaxgui.scenario.model import Scenario
from vaxgui.scenario.problems import Place
from vaxgui.scenario.values import Record


def keys_at(path: Place) -> tuple[str, ...]:
    """The keys of the object, or of each row of the list, at `path`, in the format's order."""
    return tuple(_members(tuple(step for step in path if isinstance(step, str))))


@functools.lru_cache(maxsize=256)
def _members(keys: tuple[str, ...]) -> dict[str, type[Record] | None]:
    record = _members(keys[:-1]).get(keys[-1]) if keys else Scenario
    fields = record.model_fields if record else {}
    return {field.alias or name: _record_in(field.annotation) for name, field in fields.items()}


def _record_in(annotation: Any) -> type[Record] | None:
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return annotation
    return next(filter(None, map(_record_in, get_args(annotation))), None)
