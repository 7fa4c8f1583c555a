import json

import pytest

from tests.samples import SCENARIOS, sample_data
from vaxgui.cli import main

TOWN = str(SCENARIOS / "weekly-6.vaxplan")
QUICK = ("--method", "fast", "--runs", "200")


@pytest.fixture
def results(capsys):
    def run(*arguments):
        assert main([*arguments, "--json", "-"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("policy", ["robust", "expected", "hold-back", "release", "set-aside", "stretch"])
def test_simulate_accounts_for_every_dose(results, policy):
    found = results("simulate", TOWN, "--policy", policy, *QUICK)
    mean = found["mean"]
    assert (found["policy"], found["runs"]) == (policy, 200)
    used = mean["first_doses"] + mean["second_doses"] + mean["expired"] + mean["left_in_stock"]
    assert mean["delivered"] == pytest.approx(used, abs=1e-6) and mean["first_doses"] > 20_000
    assert (mean["cancelled"] > 0) == (found["chance"]["cancellation"] > 0)
    assert (mean["late_second_doses"] > 0) == (found["chance"]["late_second_dose"] > 0)


def test_the_seed_decides_the_futures(results):
    first, again, other = (results("simulate", TOWN, *QUICK, "--seed", seed) for seed in "112")
    assert first == again and first["mean"] != other["mean"]


def test_what_ifs_combine_and_name_the_delivery_by_its_date(results):
    usual = results("simulate", TOWN, *QUICK)
    found = results(
        "simulate", TOWN, *QUICK, "--what-if", "lost=2027-03-01,vaccine a", "--what-if", "supply=-50%"
    )
    assert found["what_if"] == "The Vaccine A delivery of 1 March 2027 is lost; Supply is 50% short"
    assert found["mean"]["delivered"] == pytest.approx((usual["mean"]["delivered"] - 7000) / 2, abs=5)
    assert found["chance"]["cancellation"] == 1


def test_explain_ranks_the_deliveries_and_values_one_more_dose(results):
    found = results("simulate", TOWN, *QUICK, "--explain")
    assert found["losses"][0]["date"] == "2027-03-01"
    assert found["what_ifs"][1]["chance"]["either"] > found["chance"]["either"]
    assert found["one_more_dose"]["supply"]["Vaccine A"][0] > 1 > max(found["one_more_dose"]["capacity"])


def test_risk_finds_a_bolder_shortage_cost(results):
    assert results("simulate", TOWN, "--risk", "10%", "--runs", "500")["shortage"] < 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--what-if", "lost=2027-03-09"], "The nearest is on 2027-03-08"),
        (["--what-if", "late=2027-03-08"], "late=DATE+PERIODS"),
        (["--what-if", "suspend=soon"], "is not a date"),
        (["--what-if", "suspend=2027-03-08,B"], "The scenario has Vaccine A"),
        (["--what-if", "supply=20%"], "more or less"),
        (["--policy", "release", "--explain"], "for a plan"),
        (["--policy", "expected", "--risk", "5%"], "no account of risk"),
        (["--json", TOWN], "also the input"),
    ],
)
def test_bad_requests_are_refused_with_the_reason(capsys, arguments, message):
    assert main(["simulate", TOWN, *arguments]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments", [["--runs", "0"], ["--seed", "-1"], ["--risk", "0.05"], ["--risk", "101%"]]
)
def test_bad_numbers_are_refused(arguments):
    with pytest.raises(SystemExit, match="2"):
        main(["simulate", TOWN, *arguments])


def test_compare_prints_the_policies_and_writes_the_same_figures(capsys, tmp_path):
    path = tmp_path / "policies.json"
    assert main(["compare", TOWN, *QUICK, "--replan", "1", "--trade-offs", "--json", str(path)]) == 0
    text, found = capsys.readouterr().out, json.loads(path.read_text(encoding="utf-8"))
    assert len(found["policies"]) == 6 and found["replanned"][-1]["policy"] == "replanned"
    assert all(f"{round(row['mean']['protected_weeks']):,}" in text for row in found["policies"])
    assert all(f"{round(row['protected_weeks']):,}" in text for row in found["trade_offs"]["shortage"])


def test_the_fixed_plans_are_the_same_whatever_risk_the_file_sets(results, tmp_path):
    adaptive = tmp_path / "adaptive.vaxplan"
    adaptive.write_text(json.dumps(sample_data() | {"risk": 0.05}), encoding="utf-8")
    fixed, again = (
        results("simulate", file, *QUICK, "--policy", "expected") for file in (TOWN, str(adaptive))
    )
    assert fixed == again
    compared = results("compare", str(adaptive), *QUICK)["policies"][0]
    assert compared["mean"] == results("simulate", str(adaptive), *QUICK)["mean"]


def test_compare_sets_two_files_side_by_side(results, tmp_path):
    smaller = tmp_path / "smaller.vaxplan"
    smaller.write_text(json.dumps(sample_data() | {"population": 10_000}), encoding="utf-8")
    found = results("compare", TOWN, str(smaller), *QUICK)
    assert [(row["before"], row["after"]) for row in found["changed_inputs"]] == [("34,100", "10,000")]
    assert found["after"]["mean"]["first_doses"] < 10_000 < found["before"]["mean"]["first_doses"]


def test_replay_runs_to_the_period_of_the_last_delivery(results, tmp_path):
    actual = tmp_path / "delivered.csv"
    actual.write_text("date,doses\n2027-03-01,7000\n2027-03-10,4000\n2027-03-16,6000\n", encoding="utf-8")
    found = results("replay", TOWN, "--actual", str(actual))
    assert found["until"] == "2027-03-21"
    assert {row["totals"]["delivered"] for row in found["policies"]} == {17_000}
    assert {len(row["first"]["Vaccine A"]) for row in found["policies"]} == {3}
