"""Updating a campaign to today: from a draft that the planner edits to the scenario's new data.

A draft is plain data. It holds `today`, the tables of actuals, the stock `counts`, the state (see
`corrections`), and under "proposed" and "derived" what those were filled from, so that the planner's own
edits can be told apart at any time.
"""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from vaxgui.scenario import limits
from vaxgui.scenario.live import corrections
from vaxgui.scenario.live.assumed import reported_rows, with_proposals
from vaxgui.scenario.live.owed import planned_gaps, usual_gap
from vaxgui.scenario.live.proposals import Row, proposed_deliveries, proposed_doses, proposed_invitations
from vaxgui.scenario.live.reports import Revision, merged, revisions
from vaxgui.scenario.live.standing import Standing, standing
from vaxgui.scenario.mapping import Measure
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.paths import as_date
from vaxgui.scenario.progress import Progress
from vaxgui.scenario.references import references
from vaxgui.scenario.validation.checks import check, validate
from vaxgui.scenario.validation.problems import Problem
from vaxgui.scenario.validation.regions import plain_name
from vaxgui.text import formats
from vaxgui.text.translation import tr

ACTUALS = ("delivered", "given", "invited", "booked", "lost", "moved")
_PROPOSERS = {"delivered": proposed_deliveries, "invited": proposed_invitations, "given": proposed_doses}
MEASURES: dict[str, Measure] = {"delivered": "deliveries", "given": "given", "stock": "stock"}
MEASURES |= {"invited": "people", "booked": "people"}
Data = dict[str, Any]


@dataclass(frozen=True)
class Update:
    """`problems` have paths into the draft. Without any, there are new `data`, a `standing`, and the
    `revisions` to the record."""

    draft: Data
    problems: list[Problem] = field(default_factory=list)
    data: Data | None = None
    standing: Standing | None = None
    revisions: list[Revision] = field(default_factory=list)


def first_draft(data: Mapping[str, Any], today: dt.date) -> Data:
    progress = data.get("progress") or {}
    tables = {table: list(progress.get(table, ())) for table in ACTUALS}
    tables["counts"] = list(progress.get("stock", ()))
    return {"period": data["period"], "today": today.isoformat(), "imports": data.get("imports", [])} | tables


def updated(data: Data, draft: Data) -> Update:
    """Bring the draft's proposals and state into line with its date and its actuals. `data` must be valid."""
    saved = data.get("progress") or {}
    _, problems = check(data | {"progress": {"today": draft.get("today")}})
    today = as_date(draft.get("today"))
    if problems or today is None:
        return Update(draft, _in_draft(problems))
    before = validate(data)
    if today < before.start:
        return Update(
            draft,
            [
                Problem(
                    ("today",), tr("is before the campaign's start, {date}", date=formats.day(before.start))
                )
            ],
        )
    day = before.date_of(before.period_of(today))

    def progress_of(draft: Data) -> Data:
        tables = {table: draft.get(table, []) for table in ACTUALS} | {"stock": draft.get("counts", [])}
        return _by_place(saved, saved | {"today": today.isoformat()} | tables)

    draft = _with_full_names(before, draft)
    reported = {table: reported_rows(before, draft, saved, table) for table in _PROPOSERS}
    _, problems = check(data | {"progress": progress_of(draft)})
    for table, propose in _PROPOSERS.items() if not problems else ():
        known = Progress.model_validate(progress_of(draft | reported))
        draft = with_proposals(before, draft, table, reported.pop(table), propose(before, known))
    progress = progress_of(draft)
    plain = corrections.without_corrections(progress, day)
    scenario, problems = check(data | {"progress": plain})
    if scenario is None:
        return Update(draft, _in_draft(problems))
    derived = corrections.state_of(standing(scenario))
    if draft.get("derived_for") == today.isoformat():
        state = corrections.carried_over(draft, draft["derived"], derived)
    elif any(map(progress.get, ("owed", "waiting", "overdue", "published"))):
        state = corrections.state_of(standing(validate(data | {"progress": progress})))
    else:
        state = derived
    draft = draft | state | {"derived": derived, "derived_for": today.isoformat()}
    return _finished(data, scenario, plain, draft, today)


def _by_place(saved: Data, progress: Data) -> Data:
    """Each new count is of its own place alone."""
    old = set(map(repr, saved.get("stock", ())))
    dates = [row["date"] for row in progress.get("stock", ()) if repr(row) not in old]
    since = min([*dates, *filter(None, [progress.get("counts_by_place_from")])], default=None)
    return progress | {"counts_by_place_from": since} if since else progress


