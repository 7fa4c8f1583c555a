"""Numbers, dates and text, however they are written."""

import contextlib
import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QDate, QLocale

from tests.sheets.importing.tables import figures, read
from vaxgui.errors import InputError
from vaxgui.sheets.importing.source.decoding import decode

quick = settings(max_examples=150, deadline=None, derandomize=True)
LOCALES = (
    "en_US en_GB en_IN de_DE de_AT de_CH fr_FR es_ES pt_BR it_IT nl_NL pl_PL cs_CZ sk_SK hr_HR sl_SI "
    "hu_HU ro_RO sv_SE da_DK nb_NO fi_FI et_EE tr_TR el_GR ru_RU uk_UA bg_BG id_ID ja_JP ko_KR zh_CN ar_EG"
)


@pytest.mark.parametrize("name", LOCALES.split())
def test_a_year_of_dates_and_numbers_as_a_locale_writes_them(name):
    locale = QLocale(name)
    days = [dt.date(2021, month, 13 + month) for month in range(1, 13)]
    doses = [1234567, *range(900, 10_000, 1000), 5]
    for form in (QLocale.FormatType.ShortFormat, QLocale.FormatType.LongFormat):
        rows = [
            f"{locale.toString(QDate(day), form)}\t{locale.toString(count)}"
            for day, count in zip(days, doses, strict=True)
        ]
        assert figures("\n".join(rows)) == [
            (day.isoformat(), "", count) for day, count in zip(days, doses, strict=True)
        ]


def test_a_figure_may_name_its_unit():
    assert figures("date,n\n2021-03-01,500 doses") == [("2021-03-01", "", 500)]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Pfizer Pédiatrique", encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman")
    ]
    + [
        ("Köln-Süd", "cp850"),
        ("Plzeňský kraj, Středočeský", "cp1250"),
        ("Łódź, Śląskie", "cp1250"),
        ("Şanlıurfa, Muğla", "cp1254"),
    ]
    + [
        ("Вакцина Спутник", "cp1251"),
        ("Εμβόλιο", "cp1253"),
        ("ファイザー", "cp932"),
        ("辉瑞疫苗", "gb18030"),
        ("화이자", "cp949"),
    ],
)
def test_encodings(name, encoding):
    text = f"date,vaccine,doses\r\n2021-03-01,{name},5\r\n"
    assert decode(text.encode(encoding))[0] == text


def test_one_stray_byte_does_not_garble_utf8():
    assert decode("Gérâ-Maçtä\n".encode() + b"Nu\xeb")[0] == "Gérâ-Maçtä\nNuë"


CELLS = [
    "",
    "date",
    "doses",
    "Total",
    "week",
    "year",
    "Pfizer",
    "2021",
    "7",
    "-3",
    "1.234",
    "1e30",
    "44256",
    "2021-03-01",
    "03/04/21",
    "29-Feb",
    "W53",
    "March 2021",
    "#N/A",
    '"',
    "²",
    "cumulative",
]


@quick
@given(
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=7),
    st.sampled_from(
        [
            {},
            {"year": 2021, "date_order": "dmy", "decimal": ",", "skip_unreadable": True},
            {"across": True, "year": 2021},
            {"header_row": 2, "cumulative": True},
        ]
    ),
)
def test_any_table_gives_figures_or_a_message(rows, choices):
    with contextlib.suppress(InputError):
        reading = read("\n".join(map(";".join, rows)), **choices)
        assert bool(reading.figures) != bool(reading.problem)
        assert all(figure.doses >= 0 for figure in reading.figures)


@pytest.mark.parametrize("end", ["", ".0", ".00"])
@pytest.mark.parametrize("heading", ["boosters", "Rappels"])
def test_a_column_of_few_boosters_is_read_however_its_numbers_end(heading, end):
    rows = [f"2027-03-{10 + day},{190 - 7 * day}{end},{3 + day % 3}{end}" for day in range(8)]
    reading = read("\n".join([f"date,first doses,{heading}", *rows]), measure="given", by=("dose",))
    assert sum(figure.doses for figure in reading.figures if figure.dose == "booster") == 31
