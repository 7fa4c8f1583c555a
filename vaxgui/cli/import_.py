"""`vaxgui import`: a table of deliveries or capacity, as clean CSV."""

from __future__ import annotations

import argparse
import contextlib
import csv
import datetime as dt
import sys
from functools import partial
from typing import TYPE_CHECKING, Any

from vaxgui.cli import terminal
from vaxgui.cli.questions import MARKS, advice, flag_of
from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.text.translation import tr

if TYPE_CHECKING:
    from vaxgui.scenario.mapping import Mapping
    from vaxgui.sheets.importing.state import ImportedFigure

_MEASURES = ("deliveries", "given", "stock", "people", "capacity", "population")
_APART = ("region", "group", "dose", "lot")
_ROLES = ("date", "figure", "vaccine", *_APART, "expiry", "per_pack", "add_up", "check", "ignore")
_DOSES = ("first", "second", "booster")
# In the order in which they edit a mapping: a role has the last word.
_CHOICES = """sheet header_row across date doses vaccine expires where exclude add_up rename count_rows
    fill_down skip_unreadable keep_totals repeats cumulative restarts corrections multiply date_order year
    weeks swapped decimal confirm role"""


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
    add = parser.add_argument
    add("--measure", choices=_MEASURES, help=tr("what is wanted, where a table counts several things"))
    add("--by", action="append", choices=_APART, help=tr("keep these apart, in one more column; may repeat"))
    add("--mapping", metavar="FILE", help=tr("read it as an earlier file was read"))
    add("--save-mapping", metavar="FILE", help=tr("save how it was read"))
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
    several("--role", metavar="COLUMN=ROLE", type=_role, help=tr("what a column is; may repeat"))
    several("--rename", metavar="OLD=NEW", type=pair_of, help=tr("rename or merge vaccines; may repeat"))
    add("--sheet", metavar="NAME", help=tr("a workbook's sheet, by name or number"))
    add("--header-row", metavar="N", type=_row, help=tr("the header's row; 0 for none"))
    add("--dates", choices=("down", "across"), help=tr("down the rows, or across the columns"))


def _add_rows(group: argparse._ArgumentGroup) -> None:
    add, several = group.add_argument, partial(group.add_argument, action="append")
    several("--where", metavar="COLUMN=VALUE", type=pair_of, help=tr("only these rows; may repeat"))
    several("--exclude", metavar="COLUMN=VALUE", type=pair_of, help=tr("not these rows; may repeat"))
    several("--add-up", metavar="COLUMN", help=tr("each value of this column counts different doses"))
    add(
        "--from", metavar="DATE", dest="since", type=date_of, help=tr("the first date to keep, as 2021-01-31")
    )
    add("--to", metavar="DATE", dest="until", type=date_of, help=tr("the last date to keep"))
    add("--fill-down", action="store_true", help=tr("an empty cell is the one above it"))
    add("--skip-unreadable", action="store_true", help=tr("leave out rows that cannot be read"))
    add("--keep-totals", action="store_true", help=tr("count rows that look like totals"))
    add("--count-rows", action="store_true", help=tr("each row is one dose"))
    several("--confirm", choices=("dates", "measure", "total"), help=tr("go on in spite of this doubt"))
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
    add("--weeks", choices=("iso", "sunday"), help=tr("how weeks are numbered"))
    add("--swapped", action=argparse.BooleanOptionalAction, help=tr("Excel swapped day and month"))
    add("--decimal", choices=tuple(MARKS), help=tr("the decimal mark: with comma, 1.234 is 1234"))
    add("--encoding", metavar="NAME", help=tr("of a text file, such as cp1250"))
    add("--delimiter", metavar="CHARACTER", type=_delimiter, help=tr("of a text file; tab for a tab"))


def _unlike(text: str, example: str) -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(
        tr("{text} is not a value such as {example}", text=repr(text), example=example)
    )


def pair_of(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise _unlike(text, "A=B")
    return name.strip(), value.strip()


def _role(text: str) -> tuple[str, str]:
    name, _, role = (part.strip() for part in text.rpartition("="))
    if not name or role not in (*_ROLES, *_DOSES):
        raise _unlike(text, f"A={'|'.join((*_ROLES, *_DOSES))}")
    return name, role


def date_of(text: str) -> dt.date:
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
    from vaxgui.scenario.mapping import Mapping
    from vaxgui.sheets.importing import remembering
    from vaxgui.sheets.importing.reading import read_figures
    from vaxgui.sheets.importing.source import load, size
    from vaxgui.sheets.importing.state import Wanted

    saved = remembering.load_mapping(args.mapping) if args.mapping else Mapping()
    if args.save_mapping and args.file != "-":
        terminal.check_outputs(args.file, args.save_mapping)
    measure = args.measure or saved.measure
    saved = saved.model_copy(update={"measure": measure})
    apart = tuple(dict.fromkeys([*(args.by or ()), *["dose"] * (measure == "given")]))
    with_expiry = bool(args.expires) or "expiry" in saved.roles.values()
    by: tuple[Any, ...] = apart + ("expiry",) * with_expiry
    wanted = Wanted(measure, by, since=args.since, until=args.until)
    with terminal.progress_task() as task:
        content = size.read_stream(sys.stdin.buffer) if args.file == "-" else size.read_limited(args.file)
        try:
            source = load.load_bytes(content, args.encoding, args.delimiter, task.step(0, 0.6))
        except InputError as error:
            raise InputError(f"{args.file}: {error}") from error
        del content
        mapping = remembering.recalled(source, wanted, [saved], task) if saved.headings else saved
        if mapping is None:
            raise InputError(f"{args.file}: {tr('It lacks the columns of {path}.', path=args.mapping)}")
        reading = read_figures(source, wanted, _edited(mapping, args), task.step(0.6, 1))
    if reading.problem:
        raise InputError(f"{args.file}: {advice(reading.questions) or reading.problem}")
    for note in reading.notes:
        terminal.note(note.text + (f" ({flag_of(note.choice)})" if note.choice else ""))
    if args.save_mapping:
        remembering.save_mapping(remembering.confirmed(reading), args.save_mapping)
    _print(reading.figures, ("expires",) * with_expiry + apart)
    return 0


def _edited(mapping: Mapping, args: argparse.Namespace) -> Mapping:
    from vaxgui.sheets.importing.editing import edited

    given = vars(args) | {"across": args.dates and args.dates == "across", "decimal": MARKS.get(args.decimal)}
    for choice in _CHOICES.split():
        switch = choice in ("count_rows", "fill_down", "skip_unreadable", "keep_totals")
        if (value := given[choice]) is not None and (value or not switch):
            for own in value if choice in ("add_up", "confirm") else [value]:
                mapping = edited(mapping, choice, own)
    return mapping


def _print(figures: list[ImportedFigure], more: tuple[str, ...]) -> None:
    from vaxgui.sheets.inert import as_text

    writer, header = csv.writer(sys.stdout, lineterminator="\n"), ("date", "vaccine", "doses", *more)
    writer.writerow(header)
    for figure in figures:
        cells = (getattr(figure, name) for name in header)
        writer.writerow(as_text(x) if isinstance(x, str) else "" if x == dt.date.min else x for x in cells)
