import datetime as dt
import zipfile

import openpyxl
import pytest

from tests.report.results import full_result, small_result, small_vaccine
from vaxgui.sheets.workbook.write import write_workbook
from vaxgui.task import Stopped, Task
from vaxgui.version import VERSION


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


def values(sheet):
    return [value for row in sheet.values for value in row if value is not None]


def test_the_schedule_has_real_dates_and_numbers_under_a_frozen_header(path):
    write_workbook(small_result(), path)
    sheet = openpyxl.load_workbook(path, data_only=True)["Schedule"]
    header = sheet[sheet.freeze_panes].row - 1
    rows = list(sheet.iter_rows(min_row=header, max_col=3, values_only=True))
    assert rows[0] == ("Week of", "First doses", "Second doses")
    assert rows[3] == (dt.datetime(2027, 3, 15), 200, 200)
    assert rows[-1] == ("Total", 550, 550)
    assert sheet.print_title_rows == f"${header}:${header}"
    assert sheet.sheet_properties.pageSetUpPr.fitToPage


def test_every_analysis_has_its_sheet_and_the_charts_are_native(path):
    write_workbook(full_result(), path)
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[:5] == [
        "Summary",
        "Charts",
        "Slots to open",
        "Schedule",
        "Since the published plan",
    ]
    assert {"Outcomes", "Stress test", "Policies", "Before and after", "Coverage by group"} < set(
        book.sheetnames
    )
    assert {"Quick draft (fast)", f"vaxgui {VERSION}"} < set(values(book["Method"]))
    with zipfile.ZipFile(path) as archive:
        assert sum(name.startswith("xl/charts/chart") for name in archive.namelist()) == 12


@pytest.mark.parametrize(
    "name", ["=1+1", "{=1+1}", "http://example.org", "<r><t>x</t></r>", "&L X!A1", "@A1"]
)
def test_a_name_stays_text(name, path):
    write_workbook(small_result(name=name, notes=name, vaccines=[small_vaccine(name=name)]), path)
    book = openpyxl.load_workbook(path)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert all(cell.value.startswith("=SUBTOTAL(") for cell in cells if cell.data_type == "f")
    assert not any(cell.hyperlink for cell in cells)
    assert book["Summary"]["A1"].value.strip() == name


def test_a_stopped_export_leaves_the_old_file(path):
    path.write_text("old")
    task = Task(lambda fraction, _: fraction > 0.3 and task.stop())
    with pytest.raises(Stopped):
        write_workbook(small_result(), path, task)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]
