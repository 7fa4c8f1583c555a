import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QWidget

from tests.samples import sample_data
from tests.sheets.importing.tables import workbook
from tests.ui.keyboard import activate, press, type_in
from vaxgui.ui.document import Document
from vaxgui.ui.importing.dialog import import_table
from vaxgui.ui.worker import Worker

REGIONS = (
    "Date\tRegion\tProduct\tDoses\n2027-03-01\tNorth\tX\t10\n2027-03-01\tSouth\tX\t25\n"
    "2027-03-08\tSouth\tY\t7\n"
)


@pytest.fixture
def document():
    return Document(sample_data())


@pytest.fixture
def preview(qtbot, document):
    parent, files = QWidget(), Worker()
    qtbot.addWidget(parent)

    def open_on(kind="deliveries", **source):
        dialog = import_table(parent, document, files, kind, **source)
        activate(qtbot, dialog)
        qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
        return dialog

    yield open_on
    files.shutdown()


def settle(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)


def choose(qtbot, dialog, picker, text):
    key = Qt.Key.Key_Down if picker.findText(text) > picker.currentIndex() else Qt.Key.Key_Up
    for _ in range(abs(picker.findText(text) - picker.currentIndex())):
        QTest.keyClick(picker, key)
        settle(qtbot, dialog)
    assert picker.currentText() == text


def click(button):
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def say_of_column(qtbot, dialog, place, *entries):
    header = dialog.cells.horizontalHeader()
    spot = QPoint(header.sectionViewportPosition(place) + 12, 8)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    menu = QApplication.activePopupWidget()
    for text in entries:
        action = next(own for own in menu.actions() if own.text() == text)
        menu.setActiveAction(action)
        QTest.keyClick(menu, Qt.Key.Key_Right if action.menu() else Qt.Key.Key_Return)
        menu = action.menu()
    settle(qtbot, dialog)


def roles(dialog):
    model = dialog.cells.model()
    return [model.headerData(at, Qt.Orientation.Horizontal)[:-2] for at in range(model.columnCount())]


def deliveries(document):
    return {vaccine.name: [row.doses for row in vaccine.deliveries] for vaccine in document.scenario.vaccines}


def test_filter_map_and_import_as_one_undo_step(qtbot, preview, document):
    dialog = preview(text=REGIONS)
    assert dialog.totals.item(0, 1).text() == "35"
    say_of_column(qtbot, dialog, 1, "Only rows with", "South")
    shown = dialog.cells.model()
    assert [shown.index(row, 1).data() for row in range(shown.rowCount())] == ["Region", "South", "South"]
    choose(qtbot, dialog, dialog.totals.pickers["X"], "Vaccine A")
    assert "Vaccine A: 25 doses, in place of 140,800" in dialog.notes.toPlainText()
    assert document.data == sample_data()
    click(dialog.import_button)
    assert deliveries(document) == {"Vaccine A": [25], "Y": [7]}
    assert document.undo_stack.count() == 1
    document.undo_stack.undo()
    assert document.data == sample_data()


def test_an_ambiguous_file_cannot_be_imported_until_it_is_answered(qtbot, preview, document, tmp_path):
    (tmp_path / "plan.csv").write_text("week;slots\n01/03/2027;1.500\n08/03/2027;2.500\n", encoding="utf-16")
    dialog = preview("capacity", path=tmp_path / "plan.csv")
    for answer in ("1 March 2027 (day first)", "1500 (decimal comma)"):
        assert not dialog.import_button.isEnabled() and dialog.question.answers[0].text().startswith(answer)
        click(dialog.question.answers[0])
        settle(qtbot, dialog)
    click(dialog.import_button)
    assert document.scenario.capacity_by_period()[:3] == [1500, 2500, 2500]


def test_one_of_several_like_sheets_is_chosen_by_an_answer(qtbot, preview, tmp_path):
    header = ["date", "doses"]
    book = workbook(March=[header, ["2027-03-01", 500]], April=[header, ["2027-04-05", 300]])
    (tmp_path / "months.xlsx").write_bytes(book)
    dialog = preview(path=tmp_path / "months.xlsx")
    assert not dialog.import_button.isEnabled()
    click(dialog.question.answers[1])
    settle(qtbot, dialog)
    assert dialog.totals.item(0, 1).text() == "300"


def test_enter_in_the_date_range_shows_new_totals_and_does_not_import(qtbot, preview, document):
    dialog = preview(text=REGIONS)
    click(dialog.options)
    dialog.form.controls["since"].setFocus()
    type_in("soon\n")
    settle(qtbot, dialog)
    assert "“soon” is not a date" in dialog.question.text() and not dialog.import_button.isEnabled()
    press("Ctrl+A")
    type_in("2/3/2027\n")
    settle(qtbot, dialog)
    assert dialog.isVisible() and dialog.preview.totals == {"Y": 7}
    press("Esc")
    assert document.undo_stack.count() == 0


def test_a_file_that_cannot_be_read_says_why(preview, tmp_path):
    dialog = preview(path=tmp_path / "gone.xlsx")
    assert "Could not read" in dialog.question.text() and not dialog.import_button.isEnabled()
    dialog.reject()


def test_a_plain_table_shows_its_roles_and_few_controls(preview):
    dialog = preview(text="Date\tNote\tDoses\n2027-03-01\tlate\t10\n2027-03-08\t\t7\n2027-03-15\t\t9\n")
    assert roles(dialog) == ["Dates", "Not read", "Figures"]
    controls = [*dialog.findChildren(QAbstractButton), *dialog.findChildren(QComboBox)]
    assert sum(own.isVisible() and bool(own.accessibleName() or own.text()) for own in controls) == 5
    assert dialog.import_button.isEnabled() and not dialog.question.isVisible()


def test_answers_are_kept_for_next_weeks_file_until_it_has_a_new_value(qtbot, preview, document):
    table = "Date\tDoses ordered\tQty received\tQC\n2027-03-01\t90\t70\tpass\n2027-03-08\t50\t40\tfail\n"
    dialog = preview(text=table)
    assert roles(dialog)[1:3] == ["?", "?"] and "“QC” has “pass” and “fail”" in dialog.question.text()
    assert dialog.question.answers[0].text() == "Qty received  →  70"
    say_of_column(qtbot, dialog, 2, "Figures")
    say_of_column(qtbot, dialog, 3, "Leave out rows with", "fail")
    assert roles(dialog) == ["Dates", "Not read", "Figures", "Filter"]
    click(dialog.import_button)
    dialog = preview(text=table + "2027-03-15\t30\t25\tpass\n")
    click(dialog.import_button)
    assert deliveries(document) == {"Vaccine A": [70, 25]} and len(document.scenario.imports) == 1
    dialog = preview(text=table + "2027-03-15\t30\t25\theld\n")
    assert "new values: “held”" in dialog.question.text() and not dialog.import_button.isEnabled()
    dialog.reject()
