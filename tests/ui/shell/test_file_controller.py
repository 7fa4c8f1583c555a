import contextlib
import errno
import json
import os
import shutil
import threading

import pytest
from PySide6.QtWidgets import QFileDialog

from tests.office import needs_office, saved_again
from tests.samples import SCENARIOS, sample, sample_data
from tests.ui.keyboard import activate, press, type_in
from vaxgui.planning.planner import plan_for
from vaxgui.report.result import Result
from vaxgui.scenario.file import read_data, write_data
from vaxgui.sheets.workbook.write import write_workbook
from vaxgui.ui import save_as as places
from vaxgui.ui.shell.recent import recent_files


@pytest.fixture
def file(tmp_path):
    return shutil.copy(SCENARIOS / "weekly-6.vaxplan", tmp_path / "é plan.vaxplan")


@pytest.fixture
def edited(window, file):
    """The file is open, and a new population is typed but not yet entered."""
    window.open_path(file)
    window.workspace.editor.go_to(("population",))
    type_in("500")
    return window


@pytest.fixture
def save_as(monkeypatch):
    def choose(path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))

    return choose


def test_save_takes_in_what_is_being_typed(edited, file):
    press("Ctrl+S")
    assert read_data(file) | {"saved_plan": None} == sample_data() | {"population": 500, "saved_plan": None}
    assert not edited.isWindowModified() and file.name in edited.windowTitle()


def test_save_takes_in_a_half_typed_cell_and_unfinished_work_opens_again(window, file):
    window.open_path(file)
    window.workspace.editor.go_to(("waves", 2, "response"))
    type_in("most")
    press("Ctrl+S", "Ctrl+W")
    window.open_path(file)
    assert window.document.data["waves"][2] == {"response": "most"}
    assert {problem.path for problem in window.document.problems} == {
        ("waves", 2, "date"),
        ("waves", 2, "response"),
    }


@pytest.mark.parametrize(
    ("answer", "closed", "population"),
    [("Save", True, 500), ("Don't Save", True, 34100), ("Cancel", False, 34100)],
)
def test_closing_asks_about_unsaved_changes(edited, file, reply, answer, closed, population):
    reply(answer)
    assert edited.close() == closed
    assert read_data(file)["population"] == population


def test_a_failed_save_keeps_the_window_and_its_changes(qtbot, edited, file, reply):
    shutil.rmtree(file.parent)
    reply("Save", "OK")
    assert not edited.close()
    qtbot.waitUntil(lambda: len(reply.seen) == 2)
    assert "folder does not exist" in reply.seen[1] and edited.document.modified


def test_a_broken_file_is_refused_and_the_scenario_stays(qtbot, edited, tmp_path, reply):
    (broken := tmp_path / "broken.vaxplan").write_text('{"format": "vaxplan", "vers')
    reply("OK")
    assert not edited.open_path(broken)
    qtbot.waitUntil(lambda: bool(reply.seen))
    assert "cut short" in reply.seen[0] and edited.document.data["name"] == "Six weeks, one town"


def test_saving_over_a_colleagues_change_asks_first(qtbot, edited, file, reply):
    write_data(sample_data() | {"name": "Theirs"}, file)
    qtbot.waitUntil(lambda: "changed on disk" in edited.banner.text(), timeout=30_000)
    reply("Cancel")
    assert not edited.file_controller.save() and read_data(file)["name"] == "Theirs"
    reply("Replace")
    assert edited.file_controller.save() and read_data(file)["population"] == 500
    assert not edited.banner.isVisible()


def test_a_file_that_was_only_touched_is_saved_without_a_question(edited, file, reply):
    file.write_bytes(file.read_bytes())
    assert edited.file_controller.save()


def test_reload_reads_the_change(edited, file, reply):
    write_data(sample_data() | {"name": "Theirs"}, file)
    reply("Reload")
    edited.file_controller.reload()
    assert edited.document.data == sample_data() | {"name": "Theirs"}


def test_a_deleted_file_counts_as_unsaved(qtbot, window, file):
    window.open_path(file)
    file.unlink()
    qtbot.waitUntil(window.isWindowModified, timeout=30_000)
    assert "no longer on disk" in window.banner.text()


def test_an_exported_workbook_opens_but_is_never_saved_over(window, tmp_path, save_as):
    workbook, scenario = tmp_path / "plan.xlsx", sample()
    write_workbook(Result(scenario, plan_for(scenario, "expected")), workbook)
    content = workbook.read_bytes()
    window.take_file(workbook)
    assert window.document.scenario.model_dump() == scenario.model_dump()
    save_as(workbook)
    assert window.file_controller.save()
    assert workbook.read_bytes() == content
    assert json.loads((tmp_path / "plan.xlsx.vaxplan").read_bytes())["population"] == 34100


def test_a_name_without_the_suffix_does_not_replace_a_file_unasked(window, file, save_as, reply):
    window.open_example("weekly-26")
    save_as(file.with_suffix(""))
    reply("Cancel")
    assert not window.file_controller.save() and read_data(file) == sample_data()


