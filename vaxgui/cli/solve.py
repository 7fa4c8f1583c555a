"""`vaxgui solve`: plan a scenario, and write the plan."""

from __future__ import annotations

import argparse
import contextlib
import os
from dataclasses import replace
from typing import TYPE_CHECKING

from vaxgui.cli import interrupts, terminal
from vaxgui.cli import simulation_options as options
from vaxgui.errors import InputError
from vaxgui.task import Stopped
from vaxgui.text import formats
from vaxgui.text.translation import tr

if TYPE_CHECKING:
    from vaxgui.report.result import Result


def register(subparsers: terminal.Subparsers) -> None:
    parser = subparsers.add_parser(
        "solve",
        help=tr("plan a scenario"),
        description=tr("Plan a scenario and print a summary. Ctrl+C stops, and keeps the best plan so far."),
    )
    terminal.add_file(parser)
    terminal.add_solver_options(parser)
    options.add_risk(parser, tr("The plan adapts to deliveries, and keeps within it (default: the file's)."))
    parser.add_argument("--xlsx", metavar="PATH", help=tr("write the workbook, with simulated outcomes"))
    terminal.add_json(parser)
    parser.add_argument("--csv", metavar="PATH", help=tr("write the schedule as CSV"))
    parser.add_argument("--shipments", metavar="PATH", help=tr("write the shipments to regions as CSV"))
    parser.add_argument("--region-workbooks", metavar="FOLDER", help=tr("write a workbook for each region"))
    parser.add_argument("--brief", metavar="PATH", help=tr("write a brief of one page, as PDF"))
    parser.add_argument(
        "--paper",
        type=str.lower,
        choices=("a4", "letter"),
        default="a4",
        help=tr("the brief's paper (default: a4)"),
    )
    parser.add_argument("--publish", metavar="OUT", help=tr("write the scenario with this plan as published"))
    parser.set_defaults(run=run)


@interrupts.kept_from_libraries()
def run(args: argparse.Namespace) -> int:
    terminal.check_outputs(
        args.file, args.xlsx, args.json, args.csv, args.shipments, args.publish, args.brief
    )
    if args.region_workbooks:
        terminal.check_outputs(args.file, os.path.join(args.region_workbooks, "*.xlsx"))
    scenario = options.load_scenario(args.file, args)  # first, so that a bad file is refused without delay
    if (args.shipments or args.region_workbooks) and not scenario.regions:
        raise InputError(tr("The scenario has no regions."))
    if args.risk in (0, 1):
        raise InputError(tr("--risk must be above 0% and below 100%."))
    if args.risk:
        scenario = scenario.model_copy(update={"risk": args.risk})

    from vaxgui.report.plan_json import plan_json
    from vaxgui.sheets.schedule_csv import write_schedule_csv, write_shipments_csv

    result = terminal.planned(scenario, args)
    tables = args.csv or args.shipments or args.region_workbooks
    if (
        args.xlsx
        or args.brief
        or (result.plan.caution is not None and (tables or result.plan.status != "stopped"))
    ):
        result = _simulated(result)
    if args.publish:
        result = _published(result, args.publish)
    if args.json:
        terminal.write_json(lambda: plan_json(result), args.json)
    if args.csv:
        write_schedule_csv(result, args.csv)
    if args.shipments:
        write_shipments_csv(result, args.shipments)
    if args.xlsx:
        from vaxgui.sheets.workbook.write import write_workbook

        write_workbook(result, args.xlsx)
    if args.region_workbooks:
        _export_regions(result, args)
    if args.brief:
        _write_brief(result, args)
    if args.json != terminal.STANDARD_OUTPUT:
        _summarise(result)
    return 0


def _published(result: Result, path: str) -> Result:
    from vaxgui.planning.publishing.records import adopt
    from vaxgui.scenario.file import to_data, write_data

    adopted = adopt(result.scenario, result.plan)
    scenario = result.scenario.model_copy(update={"adopted": adopted, "saved_plan": None})
    write_data(to_data(scenario), path)
    return replace(result, scenario=scenario)


def _simulated(result: Result) -> Result:
    """Or as it was, after Ctrl+C."""
    from vaxgui.simulation.simulate import simulate

    with terminal.progress_task() as task, contextlib.suppress(Stopped):
        return replace(result, outcomes=simulate(result.plan, task=task))
    return result


def _write_brief(result: Result, args: argparse.Namespace) -> None:
    from vaxgui.report.brief import brief_of
    from vaxgui.simulation.questions.seeking import answers_to
    from vaxgui.ui.brief.output import write_without_a_display

    if (own := result.prospect) is None:
        raise Stopped
    with terminal.progress_task() as task:
        result = replace(result, answers=answers_to(result.scenario, own, task))
    write_without_a_display(brief_of(result), args.brief, args.paper)


def _export_regions(result: Result, args: argparse.Namespace) -> None:
    from vaxgui.sheets.workbook.by_region import region_files, write_region_workbooks

    terminal.check_outputs(args.file, args.xlsx, *region_files(result, args.region_workbooks))
    with terminal.progress_task() as task:
        write_region_workbooks(result, args.region_workbooks, task)


def _summarise(result: Result) -> None:
    from vaxgui.report import region_advice, so_far
    from vaxgui.report.details import cost_unit
    from vaxgui.report.this_week import this_week
    from vaxgui.text.formats import count, number

    summary, plan = this_week(result), result.plan
    terminal.say(summary.title)
    timing = tr("(Method {method}, {seconds} s.)", method=plan.method, seconds=number(plan.seconds, 1, True))
    terminal.say(f"{summary.status} {timing}")
    cost = {"cost": count(plan.cost.total), "unit": cost_unit(result)}
    if plan.method == "expected":
        terminal.say(tr("Cost at the averages: {cost} {unit}.", **cost))
    else:
        terminal.say(tr("Worst expected cost: at most {cost} {unit}.", **cost))
    for figure in summary.figures:
        gap = "; " if figure.detail[:1].isdigit() else " "
        terminal.say(formats.labelled(figure.label, f"{figure.value}{gap}{figure.detail}").rstrip(), "  ")
    for sentence in (*so_far.progress_sentences(result), *region_advice.sentences(result)):
        terminal.say(sentence, "  ")
    notes = (note for section in summary.more if section.key == "notes" for note in section.sentences)
    terminal.say_notes(filter(None, [*summary.alarms, *summary.warnings, *notes, result.firm_note]))
