"""The Belgian example against its data: a small invented stand-in, and also the real files where they are
beside the checkout."""

import csv
import datetime as dt
from collections import Counter
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from vaxgui.scenario.file import load
from vaxgui.sheets.replay_files import read_history
from vaxgui.simulation.replay import replay

CHECKOUT = Path(__file__).parents[2]
PUBLIC = CHECKOUT.parent / "shared" / "data" / "belgium"
# Invented rows, whose sums before 7 May are the example's opening figures.
STAND_IN = {
    "DERIVED_doses_by_brand.csv": """DATE,BRAND,DOSE,COUNT
2021-03-01,Pfizer-BioNTech,A,2273275
2021-04-05,Pfizer-BioNTech,B,938749
2021-03-01,Moderna,A,182569
2021-04-05,Moderna,B,100000
2021-03-01,AstraZeneca-Oxford,A,962862
2021-04-26,Johnson&Johnson,C,20000
2021-05-07,Moderna,A,5000
""",
    "delivered.csv": """date,amount,manufacturer
2021-02-22,3212024,Pfizer/BioNTech
2021-02-22,461254,Moderna
2021-02-22,1313296,AstraZeneca/Oxford
2021-02-22,66255,Johnson&Johnson
2021-05-10,350000,Pfizer/BioNTech
2021-05-18,400000,Pfizer/BioNTech
2021-05-21,60000,Moderna
2021-06-01,700000,Pfizer/BioNTech
2021-06-08,300000,AstraZeneca/Oxford
2021-06-22,900000,Pfizer/BioNTech
""",
    "forecasts/predicted_2021-05-07.csv": """date,amount,manufacturer
2021-05-10,350000,Pfizer/BioNTech
2021-05-31,800000,Pfizer/BioNTech
2021-06-21,800000,Pfizer/BioNTech
""",
    "forecasts/predicted_2021-06-11.csv": """date,amount,manufacturer
2021-06-21,3000000,Pfizer/BioNTech
""",
}


@pytest.fixture(params=["invented", *["real"] * PUBLIC.is_dir()])
def data(request, tmp_path):
    if request.param == "real":
        return SimpleNamespace(folder=PUBLIC, forecasts=26, delivered=8_965_074)
    (tmp_path / "forecasts").mkdir()
    for name, text in STAND_IN.items():
        (tmp_path / name).write_text(text, "utf-8")
    return SimpleNamespace(folder=tmp_path, forecasts=2, delivered=575_374 + 2_710_000)  # stock, and later


@pytest.fixture
def belgium():
    return load(CHECKOUT / "docs" / "examples" / "belgium-2021.vaxplan")


def before_the_start(path, date, key, amount):
    totals = Counter()
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            totals[key(row)] += int(row[amount]) * (row[date] < "2021-05-07")
    return totals


def test_belgiums_starting_state_is_that_of_the_data(belgium, data):
    given = before_the_start(
        data.folder / "DERIVED_doses_by_brand.csv", "DATE", lambda row: (row["BRAND"], row["DOSE"]), "COUNT"
    )
    delivered = before_the_start(
        data.folder / "delivered.csv", "date", lambda row: row["manufacturer"], "amount"
    )
    started = 0
    for row in belgium.vaccines:
        first, second, single = (given[row.name.replace("/", "-"), dose] for dose in "ABC")
        started += first + single
        stock = sum(lot.doses for lot in row.deliveries if lot.date < belgium.start)
        assert stock == max(0, delivered[row.name] - first - second - single)
        assert sum(owed.people for owed in belgium.opening.owed if owed.vaccine == row.name) == first - second
    assert belgium.opening.with_first_dose == started


def test_belgiums_later_data_changes_no_earlier_decision(belgium, data):
    history = read_history(
        belgium, data.folder / "delivered.csv", [data.folder / "forecasts"], dt.date(2021, 7, 15)
    )
    assert len(history.forecasts) == data.forecasts
    today = belgium.date_of(4)
    so_far = replace(
        history,
        until=belgium.last_day(4),
        actual=tuple(row for row in history.actual if row.date < today),
        forecasts=tuple(forecast for forecast in history.forecasts if forecast.issued <= today),
    )
    decided = slice(4 + belgium.notice + 1)
    for full, cut in zip(replay(belgium, history).policies, replay(belgium, so_far).policies, strict=True):
        assert np.array_equal(full.first_dose_limits[:, decided], cut.first_dose_limits[:, decided])
        assert full.totals["delivered"] == data.delivered > cut.totals["delivered"]
