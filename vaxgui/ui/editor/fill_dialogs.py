"""The dialogs that fill a table with the usual case."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from vaxgui.errors import InputError
from vaxgui.scenario import generators, limits
from vaxgui.scenario.editing import COVARIANCE, SHARES, with_curve_covariance, with_rows
from vaxgui.scenario.fields import FIELDS, Field, period_unit
from vaxgui.scenario.paths import as_date, is_number, rows_at, value_at, with_value
from vaxgui.ui.document import Data, Document
from vaxgui.ui.widgets.ask_dialog import Answers, AskDialog, Question
from vaxgui.ui.widgets.cell_text import shown, shown_count

_UNCHANGED = "unchanged"
_SPREAD = Field(
    "Give or take", "percent", "% of each delivery", "How far a delivery typically strays from its size."
)
_SHELF_LIFE = Field("Shelf life", "count", "days", "For how many days doses can be used, from delivery.")


def _ask(
    parent: QWidget,
    document: Document,
    title: str,
    questions: Mapping[str, Question],
    make: Callable[[Answers], tuple[Data, str]],
) -> None:
    def use(data: Data) -> None:
        document.apply(title, data)

    AskDialog(parent, title, questions, make, use, document.data.get("period")).open()


def _calendar(data: Data) -> tuple[dt.date, int, int]:
    """The start, the days in a period and the first-dose periods, as far as unfinished work gives them."""
    periods = data.get("first_dose_periods")
    known = type(periods) is int and 0 < periods <= limits.FIRST_DOSE_PERIODS
    start = as_date(data.get("start")) or dt.date.today()
    return start, 1 if data.get("period") == "day" else 7, data["first_dose_periods"] if known else 12


def _or(value: Any, otherwise: float) -> Any:
    return value if is_number(value) else otherwise


def _span(rows: list[Data]) -> str:
    return f"from {shown(rows[0]['date'], FIELDS['start'])} to {shown(rows[-1]['date'], FIELDS['start'])}"


def _instead(old: list[Any]) -> str:
    return ". They replace the present table" if old else ""


def fill_waves(parent: QWidget, document: Document) -> None:
    data = document.data
    (start, days, periods), old = _calendar(data), rows_at(data, ("waves",))
    count = min(len(old) or 4, periods)
    every = max(1, periods * 4 // 5 // count)

    def make(answers: Answers) -> tuple[Data, str]:
        count, response = answers["count"], (answers["response"], answers["last"], answers["sd"])
        rows = generators.regular_waves(answers["first"], count, answers["every"] * days, *response)
        end = start + dt.timedelta(days=periods * days)
        if answers["first"] < start or rows[-1]["date"] >= end.isoformat():
            raise InputError(f"Waves {_span(rows)} would not all fall in the time for first doses.")
        origins = [wave if wave < len(old) else None for wave in range(count)]
        return with_rows(data, ("waves",), rows, origins), f"{count} waves {_span(rows)}{_instead(old)}."

    last = "The response changes evenly from the first wave to this."
    questions = {
        "first": Question(replace(FIELDS["waves.date"], label="First wave"), start.isoformat()),
        "count": Question(
            Field("How many", "count", "waves", "The number of waves."), count, 1, limits.WAVES
        ),
        "every": Question(
            Field("One every", "count", period_unit(), "The time between waves."), every, 1, 366
        ),
        "response": Question(FIELDS["waves.response"], _or(value_at(old, (0, "response")), 0.8)),
        "last": Question(
            Field("Response of the last wave", "percent", "% of invited", last, blank="the same")
        ),
        "sd": Question(FIELDS["waves.response_sd"], _or(value_at(old, (0, "response_sd")), 0.08)),
    }
    _ask(parent, document, "Fill in regular waves", questions, make)


def fill_booking_curve(parent: QWidget, document: Document) -> None:
    data, (_, days, _) = document.data, _calendar(document.data)
    matrix = value_at(data, COVARIANCE) is not None
    plain = with_curve_covariance(data, full=False) if matrix else data

    def make(answers: Answers) -> tuple[Data, str]:
        shares = generators.booking_shares(answers["days"], days)
        unit, first = "day" if days == 1 else "week", shown(shares[0], FIELDS["booking_curve.shares"])
        sentence = f"{first} book in the first {unit}, and the rest within {len(shares)} {unit}s."
        lost = " The covariance matrix becomes a single confidence." if matrix else ""
        return with_value(plain, SHARES, shares), sentence + lost

    half = Field("Half book within", "number", "days", "Half of the rest then take as long again, and so on.")
    _ask(parent, document, "Fill in the booking curve", {"days": Question(half, 5, 0.5, 60)}, make)


def fill_deliveries(parent: QWidget, document: Document, vaccine: int) -> None:
    data, path = document.data, ("vaccines", vaccine, "deliveries")
    (start, days, periods), old = _calendar(data), rows_at(data, path)
    longest = _or(value_at(data, ("vaccines", vaccine, "interval", 1)), 0)
    count = max(1, int(min((periods + longest) * days // 7, limits.DELIVERIES_PER_VACCINE)))

    def make(answers: Answers) -> tuple[Data, str]:
        sizes = answers["doses"], answers["last"]
        rows = generators.regular_deliveries(answers["first"], answers["count"], answers["every"], *sizes)
        rows = generators.with_reliability(
            rows, start, spread=answers["spread"], shelf_life_days=answers["life"]
        )
        kept = old if answers["keep"] else []
        if len(kept) + len(rows) > limits.DELIVERIES_PER_VACCINE:
            raise InputError(f"A vaccine can have at most {limits.DELIVERIES_PER_VACCINE:,} deliveries.")
        total = shown_count(sum(row["doses"] for row in rows))
        sentence = (
            f"{len(rows)} deliveries {_span(rows)}, {total} doses in all{_instead([] if kept else old)}."
        )
        return with_value(data, path, kept + rows), sentence

    size, last = (
        FIELDS["vaccines.deliveries.doses"],
        "The size changes evenly from the first delivery to this.",
    )
    many = Field("How many", "count", "deliveries", "Include those that the last second doses need.")
    keep = Field("Keep the present deliveries too", "flag", "", "Add these instead of replacing the table.")
    questions = {
        "first": Question(replace(FIELDS["vaccines.deliveries.date"], label="First delivery"), str(start)),
        "count": Question(many, count, 1, limits.DELIVERIES_PER_VACCINE),
        "every": Question(Field("One every", "count", "days", "The time between deliveries."), 7, 1, 366),
        "doses": Question(replace(size, label="Size"), _or(value_at(old, (0, "doses")), 10_000)),
        "last": Question(replace(size, label="Size of the last", help=last, blank="the same")),
        "spread": Question(_SPREAD, 0.2),
        "life": Question(replace(_SHELF_LIFE, blank="no expiry"), None, 1, 3650),
        "keep": Question(keep, False),
    }
    _ask(parent, document, "Fill in regular deliveries", questions, make)


def fill_reliability(parent: QWidget, document: Document, vaccine: int) -> None:
    data, path = document.data, ("vaccines", vaccine, "deliveries")
    old = rows_at(data, path)

    def make(answers: Answers) -> tuple[Data, str]:
        rows = generators.with_reliability(old, as_date(data.get("start")), **answers)
        if answers["late_chance"] and answers["late_by"] is None and not any(map(_delay, old)):
            raise InputError("Say how late a late delivery would be.")
        changed = sum(row != was for row, was in zip(rows, old, strict=True))
        sentence = f"This changes {changed} of {len(old)} deliveries. Opening stock only gets the shelf life."
        return with_value(data, path, rows), sentence

    def optional(field: Field, least: int = 0, most: int = 1) -> Question:
        return Question(replace(field, blank=_UNCHANGED, default=None), None, least, most)

    questions = {
        "spread": optional(FIELDS["vaccines.spread"]),
        "late_chance": optional(FIELDS["vaccines.deliveries.late_chance"]),
        "late_by": optional(FIELDS["vaccines.deliveries.late_by"], 0, limits.INTERVAL_PERIODS),
        "shelf_life_days": optional(_SHELF_LIFE, 1, 3650),
    }
    _ask(parent, document, "Set reliability and shelf life", questions, make)


def _delay(delivery: Any) -> Any:
    return value_at(delivery, ("late_by",))
