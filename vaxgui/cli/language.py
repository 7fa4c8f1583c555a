"""`--language`, which is read before the rest because the help and the errors follow it."""

import argparse

from vaxgui.languages import LANGUAGES, first_known, use_language
from vaxgui.text.translation import marked, tr

# argparse's own, which Python ships in English only.
_ARGPARSE_MESSAGES = (
    marked("usage: "),
    marked("options"),
    marked("positional arguments"),
    marked("show this help message and exit"),
    marked("show program's version number and exit"),
    marked("%(prog)s: error: %(message)s\n"),
    marked("argument %(argument_name)s: %(message)s"),
    marked("the following arguments are required: %s"),
    marked("unrecognized arguments: %s"),
    marked("expected one argument"),
    marked("not allowed with argument %s"),
    marked("invalid choice: %(value)r (choose from %(choices)s)"),
    marked("invalid %(type)s value: %(value)r"),
)


def add_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--language",
        type=lambda name: first_known([name]) or name,
        choices=LANGUAGES,
        metavar="CODE",
        help=tr("the language of what people read: {codes}", codes=", ".join(LANGUAGES)),
    )


def take_language(arguments: list[str]) -> tuple[str | None, list[str]]:
    """Switch to the language asked for, or to English. Returns what was asked, and the other arguments."""
    use_language("en")
    parser = argparse.ArgumentParser(prog="vaxgui", add_help=False, allow_abbrev=False)
    add_option(parser)
    asked, others = parser.parse_known_args(arguments)
    if asked.language:
        use_language(asked.language)
        vars(argparse)["_"] = lambda message: tr(message) if message in _ARGPARSE_MESSAGES else message
    return asked.language, others
