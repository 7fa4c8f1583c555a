"""What changed between two results: the inputs, and then the outcomes."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from typing import Any

from vaxgui.report import outcomes as simulated
from vaxgui.report.result import Result
from vaxgui.report.tables import Column, Kind, Table, Value, texts
from vaxgui.scenario import wording
from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import MEASURES
from vaxgui.text import formats

NOT_REACHED = "not reached"
Change = tuple[str, str, str]
_NAMING_KEYS = ("name", "vaccine", "from", "date", "promised", "due")


def changed_inputs_table(before: Result, after: Result) -> Table:
    rows = changed_inputs(before.scenario, after.scenario)
    if before.plan.method != after.plan.method:
        rows.append(
            ("Method", wording.METHOD_NAMES[before.plan.method], wording.METHOD_NAMES[after.plan.method])
        )
    columns = [texts(title, (row[i] for row in rows)) for i, title in enumerate(("Input", "Before", "After"))]
    return Table("changed_inputs", "Changed inputs", columns, "" if rows else "The inputs are the same.")


def changed_inputs(before: Scenario, after: Scenario) -> list[Change]:
    """Rows are matched by name or date, so one row added does not shift all the others."""
    old, new = (scenario.model_dump(by_alias=True, exclude={"adopted"}) for scenario in (before, after))
    return list(_changes(old, new, "", ()))


def _changes(old: Any, new: Any, key: str, words: tuple[str, ...]) -> Iterator[Change]:
    if old == new:
        return
    if isinstance(old, dict) or isinstance(new, dict):
        old, new = old or {}, new or {}
        for member in old | new:
            inner = f"{key}.{member}".lstrip(".")
            label = (FIELDS[inner].label,) if inner in FIELDS and inner != "vaccines" else ()
            yield from _changes(old.get(member), new.get(member), inner, words + label)
    elif any(isinstance(rows, tuple) and rows and isinstance(rows[0], dict) for rows in (old, new)):
        yield from _changed_rows(_named(old or ()), _named(new or ()), key, words)
    elif _is_matrix(old) and _is_matrix(new) and len(old) == len(new):
        for row, (before, after) in enumerate(zip(old, new, strict=True), 1):
            yield from _changes(before, after, key, (*words, f"row {row}"))
    elif old not in (None, ()) or new not in (None, ()):
        yield ", ".join(words), _shown(old, key), _shown(new, key)


def _changed_rows(
    old: dict[str, Any], new: dict[str, Any], key: str, words: tuple[str, ...]
) -> Iterator[Change]:
    for name in old | new:
        if name in old and name in new:
            yield from _changes(old[name], new[name], key, (*words, name))
        else:
            yield ", ".join((*words, name)), _summary(old.get(name), key), _summary(new.get(name), key)
    if key == "groups" and [name for name in old if name in new] != [name for name in new if name in old]:
        yield f"{words[-1]}, order", "; ".join(old), "; ".join(new)


def _named(rows: tuple[dict[str, Any], ...]) -> dict[str, Any]:
    seen, named = Counter[str](), {}
    for row in rows:
        name = ", ".join(_shown(row[key], "") for key in _NAMING_KEYS if row.get(key))
        seen[name] += 1
        named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = row
    return named


def _summary(row: dict[str, Any] | None, key: str) -> str:
    if row is None:
        return "not there"
    if "deliveries" in row:
        return f"{formats.count(sum(lot['doses'] for lot in row['deliveries']))} doses"
    member = next(member for member in row if member not in _NAMING_KEYS)
    return f"{FIELDS[f'{key}.{member}'].label}: {_shown(row[member], f'{key}.{member}')}"


def _is_matrix(value: Any) -> bool:
    return isinstance(value, tuple) and bool(value) and isinstance(value[0], tuple)


def _shown(value: Any, key: str) -> str:
    field = FIELDS.get(key)
    if value is None or value in ((), ""):
        return field.blank if field and field.blank else "none"
    if _is_matrix(value):
        return f"a {len(value)} × {len(value)} matrix"
    if isinstance(value, tuple):
        return (" to " if key == "vaccines.interval" else ", ").join(_shown(item, key) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dt.date):
        return formats.short_day(value)
    if isinstance(value, str):
        return value
    return f"{100 * value:.10g}%" if field and field.kind == "percent" else f"{value:,.15g}"


def changed_outcomes_table(before: Result, after: Result) -> Table:
    """Simulated outcomes where both have them, and otherwise what each plan expects."""
    both = before.outcomes is not None and after.outcomes is not None
    old, new = _figures(before, both), _figures(after, both)
    labels = [label for label in old if label in new and {old[label][1], new[label][1]} - {0, NOT_REACHED}]
    kinds = [old[label][0] for label in labels]
    changes = [_change(old[label][1], new[label][1]) for label in labels]
    columns = [
        texts("Outcome", labels),
        Column("Before", "count", [old[label][1] for label in labels], kinds=kinds),
        Column("After", "count", [new[label][1] for label in labels], kinds=kinds),
        Column("Change", "count", changes, kinds=["text" if kind == "date" else kind for kind in kinds]),
    ]
    note = "Averages over simulated futures, so small changes may be sampling error." if both else ""
    return Table("changed_outcomes", "Changed outcomes", columns, note)


def _change(old: Value, new: Value) -> Value:
    if isinstance(old, dt.date) and isinstance(new, dt.date):
        days = (new - old).days
        return f"{wording.plural(abs(days), 'day')} {'later' if days > 0 else 'sooner'}" if days else "none"
    return new - old if isinstance(old, int | float) and isinstance(new, int | float) else None


def _figures(result: Result, with_outcomes: bool) -> dict[str, tuple[Kind, Value]]:
    plan, outcomes, population = result.plan, result.outcomes, result.scenario.population
    figures: dict[str, tuple[Kind, Value]] = {}
    if outcomes and with_outcomes:
        figures["Chance of a cancelled appointment"] = ("percent", outcomes.cancellation.value)
        figures["Chance of a late second dose"] = ("percent", outcomes.late_second_dose.value)
        for row in outcomes.milestones:
            label = f"{formats.percent(row.share)} {simulated.DOSES[row.doses].lower()} by"
            figures[label] = ("date", simulated.reached_by(plan.scenario, row.median) or NOT_REACHED)
        for key, (title, unit) in MEASURES.items():
            figures[title if unit in title.lower() else f"{title} ({unit})"] = (
                simulated.kind_of(key),
                float(outcomes.totals[key].mean),
            )
    else:
        figures["Expected to have a first dose"] = (
            "percent",
            float(result.expected.with_first_dose[-1]) / population,
        )
        figures["Expected to be fully vaccinated"] = (
            "percent",
            float(result.expected.fully_vaccinated[-1]) / population,
        )
    figures["First-dose slots"] = ("count", int(plan.first.sum()))
    figures["Second-dose slots"] = ("count", int(plan.second.sum()))
    # The label keeps apart costs that cannot be compared: bounds and averages, days and weeks.
    cost = "Cost at the averages" if plan.method == "expected" else "Proven worst-case cost"
    figures[f"{cost} (person-{result.scenario.period}s)"] = ("count", float(plan.cost.total))
    return figures
