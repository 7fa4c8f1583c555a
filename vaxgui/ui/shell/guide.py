"""The planner's guide, read from the same Markdown pages as the documentation."""

import re

from PySide6.QtCore import QObject, Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut, QTextBlock, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QApplication, QDialog, QListWidget, QTextBrowser, QWidget

from vaxgui.files import resource
from vaxgui.languages import guide_page
from vaxgui.text.translation import tr
from vaxgui.ui.widgets.labels import row

FIRST_PAGE = "index.md"
_HEADING = re.compile(r"^#+ (.+)", re.MULTILINE)
_CODE = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)
_LINK = re.compile(r"\]\(([\w-]+\.md)")


def _english(page: str) -> str:
    return _CODE.sub("", resource("guide", "en", page).read_text("utf-8"))


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-")


def pages() -> list[str]:
    """In the order in which the first page names them."""
    present = sorted(path.name for path in resource("guide", "en").glob("*.md"))
    named = [FIRST_PAGE, *_LINK.findall(_english(FIRST_PAGE)), *present]
    return [page for page in dict.fromkeys(named) if page in present]


class GuideWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Guide"))
        self._pages = pages()
        self.contents, self.text = QListWidget(), QTextBrowser(openLinks=False)
        self.contents.setWordWrap(True)
        self.contents.setSpacing(3)
        self.contents.addItems(
            [_HEADING.findall(guide_page(page).read_text("utf-8"))[0] for page in self._pages]
        )
        self.contents.currentRowChanged.connect(self._load)
        self.text.anchorClicked.connect(self._follow)
        for widget in (self.contents, self.text):
            widget.setAccessibleName(self.windowTitle())
        letter = self.fontMetrics().horizontalAdvance("0")
        self.contents.setFixedWidth(28 * letter)
        self.setLayout(row(self.contents, self.text))
        room = self.screen().availableSize()
        self.resize(min(130 * letter, room.width()), room.height() * 4 // 5)

    def show_topic(self, page: str, heading: str = "") -> None:
        """A translation has the English page's headings, in the same order, so those name its parts too."""
        self.show()
        self.activateWindow()
        self.contents.setCurrentRow(self._pages.index(page) if page in self._pages else 0)
        english = _HEADING.findall(_english(self._pages[self.contents.currentRow()]))
        blocks = [block for block in self._blocks() if block.blockFormat().headingLevel()]
        named = [*zip(english, blocks, strict=False), *((block.text(), block) for block in blocks)]
        block = next((block for title, block in named if _anchor(title) == _anchor(heading)), blocks[0])
        self.text.setTextCursor(QTextCursor(block))
        top = self.text.document().documentLayout().blockBoundingRect(block).top()
        self.text.verticalScrollBar().setValue(round(top) - 12)
        self.text.setFocus()

    def _load(self, place: int) -> None:
        document = self.text.document()
        text = guide_page(self._pages[place]).read_text("utf-8")
        document.setMarkdown(text, QTextDocument.MarkdownFeature.MarkdownDialectGitHub)
        document.setDocumentMargin(16)
        for block in self._blocks():
            if (style := block.blockFormat()).headingLevel():
                style.setTopMargin(18)
                style.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(style)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(5)
                look.setBorderCollapse(True)
                look.setBorderBrush(self.palette().mid())
                table.setFormat(look)

    def _blocks(self) -> list[QTextBlock]:
        document = self.text.document()
        return [document.findBlockByNumber(number) for number in range(document.blockCount())]

    def _follow(self, link: QUrl) -> None:
        if (page := link.path() or self._pages[self.contents.currentRow()]) in self._pages:
            self.show_topic(page, link.fragment())


def show_guide(parent: QWidget, page: str = FIRST_PAGE, heading: str = "") -> None:
    guide = parent.findChild(GuideWindow, options=Qt.FindChildOption.FindDirectChildrenOnly)
    (guide or GuideWindow(parent)).show_topic(page, heading)


class DialogHelp(QObject):
    """Gives F1 to each of the window's dialogs, since they keep its own keys from it."""

    PAGES = (("vaxgui.ui.live", "live-campaign.md"), ("vaxgui.ui.importing", "importing.md"))

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._equip)

    def _equip(self, _: QWidget | None, focused: QWidget | None) -> None:
        dialog = focused.window() if focused else None
        if isinstance(dialog, QDialog) and dialog.isModal() and not dialog.property("has_help"):
            dialog.setProperty("has_help", True)
            module = type(dialog).__module__
            page = next((page for package, page in self.PAGES if module.startswith(package)), FIRST_PAGE)
            QShortcut(QKeySequence("F1"), dialog).activated.connect(lambda: show_guide(dialog, page))
