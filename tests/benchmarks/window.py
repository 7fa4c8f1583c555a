"""How quickly the real main window answers: its longest stall, Stop, and an edit.

    python -m tests.benchmarks.window [SCENARIO ...]

Call `measure` in a process that has not loaded cvxpy, so that loading it is measured too.
"""

import contextlib
import datetime as dt
import os
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QStandardPaths, Qt, QTimer
from PySide6.QtWidgets import QApplication

from tests.samples import sample_data
from vaxgui.scenario.examples import EXAMPLES, example_data
from vaxgui.scenario.paths import with_value

SCENARIOS = (*EXAMPLES, "daily-182")
TICK_MILLISECONDS = 2
EDITS = 7
IMPORTED_ROWS = 100_000
OPTIMISE_SECONDS = 4
STOP_AFTER_SECONDS = (0.15, 0.6, 1.5)
PATIENCE_SECONDS = 600


@dataclass
class WindowTimes:
    """In seconds. `stalls` and `stops` hold the longest for each kind of work, over all scenarios.
    `edits` holds the time from each edit of weekly-26 to its four plots being painted."""

    stalls: dict[str, float] = field(default_factory=dict)
    stops: dict[str, float] = field(default_factory=dict)
    edits: list[float] = field(default_factory=list)

    def rows(self):
        """What was measured, its time and its target."""
        yield from ((f"longest stall: {kind}", seconds, 0.05) for kind, seconds in self.stalls.items())
        yield from ((f"Stop: {kind}", seconds, 0.5) for kind, seconds in self.stops.items())
        yield "edit to new plots, weekly-26: median", statistics.median(self.edits), 0.5
        yield "edit to new plots, weekly-26: longest", max(self.edits), 0.5


