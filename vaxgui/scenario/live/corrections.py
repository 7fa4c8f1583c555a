"""The derived state as tables to edit, and the planner's edits as the corrections that a scenario keeps."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from vaxgui.scenario.live.proposals import Row, as_row
from vaxgui.scenario.live.standing import Standing

# What is corrected as a whole: all of a vaccine's stock at a place, but each published limit by itself.
TABLES = {
    "stock": ("vaccine", "region"),
    "shipments": ("vaccine", "region", "due"),
    "owed": ("vaccine",),
    "overdue": ("vaccine", "promised"),
    "published": ("vaccine", "date"),
}
COUNTS = ("stock", "owed", "waiting")
State = dict[str, Any]


def state_of(standing: Standing) -> State:
    """Stock is that of this morning, at each place. Doses on the road are rows of their own."""
    books = standing.books.values()
    return {
        "stock": [
            {key: x for key, x in as_row(row).items() if key != "date"}
            for book in books
            for row in book.morning
        ],
        "shipments": [as_row(row) for book in books for row in book.road],
        "owed": [_as_named(standing, as_row(row)) for row in standing.opening.owed],
        "overdue": list(map(as_row, standing.overdue)),
        "published": list(map(as_row, standing.opening.published)),
        "waiting": standing.opening.waiting,
    }


def _as_named(standing: Standing, row: Row) -> Row:
    """Whoever is in none of the file's groups has none."""
    return {key: value for key, value in row.items() if key != "group" or value in standing.groups}


def _grouped(state: Mapping[str, Any], table: str) -> dict[tuple[str, ...], list[Row]]:
    groups = defaultdict(list)
    for row in state.get(table, ()):
        groups[tuple(str(row.get(key) or "") for key in TABLES[table])].append(row)
    return groups


def edited(shown: Mapping[str, Any], derived: State, table: str) -> dict[tuple[str, ...], list[Row]]:
    """The groups of rows that differ from the derived ones. A group that was deleted has no rows."""
    now, before = _grouped(shown, table), _grouped(derived, table)
    return {key: now.get(key, []) for key in before | now if now.get(key) != before.get(key)}


def carried_over(shown: Mapping[str, Any], old: State, new: State) -> State:
    """The newly derived state, with the edits that were made to the old one."""
    state = {
        "waiting": new["waiting"] if shown.get("waiting") in (old["waiting"], None) else shown["waiting"]
    }
    for table in TABLES:
        groups = _grouped(new, table) | edited(shown, old, table)
        rows = [row for group in groups.values() for row in group]
        state[table] = shown.get(table, []) if new[table] == old[table] else rows
    return state


def without_corrections(progress: Mapping[str, Any], day: dt.date) -> dict[str, Any]:
    """Counts of stock, and those of other days, stay: they are history."""
    counts = {
        table: [row for row in progress.get(table, ()) if row["date"] != day.isoformat()]
        for table in ("owed", "waiting")
    }
    return {**progress, **counts, "overdue": [], "published": []}


def corrections(
    shown: Mapping[str, Any], derived: State, day: dt.date, today: dt.date
) -> dict[str, list[Row]]:
    """The rows to add to `progress`, so that it gives the state that is shown. A group of rows that was
    deleted is counted as nothing."""
    rows: dict[str, list[Row]] = {table: [] for table in (*TABLES, "waiting")}
    dates = {"stock": {"date": today.isoformat()}, "owed": {"date": day.isoformat()}}
    for table, keys in TABLES.items():
        for key, group in edited(shown, derived, table).items():
            named = {name: value for name, value in zip(keys, key, strict=True) if value}
            if table == "owed" and all(
                row.get("region") for row in group
            ):  # one without makes the count whole
                group = [*group, named | {"due": day.isoformat(), "people": 0}]
            elif not group and table != "published":
                group = [named | {"doses": 0}]
            rows[table] += [row | dates.get(table, {}) for row in group]
    if shown["waiting"] != derived["waiting"]:
        rows["waiting"].append({"date": day.isoformat(), "people": shown["waiting"]})
    return rows
