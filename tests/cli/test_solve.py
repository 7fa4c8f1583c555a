import json
import os
import signal

import openpyxl
import pytest

import vaxgui
from tests.samples import SCENARIOS, sample_data
from vaxgui.cli import main, terminal

WEEKLY_6 = str(SCENARIOS / "weekly-6.vaxplan")


def test_it_writes_every_output_and_a_summary(tmp_path, capsys):
    outputs = [
        item for kind in ("json", "csv", "xlsx") for item in (f"--{kind}", str(tmp_path / f"plan.{kind}"))
    ]
    assert main(["solve", WEEKLY_6, "--method", "fast", *outputs]) == 0
    plan = json.loads((tmp_path / "plan.json").read_text(encoding="utf-8"))
    vaccine, cost = plan["vaccines"][0], plan["cost"]
    assert (plan["method"], plan["status"], sum(plan["invitations"])) == ("fast", "solved", 34100)
    assert cost["total"] == pytest.approx(cost["backlog"] + cost["supply"] + cost["certain"])
    assert [len(vaccine[key]) for key in ("first", "second", "write_off")] == [6, 10, 10]
    assert vaccine["pairs"] == [
        [week, week + 4, people] for week, people in enumerate(vaccine["first"]) if people
    ]
    assert f"at most {cost['total']:,.0f} person-weeks" in capsys.readouterr().out
    assert f"2027-03-01,Vaccine A,{vaccine['first'][0]},0," in (tmp_path / "plan.csv").read_text()
    assert "Outcomes" in openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames

    assert main(["solve", str(tmp_path / "plan.xlsx"), "--method", "fast", "--json", "-"]) == 0
    assert json.loads(capsys.readouterr().out)["vaccines"] == plan["vaccines"]


def test_a_risk_gives_an_adaptive_plan_whose_figures_agree_everywhere(tmp_path, capsys):
    def printed(*arguments):
        assert main([*arguments, "--method", "fast", "--json", "-"]) == 0
        return json.loads(capsys.readouterr().out)

    book = str(tmp_path / "plan.xlsx")
    fixed, plan = printed("solve", WEEKLY_6), printed("solve", WEEKLY_6, "--risk", "10%", "--xlsx", book)
    assert (fixed["risk"], fixed["firm_periods"], fixed["vaccines"][0]["likely"]) == (None, 10, None)
    assert (plan["risk"], plan["firm_periods"]) == (0.1, 3)
    path, likely = plan["vaccines"][0], plan["vaccines"][0]["likely"]
    assert likely["first"][:3] == path["first"][:3] == likely["low"][:3] == likely["high"][:3]
    assert any(low < high for low, high in zip(likely["low"], likely["high"], strict=True))
    rows = list(openpyxl.load_workbook(book)["Schedule"].values)
    header = next(row for row in rows if "First doses" in row)
    schedule = dict(zip(header, zip(*rows[rows.index(header) + 1 : -1], strict=True), strict=True))
    assert list(schedule["First doses"][:6]) == likely["first"]
    assert list(schedule["Second doses"]) == likely["second"]
    assert (list(schedule["Low"][3:]), list(schedule["High"][3:])) == (likely["low"][3:], likely["high"][3:])
    again = vaxgui.solve(book, "fast")
    assert vaxgui.plan_data(again)["vaccines"] == plan["vaccines"]
    vaxgui.export_schedule(again, tmp_path / "plan.csv")
    lines = (tmp_path / "plan.csv").read_text().splitlines()[1:]
    assert [int(line.split(",")[2]) for line in lines] == list(schedule["First doses"])

    risks = [printed("simulate", book, *flag)["chance"]["either"] for flag in (["--risk", "0.1%"], [])]
    assert risks[0] <= 0.003 < risks[1] <= 0.1


@pytest.mark.parametrize("risk", ["0%", "100%"])
def test_a_risk_is_a_real_chance(risk, capsys):
    assert main(["solve", WEEKLY_6, "--risk", risk]) == 2
    assert "above 0% and below 100%" in capsys.readouterr().err


def test_a_bad_file_gets_every_problem_and_status_2(tmp_path, capsys):
    path = tmp_path / "bad.vaxplan"
    path.write_text(json.dumps(sample_data() | {"population": -1, "capacity": [], "\x1b[2Jx": 1}))
    assert main(["solve", str(path), "--json", str(tmp_path / "plan.json")]) == 2
    printed = capsys.readouterr()
    assert printed.err.splitlines()[:2] == [
        f"{path} has 3 problems:",
        "  population: must be 1 or more, not -1",
    ]
    assert "\x1b" not in printed.err
    assert not printed.out
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("flag", ["--shipments", "--region-workbooks"])
def test_what_needs_regions_is_refused_without_them(flag, tmp_path, capsys):
    assert main(["solve", WEEKLY_6, flag, str(tmp_path)]) == 2
    assert "no regions" in capsys.readouterr().err


def test_a_drive_that_cannot_follow_links_takes_the_output(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(22, "Incorrect function")

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", refuse)
        assert main(["solve", WEEKLY_6, "--method", "expected", "--csv", str(tmp_path / "plan.csv")]) == 0
    assert (tmp_path / "plan.csv").read_text().startswith("date,")


def test_the_input_is_never_overwritten(tmp_path, capsys):
    path = tmp_path / "plan.vaxplan"
    path.write_text(json.dumps(sample_data()))
    assert main(["solve", str(path), "--json", str(path)]) == 2
    assert "also the input" in capsys.readouterr().err
    assert json.loads(path.read_text()) == sample_data()


def test_an_output_without_a_folder_fails_before_solving(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("vaxgui.planning.planner.plan_for", None)
    assert main(["solve", WEEKLY_6, "--xlsx", str(tmp_path / "absent" / "plan.xlsx")]) == 1
    assert "folder does not exist" in capsys.readouterr().err


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "soon"])
def test_a_time_limit_is_a_positive_number(seconds, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["solve", WEEKLY_6, "--time-limit", seconds])
    assert "seconds above 0" in capsys.readouterr().err


def test_the_first_interrupt_stops_and_the_second_gives_up():
    before = signal.getsignal(signal.SIGINT)
    with terminal.progress_task() as task:
        signal.raise_signal(signal.SIGINT)
        assert task.stopped
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is before


def test_progress_shows_only_on_a_terminal(capsys, monkeypatch):
    for on_terminal in (False, True):
        monkeypatch.setattr("sys.stderr.isatty", lambda answer=on_terminal: answer)
        with terminal.progress_task() as task:
            task.progress(0.5, "Optimising")
        assert ("50%" in capsys.readouterr().err) == on_terminal


def test_a_failed_output_names_those_already_written(tmp_path, capsys):
    plan = str(tmp_path / "plan.json")
    assert main(["solve", WEEKLY_6, "--method", "expected", "--json", plan, "--csv", str(tmp_path)]) == 1
    said = capsys.readouterr().err
    assert "That is a folder" in said and said.endswith(f"before that:\n  {plan}\n")
    assert "Nothing was overwritten" not in said
