"""A table's headings."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPalette
from PySide6.QtWidgets import QHeaderView, QTableView

from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.widgets.sheet_models import SheetModel


class Header(QHeaderView):
    """Qt's own asks the model about every selected cell as it paints, which is too slow for long tables."""

    def __init__(self, orientation: Qt.Orientation, view: QTableView, sheet: SheetModel) -> None:
        super().__init__(orientation, view)
        self._sheet, self._across = sheet, orientation == Qt.Orientation.Horizontal
        self.setSectionsClickable(True)
        self.setAccessibleName(tr("Columns") if self._across else tr("Rows"))
        self.folded = False  # where room is short, each title and unit takes two lines

    def _lines(self, section: int) -> list[list[str]]:
        """Of the title, and of the unit."""
        parts = self._sheet.heading(section, self._across).partition("\n")[::2]
        return [_halves(part) if self.folded else part.splitlines() for part in parts]

    def size_of(self, section: int) -> QSize:
        title, unit = self._lines(section)
        return self.fontMetrics().size(0, "\n".join(title + unit)) + QSize(8, 8)

    def sizeHint(self) -> QSize:
        count, size = self.count(), QSize(4 * self.fontMetrics().horizontalAdvance("0"), 0)
        for section in range(max(0, count - 8), count):  # the longest row numbers, and every titled column
            size = size.expandedTo(self.size_of(section))
        return size

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        painter.fillRect(rect, self.palette().color(QPalette.ColorRole.Window))
        painter.setPen(theme.ink(self, 0.18))
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        painter.drawLine(rect.topRight(), rect.bottomRight())
        title, unit = self._lines(section)
        painter.setPen(theme.ink(self, 1 if self._across else 0.7))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, "\n".join(title + [" "] * len(unit)))
        painter.setPen(theme.ink(self, 0.7))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, "\n".join([" "] * len(title) + unit))


def _halves(text: str) -> list[str]:
    cuts = [[text[:at], text[at + 1 :]] for at, letter in enumerate(text) if letter == " " and len(text) > 9]
    return min(cuts, key=lambda lines: max(map(len, lines)), default=text.splitlines())
