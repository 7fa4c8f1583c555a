import gc
import runpy
import subprocess
import sys
import threading
import time

import pytest

from vaxgui.errors import InputError
from vaxgui.task import Stopped
from vaxgui.ui import housekeeping
from vaxgui.ui.worker import Worker


@pytest.fixture
def worker(qtbot):
    worker = Worker()
    yield worker
    worker.shutdown()


def until_stopped(task):
    task.partial("started")
    while not task.stopped:
        time.sleep(0.002)
    return "best so far"


def fail_with(error):
    def work(task):
        raise error

    return work


def test_work_runs_in_order_off_the_window_thread_and_answers_on_it(qtbot, worker):
    answers = []
    for number in range(3):
        worker.submit(
            lambda task, number=number: (number, threading.get_ident()),
            lambda answer: answers.append((*answer, threading.get_ident())),
        )
    qtbot.waitUntil(lambda: not worker.busy)
    assert [number for number, _, _ in answers] == [0, 1, 2]
    assert all(ran != answered == threading.get_ident() for _, ran, answered in answers)


def test_stop_keeps_the_result_and_cancel_drops_it(qtbot, worker):
    heard = []
    job = worker.submit(until_stopped, heard.append, on_partial=lambda _: job.stop())
    other = worker.submit(until_stopped, heard.append, heard.append, on_partial=lambda _: other.cancel())
    qtbot.waitUntil(lambda: not worker.busy)
    assert heard == ["best so far"]


def test_a_job_stopped_before_its_turn_never_runs(qtbot, worker):
    ran, errors = [], []
    first = worker.submit(until_stopped, lambda _: None)
    worker.submit(ran.append, ran.append, errors.append).stop()
    first.stop()
    qtbot.waitUntil(lambda: not worker.busy)
    assert not ran
    assert [type(error) for error in errors] == [Stopped]


def test_only_unexpected_or_unhandled_failures_reach_the_exception_hook(qtbot, worker):
    expected, unhandled, bug = InputError("mend this"), InputError("nobody listens"), ZeroDivisionError()
    errors = []
    with qtbot.captureExceptions() as hooked:
        worker.submit(fail_with(expected), print, errors.append)
        worker.submit(fail_with(unhandled), print)
        worker.submit(fail_with(bug), print, errors.append)
        qtbot.waitUntil(lambda: not worker.busy)
    assert errors == [expected, bug]
    assert [error for _, error, _ in hooked] == [unhandled, bug]


def test_garbage_is_collected_on_the_window_thread(qtbot, worker):
    collected_on = set()

    class Cycle:
        def __init__(self):
            self.itself = self

        def __del__(self):
            collected_on.add(threading.get_ident())

    worker.submit(lambda task: sum(1 for _ in range(50_000) if Cycle()), lambda _: None)
    qtbot.waitUntil(lambda: bool(collected_on) and not worker.busy)
    assert collected_on == {threading.get_ident()}
    worker.shutdown()
    assert gc.isenabled()


def test_shutdown_ends_running_work_without_calling_back(qtbot, worker):
    heard = []
    worker.submit(until_stopped, heard.append, on_partial=heard.append)
    qtbot.waitUntil(lambda: heard == ["started"])
    worker.shutdown()
    assert worker.submit(lambda task: 1, heard.append).finished
    qtbot.wait(20)
    assert heard == ["started"]


def test_a_program_that_forgets_to_shut_down_still_exits_cleanly():
    program = """
import time
from PySide6.QtCore import QCoreApplication
from vaxgui.ui.worker import Worker
application = QCoreApplication()
def work(task):
    while not task.stopped:
        time.sleep(0.01)
Worker().submit(work, print)
time.sleep(0.1)
"""
    assert subprocess.run([sys.executable, "-c", program], timeout=60).returncode == 0


def test_the_switch_interval_is_a_whole_millisecond_on_windows(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        seconds = runpy.run_path(housekeeping.__file__)["SWITCH_SECONDS"]
    assert int(1e6 * seconds) // 1000 == 1  # as CPython rounds it there
