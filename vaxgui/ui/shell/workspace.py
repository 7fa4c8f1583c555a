"""The scenario beside its results. Importing this is slow, so the window appears without it."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from vaxgui.scenario.paths import value_at
from vaxgui.text.translation import tr
from vaxgui.ui.document import Document
from vaxgui.ui.editor.pane import EditorPane
from vaxgui.ui.live.actions import live_actions
from vaxgui.ui.results.pages import TABS
from vaxgui.ui.results.pane import ResultsPane
from vaxgui.ui.shell.guide import FIRST_PAGE
from vaxgui.ui.specialist import remember_specialist
from vaxgui.ui.widgets.form import finish_typing
from vaxgui.ui.widgets.messages import Role, ask, tell
from vaxgui.ui.worker import Worker

_SPLIT, _PAGE = "window/split", "window/page"
_KINDS = {Role.YesRole: "deliveries", Role.NoRole: "capacity", Role.ActionRole: "regions"}


class Workspace(QSplitter):
    def __init__(self, document: Document, solver: Worker, files: Worker) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=6)
        self.editor, self.results = EditorPane(document), ResultsPane(document, solver, files)
        self._document, self._files = document, files
        self.live_actions = live_actions(self, document, self.results, files)
        self.editor.import_asked.connect(lambda kind, text: self.import_table(kind, text=text or None))
        self.addWidget(self.editor)
        self.addWidget(self.results)
        self.setStretchFactor(1, 1)
        self.reset_layout()
        settings = QSettings()
        if isinstance(split := settings.value(_SPLIT), QByteArray):
            self.restoreState(split)
        titles = [page.title for page in self.editor.pages[:-1]]
        if (title := settings.value(_PAGE)) in titles and self.editor.tabs.isTabVisible(titles.index(title)):
            self.editor.tabs.setCurrentIndex(titles.index(title))
        self._on_results = False
        self.results.page_clicked.connect(self._turn_to_results)
        self.editor.tabs.buttons.idClicked.connect(self._turn_to_editor)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow_focus)

    def _turn_to_results(self) -> None:
        self._on_results = True

    def _turn_to_editor(self) -> None:
        self._on_results = False

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        """Coming back from another window, or a menu, is no choice of a side."""
        if old and new and self.isAncestorOf(old) and self.isAncestorOf(new):
            self._on_results = self.results.isAncestorOf(new)

    def show_specialist(self, on: bool) -> None:
        remember_specialist(on)
        self.editor.show_specialist(on)
        self.results.show_specialist(on)

    def import_table(self, kind: Any, path: Path | None = None, text: str | None = None) -> None:
        from vaxgui.ui.importing.dialog import import_table

        finish_typing()
        vaccine = ("vaccines", self.editor.vaccine.index)
        self.editor.reveal(
            {"deliveries": (*vaccine, kind), "capacity": (kind,), "groups": (kind,)}.get(kind, ("regions",))
        )
        name = str(value_at(self._document.data, (*vaccine, "name")) or "")
        if dialog := import_table(self, self._document, self._files, kind, path, text, name or None):
            dialog.imported.connect(self.editor.reveal)

    def import_clipboard(self, kind: str) -> None:
        if (text := QApplication.clipboard().text()).strip():
            self.import_table(kind, text=text)
        else:
            tell(self, tr("The clipboard holds no table. Copy the cells, with their headings."))

    def import_file(self, path: Path) -> None:
        """Into the table on screen, if it takes imports, or else into the one that the user names."""
        kind = next((panel.sheet.path[-1] for panel in self.editor.page.panels), None)
        if kind not in _KINDS.values():
            titles = dict(zip(_KINDS, (tr("Deliveries"), tr("Capacity"), tr("Regions")), strict=True))
            question = tr("What does {file} hold?", file=path.name)
            kind = _KINDS.get(ask(self, question, "", titles | {Role.RejectRole: tr("Cancel")}))
        if kind:
            self.import_table(kind, path)

    def topic(self) -> tuple[str, str]:
        """The guide's page and heading for the side that was last clicked or typed in."""
        if self._on_results:
            return "results.md", list(TABS)[self.results.tabs.currentIndex()]
        if self.editor.page is self.editor.pages[-1]:
            return "live-campaign.md", "The Actuals page"
        return FIRST_PAGE, self.editor.page.title

    def reset_layout(self) -> None:
        """The editor is just wide enough for its tabs and its widest table."""
        width = 75 * self.fontMetrics().horizontalAdvance("0") - 20
        self.setSizes([width, max(1, self.width() - width)])

    def remember_layout(self) -> None:
        QSettings().setValue(_SPLIT, self.saveState())
        QSettings().setValue(_PAGE, self.editor.page.title)

    def switch_side(self) -> None:
        """Move the keyboard's focus from the scenario to the results, or back."""
        focused = self.window().focusWidget()
        if not focused or not self.editor.isAncestorOf(focused):
            self.editor.tabs.setFocus(Qt.FocusReason.TabFocusReason)
            return
        widget = self.results.nextInFocusChain()
        while widget and widget is not self.results:
            usable = (
                widget.isVisible() and widget.isEnabled() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
            )
            if usable and self.results.isAncestorOf(widget):
                widget.setFocus(Qt.FocusReason.TabFocusReason)
                return
            widget = widget.nextInFocusChain()
