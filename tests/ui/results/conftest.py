import threading

import pytest

from tests.samples import sample_data
from vaxgui.ui.document import Document
from vaxgui.ui.results.pane import ResultsPane
from vaxgui.ui.worker import Worker

PATIENCE = 120_000


class Bench:
    """A results pane on its own, with its document and workers."""

    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.solver, self.files, self.document = Worker(), Worker(), Document()
        self.pane = ResultsPane(self.document, self.solver, self.files)
        qtbot.addWidget(self.pane, before_close_func=lambda _: self.shutdown())
        self.pane.resize(780, 690)
        self.pane.show()
        self._gates = []

    def shutdown(self):
        for gate in self._gates:
            gate.set()
        self.solver.shutdown()
        self.files.shutdown()

    def wait_until(self, done):
        self.qtbot.waitUntil(done, timeout=PATIENCE)

    def settle(self):
        self.wait_until(
            lambda: (
                not (self.solver.busy or self.files.busy or self.pane.solving.drafting)
                and self.pane.page.up_to_date
            )
        )
        return self.pane.result

    def open(self, name="weekly-6", /, **changes):
        self.document.load(sample_data(name) | changes)
        return self.settle()

    def edit(self, **changes):
        self.document.apply("Edit", self.document.data | changes)

    def show(self, kind):
        page = self.pane.show_page(kind)
        self.settle()
        return page

    def hold(self, worker):
        """Keep a worker from its next job until the returned event is set."""
        self._gates.append(gate := threading.Event())
        worker.submit(lambda _: gate.wait(), lambda _: None)
        return gate


@pytest.fixture
def bench(qtbot):
    bench = Bench(qtbot)
    yield bench
    bench.shutdown()


@pytest.fixture
def solves(monkeypatch):
    """The method of each solve that the window asks for."""

    from vaxgui.ui.results import solve_controller

    methods, solve = [], solve_controller.plan_for

    def recorded(scenario, method, *arguments, **options):
        methods.append(method)
        return solve(scenario, method, *arguments, **options)

    monkeypatch.setattr(solve_controller, "plan_for", recorded)
    return methods
