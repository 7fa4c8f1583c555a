"""Which columns hold the dates and the expiry dates."""

import re
from collections.abc import Sequence

from vaxgui.scenario.mapping import Role
from vaxgui.sheets.importing.proposal.date_headings import date_headings
from vaxgui.sheets.importing.source.cells import text_of
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import SourceColumn, SourceTable
from vaxgui.sheets.importing.vocabulary import SUPPLIED, says
from vaxgui.text import dates
from vaxgui.text.questions import Ambiguous, Answer, names, quoted
from vaxgui.text.translation import tr


def propose_dates(reading: Reading) -> None:
    table = reading.table
    if (
        "expiry" in reading.wanted.by
        and not reading.column("expiry")
        and "expiry" not in reading.stated.absent
    ):
        found = [own for own in reading.columns(None) if own.has_dates and says(own.name, "expiry")]
        if found:
            found.sort(key=lambda own: min(map(text_of, own.sample)))
            reading.assign(
                "expiry", _only(found, "expiry", tr("Which column holds the expiry dates?"), reading)
            )
    if date := reading.column("date"):
        reading.assign("ignore", date)
        date = next((own for own in table.columns if own.joined and date.places[0] in own.places), date)
    else:
        date = _completing_column(reading) if table.across else _date_column(reading)
    joined = {place for own in table.columns if own.joined for place in own.places}
    parts = [own for own in reading.columns(None) if own.places[0] in joined and own is not date]
    reading.hints.seasons += [own for own in parts if own.has_seasons and not own.joined]
    reading.assign("ignore", *parts)
    if date:
        reading.assign("date", date)
        _check_calendar(date, reading)


def _only(found: Sequence[SourceColumn], role: Role, question: str, reading: Reading) -> SourceColumn:
    if all(column.cells == found[0].cells for column in found):
        return found[0]
    choice, headings = "date" if role == "date" else "expires", [column.name for column in found]
    text = f"{question} {tr('It could be {columns}.', columns=names(headings, 12))}"
    asked = Ambiguous(text, choice, [Answer(name, choice, name) for name in headings])
    reading.open.update(dict.fromkeys(found, asked))
    raise asked


def _completing_column(reading: Reading) -> SourceColumn | None:
    """The months beside a column for each year, or the years beside a column for each month."""
    written = [date for date, _ in date_headings(reading.table).values()]
    if all(re.fullmatch(r"20\d\d", date) for date in written):
        return max(
            (own for own in reading.table.columns if own.has_dates), key=lambda x: x.joined, default=None
        )
    if not any(day.year for date in written for day in dates.readings(date).values()):
        years = (own for own in reading.columns(None) if says(own.name, "year") and own.share("number") > 0.5)
        return next(years, None)
    return None


def _date_column(reading: Reading) -> SourceColumn | None:
    table, free = reading.table, reading.columns(None)
    found = [column for column in free if column.has_dates]
    found = found or [column for column in free if _may_be_serials(column) and not reading.wanted.is_level]
    fitting = [column for column in found if column.dates_events and not _dates_lots(column, table)]
    if reading.wanted.is_level:
        fitting = [own for own in fitting if not own.lacks_years and not says(own.name, *SUPPLIED)]
        if not fitting or reading.wanted.measure == "population" or "date" in reading.stated.absent:
            return None
    if not fitting:
        known = names([column.name for column in table.columns], 12)
        text = tr("None of the columns {columns} holds dates that can be read.", columns=known)
        if found := found or reading.columns("expiry"):
            text = tr(
                "The only dates, in {columns}, seem to say when doses expire or when a row was edited. Use "
                "them only if the doses came on those dates.",
                columns=names([column.name for column in found]),
            )
        raise Ambiguous(text, "date")
    merits = [_date_merit(column, fitting) for column in fitting]
    best = [column for column, merit in zip(fitting, merits, strict=True) if merit == max(merits)]
    if not says(best[0].name, *SUPPLIED):
        best += [column for column in fitting if column not in best and _is_other_period(column, best[0])]
    chosen = _only(best, "date", tr("Which column holds the dates?"), reading)
    if others := [column.name for column in found if column is not chosen and not column.joined]:
        reading.note(
            tr("Read: {used}. Not read: {others}.", used=quoted(chosen.name), others=names(others)), "date"
        )
    return chosen


