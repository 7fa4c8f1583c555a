"""`vaxgui seek`: the least supply or capacity that reaches a coverage target by a date."""

from __future__ import annotations

import argparse

from vaxgui.cli import interrupts, terminal
from vaxgui.cli import simulation_options as options
from vaxgui.errors import InputError
from vaxgui.text.translation import tr


def register(subparsers: terminal.Subparsers) -> None:
    parser = subparsers.add_parser(
        "seek",
        help=tr("find what it would take to reach a target"),
        description=tr(
            "Find the least factor on all coming deliveries, or on all capacity, that reaches a target."
        ),
    )
    terminal.add_file(parser)
    share = tr("the share to be fully vaccinated, such as 70% (default: the file's)").replace("%", "%%")
    parser.add_argument("--coverage", type=_coverage, metavar="PERCENT", help=share)
    parser.add_argument(
        "--by",
        type=options.date,
        metavar="DATE",
        help=tr("the target's date (default: the file's, or the end)"),
    )
    parser.add_argument("--change", choices=("supply", "capacity"), required=True, help=tr("what to change"))
    terminal.add_json(parser)
    parser.add_argument(
        "--out", metavar="FILE", help=tr("write the changed scenario, if the target is reached")
    )
    parser.set_defaults(run=run)


def _coverage(text: str) -> float:
    share = options.percentage(text)
    if share is None or not 0 < share <= 1:
        raise argparse.ArgumentTypeError(
            tr("{text} is not a share above 0% and up to 100%, with its % sign", text=repr(text))
        )
    return share


@interrupts.kept_from_libraries()
def run(args: argparse.Namespace) -> int:
    terminal.check_outputs(args.file, args.json, args.out)
    scenario = terminal.load_scenario(args.file)
    if (share := args.coverage or scenario.coverage_target) is None:
        raise InputError(tr("The scenario has no coverage target. Give one with --coverage."))

    from vaxgui.report import answers
    from vaxgui.report.simulation_json import seek_json
    from vaxgui.scenario.file import save
    from vaxgui.simulation.questions.prospect import Target, prospect_of
    from vaxgui.simulation.questions.seeking import Seeker

    target = Target(share, args.by or scenario.target_date)
    with terminal.progress_task() as task:
        own = prospect_of(scenario, task.step(0, 0.2))
        seeker = Seeker(scenario, target, own, task.step(0.2, 1))
        remedy = seeker.least(args.change)
        limit = None if remedy else seeker.obstacle(args.change)
    said = answers.prospect_sentences(own, target)
    if remedy:
        said.append(answers.remedy_sentence(scenario, own, remedy, target))
    elif limit:
        said += [tr("No factor up to 10 reaches the target."), tr(answers.LIMITS[limit][0])]
    if remedy and args.out:
        save(remedy.scenario.model_copy(update={"saved_plan": None}), args.out)
    unwritten = [tr("{file} was not written.", file=args.out)] if args.out and not remedy else []
    options.deliver(args, lambda: seek_json(own, target, remedy, limit), said, (), unwritten)
    return 0
