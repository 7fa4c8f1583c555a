"""What the words around the figures say of them: vials, thousands, running totals, or another measure."""

import re

from vaxgui.sheets.importing.proposal.figures import has_figures, is_pack_size
from vaxgui.sheets.importing.proposal.meanings import PLAIN, counts_packs, meaning_of
from vaxgui.sheets.importing.source.cells import text_of
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.vocabulary import says
from vaxgui.text.formats import count
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.spelling import words
from vaxgui.text.translation import tr


def propose_units(reading: Reading) -> None:
    figures, titles, hints = reading.columns("figure"), reading.table.titles, reading.hints
    shared = _shared_labels(reading)
    headings = [own.name for own in figures] + [text for text in shared if len(text.split()) <= 2]
    _check_measure(shared, reading)
    if reading.stated.multiply is None and not reading.column("per_pack") and figures:
        _check_packs(headings, reading)
        _check_scale([*headings, *(x for x in titles if not re.search(r"(?i)\d ?(mi|thou)", x))], reading)
    everything = [*headings, *titles]
    rows = reading.table.sheet.rows
    ends = [cell for row in (*rows[reading.table.header_row :][:5], *rows[-5:]) for cell in row]
    hints.running = any(says(text, "cumulative") for text in everything)
    hints.perhaps_running = says(" ".join(everything), "total") or any(
        says(cell, "cumulative") for cell in ends if isinstance(cell, str)
    )
    hints.per_period = reading.wanted.measure == "capacity" or any(says(x, "capacity") for x in everything)
    hints.per_period |= any(says(own.name, "daily", "weekly") for own in figures)
    labels = reading.column("vaccine")
    hints.closing = not says(
        " ".join([*everything, *(labels.names_in(reading.counted)[:1] if labels else ())]), "opening"
    )
    hints.yearly = any(says(text, "this_year") for text in everything)
    title = " ".join(own.name for own in figures)
    hints.moving_week = (
        says(title, "week", "weekly")
        and not says(title, "daily", "cumulative")
        and not (reading.table.across or reading.wanted.measure == "capacity")
        and "figure" not in reading.stated.roles.values()
    )


def _shared_labels(reading: Reading) -> list[str]:
    """What all rows say of themselves, as in a column “Unit” or “Indicator”."""
    found = []
    for column in reading.columns("ignore", "filter", "add_up"):
        if column.share("text") > 0.5 and not says(column.name, "region", "remark", "source", "maker"):
            labels = [text for text in column.names_in(reading.counted)[:3] if text]
            telling = says(column.name, "pack", "measure", "sort") and not is_pack_size(column.name)
            if len(labels) == 1 and (
                telling or says(labels[0], "cumulative", "stock") or counts_packs(labels[0])
            ):
                found.append(labels[0])
    return found


def _check_measure(shared: list[str], reading: Reading) -> None:
    """Under a heading such as “Value”, a title or a label may say that these are not the figures wanted."""
    wanted, stated = reading.wanted, reading.stated
    headings = [meaning_of(own.name, wanted) for own in reading.columns("figure")[:1]]
    chosen = stated.keep or "figure" in stated.roles.values() or "measure" in stated.confirmed
    if chosen or any(own.kind != PLAIN for own in headings):
        return
    date = reading.column("date")
    for text in (
        *shared,
        *reading.table.titles[:3],
        reading.table.sheet.name,
        *([date.name] if date else ()),
    ):
        meaning = meaning_of(text, wanted)
        if meaning.rank(wanted.measure) is not None and meaning.kind != PLAIN:
            return
    stock_date = [date.name] if date and says(date.name, "stock") else []
    titles = [text for text in reading.table.titles[:3] if not _is_stamp(text)]
    for text in (*shared, *titles, *stock_date):
        meaning = meaning_of(text, wanted)
        if meaning.kind in ("stock", "void", "spent", "given") and meaning.rank(wanted.measure) is None:
            text = tr("{names} seems to count something else than is wanted here.", names=quoted(text))
            raise Ambiguous(
                text, "confirm", [Answer(tr("They are the figures wanted"), "confirm", "measure")]
            )


def _is_stamp(title: str) -> bool:
    """As “Exported on 2027-04-12” is, which says nothing of doses exported."""
    return says(" ".join(words(title)[:1]), "edited") and bool(re.search(r"\d+[-/. ]\w+[-/. ]\d+", title))


def _check_packs(headings: list[str], reading: Reading) -> None:
    in_doses = says(" ".join(headings), "dose") and not any(map(counts_packs, headings))
    if in_doses:
        return
    sizes = [own for own in reading.columns("ignore") if is_pack_size(own.name)]
    labels = [
        text
        for column in reading.columns("vaccine", "ignore")
        if column.share("text") > 0.5 and not says(column.name, "remark")
        for text in sorted(column.names_in(reading.counted)[:100])
        if says(text, "pack") and not says(text, "region")
    ]
    packs = next(filter(counts_packs, headings), None)
    doses = Answer(tr("They are doses"), "multiply", 1.0)
    if size := next(filter(has_figures, sizes), None):
        if packs:
            reading.assign("per_pack", size)
            return
        text = tr(
            "Beside {size}, does {title} count packs?", size=quoted(size.name), title=quoted(headings[0])
        )
        times = Answer(
            tr("Multiply by {column}", column=quoted(size.name)), "role", ((size.name, "per_pack"),)
        )
        whole = not (reading.columns("figure")[0].head % size.head.clip(1)).any()
        raise Ambiguous(text, "multiply", [doses, times] if whole else [times, doses])
    if title := packs or next(iter(labels + [own.name for own in sizes]), None):
        text = tr("{title} seems to count vials or boxes. How many doses in each?", title=quoted(title))
        raise Ambiguous(text, "multiply", [] if packs else [doses])


def _check_scale(texts: list[str], reading: Reading) -> None:
    scaled = [text for text in texts if says(text, "scale") or re.search(r"['’(]000\b|x ?1[ ,.]?000", text)]
    figure = reading.columns("figure")[0]
    fractions = sum(bool(re.fullmatch(r"\d{1,3}[.,]\d?[1-9]0?", text_of(cell))) for cell in figure.sample)
    if 2 * fractions > len(figure.sample) > 2 and reading.wanted.measure != "capacity":
        scaled.append(figure.name)
    if scaled:
        text = tr("{title} seems to be in thousands or millions. Multiply by what?", title=quoted(scaled[0]))
        factors = (1e6, 1e3, 1.0) if re.search("(?i)mill?[ih]|mio|млн", scaled[0]) else (1e3, 1e6, 1.0)
        raise Ambiguous(text, "multiply", [Answer(count(by), "multiply", by) for by in factors])
