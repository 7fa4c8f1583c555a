import datetime as dt

import pytest

from vaxgui.text import formats


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0, "0%"),
        (0.0004, "under 0.1%"),
        (0.03, "3%"),
        (0.034, "3.4%"),
        (0.704, "70%"),
        (0.996, "99.6%"),
        (0.9996, "over 99.9%"),
        (1, "100%"),
    ],
)
def test_a_little_is_never_rounded_to_none_nor_nearly_all_to_all(share, text):
    assert formats.percent(share) == text


def test_a_span_says_month_and_year_once():
    first = dt.date(2027, 3, 1)
    assert formats.span(first, first) == "1 March 2027"
    assert formats.span(first, dt.date(2027, 3, 7)) == "1 to 7 March 2027"
    assert formats.span(first, dt.date(2027, 4, 7)) == "1 March to 7 April 2027"
    assert formats.span(first, dt.date(2028, 3, 7)) == "1 March 2027 to 7 March 2028"
