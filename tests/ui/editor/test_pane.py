import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMessageBox,
)

from tests.report.results import EVERY_KEY
from tests.samples import sample_data
from tests.ui.keyboard import activate, press, type_in
from vaxgui.scenario.fields import FIELDS, columns_in, path_of
from vaxgui.scenario.file import read_data
from vaxgui.scenario.paths import value_at, with_value
from vaxgui.ui.widgets.ask_dialog import AskDialog
from vaxgui.ui.widgets.form import editor_of

GIVEN = [{"vaccine": "Vaccine A", "date": "2027-03-01", "first": 5}]


@pytest.fixture
def answer(qtbot, pane):
    def answer(**answers):
        dialog = next(each for each in pane.findChildren(AskDialog) if each.isVisible())
        activate(qtbot, dialog)
        for editor in dialog.form.editors:
            if editor.path[0] in answers:
                editor.widget.setFocus(Qt.FocusReason.TabFocusReason)
                type_in(answers[editor.path[0]])
        press("Return")
        return dialog

    return answer


@pytest.mark.parametrize(
    ("path", "typed", "value"),
    [
        (("name",), "Spring", "Spring"),
        (("start",), "22 Feb 2027", "2027-02-22"),
        (("population",), "40,000", 40000),
        (("notice_periods",), "3", 3),
        (("max_workload_change",), "5000", 5000),
        (("groups", 0, "name"), "80+", "80+"),
        (("waves", 1, "most"), "9000", 9000),
        (("response_correlation",), "-0.2", -0.2),
        (("booking_curve", "shares", 1), "20", 0.2),
        (("booking_curve", "concentration"), "100", 100),
        (("vaccines", 0, "interval", 1), "6", 6),
        (("vaccines", 0, "wastage"), "2.5", 0.025),
        (("vaccines", 0, "drop_out"), "4%", 0.04),
        (("vaccines", 0, "last_first_dose"), "2027-03-20", "2027-03-20"),
        (("vaccines", 0, "deliveries", 9, "sd"), "10", 10),
        (("costs", "invitation", "scale"), "0.1", 0.1),
    ],
)
def test_typing_changes_that_value_and_nothing_else(pane, document, path, typed, value):
    document.load(before := sample_data() | {"progress": {"today": "2027-03-08", "given": GIVEN}})
    pane.go_to(path)
    type_in(typed + "\n")
    assert document.data == with_value(before, path, value)
    assert document.undo_stack.count() == 1


def test_visiting_every_control_changes_nothing_and_each_has_a_name(pane, document):
    document.load(sample_data("daily-91") | {"progress": {"today": "2027-03-08", "given": GIVEN}})
    kinds = QAbstractButton | QAbstractItemView | QComboBox | QLineEdit
    for index, page in enumerate(pane.pages):
        pane.show_page(index)
        visited = set()
        for _ in range(30):
            press("F6" if isinstance(QApplication.focusWidget(), QAbstractItemView) else "Tab")
            visited.add(QApplication.focusWidget())
        for control in page.widget().findChildren(type(page.widget())):
            if isinstance(control, kinds) and control.isVisibleTo(pane) and control.isEnabled():
                inner = isinstance(control, QHeaderView) or isinstance(control.parent(), kinds)
                assert inner or (control in visited and control.accessibleName()), (page.title, control)
    assert not document.modified


