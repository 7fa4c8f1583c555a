"""A result is only ever offered for the scenario that it was computed from."""

import threading
import time
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from tests.samples import sample_data
from vaxgui.errors import SolverError
from vaxgui.planning.planner import plan_for
from vaxgui.ui import document as document_module
from vaxgui.ui.results import solve_controller
from vaxgui.ui.results.studies import Study

LEFT = Qt.MouseButton.LeftButton
POPULATION = sample_data()["population"]


@pytest.fixture
def endless(monkeypatch):
    """Optimise reports the draft as its best so far, and then runs until it is stopped."""

    def slow(scenario, method, time_limit=60, task=None):
        plan = plan_for(scenario, "fast")
        if method == "fast":
            return plan
        task.partial(replace(plan, method="sdp", status="running"))
        while not task.stopped:
            task.progress(0.5)
            time.sleep(0.005)
        return replace(plan, method="sdp", status="stopped")

    monkeypatch.setattr(solve_controller, "plan_for", slow)


def start_optimising(bench):
    bench.qtbot.mouseClick(bench.pane.optimise_button, LEFT)
    bench.wait_until(lambda: bench.pane.result.plan.status == "running")


def can_export(bench):
    return any(action.isEnabled() for action in bench.pane.export_actions)


def test_opening_drafts_and_simulates_and_the_overview_leads_with_the_risk(bench):
    result = bench.open()
    assert (result.plan.method, result.plan.invitations.sum()) == ("fast", POPULATION)
    view = bench.pane.page.view
    assert "Risk of any cancellation or delay" in [tile.title.text() for tile in view.headline.tiles]
    assert view.plots[0].chart.curves[0].values[:6].tolist() == result.plan.first.tolist()
    assert can_export(bench) and view.veil.isHidden()


def test_an_edit_marks_the_result_at_once_and_a_burst_is_drafted_once(bench, solves):
    bench.open()
    view = bench.pane.page.view
    for more in (1, 2, 3):
        bench.edit(population=POPULATION + more)
    assert bench.pane.result is None and view.veil.isVisible()
    assert not (
        can_export(bench) or bench.pane.adopt_action.isEnabled() or view.plots[0].copy_action.isEnabled()
    )
    assert bench.settle().plan.invitations.sum() == POPULATION + 3
    assert solves == ["fast", "fast"] and view.veil.isHidden()


def test_a_wrong_cell_leaves_the_result_stale_and_says_why(bench):
    bench.open()
    bench.edit(population="many")
    assert bench.settle() is None
    assert "Mend 1 problem" in bench.pane.status.text
    assert bench.pane.page.view.veil.isVisible() and not bench.pane.optimise_action.isEnabled()


def test_optimise_beats_the_draft_and_survives_a_rename_and_an_undone_slip(bench, solves):
    draft = bench.open()
    bench.qtbot.mouseClick(bench.pane.optimise_button, LEFT)
    best = bench.settle()
    assert best.plan.method == "sdp" and best.plan.cost.total < draft.plan.cost.total and best.outcomes
    bench.edit(name="Renamed")
    assert bench.pane.result.name == bench.pane.result.plan.scenario.name == "Renamed"
    bench.edit(population=POPULATION * 2)
    bench.settle()
    bench.document.undo_stack.undo()
    assert bench.pane.result.plan.cost == best.plan.cost
    assert solves == ["fast", "sdp", "fast"]


def test_a_second_shorter_search_does_not_lose_the_better_plan(bench, request):
    bench.open()
    bench.pane.optimise()
    best = bench.settle()
    request.getfixturevalue("endless")
    bench.pane.optimise()
    bench.wait_until(lambda: bench.pane.solving.activities.current.fraction > 0)
    bench.pane.stop()
    assert bench.settle().plan.cost == best.plan.cost


def test_stop_keeps_the_best_so_far_and_says_so(bench, endless):
    bench.open()
    start_optimising(bench)
    bench.wait_until(lambda: bench.pane.status.progress.value() == 500)
    assert bench.pane.status.elapsed.isVisible() and not can_export(bench)
    bench.qtbot.mouseClick(bench.pane.stop_button, LEFT)
    assert bench.settle().plan.status == "stopped"
    assert "Stopped" in bench.pane.status.text and can_export(bench)


def test_editing_during_a_search_drops_it_and_undo_shows_it_as_stopped(bench, endless):
    bench.open()
    start_optimising(bench)
    bench.edit(population=POPULATION + 1)
    result = bench.settle()
    assert (result.plan.method, result.plan.invitations.sum()) == ("fast", POPULATION + 1)
    bench.document.undo_stack.undo()
    assert bench.settle().plan.status == "stopped"


