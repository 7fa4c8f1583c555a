import pytest
from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QApplication, QCalendarWidget

from tests.samples import sample_data
from tests.ui.keyboard import activate, press, type_in
from vaxgui.scenario.fields import FIELDS
from vaxgui.text import formats
from vaxgui.text.habits import habits_of
from vaxgui.ui.document import Document
from vaxgui.ui.widgets.sheet_models import MatrixModel, RowsModel, columns_of
from vaxgui.ui.widgets.sheet_panel import SheetPanel
from vaxgui.ui.worker import Worker


@pytest.fixture
def document():
    return Document(sample_data())


@pytest.fixture
def table(qtbot, document):
    def make(path=("waves",), model=None, **options):
        key = ".".join(step for step in path if isinstance(step, str))
        panel = SheetPanel(model or RowsModel(document, path, columns_of(key), **options), "Table")
        qtbot.addWidget(panel)
        activate(qtbot, panel)
        panel.view.setFocus()
        panels.append(panel)
        return panel

    panels = []
    return make


def paste(text):
    QApplication.clipboard().setText(text)
    press("Ctrl+V")


def column(document, key, table="waves"):
    return [row.get(key) for row in document.data[table]]


def test_typing_edits_and_enter_moves_down(table, document):
    table().view.go_to(0, 1)
    type_in("90\n62.5%\n")
    assert column(document, "response") == [0.9, 0.625]
    assert document.undo_stack.undoText() == "Change “Response” in row 2"


def test_typing_under_the_last_row_adds_one_and_enter_returns_to_the_first_column(table, document):
    view = table().view
    view.go_to(2, 0)
    type_in("22/3/2027\t60\t5\n")
    assert document.data["waves"][2] == {"date": "2027-03-22", "response": 0.6, "response_sd": 0.05}
    assert (view.currentIndex().row(), view.currentIndex().column()) == (3, 0)


def test_escape_abandons_the_typing(table, document):
    table().view.go_to(0, 1)
    type_in("12")
    press("Esc")
    assert not document.modified


def test_a_wrong_cell_keeps_its_text_and_says_why(table, document):
    panel = table()
    panel.view.go_to(0, 1)
    type_in("<b>most\n150\n")
    assert panel.sheet.index(0, 1).data() == "<b>most"
    assert panel.sheet.problem(0, 1) == "is not a number; write it like 12.5%"
    assert panel.sheet.problem(1, 1) == "must be from 0% to 100%"
    assert document.scenario is None


def test_a_paste_grows_the_table_as_one_step(table, document):
    table(("capacity",)).view.go_to(1, 0)
    paste("08/03/2027\t15,000\r\n15/03/2027\t16,000\r\n22/03/2027\t17,000\r\n")
    assert column(document, "doses", "capacity") == [14000, 15000, 16000, 17000]
    assert column(document, "from", "capacity")[1:] == ["2027-03-08", "2027-03-15", "2027-03-22"]
    document.undo_stack.undo()
    assert document.data == sample_data()


def test_a_paste_says_what_liberties_it_took(table, document):
    panel = table()
    paste("Date\tResponse\n3/1/2027\t0.8\n3/15/2027\t0.75\n")
    assert column(document, "date") == ["2027-03-01", "2027-03-15"]
    assert column(document, "response") == [0.8, 0.75]
    for words in ("heading row", "month first, because of 3/15/2027", "0.8 is 80%"):
        assert words in panel.notice.text()


@pytest.mark.parametrize(("other", "doses"), [("7000", [1.234, 7000]), ("700", ["1.234", 700])])
def test_three_decimals_are_a_fraction_only_if_the_column_proves_it(table, document, other, doses):
    table(("capacity",)).view.go_to(0, 1)
    paste(f"1.234\n{other}\n")
    assert column(document, "doses", "capacity") == doses


def test_a_paste_past_the_limit_changes_nothing(table, document):
    panel = table(limit=3)
    paste("2027-03-01\n" * 4)
    assert not document.modified
    assert "3 rows" in panel.notice.text()


def test_one_pasted_value_fills_the_selection(table, document):
    table().view.selectColumn(1)
    paste("50%\n")
    assert column(document, "response") == [0.5, 0.5]


