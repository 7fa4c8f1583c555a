"""The priority groups and, where people differ, the tables that say how: one at a time."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QComboBox, QSizePolicy

from vaxgui.scenario import limits
from vaxgui.scenario.columns import people_differ
from vaxgui.scenario.fields import FIELDS, columns_in, path_of
from vaxgui.scenario.paths import Place, is_number, rows_at, total_of, value_at
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui.editor.page import EditorPage
from vaxgui.ui.widgets.labels import button, caption, label, row
from vaxgui.ui.widgets.sheet_models import RowsModel, columns_of
from vaxgui.ui.widgets.sheet_panel import SheetPanel

TABLES = ("groups", "vaccines.eligible", "vaccines.switches", "boosters", "regions.groups")


class GroupsPart:
    """`owner` chooses the vaccine or region, for a table that lies in its row."""

    def __init__(self, page: EditorPage, import_table: Callable[[str, str], object]) -> None:
        self._page, self._document = page, page.document
        self.differ, self.chooser, self.owner = QCheckBox(tr("People differ")), QComboBox(), QComboBox()
        self.differ.setAccessibleName(self.differ.text())
        self.differ.setAccessibleDescription(
            tr("Give groups their own uptake, opening date or vaccines, or plan boosters.")
        )
        self.chooser.setAccessibleName(tr("Table to show"))
        self.owner.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._title, self._help = label(FIELDS["groups"].label, bold=True), caption()
        self._import = button(
            tr("Import…"), tr("Read it from a CSV or Excel file"), lambda: import_table("groups", "")
        )
        top = row(self._title, self.chooser, self.owner, self._import, None, self.differ)
        top.setStretch(2, 100)
        page.column.addLayout(top)
        page.column.addWidget(self._help)
        self._models: dict[str, RowsModel] = {}
        self._panels: dict[str, SheetPanel] = {}
        for signal in (self.differ.clicked, self.chooser.activated, self.owner.activated):
            signal.connect(self.refresh)
        self._document.replaced.connect(self._fold)
        self.refresh()

    def _fold(self) -> None:
        self.differ.setChecked(False)
        self.chooser.setCurrentIndex(0)
        self.refresh()

    def refresh(self) -> None:
        data = self._document.data
        in_use = people_differ(data)
        self.differ.setChecked(differ := in_use or self.differ.isChecked())
        self.differ.setEnabled(not in_use)
        keys = [key for key in TABLES if data.get("regions") or not key.startswith("regions")]
        _offer(self.chooser, [FIELDS[key].label for key in keys])
        key = keys[self.chooser.currentIndex() * differ]
        parent, _, inner = key.partition(".")
        owners = rows_at(data, (parent,))[: limits.REGIONS] if inner else []
        _offer(self.owner, [str(value_at(own, ("name",)) or tr("(unnamed)")) for own in owners])
        self.owner.setAccessibleName(tr("Region") if parent == "regions" else tr("Vaccine"))
        shown = {self._title: not differ, self.chooser: differ, self.owner: bool(inner)}
        for widget, visible in (shown | {self._import: differ and key.endswith("groups")}).items():
            widget.setVisible(visible)
        self._help.setText(FIELDS[key].help)
        self._show(key, (parent, max(0, self.owner.currentIndex()), inner) if inner else (key,), differ)

    def _show(self, key: str, path: Place, differ: bool) -> None:
        data = self._document.data
        every = {own.rpartition(".")[2]: FIELDS[own] for own in columns_in(key)}
        if key not in self._panels:
            most = limits.GROUPS if key.endswith("groups") else limits.RULES
            self._models[key] = RowsModel(self._document, path, every, most)
            self._panels[key] = self._page.add_panel(SheetPanel(self._models[key], FIELDS[key].label))
        self._models[key].show_columns(every if differ else columns_of(key, data))
        self._models[key].show_path(path)
        for other, panel in self._panels.items():
            panel.setVisible(other == key)
        groups, population = rows_at(data, ("groups",)), data.get("population")
        text = tr("Optional: without groups, all are alike.")
        if groups and is_number(population):
            total = formats.count(total_of(groups, "size"))
            text = tr("In groups: {total} of {all}", total=total, all=formats.count(population))
        self._panels["groups"].summary.setText(text)

    def prepare(self, path: Place) -> None:
        steps = tuple(step for step in path if isinstance(step, str))
        for index, key in enumerate(TABLES):
            if steps[: len(path_of(key))] == path_of(key) and index < self.chooser.count():
                self.differ.setChecked(self.differ.isChecked() or index > 0)
                self.chooser.setCurrentIndex(index)
                self.refresh()
                if "." in key and isinstance(path[1], int):
                    self.owner.setCurrentIndex(path[1])
                    self.refresh()


def _offer(box: QComboBox, texts: list[str]) -> None:
    if texts != [box.itemText(index) for index in range(box.count())]:
        current = box.currentIndex() if len(texts) == box.count() else 0
        box.clear()
        box.addItems(texts)
        box.setCurrentIndex(current)
