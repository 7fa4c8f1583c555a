"""The one setting that says how cautious the plan is."""

from vaxgui.scenario.fields import FIELDS, SECTIONS
from vaxgui.scenario.generators import USUAL_RISK, with_risk
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui.document import Document
from vaxgui.ui.editor.page import EditorPage
from vaxgui.ui.widgets.labels import Notice, button


class RiskOffer(Notice):
    """Shown while the scenario asks for a fixed plan."""

    def __init__(self, document: Document) -> None:
        title = tr("Use {risk} risk", risk=formats.percent(USUAL_RISK))
        help = tr("This also removes the second-dose reserve, which is then needless.")
        super().__init__(button(title, help, self._switch), colour="blue")
        self._document = document
        document.changed.connect(self.refresh)

    def _switch(self) -> None:
        self._document.change(FIELDS["risk"].label, with_risk(self._document.data))

    def refresh(self) -> None:
        offer = tr("This plan is fixed in advance. Set a risk, and it adapts as deliveries come.")
        self.say(offer if self._document.data.get("risk") is None else "")


class RiskPage(EditorPage):
    title = SECTIONS["risk"]

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.column.addWidget(offer := RiskOffer(document))
        offer.refresh()
        self.add_form(explained=True).add_section("risk")
        self.column.addStretch()
