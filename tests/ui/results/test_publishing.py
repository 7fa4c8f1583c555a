"""A plan counts as published only when the planner says so, and is then guarded."""

import pytest
from PySide6.QtWidgets import QFileDialog

from tests.ui.keyboard import activate, press, type_in
from vaxgui.scenario.file import read_data
from vaxgui.sheets.open_scenario import load_any
from vaxgui.ui.live.update_dialog import UpdateDialog


@pytest.fixture
def settle(qtbot, window):
    def wait():
        qtbot.waitUntil(
            lambda: bool(window.results.solving.settled and not window.files.busy), timeout=60_000
        )
        activate(qtbot, window)
        return window.results.result.plan

    window.open_example("weekly-6")
    wait()
    return wait


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "plan"), ""))
    return tmp_path / "plan.vaxplan"


def figures(plan):
    return plan.method, plan.cost, plan.first.tolist(), plan.second.tolist(), plan.invitations.tolist()


@pytest.mark.parametrize("over_a_published_one", [False, True])
def test_an_optimised_plan_comes_back_unpublished(qtbot, window, settle, file, over_a_published_one):
    if over_a_published_one:
        window.results.adopt_button.click()
        settle()
    published = window.document.data.get("adopted")
    press("Ctrl+S", "F5")
    optimised = settle()
    assert optimised.method == "sdp" and window.isWindowModified()
    press("Ctrl+S", "Ctrl+W")
    window.open_path(file)
    assert figures(settle()) == figures(optimised) and not window.isWindowModified()
    assert window.results.adopt_action.isEnabled() and read_data(file).get("adopted") == published
    press("Ctrl+T")
    dialog = window.findChild(UpdateDialog)
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
    assert bool(dialog.draft.data["given"]) == over_a_published_one
    dialog.accept()
    assert window.document.data["progress"] and window.document.data.get("adopted") == published


def test_a_saved_plan_is_dropped_once_a_figure_changes(window, settle, file):
    population = settle().scenario.population
    press("Ctrl+S", "Ctrl+W")
    window.open_path(file)
    window.document.edit("Edit", lambda data: data.update(population=population // 2))
    assert settle().invitations.sum() <= population // 2


@pytest.mark.parametrize(
    ("answer", "exported", "published"),
    [("Mark as Published", True, True), ("Only Export", True, False), ("Cancel", False, False)],
)
def test_export_offers_to_publish(window, settle, file, reply, answer, exported, published):
    reply(answer)
    press("Ctrl+E")
    settle()
    workbook = file.with_suffix(".xlsx")
    assert (workbook.exists(), "adopted" in window.document.data) == (exported, published)
    if exported:
        assert bool(load_any(workbook).adopted) == published
    if published:
        workbook.unlink()
        press("Ctrl+E")  # and is not asked again
        settle()
        assert workbook.exists()


def test_replacing_a_published_plan_says_what_it_cancels(window, settle, reply):
    window.results.adopt_button.click()
    before, published = settle(), window.document.data["adopted"]
    window.document.edit("Edit", lambda data: data["capacity"][0].update(doses=100))
    cancelled = (before.first - settle().first)[:3].clip(0).sum()
    for answer in ("Cancel", "Mark as Published"):
        assert window.document.data["adopted"] == published
        reply(answer)
        window.results.adopt_button.click()
        settle()
    assert f"{cancelled:,} first-dose slots" in reply.seen[0] and window.document.data["adopted"] != published


@pytest.mark.parametrize("answer", ["Cancel", "Change It"])
def test_changing_an_interval_says_how_many_second_doses_move(qtbot, window, settle, reply, answer):
    window.results.adopt_button.click()
    booked, interval = settle().first[:3].sum(), window.document.data["vaccines"][0]["interval"]
    reply(answer)
    for end in (1, 0):
        window.workspace.editor.go_to(("vaccines", 0, "interval", end))
        press("Ctrl+A")
        type_in("9\n")
        qtbot.wait(20)
    qtbot.waitUntil(lambda: bool(reply.seen))
    assert f"{booked:,} second-dose appointments" in reply.seen[0]
    assert window.document.data["vaccines"][0]["interval"] == [interval[0] if answer == "Cancel" else 9, 9]
    window.document.undo_stack.undo()  # undoing and redoing ask nothing
    window.document.undo_stack.redo()
    qtbot.wait(20)
