"""`vaxgui import`: a table of deliveries or capacity, as clean CSV."""

from __future__ import annotations

import argparse
import csv
import dataclasses
import datetime as dt
import io
import math
import shlex
import sys
from typing import TYPE_CHECKING, Any

from vaxgui.cli import terminal
from vaxgui.errors import InputError
from vaxgui.scenario import limits

if TYPE_CHECKING:
    from vaxgui.sheets.importing.choices import Choices
    from vaxgui.sheets.importing.netting import Figure
    from vaxgui.text.questions import Ambiguous, Answer

# The flag that sets each choice, as a hint shows it.
_FLAGS = {
    "sheet": "--sheet NAME",
    "header_row": "--header-row N",
    "date": "--date COLUMN",
    "doses": "--doses COLUMN",
    "vaccine": "--vaccine COLUMN",
    "where": "--where COLUMN=VALUE",
    "exclude": "--exclude COLUMN=VALUE",
    "cumulative": "--cumulative or --per-period",
    "date_order": "--date-order dmy|mdy|ymd",
    "year": "--year YEAR",
    "decimal": "--decimal point|comma",
    "multiply": "--multiply N",
    "fill_down": "--fill-down",
    "skip_unreadable": "--skip-unreadable",
    "keep_totals": "--keep-totals",
    "encoding": "--encoding NAME",
}
_MARKS = {"point": ".", "comma": ","}


def register(subparsers: terminal.Subparsers) -> None:
    parser = subparsers.add_parser(
        "import",
        help="read deliveries or capacity from CSV, TSV or xlsx, and print them as date,vaccine,doses",
        description="Print a table of deliveries or capacity as CSV: date,vaccine,doses. Whatever is not "
        "given is detected, and where the file is ambiguous the message names the flag that settles it. "
        "Notes go to standard error. A COLUMN is a header, a letter or a number from 1.",
    )
    parser.add_argument("file", metavar="FILE", help="CSV, TSV or xlsx; - reads standard input")
    _add_columns(parser.add_argument_group("columns"))
    _add_rows(parser.add_argument_group("rows"))
    _add_spelling(parser.add_argument_group("how it is written"))
    parser.set_defaults(run=run)


def _add_columns(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--date", metavar="COLUMN", help="the dates")
    add(
        "--doses",
        metavar="COLUMN",
        action="append",
        help="the figures; repeat it if each vaccine has a column",
    )
    add("--vaccine", metavar="COLUMN", help='the vaccines\' names; "" for none')
    add(
        "--rename",
        metavar="OLD=NEW",
        type=_pair,
        action="append",
        help="rename or merge vaccines; may repeat",
    )
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    add("--header-row", metavar="N", type=_row, help="the header's row; 0 for none")
    add("--dates", choices=("down", "across"), help="down the rows, or across the columns")


def _add_rows(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--where", metavar="COLUMN=VALUE", type=_pair, action="append", help="only these rows; may repeat")
    add("--exclude", metavar="COLUMN=VALUE", type=_pair, action="append", help="not these rows; may repeat")
    add("--from", metavar="DATE", dest="since", type=_date, help="the first date to keep, as 2021-01-31")
    add("--to", metavar="DATE", dest="until", type=_date, help="the last date to keep")
    add("--fill-down", action="store_true", help="an empty date or label is the one above it")
    add("--skip-unreadable", action="store_true", help="leave out rows whose date or figure cannot be read")
    add("--keep-totals", action="store_true", help="count rows that look like totals")


def _add_spelling(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--cumulative", action="store_true", default=None, help="the figures are running totals")
    add(
        "--per-period", action="store_false", dest="cumulative", default=None, help="each is for its own date"
    )
    add("--multiply", metavar="N", type=_factor, help="doses in each unit counted, such as a vial")
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="for dates such as 03/04/2021")
    add("--year", type=_year, help="the year in which dates without one begin")
    add("--decimal", choices=tuple(_MARKS), help="the decimal mark: with comma, 1.234 is 1234")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")
    add("--delimiter", metavar="CHARACTER", type=_delimiter, help="of a text file; tab for a tab")


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} has no =")
    return name.strip(), value.strip()


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2021-01-31") from None


def _row(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a row's number")
    return int(text)


def _year(text: str) -> int:
    if not (text.isdecimal() and limits.FIRST_YEAR <= int(text) < limits.LAST_YEAR):
        raise argparse.ArgumentTypeError(f"{text!r} is not a year such as 2021")
    return int(text)


def _factor(text: str) -> float:
    try:
        factor = float(text)
    except ValueError:
        factor = math.nan
    if not 0 < factor <= 10**9:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0, up to a billion")
    return factor


def _delimiter(text: str) -> str:
    sign = "\t" if text in ("tab", r"\t") else text
    if len(sign) != 1 or sign in '"\r\n':
        raise argparse.ArgumentTypeError(f"{text!r} is not one character that can part cells")
    return sign


def run(args: argparse.Namespace) -> int:
    from vaxgui.sheets.importing import load, size
    from vaxgui.sheets.importing.reading import read_figures
    from vaxgui.text.questions import Ambiguous

    with terminal.progress_task() as task:
        content = size.read_stream(sys.stdin.buffer) if args.file == "-" else size.read_limited(args.file)
        try:
            source = load.load_bytes(content, args.encoding, args.delimiter, task.step(0, 0.6))
        except InputError as error:
            raise InputError(f"{args.file}: {error}") from error
        reading = read_figures(source, _choices(args), task.step(0.6, 1))
    if reading.problem:
        advice = _advice(reading.problem) if isinstance(reading.problem, Ambiguous) else ""
        raise InputError(f"{args.file}: {reading.problem}{advice}")
    for note in reading.notes:
        terminal.note(note.text + (f" (See {_FLAGS[note.choice]}.)" if note.choice else ""))
    _print(reading.figures)
    return 0


def _choices(args: argparse.Namespace) -> Choices:
    from vaxgui.sheets.importing.choices import Choices

    given = {field.name: vars(args).get(field.name) for field in dataclasses.fields(Choices)}
    given |= {"across": args.dates and args.dates == "across", "decimal": _MARKS.get(args.decimal)}
    chosen: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in given.items()
        if value is not None
    }
    return Choices(**chosen)


def _advice(question: Ambiguous) -> str:
    answers = "".join(
        f"\n  {_flag(answer)}" + ("" if answer.label in _flag(answer) else f"    {answer.label}")
        for answer in question.answers[:12]
    )
    return f"\nSettle it with {_FLAGS[question.choice]}{':' if answers else '.'}{answers}"


def _flag(answer: Answer) -> str:
    flag, value = _FLAGS[answer.choice].split()[0], answer.value
    if isinstance(value, bool):
        return flag if value else "--per-period"
    if answer.choice in ("where", "exclude"):
        values = ["=".join(value[-1])]
    elif answer.choice == "decimal":
        values = [name for name, mark in _MARKS.items() if mark == value]
    else:
        values = (
            list(value)
            if isinstance(value, tuple)
            else [f"{value:.15g}" if isinstance(value, float) else str(value)]
        )
    return " ".join(f"{flag} {shlex.quote(text)}" for text in values)


def _print(figures: list[Figure]) -> None:
    from vaxgui.sheets.inert import as_text

    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # a file or a pipe must not lose letters to a code page
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(("date", "vaccine", "doses"))
    writer.writerows((date.isoformat(), as_text(vaccine), doses) for date, vaccine, doses in figures)