def _check_calendar(date: SourceColumn, reading: Reading) -> None:
    if says(date.name, "calendar") and "dates" not in reading.stated.confirmed:
        example = quoted(text_of(date.sample[0]) if date.sample else "")
        text = tr(
            "{column} seems to use another calendar, as in {text}.", column=quoted(date.name), text=example
        )
        raise Ambiguous(f"{text} {tr('Convert the dates first.')}", "confirm")
    weeks = any(
        day.unit == "week" for cell in date.sample[:9] for day in dates.readings(text_of(cell)).values()
    )
    if reading.stated.weeks is None and says(date.name, "sunday_week"):
        reading.change(weeks="sunday")
    elif reading.stated.weeks is None and weeks and says(date.name, "epi"):
        text = tr("Do the weeks of {column} begin on Monday or on Sunday?", column=quoted(date.name))
        answers = [Answer(tr("Monday (ISO)"), "weeks", "iso"), Answer(tr("Sunday (MMWR)"), "weeks", "sunday")]
        raise Ambiguous(text, "weeks", answers)


def _is_other_period(periods: SourceColumn, days: SourceColumn) -> bool:
    """Weeks or months that the days do not lie in: those may be when the figures were reported."""
    apart = []
    for cells in list(zip(periods.cells, days.cells, strict=True))[:50]:
        period, *ways = (dates.readings(text_of(cell)) for cell in cells)
        if (own := period.get(None)) and own.year and own.unit != "day" and (start := own.in_year(0)):
            gaps = [(date - start).days for day in ways[0].values() if (date := day.in_year(own.year))]
            apart.append(
                bool(gaps) and not any(-7 <= gap < (8 if own.unit == "week" else 32) for gap in gaps)
            )
    return 2 * sum(apart) > len(apart)


def _dates_lots(column: SourceColumn, table: SourceTable) -> bool:
    """Expiry dates, in any language: beside lots, at the turn of a month, in no order, and years apart."""
    days = [day for cell in column.sample for day in list(dates.readings(text_of(cell)).values())[:1]]
    months = [12 * (day.year or 0) + day.month for day in days]
    lots = any(says(own.name, "lot") or _has_lot_numbers(own) for own in table.columns)
    if says(column.name, *SUPPLIED, "month") or not lots:
        return False
    unordered = months not in (sorted(months), sorted(months, reverse=True))
    return unordered and max(months) - min(months) > 12 and not any(1 < day.day < 28 for day in days)


def _has_lot_numbers(column: SourceColumn) -> bool:
    codes = {cell for cell in column.sample if re.fullmatch(r"[A-Z]+-?\d[A-Z\d]*", text_of(cell))}
    return len(codes) == len(column.sample) > 2


def _may_be_serials(column: SourceColumn) -> bool:
    """Without a header to say so, only days of a few years around now."""
    if not column.serials or says(column.name, "dose", "quantity", "no_amount"):
        return False
    return min(column.serials).year >= 2015 and (max(column.serials) - min(column.serials)).days < 1500


def _date_merit(column: SourceColumn, rivals: Sequence[SourceColumn]) -> tuple[int, ...]:
    days = [day for cell in column.sample[:20] for day in dates.readings(text_of(cell)).values()]
    filled = [len(other.cells) - other.cells.count("") for other in (column, *rivals)]
    return (
        len(set(column.sample)) > 1,
        not says(column.name, "other_date") or says(column.name, "week"),
        not says(column.name, "axis"),
        all(day.year for day in days),
        all(day.unit == "day" for day in days) + all(day.unit != "month" for day in days),
        not column.joined,
        2 * filled[0] > max(filled),
        says(column.name, *SUPPLIED) and not says(column.name, "planned"),
        not says(column.name, "other_date"),
    )
