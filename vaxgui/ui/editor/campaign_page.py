"""When the campaign runs, and for whom."""

from collections.abc import Callable
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario.fields import SECTIONS
from vaxgui.scenario.paths import Place
from vaxgui.text.translation import tr
from vaxgui.ui.document import Document
from vaxgui.ui.editor.groups_part import GroupsPart
from vaxgui.ui.editor.page import EditorPage
from vaxgui.ui.widgets.field_editors import ChoiceEditor, NotesEditor
from vaxgui.ui.widgets.messages import tell
from vaxgui.ui.widgets.waiting import wait_for


class PeriodEditor(ChoiceEditor):
    """Every length in the scenario is in periods, so another period converts them all."""

    def store(self, value: Any) -> None:
        if self.value not in ("day", "week"):
            super().store(value)
        elif value != self.value:
            self._convert(value)
        self.refresh()

    def _convert(self, period: str) -> None:
        from vaxgui.scenario.conversion import convert  # NumPy would delay the first window

        document, data = self.document, self.document.data
        try:
            if document.problems:
                raise InputError(tr("Mend the listed problems first, so that every figure can be converted."))
            done = wait_for(document.worker, lambda: convert(data, period))
        except InputError as error:
            tell(self.widget, tr("The scenario cannot be converted."), str(error))
            return
        document.change(self.field.label, done.data)
        notes = "\n".join(f"• {note}" for note in done.notes) or tr("Nothing had to be rounded.")
        tell(self.widget, tr("The scenario was converted. Undo brings it back as it was."), notes, False)


class CampaignPage(EditorPage):
    title = SECTIONS["campaign"]

    def __init__(self, document: Document, import_table: Callable[[str, str], object]) -> None:
        super().__init__(document)
        self.add_form().add_section("campaign", period=PeriodEditor, notes=NotesEditor)
        self.groups = GroupsPart(self, import_table)

    def refresh(self) -> None:
        self.groups.refresh()

    def prepare(self, path: Place) -> None:
        self.groups.prepare(path)
