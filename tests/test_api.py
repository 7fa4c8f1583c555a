import re
from pathlib import Path

import pytest

import vaxgui
from tests.planning.placing.cases import placed, random_scenario
from tests.report.results import EVERY_KEY
from tests.samples import SCENARIOS, sample_data
from vaxgui.report.result import Result

MANUAL = (Path(__file__).parents[1] / "docs" / "scripting.md").read_text(encoding="utf-8")


def test_the_manuals_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    vaxgui.save(sample_data(), "campaign.vaxplan")
    names = {}
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], names)
    assert sum(names["plan"]["invitations"]) == 34100
    assert 0 <= names["outcomes"]["chance"]["late_second_dose"] < 0.5
    assert vaxgui.load("plan.xlsx")["reserve_periods"] == 2


def test_the_manual_names_every_public_name_and_json_key():
    plan = vaxgui.plan_data(vaxgui.solve(SCENARIOS / "weekly-6.vaxplan", "expected"))
    for name in [*vaxgui.__all__, *plan, *plan["cost"], *plan["vaccines"][0]]:
        assert re.search(f"`(vaxgui\\.)?{name}[`(]", MANUAL), name


def test_comparing_and_exporting(tmp_path):
    result = vaxgui.solve(vaxgui.load(SCENARIOS / "weekly-6.vaxplan"), "fast")
    robust = vaxgui.compare(result, runs=100, seed=3, risk=0.1)["policies"][0]
    assert robust["mean"] == vaxgui.simulate(result, runs=100, seed=3)["mean"]
    vaxgui.export_schedule(result, tmp_path / "schedule.csv")
    assert len((tmp_path / "schedule.csv").read_text().splitlines()) == 11


def test_the_tables_hold_the_plan_under_the_manuals_names():
    result = vaxgui.solve(EVERY_KEY, "fast")
    tables, plan = vaxgui.tables(result), vaxgui.plan_data(result)
    regional = random_scenario(0)
    differing = vaxgui.tables(vaxgui.solve(EVERY_KEY.with_name("version-1-people.vaxplan"), "fast"))
    described = [vaxgui.tables(Result(regional, placed(regional))), tables, differing]
    for name, columns in re.findall(
        r"^\| `(\w+)` \| [^|]+ \| (.+) \|$", MANUAL.partition("### Tables")[2], re.M
    ):
        assert set(re.findall(r"`(\w+)`", columns)) <= {
            key for own in described for key in own.get(name, ())
        }, name
    schedule = tables["schedule"]
    assert schedule["date"].dt.date.iloc[0].isoformat() == plan["start"]
    assert schedule["second_doses:Vaccine A"].tolist() == plan["vaccines"][0]["second"]
    assert schedule["first_doses"].sum() == sum(sum(row["first"]) for row in plan["vaccines"])
    assert schedule["capacity_used"].isna().tolist() == (schedule["capacity"] == 0).tolist()
    assert tables["invitations"]["invitations"].tolist() == plan["invitations"]


def test_bad_input_is_an_input_error(tmp_path):
    with pytest.raises(vaxgui.InputError, match="population"):
        vaxgui.solve(sample_data() | {"population": 0})
    with pytest.raises(vaxgui.InputError, match="population"):
        vaxgui.save(sample_data() | {"population": 0}, tmp_path / "plan.vaxplan")
    with pytest.raises(vaxgui.InputError, match="method"):
        vaxgui.solve(sample_data(), "best")
