from itertools import product

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from vaxgui.languages import LANGUAGES
from vaxgui.scenario.fields import FIELDS
from vaxgui.text import formats
from vaxgui.text.habits import habits_of
from vaxgui.ui.widgets.cell_text import exact, read, shown, why_unreadable

DOSES, SHARE, DATE = FIELDS["capacity.doses"], FIELDS["waves.response"], FIELDS["start"]
NUMBER = FIELDS["costs.dose"]


@pytest.mark.parametrize(
    ("locale", "text", "field", "value"),
    [
        ("en_GB", " 1,234,567 ", DOSES, 1234567),
        ("en_IN", "12,34,567", DOSES, 1234567),
        ("en_GB", "1.2E+6", DOSES, 1200000),
        ("de_DE", "1.234", DOSES, 1234),
        ("de_DE", "1.234,5", DOSES, 1234.5),
        ("de_DE", "0.450", NUMBER, 0.45),
        ("fr_FR", "1\u202f234,5", DOSES, 1234.5),
        ("fr_FR", "82,9\u00a0%", SHARE, 0.829),
        ("tr_TR", "%85", SHARE, 0.85),
        ("sv_SE", "−0,5", NUMBER, -0.5),
        ("ar_EG", "١٢٣", DOSES, 123),
        ("en_GB", "0.5", SHARE, 0.005),
        ("en_GB", "03/04/2027", DATE, "2027-04-03"),
        ("en_US", "03/04/27 12:00 AM", DATE, "2027-03-04"),
        ("en_US", "March 4, 2027", DATE, "2027-03-04"),
        ("en_GB", "04-Mar-27", DATE, "2027-03-04"),
        ("de_DE", "4. März 2027", DATE, "2027-03-04"),
        ("fr_FR", "mar. 5 janv. 2021", DATE, "2021-01-05"),
        ("en_GB", "1 March to April 2021", DATE, "2021-03-01"),
        ("de_DE", "04. Mrz 27", DATE, "2027-03-04"),
        ("en_GB", "46447", DATE, "2027-03-01"),
    ],
)
def test_text_is_read_in_the_users_locale(locale, text, field, value):
    formats.use_locale("en", habits_of(locale))
    assert read(text, field) == value


@pytest.mark.parametrize(
    ("text", "field", "why"),
    [
        ("1,5", DOSES, "not a number"),
        ("12.500", DOSES, "thousands or a fraction"),
        ("50%", DOSES, "not a number"),
        ("nan", NUMBER, "not a number"),
        ("1e999", NUMBER, "not a number"),
        ("#REF!", SHARE, "not a number"),
        ("31/02/2027", DATE, "not a date"),
        ("4 March", DATE, "with its year"),
    ],
)
def test_doubtful_text_is_kept_with_a_reason(text, field, why):
    assert read(text, field) == text
    assert why in why_unreadable(text, field)


def test_values_are_shown_in_the_users_locale():
    formats.use_locale("de")
    texts = shown(1234567, DOSES), shown(0.829, SHARE), shown("2027-03-01", DATE)
    assert texts == ("1.234.567", "82,9\u00a0%", "1 März 2027")


def test_a_shown_date_reads_back_in_every_language():
    dates = [f"2027-{month:02}-04" for month in range(1, 13)]
    for language, region in product(LANGUAGES, ["en_US", "fr_FR", "ja_JP"]):
        formats.use_locale(language, habits_of(region))
        assert [read(shown(date, DATE), DATE) for date in dates] == dates, language


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.floats(-1e12, 1e12) | st.integers(0, 10**11),
    st.sampled_from([DOSES, SHARE, NUMBER]),
    st.sampled_from(["en_US", "de_DE", "fr_FR", "ar_EG", "de_CH"]),
)
def test_exact_text_gives_the_same_number_back(value, field, locale):
    formats.use_locale("en", habits_of(locale))
    assert read(exact(value, field), field) == value
