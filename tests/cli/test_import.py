import json
import shlex
from pathlib import Path

import pytest

from vaxgui.cli import main

MISLEADING = Path(__file__).with_name("misleading")
CASES = json.loads((MISLEADING / "cases.json").read_text(encoding="utf-8"))


def run(capsys, *arguments):
    status = main(["import", *map(str, arguments)])
    return status, *capsys.readouterr()


def test_output_is_sorted_summed_and_safe_to_open_in_a_spreadsheet(tmp_path, capsys):
    path = tmp_path / "in.csv"
    path.write_text("when;who;n;site\n14.3.2021;B;5;x\n1.3.2021;=A1;2;x\n14.3.2021;B;-1;x\n1.3.2021;B;9;y\n")
    status, out, err = run(
        capsys, path, "--date", "when", "--doses", "n", "--vaccine", "who", "--where", "site=x"
    )
    assert (status, out) == (0, "date,vaccine,doses\n2021-03-01,'=A1,2\n2021-03-14,B,4\n")
    assert "1 negative figure" in err


def test_following_the_flags_that_the_messages_name_gets_there(tmp_path, capsys):
    path = tmp_path / "in.csv"
    path.write_text("Plan for 2021\ndate;vials;boxes\n03/04;1.234;1\n05/04;2.345;2\n")
    flags = []
    while (result := run(capsys, path, *flags))[0] and len(flags) < 12:
        assert result[:2] == (2, "")
        flags += shlex.split(result[2].splitlines()[2])[:2]
    assert set(flags[::2]) == {"--doses", "--date-order", "--year", "--multiply", "--decimal"}
    assert result[1] == "date,vaccine,doses\n2021-04-03,,1234\n2021-04-05,,2345\n"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_misleading_file_is_read_rightly_or_refused(case, capsys):
    status, out, err = run(capsys, MISLEADING / case["file"], *case["args"])
    if "refuse" in case:
        assert (status, out) == (2, "") and case["refuse"] in err
    else:
        assert out.splitlines()[1:] == [",".join(map(str, row)) for row in case["rows"]]


def test_expiry_dates_are_a_fourth_column_only_on_request(tmp_path, capsys):
    path = tmp_path / "in.csv"
    path.write_text("received,expiry,doses\n2027-03-01,08/2027,5\n2027-03-01,2027-09-15,7\n2027-03-08,,1\n")
    assert run(capsys, path)[1] == "date,vaccine,doses\n2027-03-01,,12\n2027-03-08,,1\n"
    assert run(capsys, path, "--expires", "expiry")[1].splitlines() == [
        "date,vaccine,doses,expires",
        "2027-03-01,,5,2027-08-31",
        "2027-03-01,,7,2027-09-15",
        "2027-03-08,,1,",
    ]


def test_a_missing_file_is_bad_input(tmp_path, capsys):
    status, _, err = run(capsys, tmp_path / "absent.csv")
    assert status == 2 and "absent.csv" in err
