import pytest
from PySide6.QtWidgets import QApplication

from tests.samples import sample_data
from tests.ui.keyboard import press, type_in

GIVEN = {"vaccine": "Vaccine A", "date": "2027-03-01", "first": 5}


@pytest.fixture
def page(pane):
    pane.go_to(("regions", 0, "name"))
    QApplication.clipboard().setText(
        "Code\tProvince\tStorage\tInhabitants\tCapacity\n1\tNorth\t900\t2,000\t700\n2\tSouth\t\t1,000\t300\n"
        "\tTotal\t900\t3,000\t1,000\n"
    )
    press("Ctrl+V")
    return pane.page


def test_pasted_regions_become_the_campaign(page, document, click):
    assert "add up to 3,000" in document.problems[0].message
    click("Regions", "Use their total")
    click("Regions", "Remove it")
    scenario = document.scenario
    assert [(each.name, each.population, each.storage) for each in scenario.regions] == [
        ("North", 2000, 900),
        ("South", 1000, None),
    ]
    assert (scenario.population, scenario.capacity, scenario.capacity_by_period()[0]) == (3000, (), 1000)


def test_a_regions_capacity_can_change_by_date(pane, page, document, click):
    click("Regions", "Use their total")
    pane.go_to(("regions", 1, "capacity", 1, "from"))
    type_in("15/3/2027\t450\n")
    assert document.scenario.capacity_by_period(document.scenario.regions[1])[:3] == [300, 300, 450]
    assert page.panels[0].sheet.text(1, 2) == "up to 450"


def test_undoing_a_steady_capacity_leaves_the_table_by_date_shut(pane, page, document):
    pane.go_to(("regions", 1, "capacity"))
    type_in("450\n")
    document.undo_stack.undo()
    assert page.panels[0].view.currentIndex().row() == 1 and not page.panels[1].isVisible()


def test_regions_with_only_a_population_can_share_the_campaigns_capacity(pane, document, click):
    steps = [{"from": "2027-03-01", "doses": 1000}, {"from": "2027-03-15", "doses": 2000}]
    document.load(sample_data() | {"population": 3000, "capacity": steps})
    paste_at(pane, 0, "North\t1500\t70\nSouth\t1000\t\nEast\t500\t\n")
    click("Regions", "Share by population")
    doses = [[step.doses for step in region.capacity] for region in document.scenario.regions]
    assert doses == [[70], [334, 667], [167, 334]] and not pane.page.lacking.isVisible()


def paste_at(pane, row, text):
    pane.go_to(("regions", row, "name"))
    QApplication.clipboard().setText(text)
    press("Ctrl+V")


def test_figures_pasted_in_another_order_go_to_their_own_region(pane, page, document):
    pane.go_to(("regions", 1, "capacity", 1, "from"))
    type_in("15/3/2027\t450\n")
    north, south = document.data["regions"]
    paste_at(pane, 0, "Region\tCapacity\tLead time\nSOUTH\t\t2\nEast\t\t3\nNorth \t700\t1\n")
    assert document.data["regions"] == [
        north | {"lead_periods": 1},
        south | {"lead_periods": 2},
        {"name": "East", "lead_periods": 3},
    ]


@pytest.mark.parametrize(
    ("heading", "capacity", "note"),
    [
        ("Doses per week", 40, "Doses per week → Capacity"),
        ("Capacité hebdomadaire", 40, "→ Capacity"),
        ("Staff", 700, "Left out: “Staff”"),
        ("Doses needed", 700, "Left out"),
        ("Doses given per week", 700, "Left out"),
        ("Capacité par jour", 700, "does not seem to be in doses a week"),
        ("Capacity per month", 700, "does not seem to be in doses a week"),
        ("Cold storage (litres)", 700, "does not seem to be in doses"),
    ],
)
def test_only_doses_a_week_are_pasted_as_capacity(pane, page, document, heading, capacity, note):
    paste_at(pane, 0, f"District\tPopulation\t{heading}\nNorth\t2000\t40\n")
    north = document.data["regions"][0]
    assert (north["capacity"][0]["doses"], north["storage"]) == (capacity, 900)
    assert note in page.panels[0].notice.text()


def test_doses_a_day_are_no_date(pane, document):
    pane.go_to(("capacity", 0, "from"))
    QApplication.clipboard().setText("Week\tDoses per day\n15/03/2027\t900\n")
    press("Ctrl+V")
    assert "doses a week" in pane.page.panels[0].notice.text() and not document.modified


def test_another_region_keeps_nothing_of_the_one_it_replaces(pane, page, document):
    paste_at(pane, 0, "West\t50\n")
    assert document.data["regions"][0] == {"name": "West", "population": 50}


@pytest.mark.parametrize(
    ("path", "typed", "problem"),
    [
        (("regions", 1, "name"), "NORTH", "Regions, row 2, Region: “NORTH” is already the name in row 1"),
        (("regions", 1, "population"), "9", "add up to 2,009, but the campaign's is 3,000"),
        (("regions", 1, "capacity"), "0", "South, Capacity: there is no capacity"),
        (("vaccines", 0, "pack_doses"), "1000", "North, Storage: is too small for one pack of “Vaccine A”"),
    ],
)
def test_a_contradiction_names_its_place_and_cause(pane, page, click, path, typed, problem):
    click("Regions", "Use their total")
    pane.go_to(path)
    type_in(typed + "\n")
    assert problem in pane.problems.list.item(0).text()


def test_more_regions_than_the_limit_are_refused(pane, document):
    paste_at(pane, 0, "".join(f"Site {number}\t5\n" for number in range(1001)))
    assert "at most 1,000 rows" in pane.page.panels[0].notice.text() and not document.modified


def test_actuals_name_a_region_and_follow_its_new_name(pane, page, document):
    document.apply(
        "Go live", document.data | {"population": 3000, "progress": {"today": "2027-03-08", "given": [GIVEN]}}
    )
    pane.go_to(("progress", "given", 0, "region"))
    type_in("South\n")
    pane.go_to(("regions", 1, "name"))
    type_in("Coast\n")
    assert document.scenario.progress.given[0].region == "Coast"


def test_without_regions_actuals_have_no_column_for_them(pane, document):
    document.load(sample_data() | {"progress": {"today": "2027-03-08", "given": [GIVEN]}})
    assert "region" not in pane.reveal(("progress", "given")).sheet.keys


def test_teams_have_a_column_once_their_doses_are_known_and_replace_the_doses(pane, page, document, click):
    click("Regions", "Use their total")
    document.apply("Edit", document.data | {"team_doses": 20})
    pane.go_to(("regions", 1, "capacity", 0, "teams"))
    type_in("4\n")
    assert document.scenario.capacity_by_period(document.scenario.regions[1])[0] == 400
    assert [page.panels[0].sheet.text(1, column) for column in (2, 3)] == ["", "4"]
