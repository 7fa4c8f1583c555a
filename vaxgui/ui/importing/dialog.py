"""The import preview: nothing changes until the user has seen the totals."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QProgressBar,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from vaxgui.errors import VaxguiError
from vaxgui.sheets.importing.preview import Loader, Preview, Request, preview_of
from vaxgui.sheets.importing.source.load import SUFFIXES, load_file, load_text
from vaxgui.sheets.importing.targets.capacity import CapacityTarget
from vaxgui.sheets.importing.targets.deliveries import DeliveriesTarget
from vaxgui.sheets.importing.targets.regions import GroupsTarget, PopulationsTarget, RegionCapacityTarget
from vaxgui.sheets.importing.targets.target import Data, Target
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.translation import tr
from vaxgui.ui.document import Document
from vaxgui.ui.importing.cells import CellsView
from vaxgui.ui.importing.options import OptionsForm
from vaxgui.ui.importing.pickers import Picker
from vaxgui.ui.importing.questions import QuestionsPanel
from vaxgui.ui.importing.totals import TotalsTable
from vaxgui.ui.widgets.labels import button, row
from vaxgui.ui.worker import Job, Worker

_TARGETS: dict[str, Callable[[Data], Target]] = {
    "capacity": CapacityTarget,
    "regions": PopulationsTarget,
    "groups": GroupsTarget,
    "region_capacity": RegionCapacityTarget,
}
_TYPED = ("year", "multiply", "header_row")
_FOLDER = "import/folder"


def import_table(
    parent: QWidget,
    document: Document,
    files: Worker,
    kind: str,
    path: Path | None = None,
    text: str | None = None,
    vaccine: str | None = None,
) -> "ImportDialog | None":
    """Open the preview on a file, on pasted text, or on a file that the user is asked for. The `kind` is
    "deliveries" or one of `_TARGETS`. The import is one undo step. A table that names no vaccine is
    offered to `vaccine`."""
    target = (
        DeliveriesTarget(document.data, vaccine) if kind == "deliveries" else _TARGETS[kind](document.data)
    )
    return open_preview(parent, files, target, partial(document.apply, target.title), path, text)


def open_preview(
    parent: QWidget,
    files: Worker,
    target: Target,
    use: Callable[[Data], object],
    path: Path | None = None,
    text: str | None = None,
) -> "ImportDialog | None":
    load: Loader
    if text is not None:
        name, load = tr("Clipboard"), lambda _, delimiter, task: load_text(text, delimiter, task)
    elif path := path or next(iter(ask_for_files(parent, target.title, False)), None):
        name, load = path.name, partial(load_file, path)
    else:
        return None
    dialog = ImportDialog(parent, files, target, load, Request(), use)
    dialog.setWindowTitle(f"{target.title} – {name}")
    dialog.open()
    return dialog


def ask_for_files(parent: QWidget, title: str, several: bool = True) -> list[Path]:
    kinds = f"{tr('Tables')} (*{' *'.join(SUFFIXES)});;{tr('All files')} (*)"
    given = parent, title, str(QSettings().value(_FOLDER, "")), kinds
    names = QFileDialog.getOpenFileNames(*given)[0] if several else [QFileDialog.getOpenFileName(*given)[0]]
    if paths := [Path(name) for name in names if name]:
        QSettings().setValue(_FOLDER, str(paths[0].parent))
    return paths


class ImportDialog(QDialog):
    """`imported` gives the place that the figures went to. One that `accepts_unasked` needs no click if its
    first reading raises no doubt."""

    imported = Signal(object)
    accepts_unasked = False

    def __init__(
        self,
        parent: QWidget,
        files: Worker,
        target: Target,
        load: Loader,
        request: Request,
        use: Callable[[Data], object],
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._files, self._target, self._load, self._use = files, target, load, use
        self._job: Job | None = None
        self.preview: Preview | None = None
        self.form = OptionsForm(request, target.wanted.measure != "population")
        self.cells, self.totals = CellsView(self.form.use), TotalsTable(target, self._map)
        self.question = QuestionsPanel(self._answer)
        self._side = QScrollArea(widgetResizable=True)
        self.options = button(
            tr("More options"), tr("Dates to keep, and how the file is written"), self._unfold
        )
        self.options.setCheckable(True)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName(tr("What the import does"))
        self.meaning = Picker(
            tr("Figures are"), partial(self.form.choose, "meaning"), _entries(target.meanings)
        )
        self.mode = Picker(tr("Replace or update"), partial(self.form.choose, "mode"), _entries(target.modes))
        self._progress = QProgressBar(textVisible=False)
        self._progress.setMaximumWidth(120)
        self._progress.setAccessibleName(tr("Reading"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton(tr("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self.form.changed.connect(self._read)
        self._read()

    @property
    def busy(self) -> bool:
        return self._job is not None and not self._job.finished

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        letter = self.fontMetrics().horizontalAdvance("0")
        self._side.setFrameShape(QFrame.Shape.NoFrame)
        self._side.setWidget(self.form)
        self._side.setFixedWidth(max(40 * letter, self.form.minimumSizeHint().width() + 20))
        self._side.hide()
        main = QVBoxLayout()
        for widget, stretch in ((self.cells, 6), (self.totals, 3), (self.notes, 3)):
            widget.setMinimumHeight(4 * self.fontMetrics().height())
            widget.setSizePolicy(widget.sizePolicy().horizontalPolicy(), QSizePolicy.Policy.Ignored)
            main.addWidget(widget, stretch)
        body = QHBoxLayout()
        body.addLayout(main, 1)
        body.addWidget(self._side)
        for picker in (self.mode, self.meaning):
            picker.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToContents)
        layout = QVBoxLayout(self)
        layout.addWidget(self.question)
        layout.addLayout(body, 1)
        foot = row(self.mode, self.meaning, None, self._progress, self.options, buttons)
        foot.setStretch(2, 1)
        layout.addLayout(foot)
        self.meaning.setVisible(bool(self._target.meanings))
        self.mode.setVisible(len(self._target.modes) > 1)
        wanted = QSize(135 * letter, 42 * self.fontMetrics().height())
        self.resize(wanted.boundedTo(self.screen().availableSize() * 0.9))

    def _unfold(self) -> None:
        self._side.setVisible(self.options.isChecked())

    def _map(self, product: str, vaccine: str | None) -> None:
        if mapping := self.form.request.mapping:
            self.form.choose("goes_to", mapping.goes_to | {product: vaccine})

    def _answer(self, answer: Answer) -> None:
        if not self.busy:
            self.form.choose(answer.choice, answer.value)

    def _read(self) -> None:
        if self._job:
            self._job.cancel()
        self.import_button.setEnabled(False)
        self._progress.setValue(0)
        self._progress.show()
        work = partial(preview_of, self.form.request, self._load, self._target, self.preview)
        self._job = self._files.submit(work, self._show, self._failed, on_progress=self._advance)

    def _advance(self, fraction: float, _text: str) -> None:
        self._progress.setValue(round(100 * fraction))

    def _show(self, preview: Preview) -> None:
        self.preview, reading = preview, preview.reading
        self._progress.hide()
        self.form.show_preview(preview)
        self.cells.show_reading(
            reading, reading.table.sheet if reading.table.sheet.rows else preview.source.sheets[0]
        )
        self.totals.show_preview(preview)
        self.mode.pick(preview.settings.mode)
        self.meaning.pick(preview.settings.meaning or self.meaning.value())
        sentences = [*preview.change.cautions, *preview.change.sentences] if preview.change else []
        self.notes.setPlainText(
            "\n".join(f"• {text}" for text in (*sentences, *(note.text for note in reading.notes)))
        )
        problems: list[VaxguiError] = [*(reading.questions or filter(None, [preview.problem]))]
        if wrong := self.form.wrong_date:
            problems = [VaxguiError(tr("{text} is not a date.", text=quoted(wrong)))]
        self.question.ask(problems, self._hint)
        for part in (self.totals, self.notes):
            part.setVisible(bool(reading.figures))
        self.import_button.setEnabled(preview.change is not None and not wrong)
        unasked, self.accepts_unasked = self.accepts_unasked, False
        if unasked and preview.change and not preview.change.cautions:
            self.accept()

    def _failed(self, error: BaseException) -> None:
        self._progress.hide()
        known = error if isinstance(error, VaxguiError) else VaxguiError(tr("The file could not be read."))
        self.question.ask([known], self._hint)

    def _hint(self, question: Ambiguous) -> str:
        """Where the answers that are offered may not do."""
        if (control := self.form.controls.get(question.choice)) and question.choice in _TYPED:
            self.options.setChecked(True)
            self._unfold()
            return tr("You can choose it under {control}.", control=quoted(control.accessibleName()))
        by_role = not question.answers and question.choice != "confirm"
        return tr("Click above a column to say what it is.") if by_role else ""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a field takes its value. It must not import before the new totals have been seen.
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or not isinstance(
            self.focusWidget(), QLineEdit | QAbstractSpinBox
        ):
            super().keyPressEvent(event)

    def accept(self) -> None:
        self.form.take_dates()
        if self.preview and self.preview.change and self.import_button.isEnabled():
            change = self.preview.change
            super().accept()
            self._use(change.data)
            self.imported.emit(change.place)

    def done(self, result: int) -> None:
        if self._job:
            self._job.cancel()
        super().done(result)


def _entries(labels: Mapping[str, str]) -> list[tuple[str, str]]:
    return [(text, key) for key, text in labels.items()]
