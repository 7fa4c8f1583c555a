"""The pieces that a page of results is stacked from."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from vaxgui.report.overview import Figure, Section
from vaxgui.report.tables import Table
from vaxgui.ui import theme
from vaxgui.ui.editor.labels import caption, label
from vaxgui.ui.results.table_view import TableView


def paragraph(scale: float = 1.0, bold: bool = False) -> QLabel:
    """Wraps, can be selected, and never makes its page wider."""
    made = label(scale=scale, bold=bold, wrap=True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    made.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)
    made.setMinimumWidth(1)
    return made


def say(to: QLabel, text: str) -> None:
    to.setText(text)
    to.setVisible(bool(text))


def column(parent: QWidget | None, *widgets: QWidget, spacing: int = 4) -> QVBoxLayout:
    layout = QVBoxLayout(parent) if parent else QVBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


class FigureTile(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.value, self.detail = paragraph(0.9), paragraph(1.55, bold=True), paragraph(0.9)
        layout = column(self, self.value, self.title, self.detail, spacing=0)
        layout.setContentsMargins(9, 5, 4, 6)
        layout.addStretch()
        self.detail.setForegroundRole(caption().foregroundRole())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_figure(self, figure: Figure) -> None:
        self.title.setText(figure.label)
        self.value.setText(figure.value)
        self.detail.setText(figure.detail)
        self.setAccessibleName(f"{figure.label}: {figure.value} {figure.detail}")

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("blue", self, 0.09))
            painter.drawRoundedRect(self.rect(), 5, 5)


class Sections(QWidget):
    """Headed paragraphs in two columns, read across and then down."""

    def __init__(self) -> None:
        super().__init__()
        self._columns = [column(None, spacing=2), column(None, spacing=2)]
        self._labels: list[tuple[QLabel, QLabel]] = []
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 0, 2, 0)
        layout.setSpacing(18)
        for side in self._columns:
            side.addStretch()
            layout.addLayout(side, 1)

    def show_sections(self, sections: Sequence[Section]) -> None:
        while len(self._labels) < len(sections):
            side = self._columns[len(self._labels) % 2]
            self._labels.append((paragraph(bold=True), paragraph()))
            self._labels[-1][1].setContentsMargins(0, 0, 0, 10)
            for made in self._labels[-1]:
                made.setSizePolicy(_following_width())
                side.insertWidget(side.count() - 1, made)
        for index, (title, body) in enumerate(self._labels):
            section = sections[index] if index < len(sections) else Section("", "", ())
            say(title, section.title)
            say(body, "\n".join(section.sentences))
        self.setVisible(bool(sections))


def _following_width() -> QSizePolicy:
    policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    policy.setHeightForWidth(True)
    return policy


class TableBlock(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.view, self.note = paragraph(bold=True), TableView(), caption()
        self.note.setFont(theme.font(self, 0.9))
        column(self, self.title, self.view, self.note).setStretch(1, 1)

    def show_table(self, table: Table, titled: bool) -> None:
        say(self.title, table.title if titled else "")
        self.view.show_table(table)
        self.view.setVisible(table.row_count > 0)
        say(self.note, table.note if table.note or table.row_count else "There is nothing to list.")
