import datetime as dt

import pytest
from PySide6.QtWidgets import QApplication

from tests.samples import sample_data
from tests.ui.keyboard import press, type_in
from vaxgui.scenario.generators import new_scenario
from vaxgui.scenario.paths import with_value

START = dt.date(2027, 3, 1)
ROWS = ("vaccines", 0, "deliveries")
REAL = "08/03/2027\t1,000\n15/03/2027\t2,000\n"


@pytest.fixture
def page(pane, document):
    document.load(new_scenario(START))
    pane.go_to((*ROWS, 0, "date"))
    return pane.page


def paste(text):
    QApplication.clipboard().setText(text)
    press("Ctrl+V")


def lots(document):
    return [
        (lot.date.day, lot.doses, lot.sd, lot.placeholder) for lot in document.scenario.vaccines[0].deliveries
    ]


@pytest.mark.parametrize("row", [0, 5, 16])
def test_a_paste_anywhere_replaces_every_placeholder(pane, page, document, row):
    assert "16 rows" in page.invented.text()
    pane.go_to((*ROWS, row, "date"))
    paste(REAL)
    assert lots(document) == [(8, 1000, 200, False), (15, 2000, 400, False)]
    assert not page.invented.isVisible() and not page.certain.isVisible()
    document.undo_stack.undo()
    assert document.data == new_scenario(START)


def test_a_typed_row_is_real_and_outlives_a_paste(pane, page, document):
    pane.go_to((*ROWS, 0, "doses"))
    type_in("500\n")
    assert lots(document)[:2] == [(1, 500, 100, False), (8, 15000, 3000, True)]
    pane.go_to((*ROWS, 3, "date"))
    paste(REAL)
    assert [lot[1] for lot in lots(document)] == [500, 1000, 2000]


def test_placeholders_can_be_kept_as_real(page, document, click):
    click("Deliveries", "Keep")
    assert len(lots(document)) == 16 and not any(lot[3] for lot in lots(document))


def test_a_new_date_does_not_make_an_invented_size_real(pane, page, document, click):
    type_in("2/3/2027\n9/3/2027\t700\n")
    click("Deliveries", "Remove")
    assert lots(document) == [(9, 700, 140, False)]


def test_another_delivery_pasted_over_a_row_keeps_nothing_of_its_size_or_expiry(page, document):
    old = [{"date": f"2027-03-0{day}", "doses": 100, "sd": 30, "expires": f"2027-03-1{day}"} for day in "234"]
    document.load(with_value(sample_data(), ROWS, old))
    paste(REAL)
    rows = document.scenario.vaccines[0].deliveries
    assert [(lot.sd, lot.expires.day) for lot in rows] == [(300, 18), (600, 25), (30, 14)]
    assert page.panels[0].notice.text() == "1 older row remains below."


@pytest.mark.parametrize("removal", ["Ctrl+-", "Del"])
def test_reliability_outlives_the_rows_of_an_older_file(pane, page, document, removal):
    old = {
        "date": "2027-03-08",
        "doses": 100,
        "sd": 30,
        "late_chance": 0.1,
        "late_by": 2,
        "expires": "2027-03-17",
    }
    document.load(with_value(sample_data(), ROWS, [old]))
    pane.go_to((*ROWS, 0, "date"))
    press("Ctrl+A", removal)
    paste(REAL)
    assert document.data["vaccines"][0]["deliveries"][1] == old | {
        "date": "2027-03-15",
        "doses": 2000,
        "sd": 600,
        "expires": "2027-03-24",
    }


def test_rows_follow_the_vaccine_unless_they_have_their_own(pane, page, document):
    paste(REAL)
    pane.go_to((*ROWS, 0, "sd"))
    type_in("7\n")
    for key, text in [("spread", "50"), ("shelf_life_days", "3")]:
        pane.go_to(("vaccines", 0, key))
        type_in(text + "\n")
    pane.go_to((*ROWS, 2, "date"))
    type_in("22/3/2027\t40\n")
    rows = document.scenario.vaccines[0].deliveries
    assert [(lot.sd, lot.expires.day) for lot in rows] == [(7, 10), (1000, 17), (20, 24)]


