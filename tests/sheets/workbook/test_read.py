"""An exported workbook opens as the same scenario, or as the one that a colleague made of it."""

import datetime as dt
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.office import needs_office, saved_again
from tests.report.results import EVERY_KEY, idle_result, small_data, small_result, small_vaccine
from tests.samples import SCENARIOS
from vaxgui.errors import InputError
from vaxgui.planning.publishing.records import restore_saved
from vaxgui.scenario import upgrades
from vaxgui.scenario.file import load
from vaxgui.scenario.validation.checks import validate
from vaxgui.scenario.validation.problems import ScenarioError
from vaxgui.sheets.importing.source import size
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
FROZEN = sorted([*EVERY_KEY.parent.glob("*.xlsx"), *Path(__file__).parent.glob("frozen/*.xlsx")])
SAMPLES = sorted([*SCENARIOS.glob("*.vaxplan"), *EVERY_KEY.parent.glob("*.vaxplan")])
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
    "source",
    SAMPLES,
    ids=lambda path: path.stem,
)
def test_every_sample_comes_back_exactly(source, tmp_path):
    path = export(load(source), tmp_path / "plan.xlsx")
    assert is_exported_workbook(path)
    assert load_any(path).model_dump() == load(source).model_dump()


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.name)
def test_a_workbook_that_was_sent_out_opens_whole_in_any_language(path, request):
    """Never edit the frozen files: they stand for those that planners already have."""
    assert is_exported_workbook(path)
    assert load_any(path) == load(path.with_suffix(".vaxplan"))
    request.getfixturevalue("pseudo_language")
    assert load_any(path) == load(path.with_suffix(".vaxplan"))


def test_a_workbook_is_read_as_the_version_it_was_written_in(edit, monkeypatch):
    def written_in(version):
        def change(book):
            book.defined_names["vaxplan_format"].value = str(version)
            book["Assumptions"].cell(setting(book, "Population").row, 5, "vaxplan:people")

        return change

    def upgrade(data):
        return {"population" if key == "people" else key: value for key, value in data.items()}

    monkeypatch.setattr(upgrades, "UPGRADES", {0: upgrade})
    assert edit(written_in(0)).population == load(EVERY_KEY).population
    with pytest.raises(ScenarioError, match="newer"):
        edit(written_in(99))


@settings(max_examples=8)
@given(st.text(min_size=1).filter(str.strip), st.floats(0, 1, exclude_max=True))
def test_any_text_and_number_come_back_exactly(tmp_path_factory, text, share):
    scenario = validate(small_data(notes=text, vaccines=[small_vaccine(name=text, drop_out=share)]))
    assert load_any(export(scenario, tmp_path_factory.mktemp("any") / "plan.xlsx")) == scenario


def test_the_plan_that_it_prints_comes_back_until_a_figure_is_changed(tmp_path):
    result, path = small_result(), tmp_path / "plan.xlsx"
    write_workbook(replace(result, plan=replace(result.plan, method="sdp")), path)
    assert restore_saved(load_any(path)).first.tolist() == [200, 150, 200]
    book = openpyxl.load_workbook(path)
    setting(book, "Population").value = 2000
    book.save(path)
    assert restore_saved(load_any(path)) is None


def test_what_a_cell_cannot_hold_comes_back_too(tmp_path):
    assert load_any(export(AWKWARD, tmp_path / "plan.xlsx")) == AWKWARD


@needs_office
@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_saved_again_by_libreoffice(kind, tmp_path):
    scenarios = {"awkward.xlsx": AWKWARD, "full.xlsx": load(EVERY_KEY)}
    paths = [export(scenario, tmp_path / name) for name, scenario in scenarios.items()]
    book = openpyxl.load_workbook(paths[1])
    book["Deliveries"].cell(FIRST + 1, 3, f"=C{FIRST}-1000")
    if kind != "xls":  # where LibreOffice stores this as 0
        book["Deliveries"].cell(FIRST + 1, 7, '=IF(TRUE,"",1)')
    book.save(paths[1])
    saved_again(kind, tmp_path / "saved", *paths)
    for name, scenario in scenarios.items():
        saved = (tmp_path / "saved" / name).with_suffix(f".{kind}")
        assert is_exported_workbook(saved)
        assert load_any(saved) == scenario


@pytest.mark.parametrize(
    ("typed", "shown_as"), [(0.25, "0%"), ("25%", "General"), (0.25, "#,##0"), (1.5, "0%")]
)
def test_a_percentage_is_never_taken_for_doses(edit, typed, shown_as):
    def change(book):
        assert book["Deliveries"].cell(FIRST - 1, 4).value.startswith("Give or take")
        book["Deliveries"].cell(FIRST, 4, typed).number_format = shown_as

    with pytest.raises(ScenarioError, match="sheet Deliveries, cell D6: looks like a percentage"):
        edit(change)


def test_the_booking_curve_follows_its_own_column_of_periods(edit):
    def curve(*rows):
        def change(book):
            book["Booking curve"].delete_rows(FIRST, 50)
            for number, row in enumerate(rows, FIRST):
                for column, value in enumerate(row, 1):
                    book["Booking curve"].cell(number, column, value)
            if "Covariance of the shares" in book.sheetnames:
                del book["Covariance of the shares"]

        return edit(change).booking_curve.shares

    assert curve((3, 0.1), (0, 0.6), (1, 0.3)) == (0.6, 0.3, 0, 0.1)
    with pytest.raises(ScenarioError, match="cell A7: repeats row 6"):
        curve((0, 0.5), (0, 0.5))


def test_a_colleagues_changes_are_taken(edit):
    def change(book):
        setting(book, "Population").value = "12 000"
        setting(book, "A dose short").value = "Hard limit"
        setting(book, "Closed every").value = "Saturday; Sunday"
        setting(book, "Correlation between waves").value = 0.2
        book["Waves"].cell(FIRST, 2, "90%")
        book["Deliveries"].delete_rows(FIRST + 1)
        book["Deliveries"].append(["U\u0301nico", dt.datetime(2027, 3, 2, 9, 30), 77])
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
        (lambda book: book["Priority groups"].append(["All", "=SUM(B6:B8)"]), "groups, cell B.+: is a total"),
        (lambda book: book["Deliveries"].cell(3, 4, "margin"), "sheet Deliveries, cell D5: its hidden marks"),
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


def test_saved_as_strict_open_xml(tmp_path):
    usual, strict = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    names = {
        "spreadsheetml/2006/main": "spreadsheetml/main",
        "officeDocument/2006/relationships": "officeDocument/relationships",
    }
    book = openpyxl.load_workbook(export(load(EVERY_KEY), tmp_path / "usual.xlsx"))
    book.iso_dates = True
    book.save(tmp_path / "usual.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "usual.xlsx") as source,
        zipfile.ZipFile(tmp_path / "strict.xlsx", "w") as target,
    ):
        for part in source.namelist():
            xml = source.read(part)
            for old, new in names.items():
                xml = xml.replace((usual + old).encode(), (strict + new).encode())
            target.writestr(part, xml)
    assert load_any(tmp_path / "strict.xlsx") == load(EVERY_KEY)


@needs_office
def test_an_error_in_an_xls_is_refused_by_its_cell(tmp_path):
    book = openpyxl.load_workbook(path := export(load(EVERY_KEY), tmp_path / "plan.xlsx"))
    book["Deliveries"].cell(FIRST + 1, 7, "=NA()")
    book.save(path)
    saved_again("xls", tmp_path, path)
    with pytest.raises(InputError, match=f"cell G{FIRST + 1}.*shows the error #N/A"):
        load_any(tmp_path / "plan.xls")
