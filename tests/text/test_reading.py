import datetime as dt

import pytest
from babel.dates import format_date

from vaxgui.text.calendar_names import LANGUAGES
from vaxgui.text.dates import proven_order, read_date
from vaxgui.text.habits import habits_from, habits_of
from vaxgui.text.numbers import read_number, without_percent
from vaxgui.text.questions import Ambiguous

HINTS = [None, *map(habits_of, ("en_GB", "en_US", "de_DE", "fr_FR", "ja_JP"))]
BRITISH, AMERICAN, GERMAN, FRENCH, JAPANESE = HINTS[1:]


@pytest.mark.parametrize(
    ("text", "date"),
    [
        ("mar. 5 janv. 2021", "2021-01-05"),
        ("1 March to April 2021", "2021-03-01"),
        ("04. Mrz 27", "2027-03-04"),
        ("1er août 2027", "2027-08-01"),
        ("1 de março de 2027", "2027-03-01"),
        ("2027-03-04T10:00:00Z", "2027-03-04"),
        ("2027W12", "2027-03-22"),
        ("2027Q2", "2027-04-01"),
        ("46447", "2027-03-01"),
    ],
)
def test_a_date_that_is_certain_reads_alike_under_every_hint(text, date):
    assert {read_date(text, hint) for hint in HINTS} == {dt.date.fromisoformat(date)}


@pytest.mark.parametrize(
    "text",
    ["Total 2021", "12.5", "70-79", "as at 13 April 2021", "31/02/2021", "2021-W54", "4 listopad 2021"],
)
def test_what_is_no_certain_date(text):
    assert read_date(text) is None


def test_the_hint_settles_only_what_the_text_leaves_open():
    assert read_date("03/04/2027", BRITISH) == dt.date(2027, 4, 3)
    assert read_date("03/04/2027", AMERICAN) == dt.date(2027, 3, 4)
    assert read_date("27/03/04", JAPANESE) == dt.date(2027, 3, 4)
    assert read_date("4 listopad 2021", habits_of("hr")) == dt.date(2021, 10, 4)
    assert read_date("03/25/2027", BRITISH) is None
    assert proven_order(["03/04/2027", "03/25/2027"]) == "mdy"
    for text, hint in (("03/04/2027", None), ("03/04/2027", JAPANESE), ("4 March", BRITISH)):
        with pytest.raises(Ambiguous):
            read_date(text, hint)


def test_a_weekday_in_the_systems_format_is_not_its_day():
    assert read_date("Thu 3/4/2027", habits_from("en_US", ".", ",", "ddd M/d/yyyy")) == dt.date(2027, 3, 4)


@pytest.mark.parametrize("language", sorted(LANGUAGES))
def test_every_month_of_every_language(language):
    days = [dt.date(2027, month, 4) for month in range(1, 13)]
    hint = habits_of(language)
    pattern = "d MMM y" if language == "ga" else "d MMMM y"  # two Irish months have two words
    assert [read_date(format_date(day, pattern, language), hint) for day in days] == days


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *{"1.234,5": 1234.5, "1'234": 1234, "(500)": -500, "500-": -500, "−5": -5, "500*": 500}.items(),
        *{"0,125": 0.125, "0.450": 0.45, "1\u202f234": 1234, "12,34,567": 1234567, "١٢٣": 123}.items(),
        *((text, None) for text in ("1,2,3", "12%", "1 2", "inf", "nan", "1e999", "5 vials", "1.2M", ".")),
    ],
)
def test_a_number_that_is_certain_reads_alike_under_every_hint(text, number):
    assert {read_number(text, hint) for hint in HINTS} == {number}


def test_the_hint_settles_the_decimal_mark_unless_it_makes_a_fraction_of_doses():
    assert [read_number("1.234", hint) for hint in (BRITISH, GERMAN)] == [1.234, 1234]
    assert [read_number("1,5", hint) for hint in (None, BRITISH, GERMAN)] == [1.5, None, 1.5]
    assert read_number("1.2E+03") == read_number("1.2E+03", GERMAN) == 1200
    for hint, whole in ((None, False), (BRITISH, True), (FRENCH, False)):
        with pytest.raises(Ambiguous, match="1234"):
            read_number("1.234", hint, whole)


def test_a_percentage_is_read_exactly():
    assert [without_percent(text) for text in ("82,9\u00a0%", "%85", "5")] == [
        ("82,9", True),
        ("85", True),
        ("5", False),
    ]
    assert read_number("82,9", FRENCH, shift=-2) == 0.829
