"""Which columns hold the figures, where dates run down the rows."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from vaxgui.sheets.importing import roles
from vaxgui.sheets.importing.cells import is_empty, text_of
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.result import Reading
from vaxgui.sheets.importing.roles import is_lettered, is_vaccine_code, names_vaccine
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import ORDINALS, SPENT, SUPPLIED, is_unknown, product_of, says
from vaxgui.text.questions import Ambiguous, names, quoted
from vaxgui.text.spelling import folded, words
from vaxgui.text.translation import tr


def figure_columns(reading: Reading) -> list[SourceColumn]:
    """One column, or one for each vaccine."""
    table, choices, date = reading.table, reading.choices, reading.date
    if choices.doses:
        return list(dict.fromkeys(map(table.column, choices.doses)))
    taken = {place for own in table.columns if own.joined or own is date for place in own.places}
    numeric = [column for column in table.columns if column.places[0] not in taken and _has_figures(column)]
    if not numeric:
        raise Ambiguous(tr("No column holds numbers that can be read."), "doses")
    twins = [column.places[0] for column in table.columns if date and column.heading == date.heading != ""]
    if date and len(twins) > 1 and twins[0] < numeric[0].places[0]:
        # Tables side by side, each with dates of its own.
        end = min((place for place in twins if place > date.places[0]), default=math.inf)
        if beside := [column.name for column in numeric if not date.places[0] < column.places[0] < end]:
            text = tr("Columns with dates of their own were not read: {names}.", names=names(beside))
            reading.note(text, "date")
        numeric = [column for column in numeric if column.name not in beside] or numeric
    amounts = [column for column in numeric if not _is_no_amount(column, choices)]
    amounts = [column for column in amounts if not _is_share_or_code(column)] or amounts
    if not amounts:
        raise which_figures([[column] for column in numeric])
    chosen = _choose(amounts, choices)
    name = chosen[0].name
    if says(name, "stock") and not says(name, *SUPPLIED, "used") and date and len(set(date.sample)) > 1:
        text = tr(
            "{column} seems to be the stock in hand. Which column holds the doses?", column=quoted(name)
        )
        raise roles.column_question(text, "doses", [chosen, *([own] for own in amounts if own not in chosen)])
    if totals := [own for own in amounts if len(chosen) == 1 and _fills_gaps(own, chosen[0])]:
        raise which_figures([totals[:1], chosen])
    roles.note_preferred(reading, chosen, amounts, "doses")
    return chosen


def which_figures(options: Sequence[Sequence[SourceColumn]], together: bool = False) -> Ambiguous:
    """First and second doses can be offered `together` too."""
    parts = [column for option in options for column in option if together and says(column.name, *ORDINALS)]
    kinds = ([own for own in parts if says(own.name, "cumulative") == running] for running in (False, True))
    both = [columns for columns in kinds if len(columns) > 1]
    return roles.column_question(tr("Which column holds the figures?"), "doses", [*options, *both])


def _has_figures(column: SourceColumn) -> bool:
    whole = [text_of(cell).isdecimal() for cell in column.sample]
    titled = says(column.name, "dose", "quantity", "capacity") and any(whole)
    return (titled and all(whole)) or (not column.has_dates and (titled or column.share("number") >= 0.5))


def _is_no_amount(column: SourceColumn, choices: Choices) -> bool:
    name = column.name
    if re.search(r"%|^#$|(?<![a-z])(per|pro|par|por)[ _]?(\d|hundred|thousand|million)", folded(name)):
        return True
    if says(name, "average") and not choices.of_capacity:
        return True
    if choices.kind == "population" and says(name, "population"):
        return False
    if says(name, "dose") and says(name, "pack") and ("/" in name or says(name, "per")):
        return True
    if says(name, "dose", "capacity") or names_vaccine(name, choices):
        return says(name, "no_amount") and not re.match(r"(?i)n[or][\W_]", name)
    counts_rows = "".join(map(text_of, column.cells[:5])) in ("12345", "01234") and not says(name, "quantity")
    return is_vaccine_code(column) or says(name, "no_amount") or column.has_seasons or counts_rows


def _is_share_or_code(column: SourceColumn) -> bool:
    """A share, whatever it is called, or which dose it is. 1.234 could be thousands."""
    texts = list(map(text_of, column.sample))
    small = sum(bool(re.fullmatch(r"\d\d?[.,](\d\d?|\d{4,})", text)) for text in texts)
    coded = len(texts) > 3 and set(texts) <= set("1234") and says(column.name, "dose")
    return coded or (2 * small > len(texts) and not says(column.name, "scale"))


def counts_packs(name: str) -> bool:
    return says(name, "pack") and not says(name, "dose")


def _prefer(columns: list[SourceColumn], *meanings: str, wanted: bool = True) -> list[SourceColumn]:
    return [column for column in columns if says(column.name, *meanings) == wanted] or columns


def _choose(amounts: list[SourceColumn], choices: Choices) -> list[SourceColumn]:
    """Narrow the candidates down, and ask if more than one is left."""
    found = [column for column in amounts if not counts_packs(column.name)] or amounts
    found = found if choices.kind == "given" else _prefer(found, *SPENT, wanted=False)
    if choices.of_capacity or choices.kind == "population":
        found = _prefer(found, "capacity" if choices.of_capacity else "population")
    found = _of_one_kind(found, choices)
    by_vaccine = [own for own in found if is_lettered(own.name) or names_vaccine(own.name, choices)]
    rivals = [column for column in found if column not in by_vaccine and says(column.name, "dose")]
    if len(by_vaccine) > 1 or (by_vaccine and not rivals):
        return _of_one_measure(by_vaccine, found, choices)
    found = _prefer(_prefer(found, "dose"), "quantity", "capacity", *SUPPLIED, "planned", "dose")
    if not any(says(column.name, "planned") for column in found):
        found = _prefer(found, *SUPPLIED)
    others = [column for column in amounts if column not in found]
    if len(found) > 1 or any(_rivals(own, found[0]) for own in others):
        raise which_figures([[column] for column in found + others], choices.kind != "given")
    return found


def _rivals(other: SourceColumn, chosen: SourceColumn) -> bool:
    """Whether it may hold the doses, or more of them, though the headers favour `chosen`."""
    name = chosen.name
    if says(name, "dose", *ORDINALS):  # “Adult doses” may have a “Paediatric” beside it
        narrowed = any(len(word) > 3 and is_unknown(word) for word in words(name))
        return says(name, *ORDINALS) or (narrowed and is_unknown(other.name) and not _sums(other, chosen))
    vague = not says(name, "quantity", "capacity", "population", "used", "planned", *SUPPLIED)
    # “Number of sites” is no number of doses.
    dwarfed = sum(other.first_figures) > 10 * sum(chosen.first_figures) and not _sums(other, chosen)
    dwarfed = dwarfed and says(name, "quantity") and not says(other.name, "stock", "cumulative")
    return counts_packs(other.name) or dwarfed or (vague and says(other.name, "used"))


def _of_one_kind(found: list[SourceColumn], choices: Choices) -> list[SourceColumn]:
    """Figures for each period, not their running totals, unless only those are known to be doses."""
    pairs = [(total, part) for total in found[:12] for part in found[:12] if _sums(total, part)]
    running = [column for column in found if says(column.name, "cumulative") or column in dict(pairs)]
    plain = [column for column in found if column not in running]
    if choices.cumulative or not plain:
        return running or found
    titles = " ".join(column.name for column in plain)
    products = {product_of(column.name) for column in plain} - {None}
    if products and any(product_of(column.name) not in {*products, None} for column in running):
        return found
    if says(titles, "dose", "quantity", "capacity", *SUPPLIED) or names_vaccine(titles, choices):
        return plain
    return list(dict.fromkeys(part for _, part in pairs)) or running or plain


def _sums(total: SourceColumn, part: SourceColumn) -> bool:
    """Whether `total` grows by `part` from most rows to the next, downwards or upwards."""
    steps = [later - earlier for earlier, later in pairwise(total.first_figures)]
    for added, sign in ((part.first_figures[1:], 1), (part.first_figures[:-1], -1)):
        matches = [sign * step == amount for step, amount in zip(steps, added, strict=True) if amount]
        if total is not part and len(matches) > 1 and sum(matches) >= 0.75 * len(matches):
            return True
    return False


def _fills_gaps(total: SourceColumn, part: SourceColumn) -> bool:
    """Whether the running total of `part` holds doses that its empty cells lose."""
    rows = [row for row in zip(total.first_figures, part.cells, strict=False) if row[0]]
    rows = [(0.0, ""), *(rows[::-1] if rows and rows[0][0] > rows[-1][0] else rows)]
    lost = sum(
        now - last if now >= last else now for (last, _), (now, cell) in pairwise(rows) if is_empty(cell)
    )
    return lost > 0.01 * sum(part.first_figures) and _sums(total, part)


def _of_one_measure(
    by_vaccine: list[SourceColumn], found: list[SourceColumn], choices: Choices
) -> list[SourceColumn]:
    """The columns of known products, if they are worded alike, and those of unknown products among them."""
    rests = [
        frozenset(word for word in words(own.name) if not names_vaccine(word, choices)) for own in by_vaccine
    ]
    # “Pfizer 5-11 delivered” is a product beside “Pfizer delivered”, not another measure.
    measures = [rest for rest in rests if rests.count(rest) > 1 or says(" ".join(rest), "planned", *SUPPLIED)]
    groups: dict[frozenset[str], list[SourceColumn]] = {}
    for column, rest in zip(by_vaccine, rests, strict=True):
        within = [own for own in measures if own <= rest and (own or not rest)]
        within = [own for own in within if not says(" ".join(rest - own), "planned", *ORDINALS)]
        groups.setdefault(min(within, key=len, default=frozenset()), []).append(column)
    if len(groups) > 1:
        raise which_figures(list(groups.values()))
    chosen = [column for column in found if column in by_vaccine or _is_among(column, by_vaccine)]
    stems = {column.name.rstrip("0123456789") for column in chosen}  # other1 brings other2
    chosen = [column for column in found if column.name.rstrip("0123456789") in stems]
    parts = sum(sum(column.first_figures) for column in chosen)
    beside = {column.places[0] + step for column in chosen for step in (-1, 1)}
    for own in (column for column in found if column not in chosen and column.places[0] in beside):
        if is_unknown(own.name) and sum(own.first_figures) not in (0, parts):  # perhaps one more product
            raise which_figures([chosen, [own], [column for column in found if column in (own, *chosen)]])
    for total in (column for column in found if column not in chosen and says(column.name, "total", "all")):
        if 0.5 * sum(total.first_figures) < parts < 0.98 * sum(total.first_figures):  # a product is missing
            raise which_figures([[total], chosen, [column for column in found if column is not total]])
    return chosen


def _is_among(column: SourceColumn, by_vaccine: Sequence[SourceColumn]) -> bool:
    before, after = _shared_words([other.name for other in by_vaccine])
    rest = column.name.removeprefix(before).removesuffix(after)
    first, last = by_vaccine[0].places[0], by_vaccine[-1].places[0]
    return (
        len(by_vaccine) > 1
        and first < column.places[0] <= last + (3 if before or after else 1)
        and column.name == f"{before}{rest}{after}"
        and not says(
            rest, "total", "all", "dose", "quantity", *SUPPLIED, "planned", "capacity", "week", "daily"
        )
    )


def vaccines_of(columns: Sequence[SourceColumn], choices: Choices) -> list[str]:
    """The vaccine that each column's header names, without the words that all the headers share."""
    headers = [column.name for column in columns]
    if len(headers) == 1:
        common = ("dose", "quantity", *SUPPLIED, "cumulative", "total")
        name = " ".join(piece for piece in re.findall(r"[^\s_()]+", headers[0]) if not says(piece, *common))
        return [name if names_vaccine(name, choices) else ""]
    known = [names_vaccine(header, choices) for header in headers]
    if not any(known):
        return headers if any(map(is_lettered, headers)) else [""] * len(headers)
    before, after = _shared_words(headers)
    short = [header.removeprefix(before).removesuffix(after).strip(" _()") for header in headers]
    return short if all(short) and [names_vaccine(name, choices) for name in short] == known else headers


def _shared_words(headers: Sequence[str]) -> tuple[str, str]:
    """What all the headers begin with, and end with."""
    split = [re.findall(r"[^\W_]+|[\W_]+", header) for header in headers]

    def shared(step: int) -> str:
        alike = takewhile(lambda own: len(set(own)) == 1, zip(*(own[::step] for own in split), strict=False))
        return "".join([own[0] for own in alike][::step])

    return shared(1), shared(-1)
