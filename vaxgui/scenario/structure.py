"""Which keys the file format has at each place, and how many rows, read from the model itself."""

import functools
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, get_args

from vaxgui.scenario.model import Scenario
from vaxgui.scenario.paths import Place
from vaxgui.scenario.values import Record


class _Member(NamedTuple):
    record: type[Record] | None
    most_rows: int | None


def keys_at(path: Place) -> tuple[str, ...]:
    """The keys of the object, or of each row of the list, at `path`, in the format's order."""
    return tuple(_members(_without_rows(path)))


def overlong_lists(value: Any, path: Place = ()) -> Iterator[tuple[Place, int, int]]:
    """Each list that is past its limit, with its length and that limit. Its rows are not looked at."""
    for key, member in _members(_without_rows(path)).items() if isinstance(value, Mapping) else ():
        inner = value.get(key)
        if not isinstance(inner, list | tuple):
            yield from overlong_lists(inner, (*path, key)) if member.record else ()
        elif member.most_rows and len(inner) > member.most_rows:
            yield (*path, key), len(inner), member.most_rows
        elif any(own.most_rows for own in _members((*_without_rows(path), key)).values()):
            for index, row in enumerate(inner):
                yield from overlong_lists(row, (*path, key, index))


def _without_rows(path: Place) -> tuple[str, ...]:
    return tuple(step for step in path if isinstance(step, str))


@functools.lru_cache(maxsize=256)
def _members(keys: tuple[str, ...]) -> dict[str, _Member]:
    record = _members(keys[:-1]).get(keys[-1], _Member(None, None)).record if keys else Scenario
    return {
        field.alias or name: _Member(
            _record_in(field.annotation),
            next((rule.max_length for rule in field.metadata if hasattr(rule, "max_length")), None),
        )
        for name, field in (record.model_fields if record else {}).items()
    }


def _record_in(annotation: Any) -> type[Record] | None:
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return annotation
    return next(filter(None, map(_record_in, get_args(annotation))), None)
