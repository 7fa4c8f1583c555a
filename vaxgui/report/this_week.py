"""What to do this week: the first result page, and the workbook's first sheet."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from vaxgui.campaign.attribution import attributed
from vaxgui.engine.mean_run import on_means
from vaxgui.ledger.stock import Stock
from vaxgui.planning.plan import Plan
from vaxgui.report import caution, changes, groups, headline, region_advice, regions, shortfalls, so_far
from vaxgui.report.districts import districts_table
from vaxgui.report.headline import Figure
from vaxgui.report.plan_tables import vaccine_columns
from vaxgui.report.result import NO_NEWS, Result, to_publish
from vaxgui.report.tables import Table, dates, shown, texts, those_present
from vaxgui.scenario.groups import groups_of
from vaxgui.scenario.live.record import trust
from vaxgui.scenario.model import Scenario
from vaxgui.text import formats
from vaxgui.text.formats import about, day
from vaxgui.text.translation import tr, trn

MOST_WARNINGS = 2


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    sentences: Sequence[str]


@dataclass(frozen=True)
class Briefing:
    """In the order shown. `status` says how the plan was made. `alarms` are promises that cannot be kept,
    and `warnings` must be seen before the plan is used. `more` is for those who read on."""

    title: str
    status: str
    figures: Sequence[Figure]
    alarms: Sequence[str]
    sections: Sequence[Section]
    warnings: Sequence[str]
    tables: Sequence[Table]
    more: Sequence[Section]


def this_week(result: Result) -> Briefing:
    week = formats.span(result.dates[0], result.last_day(_week(result.scenario) - 1))
    sections = [
        Section("invite", tr("Whom to invite, {dates}", dates=week), list(_invitations(result)))
        if result.scenario.appointments
        else Section("invite", tr("Whom to reach, {dates}", dates=week), list(_to_reach(result))),
        Section("watch", tr("Deliveries to watch"), list(_deliveries(result))),
    ]
    changed = Section("changes", tr("Since the published plan"), list(changes.change_sentences(result)))
    news = bool(changes.changes(result)) and not result.scenario.regions  # their table shows it
    grave = [*_assumed(result), *result.warnings, *_doubted(result)]  # each with one cause and one remedy
    warnings, notes = (
        grave[:MOST_WARNINGS],
        dict.fromkeys([*grave, *cautions(result), *result.notes]),
    )
    more = [
        Section("so_far", tr("So far"), list(so_far.progress_sentences(result))),
        Section("prospects", tr("What to expect"), list(_prospects(result))),
        Section("safety", tr("Safety stock"), list(caution.safety_sentences(result))),
        Section(
            "regions",
            tr("Regions") if result.scenario.regions or result.share else tr("Vials"),
            region_advice.remarks(result),
        ),
        Section("groups", tr("Groups"), [*groups.switched(result), *groups.left_behind(result)]),
        Section("notes", tr("Notes"), [note for note in notes if note not in warnings]),
    ]
    (sections if news else more).append(changed)
    short = result.plan.shortfalls
    # With one date for each, the sentences have said it all. So has the table of slots, of one vaccine's.
    subjects = {(row.kind, row.vaccine) for row in short}
    in_slots = all(
        row.kind == "published_limit" and row.period < to_publish(result.plan.scenario) for row in short
    )
    soon = any(row.period < to_publish(result.plan.scenario) for row in short)
    by_date = soon and len(subjects) < len(short) and not (in_slots and len(result.plan.vaccines) == 1)
    return Briefing(
        result.name,
        headline.status(result),
        headline.figures(result),
        list(shortfalls.alarms(result)),
        [section for section in sections if section.sentences],
        warnings,
        those_present(
            shortfalls.shortfalls_table(result) if by_date and not (result.share and in_slots) else None,
            slots_table(result),
            districts_table(result),
            changes.orders_table(result),
            regions.shipping_list(result),
        ),
        [section for section in more if section.sentences],
    )


def cautions(result: Result) -> list[str]:
    """What the plan rests on that nobody has reported or promised."""
    return [*_assumed(result), *_doubted(result), *list(so_far.unreported(result))[1:]]


def _assumed(result: Result) -> Iterator[str]:
    if missing := list(so_far.unreported(result)):
        yield " ".join([missing[0], tr("Enter what happened with Update to Today.")])
    vaccines = result.plan.scenario.vaccines
    if invented := [row.name for row in vaccines if any(lot.placeholder for lot in row.deliveries)]:
        yield tr(
            "This plan rests on invented deliveries of {vaccines}. Replace them under Deliveries.",
            vaccines=formats.listed(invented),
        )
    for vaccine in vaccines:
        if assumed := [lot for lot in vaccine.deliveries if lot.assumed]:
            yield (
                trn(
                    "The plan assumes {n} dose of {vaccine} a week from {date}, which nobody has promised.",
                    "The plan assumes {n} doses of {vaccine} a week from {date}, which nobody has promised.",
                    assumed[0].doses,
                    vaccine=vaccine.name,
                    date=day(assumed[0].date),
                )
                + " "
                + tr("Enter each promise under Deliveries.")
            )


def _doubted(result: Result) -> Iterator[str]:
    for name, weight in trust(result.scenario).items():
        yield tr(
            "{vaccine} has come short so far, so its promises count for {share}. To trust them in full, see "
            "the Risk page.",
            vaccine=name,
            share=formats.percent(weight),
        )


def _week(scenario: Scenario) -> int:
    return 7 // scenario.period_days


def slots_table(result: Result) -> Table:
    """Days and vaccines without slots are left out."""
    scenario, slots = result.plan.scenario, result.slots().both.values
    periods = [
        period
        for period in range(to_publish(scenario))
        if slots[period] or shortfalls.to_cancel(result, period)
    ]
    columns = [dates("date", result.date_title, (result.dates[period] for period in periods))]
    for column in vaccine_columns(result):
        if any(values := [column.values[period] for period in periods]):
            columns.append(replace(column, values=values, summed=False))
    if scenario.appointments and (
        scenario.opening.published or any(period >= result.firm for period in periods)
    ):
        columns.insert(1, texts("state", tr("What to do"), _states(result, periods)))
    if scenario.period == "day":
        weekdays = (formats.date_as(result.dates[period], "EEE") for period in periods)
        columns.insert(1, texts("weekday", tr("Day"), weekdays))
    if not scenario.appointments:
        return Table("this_week", tr("People to reach"), columns)
    note = " ".join(_intervals(result))
    if not periods:
        later = np.flatnonzero(slots)
        note = (
            tr("None yet. The first are for {date}.", date=day(result.dates[later[0]]))
            if len(later)
            else tr("The plan opens no slots.")
        )
    return Table("this_week", tr("Slots to open"), columns, note)


def _intervals(result: Result) -> Iterator[str]:
    """When to book the second dose of those who take these slots."""
    scenario, varied = result.plan.scenario, False
    for doses in result.plan.vaccines:
        pairs = doses.pairs.reshape(-1, 3).tolist()
        if gaps := {
            second - first for first, second, people in pairs if people and first < to_publish(scenario)
        }:
            varied |= len(gaps) > 1
            values = {
                "vaccine": doses.name,
                "n": "–".join(map(formats.count, sorted({min(gaps), max(gaps)}))),
            }
            yield (
                trn(
                    "{vaccine}: book the second dose {n} day later.",
                    "{vaccine}: book the second dose {n} days later.",
                    max(gaps),
                    **values,
                )
                if scenario.period == "day"
                else trn(
                    "{vaccine}: book the second dose {n} week later.",
                    "{vaccine}: book the second dose {n} weeks later.",
                    max(gaps),
                    **values,
                )
            )
    if varied:
        yield tr("The table “Dose pairs” says how many on each date.")


def _states(result: Result, periods: Sequence[int]) -> Iterator[str]:
    scenario = result.plan.scenario
    published = {scenario.period_of(row.date) for row in scenario.opening.published}
    changed = {scenario.period_of(date) for date, vaccine, _ in changes.changes(result) if vaccine}
    changed |= {own.period for own in changes.orders(result) if abs(own.slots - own.slots_told) > NO_NEWS}
    for period in periods:
        if slots := shortfalls.to_cancel(result, period):
            yield (
                trn("Cancel {n} first dose, keep these", "Cancel {n} first doses, keep these", slots)
                if result.expected.slots[period]
                else trn("Cancel {n} first dose", "Cancel {n} first doses", slots)
            )
        elif period in published:
            yield tr("Change to these") if period in changed else tr("Already open")
        elif period < result.firm:
            yield tr("Open now")
        else:
            yield tr(
                "Confirm on {date}", date=formats.date_as(result.dates[period - result.firm + 1], "d MMM")
            )


def _invitations(result: Result) -> Iterator[str]:
    plan, scenario = result.plan, result.plan.scenario
    used = [wave for wave in groups.wave_order(scenario) if plan.invitations[wave]]
    now = [wave for wave in used if scenario.period_of(scenario.waves[wave].date) < _week(scenario)]
    readings = groups.wave_readings(plan)
    for wave in now:
        people, date = int(plan.invitations[wave]), day(scenario.waves[wave].date)
        for members in _by_queue(plan, readings[wave]):
            who = formats.listed([readings[wave][group] for group in members])
            people = int(groups.invited(plan)[members, wave].sum())
            said = trn(
                "On {date}, invite {n} person: {who}.",
                "On {date}, invite {n} people: {who}.",
                people,
                date=date,
                who=who,
            )
            if any(vaccine.eligible for vaccine in scenario.vaccines):
                vaccines = formats.listed(
                    groups.vaccines_for(plan, members[0] * scenario.people_differ, wave)
                )
                said += " " + tr("They may have {vaccines}.", vaccines=vaccines)
            yield said
        if not readings[wave]:
            yield trn("On {date}, invite {n} person.", "On {date}, invite {n} people.", people, date=date)
    yield from (boosters := list(_boosters(result)))
    if not now and not boosters:
        yield tr("Nobody this week.") if plan.campaign.to_invite else tr("Everyone has already been invited.")
    for wave in used[len(now) :][:1]:
        yield tr("The next invitations go out on {date}.", date=day(scenario.waves[wave].date))


def _to_reach(result: Result) -> Iterator[str]:
    scenario, slots = result.plan.scenario, result.slots()
    week = _week(scenario)
    if people := slots.first[:week].sum():
        yield trn("Reach {n} person with a first dose.", "Reach {n} people with a first dose.", people)
        if scenario.groups:
            given = (
                attributed(groups.in_groups(scenario, result.shown))
                .slots.first[..., :week]
                .sum(axis=(0, 2, 3))
            )
            who = [
                f"{name} ({formats.count(n)})"
                for name, n in zip(groups_of(scenario).names, given, strict=True)
                if n
            ]
            yield tr("In this order: {who}.", who=formats.listed(who))
    if people := slots.second[:week].sum():
        yield trn("Reach {n} person with a second dose.", "Reach {n} people with a second dose.", people)
    elif (later := np.flatnonzero(slots.second)).size:
        yield tr("The second round begins on {date}.", date=day(result.dates[later[0]]))
    yield from _boosters(result)
    if not slots.both.values[:week].any():
        yield tr("Nobody this week.")


def _by_queue(plan: Plan, invited: Iterable[int]) -> list[list[int]]:
    """The groups, in runs of those who may have the same vaccines."""
    queue_of = plan.campaign.demand.queue_of
    return [list(own) for _, own in groupby(invited, lambda group: queue_of[min(group, len(queue_of) - 1)])]


def _boosters(result: Result) -> Iterator[str]:
    scenario = result.plan.scenario
    if (
        scenario.boosters
        and (slots := attributed(result.shown).slots.booster[..., : to_publish(scenario)]).any()
    ):
        names = [scenario.groups[group].name for group in np.flatnonzero(slots.any(axis=(0, 2, 3)))]
        yield tr("Call those who are due for a booster: {who}.", who=formats.listed(names))


def _runs_out(result: Result, index: int) -> int | None:
    """The first period whose slots the vaccine's stock in hand does not cover, as its lots expire."""
    lots, stock = result.plan.campaign.vaccines[index].lots, Stock()
    for doses, last in zip(lots.doses[lots.in_hand], lots.last_usable[lots.in_hand].tolist(), strict=True):
        stock.add(doses, last)
    for period, doses in enumerate(on_means(result.shown).drawn[:, index].sum(axis=0)):
        stock.discard_before(period)
        if stock.draw(doses) > 0.5:
            return period
    return None


