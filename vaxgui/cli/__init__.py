"""The `vaxgui` command: the window, or one of the commands for scripts."""

import argparse
import contextlib
import difflib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from vaxgui.cli import language, streams
from vaxgui.errors import InputError, VaxguiError
from vaxgui.files import listing_written
from vaxgui.languages import write_for_programs
from vaxgui.task import Stopped
from vaxgui.text.translation import tr
from vaxgui.version import VERSION

COMMANDS = ("solve", "update", "learn", "seek", "import", "simulate", "compare", "replay", "self-check")
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit status."""
    written: list[str] = []
    with streams.guarded():
        try:
            return _run(list(sys.argv[1:] if argv is None else argv), written)
        except streams.ReaderGone:
            return FAILED
        except VaxguiError as error:
            message, status = str(error), BAD_INPUT if isinstance(error, InputError) else FAILED
        except (Stopped, KeyboardInterrupt):
            message = tr("Stopped before the end.") if written else tr("Stopped before there was a result.")
            status = INTERRUPTED
        from vaxgui.cli.terminal import note

        note(message)
        if written:
            note("\n  ".join([tr("These files were written before that:"), *written]))
        return status


def _run(arguments: list[str], written: list[str]) -> int:
    try:
        code, arguments = language.take_language(arguments)
        window = _wants_window(arguments)
        write_for_programs(not window)
        parser = _window_parser() if window else _command_parser()
        args = parser.parse_args(arguments)
        args.language = code
        with contextlib.nullcontext() if window else listing_written(written):
            return int(args.run(args))
    finally:
        sys.stdout.flush()  # also as --help and --version exit


def _wants_window(arguments: list[str]) -> bool:
    if not arguments or arguments[0].startswith("--example"):
        return True
    first = arguments[0]
    if len(arguments) > 1 or first in COMMANDS or first.startswith("-"):
        return False
    return os.path.isfile(first) or not difflib.get_close_matches(first, COMMANDS, cutoff=0.75)


def _window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="vaxgui")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("file", nargs="?", type=Path)
    source.add_argument("--example", metavar="NAME")
    parser.set_defaults(run=_open_window)
    return parser


def _command_parser() -> argparse.ArgumentParser:
    from vaxgui.cli import compare, import_, learn, replay, seek, self_check, simulate, solve, update

    parser = argparse.ArgumentParser(
        prog="vaxgui",
        usage="vaxgui [FILE | --example NAME] [--language CODE]\n       vaxgui COMMAND ...",
        description=tr(
            "Plan a two-dose vaccination campaign. Without a command, the window opens: on FILE, on "
            "a built-in example, or on its start page."
        ),
        epilog=tr("`vaxgui COMMAND --help` describes a command. Exit status: 0 done, 1 failed, 2 bad input."),
    )
    parser.add_argument("--version", action="version", version=f"vaxgui {VERSION}")
    subparsers = parser.add_subparsers(title=tr("commands"), metavar="COMMAND", prog="vaxgui", required=True)
    for command in (solve, update, learn, seek, import_, simulate, compare, replay, self_check):
        command.register(subparsers)
    for each in (parser, *subparsers.choices.values()):
        language.add_option(each)
    return parser


def _open_window(args: argparse.Namespace) -> int:
    if args.example is not None:
        from vaxgui.scenario.examples import example_data

        example_data(args.example)  # an unknown name is refused before the window opens
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(os.environ.get(name) for name in screens):
        raise VaxguiError(
            tr("There is no display for the window. `vaxgui --help` lists the commands for scripts.")
        )
    from vaxgui.ui.app import run

    return run(args.file, args.example, args.language)
