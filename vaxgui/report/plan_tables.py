"""The tables that every plan has."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.attribution import attributed
from vaxgui.engine.mean_run import on_means
from vaxgui.report import groups
from vaxgui.report.expected_course import padded
from vaxgui.report.result import Likely, Result
from vaxgui.report.tables import Column, Table, counts, dates, percents, texts
from vaxgui.scenario.by_group import invitations_by_group
from vaxgui.scenario.groups import groups_of, with_everyone
from vaxgui.text import formats
from vaxgui.text.translation import tr


def _whole_steps(running_total: Floats) -> Floats:
    """Rounded so that the steps add up to the total that stands beside them."""
    return np.diff(np.rint(running_total), prepend=0)


def vaccine_columns(result: Result) -> Iterator[Column]:
    """Each vaccine's slots in each period."""
    for index, vaccine in enumerate(result.plan.scenario.vaccines):
        name, doses = vaccine.name, result.slots(index)
        title = (
            tr("{vaccine}: single doses", vaccine=name)
            if vaccine.single_dose
            else tr("{vaccine}: first doses", vaccine=name)
        )
        yield counts(f"first_doses:{name}", title, doses.first, summed=True)
        if not vaccine.single_dose or doses.second.any():
            title = tr("{vaccine}: second doses", vaccine=name)
            yield counts(f"second_doses:{name}", title, doses.second, summed=True)
        if doses.booster.any():
            yield counts(
                f"boosters:{name}", tr("{vaccine}: boosters", vaccine=name), doses.booster, summed=True
            )


def schedule_table(result: Result) -> Table:
    """A row for each period, and columns for each vaccine where there are several."""
    plan, expected, slots = result.plan, result.expected, result.slots()
    used = slots.both.values / np.where(expected.capacity, expected.capacity, np.nan)
    columns = [
        dates("date", result.date_title, result.dates),
        counts("first_doses", tr("First doses"), slots.first, summed=True),
        counts("second_doses", tr("Second doses"), slots.second, summed=True),
        *([counts("boosters", tr("Boosters"), slots.booster, summed=True)] if plan.scenario.boosters else []),
        counts("all_doses", tr("All doses"), slots.both.values, summed=True),
        counts("capacity", tr("Capacity"), expected.capacity, summed=True),
        percents("capacity_used", tr("Capacity used"), used),
        *(vaccine_columns(result) if len(plan.vaccines) > 1 else ()),
    ]
    notes = [
        tr("The most appointments that may be booked.")
        if plan.scenario.appointments
        else tr("The people to reach.")
    ]
    if result.firm_note:
        firm = np.arange(len(result.dates)) < result.firm
        if result.outcomes:
            after = [column.key for column in columns].index("all_doses") + 1
            columns[after:after] = [
                counts("all_doses_low", tr("Low"), np.where(firm, np.nan, slots.both.low)),
                counts("all_doses_high", tr("High"), np.where(firm, np.nan, slots.both.high)),
            ]
        columns.insert(1, texts("firm", tr("Status"), (tr("Firm") if row else tr("Likely") for row in firm)))
        notes += [
            result.firm_note,
            tr("They are averages over the simulations, and nine in ten fall between Low and High."),
        ][: 1 + bool(result.outcomes)]
    if any(vaccine.single_dose for vaccine in plan.scenario.vaccines):
        notes.append(tr("Single doses count as first doses."))
    if plan.scenario.capacity_carries_over:
        notes.append(tr("Unused capacity carries over."))
    return Table("schedule", tr("Schedule"), columns, " ".join(notes))


def totals_table(result: Result) -> Table:
    """The schedule as two tables, for a screen: this one and the next."""
    return schedule_table(result).without(*(column.key for column in vaccine_columns(result)))


def by_vaccine_table(result: Result) -> Table:
    table = schedule_table(result)
    columns = [column for column in table.columns if column.key in ("date", "firm") or ":" in column.key]
    return Table("by_vaccine", tr("Slots by vaccine"), columns, result.firm_note)


def pairs_table(result: Result) -> Table:
    rows = sorted(
        (first, second, index, people)
        for index, doses in enumerate(result.plan.vaccines)
        for first, second, people in doses.pairs.reshape(-1, 3).tolist()
        if people and first < result.as_planned
    )
    daily = result.scenario.period == "day"
    unit = tr("days") if daily else tr("weeks")
    columns = [
        dates("first_dose", tr("First dose"), (result.dates[row[0]] for row in rows)),
        dates("second_dose", tr("Second dose"), (result.dates[row[1]] for row in rows)),
        texts("vaccine", tr("Vaccine"), (result.plan.vaccines[row[2]].name for row in rows)),
        counts("interval", tr("Interval"), (row[1] - row[0] for row in rows), unit=unit),
        counts("people", tr("People"), (row[3] for row in rows), summed=True),
    ]
    note = tr("When to book the second dose of those who have their first.") * result.scenario.appointments
    weeks = "" if daily else tr("Each date starts a week.")
    later = tr("Later pairs are settled as their slots become firm.") if result.firm_note else ""
    return Table("pairs", tr("Dose pairs"), columns, " ".join(filter(None, (note, weeks, later))))


