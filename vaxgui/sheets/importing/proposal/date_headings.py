"""The dates of a table whose dates run across the columns."""

import re
from collections.abc import Sequence

from vaxgui.sheets.importing.proposal.joined import MONTH_NAMES, PERIOD_CODE
from vaxgui.sheets.importing.source.cells import look_of, text_of
from vaxgui.sheets.importing.table import SourceColumn, SourceTable
from vaxgui.sheets.importing.vocabulary import says
from vaxgui.text import dates

_FIGURES_OF_A_DATE = re.compile(r"\d{1,4}([-./])\d\d?\1\d{1,4}|20\d{6}|(\d{4}[年년] ?)?\d+[月월] ?\d+[日일]")


def date_headings(table: SourceTable) -> dict[SourceColumn, tuple[str, str]]:
    """Each dated column's date as it is written, and the rest of its heading."""
    columns, found = [own for own in table.columns if not own.joined], dict[SourceColumn, tuple[str, str]]()
    if years := years_across(table.columns):
        return years
    for column in columns:
        own, under_date = text_of(column.heading), look_of(column.group) == "date"
        yearless = any(not day.year for day in dates.readings(own).values())
        if yearless and re.fullmatch(r"20\d\d", column.group):
            found[column] = f"{own}/{column.group}", ""
        elif look_of(own) == "date" or dates.serial_in(own):
            found[column] = own, column.group if not under_date else ""
        elif under_date and own.rstrip(".").isdecimal():
            iso = re.fullmatch(r"(\d{4})-0?(1?\d)(-01)?", column.group)  # a workbook's “March 2021”
            month = f"{MONTH_NAMES.get(iso[2])} {iso[1]}" if iso else column.group
            found[column] = f"{own} {month}", ""
        elif under_date:
            found[column] = column.group, own
    if found:
        return found
    return {own: split for own in columns if own.share("text") < 0.5 and (split := _date_within(own.name))}


def years_across(columns: Sequence[SourceColumn]) -> dict[SourceColumn, tuple[str, str]]:
    """A column for each year, beside months or weeks."""
    years = {own: re.findall(r"(?<![\d/.-])20\d\d(?![\d/.-])", own.name) for own in columns if not own.joined}
    dated = [own for own in columns if own.has_dates]
    if not dated or not all(own.lacks_years for own in dated):
        return {}
    found = {
        own: (year[0], own.name.replace(year[0], "").strip())
        for own, year in years.items()
        if len(year) == 1 and own not in dated and look_of(own.name) != "date"
    }
    return found if len({year for year, _ in found.values()}) > 1 else {}


def _date_within(title: str) -> tuple[str, str] | None:
    """The longest run of words that is a date, as in “Allotment for week of 03/15”, and the other words."""
    title = PERIOD_CODE.sub(r" \1-\2 ", re.sub(r"(?<=\d)_(?=\d)", "/", title))
    spaced = _FIGURES_OF_A_DATE.sub(r" \g<0> ", title)
    # In “Week 1 (Mar 15)”, the 1 is no day of March.
    spaced = re.sub(r"(?<![\d./-])\d\d? ?[(:\[](?=.*\d)", " ", spaced)
    pieces = re.findall(r"[^\s_():\[\]]+", spaced)[:20]
    for length in range(12, 0, -1):
        for first in range(len(pieces) - length + 1):
            text = " ".join(pieces[first : first + length])
            # Alone, the beginning of a month's name is too often a word of some language.
            if look_of(text) == "date" and (not text.isalpha() or dates.readings(text, frozenset(["en"]))):
                rest = " ".join(pieces[:first] + pieces[first + length :])
                return None if says(rest, "age") else (text, rest)
    return None
