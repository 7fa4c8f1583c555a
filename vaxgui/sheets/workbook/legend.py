"""The words that a workbook was written with. It carries them, so it opens in any language or release."""

import datetime as dt
import json
from dataclasses import asdict, dataclass, replace
from typing import Any

from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.model import FORMAT_VERSION, WEEKDAYS
from vaxgui.sheets.workbook import marks
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr

_MONDAY = dt.date(2024, 1, 1)
# Where a table's label is too long for a tab, or says too little by itself.
_SHEET_NAMES = {
    marks.SETTING: marked("Assumptions"),
    marks.CURVE: marked("Booking curve"),
    "waves": marked("Waves"),
    "closed_dates": marked("Closed days"),
    "regions": marked("Regions and sites"),
    "regions.capacity": marked("Capacity by region"),
    "opening.invitations": marked("Invited before the start"),
    "opening.published": marked("Published before the start"),
}
# The first release wrote no legend. Its flags and choices are the file's own words.
_FIRST_WORDS: dict[str, dict[str, Any]] = {
    "notice_periods": {"two weeks": None},
    "max_workload_change": {"no limit": None},
    "response_correlation": {"see its sheet": marks.MATRIX},
    "booking_curve.concentration": {"certain": None},
    "costs.shortage": {"hard limit": None},
    "costs.expiry": {"hard limit": None},
    "waves.most": {"no limit": None},
    "vaccines.last_first_dose": {"no limit": None},
    "vaccines.deliveries.expires": {"never": None},
    "progress.stock.expires": {"never": None},
}


@dataclass(frozen=True)
class Legend:
    """By the file's keys: the labels, what the words in cells stand for, and the sheets' names."""

    version: int
    labels: dict[str, str]
    words: dict[str, dict[str, Any]]
    sheets: dict[str, str]

    def as_mark(self) -> str:
        return marks.MARK + marks.as_cell(asdict(self))


def sheet_name(table: str) -> str:
    return tr(_SHEET_NAMES[table]) if table in _SHEET_NAMES else FIELDS[table].label


def words_of(key: str) -> dict[str, Any]:
    field = FIELDS[key]
    words: dict[str, Any] = {label: value for value, label in field.choices}
    if field.kind == "flag":
        words = {tr("Yes"): True, tr("No"): False}
    elif key == marks.WEEKDAYS:
        words = {formats.date_as(_MONDAY + dt.timedelta(n), "EEEE"): day for n, day in enumerate(WEEKDAYS)}
    elif key in marks.MATRICES:
        words = {tr("see its sheet"): marks.MATRIX}
    return words | ({field.blank: None} if field.blank else {})


def current_legend(sheets: dict[str, str]) -> Legend:
    words = {key: found for key in FIELDS if (found := words_of(key))}
    return Legend(FORMAT_VERSION, {key: FIELDS[key].label for key in FIELDS}, words, sheets)


def legend_in(text: str | None) -> Legend:
    """From its cell, or the first release's if there is none. The reader's own language is understood too."""
    tables = {marks.table_of(key) for key in FIELDS} & {*FIELDS, marks.SETTING}
    own = current_legend({table: sheet_name(table) for table in tables})
    written = Legend(**json.loads(text.removeprefix(marks.MARK))) if text else replace(own, version=1)
    sources = (own.words, _FIRST_WORDS, written.words)
    words = {
        key: {word: value for source in sources for word, value in source.get(key, {}).items()}
        for key in set().union(*sources)
    }
    return Legend(written.version, dict(written.labels), words, dict(written.sheets))
