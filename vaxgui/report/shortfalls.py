"""Promises already made that cannot be kept, and what to do about them."""

from collections.abc import Iterator

from vaxgui.report.result import Result, to_publish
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
    """The overdue, then what to cancel or postpone of each vaccine, then the causes."""
    if late := overdue(result):
        yield trn(
            "{n} second dose is overdue: call that person first.",
            "{n} second doses are overdue: call those people first.",
            late,
        )
    rows = result.plan.shortfalls
    for subject in sorted({(row.kind, row.vaccine) for row in rows}):
        own = [row for row in rows if (row.kind, row.vaccine) == subject]
        periods, people = [row.period for row in own], sum(row.people for row in own)
        span = formats.span(result.dates[min(periods)], result.last_day(max(periods)))
        if subject[0] == "published_limit":
            yield trn(
                "Cancel {n} published first-dose slot of {vaccine}, {dates}.",
                "Cancel {n} published first-dose slots of {vaccine}, {dates}.",
                people,
                vaccine=subject[1],
                dates=span,
            )
        elif min(periods) >= to_publish(result.plan.scenario):  # there is still time to find the doses
            yield trn(
                "As things stand, {n} second dose of {vaccine} will be late. It is due {dates}.",
                "As things stand, {n} second doses of {vaccine} will be late. They are due {dates}.",
                people,
                vaccine=subject[1],
                dates=span,
            )
        else:
            yield trn(
                "Postpone {n} second dose of {vaccine}, due {dates}.",
                "Postpone {n} second doses of {vaccine}, due {dates}.",
                people,
                vaccine=subject[1],
                dates=span,
            )
    if any(row.cause == "stock" for row in rows):
        yield tr("There is too little stock. If more is coming, enter it under Deliveries.")
    if any(row.cause == "capacity" for row in rows):
        yield tr("There is too little capacity. If you can add some, enter it under Capacity.")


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
