"""Rows of the record have an identity, and a report replaces only its own.

A row that names no region or group is the rest: what the whole had, less the rows that do.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from vaxgui.scenario.model import Scenario
from vaxgui.scenario.paths import as_date, is_number

Row = dict[str, Any]
FIGURES = {"given": ("first", "second", "booster"), "invited": ("people",), "booked": ("people",)}
FIGURES |= dict.fromkeys(("delivered", "stock", "lost", "moved", "shipments"), ("doses",))
_PARTS = ("region", "group")


class Identity(NamedTuple):
    """`figure` is the key of the row that holds it, which for doses given says which dose."""

    date: dt.date
    vaccine: str
    figure: str
    region: str = ""
    group: str = ""
    lot: str = ""
    expires: str = ""


class Entry(NamedTuple):
    """One figure of a row, and the row's other keys."""

    identity: Identity
    amount: float
    rest: Row

    @property
    def assumed(self) -> bool:
        return self.rest.get("assumed") is True


class Revision(NamedTuple):
    """None is a figure that is not there."""

    table: str
    identity: Identity
    before: float | None
    after: float | None
    was_assumed: bool
    assumed: bool


def entries_of(rows: Iterable[Any], table: str) -> Iterator[Entry]:
    """Of the rows that are finished enough."""
    for row in rows:
        if isinstance(row, dict) and (date := as_date(row.get("date") or row.get("due"))):
            names = {key: str(row.get(key) or "") for key in ("vaccine", *Identity._fields[3:])}
            names["region"] = names["region"] or " → ".join(
                str(row.get(x) or "") for x in ("from", "to")
            ).strip(" →")
            rest = {key: value for key, value in row.items() if key not in FIGURES[table]}
            for figure in (key for key in FIGURES[table] if is_number(row.get(key))):
                yield Entry(Identity(date, figure=figure, **names), row[figure], rest)


def rows_of(entries: Iterable[Entry]) -> list[Row]:
    """In order. First and second doses share a row, if all else about them is the same."""
    rows: dict[object, Row] = {}
    for own in sorted(entries, key=lambda own: (own.identity, own.assumed)):
        shared = own.identity._replace(figure=""), own.assumed
        key = shared if own.identity.figure not in rows.get(shared, ()) else (shared, len(rows))
        rest = {
            name: x
            for name, x in own.rest.items()
            if name != "days_to_second" or own.identity.figure == "first"
        }
        rows[key] = rows.get(key, {}) | rest | {own.identity.figure: own.amount}
    return sorted(
        rows.values(), key=lambda row: [str(row.get(key, "")) for key in ("date", "vaccine", *_PARTS)]
    )


def merged(scenario: Scenario, rows: Sequence[Any], report: Sequence[Row], table: str) -> list[Any]:
    """The `rows` with the `report`'s in place of those of the same identity, and of the assumed ones for the
    same period, region, vaccine and dose."""
    new = list(entries_of(report, table))
    unfinished = [row for row in rows if not any(entries_of([row], table))]
    reported = {_slot(scenario, own.identity) for own in new}
    kept, gone = [], defaultdict[object, list[Entry]](list)
    replaced = _Replaced(new, table)
    for own in entries_of(rows, table):
        slot = _slot(scenario, own.identity)
        whole = (*slot[:-1], "") in reported and table != "delivered"
        if (own.assumed and (slot in reported or whole)) or replaced(own.identity):
            gone[slot].append(own)
        else:
            kept.append(own)
    new = [_inheriting(own, gone[_slot(scenario, own.identity)]) for own in new]
    if table in ("given", "invited"):
        kept, new = _with_rests(
            kept, new, [own for entries in gone.values() for own in entries if not own.assumed]
        )
    return rows_of([*kept, *new]) + unfinished


def _slot(scenario: Scenario, own: Identity) -> tuple[object, ...]:
    return scenario.period_of(own.date), own.vaccine, own.figure, own.region


class _Replaced:
    """A count is of all that a place holds of its vaccine. A delivery without a lot or an expiry date is the
    same as one of that day with them."""

    def __init__(self, new: Sequence[Entry], table: str) -> None:
        self._table, self._exact = table, {own.identity for own in new}
        self._days: dict[Identity, list[Identity]] = defaultdict(list)
        for own in self._exact:
            self._days[own._replace(lot="", expires="")].append(own)

    def __call__(self, old: Identity) -> bool:
        return any(
            self._table == "stock"
            or all(not a or not b or a == b for a, b in zip(old[-2:], own[-2:], strict=True))
            for own in self._days.get(old._replace(lot="", expires=""), ())
        )


def _inheriting(new: Entry, gone: Sequence[Entry]) -> Entry:
    """What a report does not say stays as the rows that it replaces had it, if they agree."""
    same_day = [own for own in gone if own.identity.date == new.identity.date and not own.assumed]
    kept = {}
    for key, rows in {
        "promised": gone,
        "days_to_second": same_day,
        "expires": same_day,
        "lot": same_day,
    }.items():
        if len(values := {own.rest.get(key) for own in rows}) == 1 and None not in values:
            kept[key] = values.pop()
    return new._replace(rest=kept | new.rest)


def _with_rests(
    kept: list[Entry], new: list[Entry], gone: Sequence[Entry]
) -> tuple[list[Entry], list[Entry]]:
    """A reported part comes out of the whole's row, and a reported whole is less its parts."""

    def within(entries: Iterable[Entry]) -> Counter[Identity]:
        sums = Counter[Identity]()
        for own in entries:
            wholes = {
                own.identity._replace(region=a, group=b)
                for a in ("", own.identity.region)
                for b in ("", own.identity.group)
            }
            sums.update(dict.fromkeys(wholes - {own.identity}, own.amount))
        return sums

    came, went, there = within(new), within(gone), within(own for own in kept if not own.assumed)
    came.subtract(went)
    return list(_less(kept, came)), list(_less(new, there))


def _less(entries: Iterable[Entry], parts: Counter[Identity]) -> Iterator[Entry]:
    """A whole that its parts use up is no row any more."""
    for own in entries:
        if (rest := own.amount - parts[own.identity]) > 0 or not parts[own.identity]:
            yield own._replace(amount=rest)


def revisions(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Revision]:
    """What is added, what changes and what goes, between two records' tables."""
    found = []
    for table in FIGURES:
        (old, were_assumed), (new, assumed) = (_sums(own.get(table) or (), table) for own in (before, after))
        for key in sorted({*old, *new}):
            if (old.get(key), key in were_assumed) != (new.get(key), key in assumed):
                found.append(
                    Revision(table, key, old.get(key), new.get(key), key in were_assumed, key in assumed)
                )
    return found


def _sums(rows: Iterable[Any], table: str) -> tuple[dict[Identity, float], set[Identity]]:
    sums, assumed = dict[Identity, float](), set()
    for own in entries_of(rows, table):
        sums[own.identity] = sums.get(own.identity, 0) + own.amount
        assumed |= {own.identity} if own.assumed else set()
    return sums, assumed
