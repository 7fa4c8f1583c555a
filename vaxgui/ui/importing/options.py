"""How the file is laid out and written. These are seldom needed, and show what was detected."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.mapping import Mapping
from vaxgui.scenario.paths import as_date
from vaxgui.sheets.importing.editing import edited
from vaxgui.sheets.importing.preview import Preview, Request
from vaxgui.sheets.importing.source import size
from vaxgui.sheets.importing.source.decoding import CODE_PAGES
from vaxgui.text.dates import ORDERS
from vaxgui.text.translation import marked, tr
from vaxgui.ui.importing.pickers import Picker
from vaxgui.ui.widgets.cell_text import read, shown
from vaxgui.ui.widgets.date_edit import DateEdit
from vaxgui.ui.widgets.labels import button, check_box

Box = TypeVar("Box", QSpinBox, QDoubleSpinBox)
_SWITCHES = {
    "fill_down": marked("An empty cell is the one above it"),
    "keep_totals": marked("Count rows that look like totals"),
    "count_rows": marked("Each row is one dose"),
}
_OF_THE_FILE = ("encoding", "delimiter", "since", "until", "mode")
_OF_THE_LAYOUT = ("sheet", "header_row", "across")


class OptionsForm(QWidget):
    """Holds the `request`. `controls` has the widget of each choice."""

    changed = Signal()

    def __init__(self, request: Request, dated: bool) -> None:
        super().__init__()
        self.request = request
        self.controls: dict[str, Any] = {}
        self.wrong_date = ""
        self._form = QFormLayout(self)
        self._form.setContentsMargins(8, 0, 0, 0)
        self._form.setVerticalSpacing(4)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._add_layout()
        self._add_spelling()
        again = button(tr("Start again"), tr("Forget the answers and choices"), lambda: self.use(Mapping()))
        self._form.addRow(again)
        for choice in ("across", "cumulative", "since", "until", "date_order", "year"):
            self._form.setRowVisible(self.controls[choice], dated)

    def use(self, mapping: Mapping) -> None:
        self.request = replace(self.request, mapping=mapping)
        self.changed.emit()

    def choose(self, choice: str, value: Any) -> None:
        """Another table has other columns, so what was said of these is forgotten."""
        mapping = self.request.mapping or Mapping()
        if choice in (*_OF_THE_LAYOUT, "delimiter", "encoding"):
            kept = _OF_THE_LAYOUT if choice in ("header_row", "across") else ()
            mapping = Mapping(**{key: getattr(mapping, key) for key in kept})
        if choice in _OF_THE_FILE:
            self.request = replace(self.request, **{choice: value})
        self.use(mapping if choice in _OF_THE_FILE else edited(mapping, choice, value))

    def _line(self, title: str, choice: str, control: QWidget) -> None:
        control.setAccessibleName(title)
        self.controls[choice] = control
        self._form.addRow(title, control)

    def _setter(self, choice: str) -> Callable[[Any], None]:
        return lambda value: self.choose(choice, value)

    def _picker(self, title: str, choice: str, *entries: tuple[str, Any]) -> None:
        self._line(title, choice, Picker(title, self._setter(choice), entries))

    def _add_layout(self) -> None:
        for title, choice in ((tr("First date"), "since"), (tr("Last date"), "until")):
            edit = DateEdit()
            if date := getattr(self.request, choice):
                edit.setText(shown(date.isoformat(), FIELDS["start"]))
            edit.editingFinished.connect(self.take_dates)
            edit.picked.connect(self.take_dates)
            self._line(title, choice, edit)
        self._picker(tr("Sheet"), "sheet")
        header = _with_zero_as(tr("(none)"), QSpinBox(maximum=size.ROWS))
        header.valueChanged.connect(self._setter("header_row"))
        self._line(tr("Header row"), "header_row", header)
        ways = (tr("Down the rows"), False), (tr("Across the columns"), True)
        self._picker(tr("Dates run"), "across", *ways)
        kinds = (tr("Each for its own date"), False), (tr("Running totals"), True)
        self._picker(tr("Figures are"), "cumulative", *kinds)

    def _add_spelling(self) -> None:
        detect = tr("Detect"), None
        factor = _with_zero_as(tr("Detect"), QDoubleSpinBox(maximum=1e9, decimals=1))
        factor.valueChanged.connect(lambda value: self.choose("multiply", value or None))
        self._line(tr("Multiply by"), "multiply", factor)
        self._picker(
            tr("Date order"), "date_order", detect, *((tr(text), own) for own, text in ORDERS.items())
        )
        years = range(limits.FIRST_YEAR + 50, limits.FIRST_YEAR + 110)
        self._picker(tr("First year"), "year", detect, *((str(year), year) for year in years))
        self._picker(tr("Numbers"), "decimal", detect, ("1,234.5", "."), ("1.234,5", ","))
        encodings = ((name, name) for name in ("utf-8", "utf-16", *CODE_PAGES))
        self._picker(tr("Encoding"), "encoding", detect, *encodings)
        signs = (tr("Tab"), "\t"), (tr("Space"), " "), *((sign, sign) for sign in ",;|")
        self._picker(tr("Separator"), "delimiter", detect, *signs)
        for choice, text in _SWITCHES.items():
            self.controls[choice] = check_box(tr(text), "", self._setter(choice))
            self._form.addRow(self.controls[choice])

    def take_dates(self) -> None:
        texts = {choice: self.controls[choice].text().strip() for choice in ("since", "until")}
        dates: dict[str, Any] = {
            choice: as_date(read(text, FIELDS["start"])) for choice, text in texts.items()
        }
        wrong = next((text for choice, text in texts.items() if text and not dates[choice]), "")
        if wrong != self.wrong_date or replace(self.request, **dates) != self.request:
            self.wrong_date, self.request = wrong, replace(self.request, **dates)
            self.changed.emit()

    def show_preview(self, preview: Preview) -> None:
        self.request = preview.request
        controls, mapping, reading = self.controls, preview.mapping, preview.reading
        in_workbook = not preview.source.sheets[0].delimiter
        controls["sheet"].offer((sheet.name, sheet.name) for sheet in preview.source.sheets)
        controls["sheet"].pick(reading.table.sheet.name)
        self._form.setRowVisible(controls["sheet"], in_workbook)
        for choice in ("encoding", "delimiter"):
            self._form.setRowVisible(controls[choice], not in_workbook)
            controls[choice].pick(getattr(preview.request, choice))
        _set_quietly(controls["header_row"], reading.table.header_row)
        _set_quietly(controls["multiply"], mapping.multiply or 0)
        controls["across"].pick(reading.table.across)
        controls["cumulative"].pick(bool(reading.mapping.cumulative or mapping.cumulative))
        for choice in ("date_order", "year", "decimal"):
            controls[choice].pick(getattr(mapping, choice))
        for choice in _SWITCHES:
            controls[choice].setChecked(getattr(mapping, choice))
        for choice, figure in zip(
            ("since", "until"), reading.figures[:1] + reading.figures[-1:], strict=False
        ):
            controls[choice].near = figure.date.isoformat()
            controls[choice].setPlaceholderText(shown(figure.date.isoformat(), FIELDS["start"]))


def _with_zero_as(text: str, box: Box) -> Box:
    box.setSpecialValueText(text)
    box.setKeyboardTracking(False)
    return box


def _set_quietly(box: Any, value: float) -> None:
    box.blockSignals(True)
    box.setValue(value)
    box.blockSignals(False)