def test_a_problem_leads_to_its_cell_in_another_vaccine(qtbot, pane, document):
    data = sample_data("weekly-52")
    data["vaccines"][1]["deliveries"][30]["doses"] = "lots"
    document.load(data)
    item = pane.problems.list.item(0)
    assert item.text() == "Vaccine B, Deliveries, row 31, Doses: is not a number; write it like 12,500"
    centre = pane.problems.list.visualItemRect(item).center()
    qtbot.mouseClick(pane.problems.list.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    assert "is not a number" in pane.help.text()
    type_in("5000\n")
    assert document.scenario.vaccines[1].deliveries[30].doses == 5000
    assert not pane.problems.isVisible()


@pytest.mark.parametrize(
    ("path", "repair"),
    [
        (("waves", 1, "responce"), "Remove entry"),
        (("adopted",), "Remove published"),
        (("version",), "Mark as"),
    ],
)
def test_a_fault_that_has_no_cell_can_be_repaired(pane, document, click, path, repair):
    document.load(with_value(sample_data(), path, "x"))
    click("Campaign", repair)
    assert document.data == sample_data()


def test_typing_stays_with_its_vaccine_when_another_is_chosen(pane, document):
    document.load(sample_data("weekly-52"))
    pane.go_to(("vaccines", 0, "wastage"))
    type_in("5")
    pane.vaccine.choose(1)
    assert [vaccine.wastage for vaccine in document.scenario.vaccines] == [0.05, 0]


def test_undo_turns_to_what_it_changed(pane, document):
    pane.go_to(("costs", "dose"))
    type_in("2\n")
    pane.show_page(0)
    document.undo_stack.undo()
    assert pane.page.title == "Advanced"


def test_a_hard_limit_is_null_and_lifting_it_brings_the_weight_back(document, click):
    document.edit("Weight", lambda data: data["costs"].update(shortage=9))
    click("Advanced", "Make it a hard")
    assert document.scenario.costs.shortage is None
    click("Advanced", "Make it a hard")
    assert document.scenario.costs.shortage == 9


def test_switches_and_matrices(pane, document, click):
    document.load(sample_data("daily-91"))
    for page, text in [("Capacity", "Sat"), ("Capacity", "Unused"), ("Vaccines", "Single")]:
        click(page, text)
    click("Advanced", "Full matrix: Corr")
    click("Advanced", "Full matrix: Cov")
    pane.go_to(("response_correlation", 0, 5))
    type_in("0.3\n")
    scenario = document.scenario
    assert scenario.closed_weekdays == ("sat", "sun") and scenario.capacity_carries_over
    assert scenario.vaccines[0].single_dose and scenario.response_correlation[5][0] == 0.3
    assert len(scenario.booking_curve.covariance) == 14


def test_a_vaccine_is_added_named_and_removed(document, click):
    click("Vaccines", "Add")
    type_in("Second\n")
    assert [vaccine.name for vaccine in document.scenario.vaccines] == ["Vaccine A", "Second"]
    click("Vaccines", "Remove")
    assert document.data == sample_data()


def test_switching_to_days_converts_and_says_what_it_rounded(pane, document):
    pane.go_to(("period",))
    press("Up")
    assert (document.scenario.period, document.scenario.first_dose_periods) == ("day", 42)
    assert "loses up to 1 dose a week" in pane.findChild(QMessageBox).text()
    document.undo_stack.undo()
    assert document.data == sample_data()


def test_a_scenario_with_problems_is_not_converted(pane, document):
    document.load(sample_data() | {"reserve_periods": "x"})
    pane.go_to(("period",))
    press("Up")
    assert not document.modified and "Mend" in pane.findChild(QMessageBox).text()


def test_regular_waves(document, click, answer):
    click("Waves", "Regular waves")
    answer(count="3", every="2")
    assert [str(wave.date) for wave in document.scenario.waves] == ["2027-03-01", "2027-03-15", "2027-03-29"]
    assert document.undo_stack.count() == 1


@pytest.mark.parametrize(("count", "why"), [("9", "would not all fall"), ("0", "Mend"), ("x", "Mend")])
def test_a_generator_with_impossible_answers_stays_open(document, click, answer, count, why):
    click("Waves", "Regular waves")
    dialog = answer(count=count)
    assert dialog.isVisible() and why in dialog.outcome.text() and not document.modified


def test_regular_deliveries(document, click, answer):
    click("Deliveries", "Every week")
    answer(count="3", doses="1000", last="3000", life="14")
    rows = document.scenario.vaccines[0].deliveries
    assert [(row.doses, row.sd) for row in rows] == [(1000, 200), (2000, 400), (3000, 600)]
    assert (str(rows[2].date), str(rows[2].expires)) == ("2027-03-15", "2027-03-28")


def test_reliability_for_all_deliveries(document, click, answer):
    click("Deliveries", "Reliability")
    answer(late_chance="10", late_by="2")
    rows = document.scenario.vaccines[0].deliveries
    assert {(row.late_chance, row.late_by) for row in rows} == {(0.1, 2)} and rows[1].sd == 2800


def test_booking_curve_from_half_the_bookings(document, click, answer):
    click("Bookings", "Half book")
    answer(days="7")
    assert document.scenario.booking_curve.shares[:3] == (0.5, 0.25, 0.125)


@pytest.mark.parametrize(
    "junk", [None, "x", 10**400, [[], 3], {"a": []}], ids=lambda junk: type(junk).__name__
)
def test_any_value_anywhere_can_be_shown_and_is_kept(pane, document, junk):
    paths = [(key,) for key in (*sample_data(), "groups", "opening", "progress", "adopted")]
    paths += [("vaccines", 0), ("vaccines", 0, "name"), ("vaccines", 0, "interval"), ("waves", 0, "date")]
    paths += [("booking_curve", "covariance"), ("booking_curve", "shares", 0), ("costs", "invitation")]
    for path in paths:
        document.load(with_value(sample_data(), path, junk))
        pane.problems.choose_next()
        pane.grab()
        assert value_at(document.data, path) == junk and not document.modified


def test_every_declared_field_has_a_control(pane, document):
    data = read_data(EVERY_KEY) | {"regions": [{"name": "North"}]}
    data["boosters"] = [{"vaccines": ["Vaccine A"], "after": 9, "from": data["start"], "uptake": 1}]
    document.load(data)
    for key, field in FIELDS.items():
        if field.kind == "table" or field.section == "mark" or key == "vaccines.interval":
            continue
        steps, path = path_of(key), ()
        for depth, step in enumerate(steps, 1):
            path += (step, 0) if columns_in(".".join(map(str, steps[:depth]))) else (step,)
        if key in ("booking_curve.concentration", "response_correlation"):  # not their matrices
            document.load(sample_data())
        if key == "team_days":
            document.load(sample_data() | {"team_doses": 100})
        if key == "risk":
            document.load(data | {"risk": 0.05})
        widget = pane.reveal(path)
        editor = widget and editor_of(widget)
        shown = (
            editor.field if editor else widget and widget.sheet.field(max(0, widget.currentIndex().column()))
        )
        assert shown == field, key
        document.load(data)


def test_the_risk_page(pane, document, click):
    click("Risk", "Weigh promises")
    assert not document.scenario.weigh_promises
    assert pane.reveal(("risk",)) is None
    pane.go_to(("let_down",))
    type_in("0\n")
    assert pane.problems.list.item(0).text() == "Share let down that you accept: must be more than 0%"


def test_arrow_keys_turn_the_pages(pane):
    pane.show_page(0)
    press("Right")
    assert pane.page.title == "Vaccines"
