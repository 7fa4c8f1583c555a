"""The import preview: nothing changes until the user has seen the totals."""

import dataclasses
import datetime as dt
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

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
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.into_capacity import CapacityTarget
from vaxgui.sheets.importing.into_deliveries import DeliveriesTarget
from vaxgui.sheets.importing.into_regions import PopulationsTarget, RegionCapacityTarget
from vaxgui.sheets.importing.load import SUFFIXES, load_file, load_text
from vaxgui.sheets.importing.targets import Data, Target
from vaxgui.text.questions import Ambiguous, quoted
from vaxgui.text.translation import tr
from vaxgui.ui.document import Document
from vaxgui.ui.importing.cells import CellsView
from vaxgui.ui.importing.choices_form import ChoicesForm
from vaxgui.ui.importing.pickers import Picker, literal
from vaxgui.ui.importing.preview import Loader, Preview, Request, preview_of
from vaxgui.ui.importing.totals import TotalsTable
from vaxgui.ui.widgets.labels import Notice, button, row
from vaxgui.ui.worker import Job, Worker

_TARGETS: dict[str, Callable[[Data], Target]] = {
    "capacity": CapacityTarget,
    "regions": PopulationsTarget,
    "region_capacity": RegionCapacityTarget,
}
_FOLDER = "import/folder"
_MOST_ANSWERS = 4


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
    until: dt.date | None = None,
) -> "ImportDialog | None":
    load: Loader
    if text is not None:
        name, load = tr("Clipboard"), lambda _, delimiter, task: load_text(text, delimiter, task)
    elif path := path or _ask_for_file(parent, target.title):
        name, load = path.name, partial(load_file, path)
    else:
        return None
    choices = dataclasses.replace(target.choices, until=until)
    dialog = ImportDialog(parent, files, target, load, choices, use)
    dialog.setWindowTitle(f"{target.title} – {name}")
    dialog.open()
    return dialog


def _ask_for_file(parent: QWidget, title: str) -> Path | None:
    kinds = f"{tr('Tables')} (*{' *'.join(SUFFIXES)});;{tr('All files')} (*)"
    name, _ = QFileDialog.getOpenFileName(parent, title, str(QSettings().value(_FOLDER, "")), kinds)
    if not name:
        return None
    QSettings().setValue(_FOLDER, str(Path(name).parent))
    return Path(name)


class ImportDialog(QDialog):
    """`imported` gives the place that the figures went to."""

    imported = Signal(object)

    def __init__(
        self,
        parent: QWidget,
        files: Worker,
        target: Target,
        load: Loader,
        choices: Choices,
        use: Callable[[Data], object],
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._files, self._target, self._load, self._use = files, target, load, use
        self._job: Job | None = None
        self.preview: Preview | None = None
        self.form = ChoicesForm(Request(choices), target.vaccines is not None)
        self.cells, self.totals = CellsView(), TotalsTable(target, self._map)
        self.answers = [button("", "", partial(self._answer, place)) for place in range(_MOST_ANSWERS)]
        self.many_answers = Picker(tr("Choose an answer"), self._answer)
        self.many_answers.setPlaceholderText(tr("Choose an answer"))
        self.again = button(tr("Start again"), tr("Forget the answers and choices"), self.form.start_again)
        self.question = Notice()
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName(tr("What the import does"))
        self.meaning = Picker(
            tr("Figures are"), lambda key: self._set(meaning=key), _entries(target.meanings)
        )
        self.mode = Picker(tr("Replace or update"), lambda key: self._set(mode=key), _entries(target.modes))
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
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setWidget(self.form)
        side.setFixedWidth(max(46 * letter, self.form.minimumSizeHint().width() + 20))
        main = QVBoxLayout()
        main.addWidget(self.question)
        main.addLayout(row(*self.answers, None))
        main.addWidget(self.many_answers)
        for widget, stretch in ((self.cells, 5), (self.totals, 4), (self.notes, 3)):
            widget.setMinimumHeight(4 * self.fontMetrics().height())
            widget.setSizePolicy(widget.sizePolicy().horizontalPolicy(), QSizePolicy.Policy.Ignored)
            main.addWidget(widget, stretch)
        body = QHBoxLayout()
        body.addWidget(side)
        body.addLayout(main, 1)
        for picker in (self.mode, self.meaning):
            picker.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToContents)
        layout = QVBoxLayout(self)
        layout.addLayout(body, 1)
        layout.addLayout(row(self.mode, self.meaning, None, self._progress, self.again, buttons))
        self.meaning.setVisible(bool(self._target.meanings))
        self._ask(None)
        self.resize(
            QSize(155 * letter, 48 * self.fontMetrics().height()).boundedTo(
                self.screen().availableSize() * 0.9
            )
        )

    def _set(self, **settings: Any) -> None:
        request = self.form.request
        self.form.request = dataclasses.replace(
            request, settings=dataclasses.replace(request.settings, **settings)
        )
        self._read()

    def _map(self, product: str, vaccine: str | None) -> None:
        self._set(vaccines={**self.form.request.settings.vaccines, product: vaccine})

    def _answer(self, place: int) -> None:
        if self.preview and isinstance(self.preview.problem, Ambiguous) and not self.busy:
            answer = self.preview.problem.answers[place]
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
        sentences = preview.change.sentences if preview.change else []
        self.notes.setPlainText(
            "\n".join(f"• {text}" for text in (*sentences, *(note.text for note in reading.notes)))
        )
        wrong = self.form.wrong_date
        self._ask(VaxguiError(tr("{text} is not a date.", text=quoted(wrong))) if wrong else preview.problem)
        self.import_button.setEnabled(preview.change is not None and not wrong)

    def _failed(self, error: BaseException) -> None:
        self._progress.hide()
        self._ask(error if isinstance(error, VaxguiError) else VaxguiError(tr("The file could not be read.")))

    def _ask(self, problem: VaxguiError | None) -> None:
        asking = isinstance(problem, Ambiguous)
        answers = problem.answers if isinstance(problem, Ambiguous) else ()
        hint = ""
        if isinstance(problem, Ambiguous) and (not answers or problem.choice == "year"):
            control = quoted(self.form.controls[problem.choice].accessibleName())
            hint = " " + tr("You can choose it under {control}.", control=control)
        self.question.say(f"{problem}{hint}" if problem else "", "orange" if asking else "red")
        # Buttons must not widen the dialog.
        listed = len(answers) > _MOST_ANSWERS or sum(len(answer.label) for answer in answers) > 80
        self.many_answers.offer((answer.label, place) for place, answer in enumerate(answers))
        self.many_answers.pick(None)
        self.many_answers.setVisible(listed)
        answers = () if listed else answers
        for place, answer in enumerate(self.answers):
            answer.setVisible(place < len(answers))
            if place < len(answers):
                answer.setText(literal(answers[place].label))
                answer.setAccessibleName(answers[place].label)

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
