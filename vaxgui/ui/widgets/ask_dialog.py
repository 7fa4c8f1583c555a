"""A few questions, with what the answers would do shown before anything is changed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLayout, QLineEdit, QVBoxLayout, QWidget

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import as_date, is_number
from vaxgui.scenario.validation.problems import Problem
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data, Document, Verdict
from vaxgui.ui.widgets.cell_text import NUMERIC, shown
from vaxgui.ui.widgets.commands import add_undo_keys
from vaxgui.ui.widgets.form import Form
from vaxgui.ui.widgets.labels import Notice, caption

Answers = dict[str, Any]


@dataclass(frozen=True)
class Question:
    """It may be left empty if its field says what that means. `heading` starts a section above it. It is
    asked only `when` the other answers call for it."""

    field: Field
    suggested: Any = None
    least: float = 0
    most: float = limits.DOSES
    heading: str = ""
    when: Callable[[Answers], bool] = lambda _: True

    def fault(self, value: Any) -> str:
        field, most = self.field, 1 if self.field.kind == "percent" else self.most
        if value is None:
            return "" if field.blank else tr("is missing")
        if field.kind == "date":
            date = as_date(value)
            years = {"first": limits.FIRST_YEAR, "last": limits.LAST_YEAR}
            known = date and limits.FIRST_YEAR <= date.year <= limits.LAST_YEAR
            return "" if known else tr("must lie in the years {first} to {last}", **years)
        if field.kind not in NUMERIC:
            return ""
        if not is_number(value) or not self.least <= value <= most:
            return tr(
                "must be from {least} to {most}", least=shown(self.least, field), most=shown(most, field)
            )
        return tr("must be a whole number") if field.kind == "count" and not isinstance(value, int) else ""


class AskDialog(QDialog):
    """`make` turns answers into new data and a sentence about it, or raises `InputError`. `use` gets that
    data when the user accepts."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        questions: Mapping[str, Question],
        make: Callable[[Answers], tuple[Data, str]],
        use: Callable[[Data], object],
        period: object = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._questions, self._make, self._use = questions, make, use
        self._made: Data | None = None
        suggested = {key: question.suggested for key, question in questions.items()}
        self.answers = Document({"period": period} | suggested, self, check=self._check)
        self.form, self.outcome, self._help = Form(self.answers), Notice(), caption()
        for key, question in questions.items():
            if question.heading:
                self.form.add_heading(question.heading)
            self.form.add(key, field=question.field).focused.connect(self._help.setText)
        self._lay_out()
        self.answers.changed.connect(self._preview)
        add_undo_keys(self, self.answers)
        self._preview()
        if isinstance(first := self.form.editors[0].widget, QLineEdit):
            first.setFocus()
            first.selectAll()

    def _lay_out(self) -> None:
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.form.setMinimumWidth(70 * self.fontMetrics().horizontalAdvance("0"))
        self._help.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self._help.setAlignment(Qt.AlignmentFlag.AlignTop)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 16, 16, 12)
        layout.setSpacing(10)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        for widget in (self.form, self._help, self.outcome, buttons):
            layout.addWidget(widget)

    def _asked(self, answers: Answers) -> dict[str, Question]:
        return {key: question for key, question in self._questions.items() if question.when(answers)}

    def _check(self, answers: Data) -> Verdict:
        faults = {key: question.fault(answers.get(key)) for key, question in self._asked(answers).items()}
        return None, [Problem((key,), fault) for key, fault in faults.items() if fault]

    def _preview(self) -> None:
        self._made, sentence = None, tr("Mend the marked answer to go on.")
        asked = self._asked(self.answers.data)
        for editor in self.form.editors:
            self.form.set_shown(editor, editor.path[0] in asked)
        if not self.answers.problems:
            answers = {key: self.answers.data.get(key) for key in asked}
            dates = {key for key, question in asked.items() if question.field.kind == "date"}
            try:
                self._made, sentence = self._make(answers | {key: as_date(answers[key]) for key in dates})
            except InputError as error:
                sentence = str(error)
        self.outcome.say(sentence, "red" if self._made is None else "blue")

    def accept(self) -> None:
        for editor in self.form.editors:
            editor.commit()
        if self._made is not None:
            super().accept()
            self._use(self._made)
