"""`simulate --deliveries`, and the flag for a share let down."""

import json

import pytest

from tests.simulation.worlds import town, vaccine, week
from vaxgui.cli import main
from vaxgui.scenario.file import save

HEADER = "future,vaccine,promised,date,doses"


@pytest.fixture
def run(tmp_path, capsys):
    """The fixed plan gives 1,000 single doses in each of three weeks."""
    lots = vaccine([1000] * 3, "Één", single_dose=True)
    save(town(lots, people=3000, capacity=3000), tmp_path / "plan.vaxplan")

    def run(*rows, flags=(), command="simulate"):
        (tmp_path / "futures.csv").write_text("\n".join(rows), encoding="utf-8")
        table = ["--deliveries", str(tmp_path / "futures.csv")] * bool(rows)
        status = main(
            [command, str(tmp_path / "plan.vaxplan"), "--method", "fast", "--json", "-", *table, *flags]
        )
        printed = capsys.readouterr()
        return json.loads(printed.out) if status == 0 else printed.err

    return run


def row(future, promised, came, doses):
    return f"{future},Één,{week(promised)},{'' if came is None else week(came)},{doses}"


@pytest.mark.parametrize(
    ("rows", "delivered", "cancelled"),
    [
        ([row(1, 1, 1, 1000)], 3000, 0),
        ([row(1, 1, None, 0)], 2000, 1000),
        ([row(1, 0, 2, 1000)], 3000, 1000),
        ([row(1, 2, 0, 1000), row(1, 0, None, 0)], 2000, 1000),
        ([row(1, 1, 2, 400), row(1, 1, 1, 600)], 3000, 400),
        ([row(1, 1, 30, 1000)], 2000, 1000),
        (
            [row("a", 0, 1, 1000), row("b", 0, 2, 500), row("c", 0, 0, 1000), row("a", 2, 2, 1500)],
            3000,
            2000 / 3,
        ),
    ],
)
def test_lots_come_short_late_early_or_in_parts(run, rows, delivered, cancelled):
    found = run(HEADER, *rows)
    assert found["runs"] == len({line.split(",")[0] for line in rows})
    assert (found["mean"]["delivered"], found["mean"]["cancelled"]) == pytest.approx((delivered, cancelled))
    assert found["let_down"]["worst"] == pytest.approx(cancelled / found["mean"]["first_doses"])


def test_an_adaptive_plan_does_not_count_twice_on_a_lot_that_came_early(tmp_path, run):
    lots = vaccine([1000, 0, 1000, 0, 0], "Één", single_dose=True)
    save(town(lots, weeks=5, people=9000, capacity=9000, notice_periods=1), tmp_path / "plan.vaxplan")
    found = run(HEADER, row(1, 2, 0, 1000), flags=["--let-down", "2%"])["mean"]
    assert (found["first_doses"], found["cancelled"]) == (2000, 0)


def test_a_table_as_excel_saves_it_gives_the_same(run):
    saved = "Futures;;;;", "Doses;Date;Promised;Vaccine;Future", "600,0;15.03.2027;08.03.2027;een ;1", ";;;;"
    assert run(*saved) == run(HEADER, row(1, 1, 2, 600))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["future,date,doses", "1,2027-03-01,5"], "each of the headings"),
        ([HEADER], "must have a row"),
        (
            [HEADER, row(1, 7, 7, 5)],
            "Row 2: The plan has no delivery of Één that is promised for 19 April 2027.",
        ),
        ([HEADER, row(1, 1, 1, 5), row(1, 2, 2, -5)], "Row 3: “-5” is not a number of doses"),
        ([HEADER, row(1, 1, None, 5)], "Row 2: “” is not a date"),
        ([HEADER, row("", 1, 1, 5)], "Row 2: It names no future."),
        ([HEADER, row(1, 1, 1, 5).replace("Één", "B")], "Row 2: It names “B”"),
        ([HEADER, "1,Één,08/03/2027,08/03/2027,5"], "8 March 2027"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(run, rows, words):
    assert words in (message := run(*rows)) and "futures.csv" in message


def test_the_flag_makes_a_plan_adaptive_and_tunes_the_rules(run):
    plan = run(command="solve", flags=["--let-down", "1.5%"])
    assert (plan["adaptive"], plan["let_down"], plan["risk"]) == (True, 0.015, None)
    assert not run(command="solve")["adaptive"]
    compared = run(command="compare", flags=["--let-down", "1.5%", "--runs", "50"])
    assert (compared["let_down_limit"], compared["risk_limit"]) == (0.015, None)
