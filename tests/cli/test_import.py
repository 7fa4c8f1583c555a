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
    path.write_text("Plan for 2021\ndate;sent (thousands);ordered\n03/04;1.234;1\n05/04;2.345;2\n")
    flags = []
    while (result := run(capsys, path, *flags))[0] and len(flags) < 12:
        assert result[:2] == (2, "")
        flags += shlex.split(result[2].splitlines()[2])[:2]
    assert set(flags[::2]) == {"--doses", "--date-order", "--year", "--multiply", "--decimal"}
    assert result[1] == "date,vaccine,doses\n2021-04-03,,1234000\n2021-04-05,,2345000\n"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_misleading_file_is_read_rightly_or_refused(case, capsys):
    status, out, err = run(capsys, MISLEADING / case["file"], *case["args"])
    if "refuse" in case and (status or not case.get("rows")):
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


def test_a_saved_mapping_reads_the_next_file_and_flags_edit_it(tmp_path, capsys):
    path, mapping = tmp_path / "in.csv", tmp_path / "mapping.json"
    path.write_text("date,site,dose,zuko,bira\n2027-03-01,Hill,1,5,9\n2027-03-01,Bay,2,7,8\n")
    flags = ["--measure", "given", "--doses", "zuko", "--save-mapping", mapping]
    assert (
        run(capsys, path, *flags)[1] == "date,vaccine,doses,dose\n2027-03-01,,5,first\n2027-03-01,,7,second\n"
    )
    path.write_text("site,date,dose,zuko,bira\nHill,2027-03-08,2,4,1\nBay,2027-03-08,2,3,1\n")
    assert run(capsys, path, "--mapping", mapping, "--by", "region", "--where", "site=Bay")[1].split() == [
        "date,vaccine,doses,region,dose",
        "2027-03-08,,3,Bay,second",
    ]
    path.write_text("date,doses\n2027-03-08,4\n")
    assert "lacks the columns" in run(capsys, path, "--mapping", mapping)[2]
    assert "not a mapping" in run(capsys, path, "--mapping", path)[2]
