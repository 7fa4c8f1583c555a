"""Small tables that mislead in one way each, and plain ones that look like them."""

import datetime as dt

import pytest

from tests.sheets.importing.tables import can_reach, figures, read, workbook


def dated(header, periods, days_apart):
    """Each period is the rest of its rows, with | between them."""
    days = (dt.date(2027, 3, 1) + dt.timedelta(days_apart * period) for period in range(len(periods)))
    rows = (f"{day},{row}" for day, own in zip(days, periods, strict=True) for row in str(own).split("|"))
    return "\n".join([f"date,{header}", *rows])


def weekly(header, *weeks):
    return dated(header, weeks, 7)


def daily(header, days):
    return dated(header, days, 1)


def of_areas(*weeks):
    return weekly("area,cumulative doses", *weeks)


# The table, the choice that is asked for, and the total that some answers give.
ASKED = {
    "an unknown product beside a known one": (weekly("Zeta,Pfizer", "50,400", "90,300"), "doses", 840),
    "doses given beside an unknown column": (weekly("avance,aplicadas", "41,400", "37,300"), "doses", 700),
    "numbered columns": (weekly("pfizer1,pfizer2,rest1,rest2", "9,5,2,1", "7,3,1,4"), "doses", 32),
    "reports missing from a running total": (
        weekly("doses", 400, 900, 0, 2100, 2500, 0, 3600, 4100),
        "cumulative",
        4100,
    ),
    "a week's own figure in a running total": (
        weekly("doses", 400, 900, 1500, 600, 2500, 3000, 3600, 500, 4700, 5200),
        "cumulative",
        5200,
    ),
    "a short running total, revised": (weekly("doses", 400, 900, 890, 2100, 2500), "cumulative", 2500),
    "three dates of running totals": (
        weekly("area,doses", "N,40|S,15|E,70", "N,95|S,60|E,120", "N,130|S,85|E,240"),
        "cumulative",
        455,
    ),
    "a round that starts above the last": (
        weekly("round,cumulative doses", "1,100", "1,300", "1,500", "2,600", "2,1100", "2,1500"),
        "restarts",
        2000,
    ),
    "a year to date that starts above the last": (
        "month,doses year to date\n2026-11,300\n2026-12,450\n2027-01,500\n2027-02,900",
        "restarts",
        1350,
    ),
    "an area that is split": (of_areas("N,400", "N,1000", "NE,700|NW,500", "NE,900|NW,600"), "rename", 1500),
    "a date under both names": (of_areas("Bay,40", "Bay,90|Cove,90", "Cove,150"), "rename", 150),
    "rows repeated in another spelling": (
        weekly("area,doses", "Béni,500|Beni,500", "Béni,200|Beni,200", "Béni,350|Beni,350"),
        "repeats",
        1050,
    ),
    "a ledger in an unknown language": (
        weekly("q,doses", "x,900|y,200|z,5", "x,400|y,500|z,12", "x,700|y,100|z,3"),
        "where",
        2000,
    ),
    "a ledger in the remarks": (
        weekly("doses,remarks", "500,Received", "120,Issued", "4,Discarded", "300,Received"),
        "where",
        800,
    ),
    "a store that sends doses on": (
        weekly("from,to,doses", "Maker,Depot,900", "Depot,Hill,200", "Depot,Bay,100"),
        "where",
        900,
    ),
    "a nation by that name": (weekly("area,doses", "Hill,400|Bay,100|National,700"), "where", 700),
    "a nation on one date": (weekly("area,doses", "Hill,413|Bay,152|Zembla,565"), "where", 565),
    "a nation's monthly rows": (
        weekly("area,doses", "Hill,413|Bay,152", "Hill,220|Bay,301|Zembla,1086"),
        "where",
        1086,
    ),
    "age bands that overlap": (weekly("age,doses", "18-49,400|18-64,700"), "where", 700),
    "first and second doses beside their totals": (
        weekly("n_dose1,n_dose2,n_cum_dose1,n_cum_dose2", "50,10,50,10", "30,40,80,50", "20,5,100,55"),
        "doses",
        155,
    ),
    "gaps that only the running total fills": (
        weekly("total doses,daily doses", "5000,", "5300,300", "5400,100", "5900,500", "6100,200"),
        "doses",
        6100,
    ),
    "an undated column among dated ones": (
        "site,Doses 03/15/2027,Doses next week,Doses 03/29/2027\nHill,100,50,70\nBay,250,30,5",
        "skip_unreadable",
        425,
    ),
    "periods beside the dates of their reports": (
        "reported on,period,doses\n2027-08-03,202703,100\n2027-08-05,202704,250",
        "date",
        350,
    ),
    "a part of another row": (weekly("group,doses", "Adults,700|of which nurses,90"), "where", 700),
    "levels of government": (
        weekly("kind,geo,doses", "state,Zembla,700|county,Hill,300|county,Bay,100"),
        "where",
        700,
    ),
    "the end of a long running total, often revised": (
        weekly("doses", 50100, 50900, 50300, 51200, 52000, 51500, 52300, 52900),
        "cumulative",
        52900,
    ),
}
PLAIN = {
    "a coined product beside a known one": (weekly("Zetavax,Pfizer", "50,400", "90,300"), 840),
    "a count of sites": (weekly("number of sites,vaccinated", "4,400", "3,300"), 700),
    "a supply that grows unevenly": (weekly("doses", 1000, 1200, 1150, 1400, 1600, 1500, 1800, 2000), 11650),
    "a growing supply that says it is weekly": (weekly("doses per week", 10, 30, 50, 80, 90, 120), 380),
    "round figures that happen to add up": (weekly("area,doses", "Hill,100|Bay,200|Lake,300"), 600),
    "age bands that meet": (weekly("age,doses", "18-50,400|50-65,100|65+,70"), 570),
    "remarks on deliveries": (weekly("doses,notes", "500,received late", "120,", "300,2 vials broken"), 920),
}


