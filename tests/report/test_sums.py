"""The places add up to the whole, wherever they are shown."""

import functools

import numpy as np
import openpyxl
import pytest

import vaxgui
from tests.campaigns import campaign
from tests.planning.test_properties import result_of
from tests.samples import trial_data
from vaxgui.engine.mean_run import on_means
from vaxgui.report import contents
from vaxgui.report.plan_json import plan_json
from vaxgui.report.regions import shipments_table
from vaxgui.report.share import result_of_region
from vaxgui.sheets.frames import frame_of
from vaxgui.sheets.workbook.by_region import region_files

CASES = pytest.mark.parametrize("case", [*range(12), "province/province-lumpy", "cholera/published"])


@functools.cache
def regional(case):
    return result_of(trial_data(case) if isinstance(case, str) else campaign(case, regions=True))


def frames(result):
    return {table.key: frame_of(table) for table in contents.tables(result)}


def summed(frame, column, by="date"):
    sums = frame.groupby(by)[column].sum()
    return sums[sums != 0].to_dict()


@CASES
def test_the_tables_add_up_in_every_period(case):
    tables = frames(regional(case))
    places = tables["by_region"]
    for doses in ("first_doses", "second_doses"):
        assert summed(places, doses) == summed(tables["schedule"], doses)
    assert summed(places, "expired", ["vaccine", "date"]) == summed(
        tables["stock"], "expired", ["vaccine", "date"]
    )
    shipped = summed(tables["shipments"], "doses", ["region", "vaccine", "arrives"])
    result = regional(case)
    lead = {region.name: region.lead_periods for region in result.scenario.regions}
    arriving = summed(places, "arriving", ["region", "vaccine", "date"])
    left_before = {
        key: arriving.pop(key) for key in list(arriving) if key[2].date() < result.dates[lead[key[0]]]
    }
    assert shipped and shipped == arriving
    assert not left_before or f"on their way: {sum(left_before.values()):,}." in shipments_table(result).note
    assert summed(tables["invitations_by_region"], "invitations") == summed(
        tables["invitations"], "invitations"
    )


@CASES
def test_every_dose_delivered_is_used_or_expired_or_in_stock(case):
    result = regional(case)
    places = frames(result)["by_region"]
    run = on_means(result.shown)
    for index, vaccine in enumerate(result.plan.campaign.vaccines):
        lots, rows = vaccine.lots.at_means(), places[places["vaccine"] == vaccine.name]
        delivered = lots.doses[lots.on_time < len(result.dates)].sum()
        accounted = run.drawn[:, index].sum() + rows["expired"].sum() + run.stock[:, index, -1].sum()
        assert accounted == pytest.approx(delivered, abs=2 * len(run.stock))


@CASES
def test_the_json_adds_up(case):
    data = plan_json(regional(case))
    for link, whole in enumerate(data["vaccines"]):
        parts = [region["vaccines"][link] for region in data["regions"]]
        for doses in ("first", "second"):
            assert np.sum([part[doses] for part in parts], axis=0).tolist() == whole[doses]
            assert (
                np.sum([part["likely"][doses] for part in parts], axis=0).tolist() == whole["likely"][doses]
            )


@CASES
def test_a_region_on_its_own_has_the_figures_that_the_whole_gives_it(case):
    result = regional(case)
    whole = frames(result)
    for row, region in enumerate(result.scenario.regions):
        alone = result_of_region(result, row)
        own, rows = frames(alone), whole["by_region"][whole["by_region"]["region"] == region.name]
        for doses in ("first_doses", "second_doses"):
            assert summed(own["schedule"], doses) == summed(rows, doses)
        assert summed(own["stock"], "expired") == summed(rows, "expired")
        assert (
            sum(lot.doses for row in alone.scenario.vaccines for lot in row.deliveries)
            == rows["arriving"].sum()
        )
        national = whole["regions"].set_index("region").loc[region.name]
        assert own["coverage"][["with_first_dose", "fully_vaccinated"]].iloc[-1].tolist() == pytest.approx(
            national[["coverage", "fully_vaccinated"]].tolist(), abs=0.001
        )


def test_the_districts_workbooks_add_up_to_the_national_one(tmp_path):
    def doses(path, sheet):
        rows = list(openpyxl.load_workbook(path, data_only=True)[sheet].values)
        header = next(row for row in rows if "First doses" in row)
        dated = [row for row in rows if hasattr(row[0], "year")]
        return np.array(
            [[row[header.index(title)] or 0 for title in ("First doses", "Second doses")] for row in dated]
        )

    result = vaxgui.solve(trial_data("cholera/published"), "fast")
    vaxgui.export_workbook(result, tmp_path / "all.xlsx")
    vaxgui.export_region_workbooks(result, tmp_path)
    whole = doses(tmp_path / "all.xlsx", "Schedule")
    assert whole.any() and np.array_equal(
        whole, sum(doses(path, "Schedule") for path in region_files(result, tmp_path))
    )
