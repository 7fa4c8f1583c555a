"""A province's reports, from a script."""

import json
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

from tests.samples import TRIALS
from tests.scenario.live.provinces import on, province, published
from vaxgui.cli import main
from vaxgui.scenario.file import write_data
from vaxgui.sheets.open_scenario import load_any

LIVE = TRIALS / "province" / "province-live.vaxplan"


def run(capsys, *arguments):
    return main(list(map(str, arguments))), *capsys.readouterr()


def given(path, date, dose, assumed=(True, False)):
    doses = Counter()
    for row in json.loads(path.read_text(encoding="utf-8"))["progress"]["given"]:
        if row["date"] == date and row.get("assumed", False) in assumed:
            doses[row["region"]] += row.get(dose, 0)
    return +doses


def updated(capsys, out, *reports, missing="plan"):
    flags = [part for name in reports for part in ("--given", LIVE.with_name(name))]
    flags += ["--missing", missing] if missing else []
    return run(capsys, "update", LIVE, "--today", "2027-04-12", "--out", out, *flags)


@pytest.mark.parametrize("name", ["late-report.csv", "late-report-alone.csv"])
def test_a_late_row_replaces_only_itself(capsys, tmp_path, name):
    status, out, _ = updated(capsys, tmp_path / "out", name)
    assert status == 0 and "Cedarvale, Pfizer: 8,586 → 6,900" in out
    assert sum(given(tmp_path / "out", "2027-03-15", "first").values()) == 58_566


def test_second_doses_leave_first_doses_alone(capsys, tmp_path):
    updated(capsys, tmp_path / "out", "second-doses.csv")
    assert sum(given(tmp_path / "out", "2027-04-05", "second", [False]).values()) == 20_162
    assert not given(tmp_path / "out", "2027-04-05", "first", [False])


def test_a_silent_district_is_named_and_then_assumed_or_not(capsys, tmp_path):
    status, _, err = updated(capsys, out := tmp_path / "out", "week-14.csv", missing=None)
    assert status == 2 and "Cedarvale" in err and "Alder" not in err and not out.exists()
    assert "Cedarvale" in updated(capsys, out, "week-14.csv", missing="zero")[1]
    assert not given(out, "2027-04-05", "first", [True])
    updated(capsys, out, "week-14.csv")
    assert given(out, "2027-04-05", "first", [True]) == {"Cedarvale": 8256 + 2840}
    assert "missing from Cedarvale" in run(capsys, "solve", out, "--method", "fast", "--json", "-")[1]


@pytest.fixture
def plan(tmp_path):
    write_data(published(province()), tmp_path / "plan.vaxplan")
    return tmp_path / "plan.vaxplan"


def test_a_near_name_is_asked_about_once(capsys, tmp_path, plan):
    report, out, flags = tmp_path / "report.csv", tmp_path / "out", ["--today", on(7), "--missing", "zero"]
    report.write_text("week,district,first doses\n2027W09,RIO ALTO District,5\n2027W09,Hills,7\n")
    status, _, err = run(capsys, "update", plan, "--given", report, "--out", out, *flags)
    assert status == 2 and "--rename Hills=Hill" in err
    run(capsys, "update", plan, "--given", report, "--out", out, "--rename", "Hills=Hill", *flags)
    report.write_text("Date,Site,Dose 1\n2027-03-01,Hills,8\n")
    assert run(capsys, "update", out, "--given", report, "--out", plan, *flags)[0] == 0
    assert given(plan, on(0), "first") == {"Río Alto": 5, "Hill": 8}


def test_what_came_this_morning_counts_and_its_shortfall_is_said(capsys, tmp_path, plan):
    (came := tmp_path / "came.csv").write_text(f"date,doses received\n{on(14)},4000\n")
    run(
        capsys,
        "update",
        plan,
        "--today",
        on(14),
        "--delivered",
        came,
        "--missing",
        "plan",
        "--out",
        tmp_path / "out",
    )
    summary = run(capsys, "solve", tmp_path / "out", "--method", "fast")[1]
    assert "6,000 short of the 10,000" in summary and "Doses in stock: 19,000" in summary


def cells(path, sheet=0):
    return [
        str(cell) for row in openpyxl.load_workbook(path).worksheets[sheet].values for cell in row if cell
    ]


def test_a_district_is_told_what_to_cancel_even_once_the_plan_is_published(capsys, tmp_path, plan):
    (count := tmp_path / "count.csv").write_text("place,stock\nCentral store,0\n")
    out, sent = tmp_path / "out", tmp_path / "sent"
    status, said, _ = run(
        capsys, "update", plan, "--today", on(7), "--stock", count, "--missing", "plan", "--out", out
    )
    assert status == 0 and "counted 0, where the book has 17,000" in said
    for source, flags in ((out, ["--publish", sent]), (sent, [])):
        files = ["--region-workbooks", tmp_path, "--xlsx", tmp_path / "all.xlsx"]
        assert run(capsys, "solve", source, "--method", "fast", *files, *flags)[0] == 0
        texts = cells(tmp_path / f"{on(7)} Hill.xlsx")
        assert "Cancel 1,000 first doses" in texts and "First-dose slots to cancel" in texts
        assert "Changes by region" in cells(tmp_path / "all.xlsx")


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_districts_sheet_comes_back_without_a_question(capsys, tmp_path, plan, language):
    run(capsys, "solve", plan, "--method", "fast", "--region-workbooks", tmp_path, "--language", language)
    book = openpyxl.load_workbook(path := tmp_path / f"{on(0)} Río Alto.xlsx")
    sheet = book.worksheets[1]
    for column, figure in zip("DEG", (870, 0, 120), strict=True):
        sheet[f"{column}{sheet.max_row}"] = figure
    book.save(path)
    flags = [
        "--given",
        path,
        "--stock",
        path,
        "--missing",
        "zero",
        "--out",
        tmp_path / "out",
        "--language",
        "en",
    ]
    status, said, _ = run(capsys, "update", plan, "--today", on(7), *flags)
    assert status == 0 and given(tmp_path / "out", on(0), "first") == {"Río Alto": 870}
    assert "counted 120, where the book has 130" in said


def test_a_district_reports_by_group_with_boosters_and_its_workbook_opens_as_a_scenario(capsys, tmp_path):
    file, out = (
        Path(__file__).parents[1] / "scenario" / "frozen" / "version-1-people.vaxplan",
        tmp_path / "out",
    )
    run(capsys, "solve", file, "--method", "fast", "--region-workbooks", tmp_path, "--language", "fr")
    (path,) = tmp_path.glob("*Hill.xlsx")
    assert [(group.size, group.uptake) for group in load_any(path).groups[:1]] == [(1000, 0.8)]
    book = openpyxl.load_workbook(path)
    row = next(
        row for row in book.worksheets[1].iter_rows() if [cell.value for cell in row[2:4]] == ["A", "Old"]
    )
    for cell, figure in zip(row[4:7], (11, 22, 33), strict=True):
        cell.value = figure
    book.save(path)
    assert (
        run(
            capsys,
            "update",
            file,
            "--today",
            "2027-03-22",
            "--given",
            path,
            "--missing",
            "zero",
            "--out",
            out,
        )[0]
        == 0
    )
    (reported,) = (row for row in load_any(out).progress.given if row.region)
    assert (reported.region, reported.group, reported.first, reported.second, reported.booster) == (
        "Hill",
        "Old",
        11,
        22,
        33,
    )
