"""Promises already made that cannot be kept, and what to do about them."""

import itertools
from collections.abc import Iterator

from vaxgui.planning.plan import Shortfall
from vaxgui.report.result import Result
from vaxgui.report.tables import Table, counts, dates, texts
from vaxgui.text import formats
from vaxgui.text.translation import tr, trn


def overdue(result: Result) -> int:
    """Second doses that fell due before the plan's start, and have not been given."""
    scenario = result.plan.scenario
    return sum(row.people for row in scenario.opening.owed if row.due < scenario.start)


def to_cancel(result: Result, period: int | None = None) -> int:
    rows = (row for row in result.plan.shortfalls if period in (None, row.period))
    return sum(row.people for row in rows if row.kind == "published_limit")


def alarms(result: Result) -> Iterator[str]:
    """The overdue, then a sentence or two for each vaccine, kind and cause."""

    def subject(row: Shortfall) -> tuple[str, str, str]:
        return row.kind, row.vaccine, row.cause

    if late := overdue(result):
        yield trn(
            "{n} second dose is overdue: call that person first.",
            "{n} second doses are overdue: call those people first.",
            late,
        )
    for (kind, vaccine, cause), group in itertools.groupby(
        sorted(result.plan.shortfalls, key=subject), subject
    ):
        periods, people = zip(*((row.period, row.people) for row in group), strict=True)
        span = formats.span(result.dates[min(periods)], result.last_day(max(periods)))
        if kind == "published_limit":
            action = trn(
                "Cancel {n} published first-dose slot of {vaccine}, {dates}.",
                "Cancel {n} published first-dose slots of {vaccine}, {dates}.",
                sum(people),
                vaccine=vaccine,
                dates=span,
            )
        else:
            action = trn(
                "Postpone {n} second dose of {vaccine}, due {dates}.",
                "Postpone {n} second doses of {vaccine}, due {dates}.",
                sum(people),
                vaccine=vaccine,
                dates=span,
            )
        if cause == "stock":
            reason = tr("There is too little stock. If more is coming, enter it under Deliveries.")
        else:
            reason = tr("There is too little capacity. If you can add some, enter it under Capacity.")
        yield f"{action} {reason}"


def shortfalls_table(result: Result) -> Table | None:
    rows = sorted(result.plan.shortfalls, key=lambda row: row.period)
    if not rows:
        return None
    actions = {"second_dose": tr("Postpone second doses"), "published_limit": tr("Cancel first-dose slots")}
    causes = {"stock": tr("Stock"), "capacity": tr("Capacity")}
    columns = [
        dates("date", result.date_title, (result.dates[row.period] for row in rows)),
        texts("vaccine", tr("Vaccine"), (row.vaccine for row in rows)),
        texts("action", tr("What to do"), (actions[row.kind] for row in rows)),
        counts("people", tr("How many"), (row.people for row in rows)),
        texts("cause", tr("Short of"), (causes[row.cause] for row in rows)),
    ]
    return Table("shortfalls", tr("To cancel or postpone"), columns)
