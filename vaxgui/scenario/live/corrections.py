"""The derived state as tables to edit, and the planner's edits as the corrections that a scenario keeps."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from vaxgui.scenario.live.proposals import Row, as_row
from vaxgui.scenario.live.standing import Standing

# What is corrected as a whole: all of a vaccine's stock, but each published limit by itself.
TABLES = {
    "stock": ("vaccine",),
    "owed": ("vaccine",),
    "overdue": ("vaccine", "promised"),
    "published": ("vaccine", "date"),
}
COUNTS = ("stock", "owed", "waiting")
State = dict[str, Any]


def state_of(standing: Standing) -> State:
    """Doses on their way to a region count as the centre's."""
    held = [row for row in standing.opening.stock if row.doses and not row.arrives]
    centre = Counter(
        {(name, lot.expires): round(lot.doses) for name, lots in standing.stock.items() for lot in lots}
    )
    regional = Counter[tuple[str, dt.date | None, str | None]]()
    for row in held:
        centre[row.vaccine, row.expires] -= row.doses
        regional[row.vaccine, row.expires, row.region] += row.doses
    stock = [
        {"vaccine": name, "doses": doses}
        | ({"expires": expires.isoformat()} if expires else {})
        | ({"region": region} if region else {})
        for (name, expires, region), doses in [
            *(((*lot, None), left) for lot, left in centre.items()),
            *regional.items(),
        ]
        if doses
    ]
    return {
        "stock": stock,
        "owed": list(map(as_row, standing.opening.owed)),
        "overdue": list(map(as_row, standing.overdue)),
        "published": list(map(as_row, standing.opening.published)),
        "waiting": standing.opening.waiting,
    }


def _grouped(state: Mapping[str, Any], table: str) -> dict[tuple[str, ...], list[Row]]:
    groups = defaultdict(list)
    for row in state.get(table, ()):
        groups[tuple(str(row.get(key)) for key in TABLES[table])].append(row)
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
    """Counts of other days stay: they are history."""
    counts = {
        table: [row for row in progress.get(table, ()) if row["date"] != day.isoformat()] for table in COUNTS
    }
    return {**progress, **counts, "overdue": [], "published": []}


def corrections(shown: Mapping[str, Any], derived: State, day: dt.date) -> dict[str, list[Row]]:
    """The rows to add to `progress`, so that it gives the state that is shown."""
    date = {"date": day.isoformat()}
    nothing: dict[str, Row] = {"stock": {"doses": 0}, "owed": {"due": day.isoformat(), "people": 0}}
    rows: dict[str, list[Row]] = {table: [] for table in (*TABLES, "waiting")}
    for table in TABLES:
        for key, group in edited(shown, derived, table).items():
            if table in nothing:
                if all(row.get("region") for row in group):  # a row without one marks the count as whole
                    group = [*group, {"vaccine": key[0]} | nothing[table]]
                rows[table] += [row | date for row in group]
            elif group:
                rows[table] += group
            elif table == "overdue":
                rows[table].append({"vaccine": key[0], "promised": key[1], "doses": 0})
    if shown["waiting"] != derived["waiting"]:
        rows["waiting"].append(date | {"people": shown["waiting"]})
    return rows
