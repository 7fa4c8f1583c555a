"""Which columns hold the dates and the vaccines. The figures are chosen in `figure_columns`."""

import datetime as dt
import re
from collections.abc import Sequence

from vaxgui.sheets.importing.cells import Cell, look_of, text_of
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.table import Column, Table
from vaxgui.sheets.importing.vocabulary import SUPPLIED, folded, product_of, says, words
from vaxgui.text import dates
from vaxgui.text.questions import Ambiguous, Answer, Note, names, quoted


def names_vaccine(text: str, choices: Choices) -> bool:
    spaced = f" {' '.join(words(text))} "
    own = any(f" {' '.join(words(name))} " in spaced for name in choices.vaccines if len(name) > 1)
    return own or product_of(text) is not None


def has_dates(column: Column) -> bool:
    if column.share("date") >= 0.5 or (column.looks["date"] and says(column.name, "date")):
        return True
    return (
        _has_serials(column)
        and says(column.name, "date", "week")
        and not says(column.name, "dose", "quantity")
    )


def _has_serials(column: Column) -> bool:
    serials = sum(dates.serial_in(text_of(cell)) is not None for cell in column.sample)
    return serials > 0 and serials + column.looks["date"] >= 0.7 * column.looks.total()


def date_column(table: Table, choices: Choices, notes: list[Note]) -> Column:
    if choices.date is not None:
        chosen = table.column(choices.date)
        joined = (column for column in table.columns if column.joined and chosen.places[0] in column.places)
        return next(joined, chosen)
    found = [column for column in table.columns if has_dates(column)]
    found = found or [column for column in table.columns if _may_be_serials(column)]
    if not found:
        raise Ambiguous(f"None of the columns {_all(table)} holds dates that can be read.", "date")
    merits = [_date_merit(column, found) for column in found]
    best = [column for column, merit in zip(found, merits, strict=True) if merit == max(merits)]
    if any(column.cells != best[0].cells for column in best):
        raise column_question("Which column holds the dates?", "date", best)
    if others := [column.name for column in found if column is not best[0] and not column.joined]:
        notes.append(Note(f"The dates are those of {quoted(best[0].name)}, not {names(others)}.", "date"))
    return best[0]


def _may_be_serials(column: Column) -> bool:
    """Without a header to say so, only days of a few years around now."""
    days = [day for cell in column.sample if (day := dates.serial_in(text_of(cell)))]
    return (
        _has_serials(column)
        and not says(column.name, "dose", "quantity", "no_amount")
        and min(days).year >= 2015
        and (max(days) - min(days)).days < 1500
    )


def _date_merit(column: Column, rivals: Sequence[Column]) -> tuple[int, ...]:
    days = [day for cell in column.sample[:20] for day in dates.readings(text_of(cell)).values()]
    filled = [len(other.cells) - other.cells.count("") for other in (column, *rivals)]
    return (
        len(set(column.sample)) > 1,
        not says(column.name, "other_date", "expiry", "edited") or says(column.name, "week"),
        all(day.year for day in days),
        all(day.unit == "day" for day in days) + all(day.unit != "month" for day in days),
        not column.joined,
        2 * filled[0] > max(filled),
        says(column.name, *SUPPLIED) and not says(column.name, "planned"),
        not says(column.name, "other_date", "expiry", "edited"),
    )


def _all(table: Table) -> str:
    return names([column.name for column in table.columns], 12)


def column_question(question: str, choice: str, columns: Sequence[Column]) -> Ambiguous:
    answers = [
        Answer(column.name, choice, (column.name,) if choice == "doses" else column.name)
        for column in columns
    ]
    return Ambiguous(
        f"{question} It could be {names([column.name for column in columns], 12)}.", choice, answers
    )


def is_vaccine_code(column: Column) -> bool:
    """Some registers number their vaccines."""
    small = all(re.fullmatch(r"1?\d", text_of(cell)) for cell in column.sample)
    return bool(column.sample) and small and len(words(column.name)) == 1 and says(column.name, "vaccine")


def vaccine_column(
    table: Table, taken: Sequence[Column], choices: Choices, notes: list[Note]
) -> Column | None:
    if choices.vaccine is not None:
        return table.column(choices.vaccine) if choices.vaccine else None
    merits = {}
    for column in table.columns:
        if column in taken or (column.share("text") < 0.5 and not is_vaccine_code(column)):
            continue
        values = {text_of(cell) for cell in column.sample}
        known = sum(len(value) < 80 and names_vaccine(value, choices) for value in values)
        titled = not says(column.name, "place", "no_amount", "remark", "used")
        vaccine, maker = titled and says(column.name, "vaccine"), titled and says(column.name, "maker")
        named = (
            known > 0 and (3 * known >= len(values) or vaccine or maker) and not says(column.name, "remark")
        )
        lettered = all(re.fullmatch(r"\w+ \w{1,2}", value) and says(value, "vaccine") for value in values)
        if named or vaccine or maker or lettered:
            merits[column] = (named, vaccine, maker, known / len(values))
    if not merits:
        return None
    best = max(merits, key=lambda column: merits[column])
    if others := [column.name for column in merits if column is not best]:
        notes.append(Note(f"The vaccines are those of {quoted(best.name)}, not {names(others)}.", "vaccine"))
    return best


def date_headings(table: Table) -> dict[Column, Cell]:
    """The columns of a table whose dates run across, each with its date as it is written."""
    found: dict[Column, Cell] = {}
    for column in table.columns:
        own = text_of(column.heading)
        written = dates.readings(own)
        if re.fullmatch(r"20\d\d", column.group) and any(day.year is None for day in written.values()):
            found[column] = f"{own}/{column.group}"
        elif look_of(column.heading) == "date" or dates.serial_in(own):
            found[column] = column.heading
        elif look_of(column.group) == "date" and own.rstrip(".").isdecimal():
            found[column] = f"{own} {_month_and_year(column.group)}"
        elif look_of(column.group) == "date" and not says(
            own, "pack", "used", "cumulative", "total", "no_amount"
        ):
            found[column] = column.group
    return found


def _month_and_year(group: str) -> str:
    """A workbook holds “March 2021” as its first day."""
    iso = re.fullmatch(r"(\d{4})-(\d\d)(-01)?", group)
    return f"{dt.date(2000, int(iso[2]), 1).ctime()[4:7]} {iso[1]}" if iso else group


def spelt_alike(texts: Sequence[str]) -> dict[str, str]:
    """For each name, its first spelling: “PFIZER” and “Pfizer” are one vaccine."""
    first: dict[str, str] = {}
    return {text: first.setdefault(folded(text), text) for text in dict.fromkeys(texts)}
