"""`vaxgui learn`: uptake and pace, from the doses given so far."""

from __future__ import annotations

import argparse

from vaxgui.cli import terminal
from vaxgui.errors import InputError
from vaxgui.text.translation import tr


def register(subparsers: terminal.Subparsers) -> None:
    parser = subparsers.add_parser(
        "learn",
        help=tr("fit uptake and pace to the doses given"),
        description=tr("Fit each group's uptake and pace to a live campaign's first doses."),
    )
    terminal.add_file(parser)
    terminal.add_json(parser)
    parser.add_argument("--out", metavar="FILE", help=tr("write the scenario with the fits applied"))
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    terminal.check_outputs(args.file, args.json, args.out)
    scenario = terminal.load_scenario(args.file)

    from vaxgui.report.uptake import TOO_LITTLE, cautions, uptake_json, uptake_tables
    from vaxgui.scenario.file import to_data, write_data
    from vaxgui.scenario.learning.applying import applied
    from vaxgui.scenario.learning.uptake import fit_uptake

    if (fit := fit_uptake(scenario)) is None:
        raise InputError(tr(TOO_LITTLE))
    if args.out:
        write_data(applied(to_data(scenario), scenario, [fit]), args.out)
    if args.json:
        terminal.write_json(lambda: uptake_json(scenario, fit), args.json)
    if args.json != terminal.STANDARD_OUTPUT:
        for table in uptake_tables(fit):
            terminal.print_table(table)
        terminal.say_notes(cautions(scenario, fit))
    return 0