def test_a_first_figure_for_the_vaccine_reaches_the_usual_rows_of_an_older_file(pane, document):
    sizes = [("2027-03-08", 1000, 10), ("2027-03-15", 6001, 2000), ("2027-03-22", 9000, 3000)]
    rows = [{"date": date, "doses": doses, "sd": sd} for date, doses, sd in sizes]
    document.load(with_value(sample_data(), ROWS, rows))
    pane.go_to(("vaccines", 0, "spread"))
    type_in("10\n")
    assert [lot[2] for lot in lots(document)] == [10, 600, 900]


def test_headings_fold_before_a_date_is_cut_off(page):
    view = page.panels[0].view
    tall = view.horizontalHeader().height()
    while not view.horizontalHeader().folded and view.width() > 200:
        view.resize(view.width() - 5, view.height())
    assert view.horizontalHeader().length() <= view.viewport().width()
    assert view.horizontalHeader().height() > tall
    assert view.columnWidth(5) >= view.fontMetrics().horizontalAdvance("23 May 2027") + 10


def test_certain_deliveries_are_called_that(page, document):
    paste("Date\tDoses\tGive or take\n08/03/2027\t1000\t\n15/03/2027\t2000\t0\n")
    assert "2 coming deliveries are taken as certain" in page.certain.text()
    assert "%" not in document.data["notes"]


def test_a_past_delivery_says_where_to_go(pane, page, document, click):
    document.load(sample_data() | {"progress": {"today": "2027-03-10"}})
    pane.go_to((*ROWS, 2, "doses"))
    assert not page.past.isVisible()
    press("Up")
    assert "what really arrived" in page.past.text()
    next(each for each in page.past.children() if hasattr(each, "click")).click()
    assert pane.page.title == "Actuals"


def test_a_poor_record_is_said_and_can_be_ignored(pane, page, document, click):
    """1,000 of 3,000 came, and a supplier starts with two kept promises: (1 + 2) / (3 + 2)."""
    data = sample_data() | {"risk": 0.05}
    data["vaccines"][0]["deliveries"] = [
        {"date": f"2027-03-{day:02}", "doses": 1000} for day in (1, 8, 15, 29)
    ]
    came = {"vaccine": "Vaccine A", "date": "2027-03-01", "doses": 1000}
    document.load(data | {"progress": {"today": "2027-03-22", "delivered": [came]}})
    assert "60% of each" in page.weighed.text()
    click("Deliveries", "Change")
    press("Space")
    assert not document.scenario.weigh_promises and page.weighed.isHidden()


def test_supply_after_the_last_promise_is_shown_as_assumed(pane, page, document):
    assert not page.assumed.isVisible()
    paste("".join(f"2027-03-{day:02}\t1000\n" for day in (1, 8, 15, 22)))
    pane.go_to(("vaccines", 0, "continues"))
    type_in("80\n")
    assert document.scenario.vaccines[0].continues == 0.8
    assert page.assumed.isVisible()
    assert [page.assumed.sheet.text(0, column) for column in (0, 1)] == ["29 Mar 2027", "800"]


