"""The same three deliveries, laid out and spelt as different ministries would."""

import datetime as dt

import pytest

from tests.sheets.importing.tables import figures, notes, read, workbook

NAMED = [("2021-03-01", "Pfizer", 1200), ("2021-03-15", "Moderna", 800), ("2021-03-15", "Pfizer", 950)]
UNNAMED = [("2021-03-01", "", 1200), ("2021-03-15", "", 1750)]
MARCH_1, MARCH_15 = dt.date(2021, 3, 1), dt.date(2021, 3, 15)


def long(header, first="2021-03-01", second="2021-03-15", gap=",", large="1200"):
    rows = [(first, "Pfizer", large), (second, "Moderna", "800"), (second, "Pfizer", "950")]
    return "\n".join([header, *map(gap.join, rows)])


WITH_VACCINES = {
    "plain": long("date,vaccine,doses"),
    "no header": long(""),
    "unknown language": long("pva,xyz,lkm"),
    "german": long("Lieferdatum;Impfstoff;Impfdosen", "01.03.2021", "15.03.2021", ";", "1.200"),
    "french": long(
        "Date de livraison;Vaccin;Quantité", "1er mars 2021", "lun. 15 mars 2021", ";", "1\u202f200,0"
    ),
    "american": long(
        "Week of Allocations,Product,Doses", "3/1/2021 12:00:00 AM", "3/15/2021 12:00:00 AM", large='"1,200"'
    ),
    "russian": long("Дата\tВакцина\tКоличество доз", "1 марта 2021 г.", "15 марта 2021 г.", "\t", "1 200"),
    "japanese": long("配送日,ワクチン,回分", "2021年3月1日", "２０２１年３月１５日"),
    "thai": long("วันที่,วัคซีน,จำนวนโดส", "1 มี.ค. 2564", "15 มี.ค. 2564"),
    "iso weeks": long("YearWeekISO,Vaccine,NumberDosesReceived", "2021-W09", "2021-W11"),
    "packed weeks": long("week,vaccine,doses", "202109", "202111"),
    "serials": long("date,vaccine,doses", "44256", "44270"),
    "compact": long("date|vaccine|doses", "20210301", "20210315", "|"),
    "short years": long("date,vaccine,doses", "01/03/21", "15/03/21"),
    "ranges": long("week,vaccine,doses", "01/03/2021 - 07/03/2021", "15–21 March 2021"),
    "declared separator": "sep=;\r\n" + long("date;vaccine;doses", gap=";").replace("\n", "\r"),
    "spaces": long("date  vaccine  doses", gap="   "),
    "titles and footer": "Ministry of Health\nUpdated,2021-04-01,3\n\n"
    + long("date,vaccine,doses")
    + "\n,,\nTotal,,2950\nSource: warehouse 2",
    "units row": long("date,vaccine,amount\n,,(doses)"),
    "unlabelled total": long("date,vaccine,doses") + "\n,,2950",
    "dated total": long("date,vaccine,doses") + "\n2021-03-15,Tous vaccins,1750",
    "repeated header": long("date,vaccine,doses").replace("800\n", "800\ndate,vaccine,doses\n"),
    "year and week": "Jahr;KW;Hersteller;Dosen\n2021;9;Pfizer;1200\n2021;11;Moderna;800\n2021;11;Pfizer;950",
    "year month day": "year,month,day,vaccine,n\n2021,3,1,Pfizer,1200\n2021,3,15,Moderna,800\n"
    "2021,3,15,Pfizer,950",
    "year apart": "year,date,vaccine,n\n2021,1-Mar,Pfizer,1200\n2021,15-Mar,Moderna,800\n"
    "2021,15-Mar,Pfizer,950",
    "ids, vials and stock": "id,datum,kraj_kod,ockovaci_latka,pocet_ampulek,pocet_davek,doses in stock\n"
    "1,2021-03-01,44,Pfizer,200,1200,7\n2,2021-03-15,44,Moderna,80,800,9\n3,2021-03-15,45,Pfizer,158,950,3",
    "order and expiry dates": "ordered,delivery date,expiry,vaccine,doses,doses per vial\n"
    "2021-01-01,2021-03-01,2021-09-01,Pfizer,1200,6\n2021-01-02,2021-03-15,2021-09-02,Moderna,800,10\n"
    "2021-01-03,2021-03-15,2021-09-03,Pfizer,950,6",
    "vaccines across": "Fecha,Dosis entregadas Pfizer,Dosis entregadas Moderna,Dosis entregadas totales,"
    "Dosis administradas\n2021-03-01,1200,,1200,5\n2021-03-15,950,800,1750,9",
    "running totals across": "date,cum_Pfizer_doses,cum_Moderna_doses\n2021-03-01,1200,\n2021-03-15,2150,800",
    "merged header": "Date,Pfizer,,Moderna,\n,Vials,Doses,Vials,Doses\n2021-03-01,200,1200,,\n"
    "2021-03-15,158,950,80,800",
    "dates across": "Vaccine,01/03/2021,15/03/2021,Total\nPfizer,1200,950,2150\nModerna,-,800,800\n"
    "Total,1200,1750,2950",
    "year over dates": ",2021,\nVaccine,1-Mar,15-Mar\nPfizer,1200,950\nModerna,,800",
    "month over days": ",March 2021,\nVaccine,1,15\nPfizer,1200,950\nModerna,,800",
    "dates over measures": "Vaccine,2021-03-01,,2021-03-15,\n,Vials,Doses,Vials,Doses\n"
    "Pfizer,200,1200,158,950\nModerna,,,80,800",
    "dates over vaccines": "Region,2021-03-01,,2021-03-15,\n,Pfizer,Moderna,Pfizer,Moderna\n"
    "North,1000,,900,800\nSouth,200,,50,",
    "pivot": "vaccine,date,doses\nPfizer,2021-03-01,1000\n,2021-03-01,200\n,2021-03-15,950\n"
    "Moderna,2021-03-15,800",
    "sections": "Pfizer\ndate,doses\n2021-03-01,1200\n2021-03-15,950\n\nModerna\ndate,doses\n2021-03-15,800",
    "case": long("date,vaccine,doses").replace("Pfizer,950", " PFIZER ,950"),
}
WITHOUT_VACCINES = {
    "a title with dates": "Period,2021-03-01,2021-03-31\ndate,doses,vials\n2021-03-01,1200,9\n"
    "2021-03-15,1750,8",
    "another table below": "date,doses\n2021-03-01,1200\n2021-03-15,1750\n\ndate,given\n2021-03-01,2",
    "a month's subtotal": "date,doses\n2021-03-01,1200\n2021-03-15,1750\nMarch 2021,2950",
    "an average": "site,2021-03-01,2021-03-15\nN,1000,1000\nS,200,750\nAverage,600,875",
    "numbered regions": "date,dep,cum_doses\n2021-03-01,1,200\n2021-03-01,2,1000\n2021-03-15,1,950\n"
    "2021-03-15,2,2000",
    "blank corner": ",Doses\n2021-03-01,1200\n2021-03-15,1750",
    "running beside daily": "date,total,n\n2021-03-01,1000,1000\n2021-03-01,1200,200\n2021-03-15,2950,1750",
    "running by region": "date,region,cumulative doses\n2021-03-15,N,2000\n2021-03-01,N,1000\n"
    "2021-03-01,S,200\n2021-03-15,S,950",
    "regions and their total": "date,region,doses\n2021-03-01,N,1000\n2021-03-01,S,200\n"
    "2021-03-01,Gesamt,1200\n2021-03-15,N,1750\n2021-03-15,Gesamt,1750",
    "only totals have doses": "date,group,doses\n2021-03-01,ALL,1200\n2021-03-01,60+,\n2021-03-15,ALL,1750",
    "a remark is no total": "date,doses,note\n2021-03-01,1200,total delayed\n2021-03-15,1750,",
    "one row across": "2021-03-01\t2021-03-15\n1200\t1750",
}


