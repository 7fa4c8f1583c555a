"""Gives each remaining column a role. Rows are added across places, sources and ages, and across any other
column only once the planner has said so."""

import re
from collections.abc import Sequence

import numpy as np

from vaxgui.sheets.importing.asking import MOST_ANSWERS, holds, which_rows
from vaxgui.sheets.importing.proposal.figures import has_figures, is_pack_size
from vaxgui.sheets.importing.proposal.meanings import PLAIN, ages_overlap, is_age_band, meaning_of
from vaxgui.sheets.importing.source.cells import is_empty, is_error
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import Flags, SourceColumn
from vaxgui.sheets.importing.vocabulary import SUPPLIED, meanings_of, says
from vaxgui.text.questions import Ambiguous, names, quoted
from vaxgui.text.spelling import words
from vaxgui.text.translation import tr

_PLACES = {"region", "place_code", "source", "maker", "sender", "sex"}
_BYSTANDERS = {"remark", "serial", "lot", "bystander", "no_amount", "average", "edited", "expiry", "resource"}
_TIMES = {"week", "month", "year", "day", "season"}
_STAGES = (("received", "delivered", "done"), ("sent",), ("confirmed", "allocated"), ("planned", "pending"))
_MOST_READ = 2000


def propose_labels(reading: Reading) -> None:
    """Only rows that add doses matter: a correction may say what it likes."""
    rows = reading.counted.copy()
    if figures := reading.columns("figure"):
        rows &= np.any([own.rough > 0 for own in figures], axis=0)
    if date := reading.column("date"):
        rows &= np.array([cell != "" for cell in date.values])[date.codes] | reading.stated.fill_down
    for column in reading.columns("vaccine", "dose", "group"):
        _check_facet(column, rows, reading)
    unexplained = [own for own in reading.columns(None) if not _assign_known(own, rows, reading)]
    for column in unexplained:
        labels = column.names_in(rows)
        if not _doubtful(labels, reading) and any(
            _is_code(column, own, reading) for own in (rows, rows | True)
        ):
            reading.assign("ignore", column)
        else:
            reading.assign("add_up", column)
            _explain_or_ask(column, labels, rows, reading)
    _check_places(rows, reading)


def _assign_known(column: SourceColumn, rows: Flags, reading: Reading) -> bool:
    said, labels = meanings_of(column.name), column.names_in(rows)
    if column.has_seasons:
        reading.hints.seasons.append(column)
    if reading.is_settled(column):
        reading.assign("filter" if reading.stated.keep[column.name] else "add_up", column)
    elif len(labels) > 1 and ("void" in said or _is_status(column, labels, rows, reading)):
        return False
    elif len(labels) < 2 or column.has_seasons or (column.has_dates and not column.lacks_years):
        reading.assign("filter" if column.name in reading.stated.drop else "ignore", column)
    elif "edition" in said:
        return False
    elif is_pack_size(column.name):
        reading.assign("ignore", column)
    elif said & {"sort", "measure"} and not said & {"serial", "no_amount"} and not _is_kind_of_place(column):
        return False
    elif said & _PLACES and not said & {"no_amount", "bystander"} and not _are_levels(labels):
        reading.assign("add_up", column)
    elif (
        said & _BYSTANDERS
        or (said & _TIMES and not said & {"quantity"})
        or _is_no_label(column, labels, rows)
    ):
        reading.assign("ignore", column)
        _check_remarks(column, labels, reading)
    elif not said and 2 * sum(says(x, "region", "compass") for x in labels[:50]) > len(labels[:50]):
        if _are_levels(labels):
            return False
        reading.assign("add_up", column)
    else:
        return False
    return True


def _is_status(column: SourceColumn, labels: Sequence[str], rows: Flags, reading: Reading) -> bool:
    """“State” may be a place. A status has few values, and a date seldom has two of them."""
    if not says(column.name, "state") or len(labels) > 6:
        return False
    date = reading.column("date")
    spread = date is None or _distinct(rows, date, column) > 1.3 * _distinct(rows, date)
    return not spread or any(says(label, "void") or _stage(label) >= 0 for label in labels)


def _distinct(rows: Flags, *columns: SourceColumn) -> int:
    return len(
        np.unique(sum(own.name_codes[rows].astype(np.int64) << 32 * at for at, own in enumerate(columns)))
    )


def _is_kind_of_place(column: SourceColumn) -> bool:
    """As “Facility type” is."""
    return (
        says(column.name, "region", "source") and says(column.name, "sort") and not _are_levels(column.names)
    )


def _are_levels(labels: Sequence[str]) -> bool:
    return all(len(words(label)) == 1 and says(label, "kind_of_place", "nation") for label in labels[:9])


