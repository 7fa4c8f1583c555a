"""The records of a campaign that is under way, one table at a time."""

from PySide6.QtWidgets import QComboBox

from vaxgui.scenario.columns import people_differ
from vaxgui.scenario.fields import FIELDS, columns_in, path_of
from vaxgui.scenario.paths import Place, rows_at
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr
from vaxgui.ui.document import Document
from vaxgui.ui.editor.page import EditorPage
from vaxgui.ui.widgets.labels import caption
from vaxgui.ui.widgets.sheet_models import columns_of
from vaxgui.ui.widgets.sheet_panel import SheetPanel

PARTS = ("progress", "opening")
_BY_GROUP = (("opening", "groups"), ("opening", "completed"))


class ActualsPage(EditorPage):
    """Update to today fills these in. Here a wrong figure can be looked up and mended."""

    title = marked("Actuals")

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        form = self.add_form()
        for part in PARTS:
            form.add_section(part)
        self._paths = [
            path_of(key) for part in PARTS for key in FIELDS if key.startswith(part) and columns_in(key)
        ]
        self.chooser, self._help = QComboBox(maxVisibleItems=len(self._paths)), caption()
        self.chooser.setAccessibleName(tr(self.title))
        self.chooser.activated.connect(self.refresh)
        self.column.addWidget(self.chooser)
        self.column.addWidget(self._help)
        self._listed: list[Place] = []
        self._tables: dict[tuple[object, ...], SheetPanel] = {}
        self.refresh()

    def refresh(self) -> None:
        data, form = self.document.data, self.forms[0]
        for editor in form.editors:
            form.set_shown(editor, bool(data.get(str(editor.path[0]))))
        listed = [path for path in self._paths if data.get(str(path[0])) and self._is_useful(path)]
        if listed != self._listed:
            self._listed = listed
            self.chooser.clear()
            self.chooser.addItems([""] * len(listed))
        for index, path in enumerate(listed):
            field = FIELDS[".".join(map(str, path))]
            self.chooser.setItemText(index, f"{field.label} ({formats.count(len(rows_at(data, path)))})")
            if index == self.chooser.currentIndex():
                self._help.setText(field.help)
                self._show(path)

    def _is_useful(self, path: Place) -> bool:
        data = self.document.data
        return path not in _BY_GROUP or bool(rows_at(data, path)) or people_differ(data)

    def _show(self, path: Place) -> None:
        key = path, *columns_of(".".join(map(str, path)), self.document.data)
        if key not in self._tables:
            self._tables[key] = self.add_table(path)
        for other, panel in self._tables.items():
            panel.setVisible(other == key)

    def prepare(self, path: Place) -> None:
        if path[:2] in self._listed:
            self.chooser.setCurrentIndex(self._listed.index(path[:2]))
            self.refresh()