@pytest.mark.parametrize("name", WITH_VACCINES)
def test_layouts_with_vaccines(name):
    assert figures(WITH_VACCINES[name]) == NAMED


@pytest.mark.parametrize("name", WITHOUT_VACCINES)
def test_layouts_without_vaccines(name):
    assert figures(WITHOUT_VACCINES[name]) == UNNAMED


@pytest.mark.parametrize(
    "name", ["titles and footer", "merged header", "dates across", "year over dates", "pivot"]
)
def test_a_workbook_reads_as_its_csv_does(name):
    rows = [
        [int(cell) if cell.isdigit() else cell or None for cell in line.split(",")]
        for line in WITH_VACCINES[name].splitlines()
    ]
    assert figures(workbook(Sheet=rows)) == NAMED


def test_merged_cells_hold_for_their_rows_but_a_figure_counts_once():
    def merge(book):
        for cells in ("A1:C1", "A4:A5", "C6:C7"):
            book.active.merge_cells(cells)

    rows = [
        ["Deliveries"],
        ["Date", "Vaccine", "Doses"],
        [MARCH_1, "Pfizer", 1000],
        [MARCH_15, "Pfizer", 950],
    ]
    rows += [[None, "Moderna", 800], [MARCH_1, "Pfizer", 200], [MARCH_1, "Pfizer"]]
    assert figures(workbook(merge, Sheet=rows)) == NAMED


