import datetime as dt

import pytest
from PySide6.QtWidgets import QApplication

from tests.ui.keyboard import activate, press
from vaxgui.report.tables import Table, counts, dates, percents, texts
from vaxgui.text import formats
from vaxgui.text.habits import habits_of
from vaxgui.ui.results.table_view import TableView

ROWS = 5_000


@pytest.fixture
def view(qtbot):
    formats.use_locale("en", habits_of("de_DE"))
    view = TableView()
    qtbot.addWidget(view)
    view.resize(600, 300)
    columns = [
        dates("date", "Date", (dt.date(2027, 1, 1) + dt.timedelta(days=row) for row in range(ROWS))),
        texts("vaccine", "Vaccine", ["=1+1"] * ROWS),
        counts("doses", "Doses", range(1000, 1000 + ROWS), summed=True),
        percents("used", "Used", [0.125] * ROWS),
    ]
    view.show_table(Table("t", "Slots", columns))
    activate(qtbot, view)
    return view


def test_cells_are_in_the_locale_and_appear_wherever_the_view_goes(view):
    assert [view.item(0, column).text() for column in (1, 2, 3)] == ["=1+1", "1.000", "12,5%"]
    assert view.item(ROWS // 2, 0) is None
    press("Ctrl+End")
    assert [view.item(ROWS, column).text() for column in (0, 2)] == ["Total", "17.497.500"]


def test_a_copy_pastes_as_dates_numbers_and_inert_text(view):
    press("Ctrl+A", "Ctrl+C")
    lines = QApplication.clipboard().text().splitlines()
    assert lines[:2] == ["Date\tVaccine\tDoses\tUsed", "2027-01-01\t'=1+1\t1000\t12,5%"]
    assert len(lines) == ROWS + 2
