"""The scenario beside its results. Importing this is slow, so the window appears without it."""

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QSplitter

from vaxgui.ui.document import Document
from vaxgui.ui.editor.pane import EditorPane
from vaxgui.ui.results.pane import ResultsPane
from vaxgui.ui.worker import Worker

_SPLIT, _PAGE = "window/split", "window/page"


class Workspace(QSplitter):
    def __init__(self, document: Document, solver: Worker, files: Worker) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=6)
        self.editor, self.results = EditorPane(document), ResultsPane(document, solver, files)
        self.addWidget(self.editor)
        self.addWidget(self.results)
        self.setStretchFactor(1, 1)
        self.reset_layout()
        settings = QSettings()
        if isinstance(split := settings.value(_SPLIT), QByteArray):
            self.restoreState(split)
        titles = [page.title for page in self.editor.pages[:-1]]
        if (title := settings.value(_PAGE)) in titles:
            self.editor.tabs.setCurrentIndex(titles.index(title))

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
