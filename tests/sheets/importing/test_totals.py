"""The right total or a question, never another total."""

import random

import pytest

from tests.sheets.importing import shapes
from tests.sheets.importing.tables import can_reach, figures, read
from vaxgui.sheets.importing.reading import attempt
from vaxgui.text.questions import Ambiguous

# Some of these need several columns or filters at once, which no single answer gives.
BY_HAND = (shapes.running_totals_of_two_doses, shapes.stacked_breakdowns)


def total(reading):
    return sum(figure.doses for figure in reading.figures)


@pytest.mark.parametrize("shape", shapes.SHAPES)
def test_a_known_series_gives_its_total_or_a_question_that_leads_to_it(shape):
    for seed in range(10):
        text, totals = shapes.written(shape, random.Random(seed))
        reading = read(text, reader=attempt)
        if reading.problem is None or shape is shapes.plain:
            assert total(reading) in totals, text
        else:
            assert isinstance(reading.problem, Ambiguous), text
            assert shape in BY_HAND or can_reach(totals, text), text


# A table with | between its rows, the choice that is asked for, and the total that an answer gives.
DOUBLES = {
    "a ledger that only its balance explains": (
        "date,details,qty,left|2027-03-01,Depot,500,500|2027-03-02,Hill,100,400|2027-03-03,Bay,150,250"
        "|2027-03-08,Depot,300,550|2027-03-09,Lake,200,350",
        "corrections",
        800,
    ),
    "editions of a schedule": (
        "as of,delivery date,doses|2027-02-01,2027-03-01,100|2027-02-01,2027-03-08,200"
        "|2027-02-08,2027-03-01,100|2027-02-08,2027-03-08,180",
        "where",
        280,
    ),
    "ages within ages": ("date,age,doses|2027-03-01,12+,900|2027-03-01,65+,300", "where", 900),
    "stages of an order": (
        "date,status,doses|2027-03-01,Shipped,100|2027-03-05,Delivered,100|2027-03-11,Shipped,300"
        "|2027-03-15,Delivered,300",
        "where",
        400,
    ),
}


@pytest.mark.parametrize("name", DOUBLES)
def test_doses_that_may_be_there_twice_are_asked_about(name):
    rows, choice, wanted = DOUBLES[name]
    text = rows.replace("|", "\n")
    assert read(text).problem.choice == choice
    assert can_reach([wanted], text)


@pytest.mark.parametrize("seasons", [("2026-27", "2027-28"), ("2026/2027", "2027/2028"), ("2026", "2027")])
def test_seasons_that_are_alike_each_start_from_nothing(seasons):
    rows = [
        f"{season},{year}-09-{day},{so_far}"
        for year, season in enumerate(seasons, 2026)
        for day, so_far in ((13, 400), (20, 1300), (27, 2600), (30, 2900))
    ]
    assert total(read("\n".join(["msimu,date,cumulative doses", *rows]))) == 5800


def test_a_hundred_doses_for_each_person_is_a_misreading():
    text = "date,doses\n2027-03-01,60000\n2027-03-08,40000"
    assert "for a population of 1,000" in str(read(text, population=1000).problem)
    assert total(read(text, population=50_000)) == 100_000


@pytest.mark.parametrize(
    "header",
    [
        "EXPDT",
        "Beyond-use date",
        "gültig bis",
        "Date limite d'utilisation",
        "last_modified",
        "Datenstand",
        "Última alteração",
        "Sell by",
    ],
)
def test_expiry_and_editing_dates_are_not_taken_for_deliveries(header):
    assert read(f"{header},doses\n2028-03-13,5\n2028-06-14,3").problem.choice == "date"
    assert figures(f"{header},week,doses\n2028-03-13,2027-W03,5\n2028-06-14,2027-W04,3")[0][0] == "2027-01-18"


@pytest.mark.parametrize(
    ("first", "second", "date"),
    [
        ("202703", "202704", "2027-03-01"),
        ("2027W12", "2027W13", "2027-03-22"),
        ("2027M03", "2027M04", "2027-03-01"),
        ("2027Q2", "2027Q3", "2027-04-01"),
        ("202702B", "202703B", "2027-03-01"),
        ("2027BiW2", "2027BiW3", "2027-01-18"),
        ("2027SunW12", "2027SunW13", "2027-03-21"),
        ("Week 1 (15 Mar 2027)", "Week 2 (22 Mar 2027)", "2027-03-15"),
        ("15 de marzo de 2027", "22 de marzo de 2027", "2027-03-15"),
        ("03/15-03/21", "03/22-03/28", "2027-03-15"),
        ("semana del 15 al 21 de marzo de 2027", "semana del 22 al 28 de marzo de 2027", "2027-03-15"),
        ("du 15 au 21 mars 2027", "du 22 au 28 mars 2027", "2027-03-15"),
        ("KW 12", "KW 13", "2027-03-22"),
    ],
)
def test_periods_are_read_in_a_column_in_headings_and_inside_titles(first, second, date):
    for text in (
        f"period,doses,lastupdated\n{first},5,2027-08-01\n{second},3,2027-08-02",
        f"site,{first},{second}\nHill,4,1\nBay,1,2",
        f"site,opened,Allotment {first},Allotment {second}\nHill,2020-01-05,4,1\nBay,2021-06-07,1,2",
    ):
        rows = figures(text, year=2027)
        assert (rows[0][0], [doses for *_, doses in rows]) == (date, [5, 3]), text


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ["北海道", "沖縄県"]),
        ("cp932", ["ﾌｧｲｻﾞｰ", "ﾓﾃﾞﾙﾅ"]),
        ("gbk", ["北京生物", "康希诺"]),
        ("cp949", ["서울", "부산"]),
    ],
)
def test_east_asian_code_pages_are_told_apart(encoding, names):
    text = "date,vaccine,doses\n2027-03-01,{},5\n2027-03-08,{},3".format(*names)
    assert [name for _, name, _ in figures(text.encode(encoding))] == names
