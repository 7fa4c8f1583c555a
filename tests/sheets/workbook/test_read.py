"""An exported workbook opens as the same scenario, or as the one that a colleague made of it."""

import datetime as dt
import shutil
import subprocess

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.report.results import EVERY_KEY, idle_result, small_data, small_vaccine
from tests.samples import SCENARIOS
from vaxgui.scenario.file import load
from vaxgui.scenario.validation.checks import validate
from vaxgui.scenario.validation.problems import ScenarioError
from vaxgui.sheets.importing import size
from vaxgui.sheets.open_scenario import is_exported_workbook, load_any
from vaxgui.sheets.workbook.write import write_workbook

AWKWARD = validate(
    small_data(
        name=" =A1\r\n_x000D_\t ",
        notes="vaxplan:setting",
        vaccines=[
            small_vaccine(name="2021", wastage=0.1 + 0.2),
            small_vaccine(name="a\x01b ", deliveries=[{"date": "2027-03-01", "doses": 1 / 3}]),
        ],
        capacity_carries_over=True,
        costs={
            "shortage": None,
            "expiry": None,
            "dose": 1e-30,
            "invitation": {"form": "quadratic", "scale": 1 / 7},
        },
    )
)
FIRST = 6  # the first row of figures on a sheet of assumptions


def export(scenario, path):
    write_workbook(idle_result(scenario), path)
    return path


@pytest.fixture
def edit(tmp_path):
    """Exports the scenario with every key, changes it as a colleague would, and opens it again."""

    def edited(change):
        path = export(load(EVERY_KEY).model_copy(update={"progress": None}), tmp_path / "plan.xlsx")
        book = openpyxl.load_workbook(path)
        change(book)
        book.save(path)
        return load_any(path)

    return edited


def setting(book, label):
    return next(row[1] for row in book["Assumptions"].iter_rows() if row[0].value == label)


@pytest.mark.parametrize(
    "source", [*sorted(SCENARIOS.glob("*.vaxplan")), EVERY_KEY], ids=lambda path: path.stem
)
def test_every_sample_comes_back_exactly(source, tmp_path):
    path = export(load(source), tmp_path / "plan.xlsx")
    assert is_exported_workbook(path)
    assert load_any(path) == load(source)


def test_a_workbook_of_the_first_release_still_opens():
    assert load_any(EVERY_KEY.with_suffix(".xlsx")) == load(EVERY_KEY)


@settings(max_examples=8)
@given(st.text(min_size=1).filter(str.strip), st.floats(0, 1, exclude_max=True))
def test_any_text_and_number_come_back_exactly(tmp_path_factory, text, share):
    scenario = validate(small_data(notes=text, vaccines=[small_vaccine(name=text, drop_out=share)]))
    assert load_any(export(scenario, tmp_path_factory.mktemp("any") / "plan.xlsx")) == scenario


def test_what_a_cell_cannot_hold_comes_back_too(tmp_path):
    assert load_any(export(AWKWARD, tmp_path / "plan.xlsx")) == AWKWARD


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_saved_again_by_libreoffice(tmp_path):
    scenarios = {"awkward.xlsx": AWKWARD, "full.xlsx": load(EVERY_KEY)}
    paths = [export(scenario, tmp_path / name) for name, scenario in scenarios.items()]
    book = openpyxl.load_workbook(paths[1])
    book["Deliveries"].cell(FIRST + 1, 3, f"=C{FIRST}-1000")
    book["Deliveries"].cell(FIRST + 1, 7, '=IF(TRUE,"",1)')
    book.save(paths[1])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        tmp_path / "saved",
        *paths,
    ]
    subprocess.run(command, check=True, capture_output=True)
    for name, scenario in scenarios.items():
        assert is_exported_workbook(tmp_path / "saved" / name)
        assert load_any(tmp_path / "saved" / name) == scenario


