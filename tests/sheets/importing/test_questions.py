"""An ambiguous or broken file is never guessed at."""

import datetime as dt
import io
import zipfile

import pytest

from tests.sheets.importing.tables import figures, notes, read, workbook
from vaxgui.errors import InputError
from vaxgui.sheets.importing.source import size
from vaxgui.sheets.importing.source.load import load_bytes, load_file
from vaxgui.task import Stopped, Task
from vaxgui.text.questions import Ambiguous

RISING = "date,doses\n" + "\n".join(f"2021-03-{day:02},{day * day}" for day in range(1, 21))
NEARLY_WHOLE = "date,region,doses\n" + "\n".join(
    f"2021-03-{day},{region},{doses}"
    for day in (13, 14, 15)
    for region, doses in zip("ABCDEZ", (10, 20, 30, 40, 50, 155), strict=True)
)
# The table, the choice that settles it, and the total after each answer offered.
QUESTIONS = {
    "1.234": ("date;doses\n2021-03-01;1.234\n2021-03-08;2.345", "decimal", [3579, 4]),
    "1,234 among semicolons": ("date;doses\n2021-03-01;1,234\n2021-03-08;2,345", "decimal", [3579, 4]),
    "vials beside a quantity": (
        "date,quantity,vials\n2021-03-01,60,10\n2021-03-08,30,7",
        "doses",
        [90, None],
    ),
    "only vials": ("date,vials\n2021-03-01,10\n2021-03-08,5", "multiply", []),
    "thousands": ("date,doses (thousands)\n2021-03-01,1.5", "multiply", [1500, 1_500_000, 2]),
    "planned beside delivered": ("date,doses planned,doses delivered\n2021-03-01,9,7", "doses", [7, 9]),
    "rows of vials": ("date,unit,amount\n2021-03-01,doses,60\n2021-03-08,vials,5", "where", [60]),
    "rows given": ("date,type,doses\n2021-03-01,Delivered,60\n2021-03-01,Administered,5", "where", [60]),
    "only ever rising": (RISING, "cumulative", [400, 2870]),
    "nearly a total": (NEARLY_WHOLE, "where", [450, 465, 915]),
    "dates not repeated": ("date,doses\n2021-03-01,1\n,2\n2021-03-08,4\n,8", "fill_down", [15, 5]),
    "no such day": ("date,doses\n2021-02-01,1\n2021-02-30,2\n2021-03-01,4", "skip_unreadable", [5]),
    "no number": ("date,doses\n2021-02-01,1\n2021-02-03,2O0\n2021-03-01,4", "skip_unreadable", [5]),
    "unquoted thousands": ("date,doses\n2021-02-01,1,200\n2021-02-03,40", "skip_unreadable", [40]),
    "totals that hold more": ("date,age,doses\n2021-03-01,All,9\n2021-03-01,60+,2", "where", [9, 2]),
    "two measures of each vaccine": (
        "date,Pfizer planned,Moderna planned,Pfizer received,Moderna received\n2021-03-01,1,2,4,8",
        "doses",
        [12, 3],
    ),
    "a name that says total": (
        "date,site,doses\n2021-03-01,Total Care,2\n2021-03-01,Town,9",
        "keep_totals",
        [11, 9],
    ),
    "thousands in the title": ("In thousands\ndate,n\n2021-03-01,2", "multiply", [2000, 2_000_000, 2]),
    "a product in vials": ("date,product,n\n2021-03-01,Pfizer (vials),2", "multiply", [2]),
    "two dates": ("a,b,doses\n2021-02-01,2021-02-05,1\n2021-02-03,2021-02-09,4", "date", [5, 5]),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_answer_settles_its_question(name):
    table, choice, totals = QUESTIONS[name]
    question = read(table).problem
    assert isinstance(question, Ambiguous) and question.choice == choice
    readings = [read(table, answer) for answer in question.answers]
    assert [None if own.problem else own.total for own in readings] == totals
    shown = [answer.total for answer in read(table).questions[0].answers]
    assert all(total in (None, own) for total, own in zip(totals, shown, strict=True))


def test_day_and_month_are_asked_about_only_if_no_date_tells():
    table = "date,doses\n03/04/2021,1\n05/04/2021,2"
    assert "3 April 2021 (day first) or 4 March 2021 (month first)" in str(read(table).problem)
    assert figures(table, date_order="mdy")[0][0] == "2021-03-04"
    assert figures(table + "\n13/04/2021,3")[0][0] == "2021-04-03"
    assert "not all written in one order" in str(read(table + "\n13/04/2021,3\n04/14/2021,3").problem)


@pytest.mark.parametrize(
    ("days", "years"),
    [
        ("21-Dec 28-Dec 4-Jan", [2020, 2020, 2021]),
        ("4-Jan 28-Dec 21-Dec 11-Jan 14-Dec", [2020, 2020, 2020, 2021, 2021]),
        ("10-Jan 10-Sep 12-Dec", [2020, 2020, 2020]),
        ("W52 W53 W1", [2020, 2020, 2021]),
    ],
)
def test_dates_without_a_year_need_one_and_may_run_into_the_next(days, years):
    table = "Plan 2020\ndate,doses\n" + "\n".join(f"{day},1" for day in days.split())
    assert [answer.value for answer in read(table).problem.answers] == [2020]
    assert [int(date[:4]) for date, *_ in figures(table, year=2020)] == years


def test_year_and_number_are_weeks_if_one_is_past_twelve():
    assert figures("week,doses\n2021-12,1\n2021-13,1")[0][0] == "2021-03-22"
    assert figures("month,doses\n2021-11,1\n2021-12,1")[1][0] == "2021-12-01"
    assert figures("month,doses\nNov-21,1\nDec-21,1\nJan-22,1")[2][0] == "2022-01-01"


def test_a_long_uneven_rise_is_a_running_total_and_so_is_one_that_all_vaccines_share():
    days = [dt.date(2021, 1, 1) + dt.timedelta(day) for day in range(40)]
    table = "date,vaccine,sent\n" + "\n".join(f"{date},{'AB'[n % 2]},{n * n}" for n, date in enumerate(days))
    assert [doses for *_, doses in figures(table)] == [0, *range(1, 78, 2)]
    assert "are running totals" in notes(table)


def test_a_figure_that_is_not_yet_dated_is_asked_about():
    assert "Row 4: “TBC” is not a date" in str(
        read("date,doses\n2021-03-01,1\n2021-03-02,1\nTBC,700").problem
    )


def test_a_filter_that_matches_nothing_suggests_what_was_meant():
    problem = read("date,region,doses\n2021-03-01,Ontario,1", where=(("Region", "Ontaryo"),)).problem
    assert "Did you mean “Ontario”?" in str(problem)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x01", "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged or cut short"),
        (b"<html><table>", "not a table"),
        (workbook(Sheet=[[1]])[:900], "damaged or cut short"),
        (b'date,name,doses\n2021-03-01,"A,1\n2021-03-02,B,2\n', "Row 2 opens a quotation mark"),
    ],
    ids=range(6),
)
def test_what_is_no_table_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        load_bytes(content)


