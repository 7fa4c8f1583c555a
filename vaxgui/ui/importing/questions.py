"""All that the importer asks, each question above its answers."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QVBoxLayout, QWidget

from vaxgui.errors import VaxguiError
from vaxgui.text.formats import count
from vaxgui.text.questions import Ambiguous, Answer
from vaxgui.text.translation import tr
from vaxgui.ui.importing.pickers import Picker, literal
from vaxgui.ui.widgets.labels import Notice, button, row

_MOST_BUTTONS, _MOST_LETTERS = 4, 110  # buttons must not widen the dialog
_MOST_LINES = 15


class QuestionsPanel(QScrollArea):
    def __init__(self, answered: Callable[[Answer], object]) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._answered = answered
        self.answers: list[QPushButton] = []
        self._texts: list[str] = []
        self.hide()

    def text(self) -> str:
        return "\n".join(self._texts)

    def ask(self, problems: Sequence[VaxguiError], hint: Callable[[Ambiguous], str]) -> None:
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 0, 0, 0)
        self.answers, self._texts = [], []
        for problem in problems:
            notice, asking = Notice(), isinstance(problem, Ambiguous)
            layout.addWidget(notice)
            self._texts.append(f"{problem} {hint(problem) if isinstance(problem, Ambiguous) else ''}".strip())
            notice.say(self._texts[-1], "orange" if asking else "red")
            if isinstance(problem, Ambiguous) and problem.answers:
                layout.addLayout(row(*self._controls(problem.answers)))
        layout.addStretch()
        if old := self.takeWidget():
            old.deleteLater()  # its button may still be handling the click
        self.setWidget(page)
        height = layout.totalHeightForWidth(self.window().width() - 50) + 4
        self.setFixedHeight(min(height, _MOST_LINES * self.fontMetrics().height()))
        self.setVisible(bool(problems))

    def _controls(self, answers: Sequence[Answer]) -> list[QWidget | None]:
        labels = [
            literal(own.label) + ("" if own.total is None else f"  →  {count(own.total)}") for own in answers
        ]
        if len(labels) > _MOST_BUTTONS or sum(map(len, labels)) > _MOST_LETTERS:
            entries = zip((text.replace("&&", "&") for text in labels), answers, strict=True)
            picker = Picker(tr("Choose an answer"), self._answered, entries)
            picker.setPlaceholderText(tr("Choose an answer"))
            picker.pick(None)
            return [picker]
        buttons = [
            button(text, "", partial(self._answered, own)) for text, own in zip(labels, answers, strict=True)
        ]
        self.answers += buttons
        return [*buttons, None]