def test_opening_another_file_during_a_search_shows_nothing_of_the_first(bench, endless):
    bench.open()
    start_optimising(bench)
    bench.document.load(sample_data() | {"population": 777})
    assert bench.pane.solving.shown is None
    assert bench.settle().plan.invitations.sum() == 777


def test_quitting_during_a_search_ends_it(bench, endless):
    bench.open()
    start_optimising(bench)
    bench.shutdown()
    assert not bench.solver.busy


def test_a_long_analysis_gives_way_to_the_next_draft(bench):
    def forever(result, task):
        while not task.stopped:
            time.sleep(0.005)
        return "of the old plan"

    bench.open()
    bench.pane.solving.study(Study("comparison", "Comparing", forever))
    bench.edit(population=POPULATION + 1)
    assert bench.settle().comparison is None


@pytest.mark.parametrize("error", [SolverError("The solver could not finish."), ZeroDivisionError()])
def test_a_failure_is_a_message_and_the_next_edit_recovers(bench, monkeypatch, error):
    def fail(*arguments, **options):
        raise error

    with monkeypatch.context() as patch, bench.qtbot.captureExceptions() as hooked:
        patch.setattr(solve_controller, "plan_for", fail)
        assert bench.open() is None
    expected = isinstance(error, SolverError)
    assert (str(error) if expected else "unexpected") in bench.pane.failure.text()
    assert len(hooked) == (0 if expected else 1)
    assert bench.document.data == sample_data()
    bench.edit(population=POPULATION + 1)
    assert bench.settle() and bench.pane.failure.isHidden()


def test_adopting_is_one_undo_step_and_nothing_is_solved_again_even_after_reopening(bench, solves):
    plan = bench.open().plan
    current = []
    bench.pane.result_changed.connect(lambda: current.append(bench.pane.result is not None))
    bench.qtbot.mouseClick(bench.pane.adopt_button, LEFT)
    assert bench.settle().scenario.adopted.cost.backlog == plan.cost.backlog
    assert all(current) and bench.document.undo_stack.count() == 1
    assert not bench.pane.adopt_action.isEnabled()
    saved = bench.document.data
    bench.document.undo_stack.undo()
    assert bench.pane.result.scenario.adopted is None and bench.pane.adopt_action.isEnabled()
    bench.document.load(saved)
    assert bench.settle().plan.first.tolist() == plan.first.tolist()
    assert "published" in bench.pane.status.text and solves == ["fast"]


def test_a_plan_is_not_adopted_into_a_scenario_that_changed_meanwhile(bench):
    bench.open()
    gate = bench.hold(bench.files)
    bench.pane.adopt()
    bench.edit(population=POPULATION + 1)
    bench.wait_until(lambda: bench.pane.result is not None)
    gate.set()
    assert bench.settle().scenario.adopted is None


def test_optimise_waits_for_a_large_scenario_to_be_checked(bench, monkeypatch, solves):
    bench.open()
    monkeypatch.setattr(document_module, "QUICK_ROWS", 0)
    bench.document.worker = bench.files
    bench.edit(population=POPULATION + 1)
    assert bench.pane.result is None and "Mend" not in bench.pane.status.text
    bench.pane.optimise_action.trigger()
    assert bench.settle().plan.invitations.sum() == POPULATION + 1
    assert solves == ["fast", "sdp"]


def test_a_first_picture_is_shown_but_never_kept(bench, monkeypatch):
    plan_for, fitted = solve_controller.plan_for, threading.Event()

    def slow(scenario, method, task):
        plan = plan_for(scenario, method)
        task.partial(replace(plan, status="running"))
        while not fitted.wait(0.01):
            task.raise_if_stopped()
        return plan

    monkeypatch.setattr(solve_controller, "plan_for", slow)
    pane = bench.pane
    bench.document.load(sample_data("weekly-6") | {"risk": 0.05})
    bench.wait_until(lambda: pane.page.view.content.charts != ())
    assert pane.status.text.startswith("A first picture") and "saved_plan" not in pane.solving.content()()
    assert not (pane.adopt_action.isEnabled() or pane.export_actions[0].isEnabled())
    bench.edit(risk=0.1)
    fitted.set()
    bench.document.undo_stack.undo()
    assert bench.settle().plan.status == "solved" and pane.adopt_action.isEnabled()
