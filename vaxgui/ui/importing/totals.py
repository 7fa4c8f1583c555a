"""Each of the file's products, its total, and the vaccine that it goes to."""

import datetime as dt
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from vaxgui.sheets.importing.preview import MOST_PRODUCTS, Preview
from vaxgui.sheets.importing.targets.target import Target
from vaxgui.sheets.importing.vocabulary import is_single_dose
from vaxgui.text.formats import count, short_day
from vaxgui.text.translation import marked, tr
from vaxgui.ui.importing.pickers import Picker

_MOST_REGIONS = 1000
_TITLES = (
    marked("In the file"),
    marked("Total"),
    marked("First date"),
    marked("Last date"),
    marked("Goes to"),
)


class TotalsTable(QTableWidget):
    def __init__(self, target: Target, mapped: Callable[[str, str | None], object]) -> None:
        undated = target.wanted.is_level and target.vaccines is None
        super().__init__(0, 2 if undated else len(_TITLES) - (target.vaccines is None))
        self._target, self._mapped = target, mapped
        self._products: list[str] = []
        self.pickers: dict[str, Picker] = {}
        self.setAccessibleName(tr("Totals"))
        self.setHorizontalHeaderLabels([tr(title) for title in _TITLES])
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        for column in range(self.columnCount()):
            modes = QHeaderView.ResizeMode
            self.horizontalHeader().setSectionResizeMode(
                column, modes.Stretch if column in (0, 4) else modes.Fixed
            )
            self.setColumnWidth(column, 14 * self.fontMetrics().horizontalAdvance("0"))

    def show_preview(self, preview: Preview) -> None:
        products = [
            product
            for product, _ in preview.totals.most_common(
                _MOST_REGIONS if self._target.vaccines is None else MOST_PRODUCTS
            )
        ]
        if products != self._products:
            self._lay_out(products)
        for row, product in enumerate(products):
            name = product or (tr("All rows") if len(products) == 1 else tr("(empty)"))
            span = preview.spans[product] if self.columnCount() > 2 else ()
            dates = (short_day(date) if date > dt.date.min else "" for date in span)
            texts = (name, count(preview.totals[product]), *dates)
            for column, text in enumerate(texts):
                item = QTableWidgetItem(text)
                if column:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.setItem(row, column, item)
        for product, picker in self.pickers.items():
            picker.pick(preview.settings.vaccines.get(product))

    def _lay_out(self, products: list[str]) -> None:
        self._products, self.pickers = products, {}
        self.setRowCount(0)
        self.setRowCount(len(products))
        if self._target.vaccines is not None:
            for row, product in enumerate(products):
                self.pickers[product] = self._picker(product, self._target.vaccines)
                self.setCellWidget(row, len(_TITLES) - 1, self.pickers[product])

    def _picker(self, product: str, vaccines: tuple[str, ...]) -> Picker:
        new = [name[:200] for name in self._products if self._target.room and name and name not in vaccines]
        entries = [(tr("Leave out"), None), *((name, name) for name in vaccines), *map(_as_new, new)]
        title = tr("Vaccine for {product}", product=product or tr("All rows"))
        return Picker(title, lambda name: self._mapped(product, name), entries)


def _as_new(name: str) -> tuple[str, str]:
    text = marked("New, single dose: {name}") if is_single_dose(name) else marked("New: {name}")
    return tr(text, name=name), name
