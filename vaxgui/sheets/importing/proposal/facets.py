"""Which columns name the vaccine, dose, region, group and lot, and what each of their labels stands for."""

import re
from collections import Counter
from typing import get_args

from vaxgui.scenario.mapping import Facet, Label
from vaxgui.sheets.importing.editing import DOSES
from vaxgui.sheets.importing.proposal.meanings import (
    dose_numbered,
    is_age_band,
    names_vaccine,
    product_in,
    split_dose,
)
from vaxgui.sheets.importing.proposal.places import place_key
from vaxgui.sheets.importing.source.cells import text_of
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import is_single_dose, meanings_of, says
from vaxgui.text.questions import Ambiguous, Answer, names, quoted
from vaxgui.text.spelling import name_key, words
from vaxgui.text.translation import marked, tr

DOSE_NAMES = {"first": marked("First doses"), "second": marked("Second doses"), "booster": marked("Boosters")}
_MOST_LABELS = 500


def propose_facets(reading: Reading) -> None:
    for role, finder in zip(get_args(Facet), (_vaccine, _dose, _region, _group), strict=True):
        if not reading.column(role) and (column := finder(reading)):
            reading.assign("add_up" if role in reading.stated.absent else role, column)
    lots = [own for own in reading.columns(None) if says(own.name, "lot") and not own.has_dates]
    if "lot" in reading.wanted.by and not reading.column("lot") and "lot" not in reading.stated.absent:
        reading.assign("lot", *lots[:1])
    regional = reading.column("region") or any(reading.part(own).region for own in reading.columns("figure"))
    if "region" in reading.wanted.needs and not regional:
        raise Ambiguous(tr("Which column names the regions?"), "role")
    if vaccine := reading.column("vaccine"):
        reading.hints.products |= {
            x for x in vaccine.names[:_MOST_LABELS] if names_vaccine(x, reading.wanted)
        }
        spellings = Counter(name_key(text_of(cell)) for cell in vaccine.values[:_MOST_LABELS])
        if respelt := [name for name in vaccine.names[:_MOST_LABELS] if spellings[name_key(name)] > 1]:
            reading.note(
                tr("Names that differ only in spelling are one vaccine: {names}.", names=names(respelt))
            )


def _texts(column: SourceColumn) -> set[str]:
    return set(map(text_of, column.sample))


def _vaccine(reading: Reading) -> SourceColumn | None:
    merits = {}
    for column in reading.columns(None):
        values, said = _texts(column), meanings_of(column.name)
        numbered = "vaccine" in said and len(words(column.name)) == 1 and max(map(len, values), default=3) < 3
        if "remark" in said or (column.share("text") < 0.5 and not numbered) or column.has_dates:
            continue
        known = sum(len(value) < 80 and names_vaccine(value, reading.wanted) for value in values)
        titled = not said & {"no_amount", "serial", "lot", "given", "spent", "stock", "group", "dose"}
        titled = titled and not (
            says(re.sub(r"(?i)n[ao]m(br)?e?", "", column.name), "region") or "status" in words(column.name)
        )
        vaccine, maker = titled and "vaccine" in said, titled and "maker" in said
        named = known > 0 and (3 * known >= len(values) or vaccine or maker)
        if named or vaccine or maker:
            merits[column] = (named, vaccine, maker, "code" not in said, known / len(values))
    return max(merits, key=lambda column: merits[column], default=None)


def _region(reading: Reading) -> SourceColumn | None:
    """The one that names the scenario's regions. Failing that, the finest; names rather than codes."""
    wanted, merits = reading.wanted, {}
    known = {place_key(name) for name in wanted.regions}
    for column in reading.columns(None) if "region" in wanted.by else ():
        values, is_text = _texts(column), column.share("text") > 0.5
        matches = len(known.intersection(map(place_key, values))) * (is_text or says(column.name, "region"))
        titled = (
            is_text and says(column.name, "region") and not says(column.name, "sender", "sort", "vaccine")
        )
        if (
            matches
            or titled
            or (is_text and "region" in wanted.needs and not says(column.name, "age", "sex"))
        ):
            merits[column] = (matches, titled, len(values), sum(map(len, values)))
    return max(merits, key=lambda column: merits[column], default=None)