def _finished(data: Data, scenario: Scenario, plain: Data, draft: Data, today: dt.date) -> Update:
    day, saved = scenario.date_of(scenario.period_of(today)), data.get("progress") or {}
    if problems := _state_problems(data, scenario, draft, day):
        return Update(draft, problems)
    added = corrections.corrections(draft, draft["derived"], day, today)
    progress = plain | {table: plain.get(table, []) + rows for table, rows in added.items()}
    for table in (table for table in ("stock", "shipments") if added[table]):
        progress[table] = merged(scenario, plain.get(table, []), added[table], table)
    progress["given"] = _with_intervals(scenario, progress["given"])
    new = data | {"progress": {key: value for key, value in _by_place(saved, progress).items() if value}}
    new |= {"imports": draft["imports"]} if draft.get("imports") else {}
    final, problems = check(new)
    if final is None:
        return Update(draft, _in_draft(problems))
    return Update(draft, [], new, standing(final), revisions(saved, new["progress"]))


def is_corrected(draft: Data) -> bool:
    return any(draft.get(key) != value for key, value in draft.get("derived", {}).items())


def _in_draft(problems: list[Problem]) -> list[Problem]:
    places = (problem.path[1:] if problem.path[:1] == ("progress",) else () for problem in problems)
    return [
        Problem(path[:1] if path[:1] == ("waiting",) else path, problem.message if path else str(problem))
        for path, problem in zip(places, problems, strict=True)
    ]


def _with_full_names(scenario: Scenario, draft: Data) -> Data:
    """The first letters of a name will do, and with only one vaccine, none."""
    places = {plain_name(region.name): region.name for region in scenario.regions}
    groups = {plain_name(group.name): group.name for group in scenario.groups}
    known = {path[-1]: places for path in references("regions")} | {
        path[-1]: groups for path in references("groups")
    }
    names = [vaccine.name for vaccine in scenario.vaccines]

    def named(row: Row) -> Row:
        typed = str(row.get("vaccine", "")).strip().casefold()
        fitting = [name for name in names if name.casefold().startswith(typed)]
        return row | {"vaccine": fitting[0]} if row and len(fitting) == 1 else row

    def placed(row: Row) -> Row:
        for key in (key for key in row if row[key] and key in known):
            typed, full = plain_name(str(row[key])), known[key]
            fitting = [typed] if typed in full else [plain for plain in full if plain.startswith(typed)]
            row = row | {key: full[fitting[0]]} if len(fitting) == 1 else row
        return row

    tables = (
        table for table in ("delivered", "given", "lost", "moved", *corrections.TABLES) if table in draft
    )
    draft = draft | {table: list(map(named, draft[table])) for table in tables}
    tables = (table for table in (*ACTUALS, "stock", "shipments", "owed") if table in draft)
    return draft | {table: list(map(placed, draft[table])) for table in tables}


def _state_problems(data: Data, scenario: Scenario, draft: Data, day: dt.date) -> list[Problem]:
    """Checks the state's rows as if all were corrections, so that each problem has its row's place."""
    date = {"date": day.isoformat()}
    rows = {
        table: [row | date if table in corrections.COUNTS else row for row in draft[table]]
        for table in corrections.TABLES
    }
    _, found = check(
        data
        | {"progress": rows | {"today": draft["today"], "waiting": [date | {"people": draft["waiting"]}]}}
    )
    problems = _in_draft(found)
    if problems:
        return problems
    vaccines = {vaccine.name: vaccine for vaccine in scenario.vaccines}
    for place, row in enumerate(draft["published"]):
        period = scenario.period_of(dt.date.fromisoformat(row["date"]))
        if not scenario.period_of(day) <= period < scenario.first_dose_periods_of(vaccines[row["vaccine"]]):
            problems.append(
                Problem(("published", place, "date"), tr("must lie between today and the last first doses"))
            )
    for table, key in (("overdue", "expected"), ("stock", "expires")):
        late = (place for place, row in enumerate(draft[table]) if (as_date(row.get(key)) or day) < day)
        problems += [Problem((table, place, key), tr("has already passed")) for place in late]
    if not all(corrections.edited(draft, draft["derived"], "published").values()):
        problems.append(
            Problem(
                ("published",), tr("A published limit cannot be deleted. Undo that, and type its figure.")
            )
        )
    return problems


def _with_intervals(scenario: Scenario, given: list[Row]) -> list[Row]:
    """Records the interval of first doses that no published plan paired, since it may be changed later."""
    vaccines = {vaccine.name: vaccine for vaccine in scenario.vaccines}
    planned = {name: planned_gaps(scenario, vaccine) for name, vaccine in vaccines.items()}
    rows = []
    for row in given:
        date = as_date(row["date"]) or scenario.start
        unpaired = (
            row.get("first")
            and not row.get("days_to_second")
            and scenario.period_of(date) not in planned[row["vaccine"]]
        )
        gap = usual_gap(scenario, vaccines[row["vaccine"]], date) if unpaired else None
        rows.append(row | {"days_to_second": gap} if gap and gap <= limits.INTERVAL_PERIODS else row)
    return rows