def _is_no_label(column: SourceColumn, labels: Sequence[str], rows: Flags) -> bool:
    """A measurement, a pack size, or a different reference in every row."""
    if has_figures(column):
        return not all(re.fullmatch(r"\d*", label) for label in labels[:200]) or (
            len(labels) == rows.sum() > 3
        )
    coded = all(re.search(r"\d", label) and not is_age_band(label) for label in labels[:200])
    return column.share("date") > 0.9 or (coded and len(labels) == rows.sum() > 2)


def _is_code(column: SourceColumn, rows: Flags, reading: Reading) -> bool:
    """Whether it only names again a place or its province, or a vaccine, dose or group."""
    places = [own for own in reading.columns("region", "add_up") if own not in reading.open]
    for other in (
        (*places, *reading.columns("vaccine", "dose", "group")) if not _are_levels(column.names) else ()
    ):
        count = _distinct(rows, other)
        repeated = rows.sum() >= count + 3 or says(column.name, "code")
        if (
            repeated
            and _distinct(rows, other, column) == count
            and (other in places or count == _distinct(rows, column))
        ):
            return True
    return False


def _doubtful(labels: Sequence[str], reading: Reading) -> list[str]:
    """The labels that say that their rows are not the figures wanted."""
    meanings = {label: meaning_of(label, reading.wanted) for label in labels[:_MOST_READ] if len(label) < 80}
    ranks = {label: own.rank(reading.wanted.measure) for label, own in meanings.items()}
    least = min((rank for rank in ranks.values() if rank is not None), default=0)
    if any(own.is_unknown for own in meanings.values()):
        least = 0
    other = [
        x for x, own in meanings.items() if own.kind != PLAIN and (ranks[x] is None or ranks[x] != least)
    ]
    for flag in ("packs", "running"):
        marked = [label for label, own in meanings.items() if getattr(own, flag)]
        other += marked if len(marked) < len(meanings) else []
    return list(dict.fromkeys(other))


def _check_remarks(column: SourceColumn, labels: Sequence[str], reading: Reading) -> None:
    """A remark may call its row off, or make the table a ledger."""
    if not says(column.name, "remark"):
        return
    first = {label: meanings_of(label.partition(" ")[0]) for label in labels[:_MOST_READ]}
    void = [label for label in first if says(label, "void")]
    if any(said & set(SUPPLIED) for said in first.values()):
        void += [label for label, said in first.items() if said & {"spent", "given", "stock"}]
    if void:
        reading.open[column] = which_rows(holds(column, void), column, (), void)


def _check_facet(column: SourceColumn, rows: Flags, reading: Reading) -> None:
    labels, role, wanted = column.names_in(rows), reading.mapping.roles[column.name], reading.wanted
    if reading.is_settled(column) or len(labels) < 2:
        return
    kinds = {meaning_of(label, wanted).kind for label in labels[:200]}
    if role != "group" and (doubtful := _doubtful(labels, reading)) and len(doubtful) < len(labels):
        _leave_out_or_ask(column, labels, doubtful, reading)
    elif role == "vaccine" and len(kinds - {PLAIN}) > 1:
        reading.open[column] = which_rows(holds(column, labels), column, labels, adding="never")
    elif role == "dose" and "dose" not in wanted.by:
        reading.open[column] = which_rows(holds(column, labels), column, labels, adding="first")
    elif role == "group" and ages_overlap(labels):
        reading.open[column] = which_rows(holds(column, labels), column, labels, adding="never")
    elif role == "group" and "group" not in wanted.by and (others := list(filter(_is_no_age, labels))):
        reading.open[column] = which_rows(holds(column, labels), column, (), others)


def _is_no_age(label: str) -> bool:
    """Such as health workers, who are in an age band too."""
    return not (is_age_band(label) or is_empty(label) or is_error(label) or says(label, "sexes"))


def _leave_out_or_ask(column: SourceColumn, labels: list[str], doubtful: list[str], reading: Reading) -> None:
    """One report may hold doses received, given and in stock. Each import takes its own."""
    kinds = {label: meaning_of(label, reading.wanted).kind for label in labels}
    named = all(kinds[label] in ("given", "stock", "spent", *SUPPLIED) for label in doubtful)
    rest = [label for label in labels if label not in doubtful]
    own = {kinds[label] for label in rest}
    certain = own != {PLAIN} or all(meaning_of(label, reading.wanted).label.dose for label in rest)
    distinct = len(own) == 1 and not own & {kinds[label] for label in doubtful}
    if named and certain and distinct and reading.wanted.measure != "any":
        reading.mapping.drop[column.name] = (*reading.mapping.drop.get(column.name, ()), *doubtful)
        reading.passed &= ~column.rows_with(set(doubtful))
        reading.counted &= reading.passed
        reading.note(tr("Rows that count something else were left out: {names}.", names=names(doubtful)))
    else:
        reading.open[column] = which_rows(holds(column, labels), column, (), doubtful, "never")


