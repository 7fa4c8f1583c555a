"""Text of any shape is refused before its cells fill the memory."""

import tracemalloc

import pytest

from vaxgui.errors import InputError
from vaxgui.sheets.importing.source.load import load_text
from vaxgui.ui.widgets.pasting import cells_of


def assert_refused_cheaply(read, text):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"at most|too much|past the limit"):
            read(text)
        assert tracemalloc.get_traced_memory()[1] < 20e6 + 10 * len(text)
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("piece", ["\n", "\r", "\r\n", "ab\t", "ab,", "ab;", "\f"])
def test_a_table_refuses_millions_of_rows_or_cells(piece):
    assert_refused_cheaply(lambda text: cells_of(text, 50_000), f'"a"b{piece * 2_100_000}1')


def test_one_wide_row_does_not_multiply_the_rest():
    assert_refused_cheaply(lambda text: cells_of(text, 50_000), "1\t" * 399 + "1\n" * 10_000)
    assert cells_of("," * 5_000 + "\n1" * 100, 50_000)[1] == ["1"]


@pytest.mark.parametrize("piece", ["\n", "\r", "ab\t", "ab "])
def test_import_refuses_millions_of_rows_or_cells(piece):
    assert_refused_cheaply(
        lambda text: load_text(text, "\t" if "\t" in piece else None), f"{piece * 2_100_000}1"
    )
