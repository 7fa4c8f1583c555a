import datetime as dt
import errno
import os

import pytest

from tests.simulation.worlds import town, vaccine
from vaxgui.errors import InputError
from vaxgui.sheets.replay_files import read_history

TWO = town(vaccine([100], "Pfizer/BioNTech"), vaccine([100], "Moderna"))
CLEAN = "date,vaccine,doses\n2027-03-02,Moderna,1200\n2027-03-17,Pfizer/BioNTech,900\n"


@pytest.fixture
def write(tmp_path):
    def written(name, text=CLEAN, encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding=encoding)
        return path

    return written


def test_a_file_as_people_save_it_reads_like_a_clean_one(write):
    messy = "Deliveries\n\nDate;Product;Doses\n"
    messy += "02/03/2027;MODERNA;1200\n17/03/2027;Comirnaty;900\n18/03/2027;Sputnik;5\n"
    clean, history = read_history(TWO, write("a.csv")), read_history(TWO, write("b.csv", messy, "utf-16"))
    assert (
        history.actual
        == clean.actual
        == (("Moderna", dt.date(2027, 3, 2), 1200), ("Pfizer/BioNTech", dt.date(2027, 3, 17), 900))
    )
    assert history.until == dt.date(2027, 3, 21)
    assert "Comirnaty" in history.notes[0] and "Sputnik” are left out" in history.notes[1]


def test_a_folder_of_forecasts_is_read_in_date_order_without_its_other_files(write):
    actual = write("all/delivered.csv")
    for name in ("b 2027-03-01.csv", "a_20270308.CSV", "~$b 2027-03-01.xlsx", "readme.md"):
        write(f"all/{name}")
    history = read_history(TWO, actual, [actual.parent])
    assert [forecast.issued.day for forecast in history.forecasts] == [1, 8]


def test_one_days_forecast_may_be_a_file_for_each_vaccine_but_not_two_for_one(write):
    header, moderna, pfizer = CLEAN.splitlines()
    files = [
        write(f"{name} 2027-03-01.csv", f"{header}\n{row}") for name, row in (("m", moderna), ("p", pfizer))
    ]
    (forecast,) = read_history(TWO, write("a.csv"), files).forecasts
    assert len(forecast.shipments) == 2
    with pytest.raises(InputError, match=r"also has .Moderna"):
        read_history(TWO, write("a.csv"), [files[0], write("copy 2027-03-01.csv")])


def test_rows_without_a_vaccine_belong_to_the_only_one(write):
    file = write("a.csv", "date,doses\n2027-03-02,70\n")
    assert read_history(town(vaccine([1])), file).actual[0].vaccine == "A"
    with pytest.raises(InputError, match="names no vaccine"):
        read_history(TWO, file)


def test_running_past_the_last_delivery_is_noted(write):
    assert (
        "no delivery after 17 March 2027"
        in read_history(TWO, write("a.csv"), until=dt.date(2027, 4, 30)).notes[0]
    )


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("forecast.csv", CLEAN, "must hold one date"),
        ("2027-03-01 to 2027-04-01.csv", CLEAN, "must hold one date"),
        ("2027-03-01.csv", "date,vaccine,doses\n03/04/2027,Moderna,5\n", "vaxgui import"),
        ("2027-03-01.csv", "date,vaccine,doses\n2027-03-04,Sputnik,5\n", "the scenario has"),
    ],
)
def test_a_bad_forecast_is_named_with_its_cause(write, name, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        read_history(TWO, write("a.csv"), [write(name, text)])
    assert name in str(refusal.value)


def test_a_drive_that_cannot_resolve_paths_is_read(write, monkeypatch):
    def unrecognised(*_, **__):
        raise OSError(errno.EINVAL, "The volume does not contain a recognized file system")

    actual, forecast = write("all/delivered.csv"), write("all/2027-03-01.csv")
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", unrecognised)
        history = read_history(TWO, actual, [forecast.parent])
    assert len(history.forecasts) == 1


@pytest.mark.skipif(os.name == "nt", reason="links are POSIX's")
def test_a_forecast_that_cannot_be_looked_at_is_named(write, tmp_path):
    (loop := tmp_path / "2027-03-01.csv").symlink_to(loop)
    for forecast in (loop, tmp_path / f"2027-03-01{'x' * 300}.csv"):
        with pytest.raises(InputError, match=r"Could not read .*2027-03-01"):
            read_history(TWO, write("a.csv"), [forecast])
