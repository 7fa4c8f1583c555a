"""The options and the output that `simulate`, `compare` and `replay` share."""

from __future__ import annotations

import argparse
import contextlib
import datetime as dt
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from vaxgui.cli import terminal
from vaxgui.scenario import limits
from vaxgui.text.translation import tr

if TYPE_CHECKING:
    from vaxgui.report.tables import Table
    from vaxgui.scenario.model import Scenario


WHAT_IF_FORMS = "supply=-20%, capacity=+10%, response=+10%, lost=DATE, late=DATE+PERIODS, suspend=DATE"


def add_sampling(parser: argparse.ArgumentParser) -> None:
    terminal.add_solver_options(parser)
    parser.add_argument(
        "--runs", type=_runs, default=2_000, metavar="N", help=tr("how many simulations (default: 2000)")
    )
    parser.add_argument(
        "--seed",
        type=whole_number,
        default=0,
        metavar="S",
        help=tr("the same seed gives the same simulations"),
    )


def add_risk(parser: argparse.ArgumentParser, effect: str) -> None:
    meaning = tr("The highest chance of a cancelled appointment or a late second dose, such as 5%.")
    parser.add_argument(
        "--risk", type=_risk, metavar="PERCENT", help=f"{meaning} {effect}".replace("%", "%%")
    )
    share = tr(
        "The most appointments that may be cancelled or late on average, such as 2% (default: the file's)."
    )
    parser.add_argument("--let-down", type=_let_down, metavar="PERCENT", help=share.replace("%", "%%"))


def load_scenario(file: str, args: argparse.Namespace) -> Scenario:
    scenario = terminal.load_scenario(file)
    return scenario.model_copy(update={"let_down": args.let_down}) if args.let_down else scenario


def deliver(
    args: argparse.Namespace,
    data: Callable[[], dict[str, Any]],
    sentences: Iterable[str],
    tables: Iterable[Table | None],
    notes: Iterable[str],
) -> None:
    """The JSON if it was asked for, and the text unless the JSON takes standard output."""
    if args.json:
        terminal.write_json(data, args.json)
    if args.json == terminal.STANDARD_OUTPUT:
        return
    for sentence in sentences:
        terminal.say(sentence)
    for table in tables:
        if table and table.row_count:
            terminal.say()
            terminal.print_table(table)
    terminal.say_notes(notes)


def percentage(text: str) -> float | None:
    """The sign is required, since 0.5 could be a half or half a percent."""
    found = re.fullmatch(r"\s*([+-]?\d+(?:\.\d*)?)\s*%\s*", text)
    return float(found[1]) / 100 if found else None


def date(text: str) -> dt.date:
    with contextlib.suppress(ValueError):
        if limits.FIRST_YEAR <= (day := dt.date.fromisoformat(text.strip())).year <= limits.LAST_YEAR:
            return day
    raise argparse.ArgumentTypeError(tr("{text} is not a date such as 2027-03-31", text=repr(text)))


def _risk(text: str) -> float:
    share = percentage(text)
    if share is None or not 0 <= share <= 1:
        raise argparse.ArgumentTypeError(
            tr("{text} is not a chance from 0% to 100%, with its % sign", text=repr(text))
        )
    return share


def _let_down(text: str) -> float:
    share = percentage(text)
    if share is None or not 0 < share < 1:
        raise argparse.ArgumentTypeError(
            tr("{text} is not a share above 0% and below 100%, with its % sign", text=repr(text))
        )
    return share


def _runs(text: str) -> int:
    from vaxgui.engine.futures import MOST_RUNS

    if not (text.isdecimal() and len(text) < 20 and 1 <= int(text) <= MOST_RUNS):
        raise argparse.ArgumentTypeError(
            tr("{text} is not a whole number from 1 to {most}", text=repr(text), most=MOST_RUNS)
        )
    return int(text)


def whole_number(text: str) -> int:
    if not (text.isdecimal() and len(text) < 100):
        raise argparse.ArgumentTypeError(tr("{text} is not a whole number, 0 or more", text=repr(text)))
    return int(text)
