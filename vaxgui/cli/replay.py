"""`vaxgui replay`: every policy through the deliveries that really came."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from vaxgui.cli import interrupts, terminal
from vaxgui.cli import simulation_options as options
from vaxgui.text.translation import tr


def register(subparsers: terminal.Subparsers) -> None:
    parser = subparsers.add_parser(
        "replay",
        help=tr("step through real deliveries, re-planning from only what was known then"),
        description=tr(
            "Run weekly re-planning, the plans made once and the usual rules through the "
            "deliveries that really came. Tables have dates, doses and vaccines."
        ),
    )
    terminal.add_file(parser)
    parser.add_argument(
        "--actual", required=True, type=Path, metavar="TABLE", help=tr("what was really delivered")
    )
    parser.add_argument(
        "--forecasts",
        nargs="+",
        action="extend",
        default=[],
        type=Path,
        metavar="PATH",
        help=tr(
            "tables of expected deliveries, or a folder of them, each with the day it was issued in its "
            "name, as 2021-05-07 (default: the scenario's deliveries are the only promises)"
        ),
    )
    parser.add_argument(
        "--until",
        type=options.date,
        metavar="DATE",
        help=tr("the last day (default: the period of the last delivery)"),
    )
    options.add_risk(parser, tr("The rules are tuned to it (default: the file's, or 5%)."))
    terminal.add_json(parser)
    parser.set_defaults(run=run)


@interrupts.kept_from_libraries()
def run(args: argparse.Namespace) -> int:
    scenario = options.load_scenario(args.file, args)

    from vaxgui.report.policies import replay_table, replay_verdict
    from vaxgui.report.simulation_json import replay_json
    from vaxgui.sheets.replay_files import forecast_files, read_history
    from vaxgui.simulation.replay import replay

    for source in (args.file, args.actual, *forecast_files(args.forecasts)):
        terminal.check_outputs(source, args.json)
    with terminal.progress_task() as task:
        history = read_history(scenario, args.actual, args.forecasts, args.until, task.step(0, 0.1))
        found = replay(scenario, history, args.risk, task.step(0.1, 1))

    def data() -> dict[str, Any]:
        if args.language in (None, "en"):
            return replay_json(found)
        # The importer words its notes as it reads, and those of the JSON are English.
        notes = read_history(scenario, args.actual, args.forecasts, args.until).notes
        return replay_json(replace(found, notes=notes + found.notes[len(history.notes) :]))

    options.deliver(args, data, [replay_verdict(found)], [replay_table(found)], found.notes)
    return 0
