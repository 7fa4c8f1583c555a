import datetime as dt
import re
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.planning.placing.cases import placed, region
from tests.report.results import full_result, small_data, small_result, small_vaccine
from vaxgui.report.result import Result
from vaxgui.scenario.validation.checks import validate
from vaxgui.sheets.open_scenario import load_any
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
    assert book.sheetnames[:3] == ["This week", "Charts", "Schedule"]
    assert {"Outcomes", "Stress test", "Policies", "Before and after", "Coverage by group"} < set(
        book.sheetnames
    )
    assert {"Quick draft (fast)", f"vaxgui {VERSION}"} < set(values(book["Method"]))
    with zipfile.ZipFile(path) as archive:
        assert sum(name.startswith("xl/charts/chart") for name in archive.namelist()) == 11
    shown = [sheet for sheet in book if sheet.sheet_state == "visible"]
    assert len(shown) == 8
    assert {"This week", "Schedule", "Assumptions", "Deliveries"} < {sheet.title for sheet in shown}
    said = " ".join(str(value) for sheet in shown for value in values(sheet))
    assert not re.search("copositive|SDP|worst expected cost", said, re.IGNORECASE)
    advice = values(book["This week"])[-1]
    assert "Unhide" in advice and "Stress test" in advice and "Charts" not in advice
    # LibreOffice prints even a hidden sheet, if it has a print area.
    assert [sheet.title for sheet in book if sheet.print_area] == ["This week"]


@pytest.mark.parametrize(
    "name", ["=1+1", "{=1+1}", "http://example.org", "<r><t>x</t></r>", "&L X!A1", "@A1"]
)
def test_a_name_stays_text(name, path):
    write_workbook(small_result(name=name, notes=name, vaccines=[small_vaccine(name=name)]), path)
    book = openpyxl.load_workbook(path)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert all(cell.value.startswith("=SUBTOTAL(") for cell in cells if cell.data_type == "f")
    assert not any(cell.hyperlink for cell in cells)
    assert book["This week"]["A1"].value.strip() == name


SIGNS = [
    "&",
    "&G",
    "&[Picture]",
    "&L",
    "'",
    '"',
    "<",
    "]]>",
    "<r>",
    "</r>",
    "_x000D_",
    "=",
    "!",
    "{",
    "%s",
    "#N/A",
]
SIGNS += ["vaxplan:", "\0", "\x01", "\x0b", "\r", "\n", "\x85", "\ufffe", "\uffff", "\u202e", " ", "💉" * 40]
ODD = st.lists(st.sampled_from(SIGNS) | st.text(max_size=3), min_size=1, max_size=6).map("".join)


@settings(max_examples=12)
@given(ODD)
@example("B&G\x01")
@example("&" * 190)
@example("".join(SIGNS))
def test_every_part_is_well_formed_whatever_the_names(tmp_path_factory, odd):
    name, path = odd[:190] + "z", tmp_path_factory.mktemp("odd") / "plan.xlsx"
    groups, regions = [{"name": name, "size": 500}], [region(name, 600, 300), region(f"y{name}", 400, 200)]
    data = small_data(
        name=name, notes=odd, vaccines=[small_vaccine(name=name)], groups=groups, regions=regions
    )
    result = Result(scenario := validate(data), placed(scenario))
    write_workbook(result, path)
    with zipfile.ZipFile(path) as archive:
        parts = {part: ElementTree.fromstring(archive.read(part)) for part in archive.namelist()}
    sheets = [root for part, root in parts.items() if re.fullmatch(r"xl/worksheets/sheet\d+.xml", part)]
    headers = [root.findtext(".//{*}oddHeader") for root in sheets if root.find("{*}pageSetup") is not None]
    assert len(headers) > 10
    for header in headers:
        assert len(header.encode("utf-16-le")) <= 2 * 255
        assert [code for code in re.findall("&(.)", header) if code not in "&B"] == ["L", "R", "A"]
    assert load_any(path).model_dump() == scenario.model_dump()


def test_this_week_can_be_acted_on_and_agrees_with_the_other_sheets(path):
    result = full_result()
    write_workbook(result, path)
    book = openpyxl.load_workbook(path, data_only=True)
    first, coverage = list(book.worksheets[0].values), list(book["Coverage"].values)
    labels = next(number for number, row in enumerate(first) if "Fully vaccinated" in row)
    tiles = dict(zip(first[labels], first[labels + 1], strict=True))
    header = next(row for row in coverage if "Fully vaccinated" in row)
    for label in ("With a first dose", "Fully vaccinated"):
        assert tiles[label] == f"{coverage[-2][header.index(label)]:.0%}"
    header = next(row for row in first if "Vaccine A: first doses" in row)
    slots = {
        row[0].date(): row[header.index("Vaccine A: first doses")]
        for row in first[first.index(header) + 1 :]
        if isinstance(row[0], dt.date)
    }
    assert any(slots.values())
    assert slots.items() <= dict(zip(result.dates, result.plan.vaccines[0].first, strict=False)).items()


def test_a_stopped_export_leaves_the_old_file(path):
    path.write_text("old")
    task = Task(lambda fraction, _: fraction > 0.3 and task.stop())
    with pytest.raises(Stopped):
        write_workbook(small_result(), path, task)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]
