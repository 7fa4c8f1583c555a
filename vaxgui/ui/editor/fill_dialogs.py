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
from vaxgui.scenario.paths import as_date, is_number, rows_at, total_of, value_at, with_value
from vaxgui.scenario.placeholders import is_placeholder
from vaxgui.scenario.reliability import USUAL, new_deliveries, usual_of
from vaxgui.text import formats
from vaxgui.text.translation import tr, trn
from vaxgui.ui.document import Data, Document
from vaxgui.ui.widgets.ask_dialog import Answers, AskDialog, Question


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


def _outcome(rows: list[Data], replaced: list[Any]) -> str:
    first, last = (formats.day(dt.date.fromisoformat(rows[end]["date"])) for end in (0, -1))
    made = trn("{n} row, on {first}.", "{n} rows, from {first} to {last}.", len(rows), first=first, last=last)
    return f"{made} {tr('This replaces the present table.')}" if replaced else made


def _last(field: Field) -> Question:
    help = tr("It changes evenly from the first row to this.")
    return Question(replace(field, label=tr("In the last row"), help=help, blank=tr("the same")))


def fill_waves(parent: QWidget, document: Document) -> None:
    data = document.data
    (start, days, periods), old = _calendar(data), rows_at(data, ("waves",))
    count = min(len(old) or 4, periods)

    def make(answers: Answers) -> tuple[Data, str]:
        count, response = answers["count"], (answers["response"], answers["last"], answers["sd"])
        rows = generators.regular_waves(answers["first"], count, answers["every"] * days, *response)
        end = start + dt.timedelta(days=periods * days)
        if answers["first"] < start or rows[-1]["date"] >= end.isoformat():
            raise InputError(tr("These waves would not all fall in the time for first doses."))
        origins = [wave if wave < len(old) else None for wave in range(count)]
        return with_rows(data, ("waves",), rows, origins), _outcome(rows, old)

    questions = {
        "first": Question(replace(FIELDS["waves.date"], label=tr("First date")), start.isoformat()),
        "count": Question(Field(tr("How many"), "count"), count, 1, limits.WAVES),
        "every": Question(
            Field(tr("One every"), "count", period_unit()), max(1, periods * 4 // 5 // count), 1, 366
        ),
        "response": Question(FIELDS["waves.response"], _or(value_at(old, (0, "response")), 0.8)),
        "last": _last(FIELDS["waves.response"]),
        "sd": Question(FIELDS["waves.response_sd"], _or(value_at(old, (0, "response_sd")), 0.08)),
    }
    _ask(parent, document, tr("Fill in regular waves"), questions, make)


def fill_booking_curve(parent: QWidget, document: Document) -> None:
    data, (_, days, _) = document.data, _calendar(document.data)
    matrix = value_at(data, COVARIANCE) is not None
    plain = with_curve_covariance(data, full=False) if matrix else data

    def make(answers: Answers) -> tuple[Data, str]:
        shares = generators.booking_shares(answers["days"], days)
        first = formats.percent(shares[0])
        if days == 1:
            sentence = tr("{share} book on the first day, and all by day {n}.", share=first, n=len(shares))
        else:
            sentence = tr("{share} book in the first week, and all by week {n}.", share=first, n=len(shares))
        lost = [tr("The matrix under Advanced becomes one number.")] * matrix
        return with_value(plain, SHARES, shares), " ".join([sentence, *lost])

    help = tr("Half of the rest then take as long again, and so on.")
    half = Field(tr("Half book within"), "number", tr("days"), help)
    _ask(parent, document, tr("Fill in the booking curve"), {"days": Question(half, 5, 0.5, 60)}, make)


def fill_deliveries(parent: QWidget, document: Document, index: int) -> None:
    data, path = document.data, ("vaccines", index, "deliveries")
    (start, days, periods), old = _calendar(data), rows_at(data, path)
    vaccine, most = value_at(data, path[:-1]), limits.DELIVERIES_PER_VACCINE
    count = max(1, int(min((periods + _or(value_at(vaccine, ("interval", 1)), 0)) * days // 7, most)))

    def make(answers: Answers) -> tuple[Data, str]:
        sizes = answers["doses"], answers["last"]
        rows = generators.regular_deliveries(answers["first"], answers["count"], answers["every"], *sizes)
        rows = new_deliveries(
            vaccine, start, [(dt.date.fromisoformat(row["date"]), row["doses"]) for row in rows]
        )
        rows = generators.with_reliability(
            rows, start, spread=answers["spread"], shelf_life_days=answers["life"]
        )
        kept = [row for row in old if answers["keep"] and not is_placeholder(row)]
        if len(kept) + len(rows) > most:
            raise InputError(tr("This table holds at most {limit} rows.", limit=formats.count(most)))
        total = trn("{n} dose in all", "{n} doses in all", total_of(rows, "doses"))
        return with_value(data, path, kept + rows), f"{_outcome(rows, [] if kept else old)} {total}."

    size, usual = FIELDS["vaccines.deliveries.doses"], usual_of(vaccine)
    many = Field(tr("How many"), "count", help=tr("Include those that the last second doses need."))
    life = replace(FIELDS["vaccines.shelf_life_days"], blank=tr("unchanged"))
    questions = {
        "first": Question(replace(FIELDS["vaccines.deliveries.date"], label=tr("First date")), str(start)),
        "count": Question(many, count, 1, most),
        "every": Question(Field(tr("One every"), "count", tr("days")), 7, 1, 366),
        "doses": Question(size, _or(value_at(old, (0, "doses")), 10_000)),
        "last": _last(size),
        "spread": Question(FIELDS["vaccines.spread"], usual.get("spread", 0.2)),
        "life": Question(life, usual.get("shelf_life_days"), 1, limits.SHELF_LIFE_DAYS),
        "keep": Question(Field(tr("Keep the present deliveries too"), "flag"), False),
    }
    _ask(parent, document, tr("Fill in regular deliveries"), questions, make)


def fill_reliability(parent: QWidget, document: Document, index: int) -> None:
    data, path = document.data, ("vaccines", index)
    old = rows_at(data, (*path, "deliveries"))

    def make(answers: Answers) -> tuple[Data, str]:
        if answers["late_chance"] and answers["late_by"] is None:
            raise InputError(tr("Say how late a late delivery would be."))
        rows = generators.with_reliability(old, as_date(data.get("start")), **answers)
        changed = with_value(data, (*path, "deliveries"), rows)
        for key in (key for key in USUAL if answers[key] is not None):
            changed = with_value(changed, (*path, key), answers[key])
        return changed, trn(
            "This changes {n} row, and new rows will follow it. Opening stock only gets the shelf life.",
            "This changes {n} rows, and new rows will follow them. Opening stock only gets the shelf life.",
            sum(row != was for row, was in zip(rows, old, strict=True)),
        )

    fields = {key: replace(FIELDS[f"vaccines.{key}"], blank=tr("unchanged")) for key in USUAL}
    questions = {
        key: Question(field, None, int(key == "shelf_life_days"), field.most or 1)
        for key, field in fields.items()
    }
    _ask(parent, document, tr("Set reliability and shelf life for every row"), questions, make)
