"""Labelled values of a document, each with its unit and, when wrong, the reason."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QCheckBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from vaxgui.scenario.fields import FIELDS, Field, field_at, path_of, settings_in
from vaxgui.scenario.paths import Place
from vaxgui.ui import theme
from vaxgui.ui.document import Document
from vaxgui.ui.widgets.cell_text import NUMERIC
from vaxgui.ui.widgets.field_editors import FieldEditor, editor_for
from vaxgui.ui.widgets.labels import caption, label


@dataclass
class _Line:
    editor: FieldEditor
    title: QLabel
    unit: QLabel
    help: QLabel
    reason: QLabel
    visible: bool = True


class Form(QWidget):
    """With `explained`, each value's sentence of help stands beneath it."""

    def __init__(self, document: Document, explained: bool = False) -> None:
        super().__init__()
        self.document, self._explained = document, explained
        self._lines: list[_Line] = []
        self._letter = self.fontMetrics().horizontalAdvance("0")
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(5)
        self._grid.setColumnMinimumWidth(0, 24 * self._letter)
        self._grid.setColumnStretch(2, 1)
        document.changed.connect(self.refresh)

    @property
    def editors(self) -> list[FieldEditor]:
        return [line.editor for line in self._lines]

    def add(self, *path: str | int, field: Field | None = None, kind: type | None = None) -> FieldEditor:
        """`field` is needed for data that is no scenario; `kind` picks another class of editor."""
        field = field or field_at(path)
        assert field, path
        editor: FieldEditor = (kind or editor_for)(self.document, path, field)
        line = _Line(editor, label(field.label, wrap=True), caption(), caption(), label(wrap=True))
        self._place(line)
        self._lines.append(line)
        self._refresh(line)
        return editor

    def add_key(self, key: str, kind: type | None = None) -> FieldEditor:
        """A field of the scenario. One of a vaccine begins at the first vaccine."""
        first, *rest = path_of(key)
        return self.add(first, *([0] if first == "vaccines" else []), *rest, kind=kind)

    def add_section(self, section: str, table: str = "", **kinds: type) -> None:
        """Every single value that is declared in this section. Long notes come last."""
        for key in sorted(settings_in(section, table), key=lambda key: key == "notes"):
            if FIELDS[key].kind != "table":
                self.add_key(key, kinds.get(key))

    def _place(self, line: _Line) -> None:
        grid, widget, at = self._grid, line.editor.widget, self._grid.rowCount()
        line.title.setBuddy(widget)
        tall = isinstance(widget, QPlainTextEdit)
        grid.addWidget(
            line.title, at, 0, Qt.AlignmentFlag.AlignTop if tall else Qt.AlignmentFlag.AlignVCenter
        )
        if line.editor.field.kind == "flag":
            grid.addWidget(widget, at, 0, 1, 3)
        elif line.editor.field.kind == "text":
            grid.addWidget(widget, at, 1, 1, 2)
        else:
            widget.setFixedWidth(max(16 * self._letter, widget.minimumWidth()))
            grid.addWidget(widget, at, 1)
        grid.addWidget(line.unit, at, 2)
        grid.addWidget(line.reason, at + 1, 1, 1, 2)
        grid.addWidget(line.help, at + 2, 0, 1, 3)
        line.help.setContentsMargins(0, 0, 0, 6)
        if isinstance(widget, QLineEdit) and line.editor.field.kind in NUMERIC:
            widget.textEdited.connect(line.unit.show)  # it was hidden beside a word such as "no limit"

    def add_heading(self, text: str) -> None:
        heading = label(text, bold=True)
        heading.setContentsMargins(0, 8 if self._lines else 0, 0, 0)
        self._grid.addWidget(heading, self._grid.rowCount(), 0, 1, 3)

    def add_widget(self, widget: QWidget, column: int = 1) -> None:
        self._grid.addWidget(widget, self._grid.rowCount(), column, 1, 3 - column)

    def set_shown(self, editor: FieldEditor, visible: bool) -> None:
        line = next(line for line in self._lines if line.editor is editor)
        line.visible = visible
        self._refresh(line)

    def move_to(self, base: Place) -> None:
        """Show another row: `base` replaces the start of each path."""
        for editor in self.editors:
            editor.path = (*base, *editor.path[len(base) :])
        self.refresh()

    def refresh(self) -> None:
        for line in self._lines:
            self._refresh(line)

    def _refresh(self, line: _Line) -> None:
        editor, period = line.editor, self.document.data.get("period")
        editor.refresh()
        problem, unit = editor.problem(), editor.field.unit_in(period)
        line.unit.setText(unit.removeprefix("%").strip())
        line.help.setText(editor.field.help)
        line.reason.setText(f"⚠ {problem[:1].upper()}{problem[1:]}" if problem else "")
        if problem:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, theme.colour("red", self))
            line.reason.setPalette(palette)
        worded = editor.value is None and bool(editor.field.blank)  # "two weeks" needs no unit
        editor.widget.setVisible(line.visible)
        line.title.setVisible(line.visible and not isinstance(editor.widget, QCheckBox))
        line.unit.setVisible(line.visible and editor.field.kind in NUMERIC and not worded)
        line.help.setVisible(line.visible and self._explained)
        line.reason.setVisible(line.visible and bool(problem))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.refresh()


def editor_of(widget: QWidget) -> FieldEditor | None:
    return widget.findChild(FieldEditor, options=Qt.FindChildOption.FindDirectChildrenOnly)


def finish_typing() -> None:
    """Store what is being typed in a field or a cell, before something reads the document."""
    widget = QApplication.focusWidget()
    if widget is None:
        return
    if editor := editor_of(widget):
        editor.commit()
    elif (viewport := widget.parentWidget()) and isinstance(
        view := viewport.parentWidget(), QAbstractItemView
    ):
        view.commitData(widget)
        view.setFocus()
