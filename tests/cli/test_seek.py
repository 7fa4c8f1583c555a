import json
import os
import subprocess
import sys

import pytest

from tests.office import pdf
from tests.simulation.worlds import town, vaccine, week
from vaxgui.cli import main
from vaxgui.scenario.file import load, save

LOTS = [{"doses": 150, "sd": 20}] * 6


@pytest.fixture
def file(tmp_path):
    save(town(vaccine(LOTS), weeks=4, let_down=0.02, name="<b>A&B</b> =1+1"), path := tmp_path / "a.vaxplan")
    return str(path)


def sought(capsys, *arguments):
    assert main(["seek", *arguments, "--json", "-"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_saved_scenario_reaches_the_target_when_it_is_simulated(file, tmp_path, capsys):
    out = tmp_path / "more.vaxplan"
    found = sought(
        capsys, file, "--coverage", "70%", "--by", week(5), "--change", "supply", "--out", str(out)
    )
    assert found["reachable"] and found["limit"] is None and 1.5 < found["factor"] < 2
    lot = load(out).vaccines[0].deliveries[0]
    assert (lot.doses, lot.sd) == pytest.approx((150 * found["factor"], 20 * found["factor"]), abs=1)
    assert main(["simulate", str(out), "--method", "fast", "--json", "-"]) == 0
    rows = json.loads(capsys.readouterr().out)["milestones"]
    assert next(row["median"] for row in rows if (row["doses"], row["share"]) == ("full", 0.7)) <= week(5, 6)


def test_out_of_reach_is_no_failure_and_writes_no_scenario(file, tmp_path, capsys):
    out = tmp_path / "more.vaxplan"
    found = sought(capsys, file, "--coverage", "70%", "--change", "capacity", "--out", str(out))
    assert (found["reachable"], found["factor"], found["limit"], out.exists()) == (
        False,
        None,
        "supply",
        False,
    )


def test_a_target_must_be_given_with_its_percent_sign(file, capsys):
    assert main(["seek", file, "--change", "supply"]) == 2 and "--coverage" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        main(["seek", file, "--change", "supply", "--coverage", "0.7"])


@pytest.mark.parametrize(
    ("paper", "size", "language", "words"),
    [("a4", "(A4)", "fr", "Principales hypothèses"), ("letter", "(letter)", "en", "Supply is the limit")],
)
def test_the_brief_is_one_page_of_text_and_needs_no_display(file, tmp_path, paper, size, language, words):
    brief = tmp_path / "brief.pdf"
    blind = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and "QT_" not in key}
    flags = ["--method", "fast", "--brief", brief, "--paper", paper, "--language", language]
    done = subprocess.run(
        [sys.executable, "-m", "vaxgui", "solve", file, *flags], env=blind, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    about, text = (" ".join(read.split()) for read in (pdf("pdfinfo", brief), pdf("pdftotext", brief, "-")))
    assert "Pages: 1 " in about and size in about
    assert "<b>A&B</b> =1+1" in text and words in text
