"""How sure and how long-lived a new delivery is. A date and a size must not make supply look certain."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import Any

from vaxgui.scenario import limits
from vaxgui.scenario.paths import as_date, is_number, rows_at, value_at

Row = dict[str, Any]
# A vaccine's keys, and the key that each decides in its deliveries.
USUAL = {"spread": "sd", "late_chance": "late_chance", "late_by": "late_by", "shelf_life_days": "expires"}


def new_deliveries(
    vaccine: Mapping[str, Any], start: dt.date | None, shipments: Iterable[tuple[dt.date, float]]
) -> list[Row]:
    """A row for each date and size. What the vaccine's data does not say comes from its nearest delivery."""
    known = sorted(_complete(rows_at(vaccine, ("deliveries",))), key=lambda lot: lot[0])
    models = [lot for lot in known if lot[0] >= (start or dt.date.min)] or known
    rows = []
    for date, doses in shipments:
        after = bisect_left(models, date, key=lambda lot: lot[0])
        near = min(models[max(0, after - 1) : after + 1], key=lambda lot: abs(lot[0] - date), default=None)
        usual = (usual_in(near[1]) if near else {}) | usual_of(vaccine)
        row = {"date": date.isoformat(), "doses": doses}
        rows.append(row | {key: value for key, value in figures(row, usual, start).items() if value})
    return rows


def usual_of(vaccine: Any) -> Row:
    return {key: value for key in USUAL if is_number(value := value_at(vaccine, (key,)))}


def usual_in(delivery: Row) -> Row:
    """What a vaccine would have to say for its deliveries to be like this complete one."""
    usual = {key: delivery[key] for key in ("late_chance", "late_by") if is_number(delivery.get(key))}
    if is_number(delivery.get("sd")):
        usual["spread"] = delivery["sd"] / delivery["doses"]
    if (expires := as_date(delivery.get("expires"))) and (date := as_date(delivery["date"])):
        usual["shelf_life_days"] = max(1, (expires - date).days + 1)
    return usual


def figures(delivery: Any, usual: Mapping[str, Any], start: dt.date | None) -> Row:
    """The cells that `usual` decides. Opening stock is already there, so it only gets a shelf life."""
    date, doses, cells = as_date(value_at(delivery, ("date",))), value_at(delivery, ("doses",)), Row()
    if date and usual.get("shelf_life_days", 0) >= 1:
        days = min(usual["shelf_life_days"] - 1, (dt.date(limits.LAST_YEAR, 12, 31) - date).days)
        cells["expires"] = (date + dt.timedelta(days=int(days))).isoformat()
    if not delivery or (date and start and date < start):
        return cells
    if "spread" in usual and is_number(doses):
        cells["sd"] = round(max(0, min(doses * usual["spread"], limits.DOSES)))
    cells |= {key: usual[key] for key in ("late_chance", "late_by") if key in usual}
    return cells


def following(row: Row, was: Row, now: Row) -> Row:
    """The row with the cells `now`, where it still had those that it `was` given. Its own figures stay."""
    row = dict(row)
    for key in was | now:
        own, given = row.get(key) or 0, was.get(key) or 0
        if own == given or (key == "sd" and is_number(own) and abs(own - given) <= given / 100):
            row.pop(key, None)
            row |= {key: now[key]} if now.get(key) else {}
    return row


def after_editing(
    vaccine: Any, start: dt.date | None, rows: list[Any], typed: Mapping[int, set[str]]
) -> list[Any]:
    """The vaccine's deliveries as `rows`, where the keys `typed` in each row changed its date or size.

    The cells that were not typed follow the vaccine. A row whose size was typed is no placeholder, and one
    whose date changed too is another delivery, which keeps nothing of the old.
    """
    rows, before, usual = list(rows), rows_at(vaccine, ("deliveries",)), usual_of(vaccine)
    edited = [at for at, keys in typed.items() if keys & {"date", "doses"} and value_at(rows, (at,))]
    lots = {at: lot for at in edited for lot in _complete([rows[at]])}
    made = new_deliveries(vaccine, start, [(date, row["doses"]) for date, row in lots.values()])
    fresh = dict(zip(lots, made, strict=True))
    for at in edited:
        old = value_at(before, (at,))
        known = any(_complete([old]))
        if known and at in lots and all(old[key] != rows[at][key] for key in ("date", "doses")):
            rows[at], known = {key: rows[at][key] for key in rows[at] if key in typed[at]}, False
        was = figures(old, usual, start) if known else {}
        now = (figures(rows[at], usual, start) if known else fresh[at]) if at in lots else {}
        was, now = ({key: cells[key] for key in cells if key not in typed[at]} for cells in (was, now))
        rows[at] = following(rows[at], was, now)
        if "doses" in typed[at]:
            rows[at].pop("placeholder", None)
    return rows


def remembered(vaccine: Row) -> Row:
    """The vaccine, holding its last delivery's reliability, so that this outlives its deliveries."""
    last = max(_complete(rows_at(vaccine, ("deliveries",))), key=lambda lot: lot[0], default=None)
    usual = usual_in(last[1]) if last else {}
    most = {"spread": 1, "shelf_life_days": limits.SHELF_LIFE_DAYS}
    return vaccine | {
        key: min(round(value, 3), most.get(key, limits.DOSES))
        for key, value in usual.items()
        if value > 0 and vaccine.get(key) is None
    }


def _complete(deliveries: list[Any]) -> Iterable[tuple[dt.date, Row]]:
    for row in deliveries:
        if (date := as_date(value_at(row, ("date",)))) and is_number(row.get("doses")) and row["doses"] > 0:
            yield date, row
