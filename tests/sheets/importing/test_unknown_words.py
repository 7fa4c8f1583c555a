"""A table with a known total gains something under words that no vocabulary has. It must give that total or a
question."""

import datetime as dt
import random
from itertools import accumulate

import pytest

from tests.sheets.importing.tables import read
from vaxgui.sheets.importing.reading import attempt
from vaxgui.sheets.importing.vocabulary import is_product, meanings_of
from vaxgui.text.questions import Ambiguous


def word(rng):
    text = "".join(rng.choice("bdgkmrtvz") + rng.choice("aeiou") for _ in range(rng.randint(3, 4))).title()
    return word(rng) if meanings_of(text) or is_product(text) else text


def table(rng):
    """A header, and rows of a date, a vaccine, a place and doses."""
    days = [dt.date(2027, 1, 4) + dt.timedelta(7 * week) for week in range(rng.choice([6, 9, 15, 30]))]
    vaccines, places = (
        ["Pfizer", "Moderna"][: rng.randint(1, 2)],
        [word(rng) for _ in range(rng.randint(1, 4))],
    )
    pack, most = rng.choice([1, 10, 100]), rng.choice([90, 4000])
    rows = [
        [day, name, place, pack * rng.randint(9, most)]
        for day in days
        for name in vaccines
        for place in places
    ]
    return ["Date", "Vaccine", "District", rng.choice(["Doses", "Quantity", "Doses received"])], rows


def another_measure(rng, header, rows):
    share, place = rng.choice([0.2, 1, 3]), rng.choice([3, 4])
    header.insert(place, rng.choice(["{}", "Doses {}"]).format(word(rng)))
    for row in rows:
        row.insert(place, round(row[3] * share * rng.uniform(0.8, 1.2)))


def another_measure_in_rows(rng, header, rows):
    ours, theirs = word(rng), word(rng)
    header.append(word(rng))
    rows[:] = [own for row in rows for own in ([*row, ours], [*row[:3], rng.randint(1, row[3]), theirs])]


def a_status(rng, header, rows):
    good, bad = rng.choice([(word(rng), word(rng)), ("", word(rng)), (1, 0), ("A1", "B2")])
    header.append(word(rng))
    void = [
        [row[0] + dt.timedelta(rng.randrange(3)), *row[1:3], row[3] + 7, bad] for row in rng.sample(rows, 2)
    ]
    rows[:] = sorted([[*row, good] for row in rows] + void[: rng.randint(1, 2)], key=lambda row: row[0])


def a_breakdown_in_columns(rng, header, rows):
    header += [word(rng), word(rng)]
    for row in rows:
        row += [part := rng.randint(0, row[3]), row[3] - part]


def a_breakdown_in_rows(rng, header, rows):
    whole, one, other = rng.choice(["", word(rng)]), word(rng), word(rng)
    header.append(word(rng))
    parts = [rng.randint(0, row[3]) for row in rows]
    rows[:] = [
        own
        for row, part in zip(rows, parts, strict=True)
        for own in ([*row, whole], [*row[:3], part, one], [*row[:3], row[3] - part, other])
    ]


def subtotals(rng, header, rows):
    """Of each date, vaccine or place, under a word in the column of another or in place of the date."""
    column, name, sums = rng.choice([0, 0, 1, 2, 2]), word(rng), {}
    for row in rows:
        sums.setdefault((*row[:column], name, *row[column + 1 : 3]), []).append(row[3])
    if min(map(len, sums.values())) > 1:
        rows += [[*key, sum(own)] for key, own in sums.items()]


def running_totals(rng, header, rows):
    beside = rng.random() < 0.5
    for key in {tuple(row[1:3]) for row in rows}:
        own = [row for row in rows if tuple(row[1:3]) == key]
        for row, so_far in zip(own, list(accumulate(row[3] for row in own)), strict=True):
            row[3 + beside :] = [so_far]
    header[3 + beside :] = [rng.choice([word(rng), f"Doses {word(rng)}", *header[3:] * (not beside)])]


CHANGES = [
    another_measure,
    another_measure_in_rows,
    a_status,
    a_breakdown_in_columns,
    a_breakdown_in_rows,
    subtotals,
    running_totals,
]


def changed(change, seed):
    header, rows = table(rng := random.Random(seed))
    total = sum(row[3] for row in rows)
    change(rng, header, rows)
    return "\n".join(",".join(map(str, row)) for row in (header, *rows)), total


@pytest.mark.parametrize("change", CHANGES)
def test_the_right_total_or_a_question(change):
    for seed in range(20):
        text, total = changed(change, seed)
        reading = read(text, reader=attempt)
        assert isinstance(reading.problem, Ambiguous) or reading.total == total, text


def test_the_table_itself_asks_nothing():
    for seed in range(20):
        text, total = changed(lambda *_: None, seed)
        assert read(text, reader=attempt).total == total, text
