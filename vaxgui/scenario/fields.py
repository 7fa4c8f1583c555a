"""Every field as the editor, the workbook, messages and conversion know it, read from the model."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, get_args, get_origin

from vaxgui.scenario.declaration import PERIODS, About, Named, Scaling, Unit
from vaxgui.scenario.paths import Place, position_name, value_at
from vaxgui.text.translation import marked, tr

# A count is whole; an amount is doses, which may have a fraction; a percent is stored as a share of 1.
Kind = Literal["text", "date", "count", "amount", "number", "percent", "flag", "choice", "table", "names"]
SECTIONS = {
    "campaign": marked("Campaign"),
    "risk": marked("Risk"),
    "capacity": marked("Capacity"),
    "advanced": marked("Advanced"),
    "opening": marked("At the start"),
    "progress": marked("So far"),
}
# The first of these that is found in a field's type decides its kind.
_KINDS: dict[object, Kind] = {"table": "table", "percent": "percent", "amount": "amount", float: "number"}
_KINDS |= {"names": "names", int: "count", bool: "flag", dt.date: "date", str: "text"}
_PLAIN_UNITS = {"text": marked("text"), "date": marked("date"), "flag": marked("yes or no")}


@dataclass(frozen=True)
class Field:
    """Its texts are ready to show. `default` holds when the key is left out.

    `table` is the key of the rows that hold it. `excluded` are the ends of its range that it may not take.
    """

    label: str
    kind: Kind
    unit: Unit = ""
    help: str = ""
    default: Any = None
    blank: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    section: str = ""
    table: str = ""
    scaling: Scaling = ""
    required: bool = False
    expiry: bool = False
    most: float | None = None
    excluded: tuple[float, ...] = ()
    refers: Named | None = None

    def unit_in(self, period: object) -> str:
        return self.unit if isinstance(self.unit, str) else self.unit[period != "day"]

    def heading(self, period: object) -> str:
        """For a column: the unit has a line of its own, unless it is obvious."""
        unit = self.unit_in(period)
        obvious = self.kind in ("date", "text", "flag", "names") or unit.lower() in self.label.lower()
        return self.label if obvious else f"{self.label}\n({unit})"


class _Fields(Mapping[str, Field]):
    """By the file's keys joined with dots, without row numbers. A field is translated as it is looked up."""

    def __getitem__(self, key: str) -> Field:
        field = _declared()[key]
        return replace(
            field,
            label=tr(field.label),
            help=tr(field.help),
            blank=tr(field.blank),
            unit=tr(field.unit) if isinstance(field.unit, str) else (tr(field.unit[0]), tr(field.unit[1])),
            choices=tuple((value, tr(label)) for value, label in field.choices),
        )

    def __iter__(self) -> Iterator[str]:
        return iter(_declared())

    def __len__(self) -> int:
        return len(_declared())


FIELDS = _Fields()


def period_unit() -> Unit:
    return tr(PERIODS[0]), tr(PERIODS[1])


@cache
def _declared() -> dict[str, Field]:
    from vaxgui.scenario.model import Scenario  # pydantic would delay the first window

    return dict(_fields_of(Scenario, "", "", "campaign"))


def _fields_of(record: Any, prefix: str, table: str, section: str) -> Iterator[tuple[str, Field]]:
    for name, info in record.model_fields.items():
        key, parts = prefix + (info.alias or name), list(_parts([*info.metadata, info.annotation]))
        inner = next((part for part in parts if hasattr(part, "model_fields")), None)
        kind = next((kind for mark, kind in _KINDS.items() if mark in parts), "table" if inner else "choice")
        abouts = [part for part in parts if isinstance(part, About)]  # its own, then those of a pair
        own = section if not abouts or abouts[0].section is None else abouts[0].section
        for place, about in enumerate(abouts):
            unit = about.unit or _PLAIN_UNITS.get(kind, "")
            default = None if info.is_required() or inner or info.default == () else info.default
            field = Field(about.label, kind, unit, about.help, default, about.blank, about.choices)
            yield (
                f"{key}.{place - 1}" if place else key,
                replace(
                    field,
                    section="" if inner or (len(abouts) > 1 and not place) else own,
                    table=table,
                    scaling=about.scaling or ("length" if unit == PERIODS else ""),
                    required=info.is_required(),
                    expiry=name == "expires",
                    refers=about.refers,
                    most=next(_bounds(parts, "le"), None),
                    excluded=(*_bounds(parts, "gt"), *_bounds(parts, "lt")),
                ),
            )
        if inner and key not in ("adopted", "saved_plan", "imports"):  # nobody types these in
            yield from _fields_of(
                inner, f"{key}.", key if get_origin(info.annotation) is tuple else table, own
            )


def _parts(types: Any) -> Iterator[Any]:
    """Every type, rule and mark that these are made of."""
    for part in types:
        yield part
        yield from _parts(getattr(part, "metadata", None) or get_args(part))


def _bounds(parts: list[Any], name: str) -> Iterator[float]:
    return (getattr(part, name) for part in parts if hasattr(part, name))


def settings_in(section: str, table: str = "") -> list[str]:
    """The keys of a section's single values: the scenario's own, or those in a row of `table`."""
    return [key for key, field in _declared().items() if (field.section, field.table) == (section, table)]


def columns_in(table: str) -> list[str]:
    """The keys of a table's columns, without the tables in its rows."""
    return [key for key, field in _declared().items() if field.table == table and field.section]


@cache
def nested_tables() -> tuple[str, ...]:
    """The keys of the tables that lie in the rows of another."""
    return tuple(key for key, field in _declared().items() if field.table and columns_in(key))


def path_of(key: str) -> Place:
    return tuple(int(step) if step.isdigit() else step for step in key.split("."))


def field_at(path: Place) -> Field | None:
    """The field of a path such as ("waves", 2, "response"), or None if the format has no such field."""
    key = ".".join(step for step in path if isinstance(step, str))
    if path and isinstance(path[-1], int) and (member := FIELDS.get(f"{key}.{path[-1]}")):
        return member
    return FIELDS.get(key)


def describe(path: Place, data: Mapping[str, Any]) -> str:
    """The place as the editor labels it, such as "Vaccine A, Deliveries, row 3, Doses"."""
    words: list[str] = []
    for length, step in enumerate(path, 1):
        here = path[:length]
        field, name = field_at(here), value_at(data, (*here, "name"))
        named = length == 2 and path[2:] != ("name",) and isinstance(name, str) and name.strip()
        if named and any(key.startswith(f"{here[0]}.") for key in nested_tables()):
            words = [name]
        elif isinstance(step, str):
            words += [field.label] if field else [] if step == "invitation" else [step]
        elif field and field != field_at(here[:-1]):
            words[-1] = field.label
        else:
            words.append(position_name(path[length - 2], step))
    return ", ".join(words)
