"""The options and the output that `simulate`, `compare` and `replay` share."""

from __future__ import annotations

import argparse
import contextlib
import datetime as dt
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from vaxgui.cli import terminal
from vaxgui.scenario import limits

if TYPE_CHECKING:
    from vaxgui.report.tables import Table

FILE_HELP = "a .vaxplan file, or a workbook that vaxgui exported"


def add_sampling(parser: argparse.ArgumentParser) -> None:
    terminal.add_solver_options(parser)
    parser.add_argument(
        "--runs", type=_runs, default=2_000, metavar="N", help="futures to simulate (default: 2000)"
    )
    parser.add_argument(
        "--seed", type=whole_number, default=0, metavar="S", help="the same seed gives the same futures"
    )


def add_risk(parser: argparse.ArgumentParser, effect: str) -> None:
    help_text = f"the most chance of a cancelled appointment or a late second dose, such as 5%%: {effect}"
    parser.add_argument("--risk", type=_risk, metavar="PERCENT", help=help_text)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", metavar="PATH", help="write the results as JSON; - is standard output")


def deliver(
    args: argparse.Namespace,
    data: dict[str, Any],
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
    for note in notes:
        terminal.say(note, "Note: ")


def percentage(text: str) -> float | None:
    """The sign is required, since 0.5 could be a half or half a percent."""
    found = re.fullmatch(r"\s*([+-]?\d+(?:\.\d*)?)\s*%\s*", text)
    return float(found[1]) / 100 if found else None


def date(text: str) -> dt.date:
    with contextlib.suppress(ValueError):
        if limits.FIRST_YEAR <= (day := dt.date.fromisoformat(text.strip())).year <= limits.LAST_YEAR:
            return day
    raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2027-03-31")


def _risk(text: str) -> float:
    share = percentage(text)
    if share is None or not 0 <= share <= 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a chance from 0% to 100%, with its % sign")
    return share


def _runs(text: str) -> int:
    from vaxgui.simulation.futures import MOST_RUNS

    if not (text.isdecimal() and len(text) < 20 and 1 <= int(text) <= MOST_RUNS):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to {MOST_RUNS}")
    return int(text)


def whole_number(text: str) -> int:
    if not (text.isdecimal() and len(text) < 100):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 0 or more")
    return int(text)
