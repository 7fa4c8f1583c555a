"""Promises already made that cannot be kept, and what to do about them."""

from collections import Counter
from collections.abc import Iterator

from vaxgui.report.changes import orders
from vaxgui.report.result import Result, to_publish
from vaxgui.report.so_far import overdue_by_region
from vaxgui.report.tables import Table, counts, dates, texts
from vaxgui.text import formats
from vaxgui.text.formats import count, labelled
from vaxgui.text.questions import some
from vaxgui.text.translation import tr, trn


def to_cancel(result: Result, period: int | None = None) -> int:
    rows = (row for row in result.plan.shortfalls if period in (None, row.period))
    return sum(row.people for row in rows if row.kind == "published_limit")


def alarms(result: Result) -> Iterator[str]:
    """The overdue, then what to cancel or postpone of each vaccine, then the causes."""
    if late := result.plan.scenario.overdue:
        yield trn(
            "{n} second dose is overdue: call that person first.",
            "{n} second doses are overdue: call those people first.",
            late,
        ) + _where(overdue_by_region(result))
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
            ) + _where("" if result.share else _cancelling(result, subject[1]))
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
    if any(row.cause == "eligibility" for row in rows):
        yield tr("Nobody may have that vaccine then.")
    if any(row.cause == "capacity" for row in rows):
        yield tr("There is too little capacity. If you can add some, enter it under Capacity.")


def _where(regions: str) -> str:
    return " " + labelled(tr("By region"), f"{regions}.") if regions else ""


def _cancelling(result: Result, vaccine: str) -> str:
    slots = Counter[str]()
    for own in orders(result):
        slots[own.region] += own.to_cancel * (own.vaccine == vaccine)
    return some([f"{name} ({count(cut)})" for name, cut in (+slots).most_common()], 3) if +slots else ""


def shortfalls_table(result: Result) -> Table | None:
    rows = sorted(result.plan.shortfalls, key=lambda row: row.period)
    if not rows:
        return None
    actions = {"second_dose": tr("Postpone second doses"), "published_limit": tr("Cancel first-dose slots")}
    causes = {"stock": tr("Stock"), "capacity": tr("Capacity"), "eligibility": tr("People who may have it")}
    columns = [
        dates("date", result.date_title, (result.dates[row.period] for row in rows)),
        texts("vaccine", tr("Vaccine"), (row.vaccine for row in rows)),
        texts("action", tr("What to do"), (actions[row.kind] for row in rows)),
        counts("people", tr("How many"), (row.people for row in rows)),
        texts("cause", tr("Short of"), (causes[row.cause] for row in rows)),
    ]
    return Table("shortfalls", tr("To cancel or postpone"), columns)
