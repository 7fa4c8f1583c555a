import datetime as dt

import pytest

from vaxgui.text import formats
from vaxgui.text.dates import read_date
from vaxgui.text.habits import habits_of
from vaxgui.text.numbers import read_number

FIRST, MIDDLE, LATER = dt.date(2027, 3, 1), dt.date(2027, 3, 14), dt.date(2027, 9, 5)


@pytest.fixture(autouse=True)
def english_again():
    yield
    formats.use_locale()


def test_english_is_as_the_command_line_always_wrote_it():
    assert [
        formats.count(1234567.4),
        formats.about(123456),
        formats.number(-0.001),
        formats.number(100.0),
    ] == [
        "1,234,567",
        "123,000",
        "0",
        "100",
    ]
    shares = (0, 0.0004, 0.05, 0.0521, 0.456, 0.995, 0.9996, 1)
    assert " ".join(map(formats.percent, shares)) == "0% under 0.1% 5% 5.2% 46% 99.5% over 99.9% 100%"
    assert (formats.day(FIRST), formats.short_day(LATER)) == ("1 March 2027", "5 Sep 2027")
    assert [formats.span(FIRST, last) for last in (MIDDLE, LATER, dt.date(2028, 3, 2))] == [
        "1 to 14 March 2027",
        "1 March to 5 September 2027",
        "1 March 2027 to 2 March 2028",
    ]
    assert [formats.listed(list(text)) for text in ("", "a", "abc")] == ["", "a", "a, b and c"]


def test_english_words_with_german_marks():
    formats.use_locale("en", habits_of("de_DE"))
    texts = formats.count(34100), formats.number(1234.5), formats.percent(0.052), formats.day(FIRST)
    assert texts == ("34.100", "1.234,5", "5,2%", "1 March 2027")


@pytest.mark.parametrize(
    ("language", "texts"),
    [
        ("fr", ("34\u202f100", "5,2\u00a0%", "1er mars 2027", "1er mars", "a et b")),
        ("es", ("34.100", "5,2\u00a0%", "1 de marzo de 2027", "1 de marzo", "a y b")),
        ("pt", ("34.100", "5,2%", "1 de março de 2027", "1 de março", "a e b")),
    ],
)
def test_other_languages(language, texts):
    formats.use_locale(language)
    opening = formats.span(FIRST, LATER).partition(" to ")[0]
    assert (
        formats.count(34100),
        formats.percent(0.052),
        formats.day(FIRST),
        opening,
        formats.listed("ab"),
    ) == texts


@pytest.mark.parametrize("language", ["en", "fr", "es", "pt"])
@pytest.mark.parametrize("region", ["en_US", "de_DE", "de_CH", "fr_FR", "ar_EG", "ja_JP"])
def test_what_is_written_reads_back(language, region):
    formats.use_locale(language, habits_of(region))
    days = [dt.date(2027, month, 1) for month in range(1, 13)]
    for write in (formats.day, formats.short_day):
        assert [read_date(write(day), formats.habits()) for day in days] == days
    for number in (34100, 1234567.25, -0.5):
        assert read_number(formats.number(number), formats.habits()) == number


def test_french_has_its_own_quotes_and_a_space_before_the_colon():
    assert formats.labelled("a", formats.in_quotes("b")) == "a: “b”"
    formats.use_locale("fr")
    assert formats.labelled("a", formats.in_quotes("b")) == "a\u00a0: «\u00a0b\u00a0»"
