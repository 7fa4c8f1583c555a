"""The one setting that says how cautious the plan is."""

from vaxgui.scenario.fields import SECTIONS
from vaxgui.ui.document import Document
from vaxgui.ui.editor.page import EditorPage


class RiskPage(EditorPage):
    title = SECTIONS["risk"]

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._form = self.add_form(explained=True)
        self._form.add_section("risk")
        self._risk = next(editor for editor in self._form.editors if editor.path == ("risk",))
        self.column.addStretch()
        document.changed.connect(self._show_any_risk)
        self._show_any_risk()

    def _show_any_risk(self) -> None:
        """Only a scenario that has a risk shows it."""
        self._form.set_shown(self._risk, self.document.data.get("risk") is not None)
