"""The one setting that says how cautious the plan is."""

from vaxgui.scenario.fields import SECTIONS
from vaxgui.ui.document import Document
from vaxgui.ui.editor.page import EditorPage


class RiskPage(EditorPage):
    title = SECTIONS["risk"]

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.add_form(explained=True).add_section("risk")
        self.column.addStretch()
