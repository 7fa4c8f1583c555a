"""Which columns hold the figures, where dates run down the rows."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from vaxgui.sheets.importing.cells import text_of
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.numbers import parse_number
from vaxgui.sheets.importing.roles import column_question, has_dates, is_vaccine_code, names_vaccine
from vaxgui.sheets.importing.table import Column, Table
from vaxgui.sheets.importing.vocabulary import SUPPLIED, folded, is_cumulative, says, words
from vaxgui.text.questions import Ambiguous, Answer, Note, names, quoted


def figure_columns(table: Table, date: Column, choices: Choices, notes: list[Note]) -> list[Column]:
    """One column, or one for each vaccine."""
    if choices.doses:
        return list(dict.fromkeys(map(table.column, choices.doses)))
    parts = {place for column in table.columns if column.joined for place in column.places}
    numeric = [
        column
        for column in table.columns
        if column is not date and column.places[0] not in parts and _has_figures(column)
    ]
    twins = [column.places[0] for column in table.columns if column.heading == date.heading != ""]
    if len(twins) > 1 and twins[0] < min((column.places[0] for column in numeric), default=0):
        # Tables side by side, each with dates of its own.
        end = min((place for place in twins if place > date.places[0]), default=math.inf)
        if beside := [column.name for column in numeric if not date.places[0] < column.places[0] < end]:
            notes.append(Note(f"Columns with dates of their own were not read: {names(beside)}.", "date"))
        numeric = [column for column in numeric if column.name not in beside]
    if not numeric:
        raise Ambiguous("No column holds numbers that can be read.", "doses")
    amounts = [column for column in numeric if not _is_no_amount(column, choices)]
    if not amounts:
        raise column_question("Which column holds the doses?", "doses", numeric)
    chosen = _choose(amounts, choices)
    if others := [column.name for column in amounts if column not in chosen]:
        used = names([column.name for column in chosen])
        notes.append(Note(f"The figures are those of {used}, not {names(others)}.", "doses"))
    return chosen


def _has_figures(column: Column) -> bool:
    titled = says(column.name, "dose", "quantity", "capacity")
    if has_dates(column) and not (titled and all(text_of(cell).isdecimal() for cell in column.sample)):
        return False
    return column.share("number") >= 0.5 or (
        titled and any(text_of(cell).isdecimal() for cell in column.sample)
    )


def _is_no_amount(column: Column, choices: Choices) -> bool:
    name = column.name
    if "%" in name or re.search(
        r"(?<![a-z])(per|pro|par|por)[ _]?(\d|hundred|thousand|million)", folded(name)
    ):
        return True
    if (
        says(name, "dose")
        and says(name, "pack")
        and re.search(r"/|(?<![a-z])(per|pro|par|por|je|na)(?![a-z])", folded(name))
    ):
        return True
    if says(name, "dose", "capacity") or names_vaccine(name, choices):
        return says(name, "no_amount") and not re.match(r"(?i)n[or]\b|n[or]_", name)
    counter = [text_of(cell) for cell in column.cells[:5]] in (list("12345"), list("01234"))
    return (
        is_vaccine_code(column)
        or says(name, "no_amount", "year")
        or (counter and not says(name, "quantity"))
        or name == "#"
    )


def _is_packs(column: Column) -> bool:
    return says(column.name, "pack") and not says(column.name, "dose")


def _prefer(columns: list[Column], *meanings: str, wanted: bool = True) -> list[Column]:
    return [column for column in columns if says(column.name, *meanings) == wanted] or columns


def _choose(amounts: list[Column], choices: Choices) -> list[Column]:
    """Narrow the candidates down, and ask if more than one is left."""
    found = [column for column in amounts if not _is_packs(column)] or amounts
    if choices.kind != "given":
        found = _prefer(found, "used", wanted=False)
    if choices.kind == "capacity":
        found = _prefer(found, "capacity")
    found = _of_one_kind(found, choices)
    by_vaccine = [column for column in found if _is_vaccine(column, choices)]
    rivals = [column for column in found if column not in by_vaccine and says(column.name, "dose")]
    if len(by_vaccine) > 1 or (by_vaccine and not rivals):
        return _of_one_measure(by_vaccine, found, choices)
    found = _prefer(_prefer(found, "dose"), "quantity", "capacity", *SUPPLIED, "planned", "dose")
    if not any(says(column.name, "planned") for column in found):
        found = _prefer(found, *SUPPLIED)
    packs = [column for column in amounts if _is_packs(column) and column not in found]
    if len(found) > 1 or (packs and not says(found[0].name, "dose")):
        raise column_question("Which column holds the doses?", "doses", found + packs)
    return found


def _of_one_kind(found: list[Column], choices: Choices) -> list[Column]:
    """Figures for each period, not their running totals, unless only those are known to be doses."""
    parts = [part for part in found[:12] if any(_sums(total, part) for total in found[:12])]
    running = [
        column for column in found if is_cumulative(column.name) or any(_sums(column, part) for part in parts)
    ]
    plain = [column for column in found if column not in running]
    if choices.cumulative or not plain:
        return running or found
    if any(_is_titled(column, choices) for column in plain):
        return plain
    return parts or running or plain


def _is_titled(column: Column, choices: Choices) -> bool:
    return says(column.name, "dose", "quantity", "capacity", *SUPPLIED) or names_vaccine(column.name, choices)


def _is_vaccine(column: Column, choices: Choices) -> bool:
    lettered = re.fullmatch(r"\w+ \w{1,2}", column.name) and says(column.name, "vaccine")
    return bool(lettered) or names_vaccine(column.name, choices)


def _of_one_measure(by_vaccine: list[Column], found: list[Column], choices: Choices) -> list[Column]:
    """The columns of known products that are worded alike, and those of unknown products among them."""
    wordings: dict[frozenset[str], list[Column]] = {}
    for column in by_vaccine:
        rest = frozenset(word for word in words(column.name) if not names_vaccine(word, choices))
        wordings.setdefault(rest, []).append(column)
    groups = [
        group
        for rest, group in wordings.items()
        if len(group) > 1 or says(" ".join(rest), "planned", *SUPPLIED)
    ]
    # “Pfizer 5-11 delivered” is a product beside “Pfizer delivered”, not another measure.
    measures = [rest for rest, group in wordings.items() if group in groups]
    measures = [
        rest
        for rest in measures
        if not any(
            other < rest and not says(" ".join(rest - other), "planned") for other in measures if other
        )
    ]
    if len(measures) > 1:
        groups = [
            [
                column
                for column in by_vaccine
                if rest <= set(words(column.name)) and (rest or column in wordings[rest])
            ]
            for rest in measures
        ]
        delivered = [group for group in groups if says(group[0].name, *SUPPLIED)]
        if len(delivered) != 1 or any(says(group[0].name, "planned") for group in groups):
            raise _groups_question(groups)
        by_vaccine = delivered[0]
    return [column for column in found if column in by_vaccine or _is_among(column, by_vaccine)]


def _groups_question(groups: Sequence[Sequence[Column]]) -> Ambiguous:
    headers = [tuple(column.name for column in group) for group in groups]
    return Ambiguous(
        f"The file has {names([group[0] for group in headers])}. Which columns hold the doses?",
        "doses",
        [Answer(names(group, 3), "doses", group) for group in headers],
    )


def _is_among(column: Column, by_vaccine: Sequence[Column]) -> bool:
    before, after = _shared_words([other.name for other in by_vaccine])
    rest = column.name.removeprefix(before).removesuffix(after)
    meanings = ("total", "all", "dose", "quantity", *SUPPLIED, "planned", "capacity", "week", "daily")
    first, last = by_vaccine[0].places[0], by_vaccine[-1].places[0]
    return (
        len(by_vaccine) > 1
        and first < column.places[0] <= last + (3 if before or after else 1)
        and column.name == f"{before}{rest}{after}"
        and not says(rest, *meanings)
    )


def _sums(total: Column, part: Column) -> bool:
    """Whether `total` grows by `part` from most rows to the next, downwards or upwards."""
    if total is part:
        return False
    totals, parts = (
        [parse_number(text_of(cell), ".") or 0 for cell in column.cells[:400]] for column in (total, part)
    )
    steps = [later - earlier for earlier, later in pairwise(totals)]
    for added, grown in ((parts[1:], steps), (parts[:-1], [-step for step in steps])):
        matches = [step == amount for step, amount in zip(grown, added, strict=True) if amount]
        if len(matches) > 1 and sum(matches) >= 0.75 * len(matches):
            return True
    return False


def vaccines_of(columns: Sequence[Column], choices: Choices) -> list[str]:
    """The vaccine that each column's header names, without the words that all the headers share."""
    if len(columns) == 1:
        pieces = [piece for piece in re.split(r"[\s_()]+", columns[0].name) if piece]
        kept = [
            piece for piece in pieces if not says(piece, "dose", "quantity", *SUPPLIED, "cumulative", "total")
        ]
        return [" ".join(kept) if names_vaccine(" ".join(kept), choices) else ""]
    if not any(_is_vaccine(column, choices) for column in columns):
        return [""] * len(columns)
    if all(
        says(column.name, "vaccine")
        and len(column.name.split()) == 2
        and not names_vaccine(column.name.split()[1], choices)
        for column in columns
    ):
        return [column.name for column in columns]
    before, after = _shared_words([column.name for column in columns])
    short = [column.name.removeprefix(before).removesuffix(after).strip(" _()") for column in columns]
    keeps_product = all(
        names_vaccine(name, choices) == names_vaccine(column.name, choices)
        for name, column in zip(short, columns, strict=True)
    )
    return short if all(short) and keeps_product else [column.name for column in columns]


