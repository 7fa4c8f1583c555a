"""Which columns hold the figures. Every other column of numbers must be explained, or it is asked about."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from vaxgui.scenario.mapping import Label
from vaxgui.sheets.importing.asking import MOST_ANSWERS, read_columns, skip_rows
from vaxgui.sheets.importing.proposal import relations
from vaxgui.sheets.importing.proposal.date_headings import date_headings
from vaxgui.sheets.importing.proposal.families import Meanings, options_among, without_repeats
from vaxgui.sheets.importing.proposal.meanings import (
    PLAIN,
    Meaning,
    meanings_together,
    names_vaccine,
    product_in,
    split_dose,
    vaccines_of,
)
from vaxgui.sheets.importing.source.cells import text_of
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import SUPPLIED, meanings_of, says
from vaxgui.text.questions import Ambiguous, Answer, names
from vaxgui.text.spelling import folded, words
from vaxgui.text.translation import tr

_RATE = re.compile(r"%|^#$|(?<![a-z])(per|pro|par|por)[ _]?(\d|hundred|thousand|million)")
_SHARE = re.compile(r"\d\d?[.,](?!0+$)(\d\d?|\d{4,})")


def propose_figures(reading: Reading) -> None:
    """Leaves without a role the columns of numbers that are codes."""
    dated = date_headings(reading.table) if reading.table.across else {}
    if reading.table.across and not dated:
        text = tr("Row {row} has no dates. Which row is the header?", row=reading.table.header_row)
        raise Ambiguous(text, "header_row")
    stated = [own for own in reading.columns("figure") if own in dated or not dated]
    if dated:  # a column without a date cannot be read
        reading.assign("ignore", *(own for own in reading.columns("figure") if own not in dated))
    if 0 < len(reading.table.overlong) < len(reading.table.row_numbers):  # those rows are asked about
        width = len(reading.table.sheet.rows[reading.table.header_row - 1])
        reading.assign(
            "ignore",
            *(
                own
                for own in reading.columns(None)
                if width <= own.places[0] and not own.heading and own.name != "Section"
            ),
        )
    numeric = [own for own in reading.columns(None) if own in dated or has_figures(own)]
    numeric = _beside_the_dates(numeric, reading)
    amounts = [own for own in numeric if own in dated or _is_amount(own, numeric + stated, reading)]
    texts = [dated[own][1] if own in dated else own.name for own in stated + amounts]
    meanings = dict(zip(stated + amounts, meanings_together(texts, reading.wanted), strict=True))
    for column, (date, _) in dated.items():
        if column in meanings:
            label = meanings[column].label.model_copy(update={"date": date})
            meanings[column] = replace(meanings[column], label=label)
    if stated or reading.stated.count_rows:
        chosen, known = stated, reading.stated.headings
        reading.assign("ignore", *(own for own in amounts if not known or own.name in known))
    else:
        chosen = _chosen(meanings, reading, numeric)
    reading.assign("figure", *chosen)
    _label(chosen, meanings, reading)
    reading.hints.balances = [own for own in amounts if meanings[own].kind == "stock" and own not in chosen]
    reading.hints.outflows = [own for own in amounts if meanings[own].kind in ("given", "spent", "void")]


def has_figures(column: SourceColumn) -> bool:
    whole = [text_of(cell).isdecimal() for cell in column.sample]
    titled = says(column.name, "dose", "quantity", "capacity") and any(whole)
    return (titled and all(whole)) or (not column.has_dates and (titled or column.share("number") >= 0.5))


def is_pack_size(heading: str) -> bool:
    per = "/" in heading or says(heading, "per")
    sized = any(word in ("size", "taille", "tamano") for word in words(heading))
    packed = says(heading, "pack") and (sized or (says(heading, "dose") and per))
    return packed or folded(heading).startswith(("presentation", "presentacion", "apresentacao"))


def _beside_the_dates(numeric: list[SourceColumn], reading: Reading) -> list[SourceColumn]:
    """Tables may stand side by side, each with dates of its own."""
    date = reading.column("date")
    twins = [own for own in reading.table.columns if date and own.heading == date.heading != ""]
    if not date or len(twins) < 2 or not numeric or twins[0].places > numeric[0].places:
        return numeric
    end = min((own.places[0] for own in twins if own.places > date.places), default=math.inf)
    beside = [own for own in numeric if not date.places[0] < own.places[0] < end]
    if not beside or beside == numeric:
        return numeric
    text = tr("Columns with dates of their own are not read: {names}.", names=names([x.name for x in beside]))
    if "date" not in reading.stated.roles.values():
        raise Ambiguous(text, "date", [Answer(own.name, "date", own.name) for own in twins])
    reading.note(text, "date")
    reading.assign("ignore", *beside)
    return [own for own in numeric if own not in beside]


def _is_amount(column: SourceColumn, numeric: Sequence[SourceColumn], reading: Reading) -> bool:
    """Not a rate, a pack size, a serial number or a code."""
    name, wanted, said = column.name, reading.wanted, meanings_of(column.name)
    texts, alone = list(map(text_of, column.sample)), len(numeric) == 1
    if (
        _RATE.search(folded(name))
        or is_pack_size(name)
        or ("average" in said and wanted.measure != "capacity")
    ):
        return False
    if reading.is_settled(column):
        return False
    if wanted.measure == "population" and "population" in said:
        return True
    if (
        said & {"no_amount"}
        or said == {"remark"}
        or ("resource" in said and not said & {"dose", "capacity", "given"})
    ):
        return False
    if said & {"serial", "code", "place_code", "lot"} and not _begins_with_number(name):
        return False
    few = len(texts) >= 2 * len(set(texts)) and all(re.fullmatch(r"1?\d", text) for text in texts)
    if "dose" in said:
        numbered = (
            {text for text in texts if not split_dose(text)[0]} <= set("12345")
            and len(words(name)) < 4
            and not names_vaccine(name, wanted)
        )
        numbered = numbered and "doses" not in words(name)
        return not (numbered and not said & {"first", "second", "booster"} and (len(texts) > 7 or not alone))
    if names_vaccine(name, wanted) or said & {"capacity", "pack", "given", "spent", "stock", *SUPPLIED}:
        return True
    if said & {"first", "second", "booster"} and max(column.head, default=0) > 1 and len(words(name)) == 1:
        return True
    counts_rows = "".join(map(text_of, column.cells[:5])) in ("12345", "01234") and not alone
    shares = 2 * sum(bool(_SHARE.fullmatch(text)) for text in texts) > len(texts)
    labels = len(words(name)) == 1 and said & {"vaccine", "region", "group", "sort", "sex"}
    coded = few and not alone and len(set(texts)) > 1 and len(set(texts)) < 7 and "quantity" not in said
    timely = said & {"week", "month", "day"} and "quantity" not in said and max(column.head, default=0) < 54
    return not (counts_rows or (shares and not alone) or labels or coded or timely or column.has_seasons)


def _begins_with_number(heading: str) -> bool:
    """As “No. of doses” does."""
    return bool(re.match(r"(?i)n[or][\W_]", heading)) and says(heading, "dose", "capacity", "pack", "people")


def _chosen(meanings: Meanings, reading: Reading, numeric: Sequence[SourceColumn]) -> list[SourceColumn]:
    if not meanings:
        text = tr("No column holds numbers that can be read.")
        if numeric:
            text = tr("None of {names} seems to count doses.", names=names([own.name for own in numeric]))
        raise Ambiguous(text, "doses", _counting(reading))
    if any(own.kind in SUPPLIED for own in meanings.values()):  # beside deliveries, “Dose 1” was given
        given = [own for own, meaning in meanings.items() if meaning.kind == PLAIN and meaning.label.dose]
        meanings.update({own: replace(meanings[own], kind="given") for own in given})
    left, checks = without_repeats(meanings, reading)
    meanings.update(left)
    options, doubt = options_among(left, reading)
    if not options:
        shown = names([own.name for own in left])
        text = tr("{names} seems to count something else than is wanted here.", names=shown)
        if all(own.kind == "stock" for own in left.values()):
            text = tr("{names} seems to be the stock in hand, which cannot be added up.", names=shown)
        reading.open.update(dict.fromkeys(left, question := Ambiguous(text, "doses")))
        raise question
    chosen = options[0]
    doubt |= folded(chosen[0].name) in ("number", "num", "numero", "numéro") and _is_serial(
        chosen[0], reading
    )
    rivals = [own for option in options[1:] for own in option if own not in chosen]
    rivals = [own for own in dict.fromkeys(rivals) if not _is_explained(own, chosen, left)]
    if (
        rivals
        or doubt
        or not (left[chosen[0]].rank(reading.wanted.measure) is not None or _is_foreign(reading))
    ):
        _ask(options, rivals, left, reading)
    reading.assign("ignore", *meanings)
    reading.assign("check", *(own for own, checked in checks.items() if set(checked) <= set(chosen)))
    if unread := [own.name for own in left if own not in chosen and own.head.any()]:
        reading.note(tr("Columns that were left out: {names}.", names=names(unread)), "doses")
    return chosen


def _is_explained(rival: SourceColumn, chosen: Sequence[SourceColumn], meanings: Meanings) -> bool:
    """It is empty, or a copy, or the packs that the doses came in, or one unknown number throughout."""
    if not rival.head.any() and not rival.rough.any():
        return True
    if not meanings[rival].label.dose and any(relations.is_copy(rival, own) for own in chosen[:60]):
        return True
    nameless = (meanings[rival].is_unknown or meanings[rival].kind == PLAIN) and not meanings[rival].product
    if nameless and not meanings[chosen[0]].is_unknown and len(chosen) == 1:
        steady = len(rival.sample) > 3 and len(set(rival.values) - {""}) == 1 and says(chosen[0].name, "dose")
        return steady or (not says(rival.name, "dose") and relations.is_in_packs(rival, chosen[0]))
    return meanings[rival].packs and len(chosen) == 1 and relations.is_in_packs(rival, chosen[0])


def _is_foreign(reading: Reading) -> bool:
    """In a language that is not known at all, the only column of figures goes by its contents."""
    headings = (text_of(own.heading) for own in reading.table.columns)
    return not reading.table.across and not any(map(meanings_of, headings))


def _ask(
    options: list[list[SourceColumn]], rivals: Sequence[SourceColumn], meanings: Meanings, reading: Reading
) -> None:
    options = [option for option in options if any(own.rough.any() for own in option)] or options
    columns = list(dict.fromkeys(own for option in options for own in option))
    columns.sort(key=lambda own: len(columns) > MOST_ANSWERS and not meanings[own].label.summary)
    shown = names([own.name for own in columns], MOST_ANSWERS)
    question = Ambiguous(
        tr("Which of {names} hold the figures?", names=shown), "doses", list(map(read_columns, options))
    )
    if reading.table.across and rivals and not any(meanings[own].label.date for own in rivals):
        if reading.stated.skip_unreadable:
            return
        text = tr("{text} is not a date.", text=names([own.name for own in rivals]))
        question, columns = Ambiguous(text, "skip_unreadable", [skip_rows()]), list(rivals)
    elif len(options) == 1:
        text = tr("It is not clear what {names} counts. Are these the figures?", names=shown)
        # A different number in each of many rows of one date is more likely to be a person's.
        serial = len(columns) == 1 and _is_serial(columns[0], reading)
        question = Ambiguous(text, "doses", _counting(reading) if serial else question.answers)
    reading.open.update(dict.fromkeys(columns, question))


def _is_serial(column: SourceColumn, reading: Reading) -> bool:
    date, rows = reading.column("date"), len(column.cells)
    alike = len({len(text_of(cell)) for cell in column.sample}) == 1 and min(column.head, default=0) > 999
    return bool(date and alike and len(column.values) == rows > 2 * len(date.values))


def _counting(reading: Reading) -> list[Answer]:
    date = reading.column("date")
    repeated = date and len(date.cells) > 2 * len(date.values) and reading.wanted.measure != "deliveries"
    return [Answer(tr("Each row is one dose"), "count_rows", True)] if repeated else []


def _label(chosen: Sequence[SourceColumn], meanings: dict[SourceColumn, Meaning], reading: Reading) -> None:
    wanted, split = reading.wanted, "dose" in reading.wanted.by
    texts = [meanings[own].name if split or reading.table.across else own.name for own in chosen]
    texts = [product_in(text) or text if split else text for text in texts]
    if reading.table.across:
        texts = [
            own.group if names_vaccine(own.group, wanted) else x for own, x in zip(chosen, texts, strict=True)
        ]
    for column, vaccine in zip(chosen, vaccines_of(texts, wanted), strict=True):
        label = meanings[column].label.model_copy(update={"vaccine": vaccine, "summary": ""})
        stated = reading.stated.parts.get(column.name, Label()).model_dump(exclude_defaults=True)
        reading.mapping.parts[column.name] = label.model_copy(update=stated)
        reading.hints.products |= {vaccine} if names_vaccine(vaccine, wanted) else set()