def _with_sheet(xml):
    original, content = zipfile.ZipFile(io.BytesIO(workbook(Sheet=[[1]]))), io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in original.namelist():
            archive.writestr(name, xml if name.endswith("sheet1.xml") else original.read(name))
    return content.getvalue()


def test_limits_are_kept(tmp_path, monkeypatch):
    far = (
        '<worksheet><sheetData><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData></worksheet>'
    )
    with pytest.raises(InputError, match="2,000 columns"):
        load_bytes(_with_sheet(far))
    with pytest.raises(InputError, match="damaged"):
        load_bytes(_with_sheet('<!DOCTYPE x [<!ENTITY a "b">]><worksheet/>'))
    monkeypatch.setattr(size, "UNPACKED_BYTES", 10**6)
    with pytest.raises(InputError, match="1 MB once unpacked"):
        load_bytes(_with_sheet(" " * 10**6))
    monkeypatch.setattr(size, "FILE_BYTES", 10**6)
    (tmp_path / "large.csv").write_bytes(b"1," * 500_001)
    with pytest.raises(InputError, match="limit of 1 MB"):
        load_file(tmp_path / "large.csv")


def test_loading_can_be_stopped():
    task = Task(lambda *_: task.stop())
    with pytest.raises(Stopped):
        load_bytes(b"2021-03-01,1\n" * 5000, task=task)
