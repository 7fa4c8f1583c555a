"""The controls for how a file is read. They show what was detected until the user chooses otherwise."""

import dataclasses
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFormLayout, QLayout, QSpinBox, QWidget

from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.paths import as_date
from vaxgui.sheets.importing import size
from vaxgui.sheets.importing.decoding import CODE_PAGES
from vaxgui.text.dates import ORDERS
from vaxgui.text.questions import quoted
from vaxgui.text.translation import marked, tr, trn
from vaxgui.ui.importing.pickers import ColumnsPicker, Picker
from vaxgui.ui.importing.preview import Preview, Request
from vaxgui.ui.widgets.cell_text import read, shown
from vaxgui.ui.widgets.date_edit import DateEdit
from vaxgui.ui.widgets.labels import button, caption, label, row

Box = TypeVar("Box", QSpinBox, QDoubleSpinBox)
_SWITCHES = {
    "fill_down": marked("An empty cell is the one above it"),
    "skip_unreadable": marked("Leave out rows that cannot be read"),
    "keep_totals": marked("Count rows that look like totals"),
}
# What no longer makes sense once the table is another one.
_OF_THE_TABLE = ("date", "doses", "vaccine", "expires", "region", "where", "exclude", "add_up", "rename")


class ChoicesForm(QWidget):
    """`controls` has the widget of each choice."""

    changed = Signal()

    def __init__(self, request: Request, with_vaccines: bool) -> None:
        super().__init__()
        self.request, self._first = request, request.choices
        self.controls: dict[str, Any] = {}
        self.wrong_date = ""
        self._values: dict[str, list[str]] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 8, 0)
        self._form.setVerticalSpacing(4)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._add_table(with_vaccines)
        self._add_rows()
        self._add_spelling()
        for choice in ("across", "date", "cumulative", "since", "until", "date_order", "year"):
            self._form.setRowVisible(self.controls[choice], self._first.kind != "population")

    def choose(self, choice: str, value: Any) -> None:
        """Change one choice, and forget those that depended on it."""
        changes = {choice: value}
        if choice in ("sheet", "delimiter", "encoding", "header_row", "across"):
            changes = {name: getattr(self._first, name) for name in _OF_THE_TABLE} | changes
        if choice in ("sheet", "delimiter"):
            changes |= {"header_row": None, "across": None}
        if choice == "doses":
            changes |= {"cumulative": None, "multiply": None}
        own = {choice: changes.pop(choice)} if choice in ("delimiter", "encoding") else {}
        self._change(changes, own)

    def start_again(self) -> None:
        """Forget every answer and choice but the dates."""
        dates = {choice: getattr(self.request.choices, choice) for choice in ("since", "until")}
        self.request = Request(self._first)
        self._change(dates)

    def _change(self, choices: dict[str, Any], own: dict[str, Any] | None = None) -> None:
        self.request = dataclasses.replace(
            self.request, choices=dataclasses.replace(self.request.choices, **choices), **own or {}
        )
        self.changed.emit()

    def _line(self, title: str, choice: str, control: QWidget, layout: QLayout | None = None) -> None:
        control.setAccessibleName(title)
        self.controls[choice] = control
        if layout:
            self._form.addRow(title, layout)
        else:
            self._form.addRow(title, control)

    def _setter(self, choice: str) -> Callable[[Any], None]:
        return lambda value: self.choose(choice, value)

    def _picker(self, title: str, choice: str, *entries: tuple[str, Any]) -> None:
        self._line(title, choice, Picker(title, self._setter(choice), entries))

    def _heading(self, text: str) -> None:
        heading = label(text, bold=True)
        heading.setContentsMargins(0, 8 if self.controls else 0, 0, 0)
        self._form.addRow(heading)

    def _add_table(self, with_vaccines: bool) -> None:
        self._heading(tr("The table"))
        self._picker(tr("Sheet"), "sheet")
        header = _with_zero_as(tr("(none)"), QSpinBox(maximum=size.ROWS))
        header.valueChanged.connect(self._setter("header_row"))
        self._line(tr("Header row"), "header_row", header)
        self._picker(
            tr("Dates run"), "across", (tr("Down the rows"), False), (tr("Across the columns"), True)
        )
        self._picker(tr("Dates"), "date")
        doses = Picker(tr("Figures"), self._setter("doses"))
        self._several = ColumnsPicker(tr("Several…"), self._setter("doses"))
        self._doses_row = row(doses, self._several)
        self._doses_row.setStretch(0, 1)
        self._line(tr("Figures"), "doses", doses, self._doses_row)
        for title, choice, wanted in (
            (tr("Vaccine"), "vaccine", with_vaccines),
            (tr("Expires"), "expires", self._first.expires is None),
            (tr("Region"), "region", self._first.region is None),
        ):
            self._picker(title, choice)
            self._form.setRowVisible(self.controls[choice], wanted)
        kinds = (tr("Each for its own date"), False), (tr("Running totals"), True)
        self._picker(tr("Figures are"), "cumulative", *kinds)

    def _add_rows(self) -> None:
        self._heading(tr("Which rows"))
        self._line(tr("Only where"), "where", Picker(tr("Only where"), lambda _: self._offer_values()))
        self._negated = Picker(
            tr("Is or is not"), lambda _: self._offer_values(), [(tr("is"), False), (tr("is not"), True)]
        )
        self.controls["value"] = Picker(tr("Value to filter by"), self._filter)
        self._form.addRow(self._negated, self.controls["value"])
        self._filters = caption()
        self._filters_row = row(
            self._filters,
            button(tr("Clear"), tr("Count all rows"), lambda: self._change({"where": (), "exclude": ()})),
        )
        self._filters_row.setStretch(0, 1)
        self._form.addRow(self._filters_row)
        self._form.setRowVisible(self._filters_row, False)
        for title, choice in ((tr("First date"), "since"), (tr("Last date"), "until")):
            edit = DateEdit()
            if date := getattr(self.request.choices, choice):
                edit.setText(shown(date.isoformat(), FIELDS["start"]))
            edit.editingFinished.connect(self.take_dates)
            edit.picked.connect(self.take_dates)
            self._line(title, choice, edit)

    def _add_spelling(self) -> None:
        self._heading(tr("How it is written"))
        detect = tr("Detect"), None
        self._picker(
            tr("Date order"), "date_order", detect, *((tr(text), own) for own, text in ORDERS.items())
        )
        years = range(limits.FIRST_YEAR + 50, limits.FIRST_YEAR + 110)
        self._picker(tr("First year"), "year", detect, *((str(year), year) for year in years))
        self._picker(tr("Numbers"), "decimal", detect, ("1,234.5", "."), ("1.234,5", ","))
        factor = _with_zero_as(tr("Detect"), QDoubleSpinBox(maximum=1e9, decimals=1))
        factor.valueChanged.connect(lambda value: self.choose("multiply", value or None))
        self._line(tr("Multiply by"), "multiply", factor)
        encodings = ((name, name) for name in ("utf-8", "utf-16", *CODE_PAGES))
        self._picker(tr("Encoding"), "encoding", detect, *encodings)
        signs = (tr("Tab"), "\t"), (tr("Space"), " "), *((sign, sign) for sign in ",;|")
        self._picker(tr("Separator"), "delimiter", detect, *signs)
        for choice, text in _SWITCHES.items():
            self.controls[choice] = box = QCheckBox(tr(text))
            box.clicked.connect(
                lambda *_, choice=choice: self.choose(choice, self.controls[choice].isChecked())
            )
            self._form.addRow(box)

    def take_dates(self) -> None:
        texts = {choice: self.controls[choice].text().strip() for choice in ("since", "until")}
        dates = {choice: as_date(read(text, FIELDS["start"])) for choice, text in texts.items()}
        wrong = next((text for choice, text in texts.items() if text and not dates[choice]), "")
        if wrong != self.wrong_date or any(
            getattr(self.request.choices, key) != date for key, date in dates.items()
        ):
            self.wrong_date = wrong
            self._change(dates)

    def _offer_values(self) -> None:
        column, picker = self.controls["where"].value(), self.controls["value"]
        picker.offer(
            [
                (tr("(anything)"), None),
                *((text or tr("(empty)"), text) for text in self._values.get(column, ())),
            ]
        )
        conditions = self.request.choices.exclude if self._negated.value() else self.request.choices.where
        picker.pick(dict(conditions).get(column))

    def _filter(self, value: str | None) -> None:
        """One value is wanted at a time; unwanted ones add up."""
        column, choices = self.controls["where"].value(), self.request.choices
        where = [pair for pair in choices.where if pair[0] != column]
        adding = self._negated.value() and value is not None
        exclude = [pair for pair in choices.exclude if pair[0] != column or (adding and pair[1] != value)]
        if value is not None:
            (exclude if adding else where).append((column, value))
        self._change({"where": tuple(where), "exclude": tuple(exclude)})

    def show_preview(self, preview: Preview) -> None:
        controls, choices = self.controls, preview.request.choices
        in_workbook = not preview.source.sheets[0].delimiter
        controls["sheet"].offer((sheet.name, sheet.name) for sheet in preview.source.sheets)
        for choice, visible in (
            ("sheet", in_workbook),
            ("encoding", not in_workbook),
            ("delimiter", not in_workbook),
        ):
            self._form.setRowVisible(controls[choice], visible)
        self._show_table(preview)
        self._show_filters(preview)
        controls["cumulative"].pick(preview.reading.cumulative or bool(choices.cumulative))
        for choice in ("encoding", "delimiter"):
            controls[choice].pick(getattr(preview.request, choice))
        for choice in ("date_order", "year", "decimal"):
            controls[choice].pick(getattr(choices, choice))
        _set_quietly(controls["multiply"], choices.multiply or 0)
        for choice in _SWITCHES:
            controls[choice].setChecked(getattr(choices, choice))

    def _show_table(self, preview: Preview) -> None:
        controls, reading = self.controls, preview.reading
        table = reading.table
        names = [column.name for column in table.columns]
        controls["sheet"].pick(table.sheet.name)
        _set_quietly(controls["header_row"], table.header_row)
        controls["across"].pick(table.across)
        self._form.setRowVisible(controls["date"], not table.across and self._first.kind != "population")
        self._form.setRowVisible(self._doses_row, not table.across)
        controls["date"].offer(zip(names, names, strict=True))
        controls["date"].pick(reading.date and reading.date.name)
        doses = tuple(column.name for column in reading.doses)
        several = [(trn("{n} column", "{n} columns", len(doses)), doses)] if len(doses) > 1 else []
        controls["doses"].offer([*several, *((name, (name,)) for name in names)])
        controls["doses"].pick(doses)
        self._several.offer(names, doses)
        for choice in ("vaccine", "expires", "region"):
            controls[choice].offer([(tr("(none)"), ""), *zip(names, names, strict=True)])
            controls[choice].pick(column.name if (column := getattr(reading, choice)) else "")

    def _show_filters(self, preview: Preview) -> None:
        choices, columns = preview.request.choices, self.controls["where"]
        self._values, chosen = preview.values, columns.value()
        columns.offer((name, name) for name in self._values)
        columns.pick(chosen if chosen in self._values else next(iter(self._values), None))
        self._offer_values()
        filters = [f"{name} = {quoted(value)}" for name, value in choices.where]
        filters += [f"{name} ≠ {quoted(value)}" for name, value in choices.exclude]
        self._filters.setText("; ".join(filters))
        self._form.setRowVisible(self._filters_row, bool(filters))
        if figures := preview.reading.figures:
            for choice, figure in (("since", figures[0]), ("until", figures[-1])):
                self.controls[choice].near = figure.date.isoformat()
                self.controls[choice].setPlaceholderText(shown(figure.date.isoformat(), FIELDS["start"]))


def _with_zero_as(text: str, box: Box) -> Box:
    box.setSpecialValueText(text)
    box.setKeyboardTracking(False)
    return box


def _set_quietly(box: Any, value: float) -> None:
    box.blockSignals(True)
    box.setValue(value)
    box.blockSignals(False)
