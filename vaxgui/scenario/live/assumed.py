"""Keeps a draft's assumed rows in step with its date and with what is reported."""

from collections.abc import Mapping, Sequence
from typing import Any

from vaxgui.scenario.live.proposals import Row
from vaxgui.scenario.live.reports import FIGURES
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.paths import as_date

Data = dict[str, Any]


def _key(scenario: Scenario, table: str, row: Row) -> str:
    date = as_date(row.get("promised")) or as_date(row.get("date"))
    return repr(
        (table, row.get("vaccine"), date and scenario.period_of(date), row.get("region"), row.get("group"))
    )


def reported_rows(scenario: Scenario, draft: Data, saved: Mapping[str, Any], table: str) -> list[Row]:
    """The table without this update's proposals. An assumed row that is typed over is no longer assumed."""
    origins: dict[str, list[tuple[Row, bool]]] = {}
    for rows, proposed in ((saved.get(table, ()), False), (draft.get("proposed", {}).get(table, ()), True)):
        for row in (row for row in rows if row.get("assumed")):
            origins.setdefault(_key(scenario, table, row), []).append((row, proposed))
    compared, found = ("date", *FIGURES[table]), []
    for row in draft.get(table, ()):
        if row.get("assumed") is not True:
            found.append({key: value for key, value in row.items() if (key, value) != ("assumed", False)})
            continue
        alike = origins.get(_key(scenario, table, row), ())
        same = [
            proposed for own, proposed in alike if all(own.get(x) == row[x] for x in compared if x in row)
        ]
        if not same:
            found.append({key: value for key, value in row.items() if key != "assumed"})
        elif not all(same) or any(own.get("expires") != row.get("expires") for own, _ in alike):
            found.append(row)
    return found


def with_proposals(
    scenario: Scenario, draft: Data, table: str, rows: list[Row], proposed: Sequence[Row]
) -> Data:
    """The reported `rows`, and the proposals that the planner has not deleted. Rows keep their places, since
    one of them may be under the cursor."""

    def key(row: Row) -> str:
        return _key(scenario, table, row)

    shown, before = draft.get(table, []), draft.get("proposed", {})
    places = {key(row): place for place, row in reversed(list(enumerate(shown)))}
    deleted = {
        *draft.get("deleted", ()),
        *(key(row) for row in before.get(table, ()) if key(row) not in places),
    }
    taken = deleted | {key(row) for row in rows if row.get("assumed") and table == "delivered"}
    kept = [row for row in proposed if key(row) not in taken and draft.get("propose", True)]
    left, merged = iter(rows), list[Row]()
    waiting = sorted(kept, key=lambda row: places.get(key(row), len(shown)))[::-1]
    while len(merged) < len(rows) + len(kept):
        due = waiting and places.get(key(waiting[-1]), len(shown) + len(kept)) <= len(merged)
        row = None if due else next(left, None)
        merged.append(waiting.pop() if row is None else row)
    return draft | {table: merged, "proposed": before | {table: kept}, "deleted": sorted(deleted)}