@pytest.mark.parametrize("locale", ["en_US", "de_DE", "fr_FR", "de_CH", "ar_EG", "hi_IN"])
def test_cut_and_paste_back_changes_nothing(table, document, locale):
    formats.use_locale("en", habits_of(locale))
    delivery = {"date": "2027-03-02", "doses": 1234567.125, "sd": 1.234, "late_chance": 1 / 3, "late_by": 1}
    document.edit("Add", lambda data: data["vaccines"][0]["deliveries"].append(delivery))
    before = document.data
    table(("vaccines", 0, "deliveries"))
    press("Ctrl+A", "Ctrl+X")
    assert document.data["vaccines"][0]["deliveries"] == []
    press("Ctrl+V")
    assert document.data == before


def test_names_reach_a_spreadsheet_as_text(table, document):
    groups = [{"name": name, "size": 5} for name in ("=1+1", "1-4", 'a "b"\tc', "<i>")]
    document.edit("Add", lambda data: data.update(groups=groups))
    table(("groups",))
    press("Ctrl+A", "Ctrl+X")
    content = QApplication.clipboard().mimeData()
    assert content.text().startswith("'=1+1\t5\n")
    assert "format:'@'\">1-4<" in content.html()
    assert "<i>" not in content.html()
    press("Ctrl+V")
    assert document.data["groups"] == groups


def test_fill_down_and_clear(table, document):
    table().view.selectColumn(1)
    press("Ctrl+D")
    assert column(document, "response") == [0.85, 0.85]
    press("Del")
    assert column(document, "response") == [None, None]


def test_the_correlation_matrix_follows_its_waves(table, document):
    document.edit("Matrix", lambda data: data.update(response_correlation=[[1, 0.3], [0.3, 1]]))
    table().view.go_to(1, 0)
    press("Ctrl++")
    assert document.data["response_correlation"] == [[1, 0, 0.3], [0, 1, 0], [0.3, 0, 1]]
    press("Alt+Shift+Up")
    assert document.data["response_correlation"] == [[1, 0, 0], [0, 1, 0.3], [0, 0.3, 1]]
    press("Ctrl+-")
    assert document.data["response_correlation"] == [[1, 0.3], [0.3, 1]]
    assert document.data["waves"] == sample_data()["waves"]


def test_a_matrix_mirrors_a_typed_cell_but_not_a_pasted_whole(table, document):
    document.edit("Matrix", lambda data: data.update(response_correlation=[[1, 0], [0, 1]]))
    path = ("response_correlation",)
    view = table(model=MatrixModel(document, path, FIELDS[path[0]], ("waves",))).view
    view.go_to(0, 1)
    type_in("0.4\n")
    assert document.data[path[0]] == [[1, 0.4], [0.4, 1]]
    view.go_to(0, 0)
    paste("1\t0.1\n0.2\t1\n")
    assert document.data[path[0]] == [[1, 0.1], [0.2, 1]]


def test_a_date_is_picked_from_the_calendar(table, document):
    table().view.go_to(1, 0)
    press("Alt+Down")
    calendar = QApplication.activePopupWidget().findChild(QCalendarWidget)
    assert calendar.selectedDate() == QDate(2027, 3, 15)
    press("Down", "Return")
    assert column(document, "date") == ["2027-03-01", "2027-03-22"]


def test_a_large_paste_is_read_and_checked_on_the_worker(qtbot, table, document):
    document.worker = Worker()
    table(("vaccines", 0, "deliveries"))
    paste("2027-03-01\t100\n" * 1500)
    assert document.checking and document.scenario is None
    qtbot.waitUntil(lambda: not document.checking, timeout=30_000)
    document.worker.shutdown()
    assert sum(row.doses for row in document.scenario.vaccines[0].deliveries) == 150_000


@pytest.mark.parametrize("waves", [5, None, [3, "x", [1]], [{"date": {"a": 1}, "response": float("nan")}]])
def test_data_of_the_wrong_shape_can_be_shown_and_typed_over(table, document, waves):
    document.edit("Break", lambda data: data.update(waves=waves))
    panel = table()
    panel.grab()
    type_in("2027-03-08\n")
    assert panel.sheet.index(0, 0).data(Qt.ItemDataRole.DisplayRole) == "8 Mar 2027"
