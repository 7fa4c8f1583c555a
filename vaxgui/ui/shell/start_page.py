"""What the window shows while no scenario is open."""

from pathlib import Path

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QAction, QFontMetrics, QIcon, QPainter, QPalette, QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from vaxgui.scenario.examples import EXAMPLES, SUMMARIES
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.shell.recent import recent_files
from vaxgui.ui.widgets.labels import button, caption, label, row

Index = QModelIndex | QPersistentModelIndex
_DETAIL, _KEY = Qt.ItemDataRole.AccessibleDescriptionRole, Qt.ItemDataRole.UserRole


class _TwoLines(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 18)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        palette, view = option.palette, option.widget
        if option.state & (QStyle.StateFlag.State_MouseOver | QStyle.StateFlag.State_HasFocus):
            painter.fillRect(option.rect, theme.colour("blue", view, 0.14))
        line = option.rect.adjusted(12, 8, -12, 0)
        for text, role, bold in (
            (index.data(), QPalette.ColorRole.Link, True),
            (index.data(_DETAIL), QPalette.ColorRole.PlaceholderText, False),
        ):
            painter.setFont(font := theme.font(view, bold=bold))
            painter.setPen(palette.color(role))
            painter.drawText(
                line, QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideMiddle, line.width())
            )
            line.translate(0, option.fontMetrics.height() + 2)


class _Choices(QListWidget):
    chosen = Signal(str)

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setItemDelegate(_TwoLines(self))
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def add(self, key: str, title: str, detail: str) -> None:
        item = QListWidgetItem(title, self)
        item.setData(_KEY, key)
        item.setData(_DETAIL, detail)

    def _choose(self, item: QListWidgetItem) -> None:
        if self.isVisible():  # one click can be both a click and an activation
            self.chosen.emit(item.data(_KEY))


class StartPage(QWidget):
    file_chosen = Signal(Path)
    example_chosen = Signal(str)

    def __init__(self, icon: QIcon, new: QAction, open: QAction) -> None:
        super().__init__()
        self.recent, self.examples = _Choices(tr("Recent files")), _Choices(tr("Examples"))
        for name, title in EXAMPLES.items():
            self.examples.add(name, tr(title), tr(SUMMARIES[name]))
        self.recent.chosen.connect(self._choose_file)
        self.examples.chosen.connect(self.example_chosen)
        self.new = button(tr("New scenario…"), "", new.trigger)
        self.open = button(tr("Open…"), "", open.trigger)
        for control in (self.new, self.open):
            control.setAutoDefault(True)
            control.setMinimumSize(140, 34)
        self._lay_out(icon)

    def _lay_out(self, icon: QIcon) -> None:
        picture, words = QLabel(), QVBoxLayout()
        picture.setPixmap(icon.pixmap(64, 64))
        words.setSpacing(0)
        words.addWidget(label("vaxgui", 2.2, bold=True))
        words.addWidget(caption(tr("Plan a vaccination campaign when supply and demand are uncertain.")))
        top = row(picture, self.new, self.open)
        top.setSpacing(12)
        top.insertLayout(1, words, 1)
        card = QWidget()
        card.setMaximumSize(940, 540)
        grid = QGridLayout(card)
        grid.setHorizontalSpacing(24)
        grid.addLayout(top, 0, 0, 1, 2)
        grid.setRowMinimumHeight(1, 18)
        for column, choices in enumerate((self.recent, self.examples)):
            grid.addWidget(label(choices.accessibleName(), 1.15, bold=True), 2, column)
            grid.addWidget(choices, 3, column)
            grid.setColumnStretch(column, 1)
        grid.addWidget(
            caption(tr("You can also drop a scenario, a workbook or a CSV file here.")), 4, 0, 1, 2
        )
        self.setLayout(row(card))

    def _choose_file(self, name: str) -> None:
        self.file_chosen.emit(Path(name))
        self._list_recent_files()

    def showEvent(self, event: QShowEvent) -> None:
        self._list_recent_files()

    def _list_recent_files(self) -> None:
        self.recent.clear()
        for path in recent_files():
            self.recent.add(str(path), path.name, str(path.parent))
        self.recent.setEnabled(self.recent.count() > 0)
        if not self.recent.count():
            self.recent.add("", "", tr("Files that you open or save will be listed here."))