def test_a_colleagues_changes_are_taken(edit):
    def change(book):
        setting(book, "Population").value = "12 000"
        setting(book, "A dose short").value = "Hard limit"
        setting(book, "Closed every").value = "Saturday; Sunday"
        setting(book, "Correlation between waves").value = 0.2
        book["Waves"].cell(FIRST, 2, "90%")
        book["Deliveries"].delete_rows(FIRST + 1)
        book["Deliveries"].append(["Único", dt.datetime(2027, 3, 2, 9, 30), 77])
        book["Deliveries"].insert_cols(2)
        book["Deliveries"].cell(FIRST, 2, "a remark")
        book["Capacity"].insert_rows(1, 3)
        book["Capacity"].title = "Capacité"
        del book["Priority groups"], book["Schedule"]

    scenario = edit(change)
    assert (scenario.population, scenario.costs.shortage, scenario.response_correlation) == (12000, None, 0.2)
    assert (scenario.closed_weekdays, scenario.waves[0].response, scenario.groups) == (
        ("sat", "sun"),
        0.9,
        (),
    )
    assert [[lot.doses for lot in vaccine.deliveries] for vaccine in scenario.vaccines] == [
        [2500, 3000, 4000],
        [600, 900, 77],
    ]
    assert scenario.vaccines[1].deliveries[2].date == dt.date(2027, 3, 2)
    assert scenario.capacity == load(EVERY_KEY).capacity


def test_every_problem_names_its_sheet_and_cell(edit):
    def change(book):
        setting(book, "Population").value = "many"
        for row, column, value in [
            (0, 3, -5),
            (1, 1, "Vacine A"),
            (2, 2, "03/04/2027"),
            (3, 4, "=1+1"),
            (4, 3, "#REF!"),
        ]:
            book["Deliveries"].cell(FIRST + row, column, value)
        book["Booking curve"].cell(FIRST + 1, 2).value = None
        book["Waves"].cell(FIRST + 2, 1, dt.date(2028, 1, 1))

    with pytest.raises(ScenarioError) as raised:
        edit(change)
    assert sorted(str(raised.value).splitlines()) == [
        "sheet Assumptions, cell B12 (Population): must be a whole number, not “many”",
        "sheet Booking curve, cell B7 (Share): is missing",
        "sheet Deliveries, cell A7: must be one of these: “Vaccine A” and “Único”",
        "sheet Deliveries, cell B8: the text “03/04/2027” has two readings; enter it as a date",
        "sheet Deliveries, cell C10: shows the error #REF!",
        "sheet Deliveries, cell C6 (Doses): must be 0 or more, not -5",
        "sheet Deliveries, cell D9: is a formula without a value; save the workbook in Excel first",
        "sheet Waves, cell A8 (Date): is after the last day of first doses, 2027-03-21",
    ]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda book: book.remove(book["Deliveries"]), "sheet Deliveries: is missing"),
        (lambda book: book.copy_worksheet(book["Waves"]), "is a copy of sheet Waves"),
        (lambda book: book["Waves"].delete_cols(2), "sheet Waves, row 6 .Response.: is missing"),
        (lambda book: book["Waves"].delete_rows(FIRST - 1), "sheet Waves: its header row"),
        (lambda book: book["Assumptions"].delete_cols(5), "sheet Assumptions: is missing"),
        (lambda book: book["Priority groups"].delete_rows(3), "sheet Priority groups: its hidden marks"),
        (lambda book: book["vaxgui"].cell(3, 1, "{"), "sheet vaxgui: is damaged"),
    ],
)
def test_a_workbook_taken_apart_says_what_is_missing(edit, change, words):
    with pytest.raises(ScenarioError, match=words):
        edit(change)


def test_other_damaged_and_oversized_workbooks_are_refused(tmp_path, monkeypatch):
    other, cut = tmp_path / "other.xlsx", tmp_path / "cut.xlsx"
    openpyxl.Workbook().save(other)
    whole = export(AWKWARD, tmp_path / "plan.xlsx")
    cut.write_bytes(whole.read_bytes()[:5000])
    assert not any(map(is_exported_workbook, [other, cut, tmp_path, tmp_path / "absent"]))
    with pytest.raises(ScenarioError, match="not exported by vaxgui"):
        load_any(other)
    with pytest.raises(ScenarioError, match="damaged"):
        load_any(cut)
    monkeypatch.setattr(size, "UNPACKED_BYTES", 2 * whole.stat().st_size)
    with pytest.raises(ScenarioError, match="once unpacked"):
        load_any(whole)