def test_the_start_page_opens_a_recent_file(qtbot, window, file):
    window.open_path(file)
    window.file_controller.close()
    assert recent_files() == [file]
    activate(qtbot, window)
    window.start_page.recent.setFocus()
    press("Home", "Return")
    assert window.document.path == file


@pytest.mark.parametrize("failure", [errno.EACCES, errno.EHOSTDOWN, errno.EINVAL, "no answer"])
def test_a_folder_out_of_reach_blocks_neither_open_nor_save_nor_export(
    qtbot, window, file, save_as, monkeypatch, reply, failure
):
    window.open_path(file)
    save_as(file)
    window.file_controller.save_as()  # the folder is now remembered for all three
    stat, answers, offered = os.stat, threading.Event(), []

    def dropped(path, **options):
        if not str(path).startswith(str(file.parent)):
            return stat(path, **options)
        if failure == "no answer":
            answers.wait()
        raise OSError(errno.EIO if failure == "no answer" else failure, "out of reach")

    def dialog(_parent, _title, start, _kinds):
        offered.append(start)
        return "", ""

    qtbot.waitUntil(window.results.export_actions[0].isEnabled, timeout=60_000)
    with monkeypatch.context() as patch:
        patch.setattr(os, "stat", dropped)
        patch.setattr(places, "PATIENCE_SECONDS", 0.05)
        patch.setattr(QFileDialog, "getOpenFileName", dialog)
        patch.setattr(QFileDialog, "getSaveFileName", dialog)
        activate(qtbot, window)
        press("Ctrl+O", "Ctrl+Shift+S", "Ctrl+E")
        answers.set()
    assert len(offered) == 3 and not any(start.startswith(str(file.parent)) for start in offered)


def test_a_file_on_a_dropped_share_stays_among_the_recent_ones(qtbot, window, file, reply):
    window.open_path(file)
    window.file_controller.close()
    shutil.rmtree(file.parent)
    reply("OK")
    assert not window.open_path(file)
    qtbot.waitUntil(lambda: bool(reply.seen))
    assert recent_files() == [file]


def test_an_error_while_closing_leaves_the_window_open(qtbot, edited, monkeypatch, reply):
    def fail(*_):
        raise OSError(errno.EINVAL, "The network name is no longer available")

    monkeypatch.setattr("vaxgui.ui.shell.file_controller._write", fail)
    reply("Save")
    with qtbot.captureExceptions(), contextlib.suppress(OSError):
        edited.windowHandle().close()
    assert edited.isVisible() and edited.document.modified and edited.document.data["population"] == 500


@needs_office
def test_a_workbook_saved_as_xls_is_never_saved_over_either(window, tmp_path, save_as):
    write_workbook(Result(sample(), plan_for(sample(), "expected")), tmp_path / "plan.xlsx")
    saved_again("xls", tmp_path, tmp_path / "plan.xlsx")
    content = (tmp_path / "plan.xls").read_bytes()
    assert window.file_controller.open_path(tmp_path / "plan.xls")
    save_as(tmp_path / "kept.vaxplan")
    assert window.file_controller.save()
    assert (tmp_path / "plan.xls").read_bytes() == content and read_data(tmp_path / "kept.vaxplan")[
        "population"
    ] == 34100


def test_a_workbook_that_took_the_file_s_place_is_not_replaced(window, file, reply):
    window.open_path(file)
    file.write_bytes(content := b"\xd0\xcf\x11\xe0 and so on")
    reply("Replace")
    reply("OK")
    assert not window.file_controller.save() and file.read_bytes() == content


@pytest.mark.parametrize(
    "content",
    [b"\0" * 100, json.dumps(sample_data() | {"name": "Theirs"}).encode(), None],
    ids=["damaged", "replaced", "deleted"],
)
def test_the_only_good_copy_is_not_dropped_unasked(window, file, reply, monkeypatch, content):
    monkeypatch.setattr(window.file_controller, "_watch", lambda _: None)  # as on a network drive
    window.open_path(file)
    file.write_bytes(content) if content else file.unlink()
    reply("Cancel", "Cancel")
    assert not window.close() and not window.file_controller.open_path(SCENARIOS / "weekly-26.vaxplan")
    reply("Save", *["Replace"] * bool(content))
    assert window.close() and read_data(file)["name"] == sample_data()["name"]


def test_opening_a_changed_file_again_just_reloads_it(window, file, reply):
    window.open_path(file)
    write_data(sample_data() | {"name": "Theirs"}, file)
    window.open_path(file)
    assert window.document.data["name"] == "Theirs"


def test_a_damaged_workbook_is_asked_about_too(window, tmp_path, reply):
    workbook = shutil.copy(SCENARIOS.parent / "scenario/frozen/version-1.xlsx", tmp_path / "plan.xlsx")
    window.open_path(workbook)
    assert window.file_controller.may_discard()
    workbook.write_bytes(workbook.read_bytes()[:1000])
    reply("Cancel")
    assert not window.close()
    window.file_controller.let_go()
    assert window.close()
