import datetime as dt
from collections import Counter

import pytest

from tests.samples import sample, sample_data
from tests.sheets.importing.tables import read
from vaxgui.errors import InputError
from vaxgui.scenario.validation.checks import validate
from vaxgui.sheets.importing.reading import read_figures
from vaxgui.sheets.importing.source.load import load_text
from vaxgui.sheets.importing.state import ImportedFigure
from vaxgui.sheets.importing.targets.actuals import ActualsTarget
from vaxgui.sheets.importing.targets.capacity import CapacityTarget
from vaxgui.sheets.importing.targets.deliveries import ONLY, DeliveriesTarget
from vaxgui.sheets.importing.targets.regions import GroupsTarget, PopulationsTarget, RegionCapacityTarget
from vaxgui.sheets.importing.targets.target import REPLACE, UPDATE, Settings, suggested_vaccines

START = dt.date(2027, 3, 1)
A = "Vaccine A"


def on(day, doses, vaccine=""):
    return ImportedFigure(START + dt.timedelta(day), vaccine, doses)


def test_products_go_to_vaccines_by_any_of_their_names_but_variants_do_not():
    totals = Counter({"Pfizer Pediatrico": 5, "Comirnaty": 90, "Spikevax": 20, "Novavax": 1})
    suggested = suggested_vaccines(totals, DeliveriesTarget(sample_data("italy-2021")))
    assert suggested == {
        "Comirnaty": "Pfizer/BioNTech",
        "Spikevax": "Moderna",
        "Pfizer Pediatrico": None,
        "Novavax": None,
    }


def test_imported_deliveries_keep_the_reliability_and_shelf_life():
    change = DeliveriesTarget(sample_data()).change([on(-3, 10), on(7, 1000), on(8, 0)], Settings({"": A}))
    assert change.data["vaccines"][0]["deliveries"] == [
        {"date": "2027-02-26", "doses": 10, "expires": "2027-04-08"},
        {"date": "2027-03-08", "doses": 1000, "sd": 250, "expires": "2027-04-18"},
    ]
    assert "10 doses are dated before the start" in " ".join(change.sentences)


def test_updating_changes_the_files_dates_and_keeps_the_others():
    data = sample_data()
    change = DeliveriesTarget(data).change([on(7, 1000), on(9, 5), on(14, 0)], Settings({"": A}, UPDATE))
    assert [row.doses for row in validate(change.data).vaccines[0].deliveries][:4] == [7000, 1000, 5, 9500]
    assert data == sample_data()


def test_a_new_forecast_keeps_a_live_campaigns_past_promises():
    data = sample_data() | {"progress": {"today": "2027-03-15"}}
    change = DeliveriesTarget(data).change([on(21, 5)], Settings({"": A}))
    assert [row.doses for row in validate(change.data).vaccines[0].deliveries] == [7000, 11200, 5]


def test_new_vaccines_can_take_the_place_of_the_old():
    figures = [on(0, 5, "X"), on(0, 6, "Y"), on(0, 7, "Z")]
    change = DeliveriesTarget(sample_data()).change(figures, Settings({"X": "X", "Y": "X", "Z": None}, ONLY))
    (vaccine,) = validate(change.data).vaccines
    assert (vaccine.name, vaccine.interval, vaccine.deliveries[0].doses) == ("X", (4, 4), 11)


def test_too_many_deliveries_are_refused():
    with pytest.raises(InputError, match="at most 2,000"):
        DeliveriesTarget(sample_data()).change([on(day, 1) for day in range(2001)], Settings({"": A}))


def capacity(figures, meaning, mode=REPLACE, **changes):
    data = CapacityTarget(sample_data() | changes).change(figures, Settings({}, mode, meaning)).data
    return validate(data).capacity_by_period()


def test_capacity_is_converted_to_the_scenarios_period():
    weekdays = [on(day, 100) for day in (0, 1, 2, 3, 4, 7, 8, 9)]
    assert capacity(weekdays, "listed_day")[:3] == [500, 500, 500]
    assert capacity([on(0, 100), on(10, 200)], "day")[:3] == [700, 1100, 1400]
    assert capacity([on(0, 3100)], "month")[0] == 700
    assert capacity([on(6, 70), on(13, 80)], "week_ending")[:3] == [70, 80, 80]
    daily = {"period": "day", "closed_weekdays": ["sun"], "first_dose_periods": 20}
    assert capacity([on(0, 600), on(7, 1200)], "week", **daily)[:8] == [*[100] * 6, 0, 200]


def test_updating_capacity_keeps_the_rows_around_it():
    assert capacity([on(7, 5)], "week", UPDATE)[:3] == [14000, 5, 20000]


