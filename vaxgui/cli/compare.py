"""`vaxgui compare`: policies side by side, or two scenarios."""

from __future__ import annotations

import argparse
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from vaxgui.cli import interrupts, terminal
from vaxgui.cli import simulation_options as options
from vaxgui.errors import InputError
from vaxgui.text.translation import tr

if TYPE_CHECKING:
    from vaxgui.report.result import Result
    from vaxgui.scenario.model import Scenario


def register(subparsers: terminal.Subparsers) -> None:
    parser = subparsers.add_parser(
        "compare",
        help=tr("set the plan beside the usual rules, or beside another scenario"),
        description=tr(
            "With one file: the robust plan, the average-case plan and the usual rules, on the same "
            "simulations and with the same notice. With two: what differs in their inputs and outcomes."
        ),
    )
    terminal.add_file(parser)
    parser.add_argument("other", metavar="OTHER", nargs="?", help=tr("a second scenario"))
    options.add_sampling(parser)
    options.add_risk(parser, tr("The rules are tuned to it (default: the plan's own risk)."))
    parser.add_argument(
        "--replan",
        type=options.whole_number,
        metavar="SECONDS",
        help=tr("add weekly re-planning, on as many simulations as fit in this time"),
    )
    parser.add_argument(
        "--trade-offs",
        action="store_true",
        help=tr("add speed against risk, and waiting against early invitations"),
    )
    terminal.add_json(parser)
    parser.set_defaults(run=run)


@interrupts.kept_from_libraries()
def run(args: argparse.Namespace) -> int:
    files = [args.file] if args.other is None else [args.file, args.other]
    if args.other is not None and (args.risk is not None or args.replan or args.trade_offs):
        raise InputError(tr("--risk, --replan and --trade-offs compare policies, so they take one file."))
    for file in files:
        terminal.check_outputs(file, args.json)
    scenarios = [options.load_scenario(file, args) for file in files]
    if args.other is None:
        _compare_policies(terminal.planned(scenarios[0], args), args)
    else:
        _compare_scenarios(*(_simulated(scenario, args) for scenario in scenarios), args=args)
    return 0


def _simulated(scenario: Scenario, args: argparse.Namespace) -> Result:
    from vaxgui.simulation.simulate import simulate

    result = terminal.planned(scenario, args)
    with terminal.progress_task() as task:
        return replace(result, outcomes=simulate(result.plan, args.runs, args.seed, task))


def _compare_policies(result: Result, args: argparse.Namespace) -> None:
    from vaxgui.report.policies import policies_table, replanned_table, trade_off_table, verdict
    from vaxgui.report.simulation_json import comparison_json
    from vaxgui.simulation.compare import compare
    from vaxgui.simulation.trade_offs import invitation_trade_off, risk_trade_off

    with terminal.progress_task() as task:
        comparison = compare(result.plan, args.runs, args.seed, args.risk, args.replan or 0, task)
    curves = []
    for trace in (risk_trade_off, invitation_trade_off) if args.trade_offs else ():
        with terminal.progress_task() as task:
            curves.append(trace(result.scenario.fixed(), args.runs, args.seed, task))

    data = partial(comparison_json, result.plan.scenario, comparison, curves)
    tables = [policies_table(comparison), replanned_table(comparison), *map(trade_off_table, curves)]
    options.deliver(args, data, [result.name, verdict(comparison)], tables, comparison.notes)


def _compare_scenarios(before: Result, after: Result, *, args: argparse.Namespace) -> None:
    from vaxgui.report.differences import changed_inputs_table, changed_outcomes_table, end_date_sentences
    from vaxgui.report.simulation_json import differences_json

    inputs = changed_inputs_table(before, after)
    heading = [tr("Before: {file}", file=args.file), tr("After: {file}", file=args.other)]
    heading += [] if inputs.row_count else [tr("Their inputs are the same.")]
    heading += end_date_sentences(before, after)
    tables = [inputs, changed_outcomes_table(before, after)]
    notes = dict.fromkeys(before.notes + after.notes)
    options.deliver(args, partial(differences_json, before, after), heading, tables, notes)
