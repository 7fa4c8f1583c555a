"""Files laid out as ministries publish them. Each is tried on an invented stand-in, and also on the real
file where that is beside the checkout: those are not ours to include."""

import csv
import datetime as dt
import io
import shlex
from pathlib import Path

import openpyxl
import pytest

from vaxgui.cli import main

PUBLIC = Path(__file__).parents[3] / "shared" / "data"
ITALY, BELGIUM, FRANCE = (
    "italy/consegne-vaccini-latest.csv",
    "belgium/delivered.csv",
    "france/flux-tot-nat.csv",
)
SLOVAKIA = "slovakia/OpenData_Slovakia_Covid_VaccinesDelivery.xlsx"
SLOVAKIA_CSV = "slovakia/VaccinesDelivery_2021-04-26.csv"
CANADA, NEW_ZEALAND = "canada/vaccine_distribution_timeseries_prov.csv", "new_zealand/dhb_plan.csv"
PFIZER = "Pfizer/BioNTech"

STAND_INS = {
    # A row for each region, with a return, and codes that look like figures.
    ITALY: """area,forn,numero_dosi,data_consegna,N1,N2,ISTAT,reg
ABR,Pfizer/BioNTech,700,2021-01-05,ITF,ITF1,13,Abruzzo
ABR,Moderna,200,2021-02-16,ITF,ITF1,13,Abruzzo
ABR,Pfizer/BioNTech,-100,2021-03-02,ITF,ITF1,13,Abruzzo
LAZ,Pfizer/BioNTech,4000,2021-01-05,ITI,ITI4,12,Lazio
LAZ,Pfizer/BioNTech,1500,2021-06-30,ITI,ITI4,12,Lazio
LAZ,Pfizer/BioNTech,9000,2021-07-01,ITI,ITI4,12,Lazio
""",
    BELGIUM: """date,amount,manufacturer
2020-12-28,900,Pfizer/BioNTech
2021-01-11,300,Moderna
2021-01-18,2500,Pfizer/BioNTech
2021-07-19,0,Johnson&Johnson
""",
    # Latin-1, with vials beside the doses.
    FRANCE: """date_fin_semaine;type_de_vaccin;nb_ucd;nb_doses\r
07/02/2021;AstraZeneca;50;500\r
14/02/2021;AstraZeneca;30;300\r
19/12/2021;Pfizer Pédiatrique;70;700\r
26/12/2021;Pfizer Pédiatrique;20;200\r
""",
    # Boxes beside the doses, a second column of dates, a repeated header and empty rows.
    SLOVAKIA_CSV: """Date;Units;Doses;Status;Status update;Vaccine\r
26.12.2020;2;1950;Delivered;;Pfizer\r
4.1.2021;1;975;Delivered;15.4.2021;Pfizer\r
18.1.2021;3;3510;Delivered;;Pfizer\r
Date;Units;Doses;Status;Status update;Vaccine\r
13.1.2021;4;400;Delivered;;Moderna\r
27.7.2021;0;250;Assumption;;Moderna\r
;;;;;\r
""",
    # Each day's doses beside their running total.
    CANADA: """"province","date_vaccine_distributed","dvaccine","cumulative_dvaccine"
"Alberta","13-12-2020",0,0
"Alberta","14-12-2020",300,300
"Alberta","15-12-2020",0,300
"Alberta","16-12-2020",50,350
"Ontario","13-12-2020",0,0
"Ontario","14-12-2020",800,800
"Ontario","15-12-2020",0,800
"Ontario","16-12-2020",450,1250
""",
    # Dates across, without a year, after a column of earlier doses and above a total.
    NEW_ZEALAND: """\ufeffDHB,Actual Vaccinations 21st Feb to 4th Apr 2021,11-Apr,18-Apr,25-Apr,2-May
Auckland Metro,"9,000","1,200","1,100",900,"2,000"
Canterbury,500,300,400,350,600
Other Sites,100,50,60,,
Total,"9,600","1,550","1,560","1,250","2,600"
""",
}
# The file, the flags, and the totals by vaccine (None for all) of the stand-in and of the real file.
CASES = [
    (ITALY, "", {None: 15_300}, {None: 159_922_147}),
    (ITALY, "--to 2021-06-30", {PFIZER: 6_100}, {PFIZER: 41_021_181}),
    (ITALY, "--to 2021-06-30 --where area=LAZ", {PFIZER: 5_500}, {PFIZER: 4_125_378}),
    (BELGIUM, "", {PFIZER: 3_400}, {PFIZER: 8_774_805}),
    (
        FRANCE,
        "",
        {"AstraZeneca": 800, "Pfizer Pédiatrique": 900},
        {"AstraZeneca": 10_739_400, "Pfizer Pédiatrique": 12_030_000},
    ),
    (SLOVAKIA, "", {"Pfizer": 6_435, "Moderna": 650}, {"Pfizer": 3_340_350, "Moderna": 724_400}),
    (SLOVAKIA_CSV, "", {None: 7_085}, {None: 4_416_920}),
    (CANADA, "--where province=Ontario", {"": 1_250}, {"": 36_407_291}),
    (CANADA, "--where province=Ontario --doses cumulative_dvaccine", {"": 1_250}, {"": 36_407_291}),
    (NEW_ZEALAND, "--year 2021 --where 'DHB=Auckland Metro'", {"": 5_200}, {"": 1_017_624}),
]


def stand_in(name, folder):
    path = folder / Path(name).name
    if name != SLOVAKIA:
        path.write_bytes(STAND_INS[name].encode("latin-1" if name == FRANCE else "utf-8"))
        return path
    book = openpyxl.Workbook()
    for line in STAND_INS[SLOVAKIA_CSV].splitlines():
        book.active.append([typed(cell) for cell in line.split(";")])
    book.save(path)
    return path


def typed(cell):
    return int(cell) if cell.isdigit() else dt.datetime.strptime(cell, "%d.%m.%Y") if "." in cell else cell


@pytest.mark.parametrize(("name", "flags", "invented", "real"), CASES)
def test_public_files_give_their_totals(name, flags, invented, real, tmp_path, capsys):
    files = {stand_in(name, tmp_path): invented} | ({PUBLIC / name: real} if PUBLIC.is_dir() else {})
    for path, totals in files.items():
        status = main(["import", str(path), *shlex.split(flags)])
        out, err = capsys.readouterr()
        assert status == 0, f"{path}: {err}"
        rows = list(csv.DictReader(io.StringIO(out)))
        assert {
            vaccine: sum(int(row["doses"]) for row in rows if vaccine in (None, row["vaccine"]))
            for vaccine in totals
        } == totals