@pytest.mark.parametrize(
    ("header", "days", "meaning"),
    [
        ("date,capacity", (1, 8, 15), "week"),
        ("week ending,slots", (7, 14), "week_ending"),
        ("date,slots", (1, 2, 3), "listed_day"),
        ("from,doses per day", (1, 8), "day"),
    ],
)
def test_what_capacity_figures_mean_is_detected(header, days, meaning):
    reading = read("\n".join([header, *(f"2027-03-{day:02},5" for day in days)]), measure="capacity")
    assert CapacityTarget(sample_data()).meaning_of(reading) == meaning


def test_imported_actuals_replace_their_own_weeks_and_leave_the_other_dose():
    given = [{"vaccine": A, "date": date, "first": 9, "second": 4} for date in ("2027-03-01", "2027-03-08")]
    change = ActualsTarget(sample(), {"given": given}, "given").change(
        [on(7, 1)._replace(dose="first"), on(9, 2)._replace(dose="first")], Settings({"": A}, REPLACE)
    )
    assert [(row["date"][-2:], row["first"], row.get("second")) for row in change.data["given"]] == [
        ("01", 9, 4),
        ("08", 1, 4),
        ("10", 2, None),
    ]


def imported(target, text, mode=REPLACE):
    """With all that the window suggests."""
    reading = read_figures(load_text(text.replace("|", "\n")), target.wanted)
    assert reading.problem is None
    products = suggested_vaccines(Counter(figure.vaccine for figure in reading.figures), target)
    return target.change(reading.figures, Settings(products, mode, target.meaning_of(reading))).data


def test_placeholders_give_way_and_products_come_with_their_course_and_expiry():
    data = sample_data()
    for row in data["vaccines"][0]["deliveries"]:
        row["placeholder"] = True
    text = "date,product,doses,use by|2027-03-01,Janssen,50,06/2027|2027-03-08,Moderna,70,2027-09-15"
    vaccines = imported(DeliveriesTarget(data), text, UPDATE)["vaccines"]
    assert {own["name"]: own.get("single_dose", False) for own in vaccines} == {
        "Janssen": True,
        "Moderna": False,
    }
    lots = [(row["doses"], row["expires"]) for own in vaccines for row in own["deliveries"]]
    assert lots == [(50, "2027-06-30"), (70, "2027-09-15")]


def test_populations_are_summed_over_ages_and_regions_keep_what_they_had():
    data = sample_data() | {"regions": [{"name": "Río Alto", "lead_time": 1}, {"name": "Gone"}]}
    text = "reg,eta,popolazione|RIO ALTO,05-11,40|RIO ALTO,80+,7|Bay,05-11,90|Bay,80+,30|Total,,167"
    assert imported(PopulationsTarget(data), text)["regions"] == [
        {"name": "Río Alto", "lead_time": 1, "population": 47},
        {"name": "Bay", "population": 120},
    ]


def test_a_region_has_no_capacity_in_a_week_that_is_left_empty():
    text = "District,1 Mar 2027,8 Mar 2027,15 Mar 2027|Hill,100,120,150|Bay,30,40,|Total,130,160,150"
    regions = imported(RegionCapacityTarget(sample_data()), text)["regions"]
    steps = {own["name"]: [row["doses"] for row in own["capacity"]] for own in regions}
    assert steps == {"Hill": [100, 120, 150], "Bay": [30, 40, 0]}


def test_actuals_name_the_scenarios_regions_and_replace_the_figure_for_the_whole():
    whole = sample().population
    regions = [{"name": "Río Alto", "population": 100}, {"name": "Bay", "population": whole - 100}]
    regions = [own | {"capacity": [{"from": "2027-03-01", "doses": 9000}]} for own in regions]
    given = [{"vaccine": A, "date": "2027-03-01", "first": 9}]
    target = ActualsTarget(sample(regions=regions), {"given": given}, "given")
    text = "date,where,first doses|2027-03-01,rio alto,5|2027-03-01,Bay Province,8"
    rows = imported(target, text)["given"]
    assert sorted((row["region"], row["first"]) for row in rows) == [("Bay", 8), ("Río Alto", 5)]
    unknown = read_figures(load_text(f"{text}|2027-03-01,Lake,2".replace("|", "\n")), target.wanted)
    assert "“Lake” is not one of the scenario's regions" in str(unknown.problem)


def test_people_by_group_and_region_fill_both_tables_and_keep_what_the_file_does_not_say():
    regions = [{"name": "Hill", "groups": [{"group": "65+", "people": 1, "uptake": 0.7}]}, {"name": "Vale"}]
    target = GroupsTarget(
        {"population": 1000, "groups": [{"name": "65+", "size": 1, "pace": 0.2}], "regions": regions}
    )
    text = "district,age group,population\nHill,65+,100\nHill,18-64,300\nVale,65+,150\nVale,18-64,450"
    data = target.change(read_figures(load_text(text), target.wanted).figures, Settings({})).data
    assert data["groups"] == [{"name": "65+", "size": 250, "pace": 0.2}, {"name": "18-64", "size": 750}]
    assert data["regions"][0]["groups"] == [
        {"group": "65+", "people": 100, "uptake": 0.7},
        {"group": "18-64", "people": 300},
    ]