def test_the_sheet_with_deliveries_is_chosen_and_the_others_are_named():
    content = workbook(
        About=[["Made by the warehouse"]],
        Given=[["Date", "Doses"], [MARCH_1, 5], [MARCH_15, 6]],
        Lieferungen=[["Datum", "Dosen"], [MARCH_1, 1200], [MARCH_15, 1750]],
    )
    assert figures(content) == UNNAMED
    assert "not “Given”" in notes(content)
    assert [doses for *_, doses in figures(content, sheet="given")] == [5, 6]
    assert "“About”, “Given” and “Lieferungen”" in str(read(content, sheet="Other").problem)


def test_errors_uncalculated_formulas_and_hidden_rows_are_reported():
    def hide(book):
        book.active.row_dimensions[2].hidden = True

    rows = [["Date", "Doses"], [MARCH_1, 1200], [MARCH_1, "#REF!"], [MARCH_1, "=B2*2"], [MARCH_15, 1750]]
    content = workbook(hide, Sheet=rows)
    assert "Row 3: “Doses”: “#REF!” is not a number" in str(read(content).problem)
    assert figures(content, skip_unreadable=True) == UNNAMED
    assert "were left out: rows 3 and 4" in notes(content, skip_unreadable=True)
    assert "hidden or filtered out in Excel were counted: row 2" in notes(content, skip_unreadable=True)


def test_a_workbook_that_counts_days_from_1904():
    def old_mac(book):
        book.epoch = dt.datetime(1904, 1, 1)

    assert figures(workbook(old_mac, Sheet=[["Date", "Doses"], [MARCH_1, 1200], [MARCH_15, 1750]])) == UNNAMED


def test_a_countrys_own_row_is_not_added_to_its_regions():
    rows = [
        f"2021-03-{day:02},{region},{doses * size}"
        for day, size in ((20, 1), (1, 20), (13, 13), (8, 8))
        for region, doses in (("Aland", 1), ("Bland", 2), ("Cland", 4), ("Utopia", 7))
    ]
    table = "\n".join(["date,region,doses", *rows])
    assert sum(doses for *_, doses in figures(table)) == 7 * 42
    assert "“Utopia” total the others" in notes(table)
    assert sum(doses for *_, doses in figures(table, where=(("region", "utopia"),))) == 7 * 42
    assert sum(doses for *_, doses in figures(table, keep_totals=True)) == 14 * 42


def test_a_region_that_happens_to_equal_two_others_is_kept():
    rows = [f"2021-03-{day},{name},{doses}" for day in range(13, 20) for doses, name in enumerate("NSE", 1)]
    assert {doses for *_, doses in figures("\n".join(["date,region,doses", *rows]))} == {6}


def test_choices_override_detection():
    table = "a,b,c,d\n2021-01-01,5,2021-03-01,1200\n2021-01-02,6,2021-03-15,1750\n2021-01-03,7,2021-03-16,1"
    assert figures(table, date="C", doses=("4",), until=MARCH_15) == UNNAMED
    renamed = figures(long("date,vaccine,doses"), rename=(("moderna", "Pfizer"),), since=MARCH_15)
    assert renamed == [("2021-03-15", "Pfizer", 1750)]
    assert figures(long("date,vaccine,doses"), exclude=(("vaccine", "Pfizer"),)) == NAMED[1:2]
    assert figures(long("date,vaccine,doses"), vaccine="") == UNNAMED


def test_tables_side_by_side_keep_their_own_dates():
    table = "Pfizer,,,Moderna,\nDate,Doses,,Date,Doses\n2021-03-01,1200,,2021-03-15,800\n2021-03-15,950,,,"
    assert figures(table, date="D") == NAMED[1:2]
    assert figures(table, date="A") == NAMED[::2]
    assert "not read: “Moderna Doses”" in notes(table, date="A")


def test_figures_that_look_like_dates_and_vaccines_that_look_like_figures():
    table = "jour,vaccin,n\n2021-03-01,1,20210301\n2021-03-01,2,5"
    assert figures(table) == [("2021-03-01", "1", 20_210_301), ("2021-03-01", "2", 5)]


def test_a_slip_in_a_running_total_moves_no_doses():
    table = "date,total\n2021-03-01,500\n2021-03-02,60\n2021-03-03,700"
    assert figures(table, cumulative=True) == [("2021-03-01", "", 500), ("2021-03-03", "", 200)]


def test_a_date_range_is_cut_after_running_totals_are_undone():
    table = "date,cumulative\n2021-03-01,1200\n2021-03-15,2950"
    assert figures(table, since=MARCH_15) == UNNAMED[1:]


def test_corrections_come_off_the_doses_before_them():
    table = "date,doses\n2021-03-01,100\n2021-03-08,50\n2021-03-15,-70\n2021-03-22,40\n2021-03-22,(10)"
    assert [doses for *_, doses in figures(table)] == [80, 0, 0, 30]
    assert "2 negative figures were netted as corrections, 80 doses in all: rows 4 and 6" in notes(table)
