"""`vaxgui update`: what Update to Today does, from reports in files."""

from __future__ import annotations

import argparse
from functools import partial
from typing import TYPE_CHECKING, Any

from vaxgui.cli import import_, terminal
from vaxgui.errors import InputError
from vaxgui.text.translation import tr

if TYPE_CHECKING:
    from vaxgui.scenario.live.update import Update
    from vaxgui.scenario.model import Scenario

_TABLES = ("delivered", "given", "invited", "stock")


def register(subparsers: terminal.Subparsers) -> None:
    parser = subparsers.add_parser(
        "update",
        help=tr("add reports to a campaign's record"),
        description=tr("Bring a campaign up to a date, and print what is added, changed and removed."),
    )
    terminal.add_file(parser)
    add = parser.add_argument
    several = partial(add, action="append", default=[], metavar="TABLE")
    add("--today", metavar="DATE", type=import_.date_of, required=True, help=tr("such as 2027-04-12"))
    several("--given", help=tr("a report of doses given; may repeat"))
    several("--delivered", help=tr("a table of deliveries received; may repeat"))
    several("--stock", help=tr("a count of stock; may repeat"))
    several("--invited", help=tr("a table of invitations sent; may repeat"))
    add("--missing", choices=("plan", "zero"), help=tr("what to assume where nothing is reported"))
    several("--mapping", metavar="FILE", help=tr("read it as an earlier file was read"))
    several(
        "--rename",
        metavar="OLD=NEW",
        type=import_.pair_of,
        help=tr("the scenario's name for a region or a vaccine"),
    )
    add("--out", metavar="FILE", required=True, help=tr("the scenario to write"))
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from vaxgui.report.revisions import count_sentences, revision_sentences
    from vaxgui.scenario.file import to_data, write_data
    from vaxgui.scenario.live.update import first_draft
    from vaxgui.sheets.importing.remembering import load_mapping, with_mapping

    reports = [(table, path) for table in _TABLES for path in getattr(args, table)]
    for source in (args.file, *args.mapping, *(path for _, path in reports)):
        terminal.check_outputs(source, args.out)
    scenario = terminal.load_scenario(args.file)
    data = to_data(scenario)
    draft = first_draft(data, args.today) | {"propose": False}
    _updated(data, draft)
    for path in args.mapping:
        draft = with_mapping(draft, load_mapping(path))
    for table, path in reports:
        draft = _imported(scenario, draft, table, path, dict(args.rename))
    update = _updated(data, draft | {"propose": args.missing != "zero"})
    assert update.data is not None and update.standing is not None
    if not args.missing and (missing := _unreported(update)):
        advice = tr(
            "Nothing is reported for these. Add their reports, or choose --missing plan or --missing zero:"
        )
        raise InputError("\n  ".join([advice, *missing]))
    write_data(update.data, args.out)
    for sentence in (
        *revision_sentences(update.revisions),
        *count_sentences(update.standing, update.revisions),
    ):
        terminal.say(sentence)
    if args.missing == "zero":
        for subject in _unreported(_updated(data, draft | {"propose": True})):
            terminal.say(tr("Not reported, and taken as 0: {what}", what=subject))
    terminal.say_notes(update.standing.notes)
    return 0


def _unreported(update: Update) -> list[str]:
    from vaxgui.report.revisions import subject_of

    return [subject_of(own) for own in update.revisions if own.assumed and own.before is None]


def _updated(data: dict[str, Any], draft: dict[str, Any]) -> Update:
    from vaxgui.scenario.live.update import updated

    if (update := updated(data, draft)).problems:
        raise InputError("\n".join(map(str, update.problems)))
    return update


def _imported(
    scenario: Scenario, draft: dict[str, Any], table: str, path: str, names: dict[str, str]
) -> dict[str, Any]:
    from vaxgui.cli.questions import advice
    from vaxgui.sheets.importing.preview import Request, preview_of
    from vaxgui.sheets.importing.source.load import load_file
    from vaxgui.sheets.importing.targets.actuals import ActualsTarget
    from vaxgui.text import questions

    target = ActualsTarget(scenario, draft, table)
    with terminal.progress_task() as task:
        try:
            preview = preview_of(Request(rename=names), partial(load_file, path), target, None, task)
        except InputError as error:
            raise InputError(f"{path}: {error}") from error
    known = preview.mapping.goes_to
    if unknown := [
        x
        for x, name in preview.settings.vaccines.items()
        if not name and preview.totals[x] and x not in known
    ]:
        text = tr(
            "It names {found}, but the scenario has {vaccines}.",
            found=questions.names(unknown),
            vaccines=questions.names(target.vaccines or ()),
        )
        raise InputError(f"{path}: {text} {tr('Settle it with {flag}', flag='--rename OLD=NEW')}.")
    if preview.change is None:
        how = tr(
            "Only --rename is a flag of this command. Give others to `vaxgui import --measure {measure} "
            "--save-mapping FILE`, and that file to --mapping.",
            measure=target.wanted.measure,
        )
        raise InputError(
            f"{path}: {advice(asked)}\n{how}"
            if (asked := preview.reading.questions)
            else f"{path}: {preview.problem}"
        )
    for sentence in (*(note.text for note in preview.reading.notes), *preview.change.cautions):
        terminal.note(f"{path}: {sentence}")
    return preview.change.data
