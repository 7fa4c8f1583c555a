"""What the commands share: options, progress, loading a scenario, and printing."""

from __future__ import annotations

import argparse
import contextlib
import json
import math
import os
import re
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

from vaxgui.cli import interrupts
from vaxgui.errors import InputError, SaveError
from vaxgui.files import real_path, write_atomically
from vaxgui.languages import in_english
from vaxgui.task import Task
from vaxgui.text.translation import tr, trn

if TYPE_CHECKING:
    from vaxgui.report.result import Result
    from vaxgui.report.tables import Table
    from vaxgui.scenario.model import Scenario

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
STANDARD_OUTPUT = "-"
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help=tr("a .vaxplan file, or a workbook that vaxgui exported")
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", metavar="PATH", help=tr("write the results as JSON; - is standard output"))


def add_solver_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        choices=("sdp", "fast", "expected"),
        default="sdp",
        help=tr("sdp: the best proven plan (default); fast: a draft; expected: averages only"),
    )
    parser.add_argument(
        "--time-limit",
        type=seconds,
        default=60.0,
        metavar="SECONDS",
        help=tr("how long sdp may go on improving the plan (default: 60)"),
    )


def seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(tr("{text} is not a number of seconds above 0", text=repr(text)))


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """From a .vaxplan file or an exported workbook. A refusal names the file and lists every problem."""
    from vaxgui.scenario.validation.problems import ScenarioError
    from vaxgui.sheets.open_scenario import load_any

    try:
        return load_any(path)
    except ScenarioError as error:
        heading = trn("{file} has {n} problem:", "{file} has {n} problems:", len(error.problems), file=path)
        raise InputError("\n".join([heading, *(f"  {problem}" for problem in error.problems)])) from error


def planned(scenario: Scenario, args: argparse.Namespace) -> Result:
    """By the options of `add_solver_options`."""
    from vaxgui.planning.planner import plan_for
    from vaxgui.report.result import Result

    with progress_task() as task:
        return Result(scenario, plan_for(scenario, args.method, args.time_limit, task))


def check_outputs(source: str | os.PathLike[str], *outputs: str | os.PathLike[str] | None) -> None:
    """Refuse, before any long work, outputs that have no folder or would replace the input or each other."""
    taken = {real_path(source)}
    for output in outputs:
        if output is None or (os.path.exists(output) and not os.path.isfile(output)):
            continue  # a device or pipe may take several, and a folder is refused when it is written
        real = real_path(output)
        if real in taken:
            raise InputError(
                tr("{file} is also the input, or another output. Choose another name.", file=output)
            )
        if not os.path.isdir(real.parent):
            raise SaveError(
                tr("Could not write {file}: its folder does not exist. Choose another folder.", file=output)
            )
        taken.add(real)


@contextlib.contextmanager
def progress_task() -> Iterator[Task]:
    """A task that shows its progress on a terminal. The first Ctrl+C is Stop; a second one gives up."""
    line = _ProgressLine()
    task = Task(line.show if sys.stderr.isatty() else None)
    try:
        with interrupts.stopping(task), interrupts.solvers_unheard():
            yield task
    finally:
        line.clear()


class _ProgressLine:
    def __init__(self) -> None:
        self._began = time.monotonic()
        self._width = 0

    def show(self, fraction: float, text: str) -> None:
        line = _plain(f"{fraction:4.0%} {time.monotonic() - self._began:4.0f} s  {text}")
        line = line[: shutil.get_terminal_size().columns - 1]
        print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
        self._width = len(line)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)


def _plain(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return _CONTROL.sub(" ", text)


def note(text: str) -> None:
    """A message on standard error."""
    print(_plain(text), file=sys.stderr)


def say(text: str = "", indent: str = "") -> None:
    """A paragraph on standard output, wrapped where a person is reading it."""
    if sys.stdout.isatty():
        width = min(110, shutil.get_terminal_size().columns - 1)
        print(textwrap.fill(_plain(text), width, initial_indent=indent, subsequent_indent=" " * len(indent)))
    else:
        print(indent + _plain(text))


def say_notes(notes: Iterable[str]) -> None:
    for text in notes:
        say(tr("Note: {note}", note=text))


def print_table(table: Table) -> None:
    """Title, aligned columns under wrapped headings, then the table's note."""
    columns = []
    for column in table.columns:
        cells = [_plain(column.text(row)).replace("\n", " ") for row in range(table.row_count)]
        width = max(map(len, [*cells, *column.heading.split()]), default=1)
        columns.append((textwrap.wrap(_plain(column.heading), width), cells, width, column.is_numeric))
    depth = max(len(heading) for heading, *_ in columns)
    laid_out = [
        [
            cell.rjust(width) if numeric else cell.ljust(width)
            for cell in [*[""] * (depth - len(heading)), *heading, "-" * width, *cells]
        ]
        for heading, cells, width, numeric in columns
    ]
    say(table.title)
    for line in zip(*laid_out, strict=True):
        print("  ".join(line).rstrip())
    if table.note:
        say(table.note)


def write_json(make: Callable[[], Any], path: str | os.PathLike[str]) -> None:
    """Atomically, or to standard output if the path is `-`. It is the same in every language."""
    with in_english():
        data = make()
    if os.fspath(path) == STANDARD_OUTPUT:
        with interrupts.stopping(Task()):  # a Ctrl+C that comes this late must not cut it short
            print(json.dumps(data, allow_nan=False), flush=True)
    else:
        write_atomically(path, (json.dumps(data, ensure_ascii=False, allow_nan=False) + "\n").encode())