def _shared_words(headers: Sequence[str]) -> tuple[str, str]:
    """What all the headers begin with, and end with."""
    split = [re.findall(r"[^\W_]+|[\W_]+", header) for header in headers]

    def shared(lists: Sequence[Sequence[str]]) -> list[str]:
        common = []
        for pieces in zip(*lists, strict=False):
            if len(set(pieces)) > 1:
                break
            common.append(pieces[0])
        return common

    return "".join(shared(split)), "".join(shared([pieces[::-1] for pieces in split])[::-1])


def check_units(headers: Sequence[str], choices: Choices) -> None:
    """Vials and thousands are not doses."""
    for header in headers if choices.multiply is None else ():
        if says(header, "pack") and not says(header, "dose"):
            raise Ambiguous(
                f"{quoted(header)} seems to count vials or boxes. How many doses does one hold?",
                "multiply",
                [Answer("They are doses", "multiply", 1.0)],
            )
        if says(header, "scale") or re.search(r"['’(]000\b|x ?1[ ,.]?000", header):
            raise Ambiguous(
                f"{quoted(header)} seems to be in thousands or millions. What should it be multiplied by?",
                "multiply",
                [Answer(f"{factor:,}", "multiply", float(factor)) for factor in (1000, 1_000_000, 1)],
            )
