"""The vaccines, one at a time."""

from itertools import count

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from vaxgui.scenario import limits
from vaxgui.scenario.editing import with_rows, without
from vaxgui.scenario.generators import new_vaccine
from vaxgui.scenario.paths import Place, rows_at, value_at
from vaxgui.text.translation import marked, tr
from vaxgui.ui.document import Document
from vaxgui.ui.editor.page import EditorPage
from vaxgui.ui.widgets.form import Form, finish_typing
from vaxgui.ui.widgets.labels import button, caption, label, row


class ChosenVaccine(QObject):
    """Which vaccine the pages show."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._index = document, 0
        document.replaced.connect(self._reset)

    @property
    def index(self) -> int:
        return max(0, min(self._index, len(rows_at(self._document.data, ("vaccines",))) - 1))

    def choose(self, index: int) -> None:
        if index != self._index:
            finish_typing()
            self._index = index
            self.changed.emit()

    def _reset(self) -> None:
        self._index = 0


class VaccinePage(EditorPage):
    def __init__(self, document: Document, chosen: ChosenVaccine, *tools: QWidget) -> None:
        super().__init__(document)
        self.chosen, self.chooser = chosen, QComboBox()
        self.chooser.setAccessibleName(tr("Vaccine"))
        self.chooser.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.chooser.activated.connect(chosen.choose)
        chosen.changed.connect(self.refresh)
        top = row(label(tr("Vaccine"), bold=True), self.chooser, *tools)
        top.setStretch(1, 1)
        self.column.addLayout(top)
        self._vaccine_forms: list[Form] = []

    def add_vaccine_form(self, section: str) -> Form:
        self._vaccine_forms.append(form := self.add_form())
        form.add_section(section, "vaccines")
        return form

    def refresh(self) -> None:
        vaccines = rows_at(self.document.data, ("vaccines",))[:100]
        names = [str(value_at(vaccine, ("name",)) or tr("(unnamed)")) for vaccine in vaccines]
        if names != [self.chooser.itemText(index) for index in range(self.chooser.count())]:
            self.chooser.clear()
            self.chooser.addItems(names)
        self.chooser.setCurrentIndex(self.chosen.index)
        for form in self._vaccine_forms:
            form.move_to(("vaccines", self.chosen.index))

    def prepare(self, path: Place) -> None:
        if path[:1] == ("vaccines",) and len(path) > 1 and isinstance(path[1], int):
            self.chosen.choose(path[1])


class VaccinesPage(VaccinePage):
    title = marked("Vaccines")

    def __init__(self, document: Document, chosen: ChosenVaccine) -> None:
        add = button(tr("Add"), tr("Add a vaccine"), self.add_vaccine)
        remove = button(
            tr("Remove"), tr("Remove this vaccine, with its deliveries and actuals"), self.remove_vaccine
        )
        super().__init__(document, chosen, add, remove)
        self._add, self._remove = add, remove
        self.column.addSpacing(6)
        self._editors = self.add_vaccine_form("vaccine").editors
        self.add_title(tr("Its deliveries"))
        self.column.addWidget(caption(tr("Every delivery takes these, unless it has a figure of its own.")))
        self.add_vaccine_form("reliability")
        self.column.addStretch()
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        vaccines = rows_at(self.document.data, ("vaccines",))
        single = value_at(vaccines, (self.chosen.index, "single_dose")) is True
        for editor in (editor for editor in self._editors if editor.path[2] in ("interval", "drop_out")):
            self.set_shown(editor, not single)
        self._add.setEnabled(len(vaccines) < limits.VACCINES)
        self._remove.setEnabled(len(vaccines) > 1)

    def add_vaccine(self) -> None:
        data, vaccines = self.document.data, rows_at(self.document.data, ("vaccines",))
        taken = [value_at(vaccine, ("name",)) for vaccine in vaccines]
        names = (tr("Vaccine {n}", n=n) for n in count(len(vaccines) + 1))
        new = new_vaccine(data, next(name for name in names if name not in taken))
        origins = [*range(len(vaccines)), None]
        self.document.apply(tr("Add a vaccine"), with_rows(data, ("vaccines",), [*vaccines, new], origins))
        self.chosen.choose(len(vaccines))
        self._editors[0].widget.setFocus(Qt.FocusReason.TabFocusReason)

    def remove_vaccine(self) -> None:
        self.document.apply(
            tr("Remove a vaccine"), without(self.document.data, ("vaccines", self.chosen.index))
        )
