"""Sorts columns of figures into the readings that they offer: sets that can be added up."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from vaxgui.sheets.importing.proposal import relations
from vaxgui.sheets.importing.proposal.meanings import PLAIN, Meaning, ages_overlap, product_in
from vaxgui.sheets.importing.state import Reading, Wanted
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import product_of, says
from vaxgui.text.spelling import name_key, words

Meanings = dict[SourceColumn, Meaning]
Columns = list[SourceColumn]


def without_repeats(meanings: Meanings, reading: Reading) -> tuple[Meanings, dict[SourceColumn, Columns]]:
    """The columns that are left once totals, breakdowns and running totals are set aside. Also, for each of
    those, the columns that it checks."""
    left, checks = dict(meanings), dict[SourceColumn, Columns]()
    if reading.table.across:
        dated = [own for own in left if left[own].label.date]
        parts = [own for own in dated if not left[own].label.summary]
        dates = {left[own].label.date for own in parts} | {""}
        wholes = [own for own in left if left[own].label.summary and left[own].label.date in dates]
        checks = dict.fromkeys(wholes, parts)
    elif len(left) <= relations.MOST_COMPARED:
        _find_running_totals(left, checks, bool(reading.stated.cumulative))
        _find_breakdowns(left, checks, reading.wanted)
    return {own: meaning for own, meaning in left.items() if own not in checks}, checks


def _find_running_totals(left: Meanings, checks: dict[SourceColumn, Columns], wanted: bool) -> None:
    for total in list(left)[:16]:
        for part in [own for own in list(left)[:16] if own not in checks and total not in checks]:
            titled = left[total].running and replace(left[total], running=False).family == left[part].family
            if (titled and _facets(left[total]) == _facets(left[part])) or relations.runs_up(total, part):
                # Two columns that agree so are a count, whatever they are called.
                known = next((left[own] for own in (part, total) if not left[own].is_unknown), None)
                known = known if known and known.kind != "stock" else replace(left[part], others=frozenset())
                if left[total].kind == "stock":
                    continue
                left[total], left[part] = replace(known, running=True), replace(known, running=False)
                checks |= {part: [total]} if wanted else {total: [part]}


def _find_breakdowns(left: Meanings, checks: dict[SourceColumn, Columns], wanted: Wanted) -> None:
    columns = [own for own in left if own not in checks]
    for whole in sorted(columns, key=lambda own: -own.head.sum()):
        meaning, telling = left[whole], {word for word in words(whole.name) if not says(word, "total", "all")}
        others = [own for own in columns if own is not whole]
        narrower = [own for own in others if telling <= set(words(own.name)) and not left[own].label.summary]
        likely = [narrower, *_families({own: left[own] for own in others})]
        found = list(relations.parts_of(whole, columns, likely, bool(meaning.label.summary)))
        found = [
            parts for parts in found if all(left[own].kind in (PLAIN, meaning.kind) for own in parts)
        ] or [
            parts for parts in found if len({left[own].kind for own in parts}) == 1 and meaning.kind == PLAIN
        ]
        if whole in checks or not found:
            continue
        kept = next((parts for parts in found if _tell_apart([left[own] for own in parts], wanted)), None)
        if kept:  # beside known products, the unknown parts of their total are products too
            model = next((left[own] for own in kept if not left[own].is_unknown), meaning)
            left |= {own: replace(left[own], kind=model.kind, others=model.others) for own in kept}
            left |= {own: replace(left[own], product=True) for own in kept if model.product}
            checks[whole] = kept
        if kept or not meaning.is_unknown:
            checks |= {own: kept or [whole] for parts in found for own in parts if own not in (kept or ())}


def _tell_apart(parts: Sequence[Meaning], wanted: Wanted) -> bool:
    """Whether they hold a distinction that is wanted, which their total would lose."""
    facets = [facet for facet in ("dose", "region", "group") if facet in wanted.by]
    kept = any(len({getattr(own.label, facet) for own in parts} - {""}) > 1 for facet in facets)
    return kept or len({product_of(own.name) or own.name for own in parts if own.product}) > (
        not any(own.is_unknown for own in parts)
    )


def _facets(meaning: Meaning) -> frozenset[tuple[str, str]]:
    named = meaning.label.model_dump(exclude_defaults=True, exclude={"summary"})
    if meaning.product:
        named["vaccine"] = name_key(product_in(meaning.name))
    return frozenset(named.items())


def _families(meanings: Meanings) -> list[Columns]:
    found: dict[object, Columns] = defaultdict(list)
    for column, meaning in meanings.items():
        found[meaning.family].append(column)
    return list(found.values())


def _addable(family: Columns, meanings: Meanings) -> list[Columns]:
    """A column stands alone if another is a part of it, or is labelled just as it is."""
    facets = {own: _facets(meanings[own]) for own in family}
    by_date: dict[str, Columns] = defaultdict(list)
    for column in family:
        by_date[meanings[column].label.date].append(column)
    alone = [
        own
        for own in family
        if any(facets[own] <= facets[x] for x in by_date[meanings[own].label.date] if x is not own)
        or (not meanings[own].label.date and len(by_date) > 1)
    ]
    together = [own for own in family if own not in alone]
    if ages_overlap([meanings[own].label.group for own in together]):
        together, alone = [], family
    if len(by_date) > 1 and "" not in by_date and not together:
        return [family]  # the same date twice is two deliveries
    wholes = {facets[own] for own in alone}
    if len(wholes) == len(alone) > 1 and not any(a < b for a in wholes for b in wholes) and together:
        return [together, alone]
    return [option for option in (together, *([own] for own in alone)) if option]


def options_among(meanings: Meanings, reading: Reading) -> tuple[list[Columns], bool]:
    """The readings that may be right, the likeliest first, and whether even the first needs confirming."""
    measure, running = reading.wanted.measure, bool(reading.stated.cumulative)
    options = [option for family in _families(meanings) for option in _addable(family, meanings)]
    ranks = [meanings[option[0]].rank(measure) for option in options]
    if any(own.label.date for own in meanings.values()):
        ranks = [rank if meanings[x[0]].label.date else None for x, rank in zip(options, ranks, strict=True)]
    least = min((rank for rank in ranks if rank is not None), default=-1)
    best = [option for option, rank in zip(options, ranks, strict=True) if rank == least]
    unknown = [
        option
        for option in options
        if option not in best and (meanings[option[0]].is_unknown or meanings[option[0]].kind == PLAIN)
    ]
    unknown = [option for option in unknown if meanings[option[0]].rank(measure) is None or not best]
    if unknown and not best:  # an unknown heading is no proof against a known one that is second best
        best = [x for x in options if meanings[x[0]].rank("any") is not None and measure == "any"]
    in_doses = [
        x for x in best + unknown if not meanings[x[0]].packs and (x in best or says(x[0].name, "dose"))
    ]
    if any(says(own[0].name, "dose") or meanings[own[0]].product for own in in_doses):
        best = [option for option in best if not meanings[option[0]].packs]
        unknown = [option for option in unknown if not meanings[option[0]].packs]
    preferred = [option for option in best if meanings[option[0]].running == running]
    products = {product_of(own.name) for option in preferred for own in option} | {None}
    best = [x for x in best if not preferred or x in preferred or product_of(x[0].name) not in products]
    best.sort(key=lambda x: (meanings[x[0]].packs, meanings[x[0]].kind in ("planned", "pending"), -len(x)))
    options = best + unknown
    if not options:
        return [], False
    first = options[0]
    if len({meanings[own].label.dose for own in first}) > 1 and "dose" not in reading.wanted.by:
        doses = dict.fromkeys(meanings[own].label.dose for own in first)
        apart = [[own for own in first if meanings[own].label.dose == dose] for dose in doses]
        return [first, *apart, *options[1:]], True
    strays = [own for option in unknown for own in option if not relations.is_copy(own, first[0])]
    if strays and _may_be_parts(list(dict.fromkeys(first + strays)), meanings) and not reading.table.across:
        options.append(sorted({*first, *strays}, key=lambda own: own.places))
    return options, False


def _may_be_parts(columns: Columns, meanings: Meanings) -> bool:
    """Headings that are bare names, of products or places perhaps, over figures that do not repeat others."""
    bare = not any(says(own.name, "dose", "quantity", "total", "people") for own in columns)
    sums = sum(own.head for own in columns)
    plain = all(meanings[own].kind == PLAIN and not meanings[own].running for own in columns)
    return bare and plain and len(columns) > 1 and not any((2 * own.head == sums).all() for own in columns)
