"""Learn the uncertainty: each fit beside its history, and one step that applies those that are ticked."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from vaxgui.scenario.model import Scenario
from vaxgui.task import Task
from vaxgui.text.translation import marked, tr
from vaxgui.ui.document import Document
from vaxgui.ui.live.learnt_fit import Finding
from vaxgui.ui.plots.date_plot import DatePlot, DateRange
from vaxgui.ui.results.table_view import TableView
from vaxgui.ui.widgets.labels import Notice, caption, label
from vaxgui.ui.worker import Worker

_EFFECT = marked(
    "Applying puts the learnt figures in the scenario, in place of yours. Undo takes it all back."
)
_ROWS_ABOVE_A_CHART = 8


class LearnDialog(QDialog):
    """The document must hold a valid scenario."""

    def __init__(self, parent: QWidget, document: Document, files: Worker) -> None:
        super().__init__(parent)
        assert document.scenario is not None
        self.setWindowTitle(tr("Learn from the campaign so far"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._scenario = document, document.scenario
        self.findings: list[Finding] = []
        self.topics = QListWidget()
        self.topics.setAccessibleName(self.windowTitle())
        self.topics.setWordWrap(True)
        self.topics.currentRowChanged.connect(self._show)
        self.topics.itemChanged.connect(self._allow)
        self._title, self.basis = label("", 1.15, bold=True, wrap=True), Notice(colour="blue")
        self._figures = QFormLayout()
        self.table = TableView()
        self._dates = DateRange(self)
        self.plot = DatePlot(self._dates)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.apply_button = self._buttons.addButton(
            tr("Apply those ticked"), QDialogButtonBox.ButtonRole.AcceptRole
        )
        self.apply_button.setEnabled(False)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self._lay_out()
        self._job = files.submit(partial(_findings, self._scenario), self._list)

    def _lay_out(self) -> None:
        metrics = self.fontMetrics()
        self.topics.setFixedWidth(34 * metrics.horizontalAdvance("0"))
        self.topics.setSpacing(3)
        self._figures.setHorizontalSpacing(20)
        self._figures.setVerticalSpacing(4)
        details = QVBoxLayout()
        details.setSpacing(10)
        details.addWidget(self._title)
        details.addWidget(self.basis)
        details.addLayout(self._figures)
        details.addWidget(self.table, 1)
        details.addWidget(self.plot, 1)
        details.addStretch()
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(14)
        grid.addWidget(self.topics, 0, 0)
        grid.addLayout(details, 0, 1)
        grid.addWidget(caption(tr(_EFFECT)), 1, 0, 1, 2)
        grid.addWidget(self._buttons, 2, 0, 1, 2)
        self.plot.hide()
        self.table.hide()
        wanted = QSize(130 * metrics.horizontalAdvance("0"), 38 * metrics.height())
        self.resize(wanted.boundedTo(self.screen().availableSize() * 0.9))

    def _list(self, findings: list[Finding]) -> None:
        self.findings = findings
        for finding in findings:
            item = QListWidgetItem(
                finding.title
                if finding.fit or finding.table
                else tr("{topic} (too little data)", topic=finding.title)
            )
            if finding.fit:
                item.setCheckState(Qt.CheckState.Checked if finding.advised else Qt.CheckState.Unchecked)
            self.topics.addItem(item)
        self.topics.setCurrentRow(next((row for row, finding in enumerate(findings) if finding.fit), 0))
        self._allow()

    def _show(self, row: int) -> None:
        finding = self.findings[row]
        self._title.setText(finding.title)
        self.basis.say(finding.basis, "blue" if finding.advised else "orange")
        while self._figures.rowCount():
            self._figures.removeRow(0)
        for name, value in finding.figures:
            self._figures.addRow(label(name), label(value, bold=True, wrap=True))
        self.table.setVisible(finding.table is not None)
        if finding.table:
            self.table.most_rows = _ROWS_ABOVE_A_CHART if finding.chart else 2 * _ROWS_ABOVE_A_CHART
            self.table.show_table(finding.table)
        self.plot.setVisible(finding.chart is not None)
        if finding.chart:
            self._dates.cover([finding.chart])
            self.plot.show_chart(finding.chart)

    def _ticked(self) -> list[Finding]:
        items = map(self.topics.item, range(self.topics.count()))
        pairs = zip(self.findings, items, strict=False)
        return [finding for finding, item in pairs if item.checkState() == Qt.CheckState.Checked]

    def _allow(self) -> None:
        self.apply_button.setEnabled(bool(self._ticked()))

    def accept(self) -> None:
        if fits := [finding.fit for finding in self._ticked() if finding.fit]:
            from vaxgui.scenario.learning.applying import applied  # the worker has loaded SciPy by now

            super().accept()
            self._document.apply(self.windowTitle(), applied(self._document.data, self._scenario, fits))

    def done(self, result: int) -> None:
        self._job.cancel()
        super().done(result)


def _findings(scenario: Scenario, _task: Task) -> list[Finding]:
    from vaxgui.ui.live.fit_views import findings_of  # SciPy must load on the worker

    return findings_of(scenario)
