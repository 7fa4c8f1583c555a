"""What arithmetic suggests about columns of figures, from their first rows. The audit checks all rows."""

from collections.abc import Iterator, Sequence

import numpy as np

from vaxgui.sheets.importing.table import SourceColumn

MOST_COMPARED = 60
_MOSTLY = 0.75  # files have slips, and the first row of each region follows another region's last


def runs_up(total: SourceColumn, part: SourceColumn) -> bool:
    """Whether `total` grows by `part` from most rows to a later one, downwards or upwards. The later row is
    the next, or the same place's on the next date."""
    for lag in range(1, min(len(total.head) // 2, MOST_COMPARED) + 1) if total is not part else ():
        steps = total.head[lag:] - total.head[:-lag]
        for added, sign in ((part.head[lag:], 1), (part.head[:-lag], -1)):
            matches = (sign * steps == added)[added != 0]
            if len(matches) > 1 and matches.mean() >= _MOSTLY:
                return True
    return False


def is_copy(one: SourceColumn, other: SourceColumn) -> bool:
    return (
        one is not other and np.array_equal(one.head, other.head) and np.array_equal(one.rough, other.rough)
    )


def is_in_packs(packs: SourceColumn, doses: SourceColumn) -> bool:
    """Whether the doses are a whole multiple of it, by one of a few pack sizes."""
    filled = (packs.head != 0) | (doses.head != 0)
    if not filled.any() or not packs.head[filled].all():
        return False
    sizes = doses.head[filled] / packs.head[filled]
    return bool((sizes == sizes.round()).all() and sizes.min() > 1 and 2 * len(set(sizes)) <= len(sizes))


def parts_of(
    whole: SourceColumn,
    columns: Sequence[SourceColumn],
    likely: Sequence[Sequence[SourceColumn]],
    named: bool,
) -> Iterator[list[SourceColumn]]:
    """Each set of columns that adds up to it: a `likely` one, or its neighbours. It takes a few different
    figures to rule out chance, unless it is `named` a total."""
    if len(set(whole.head) - {0}) < (1 if named else 3):
        return
    place = columns.index(whole)
    neighbours = [columns[start:place] for start in range(place)]
    neighbours += [columns[place + 1 : end] for end in range(len(columns), place + 1, -1)]
    if named:  # a second breakdown may follow the first
        sums = np.append(0, np.cumsum([own.head.sum() for own in columns]))
        spans = np.argwhere(np.subtract.outer(sums, sums) == whole.head.sum())
        neighbours += [columns[start:end] for end, start in spans[::-1]]
    for parts in (*likely, *neighbours):
        if whole not in parts and sum(own.head.any() for own in parts) > 1:
            matches = (np.sum([own.head for own in parts], axis=0) == whole.head)[whole.head != 0]
            if matches.mean() >= _MOSTLY:
                yield list(parts)
