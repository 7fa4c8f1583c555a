import csv
import functools
from dataclasses import replace

import openpyxl
import pytest

from tests.planning.placing.cases import placed, random_scenario, region
from tests.report.results import small_data, small_vaccine
from vaxgui.errors import SaveError
from vaxgui.report.plan_json import plan_json
from vaxgui.report.result import Result
from vaxgui.scenario.file import to_data
from vaxgui.scenario.validation.checks import validate
from vaxgui.sheets.open_scenario import load_any
from vaxgui.sheets.schedule_csv import write_shipments_csv
from vaxgui.sheets.workbook import first_sheet, pages
from vaxgui.sheets.workbook.by_region import region_files, write_region_workbooks
from vaxgui.sheets.workbook.write import write_workbook
from vaxgui.task import Stopped, Task


def named(names, seed=0):
    data = to_data(random_scenario(seed, len(names)))
    return validate(
        data | {"regions": [row | {"name": name} for row, name in zip(data["regions"], names, strict=True)]}
    )


@functools.cache
def result_of(seed=0):
    scenario = named(["=Nord", "São Tomé/Príncipe", "12"], seed)
    return Result(scenario, placed(scenario))


def shipped(result):
    """From the JSON: the doses by region, vaccine and date of arrival."""
    return {
        (region["name"], vaccine["name"], date): doses
        for region in plan_json(result)["regions"]
        for vaccine in region["vaccines"]
        for date, doses in zip(result.dates, vaccine["shipments"], strict=True)
        if doses
    }


@pytest.mark.parametrize("seed", [0, 1])
def test_the_json_the_csv_and_the_long_table_agree_and_the_workbook_reopens(seed, tmp_path):
    result = result_of(seed)
    write_shipments_csv(result, tmp_path / "out.csv")
    header, *rows = csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert header == ["leaves", "arrives", "region", "vaccine", "packs", "doses"]
    assert rows
    assert {(row[2], row[3], row[1]): int(row[5]) for row in rows} == {
        (region.replace("=", "'="), vaccine, str(date)): doses
        for (region, vaccine, date), doses in shipped(result).items()
    }
    write_workbook(result, tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule by region"]
    header, *rows = ([cell.value for cell in row] for row in sheet[sheet.auto_filter.ref])
    at = header.index("Doses arriving")
    assert {(row[0], row[2], row[1].date()): row[at] for row in rows if row[at]} == shipped(result)
    assert load_any(tmp_path / "plan.xlsx").model_dump() == result.scenario.model_dump()


def test_a_table_too_long_for_a_workbook_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "LONGEST_TABLE", 5)
    write_workbook(result_of(), tmp_path / "plan.xlsx")
    *_, (note, *_) = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule by region"].values
    assert "more than 5 rows, and is left out" in note


def test_each_region_opens_its_workbook_with_its_shipments_as_deliveries(tmp_path):
    result = result_of()
    write_region_workbooks(result, tmp_path)
    for place, path in zip(result.scenario.regions, region_files(result, tmp_path), strict=True):
        own = load_any(path)
        assert (own.population, own.capacity, own.regions) == (place.population, place.capacity, ())
        assert sum(lot.doses for vaccine in own.vaccines for lot in vaccine.deliveries) == sum(
            doses for (name, _, _), doses in shipped(result).items() if name == place.name
        )


@pytest.mark.parametrize(("interval", "third"), [([2, 2], "Schedule"), ([1, 3], "Dose pairs")])
def test_a_region_sees_its_orders_its_report_and_the_sheet_that_the_orders_name(
    interval, third, tmp_path, monkeypatch
):
    monkeypatch.setattr(first_sheet, "ONE_PAGE", 1)
    capacity = [{"from": "2027-03-01", "doses": 200}, {"from": "2027-03-22", "doses": 50}]
    regions = [region("North", 1000, 200) | {"capacity": capacity}]
    scenario = validate(small_data(vaccines=[small_vaccine(interval=interval)], regions=regions))
    write_region_workbooks(Result(scenario, placed(scenario)), tmp_path)
    book = openpyxl.load_workbook(next(tmp_path.iterdir()))
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert shown == ["This week", "Report to send back", third]
    assert book["This week"].page_setup.fitToHeight != 0  # which would be any number of pages


def test_every_region_has_a_file_name_of_its_own_that_any_system_takes(tmp_path):
    names = ["../A", "a:b", "A?B", "a b (2)", "con.", "x\x01y", "💉" * 150, "💉" * 151, "???"]
    result = result_of()
    paths = region_files(replace(result, plan=replace(result.plan, scenario=named(names))), tmp_path)
    assert {path.parent for path in paths} == {tmp_path}
    assert [path.name.removeprefix(str(result.dates[0])).removesuffix(".xlsx").strip() for path in paths] == [
        *(".. A", "a b", "A B (2)", "a b (2) (2)", "con", "x y", "💉" * 50, "💉" * 50 + " (2)", "")
    ]


def test_a_stopped_export_writes_no_region(tmp_path):
    task = Task(lambda fraction, _: fraction > 0.7 and task.stop())
    with pytest.raises(Stopped):
        write_region_workbooks(result_of(), tmp_path, task)
    assert not list(tmp_path.iterdir())


def test_a_failed_export_writes_no_region(tmp_path, monkeypatch):
    monkeypatch.setattr("vaxgui.sheets.workbook.by_region.workbook_of", lambda *_: b"new")
    first, *_, last = region_files(result_of(), tmp_path)
    first.write_bytes(b"old")
    last.mkdir()
    with pytest.raises(SaveError, match="Nothing was overwritten"):
        write_region_workbooks(result_of(), tmp_path)
    assert (set(tmp_path.iterdir()), first.read_bytes()) == ({first, last}, b"old")