@pytest.mark.parametrize(
    "text",
    [
        "Date\tVials\tDoses\n08/03/2027\t800\t8,000\n",
        "Doses\tNote\tDelivery date\n8,000\tfirst\t08/03/2027\n",
        "Datum\tDosen pro Flasche\tImpfdosen\n08/03/2027\t10\t8,000\n",
        "Lot\tFecha\tDosis\n123\t08/03/2027\t8,000\n",
        "Date, Vials, Doses\n08/03/2027, 800, 8000\n",
        'Our deliveries\nDate,Vials,Doses\n"March 8, 2027",800,"8,000"\n',
        "Date\tQuantity\tQuantity\n\t(vials)\t(doses)\n08/03/2027\t800\t8,000\n",
        "Date;Vials;Doses\n  \n08/03/2027;800;8,000\n",
        "Updated\t01/02/2027\t\nDate\tVials\tDoses\n\t\t\n08/03/2027\t800\t8,000\nTotal\t800\t8,000\n",
        "Vaccine\tDate\tDoses\nJynneos\t08/03/2027\t8,000\nTotal\t\t8,000\n",
        "Date\tJynneos\n08/03/2027\t8,000\n",
        "Deliveries 2027\t\t\n\t\t\nDate\tCumulative doses\tDoses\n08/03/2027\t9,000\t8,000\n",
    ],
)
def test_a_paste_is_matched_by_its_headings(pane, page, document, text):
    pane.go_to((*ROWS, 0, "sd"))
    paste(text)
    assert lots(document) == [(8, 8000, 1600, False)]


@pytest.mark.parametrize(("heading", "labels"), [("Vaccine", ("A", "B")), ("Unit", ("doses", "vials"))])
def test_rows_of_different_things_go_to_import(qtbot, pane, page, document, heading, labels):
    text = f"Date\tQuantity\t{heading}\n" + "".join(f"08/03/2027\t800\t{label}\n" for label in labels)
    with qtbot.waitSignal(pane.import_asked) as asked:
        paste(text)
    assert asked.args == ["deliveries", text] and not document.modified


@pytest.mark.parametrize(
    "rows",
    [
        ["Shipped\t500", "Received\t500", "Shipped\t700", "Received\t700"],
        [f"\t{doses}" for doses in (400, 900, 1500, 2100, 2500, 3300)],
    ],
)
def test_a_paste_is_audited_as_an_import_is(qtbot, pane, page, document, rows):
    with qtbot.waitSignal(pane.import_asked):
        paste(
            "Date\tStatus\tDoses\n" + "".join(f"{day}/03/2027\t{row}\n" for day, row in enumerate(rows, 13))
        )
    assert not document.modified


def test_whole_columns_leave_the_rows_below_them(pane, page, document):
    document.load(sample_data())
    before = [lot[1] for lot in lots(document)]
    pane.go_to((*ROWS, 0, "doses"))
    paste("11\r\n12\r\n" + "\r\n" * 1_000_000)
    assert [lot[1] for lot in lots(document)] == [11, 12, *before[2:]]


def test_a_column_of_thousands_is_not_split_at_its_commas(pane, page, document):
    pane.go_to((*ROWS, 0, "doses"))
    paste("Doses\n1,000\n2,000\n")
    assert [lot[1] for lot in lots(document)] == [1000, 2000]


def test_a_column_of_expiry_dates_is_not_the_delivery_date(page, document):
    paste("Expiry date\tQuantity\tDate\n06/2027\t8,000\t08/03/2027\n")
    (lot,) = document.scenario.vaccines[0].deliveries
    assert (str(lot.date), lot.doses, str(lot.expires)) == ("2027-03-08", 8000, "2027-06-30")


@pytest.mark.parametrize(
    ("headings", "why"),
    [
        ("Date\tVials\tNote", "“Vials” seems to count vials"),
        ("Date\tDoses (thousands)\tNote", "in thousands"),
        ("Date\tTotal doses to date\tNote", "have to be converted"),
        ("Date\tPfizer doses\tModerna doses", "have to be converted"),
        ("Date\tOrdered\tReceived", "Which of"),
        ("Date\tDoses\tLate by (days)", "does not seem to be in weeks"),
    ],
)
def test_doubtful_headings_change_nothing(page, document, headings, why):
    paste(f"{headings}\n08/03/2027\t800\t8\n")
    assert why in page.panels[0].notice.text() and not document.modified
