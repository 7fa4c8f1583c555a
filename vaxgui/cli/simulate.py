"""`vaxgui simulate`: what a plan, or a rule, does to doses and people."""

from __future__ import annotations

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from vaxgui.cli import interrupts, terminal
from vaxgui.cli import simulation_options as options
from vaxgui.errors import InputError, VaxguiError
from vaxgui.text.translation import tr

if TYPE_CHECKING:
    from collections.abc import Iterable

    from vaxgui.report.result import Result
    from vaxgui.report.tables import Table
    from vaxgui.scenario.model import Scenario
    from vaxgui.simulation.outcomes import Outcomes

_PLANS = ("robust", "expected")


def register(subparsers: terminal.Subparsers) -> None:
    parser = subparsers.add_parser(
        "simulate",
        help=tr("stress-test a plan, or a rule, by simulation"),
        description=tr(
            "Plan a scenario, then follow the doses and people through random deliveries and bookings."
        ),
    )
    terminal.add_file(parser)
    parser.add_argument(
        "--policy",
        choices=(*_PLANS, "hold-back", "release", "set-aside", "stretch"),
        default="robust",
        help=tr("the robust plan (default), the average-case plan, or a rule"),
    )
    options.add_sampling(parser)
    options.add_risk(
        parser,
        tr("The plan keeps within it, or the rule is tuned to it (default: the file's, or 5% for a rule)."),
    )
    parser.add_argument(
        "--what-if",
        action="append",
        default=[],
        metavar="CHANGE",
        help=tr(
            "keep the plan and change the world: {forms}. Put ,VACCINE after a date if there are several "
            "vaccines; repeat the flag to combine changes",
            forms=options.WHAT_IF_FORMS,
        ).replace("%", "%%"),
    )
    parser.add_argument(
        "--deliveries",
        type=Path,
        metavar="TABLE",
        help=tr("try the plan on your own futures: a table of future, vaccine, promised, date and doses"),
    )
    parser.add_argument(
        "--explain",
        action="store_true",
        help=tr("add the usual what-ifs, the deliveries whose loss hurts most, and what holds the plan back"),
    )
    terminal.add_json(parser)
    parser.set_defaults(run=run)


@interrupts.kept_from_libraries()
def run(args: argparse.Namespace) -> int:
    if args.policy not in _PLANS and (args.what_if or args.explain):
        raise InputError(tr("--what-if and --explain are for a plan: the policy robust or expected."))
    if args.deliveries and (args.policy not in _PLANS or args.what_if or args.explain):
        raise InputError(tr("--deliveries is for a plan, without --what-if or --explain."))
    for source in filter(None, (args.file, args.deliveries)):
        terminal.check_outputs(source, args.json)
    scenario = options.load_scenario(args.file, args)
    if args.policy == "expected" or (
        (args.policy, args.method) == ("robust", "expected") and not scenario.adapts
    ):
        args.policy = args.method = "expected"
        scenario = scenario.fixed()
        if args.risk is not None or args.let_down:
            raise InputError(
                tr(
                    "The average-case plan takes no account of risk, so --risk and --let-down cannot "
                    "steer it."
                )
            )
    if args.policy in _PLANS:
        _simulate_plan(scenario, args)
    else:
        _simulate_rule(scenario, args)
    return 0


def _simulate_rule(scenario: Scenario, args: argparse.Namespace) -> None:
    from vaxgui.report.simulation_json import simulated_rule_json
    from vaxgui.scenario.remaining import remaining
    from vaxgui.simulation.compare import simulate_rule
    from vaxgui.simulation.outcomes import POLICY_TITLES

    planned = remaining(scenario)
    with terminal.progress_task() as task:
        setting, outcomes = simulate_rule(planned, args.policy, args.runs, args.seed, args.risk, task)

    data = partial(simulated_rule_json, planned, args.policy, setting, outcomes)
    heading = [f"{tr(POLICY_TITLES[args.policy])} ({setting})"]
    options.deliver(args, data, heading, _outcome_tables(planned, outcomes), outcomes.notes)


