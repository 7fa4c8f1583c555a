"""When the campaign runs, and for whom."""

from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.paths import is_number, rows_at, total_of
from vaxgui.ui.document import Document
from vaxgui.ui.editor.page import Page
from vaxgui.ui.widgets.cell_text import shown_count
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
                raise InputError("Mend the listed problems first, so that every figure can be converted.")
            done = wait_for(document.worker, lambda: convert(data, period))
        except InputError as error:
            tell(self.widget, f"The plan cannot be switched to {period}s.", str(error))
            return
        document.apply(f"Plan by {period}", done.data)
        notes = "\n".join(f"• {note}" for note in done.notes) or "Nothing had to be rounded."
        tell(self.widget, f"The scenario is now by {period}. Undo brings it back as it was.", notes, False)


class CampaignPage(Page):
    title = "Campaign"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        form = self.add_form()
        form.add("name")
        form.add("start")
        form.add("period", kind=PeriodEditor)
        form.add("first_dose_periods")
        form.add("population")
        notes = form.add("notes", kind=NotesEditor).widget
        notes.setFixedHeight(5 * notes.fontMetrics().lineSpacing() + 12)
        self.add_heading("groups")
        self._groups = self.add_table(("groups",), limits.GROUPS)
        self.refresh()

    def refresh(self) -> None:
        groups, population = rows_at(self.document.data, ("groups",)), self.document.data.get("population")
        total, text = total_of(groups, "size"), "Optional: without groups, all are alike."
        if groups and is_number(population):
            rest = population - total
            left = f"{shown_count(rest)} others" if rest >= 0 else f"{shown_count(-rest)} too many"
            text = f"{shown_count(total)} in groups" + (f", {left}" if rest else "")
        self._groups.summary.setText(text)
