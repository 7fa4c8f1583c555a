"""Each field's label, unit and sentence of help, in a planner's words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from vaxgui.scenario.paths import value_at
from vaxgui.scenario.validation.problems import Place

# A count is whole; an amount is doses, which may have a fraction; a percent is stored as a share of 1.
Kind = Literal["text", "date", "count", "amount", "number", "percent", "flag", "choice", "table"]


@dataclass(frozen=True)
class Field:
    """`default` holds when the key is left out; `blank` says in words what no value means."""

    label: str
    kind: Kind
    unit: str = ""
    help: str = ""
    default: Any = None
    blank: str = ""
    choices: tuple[tuple[str, str], ...] = ()

    def unit_in(self, period: object) -> str:
        return _in_periods(self.unit, period)

    def help_in(self, period: object) -> str:
        return _in_periods(self.help, period)


def _in_periods(text: str, period: object) -> str:
    return text.replace("{period}", period if period in ("day", "week") else "period")


def _vaccine(what: str) -> Field:
    return Field("Vaccine", "text", "name", f"The vaccine {what}, named as in the scenario.")


# Keys are the file's keys joined by dots, without row numbers. The layout is by hand, as a table.
# fmt: off
FIELDS: dict[str, Field] = {
    "name": Field("Name", "text", "text", "The title on the window and on the exported workbook.", ""),
    "notes": Field("Notes", "text", "text", "Where the figures come from, and which are assumed.", ""),
    "start": Field("Start", "date", "date", "The first day on which doses can be given."),
    "period": Field("Plan by", "choice", "day or week", "Whether booking limits are set for each day or for "
        "each week.", choices=(("day", "Day"), ("week", "Week"))),
    "first_dose_periods": Field("First doses for", "count", "{period}s", "How long first doses are offered; "
        "second doses run on after that."),
    "population": Field("Population", "count", "people", "Everyone who will be invited, whether or not they "
        "come."),
    "groups": Field("Priority groups", "table", "", "Groups are invited from the top down; anyone left over "
        "comes last."),
    "groups.name": Field("Group", "text", "name", "The group's name, with the highest priority at the top."),
    "groups.size": Field("Size", "count", "people", "How many are in the group, counting nobody twice."),
    "reserve_periods": Field("Second-dose reserve", "count", "{period}s", "Second doses due within this long "
        "must already be in stock.", 0),
    "notice_periods": Field("Notice", "count", "{period}s", "Booking limits are published this far ahead, "
        "and then stay fixed.", blank="two weeks"),

    "capacity": Field("Capacity", "table", "", "Each row holds until the next; before the first, nothing can "
        "be given."),
    "capacity.from": Field("From", "date", "date", "The day from which this capacity holds."),
    "capacity.doses": Field("Capacity", "amount", "doses a {period}", "The most first and second doses that "
        "all centres together can give in a {period}."),
    "capacity_carries_over": Field("Unused capacity carries over", "flag", "yes or no", "Slots left unused "
        "in one {period} can be used later.", False),
    "max_workload_change": Field("Largest workload change", "count", "doses", "The most by which total doses "
        "may rise or fall from one open {period} to the next.", blank="no limit"),
    "closed_weekdays": Field("Closed every", "table", "weekdays", "Days of the week with no vaccinations, in "
        "a plan by day."),
    "closed_dates": Field("Closed on", "date", "date", "A holiday or other day with no vaccinations, in a "
        "plan by day."),

    "waves": Field("Invitation waves", "table", "", "You set the dates; the plan decides how many to invite "
        "on each."),
    "waves.date": Field("Date", "date", "date", "The day on which this wave's invitations go out."),
    "waves.response": Field("Response", "percent", "% of invited", "The share of those invited whom you "
        "expect to book."),
    "waves.response_sd": Field("Give or take", "percent", "% points", "How far the response typically "
        "strays from what you expect (its standard deviation).", 0),
    "waves.least": Field("At least", "count", "people", "The fewest people that this wave must invite.", 0),
    "waves.most": Field("At most", "count", "people", "The most people that this wave may invite.",
        blank="no limit"),
    "response_correlation": Field("Correlation between waves", "number", "−1 to 1", "0 if each wave's "
        "response is a surprise of its own; near 1 if a poor wave means that all are poor.", 0),
    "booking_curve": Field("Booking curve", "table", "", "How soon after an invitation people want their "
        "first dose."),
    "booking_curve.shares": Field("Share", "percent", "% of those who book", "Of those who book, the share "
        "who want this {period} after their invitation."),
    "booking_curve.concentration": Field("Confidence in the curve", "number", "people observed", "The curve "
        "is as sure as if you had watched this many people book: 30 is rough, 1,000 nearly exact.",
        blank="certain"),
    "booking_curve.covariance": Field("Covariance of the shares", "number", "share × share", "How the shares "
        "of two {period}s vary together, with each share as a fraction of 1."),

    "vaccines": Field("Vaccines", "table", "", "Each vaccine has its own interval and deliveries."),
    "vaccines.name": Field("Name", "text", "text", "The vaccine's name in plots and in the schedule."),
    "vaccines.single_dose": Field("Single dose", "flag", "yes or no", "One dose completes the course, so no "
        "second dose is planned.", False),
    "vaccines.interval": Field("Interval", "count", "{period}s", "The shortest and longest time allowed "
        "between the two doses."),
    "vaccines.interval.0": Field("Shortest interval", "count", "{period}s", "The second dose is never "
        "planned sooner than this after the first."),
    "vaccines.interval.1": Field("Longest interval", "count", "{period}s", "The second dose is never planned "
        "later than this after the first."),
    "vaccines.delivery_correlation": Field("Correlation of deliveries", "number", "−1 to 1", "0 if a short "
        "delivery says nothing of the next; near 1 if shortfalls come in runs.", 0),
    "vaccines.wastage": Field("Wastage", "percent", "% of doses", "The share of doses taken from stock that "
        "is lost instead of given.", 0),
    "vaccines.drop_out": Field("Drop-out", "percent", "% of people", "The share who never come for their "
        "second dose: their slot is kept, but uses no stock.", 0),
    "vaccines.last_first_dose": Field("Last first dose", "date", "date", "After this day the vaccine is used "
        "for second doses only.", blank="no limit"),
    "vaccines.deliveries": Field("Deliveries", "table", "", "A delivery dated before the start is opening "
        "stock."),
    "vaccines.deliveries.date": Field("Date", "date", "date", "The day on which the delivery should be ready "
        "for use; before the start, it is opening stock."),
    "vaccines.deliveries.doses": Field("Doses", "amount", "doses", "How many doses (not vials) you expect on "
        "average."),
    "vaccines.deliveries.sd": Field("Give or take", "amount", "doses", "How far the delivery typically "
        "strays from what you expect (its standard deviation).", 0),
    "vaccines.deliveries.late_chance": Field("Late", "percent", "% chance", "The chance that the whole "
        "delivery comes late.", 0),
    "vaccines.deliveries.late_by": Field("Late by", "count", "{period}s", "How late the delivery is, if it "
        "is late.", 0),
    "vaccines.deliveries.expires": Field("Expires", "date", "date", "The last day on which these doses can "
        "be used.", blank="never"),

    "costs": Field("Priorities", "table", "", "Each weight is set against one person waiting one {period}."),
    "costs.shortage": Field("A dose short", "number", "{period}s of waiting", "How bad it is to be one "
        "promised dose short for a {period}; higher gives a safer, slower plan.", 6, "hard limit"),
    "costs.expiry": Field("A dose expiring", "number", "{period}s of waiting", "How bad it is, each "
        "{period}, for a dose to have expired unplanned; higher uses stock sooner.", 1, "hard limit"),
    "costs.unserved": Field("A person left unserved", "number", "{period}s of waiting", "The extra weight of "
        "someone who has booked and still waits when first doses end.", 4),
    "costs.dose": Field("A dose planned", "number", "{period}s of waiting", "A small weight that keeps the "
        "plan from opening slots that nobody needs.", 0.001),
    "costs.late_second_dose": Field("A longer interval", "number", "{period}s of waiting", "The weight of "
        "each {period} by which a second dose is planned past the shortest interval.", 0.02),
    "costs.invitation.form": Field("Weight of inviting later", "choice", "form", "Linear grows with a wave's "
        "date; quadratic grows with the square of its number, and needs a far smaller scale.", "linear",
        choices=(("linear", "Linear"), ("quadratic", "Quadratic"))),
    "costs.invitation.scale": Field("Scale of that weight", "number", "{period}s of waiting", "Higher "
        "invites people sooner, so queues are longer; near 0 invites them as late as possible.", 0.45),

    "opening": Field("At the start", "table", "", "The state of a campaign that is already under way."),
    "opening.waiting": Field("Waiting", "count", "people", "People who want a first dose at the start.", 0),
    "opening.with_first_dose": Field("With a first dose", "count", "people", "People who had at least one "
        "dose before the start.", 0),
    "opening.fully_vaccinated": Field("Fully vaccinated", "count", "people", "People who completed their "
        "course before the start.", 0),
    "opening.invitations": Field("Invitations sent before the start", "table", "", "Only their bookings "
        "from the start on are still to come."),
    "opening.invitations.date": Field("Date", "date", "date", "The day on which the invitations went out."),
    "opening.invitations.people": Field("Invited", "count", "people", "How many were invited that day."),
    "opening.invitations.response": Field("Response", "percent", "% of invited", "The share of them whom you "
        "expect to book in the end."),
    "opening.invitations.response_sd": Field("Give or take", "percent", "% points", "How far that response "
        "may typically stray.", 0),
    "opening.owed": Field("Second doses owed at the start", "table", "", "These are honoured first."),
    "opening.owed.vaccine": _vaccine("that is owed"),
    "opening.owed.due": Field("Due", "date", "date", "When they are due; before the start means overdue."),
    "opening.owed.people": Field("Owed", "count", "people", "How many second doses are due that day."),
    "opening.published": Field("Limits published before the start", "table", "", "These stay fixed."),
    "opening.published.vaccine": _vaccine("that the limit is for"),
    "opening.published.date": Field("Date", "date", "date", "A day in the {period} that the limit is for."),
    "opening.published.first": Field("First doses", "count", "slots", "The first-dose slots announced."),

    "progress": Field("So far", "table", "", "What really happened, up to the day before today."),
    "progress.today": Field("Today", "date", "date", "The day from which the campaign is planned again."),
    "progress.delivered": Field("Delivered so far", "table", "", "What really arrived."),
    "progress.delivered.vaccine": _vaccine("that arrived"),
    "progress.delivered.date": Field("Date", "date", "date", "The day on which the doses arrived."),
    "progress.delivered.doses": Field("Doses", "count", "doses", "How many doses (not vials) arrived."),
    "progress.delivered.expires": Field("Expires", "date", "date", "The last day on which these doses can be "
        "used."),
    "progress.delivered.promised": Field("Promised for", "date", "date", "The date of the planned delivery "
        "that this one fulfils, if you know it."),
    "progress.given": Field("Given so far", "table", "", "The doses really given."),
    "progress.given.vaccine": _vaccine("that was given"),
    "progress.given.date": Field("Date", "date", "date", "A day in the {period} in which they were given."),
    "progress.given.first": Field("First doses", "count", "people", "First or only doses given.", 0),
    "progress.given.second": Field("Second doses", "count", "people", "Second doses given.", 0),
    "progress.given.days_to_second": Field("Interval", "count", "days", "The time to the second dose that "
        "these people were given, if it differs from the vaccine's."),
    "progress.invited": Field("Invited so far", "table", "", "The invitations really sent."),
    "progress.invited.date": Field("Date", "date", "date", "The day on which the invitations went out."),
    "progress.invited.people": Field("Invited", "count", "people", "How many were invited that day."),
    "progress.booked": Field("Booked so far", "table", "", "The requests for a first dose really received."),
    "progress.booked.date": Field("Date", "date", "date", "A day in the {period} that they asked for."),
    "progress.booked.people": Field("Booked", "count", "people", "How many asked for a first dose."),
    "progress.stock": Field("Stock counts", "table", "", "The rows of one vaccine and date are its whole "
        "stock that morning."),
    "progress.stock.vaccine": _vaccine("that was counted"),
    "progress.stock.date": Field("Counted on", "date", "date", "The morning on which the count holds."),
    "progress.stock.doses": Field("Doses", "count", "doses", "How many doses of this lot were in stock."),
    "progress.stock.expires": Field("Expires", "date", "date", "The lot's last usable day.", blank="never"),
    "progress.owed": Field("Counts of second doses owed", "table", "", "The rows of one vaccine and date are "
        "all that it owed that morning."),
    "progress.owed.vaccine": _vaccine("that is owed"),
    "progress.owed.date": Field("Counted on", "date", "date", "The morning on which the count holds."),
    "progress.owed.due": Field("Due", "date", "date", "The day on which these second doses are due."),
    "progress.owed.people": Field("Owed", "count", "people", "How many second doses are due that day."),
    "progress.waiting": Field("Counts of people waiting", "table", "", "These replace the derived queue."),
    "progress.waiting.date": Field("Counted on", "date", "date", "The morning on which the count holds."),
    "progress.waiting.people": Field("Waiting", "count", "people", "How many were waiting for a first dose."),
    "progress.overdue": Field("Overdue deliveries", "table", "", "Promises that were missed."),
    "progress.overdue.vaccine": _vaccine("that was promised"),
    "progress.overdue.promised": Field("Promised for", "date", "date", "The day on which it was due."),
    "progress.overdue.doses": Field("Doses", "count", "doses", "How many doses are still to come."),
    "progress.overdue.expected": Field("Now expected", "date", "date", "The new date; without one, the plan "
        "does not count on these doses.", blank="not at all"),
    "progress.published": Field("Limits published", "table", "", "These stay fixed."),
    "progress.published.vaccine": _vaccine("that the limit is for"),
    "progress.published.date": Field("Date", "date", "date", "A day in the {period} that the limit is for."),
    "progress.published.first": Field("First doses", "count", "slots", "The first-dose slots announced."),
    "progress.rescaled": Field("Promises rescaled", "table", "", "Promises that were corrected for the "
        "supplier's bias, kept so that learning twice does not correct them twice."),
    "progress.rescaled.vaccine": _vaccine("that was promised"),
    "progress.rescaled.date": Field("Date", "date", "date", "The day for which it was promised."),
    "progress.rescaled.promised": Field("Promised", "count", "doses", "What the supplier said."),
    "progress.rescaled.doses": Field("Counted on", "count", "doses", "What the plan counts on instead."),
    "risk": Field("Risk you accept", "percent", "% chance", "The highest chance that anyone's appointment is "
        "cancelled or late.", blank="fixed plan"),
    "weigh_promises": Field("Weigh promises by the supplier's record", "flag", "yes or no", "A supplier that "
        "has delivered less than it promised is trusted less.", True),
    "vaccines.continues": Field("Supply continues at", "percent", "% of the recent rate", "Weekly deliveries "
        "are assumed after the last promise.", blank="none"),
    "vaccines.doses_per_vial": Field("Doses per vial", "count", "doses", "An opened vial lasts one day."),
    "vaccines.pack_doses": Field("Pack size", "count", "doses", "Regions are sent whole packs."),
    "regions": Field("Regions", "table", "", "Parts with their own people and capacity."),
    "regions.name": Field("Region", "text", "name", "A province, a district or one site."),
    "regions.population": Field("Population", "count", "people", "Everyone who will be invited there."),
    "regions.capacity": Field("Capacity", "table", "", "Each row holds until the next."),
    "regions.capacity.from": Field("From", "date", "date", "The day from which this capacity holds."),
    "regions.capacity.doses": Field("Capacity", "amount", "doses a {period}", "The most it can give."),
    "regions.lead_periods": Field("Lead time", "count", "{period}s", "How long a shipment takes.", 0),
    "regions.storage": Field("Storage", "count", "doses", "The most it can hold.", blank="no limit"),
    **{f"{table}.region": Field("Region", "text", "name", "Where this was.") for table in ("opening.owed",
        "progress.delivered", "progress.given", "progress.invited", "progress.stock", "progress.owed")},
    "adopted": Field("Adopted plan", "table", "", "The plan that was published."),
}
# fmt: on


def field_at(path: Place) -> Field | None:
    """The field of a path such as ("waves", 2, "response"), or None if the format has no such field."""
    key = ".".join(step for step in path if isinstance(step, str))
    if path and isinstance(path[-1], int) and (member := FIELDS.get(f"{key}.{path[-1]}")):
        return member
    return FIELDS.get(key)


def describe(path: Place, data: Mapping[str, Any]) -> str:
    """The place as the editor labels it, such as "Vaccine A, Deliveries, row 3, Doses"."""
    words: list[str] = []
    for length, step in enumerate(path, 1):
        here = path[:length]
        field = field_at(here)
        if here[0] == "vaccines" and length == 2 and isinstance(step, int):
            name = value_at(data, (*here, "name"))
            words = [name if isinstance(name, str) and name.strip() else f"Vaccine {step + 1}"]
        elif isinstance(step, str):
            words += [field.label] if field else [] if step == "invitation" else [step]
        elif field and field is not field_at(here[:-1]):
            words[-1] = field.label
        else:
            words.append(f"{'column' if isinstance(path[length - 2], int) else 'row'} {step + 1}")
    return ", ".join(words)
