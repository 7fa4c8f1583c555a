import csv

import openpyxl
import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from tests.planning.placing.cases import region
from vaxgui.sheets.open_scenario import load_any
from vaxgui.ui import save_as
from vaxgui.ui.results import publishing
from vaxgui.ui.results.pages import stress
from vaxgui.ui.widgets.messages import Role


@pytest.fixture
def export(bench, monkeypatch):
    monkeypatch.setattr(publishing, "ask", lambda *_: Role.NoRole)

    def export(path, action=0, meanwhile=lambda: None):
        def answer(*_):
            meanwhile()
            return str(path), ""

        monkeypatch.setattr(QFileDialog, "getSaveFileName", answer)
        bench.pane.export_actions[action].trigger()

    return export


def cells_of(path):
    return {cell for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row}


def test_the_workbook_holds_the_scenario_and_what_was_computed(bench, export, tmp_path):
    bench.open()
    bench.show(stress.WhatIfPage)
    bench.pane.pin_action.trigger()
    export(tmp_path / "plan")
    result = bench.settle()
    assert load_any(tmp_path / "plan.xlsx").model_dump() == result.scenario.model_dump()
    assert cells_of(tmp_path / "plan.xlsx") >= {
        result.what_ifs[0].title,
        "Changed outcomes",
    }
    assert "plan.xlsx" in bench.pane.saved.text()


def test_the_csv_is_of_the_plan_that_was_current_when_it_was_asked_for(bench, export, tmp_path):
    plan = bench.open().plan
    gate = bench.hold(bench.files)
    export(tmp_path / "slots.csv", action=1)
    assert bench.pane.exporting
    bench.edit(population=99)
    gate.set()
    bench.settle()
    rows = list(csv.DictReader((tmp_path / "slots.csv").read_text(encoding="utf-8-sig").splitlines()))
    column = next(title for title in rows[0] if "first" in title.lower())
    assert sum(int(row[column] or 0) for row in rows) == plan.first.sum()


def test_a_result_that_went_stale_behind_the_dialog_is_not_exported(bench, export, tmp_path):
    bench.open()
    export(tmp_path / "plan.xlsx", meanwhile=lambda: bench.edit(population=99))
    bench.settle()
    assert not list(tmp_path.iterdir()) and "out of date" in bench.pane.findChild(QMessageBox).text()


def test_a_failed_export_says_what_to_do(bench, export, tmp_path):
    bench.open()
    export(tmp_path / "gone" / "plan.xlsx")
    bench.settle()
    assert "Choose another folder" in bench.pane.findChild(QMessageBox).text() and bench.pane.saved.isHidden()


def test_adding_the_suffix_never_replaces_a_file_unasked(bench, export, tmp_path, monkeypatch):
    bench.open()
    (tmp_path / "plan.xlsx").write_text("precious")
    monkeypatch.setattr(save_as, "confirm", lambda *_: False)
    export(tmp_path / "plan")
    bench.settle()
    assert (tmp_path / "plan.xlsx").read_text() == "precious"


def test_regions_add_their_shipments_and_a_workbook_each(bench, export, tmp_path, monkeypatch, reply):
    shipments, for_each = bench.pane.export_actions[2:4]
    bench.open()
    assert not shipments.isVisible() and not for_each.isVisible()
    result = bench.open(regions=[region("North", 20_000, 5_000), region("South", 14_100, 5_000)])
    export(tmp_path / "out", 2)
    bench.settle()
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        sent = sum(int(row["doses"]) for row in csv.DictReader(file))
    assert sent == result.plan.schedule.shipments.sum() > 0
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    for_each.trigger()
    bench.settle()
    north, south = sorted(tmp_path.glob("*.xlsx"))
    assert (load_any(north).population, load_any(south).population) == (20_000, 14_100)
    south.unlink()
    reply("Cancel")
    for_each.trigger()
    bench.settle()
    assert "1 of these workbooks" in reply.seen[0] and not south.exists()
