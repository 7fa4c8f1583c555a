"""Measures and their facets, the file's own checks, and what is remembered."""

import datetime as dt

import pytest

from tests.sheets.importing.tables import read
from tests.sheets.importing.test_cross_checks import weekly
from vaxgui.sheets.importing.remembering import confirmed, recalled, remembered_in, with_mapping
from vaxgui.sheets.importing.source.load import load_text
from vaxgui.sheets.importing.state import Wanted
from vaxgui.task import Task

GIVEN = {"measure": "given", "by": ("dose", "region", "group"), "regions": ("Hill", "Bay")}
REPORT = weekly(
    "org unit,data element,value",
    "Hill,Pfizer doses received,900|Hill,Pfizer dose 1 given,50|Hill,Pfizer dose 2 given,20"
    "|Hill,Pfizer closing stock,830|Hill,Pfizer doses wasted,4",
)


def facets(text, **choices):
    reading = read(text, **choices)
    assert reading.problem is None, reading.problem
    return sorted((own.vaccine, own.dose, own.region, own.doses) for own in reading.figures)


@pytest.mark.parametrize(
    "text",
    [
        weekly(
            "district,data element,value",
            "Hill,Moderna - 1st dose,5|Hill,Moderna - 2nd dose,3|Hill,Janssen,2",
        ),
        weekly("district,vaccine,dose,count", "Hill,Moderna,1,5|Hill,Moderna,2,3|Hill,Janssen,1,2"),
        weekly("district,vaccine,first doses,second doses,total", "Hill,Moderna,5,3,8|Hill,Janssen,2,,2"),
        weekly("district,Moderna dose 1,Moderna dose 2,Janssen", "Hill,5,3,2"),
        weekly("district,vacuna,primera dosis,segunda dosis", "Hill,Moderna,5,3|Hill,Janssen,2,"),
        "district,item,2027-03-01\nHill,Moderna first dose,5\nHill,Moderna second dose,3\nHill,Janssen,2",
    ],
)
def test_doses_given_are_the_same_however_they_are_laid_out(text):
    assert facets(text, **GIVEN) == [
        ("Janssen", "first", "Hill", 2),
        ("Moderna", "first", "Hill", 5),
        ("Moderna", "second", "Hill", 3),
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [("# Exported: 2027-04-12|", ""), ("Exported on 12 April 2027|", ""), ("", "|,,,-"), ("", "|,,,doses")],
)
def test_a_stamp_or_a_row_of_units_changes_nothing(before, after):
    header, rows = (
        "week,district,data element,value",
        "|2027W14,Hill,Pfizer dose 1,5|2027W14,Hill,Pfizer dose 2,3",
    )
    found = facets((before + header + after + rows).replace("|", "\n"), **GIVEN)
    assert found == [("Pfizer", "first", "Hill", 5), ("Pfizer", "second", "Hill", 3)]


def test_each_measure_takes_its_own_rows_of_one_report():
    assert facets(REPORT, **GIVEN) == [("Pfizer", "first", "Hill", 50), ("Pfizer", "second", "Hill", 20)]
    assert facets(REPORT, measure="deliveries") == [("Pfizer", "", "", 900)]
    assert facets(REPORT, measure="stock", by=("region",)) == [("Pfizer", "", "Hill", 830)]


def test_regions_and_groups_across_the_columns_are_kept_apart():
    assert facets(weekly("dose,Hill,Bay,Total", "1,5,7,12"), **GIVEN) == [
        ("", "first", "Bay", 7),
        ("", "first", "Hill", 5),
    ]
    reading = read(
        "region,18-64,65+,all ages\nHill,70,20,90\nBay,50,9,59", measure="population", by=("group",)
    )
    assert [(own.group, own.doses) for own in reading.figures] == [("18-64", 120), ("65+", 29)]


def test_a_dose_that_is_not_named_is_asked_about():
    (question,) = read(text := weekly("doses given", 5, 3), **GIVEN).questions
    assert {own.dose for own in read(text, question.answers[1], **GIVEN).figures} == {"second"}
    questions = read(weekly("dose,count", "A,5|B,3"), **GIVEN).questions
    assert ["“A”" in str(questions[0]), "“B”" in str(questions[1])] == [True, True]


