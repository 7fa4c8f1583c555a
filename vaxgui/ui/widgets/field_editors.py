"""One widget for one value of a document."""

from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPlainTextEdit, QWidget
from shiboken6 import isValid

from vaxgui.scenario.editing import with_field
from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import ABSENT, Place, value_at
from vaxgui.ui.document import Document
from vaxgui.ui.widgets.cell_text import NUMERIC, exact, read, shown
from vaxgui.ui.widgets.date_edit import DateEdit
from vaxgui.ui.widgets.reasons import labelled, reason, tip

_HISTORY_KEYS = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)


class FieldEditor(QObject):
    focused = Signal(str)  # with its sentence of help

    def __init__(self, widget: QWidget, document: Document, path: Place, field: Field) -> None:
        super().__init__(widget)
        self.widget, self.document, self.path, self.field = widget, document, path, field
        widget.setAccessibleName(field.label)
        widget.setAcceptDrops(False)  # a dropped file is for the window to open
        widget.installEventFilter(self)

    @property
    def value(self) -> Any:
        return value_at(self.document.data, self.path, self.field.default)

    def problem(self) -> str:
        if isinstance(self.value, list):  # a matrix, whose cells have their own marks
            return ""
        pair = self.path[:-1] if isinstance(self.path[-1], int) else self.path
        message = self.document.problem_at(self.path) or self.document.problem_at(pair)
        return message and reason(message, self.value, self.field)

    def refresh(self) -> None:
        help, problem = self.field.help, self.problem()
        self.widget.setToolTip(tip(problem and labelled(self.field.label, problem), help))
        self.widget.setAccessibleDescription(f"{problem}. {help}" if problem else help)
        if not self.typing:
            self.show_value()

    @property
    def typing(self) -> bool:
        return False

    def show_value(self) -> None:
        raise NotImplementedError

    def commit(self) -> None:
        """Store what has been typed so far."""

    def store(self, value: Any) -> None:
        if value is ABSENT or value != self.value or self.problem():
            self.document.change(self.field.label, with_field(self.document.data, self.path, value))
        self.refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """With nothing typed, Undo is the document's and not the text box's."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            return not self.typing and any(map(event.matches, _HISTORY_KEYS))
        if isinstance(event, QFocusEvent) and isValid(self.widget):  # it loses focus as it is destroyed
            if event.gotFocus():
                self.focused.emit(self.field.help)
            elif event.lostFocus() and event.reason() != Qt.FocusReason.PopupFocusReason:
                self.commit()
        return False


class LineEditor(FieldEditor):
    def __init__(self, document: Document, path: Place, field: Field) -> None:
        self.line = DateEdit() if field.kind == "date" else QLineEdit()
        super().__init__(self.line, document, path, field)
        self.line.setPlaceholderText(field.blank)
        self.line.setMinimumWidth(self.line.fontMetrics().horizontalAdvance(field.blank) + 16)
        self.line.returnPressed.connect(self.commit)
        if isinstance(self.line, DateEdit):
            self.line.picked.connect(self.commit)
        if field.kind in NUMERIC:
            self.line.setAlignment(Qt.AlignmentFlag.AlignRight)

    @property
    def typing(self) -> bool:
        return self.line.isModified()

    def show_value(self) -> None:
        value = None if isinstance(self.value, list) else self.value
        text = shown(value, self.field)
        if self.field.kind in NUMERIC and read(text, self.field) != value:
            text = exact(value, self.field)
        if text != self.line.text():
            self.line.setText(text)
            self.line.home(False)
        if isinstance(self.line, DateEdit):
            self.line.near = self.document.data.get("start")

    def commit(self) -> None:
        if self.typing:
            self.line.setModified(False)
            self.store(read(self.line.text(), self.field))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        pressed = event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key()
        if pressed == Qt.Key.Key_Escape and self.typing:
            self.line.setModified(False)
            self.show_value()
            return True
        return super().eventFilter(watched, event)


class NotesEditor(FieldEditor):
    """Long text is stored at each pause, so that the recovery copy has it."""

    def __init__(self, document: Document, path: Place, field: Field) -> None:
        self.box = QPlainTextEdit(tabChangesFocus=True)
        super().__init__(self.box, document, path, field)
        self.box.setFixedHeight(4 * self.box.fontMetrics().lineSpacing() + 12)
        self.box.viewport().setAcceptDrops(False)
        self._pause = QTimer(self, singleShot=True, interval=2000)
        self._pause.timeout.connect(self.commit)
        self.box.textChanged.connect(self._pause.start)

    @property
    def typing(self) -> bool:
        return self.box.document().isModified()

    def show_value(self) -> None:
        if (text := exact(self.value, self.field)) != self.box.toPlainText():
            self.box.setPlainText(text)

    def commit(self) -> None:
        if self.typing:
            self.box.document().setModified(False)
            self.store(self.box.toPlainText())


class FlagEditor(FieldEditor):
    def __init__(self, document: Document, path: Place, field: Field) -> None:
        self.box = QCheckBox(field.label)
        super().__init__(self.box, document, path, field)
        self.box.clicked.connect(self._clicked)

    def _clicked(self) -> None:
        self.store(self.box.isChecked())

    def show_value(self) -> None:
        self.box.setChecked(self.value is True)


class ChoiceEditor(FieldEditor):
    def __init__(self, document: Document, path: Place, field: Field) -> None:
        self.box = QComboBox()
        super().__init__(self.box, document, path, field)
        self.box.addItems([label for _, label in field.choices])
        self.box.activated.connect(self._chosen)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel:  # scrolling past must not change the scenario
            event.ignore()
            return True
        return super().eventFilter(watched, event)

    def _chosen(self, index: int) -> None:
        self.store(self.field.choices[index][0])

    def show_value(self) -> None:
        keys = [key for key, _ in self.field.choices]
        self.box.setCurrentIndex(keys.index(self.value) if self.value in keys else -1)


def editor_for(document: Document, path: Place, field: Field) -> FieldEditor:
    kinds: dict[str, Any] = {"flag": FlagEditor, "choice": ChoiceEditor}
    editor: FieldEditor = kinds.get(field.kind, LineEditor)(document, path, field)
    return editor