def _group(reading: Reading) -> SourceColumn | None:
    known = set(map(name_key, reading.wanted.groups))
    for column in reading.columns(None):
        values = _texts(column)
        bands = 2 * sum(map(is_age_band, values)) > len(values) and (
            column.lacks_years or not column.has_dates
        )
        titled = says(column.name, "age", "group") and not column.has_dates and not column.has_seasons
        if bands or known.intersection(map(name_key, values)) or (titled and "group" in reading.wanted.by):
            return column
    return None


def _dose(reading: Reading) -> SourceColumn | None:
    for column in reading.columns(None):
        values = _texts(column)
        titled = (
            says(column.name, "dose") and 0 < len(values) < 9 and not says(column.name, "pack", "no_amount")
        )
        if titled or (values and len(values) < 20 and all(split_dose(value)[0] for value in values)):
            return column
    return None


def split_labels(reading: Reading) -> None:
    """Where doses are wanted apart, each figure must have one."""
    doses, vaccines, labels = reading.column("dose"), reading.column("vaccine"), []
    if vaccines and len(vaccines.names) < _MOST_LABELS and reading.wanted.measure != "any":
        for text in _labels_in(vaccines, reading):
            dose, rest = split_dose(text)
            labels.append(_set(reading, vaccines, text, Label(vaccine=product_in(rest) or rest, dose=dose)))
    if "dose" in reading.wanted.by and doses:
        _name_doses(doses, reading)
    elif "dose" in reading.wanted.by:
        _require_doses(labels, reading)


def _labels_in(column: SourceColumn, reading: Reading) -> list[str]:
    """An empty one needs no meaning where its rows count nothing, as a row of units does."""
    unlabelled = reading.counted & column.rows_with({""})
    idle = not unlabelled.any() or not any(own.rough[unlabelled].any() for own in reading.columns("figure"))
    return [text for text in column.names_in(reading.counted) if text or not idle]


def _name_doses(column: SourceColumn, reading: Reading) -> None:
    renamed = {name_key(old): new for old, new in reading.stated.rename.items() if new in DOSES}
    for text in _labels_in(column, reading)[:_MOST_LABELS]:
        written = dose_numbered(int(text)) if re.fullmatch("[1-9]", text) else split_dose(text)[0]
        if not _set(reading, column, text, Label(dose=renamed.get(name_key(text), written))).dose:
            question = tr(
                "Which dose is {label} in {column}?", label=quoted(text), column=quoted(column.name)
            )
            answers = [Answer(tr(DOSE_NAMES[own]), "rename", ((text, own),)) for own in DOSES]
            leave = Answer(tr("Leave such rows out"), "exclude", ((column.name, text),))
            raise Ambiguous(question, "rename", [*answers, leave])


def _require_doses(labels: list[Label], reading: Reading) -> None:
    """A vaccine that needs only one dose need not say which."""
    figures = reading.columns("figure")
    for column in (
        own for own in figures if not reading.part(own).dose and (own.rough.any() or len(figures) == 1)
    ):
        part = reading.part(column)
        lacking = [own.vaccine for own in labels or [part] if not own.dose]
        if not all(_has_one_dose(name, reading) for name in lacking):
            others = [(own.name, reading.part(own).dose or "figure") for own in figures if own is not column]
            if reading.table.across:  # each date has a column
                answers = [
                    Answer(tr(DOSE_NAMES[x]), "role", tuple((own.name, x) for own in figures)) for x in DOSES
                ]
            else:
                answers = [Answer(tr(DOSE_NAMES[x]), "role", (*others, (column.name, x))) for x in DOSES]
            shown = names(lacking if any(own.dose for own in labels) else [column.name])
            raise Ambiguous(tr("Which dose does {names} count?", names=shown), "role", answers)
        if lacking:
            reading.mapping.parts[column.name] = part.model_copy(update={"dose": "first"})


def _has_one_dose(name: str, reading: Reading) -> bool:
    wanted = reading.wanted
    if not name:
        return bool(wanted.vaccines) and wanted.vaccines == wanted.single_dose
    return is_single_dose(name) or name_key(name) in map(name_key, wanted.single_dose)


def _set(reading: Reading, column: SourceColumn, text: str, label: Label) -> Label:
    return reading.mapping.labels.setdefault(column.name, {}).setdefault(text, label)