def _explain_or_ask(column: SourceColumn, labels: list[str], rows: Flags, reading: Reading) -> None:
    doubtful = _doubtful(labels, reading)
    stages = {label: _stage(label) for label in labels[:MOST_ANSWERS]}
    if says(column.name, "void") and (marks := [x for x in labels if not is_empty(x) and not says(x, "not")]):
        reading.open[column] = which_rows(holds(column, labels), column, (), marks, "never")
    elif doubtful and len(doubtful) < len(labels):
        _leave_out_or_ask(column, labels, doubtful, reading)
    elif not doubtful and len(stages) == len(labels) and -1 not in stages.values():
        reading.hints.stages[column] = stages
    elif doubtful or _are_levels(labels):
        reading.open[column] = which_rows(holds(column, labels), column, labels, adding="never")
    elif column.name not in reading.stated.drop:  # who leaves some values out has seen the rest
        many = len(labels) > MOST_ANSWERS
        by_use = sorted(labels, key=lambda x: -(column.rows_with({x}) & rows).sum()) if not many else ()
        reading.open[column] = which_rows(holds(column, labels), column, by_use, (), "last")


def _stage(label: str) -> int:
    found = [rank for rank, meanings in enumerate(_STAGES) if says(label, *meanings)]
    return found[-1] if found and len(words(label)) < 4 and not says(label, "not") else -1


def _check_places(rows: Flags, reading: Reading) -> None:
    places = [own for own in reading.columns("region", "add_up", "filter") if meanings_of(own.name) & _PLACES]
    for column in places:
        labels = column.names_in(rows)
        if question := (
            _namesakes(column, places, rows, reading)
            or _sent_on(column, places, rows, reading)
            or (len(labels) > 1 and not reading.is_settled(column) and _wholes(column, labels, reading))
        ):
            reading.open.setdefault(column, question)


def _wholes(column: SourceColumn, labels: list[str], reading: Reading) -> Ambiguous | None:
    if says(column.name, "source", "sender", "maker") or reading.stated.keep_totals:
        return None
    short = [label for label in labels[:_MOST_READ] if len(label.split()) < 4]
    nations = [
        label
        for label in short
        if says(label, "nation")
        and not says(label, "region", "source", "stock")
        and label not in reading.wanted.regions
    ]
    parts = [label for label in labels[:_MOST_READ] if says(label, "part")]
    if nations or parts:
        return which_rows(holds(column, labels), column, nations, nations + parts)
    return None


def _sent_on(
    column: SourceColumn, places: Sequence[SourceColumn], rows: Flags, reading: Reading
) -> Ambiguous | None:
    """A store that both gets doses and sends them on."""
    if not says(column.name, "sender") or reading.is_settled(column):
        return None
    senders = column.names_in(rows)
    for other in (own for own in places if own is not column):
        moved = rows & (
            np.array(column.names, object)[column.name_codes]
            != np.array(other.names, object)[other.name_codes]
        )
        if both := sorted(set(column.names_in(moved)) & set(other.names_in(moved)) - {""}):
            text = tr("{names} both gets doses and sends them on.", names=names(both))
            return (
                which_rows(text, column, (), both)
                if len(both) < len(senders)
                else which_rows(text, column, senders)
            )
    return None


def _namesakes(
    column: SourceColumn, places: Sequence[SourceColumn], rows: Flags, reading: Reading
) -> Ambiguous | None:
    """Two districts of one name, where they are picked or kept apart by it. `column` tells them apart."""
    if reading.is_settled(column) or says(column.name, "source", "sender", "maker", "sex", "store"):
        return None
    for named in (own for own in places if own is not column and not says(own.name, "sex", "sender")):
        if reading.stated.keep.get(named.name) or (
            named is reading.column("region") and "region" in reading.wanted.by
        ):
            everywhere, here = (
                np.bincount(
                    np.unique(named.name_codes[own].astype(np.int64) << 32 | column.name_codes[own]) >> 32
                )
                for own in (slice(None), rows)
            )
            if here.max(initial=0) > 1 and (
                len(column.names) < len(named.names) or (everywhere == 1).mean() > 0.5
            ):
                name = named.names[here.argmax()]
                labels = column.names_in(rows & named.rows_with({name}))
                text = tr("There are several places called {name}.", name=quoted(name))
                return which_rows(f"{text} {holds(column, labels)}", column, labels)
    return None