def _deliveries(result: Result) -> Iterator[str]:
    """The next delivery of each vaccine whose open slots depend on it, or else of the first to run out."""
    scenario, watched = result.plan.scenario, []
    for index, vaccine in enumerate(scenario.vaccines):
        coming = [lot for lot in vaccine.deliveries if lot.date >= scenario.start and lot.doses]
        if coming and (period := _runs_out(result, index)) is not None:
            date = min(lot.date for lot in coming)
            doses = sum(lot.doses for lot in coming if lot.date == date)
            assumed = all(lot.assumed for lot in coming if lot.date == date)
            watched.append((max(date, result.dates[period]), -doses, date, vaccine.name, assumed))
    watched.sort()
    soon = [row for row in watched if row[0] < scenario.date_of(to_publish(scenario))]
    for needed, doses, date, name, assumed in soon or watched[:1]:
        if assumed:
            yield tr(
                "{vaccine}: nothing more is promised. Slots from {needed} depend on assumed deliveries.",
                vaccine=name,
                needed=day(needed),
            )
            continue
        yield trn(
            "{vaccine}: {n} dose is expected on {date}. Slots from {needed} depend on it.",
            "{vaccine}: {n} doses are expected on {date}. Slots from {needed} depend on it.",
            -doses,
            vaccine=name,
            date=day(date),
            needed=day(needed),
        )
    lots = (lot for vaccine in scenario.vaccines for lot in vaccine.deliveries if lot.date >= scenario.start)
    if watched and not (result.share or any(lot.sd or (lot.late_chance and lot.late_by) for lot in lots)):
        yield tr("All deliveries are taken as certain, so the risk leaves out short or late ones.")
    if not watched and result.expected.slots.any() and not result.plan.shortfalls:
        yield tr("None: the plan needs only the stock in hand.")


