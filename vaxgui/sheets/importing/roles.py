"""Which columns hold dates, vaccines, expiry dates and regions. The figures are in `figure_columns`."""

import re
from collections.abc import Sequence

from vaxgui.sheets.importing.cells import text_of
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.table import SourceColumn, SourceTable
from vaxgui.sheets.importing.vocabulary import SPENT, SUPPLIED, name_key, product_of, says
from vaxgui.text import dates
from vaxgui.text.questions import Ambiguous, Answer, names
from vaxgui.text.spelling import words
from vaxgui.text.translation import tr


def names_vaccine(text: str, choices: Choices) -> bool:
    spaced = f" {' '.join(words(text))} "
    own = any(f" {' '.join(words(name))} " in spaced for name in choices.vaccines if len(name) > 1)
    return own or product_of(text) is not None


def is_lettered(name: str) -> bool:
    """As “Vaccine A” is."""
    return bool(re.fullmatch(r"\w+ \w{1,2}", name)) and says(name, "vaccine")


def is_vaccine_code(column: SourceColumn) -> bool:
    """Some registers number their vaccines."""
    small = all(re.fullmatch(r"1?\d", text_of(cell)) for cell in column.sample)
    return bool(column.sample) and small and len(words(column.name)) == 1 and says(column.name, "vaccine")


def column_question(question: str, choice: str, options: Sequence[Sequence[SourceColumn]]) -> Ambiguous:
    headers = [tuple(column.name for column in option) for option in options]
    answers = [Answer(" + ".join(own), choice, own if choice == "doses" else own[0]) for own in headers]
    offered = names(list(dict.fromkeys(own[0] for own in headers)), 12)
    return Ambiguous(f"{question} {tr('It could be {columns}.', columns=offered)}", choice, answers)


def note_preferred(
    reading: Reading, chosen: Sequence[SourceColumn], found: Sequence[SourceColumn], choice: str
) -> None:
    if others := [column.name for column in found if column not in chosen and not column.joined]:
        used = names([column.name for column in chosen])
        reading.note(tr("Read: {used}. Not read: {others}.", used=used, others=names(others)), choice)


def date_column(reading: Reading) -> SourceColumn:
    table, choices = reading.table, reading.choices
    if choices.date is not None:
        chosen = table.column(choices.date)
        return next((own for own in table.columns if own.joined and chosen.places[0] in own.places), chosen)
    found = [column for column in table.columns if column.has_dates and column is not reading.expires]
    found = found or [column for column in table.columns if _may_be_serials(column)]
    fitting = [column for column in found if column.dates_events and not _dates_lots(column, table)]
    if not fitting:
        known = names([column.name for column in table.columns], 12)
        text = tr("None of the columns {columns} holds dates that can be read.", columns=known)
        if found := found or list(filter(None, [reading.expires])):
            text = tr(
                "The only dates, in {columns}, seem to say when doses expire or when a row was edited. Use "
                "them only if the doses came on those dates.",
                columns=names([column.name for column in found]),
            )
        raise Ambiguous(text, "date", [Answer(column.name, "date", column.name) for column in found])
    merits = [_date_merit(column, fitting) for column in fitting]
    best = [column for column, merit in zip(fitting, merits, strict=True) if merit == max(merits)]
    if not says(best[0].name, *SUPPLIED):
        best += [column for column in fitting if column not in best and _is_other_period(column, best[0])]
    if any(column.cells != best[0].cells for column in best):
        raise column_question(tr("Which column holds the dates?"), "date", [[column] for column in best])
    note_preferred(reading, best[:1], found, "date")
    return best[0]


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
        all(day.year for day in days),
        all(day.unit == "day" for day in days) + all(day.unit != "month" for day in days),
        not column.joined,
        2 * filled[0] > max(filled),
        says(column.name, *SUPPLIED) and not says(column.name, "planned"),
        not says(column.name, "other_date"),
    )


def expiry_column(reading: Reading) -> SourceColumn | None:
    if (wanted := reading.choices.expires) is not None:
        return reading.table.column(wanted) if wanted else None
    found = (column for column in reading.table.columns if column.has_dates and says(column.name, "expiry"))
    return next((column for column in found if column.name != reading.choices.date), None)


def vaccine_column(reading: Reading) -> SourceColumn | None:
    choices, merits = reading.choices, {}
    if choices.vaccine is not None:
        return reading.table.column(choices.vaccine) if choices.vaccine else None
    for column in _free(reading):
        if says(column.name, "remark") or (column.share("text") < 0.5 and not is_vaccine_code(column)):
            continue
        values = {text_of(cell) for cell in column.sample}
        known = sum(len(value) < 80 and names_vaccine(value, choices) for value in values)
        titled = not says(column.name, "place", "no_amount", *SPENT)
        vaccine, maker = titled and says(column.name, "vaccine"), titled and says(column.name, "maker")
        named = known > 0 and (3 * known >= len(values) or vaccine or maker)
        if named or vaccine or maker or all(map(is_lettered, values)):
            merits[column] = (named, vaccine, maker, known / len(values))
    best = sorted(merits, key=lambda column: merits[column], reverse=True)[:1]
    note_preferred(reading, best, list(merits), "vaccine")
    return next(iter(best), None)


def region_column(reading: Reading) -> SourceColumn | None:
    """The one that names the scenario's regions. Failing that, if one is needed, names rather than codes."""
    choices, known = reading.choices, set(map(name_key, reading.choices.regions))
    needed = choices.kind in ("population", "region_capacity")
    if choices.region or (choices.region == "" and not needed):
        return reading.table.column(choices.region) if choices.region else None
    merits = {}
    for column in _free(reading):
        values = set(map(text_of, column.sample))
        matches = len(known.intersection(map(name_key, values))) * (column.share("text") > 0.5)
        if matches or (needed and column.share("text") > 0.5):
            merits[column] = (matches, says(column.name, "region"), len(values), sum(map(len, values)))
    if needed and not merits:
        raise Ambiguous(tr("Which column names the regions?"), "region")
    return max(merits, key=lambda column: merits[column], default=None)


def _free(reading: Reading) -> list[SourceColumn]:
    taken = {reading.date, reading.expires, reading.vaccine, *reading.doses}
    return [column for column in reading.table.columns if column not in taken]


def label_columns(reading: Reading) -> list[SourceColumn]:
    """Those that say whose row this is, as a region's name or code does. Ages such as 5-11 are no dates."""
    free = _free(reading)
    return [
        column
        for column in reading.table.columns
        if column in (reading.vaccine, reading.region) or (column in free and _labels(column))
    ]


def _labels(column: SourceColumn) -> bool:
    if column.joined or (column.has_dates and not column.lacks_years):
        return says(column.name, "season")
    coded = says(column.name, "no_amount", "place", "region") or column.has_seasons
    return coded or column.share("number") < 0.5