@pytest.mark.parametrize("name", ASKED)
def test_another_plausible_reading_is_asked_about(name):
    text, choice, total = ASKED[name]
    assert read(text).problem.choice == choice
    assert can_reach([total], text)


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_table_is_read_without_a_question(name):
    text, total = PLAIN[name]
    assert sum(doses for *_, doses in figures(text)) == total


@pytest.mark.parametrize("header", ["weekly doses", "doses in the last week", "doses hebdomadaires"])
def test_sums_over_a_moving_week_are_added_only_if_the_user_says_so(header):
    each_day = [900, 1400, 700, 1100, 1300, 500, 200, 1000, 1200, 900, 800, 1500, 300, 400] * 2
    sums = [sum(each_day[day : day + 7]) for day in range(21)]
    assert "seven times" in str(read(daily(header, sums)).problem)
    assert sum(doses for *_, doses in figures(daily(header, sums), doses=[header])) == sum(sums)


def test_a_weekly_delivery_among_days_without_one_is_read():
    text = daily("weekly doses", [5000, 0, 0, 0, 0, 0, 0, 4200, 0, 0, 0, 0, 0, 0, 5100])
    assert sum(doses for *_, doses in figures(text)) == 14_300


def test_one_of_several_like_sheets_is_not_taken_for_the_whole():
    header = ["date", "doses"]
    book = workbook(March=[header, ["2027-03-01", 500]], April=[header, ["2027-04-05", 300]])
    assert [answer.value for answer in read(book).problem.answers] == ["March", "April"]
    assert figures(book, sheet="April") == [("2027-04-05", "", 300)]


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp"])
def test_japanese_is_read_in_either_of_its_code_pages(encoding):
    text = "日付,製品,数量\n2027-03-01,武田,500"
    assert figures(text.encode(encoding)) == [("2027-03-01", "武田", 500)]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (weekly("closing balance", 500, 300), "stock in hand"),
        (weekly("doses in last 7 days", 700, 600), "last 7 days"),
        ("q,x,doses\nL1,2029-06-30,100\nL2,2028-01-31,250\nL3,2030-02-28,50", "expire"),
        (weekly("vials", 10, 5), "vials"),
    ],
)
def test_no_answer_is_offered_where_any_would_be_a_wrong_reading(text, named):
    (question,) = read(text).questions
    assert named in str(question) and not question.answers