def _prospects(result: Result) -> Iterator[str]:
    population, full = result.scenario.population, result.likely("fully_vaccinated")
    low, high = (formats.percent(curve[-1] / population) for curve in (full.low, full.high))
    if low != high:
        yield tr("In nine simulations in ten, {low} to {high} end fully vaccinated.", low=low, high=high)
    if (outcomes := result.outcomes) and outcomes.let_down and result.scenario.let_down:
        if outcomes.let_down.worst:
            yield tr(
                "On average {worst} of appointments are cancelled or late if deliveries sometimes fail, and "
                "{smooth} if they vary a little each time. A bad case is the worst one in twenty.",
                worst=shown(outcomes.let_down.worst, "percent"),
                smooth=shown(outcomes.let_down.smooth, "percent"),
            )
    elif outcomes and outcomes.further_risk.value:
        each = outcomes.samples["unforeseen"]
        harmed = float(each[each > 0].mean()) if (each > 0).any() else 1
        yield trn(
            "If the risk comes true, about {n} appointment is cancelled or late.",
            "If the risk comes true, about {n} appointments are cancelled or late.",
            harmed,
            n=about(harmed),
        )
    waiting = result.likely("waiting").values[-1]
    if (
        outcomes
        and result.plan.caution is not None
        and result.scenario.appointments
        and waiting >= max(1, population / 1000)
    ):
        yield trn(
            "About {n} person is still waiting for a first dose at the end.",
            "About {n} people are still waiting for a first dose at the end.",
            waiting,
            n=about(waiting),
        )
    if (expired := result.likely("expired").values[-1]) < 1:
        return
    if result.plan.campaign.regions:
        centre = on_means(result.shown).expired[-1].sum()
        yield tr(
            "Doses that expire unused if deliveries are as expected: {regions} in the regions, and "
            "{centre} in the "
            "central store.",
            regions=formats.count(expired - centre),
            centre=formats.count(centre),
        )
    else:
        yield trn(
            "About {n} dose expires unused.", "About {n} doses expire unused.", expired, n=about(expired)
        )
