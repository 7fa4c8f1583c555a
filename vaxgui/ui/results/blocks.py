"""The pieces that a page of results is stacked from."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from vaxgui.report.headline import Figure, Tone
from vaxgui.report.tables import Table
from vaxgui.report.this_week import Section
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.results.table_view import TableView
from vaxgui.ui.widgets.labels import caption, label

_TONE_COLOURS: dict[Tone, str] = {"calm": "blue", "warning": "orange", "alarm": "red"}


def paragraph(scale: float = 1.0, bold: bool = False) -> QLabel:
    """Wraps, and never makes its page wider."""
    made = label(scale=scale, bold=bold, wrap=True)
    made.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)
    made.setMinimumWidth(1)
    return made


def say(to: QLabel, text: str) -> None:
    to.setText(text)
    to.setVisible(bool(text))


def shortened(message: str) -> str:
    """As much of a failure as leaves room for the results."""
    start = "\n".join(message.splitlines()[:6])[:700]
    return start + "…" * (start != message.rstrip("\n"))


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
        self.tone: Tone = "calm"
        self.title, self.value, self.detail = paragraph(0.9), paragraph(1.55, bold=True), paragraph(0.9)
        layout = column(self, self.value, self.title, self.detail, spacing=0)
        layout.setContentsMargins(9, 5, 4, 6)
        layout.addStretch()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def width_wanted(self) -> int:
        """The small print may take two lines."""
        width = self.title.fontMetrics().horizontalAdvance
        small = (self.title.text(), self.detail.text())
        words = max((width(word) for text in small for word in text.split()), default=0)
        value = self.value.fontMetrics().horizontalAdvance(self.value.text())
        return 20 + max(value, words, *(min(width(text), max(110, width(text) * 6 // 10)) for text in small))

    def show_figure(self, figure: Figure) -> None:
        self.tone = figure.tone
        self.update()
        self.title.setText(figure.label)
        self.value.setText(figure.value)
        self.detail.setText(figure.detail)
        self.setAccessibleName(f"{figure.label}: {figure.value} {figure.detail}")

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            name, calm = _TONE_COLOURS[self.tone], self.tone == "calm"
            painter.setPen(Qt.PenStyle.NoPen if calm else QPen(theme.colour(name, self), 2))
            painter.setBrush(theme.colour(name, self, 0.09 if calm else 0.22))
            painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), 5, 5)


class Tiles(QWidget):
    """In one row, or in two where they would not fit."""

    def __init__(self) -> None:
        super().__init__()
        self.tiles: list[FigureTile] = []
        self._count = 0
        self._rows = QHBoxLayout(), QHBoxLayout()
        layout = column(self, spacing=5)
        for row in self._rows:
            layout.addLayout(row)

    def show_figures(self, figures: Sequence[Figure]) -> None:
        self._count = len(figures)
        self.tiles += [FigureTile() for _ in figures[len(self.tiles) :]]
        for tile, figure in zip(self.tiles, figures, strict=False):
            tile.show_figure(figure)
        self._arrange()
        for index, tile in enumerate(self.tiles):
            tile.setVisible(index < self._count)
        self.setVisible(bool(figures))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        widths = [tile.width_wanted() for tile in self.tiles[: self._count]]
        above = len(widths) if sum(widths) + 5 * len(widths) <= self.width() else (len(widths) + 1) // 2
        for index, (tile, width) in enumerate(zip(self.tiles, widths, strict=False)):
            for row in self._rows:
                row.removeWidget(tile)
            self._rows[index >= above].addWidget(tile, width)


class Sentences(QWidget):
    """Each on a line of its own, perhaps under a title."""

    def __init__(self) -> None:
        super().__init__()
        self._title = paragraph(bold=True)
        self._lines: list[QLabel] = []
        self._layout = column(self, self._title, spacing=4)

    def say(self, sentences: Sequence[str], title: str = "") -> None:
        while len(self._lines) < len(sentences):
            self._lines.append(paragraph())
            self._layout.addWidget(self._lines[-1])
        say(self._title, title)
        for index, line in enumerate(self._lines):
            say(line, sentences[index] if index < len(sentences) else "")
        self.setVisible(bool(sentences))


class Sections(QWidget):
    """Headed paragraphs in two columns. Each goes to the shorter one."""

    def __init__(self) -> None:
        super().__init__()
        self._sides = [column(None, spacing=14), column(None, spacing=14)]
        self._blocks: list[list[Sentences]] = [[], []]
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 2, 2, 0)
        layout.setSpacing(20)
        for side in self._sides:
            side.addStretch()
            layout.addLayout(side, 1)

    def steps(self, sections: Sequence[Section]) -> Iterator[None]:
        self.setVisible(bool(sections))
        shares: list[list[Section]] = [[], []]
        for section in sections:
            min(shares, key=lambda share: sum(map(_length, share))).append(section)
        for side, blocks, share in zip(self._sides, self._blocks, shares, strict=True):
            while len(blocks) < len(share):
                blocks.append(Sentences())
                blocks[-1].setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
                side.insertWidget(side.count() - 1, blocks[-1])
            for block, section in zip(blocks, share, strict=False):
                block.say(section.sentences, section.title)
                yield
            for block in blocks[len(share) :]:
                block.say(())


def _length(section: Section) -> int:
    """About how many lines it takes."""
    return 2 + sum(len(sentence) // 55 + 1 for sentence in section.sentences)


class TableBlock(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.view, self.note = paragraph(bold=True), TableView(), caption()
        self.note.setFont(theme.font(self, 0.9))
        layout = column(self, self.title, self.view, self.note)
        layout.setStretch(1, 1)
        layout.addStretch()

    def show_table(self, table: Table, titled: bool) -> None:
        say(self.title, table.title if titled else "")
        self.view.show_table(table)
        self.view.setVisible(table.row_count > 0)
        say(self.note, table.note if table.note or table.row_count else tr("There is nothing to list."))