def test_stock_needs_no_date_but_two_expiry_dates_need_a_choice():
    text = "Vaccine,Doses on hand,Manufacturer expiry,Expiry after thawing\nAlpha,5000,2027-11-30,2027-03-30"
    (question,) = read(text, measure="stock", by=("expiry",)).questions
    (lot,) = read(text, question.answers[0], measure="stock", by=("expiry",)).figures
    assert (lot.doses, lot.expires) == (5000, dt.date(2027, 3, 30))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (weekly("doses", 500, 300, 400) + "\nTotal,1500", "row 5"),
        (weekly("Pfizer,Moderna,Total", "5,1,6", "9,2,11", "4,4,8", "3,3,60", "7,1,8"), "row 5"),
        (
            weekly(
                "received,issued,balance", "50,10,40", "30,5,65", "9,4,70", "20,9,81", "70,1,140", "5,5,140"
            ),
            "row 6",
        ),
        (weekly("doses", 5, 3, 4, 1).replace("2027-03-15", "2017-03-15"), "row 4"),
        (weekly("doses,cancelled", "5,no", "3,yes", "4,no"), "“yes”"),
        (weekly("doses,notes", "5,", "3,order cancelled"), "order cancelled"),
        ("Stock report\n" + weekly("doses", 5, 3), "Stock report"),
        ("epi week,doses\n2026-W01,5\n2026-W02,3", "Sunday"),
    ],
)
def test_a_file_that_contradicts_itself_is_asked_about(text, named):
    assert named in str(read(text).problem)


def test_dates_must_lie_near_the_campaign_and_sunday_weeks_have_a_53rd():
    campaign = dt.date(2035, 1, 1), dt.date(2035, 7, 1)
    assert "far from the campaign" in str(read(weekly("doses", 5), campaign=campaign).problem)
    assert read("MMWR year,MMWR week,doses\n2025,53,5").figures[0].date == dt.date(2025, 12, 28)


def test_running_totals_that_stand_still_between_deliveries_are_not_added_up():
    """With a slip in every tenth report."""
    days = [
        "|".join(
            f"{name},{size * (1 + day // 7) // (3 if day % 10 == 5 else 1)}"
            for name, size in (("N", 900), ("S", 70))
        )
        for day in range(90)
    ]
    assert read(weekly("region,Pfizer", *days)).problem.choice == "cumulative"


def test_seasons_that_share_their_dates_each_keep_their_running_total():
    rows = [f"2024-25,{week * week + 90}|2025-26,{week * week * 3}" for week in range(1, 13)]
    assert read(weekly("season,cumulative doses", *rows)).total == 234 + 432


def test_a_rate_is_never_offered_as_figures():
    text = weekly("zuko,per100PersonsTotal,bira", "500,0.5,20", "300,0.3,90", "700,0.7,40")
    assert [own.value for own in read(text).questions[0].answers][:2] == [("zuko",), ("bira",)]
    assert "per100" not in str([own.answers for own in read(text).questions])


def next_week(first, text, *answers, **choices):
    data = with_mapping({}, confirmed(read(first, *answers, **choices)))
    return read(text, mapping=recalled(load_text(text), Wanted(), remembered_in(data), Task()))


def test_what_one_file_proved_settles_a_shorter_one():
    first = "date;zuko;doses\n13/04/2027;a;1.200.000\n14/04/2027;b;950"
    reading = next_week(first, "date;zuko;doses\n03/05/2027;a;1.200\n03/05/2027;b;1.300", add_up="zuko")
    assert [own[:3] for own in reading.figures] == [(dt.date(2027, 5, 3), "", 2500)]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (weekly("zuko,doses,vials", "a,60,10"), "“vials” is new"),
        (weekly("zuko,doses", "a,60|c,5"), "new values: “c”"),
        (weekly("zuko,doses", "a,60", "b,#REF!"), "#REF!"),
    ],
)
def test_what_is_new_is_asked_about_again(text, named):
    first = weekly("zuko,doses", "a,5|b,7", "a,#REF!")
    assert named in str(next_week(first, text, add_up="zuko", skip_unreadable=True).problem)


def test_a_column_that_begins_to_vary_is_asked_about():
    assert "“lost”" in str(
        next_week(weekly("zuko,doses", "ok,5"), weekly("zuko,doses", "ok,5", "lost,3")).problem
    )


def test_a_short_first_block_is_not_taken_for_a_title():
    text = "Date,Vaccine,Doses\n2027-03-01,Pfizer,100\n{}\n2027-03-08,Pfizer,200\nPage 2 of 2,,"
    assert [own[-1] for own in facets(text.format("Date,Vaccine,Doses"))] == [100, 200]
    assert "another table" in str(read(text.format(",,\nDelivery date,Product,Quantity")).problem)


@pytest.mark.parametrize("heading", ["Version", "Revision", "Rev"])
def test_versions_of_one_delivery_are_not_added_unasked(heading):
    rows = "2027-03-01,Pfizer,100,1\n2027-03-01,Pfizer,120,2\n2027-03-08,Pfizer,180,1"
    assert heading in str(read(f"Date,Vaccine,Doses,{heading}\n{rows}").problem)


def test_a_sum_carried_forward_is_no_delivery():
    rows = "2027-03-01,Pfizer,100\n2027-03-08,Carried forward,100\n2027-03-08,Pfizer,70"
    assert "Carried forward" in str(read(f"Date,Vaccine,Doses\n{rows}").problem)
