"""What every page of the editor has in common."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.paths import Place
from vaxgui.text.translation import tr
from vaxgui.ui.document import Document
from vaxgui.ui.widgets.field_editors import FieldEditor
from vaxgui.ui.widgets.form import Form
from vaxgui.ui.widgets.labels import caption, label
from vaxgui.ui.widgets.sheet_models import RowsModel, columns_of
from vaxgui.ui.widgets.sheet_panel import SheetPanel


class EditorPage(QScrollArea):
    """A column of forms and tables. It scrolls only when the window is very small."""

    title = ""

    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.document = document
        self.forms: list[Form] = []
        self.panels: list[SheetPanel] = []
        self.setAccessibleName(tr(self.title))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(content := QWidget())
        content.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)
        self.column = QVBoxLayout(content)
        self.column.setContentsMargins(8, 8, 8, 8)
        document.changed.connect(self.refresh)

    def refresh(self) -> None:
        """Bring up to date whatever the forms and tables do not."""

    def add_form(self, explained: bool = False) -> Form:
        self.forms.append(form := Form(self.document, explained))
        self.column.addWidget(form)
        return form

    def set_shown(self, editor: FieldEditor, visible: bool) -> None:
        """A field with a problem stays, so that it can be mended."""
        form = next(form for form in self.forms if editor in form.editors)
        form.set_shown(editor, visible or bool(editor.problem()))

    def add_title(self, text: str) -> None:
        heading = label(text, bold=True)
        heading.setContentsMargins(0, 6 if self.column.count() else 0, 0, 0)
        self.column.addWidget(heading)

    def add_heading(self, key: str) -> None:
        self.add_title(FIELDS[key].label)
        self.column.addWidget(caption(FIELDS[key].help))

    def add_panel(self, panel: SheetPanel, stretch: int = 2) -> SheetPanel:
        self.panels.append(panel)
        self.column.addWidget(panel, stretch)
        return panel

    def add_table(self, path: Place, limit: int = limits.ROWS, tools: Sequence[QWidget] = ()) -> SheetPanel:
        key = ".".join(step for step in path if isinstance(step, str))
        model = RowsModel(
            self.document,
            path,
            columns_of(key, self.document.data) or {None: FIELDS[key]},
            limit,
        )
        return self.add_panel(SheetPanel(model, FIELDS[key].label, tools))

    def prepare(self, path: Place) -> None:
        """Turn to the vaccine or table that the path leads to, if this page shows only one at a time."""

    def locate(self, path: Place) -> QWidget | None:
        """The widget that edits this place, with its cell made current."""
        self.prepare(path)
        content = self.widget()
        assert content
        for editor in (editor for form in self.forms for editor in form.editors):
            if editor.path[: len(path)] == path and editor.widget.isVisibleTo(content):
                return editor.widget
        for panel in (panel for panel in self.panels if panel.isVisibleTo(content)):
            if cell := panel.sheet.cell_of(path):
                panel.view.go_to(*cell)
            if cell or panel.sheet.path[: len(path)] == path:
                return panel.view
        return None
