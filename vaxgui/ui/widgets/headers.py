"""A table's headings."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPalette
from PySide6.QtWidgets import QHeaderView, QTableView

from vaxgui.ui import theme
from vaxgui.ui.widgets.sheet_models import SheetModel


class Header(QHeaderView):
    """Qt's own asks the model about every selected cell as it paints, which is too slow for long tables."""

    def __init__(self, orientation: Qt.Orientation, view: QTableView, sheet: SheetModel) -> None:
        super().__init__(orientation, view)
        self._sheet, self._across = sheet, orientation == Qt.Orientation.Horizontal
        self.setSectionsClickable(True)
        self.setAccessibleName("Columns" if self._across else "Rows")

    def size_of(self, section: int) -> QSize:
        return self.fontMetrics().size(0, self._sheet.heading(section, self._across)) + QSize(8, 8)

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
        title, _, unit = self._sheet.heading(section, self._across).partition("\n")
        painter.setPen(theme.ink(self, 1 if self._across else 0.7))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, f"{title}\n " if unit else title)
        if unit:
            painter.setPen(theme.ink(self, 0.7))
            painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, f" \n{unit}")