class Driver:
    """A stall is the time between two ticks of a 2 ms timer."""

    def __init__(self, folder):
        from vaxgui.ui.main_window import MainWindow

        self.folder, self.times = folder, WindowTimes()
        self.window = MainWindow()
        self.window.resize(1366, 730)
        self.window.show()
        self.pane, self.document = self.window.results, self.window.document
        self._kind, self._last = None, 0.0
        self._timer = QTimer(interval=TICK_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def _tick(self):
        now = time.perf_counter()
        if self._kind:
            self.times.stalls[self._kind] = max(self.times.stalls.get(self._kind, 0), now - self._last)
        self._last = now

    @contextlib.contextmanager
    def watching(self, kind):
        outer = self._kind
        self._tick()
        self._kind = kind
        yield
        self._tick()
        self._kind = outer

    def wait_until(self, done):
        loop, deadline = QEventLoop(), time.monotonic() + PATIENCE_SECONDS

        def check():
            if done() or time.monotonic() > deadline:
                loop.quit()

        self._timer.timeout.connect(check)
        loop.exec()
        self._timer.timeout.disconnect(check)
        if time.monotonic() > deadline:
            raise TimeoutError(self.pane.status.text)

    def wait(self, seconds):
        end = time.perf_counter() + seconds
        self.wait_until(lambda: time.perf_counter() >= end)

    def idle(self):
        busy = self.window.solver.busy or self.window.files.busy or self.pane.solving.drafting
        return not busy and self.pane.page.up_to_date

    def settle(self):
        self.wait_until(self.idle)
        self.wait(0.05)
        self.wait_until(self.idle)
        if self.pane.solving.failure or any(self.pane.solving.analyses.ended.values()):
            raise RuntimeError(self.pane.solving.failure or self.pane.solving.analyses.ended)

    def open(self, data):
        from vaxgui.ui.results.pages.plan import ThisWeekPage

        self.pane.show_page(ThisWeekPage)
        self.document.load(data)
        self.wait(0.002)

    def edit(self):
        """One more person, so that the scenario is new."""
        data = self.document.data
        self.document.apply("Edit", with_value(data, ("population",), data["population"] + 1))

    def stop(self, kind, start):
        """Stop the work at several moments, and time each until the solver has let go of it."""
        for seconds in STOP_AFTER_SECONDS:
            start()
            self.wait_until(lambda: self.pane.solving.activities.current or self.idle())
            running = self.pane.solving.activities.current
            self.wait(seconds)
            if running is None or running is not self.pane.solving.activities.current:
                break
            pressed = time.perf_counter()
            self.pane.stop_action.trigger()
            self.wait_until(lambda running=running: self.pane.solving.activities.current is not running)
            self.times.stops[kind] = max(self.times.stops.get(kind, 0), time.perf_counter() - pressed)
            self.settle()
        self.settle()

    def close(self):
        self._timer.stop()
        self.document.undo_stack.setClean()
        self.window.close()


def solve_and_export(driver):
    from vaxgui.ui.results.exporting import SCHEDULE, WORKBOOK
    from vaxgui.ui.results.pages.plan import PlanPlotsPage

    pane = driver.pane
    with driver.watching("draft"):
        driver.wait_until(lambda: not pane.solving.drafting)
    with driver.watching("simulation"):
        driver.settle()
    pane.show_page(PlanPlotsPage)
    driver.settle()
    with driver.watching("draft"):
        driver.stop("draft", driver.edit)
    with driver.watching("optimise"):
        pane.time_limit.setValue(OPTIMISE_SECONDS)
        driver.stop("optimise", pane.optimise_action.trigger)
        pane.optimise_action.trigger()
        driver.settle()
    with driver.watching("export"):
        for kind in (WORKBOOK, SCHEDULE):
            pane.export(kind, driver.folder / f"plan{kind.suffix}")
            driver.settle()


def analyse(driver):
    from vaxgui.ui.results import studies
    from vaxgui.ui.results.pages import compare, plan, stress, target

    for page, study in (
        (stress.FansPage, studies.SIMULATION),
        (stress.WhatIfPage, studies.USUAL_WHAT_IFS),
        (stress.LossesPage, studies.LOSSES),
        (target.RemediesPage, studies.ANSWERS),
        (compare.PoliciesPage, studies.policies(replan_seconds=2)),
        (plan.DetailsPage, studies.TIGHTNESS),
    ):
        kind = "simulation" if study is studies.SIMULATION else "analyses"
        with driver.watching(kind):
            driver.pane.show_page(page)
            driver.wait(0.05)
            driver.stop(kind, lambda study=study: driver.pane.solving.study(study))


def browse(driver):
    from vaxgui.ui.results.pages import TABS

    editor = driver.window.workspace.editor
    with driver.watching("turning pages"):
        for index in range(len(editor.pages) - 1):
            editor.show_page(index)
            driver.wait(0.02)
        for page in (page for pages in TABS.values() for page in pages):
            if page.applies_to(driver.pane.result):
                driver.pane.show_page(page)
                driver.settle()


def publish_and_update(driver):
    window = driver.window
    with driver.watching("publish and save"):
        driver.document.path = driver.folder / "plan.vaxplan"
        driver.document.path.unlink(missing_ok=True)
        window.file_controller.save()
        driver.pane.adopt()
        driver.settle()
    with driver.watching("update to today"):
        window.workspace.live_actions[0].trigger()
        driver.settle()
        QApplication.activeModalWidget().accept()
        driver.settle()


def time_edits(driver):
    from vaxgui.ui.results.pages.plan import PlanPlotsPage

    page = driver.pane.show_page(PlanPlotsPage)
    for _ in range(EDITS):
        driver.settle()
        old, edited = page.view.plots[0].chart, time.perf_counter()
        with driver.watching("draft"):
            driver.edit()
            driver.wait_until(
                lambda old=old: page.view.plots[0].chart is not old and page.view.veil.isHidden()
            )
            driver.wait(0)  # the event loop paints
        driver.times.edits.append(time.perf_counter() - edited)


def import_deliveries(driver):
    from vaxgui.ui.importing.dialog import import_table

    start = dt.date.fromisoformat(driver.document.data["start"])
    # Distinct rows, and a total that suits the population: else the importer would ask.
    rows = (
        f"{start + dt.timedelta(days=row % 180)},Lot {row},{row * 37 % 97 + 10}\n"
        for row in range(IMPORTED_ROWS)
    )
    path = driver.folder / "deliveries.csv"
    path.write_text("date,lot,doses\n" + "".join(rows))
    before = driver.document.data
    dialog = import_table(driver.window, driver.document, driver.window.files, "deliveries", path)
    with driver.watching("import"):
        driver.wait_until(lambda: not dialog.busy)
        driver.wait(0.1)
        if not dialog.import_button.isEnabled():
            raise RuntimeError(dialog.question.text())
        dialog.import_button.click()
        driver.wait(0.1)
    assert driver.document.data is not before
    driver.settle()


def data_of(name):
    return example_data(name) if name in EXAMPLES else sample_data(name)


def measure(scenarios=SCENARIOS):
    """`scenarios` are names of examples or test scenarios, or scenario data."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from vaxgui.ui.app import Application

    application = QApplication.instance() or Application()
    application.setApplicationName("vaxgui-benchmark")
    QStandardPaths.setTestModeEnabled(True)
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        driver = Driver(Path(folder))
        try:
            for scenario in scenarios:
                driver.open(data_of(scenario) if isinstance(scenario, str) else scenario)
                solve_and_export(driver)
                analyse(driver)
                browse(driver)
                publish_and_update(driver)
            driver.open(data_of("weekly-26"))
            time_edits(driver)
            import_deliveries(driver)
        finally:
            driver.close()
    return driver.times


if __name__ == "__main__":
    for title, seconds, target in measure(sys.argv[1:] or SCENARIOS).rows():
        print(f"{title:40} {1000 * seconds:6.0f} ms   target {1000 * target:.0f} ms")
