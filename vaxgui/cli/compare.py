"""`vaxgui compare`: policies side by side, or two scenarios."""

from __future__ import annotations

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from vaxgui.cli import interrupts, terminal
from vaxgui.cli import simulation_options as options
from vaxgui.errors import InputError

if TYPE_CHECKING:
    from vaxgui.report.result import Result
    from vaxgui.scenario.model import Scenario


def register(subparsers: terminal.Subparsers) -> None:
    parser = subparsers.add_parser(
        "compare",
        help="set the plan beside the usual rules, or beside another scenario",
        description="With one file: the robust plan, the average-case plan and the usual rules, on the same "
        "futures and with the same notice. With two: what differs in their inputs and outcomes.",
    )
    parser.add_argument("file", metavar="FILE", help=options.FILE_HELP)
    parser.add_argument("other", metavar="OTHER", nargs="?", help="a second scenario")
    options.add_sampling(parser)
    options.add_risk(parser, "tune the rules to it (default: to the robust plan's own risk)")
    parser.add_argument(
        "--replan",
        type=options.whole_number,
        metavar="SECONDS",
        help="add weekly re-planning, on as many futures as fit in this time",
    )
    parser.add_argument(
        "--trade-offs",
        action="store_true",
        help="add speed against risk, and waiting against early invitations",
    )
    options.add_json(parser)
    parser.set_defaults(run=run)


@interrupts.kept_from_libraries()
def run(args: argparse.Namespace) -> int:
    files = [args.file] if args.other is None else [args.file, args.other]
    if args.other is not None and (args.risk is not None or args.replan or args.trade_offs):
        raise InputError("--risk, --replan and --trade-offs compare policies, so they take one file.")
    for file in files:
        terminal.check_outputs(file, args.json)
    scenarios = [terminal.load_scenario(file) for file in files]
    if args.other is None:
        _compare_policies(_solved(scenarios[0], args), args)
    else:
        _compare_scenarios(*(_simulated(scenario, args) for scenario in scenarios), args=args)
    return 0


def _solved(scenario: Scenario, args: argparse.Namespace) -> Result:
    from vaxgui.planning.solve import solve
    from vaxgui.report.result import Result

    with terminal.progress_task() as task:
        return Result(scenario, solve(scenario, args.method, args.time_limit, task))


def _simulated(scenario: Scenario, args: argparse.Namespace) -> Result:
    from vaxgui.simulation.simulate import simulate

    result = _solved(scenario, args)
    with terminal.progress_task() as task:
        return replace(result, outcomes=simulate(result.plan, args.runs, args.seed, task))


def _compare_policies(result: Result, args: argparse.Namespace) -> None:
    from vaxgui.report.policies import policies_table, replanned_table, trade_off_table, verdict
    from vaxgui.simulation.as_json import comparison_json, trade_off_json
    from vaxgui.simulation.compare import compare
    from vaxgui.simulation.trade_offs import invitation_trade_off, risk_trade_off

    with terminal.progress_task() as task:
        comparison = compare(result.plan, args.runs, args.seed, args.risk, args.replan or 0, task)
    data = comparison_json(result.plan.scenario, comparison)
    tables = [policies_table(comparison), replanned_table(comparison)]
    for trace in (risk_trade_off, invitation_trade_off) if args.trade_offs else ():
        with terminal.progress_task() as task:
            trade_off = trace(result.scenario, args.runs, args.seed, task)
        data.setdefault("trade_offs", {})[trade_off.setting] = trade_off_json(trade_off)
        tables.append(trade_off_table(trade_off))
    options.deliver(args, data, [result.name, verdict(comparison.policies)], tables, comparison.notes)


def _compare_scenarios(before: Result, after: Result, *, args: argparse.Namespace) -> None:
    from vaxgui.report.differences import changed_inputs_table, changed_outcomes_table
    from vaxgui.simulation.as_json import outcomes_json

    inputs = changed_inputs_table(before, after)
    data = {
        key: outcomes_json(result.plan.scenario, result.outcomes)
        for key, result in (("before", before), ("after", after))
        if result.outcomes
    }
    changed = [dict(zip(("input", "before", "after"), row, strict=True)) for row in inputs.rows()]
    heading = [
        f"Before: {args.file}",
        f"After: {args.other}",
        *([] if changed else ["Their inputs are the same."]),
    ]
    tables = [inputs, changed_outcomes_table(before, after)]
    options.deliver(
        args, {**data, "changed_inputs": changed}, heading, tables, dict.fromkeys(before.notes + after.notes)
    )
