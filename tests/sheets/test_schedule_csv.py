from tests.report.results import small_result, small_vaccine
from vaxgui.sheets.schedule_csv import write_schedule_csv


def test_a_row_for_each_period_and_vaccine(tmp_path):
    write_schedule_csv(small_result(), tmp_path / "schedule.csv")
    assert (tmp_path / "schedule.csv").read_text(encoding="ascii").splitlines() == [
        "date,vaccine,first_doses,second_doses,write_off",
        "2027-03-01,A,200,0,0",
        "2027-03-08,A,150,0,0",
        "2027-03-15,A,200,200,0",
        "2027-03-22,A,0,150,0",
        "2027-03-29,A,0,200,0",
    ]


def test_excel_reads_a_name_as_text_and_with_its_accents(tmp_path):
    write_schedule_csv(small_result(vaccines=[small_vaccine(name="=É,1")]), tmp_path / "schedule.csv")
    text = (tmp_path / "schedule.csv").read_text(encoding="utf-8")
    assert text.startswith("\ufeffdate")
    assert text.splitlines()[1] == '2027-03-01,"\'=É,1",200,0,0'
