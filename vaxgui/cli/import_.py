"""`vaxgui import`: a table of deliveries or capacity, as clean CSV."""

from __future__ import annotations

import argparse
import contextlib
import csv
import dataclasses
import datetime as dt
import io
import shlex
import sys
from functools import partial
from typing import TYPE_CHECKING, Any

from vaxgui.cli import terminal
from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.text.translation import tr

if TYPE_CHECKING:
    from vaxgui.sheets.importing.choices import Choices
    from vaxgui.sheets.importing.result import ImportedFigure
    from vaxgui.text.questions import Ambiguous, Answer

# The flag that sets each choice, as a hint shows it.
_FLAGS = {
    "sheet": "--sheet NAME",
    "header_row": "--header-row N",
    "date": "--date COLUMN",
    "doses": "--doses COLUMN",
    "vaccine": "--vaccine COLUMN",
    "expires": "--expires COLUMN",
    "rename": "--rename OLD=NEW",
    "add_up": "--add-up COLUMN",
    "restarts": "--restarts / --no-restarts",
    "corrections": "--corrections / --no-corrections",
    "repeats": "--repeats / --no-repeats",
    "where": "--where COLUMN=VALUE",
    "exclude": "--exclude COLUMN=VALUE",
    "cumulative": "--cumulative / --per-period",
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
        help=tr("read deliveries or capacity from a spreadsheet, and print them as CSV"),
        description=tr(
            "Print a table of deliveries or capacity as CSV: date,vaccine,doses. Whatever is not "
            "given is detected, and where the file is ambiguous the message names the flag that settles it. "
            "Notes go to standard error. A COLUMN is a header, a letter or a number from 1."
        ),
    )
    parser.add_argument("file", metavar="FILE", help=tr("CSV or a workbook; - reads standard input"))
    _add_columns(parser.add_argument_group(tr("The table")))
    _add_rows(parser.add_argument_group(tr("Which rows")))
    _add_spelling(parser.add_argument_group(tr("How it is written")))
    parser.set_defaults(run=run)


def _add_columns(group: argparse._ArgumentGroup) -> None:
    add, several = group.add_argument, partial(group.add_argument, action="append")
    add("--date", metavar="COLUMN", help=tr("the dates"))
    several("--doses", metavar="COLUMN", help=tr("the figures; repeat it for several columns"))
    add("--vaccine", metavar="COLUMN", help=tr('the names of the vaccines; "" for none'))
    add("--expires", metavar="COLUMN", help=tr("the expiry dates, which become a fourth column"))
    several("--rename", metavar="OLD=NEW", type=_pair, help=tr("rename or merge vaccines; may repeat"))
    add("--sheet", metavar="NAME", help=tr("a workbook's sheet, by name or number"))
    add("--header-row", metavar="N", type=_row, help=tr("the header's row; 0 for none"))
    add("--dates", choices=("down", "across"), help=tr("down the rows, or across the columns"))


def _add_rows(group: argparse._ArgumentGroup) -> None:
    add, several = group.add_argument, partial(group.add_argument, action="append")
    several("--where", metavar="COLUMN=VALUE", type=_pair, help=tr("only these rows; may repeat"))
    several("--exclude", metavar="COLUMN=VALUE", type=_pair, help=tr("not these rows; may repeat"))
    several("--add-up", metavar="COLUMN", help=tr("each value of this column counts different doses"))
    add("--from", metavar="DATE", dest="since", type=_date, help=tr("the first date to keep, as 2021-01-31"))
    add("--to", metavar="DATE", dest="until", type=_date, help=tr("the last date to keep"))
    add("--fill-down", action="store_true", help=tr("an empty cell is the one above it"))
    add("--skip-unreadable", action="store_true", help=tr("leave out rows that cannot be read"))
    add("--keep-totals", action="store_true", help=tr("count rows that look like totals"))
    add("--repeats", action=argparse.BooleanOptionalAction, help=tr("count rows that repeat an earlier one"))


def _add_spelling(group: argparse._ArgumentGroup) -> None:
    add, kind = group.add_argument, partial(group.add_argument, dest="cumulative", default=None)
    kind("--cumulative", action="store_true", help=tr("the figures are running totals"))
    kind("--per-period", action="store_false", help=tr("each figure is for its own date"))
    add(
        "--restarts",
        action=argparse.BooleanOptionalAction,
        help=tr("a running total that falls starts again"),
    )
    add("--corrections", action=argparse.BooleanOptionalAction, help=tr("negative figures correct others"))
    add("--multiply", metavar="N", type=_factor, help=tr("doses in each unit counted, such as a vial"))
    add("--date-order", choices=("dmy", "mdy", "ymd"), help=tr("for dates such as 03/04/2021"))
    add("--year", type=_year, help=tr("the year in which dates without one begin"))
    add("--decimal", choices=tuple(_MARKS), help=tr("the decimal mark: with comma, 1.234 is 1234"))
    add("--encoding", metavar="NAME", help=tr("of a text file, such as cp1250"))
    add("--delimiter", metavar="CHARACTER", type=_delimiter, help=tr("of a text file; tab for a tab"))


def _unlike(text: str, example: str) -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(
        tr("{text} is not a value such as {example}", text=repr(text), example=example)
    )


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise _unlike(text, "A=B")
    return name.strip(), value.strip()


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise _unlike(text, "2021-01-31") from None


def _row(text: str) -> int:
    if not text.isdecimal():
        raise _unlike(text, "3")
    return int(text)


def _year(text: str) -> int:
    if not (text.isdecimal() and limits.FIRST_YEAR <= int(text) < limits.LAST_YEAR):
        raise _unlike(text, "2021")
    return int(text)


def _factor(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < float(text) <= 10**9:
            return float(text)
    raise _unlike(text, "10")


def _delimiter(text: str) -> str:
    sign = "\t" if text in ("tab", r"\t") else text
    if len(sign) != 1 or sign in '"\r\n':
        raise _unlike(text, "';'")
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
        terminal.note(note.text + (f" ({_FLAGS[note.choice]})" if note.choice else ""))
    _print(reading.figures, bool(args.expires))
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
    return (
        "\n"
        + tr("Settle it with {flag}", flag=_FLAGS[question.choice])
        + f"{':' if answers else '.'}{answers}"
    )


def _flag(answer: Answer) -> str:
    flag, value = _FLAGS[answer.choice].split()[0], answer.value
    if isinstance(value, bool):
        return flag if value else _FLAGS[answer.choice].split()[-1]
    if answer.choice in ("where", "exclude", "rename"):
        values = ["=".join(value[-1])]
    elif answer.choice == "add_up":
        values = value[-1:]
    elif answer.choice == "decimal":
        values = [name for name, mark in _MARKS.items() if mark == value]
    else:
        values = (
            list(value)
            if isinstance(value, tuple)
            else [f"{value:.15g}" if isinstance(value, float) else str(value)]
        )
    return " ".join(f"{flag} {shlex.quote(text)}" for text in values)


def _print(figures: list[ImportedFigure], with_expiry: bool) -> None:
    from vaxgui.sheets.inert import as_text

    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # a file or a pipe must not lose letters to a code page
    rows = [(own.date, as_text(own.vaccine), own.doses, own.expires) for own in figures]
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerows(row[: 3 + with_expiry] for row in [("date", "vaccine", "doses", "expires"), *rows])
