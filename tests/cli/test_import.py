import csv
import io
import shlex
from pathlib import Path

import pytest

from vaxgui.cli import main

DATA = Path(__file__).parents[3] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public data files are not beside the checkout")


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


def test_a_missing_file_is_bad_input(tmp_path, capsys):
    status, _, err = run(capsys, tmp_path / "absent.csv")
    assert status == 2 and "absent.csv" in err


ITALY, CANADA = "italy/consegne-vaccini-latest.csv", "canada/vaccine_distribution_timeseries_prov.csv"
SLOVAKIA = "slovakia/OpenData_Slovakia_Covid_VaccinesDelivery.xlsx"


@needs_data
@pytest.mark.parametrize(
    ("command", "totals"),
    [
        (ITALY, {None: 159_922_147}),
        (f"{ITALY} --to 2021-06-30", {"Pfizer/BioNTech": 41_021_181}),
        (f"{ITALY} --to 2021-06-30 --where area=LAZ", {"Pfizer/BioNTech": 4_125_378}),
        ("belgium/delivered.csv", {"Pfizer/BioNTech": 8_774_805}),
        ("france/flux-tot-nat.csv", {"AstraZeneca": 10_739_400, "Pfizer Pédiatrique": 12_030_000}),
        (SLOVAKIA, {"Pfizer": 3_340_350, "Moderna": 724_400}),
        ("slovakia/VaccinesDelivery_2021-04-26.csv", {None: 4_416_920}),
        (f"{CANADA} --where province=Ontario", {"": 36_407_291}),
        (f"{CANADA} --where province=Ontario --doses cumulative_dvaccine", {"": 36_407_291}),
        ("new_zealand/dhb_plan.csv --year 2021 --where 'DHB=Auckland Metro'", {"": 1_017_624}),
    ],
)
def test_public_files_give_their_totals(command, totals, capsys):
    name, *flags = shlex.split(command)
    status, out, _ = run(capsys, DATA / name, *flags)
    rows = list(csv.DictReader(io.StringIO(out)))
    assert status == 0
    assert {
        vaccine: sum(int(row["doses"]) for row in rows if vaccine in (None, row["vaccine"]))
        for vaccine in totals
    } == totals