def invitations_table(result: Result) -> Table:
    plan, scenario = result.plan, result.plan.scenario
    order = groups.wave_order(scenario)
    waves, invited = [scenario.waves[wave] for wave in order], plan.invitations[order]
    demand = plan.campaign.demand
    responding = demand.by_date(plan.schedule.invitations.sum(axis=0) * demand.response[demand.own])[order]
    usual = np.array([np.nan if scenario.people_differ else wave.response for wave in waves])
    response = np.divide(responding, invited, out=usual, where=(invited > 0) & scenario.people_differ)
    so_far = 1 - (plan.campaign.to_invite - np.cumsum(invited)) / scenario.population
    columns = [
        dates("date", tr("Date"), (wave.date for wave in waves)),
        counts("invitations", tr("Invitations"), invited, summed=True),
        percents("invited_so_far", tr("Invited so far"), so_far),
        percents("response", tr("Expected response"), response),
        counts("bookings", tr("Expected bookings"), responding, summed=True),
    ]
    if result.scenario.groups:
        readings = groups.wave_readings(plan)
        columns.insert(
            2, texts("who", tr("Who"), (formats.listed([*readings[wave].values()]) for wave in order))
        )
    return Table("invitations", tr("Invitations"), columns)


def stock_table(result: Result) -> Table:
    """A row for each vaccine and period."""
    stocks = result.expected.stocks
    arrived = np.concatenate([stock.arrived for stock in stocks])
    committed = np.concatenate([stock.committed for stock in stocks])
    arriving = np.concatenate([_whole_steps(stock.arrived) for stock in stocks])
    columns = [
        texts("vaccine", tr("Vaccine"), (stock.name for stock in stocks for _ in result.dates)),
        dates("date", result.date_title, result.dates * len(stocks)),
        counts("arriving", tr("Expected to arrive"), arriving, summed=True),
        counts("expired", tr("Expired"), on_means(result.shown).expired.sum(axis=0).ravel(), summed=True),
        counts("written_off", tr("Written off"), result.shown.write_off.ravel(), summed=True),
        counts("arrived", tr("Arrived so far"), arrived),
        counts("arrived_sd", tr("Give or take"), np.concatenate([stock.arrived_sd for stock in stocks])),
        counts("committed", tr("Committed so far"), committed),
        counts("margin", tr("Margin"), np.rint(arrived) - np.rint(committed)),
    ]
    note = tr(
        "If deliveries are as expected and every slot is booked. All figures but Expired are less wastage. "
        "Committed doses are in slots, written off as expired, or reserved for second doses. The margin is "
        "what may fail to arrive before the plan runs short."
    )
    return Table("stock", tr("Stock"), columns, f"{note} {result.firm_note}".strip())


def _share_columns(
    key: str, title: str, people: Likely, sizes: Floats | int, ranged: bool
) -> Iterator[Column]:
    yield percents(key, title, people.values / sizes)
    if ranged:
        yield percents(f"{key}_low", tr("Low"), people.low / sizes)
        yield percents(f"{key}_high", tr("High"), people.high / sizes)


def coverage_table(result: Result) -> Table:
    first, full = result.likely("with_first_dose"), result.likely("fully_vaccinated")
    population, ranged = result.scenario.population, result.outcomes is not None
    bookings = _whole_steps(np.cumsum(padded(result.expected.bookings, len(result.dates))))
    columns = [
        dates("date", result.date_title, result.dates),
        counts("bookings", tr("Expected bookings"), bookings, summed=True),
        counts("waiting", tr("Waiting for a first dose"), result.likely("waiting").values),
        counts("people_with_first_dose", tr("People with a first dose"), first.values),
        *_share_columns("with_first_dose", tr("With a first dose"), first, population, ranged),
        counts("people_fully_vaccinated", tr("People fully vaccinated"), full.values),
        *_share_columns("fully_vaccinated", tr("Fully vaccinated"), full, population, ranged),
    ]
    table = Table("coverage", tr("Coverage"), columns, result.basis)
    return table if result.scenario.appointments else table.without("bookings", "waiting")


def groups_table(result: Result) -> Table | None:
    plan, scenario = result.plan, result.plan.scenario
    if not result.scenario.groups:
        return None
    listed, dosed = groups_of(scenario), [likely for _, _, likely in groups.likely_by_group(result)]
    people, waves = groups.invited(plan), scenario.waves
    invited = [[waves[wave].date for wave in np.flatnonzero(own)] for own in people]
    for sent in invitations_by_group(with_everyone(scenario), scenario.opening.invitations, dt.date.min):
        invited[listed.names.index(sent.group or "")] += [sent.date] * bool(sent.people)
    sizes = np.where(listed.sizes, listed.sizes, np.nan)
    half = [np.flatnonzero(row.values >= size / 2) for row, size in zip(dosed, sizes, strict=True)]
    final = Likely(*np.array([(row.values[-1], row.low[-1], row.high[-1]) for row in dosed]).T)
    all_invited = people.sum(axis=1) >= groups.in_groups(scenario, plan.schedule).campaign.demand.uninvited
    last = (max(days) if days and done else None for days, done in zip(invited, all_invited, strict=True))
    columns = [
        texts("group", tr("Group"), listed.names),
        counts("people", tr("People"), listed.sizes),
        dates("first_invited", tr("First invited"), (min(days, default=None) for days in invited)),
        dates("all_invited", tr("All invited"), last),
        dates(
            "half_by",
            tr("Half have a first dose by"),
            (result.last_day(t[0]) if len(t) else None for t in half),
        ),
        *_share_columns(
            "with_first_dose", tr("With a first dose"), final, sizes, result.outcomes is not None
        ),
    ]
    if scenario.boosters:
        boosted = plan.campaign.places.people.boosted + attributed(result.shown).slots.booster.sum(
            axis=(2, 3)
        )
        columns.append(percents("boosted", tr("Boosted"), boosted.sum(axis=0) / sizes))
    return Table("groups", tr("Coverage by group"), columns, result.basis)