def _simulate_plan(scenario: Scenario, args: argparse.Namespace) -> None:
    from vaxgui.cli.what_ifs import changes_of
    from vaxgui.report.details import marginal_sentences, marginal_table
    from vaxgui.report.headline import status
    from vaxgui.report.outcomes import losses_table, what_ifs_table
    from vaxgui.report.policies import risk_choice_sentence
    from vaxgui.report.simulation_json import simulated_plan_json
    from vaxgui.report.tables import shown
    from vaxgui.scenario.remaining import remaining
    from vaxgui.sheets.futures_file import read_futures
    from vaxgui.simulation.brought import simulate_on
    from vaxgui.simulation.simulate import simulate
    from vaxgui.simulation.what_if import what_if

    changes = changes_of(args.what_if, remaining(scenario))
    brought = read_futures(remaining(scenario), args.deliveries) if args.deliveries else None
    result = _planned(scenario, args)
    plan = result.plan
    with terminal.progress_task() as task:
        changed = what_if(plan, changes, args.runs, args.seed, task, failing=True) if changes else None
        if brought:
            outcomes = simulate_on(plan, scenario, brought, args.seed, task)
        else:
            outcomes = (
                changed.outcomes if changed else simulate(plan, args.runs, args.seed, task, failing=True)
            )
    # The plan's limits are for its own futures, so no note holds it to them on others.
    own = None if changed or brought else outcomes
    result = replace(result, outcomes=own, what_ifs=(changed,) if changed else ())
    notes = tuple(dict.fromkeys(result.notes + outcomes.notes))
    if args.explain:
        result = _explained(result, args)
    heading = [result.name, status(result)]
    heading += [risk_choice_sentence(result.risk_choice)] if result.risk_choice else []
    if brought and outcomes.let_down:
        share = shown(outcomes.let_down.smooth, "percent")
        heading.append(tr("In your futures, {share} of appointments are cancelled or late.", share=share))
    heading += [tr("What if: {change}.", change=changed.title)] if changed else []
    tables = [
        *_outcome_tables(plan.scenario, replace(outcomes, let_down=None) if brought else outcomes),
        what_ifs_table(result.what_ifs) if result.what_ifs else None,
        losses_table(plan.scenario, result.losses) if result.losses else None,
        marginal_table(result),
    ]
    data = partial(
        simulated_plan_json, result, args.policy, outcomes, notes, changed.title if changed else None
    )
    options.deliver(args, data, [*heading, *marginal_sentences(result)], tables, notes)


def _planned(scenario: Scenario, args: argparse.Namespace) -> Result:
    """A scenario without a limit of its own keeps its fixed plan: --risk then chooses the shortage cost."""
    from vaxgui.report.policies import risk_choice_sentence
    from vaxgui.report.result import Result
    from vaxgui.simulation.trade_offs import choose_by_risk

    if args.risk is None:
        return terminal.planned(scenario, args)
    if scenario.adapts and 0 < args.risk < 1:
        return terminal.planned(scenario.model_copy(update={"risk": args.risk}), args)
    scenario = scenario.fixed()
    with terminal.progress_task() as task:
        choice = choose_by_risk(scenario, args.risk, args.runs, args.seed, task)
    if choice.chosen is None:
        raise VaxguiError(risk_choice_sentence(choice))
    return Result(scenario, choice.chosen.plan, risk_choice=choice)


def _explained(result: Result, args: argparse.Namespace) -> Result:
    from vaxgui.planning.solving.marginal import marginal_values
    from vaxgui.simulation.losses import harmful_deliveries
    from vaxgui.simulation.what_if import usual_what_ifs

    plan = result.plan
    with terminal.progress_task() as task:
        return replace(
            result,
            what_ifs=result.what_ifs + usual_what_ifs(plan, args.runs, args.seed, task.step(0, 0.4)),
            losses=harmful_deliveries(plan, args.runs, args.seed, task.step(0.4, 0.7)),
            marginal=marginal_values(plan.scenario, plan.method, task.step(0.7, 1)),
        )


def _outcome_tables(scenario: Scenario, outcomes: Outcomes) -> Iterable[Table | None]:
    from vaxgui.report.outcomes import (
        chances_table,
        group_outcomes_table,
        let_down_table,
        milestones_table,
        outcomes_table,
    )

    return (
        let_down_table(outcomes),
        chances_table(outcomes),
        outcomes_table(outcomes, scenario.overdue),
        milestones_table(scenario, outcomes),
        group_outcomes_table(outcomes),
    )
