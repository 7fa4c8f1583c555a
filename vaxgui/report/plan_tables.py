"""The tables that every plan has."""

import datetime as dt

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.report import groups
from vaxgui.report.bottlenecks import CAUSES, stretches
from vaxgui.report.expected_course import padded
from vaxgui.report.result import Result
from vaxgui.report.tables import Table, counts, dates, percents, texts
from vaxgui.scenario import wording
from vaxgui.scenario.groups import groups_of


def _whole_steps(running_total: Floats) -> Floats:
    """Rounded so that the steps add up to the total that stands beside them."""
    return np.diff(np.rint(running_total), prepend=0)


def schedule_table(result: Result) -> Table:
    """A row for each period, and columns for each vaccine where there are several."""
    plan, forecast, periods = result.plan, result.expected, len(result.dates)
    columns = [
        dates(result.date_title, result.dates),
        counts("First doses", padded(plan.first.astype(float), periods), summed=True),
        counts("Second doses", plan.second, summed=True),
        counts("All doses", forecast.slots, summed=True),
        counts("Capacity", forecast.capacity, summed=True),
        percents("Capacity used", forecast.slots / np.where(forecast.capacity, forecast.capacity, np.nan)),
    ]
    for vaccine, doses in zip(plan.scenario.vaccines, plan.vaccines, strict=True):
        if len(plan.vaccines) > 1:
            first = padded(doses.first.astype(float), periods)
            label = "single doses" if vaccine.single_dose else "first doses"
            columns.append(counts(f"{vaccine.name}: {label}", first, summed=True))
            if not vaccine.single_dose or doses.second.any():
                columns.append(counts(f"{vaccine.name}: second doses", doses.second, summed=True))
    note = f"The most appointments that may be booked each {plan.scenario.period}."
    if any(vaccine.single_dose for vaccine in plan.scenario.vaccines):
        note += " Single doses count as first doses."
    if plan.scenario.capacity_carries_over:
        note += " Unused capacity carries over, so more than 100% can be used."
    return Table("schedule", "Schedule", columns, note)


def pairs_table(result: Result) -> Table:
    rows = sorted(
        (first, second, index, people)
        for index, doses in enumerate(result.plan.vaccines)
        for first, second, people in doses.pairs.reshape(-1, 3).tolist()
        if people
    )
    period = result.scenario.period
    prefix = "" if period == "day" else "Week of "
    columns = [
        dates(f"{prefix}first dose".capitalize(), (result.dates[row[0]] for row in rows)),
        dates(f"{prefix}second dose".capitalize(), (result.dates[row[1]] for row in rows)),
        texts("Vaccine", (result.plan.vaccines[row[2]].name for row in rows)),
        counts("Interval", (row[1] - row[0] for row in rows), unit=f"{period}s"),
        counts("People", (row[3] for row in rows), summed=True),
    ]
    return Table(
        "pairs", "Dose pairs", columns, "When to book the second dose of those who have their first."
    )


def invitations_table(result: Result) -> Table:
    plan, scenario = result.plan, result.plan.scenario
    order = groups.wave_order(scenario)
    waves, invited = [scenario.waves[wave] for wave in order], plan.invitations[order]
    response = np.array([wave.response for wave in waves])
    columns = [
        dates("Date", (wave.date for wave in waves)),
        counts("Invitations", invited, summed=True),
        percents("Invited so far", (groups.invited_before(plan)[order] + invited) / scenario.population),
        percents("Expected response", response),
        counts("Expected bookings", invited * response, summed=True),
    ]
    if scenario.groups:
        readings = groups.wave_readings(plan)
        columns.insert(2, texts("Who", (readings[wave][:1].upper() + readings[wave][1:] for wave in order)))
    return Table("invitations", "Invitations", columns, "How many people to invite in each wave.")


def stock_table(result: Result) -> Table:
    """A row for each vaccine and period."""
    stocks, plan = result.expected.stocks, result.plan
    arrived = np.concatenate([stock.arrived for stock in stocks])
    committed = np.concatenate([stock.committed for stock in stocks])
    columns = [
        texts("Vaccine", (stock.name for stock in stocks for _ in result.dates)),
        dates(result.date_title, result.dates * len(stocks)),
        counts("Expected to arrive", np.concatenate([_whole_steps(s.arrived) for s in stocks]), True),
        counts("Written off", np.concatenate([doses.write_off for doses in plan.vaccines]), True),
        counts("Arrived so far", arrived),
        counts("Committed so far", committed),
        counts("Margin", np.rint(arrived) - np.rint(committed)),
        counts("Standard deviation of arrivals", np.concatenate([stock.arrived_sd for stock in stocks])),
        counts("Past expiry so far", np.concatenate([stock.expired for stock in stocks])),
    ]
    note = (
        "Committed doses are those bookable so far, written off, or reserved for second doses soon due. "
        "The margin is what may fail to arrive before the plan runs short."
    )
    if any(vaccine.wastage or vaccine.drop_out for vaccine in plan.scenario.vaccines):
        note += " Arrivals are net of wastage, and commitments net of drop-out."
    return Table("stock", "Stock", columns, note)


def coverage_table(result: Result) -> Table:
    forecast, population = result.expected, result.scenario.population
    periods = len(result.dates)
    waiting = np.pad(forecast.waiting, (0, periods - len(forecast.waiting)), mode="edge")
    columns = [
        dates(result.date_title, result.dates),
        counts("Expected bookings", _whole_steps(np.cumsum(padded(forecast.bookings, periods))), summed=True),
        counts("Waiting for a slot", waiting),
        counts("People with a first dose", forecast.with_first_dose),
        percents("With a first dose", forecast.with_first_dose / population),
        counts("People fully vaccinated", forecast.fully_vaccinated),
        percents("Fully vaccinated", forecast.fully_vaccinated / population),
    ]
    note = (
        f"At each {result.scenario.period}'s end, if bookings are as expected and every booked dose is given."
    )
    return Table("coverage", "Coverage", columns, note)


def groups_table(result: Result) -> Table | None:
    plan, scenario = result.plan, result.plan.scenario
    if not scenario.groups:
        return None
    listed, dosed = groups_of(scenario), groups.first_doses_by_group(result)
    sent = [(wave.date, wave.people) for wave in scenario.opening.invitations]
    sent += [(wave.date, int(people)) for wave, people in zip(scenario.waves, plan.invitations, strict=True)]
    invited: list[list[dt.date]] = [[] for _ in listed.names]
    before = 0
    for date, people in sorted(sent):
        for group in np.flatnonzero(listed.split(before, people)):
            invited[group].append(date)
        before += people
    sizes = np.where(listed.sizes, listed.sizes, np.nan)
    half = [np.flatnonzero(row >= size / 2) for row, size in zip(dosed, sizes, strict=True)]
    columns = [
        texts("Group", listed.names),
        counts("People", listed.sizes, summed=True),
        dates("First invited", (min(days, default=None) for days in invited)),
        dates("All invited", (max(days, default=None) for days in invited)),
        dates(
            "Half have a first dose by", (wording.last_day(scenario, t[0]) if len(t) else None for t in half)
        ),
        counts("People with a first dose", dosed[:, -1], summed=True),
        percents("With a first dose", dosed[:, -1] / sizes),
    ]
    note = "By the end, if bookings are as expected and people are served in the order that they booked."
    return Table("groups", "Coverage by group", columns, note)


def stretches_table(result: Result) -> Table:
    found = stretches(result)
    columns = [
        dates("From", (result.dates[stretch.first] for stretch in found)),
        dates("To", (wording.last_day(result.plan.scenario, stretch.last) for stretch in found)),
        texts("Held back by", (CAUSES[stretch.cause][0] for stretch in found)),
        texts("Meaning", (CAUSES[stretch.cause][1] for stretch in found)),
    ]
    return Table("stretches", "What holds it back", columns)


def shortfalls_table(result: Result) -> Table | None:
    shortfalls = sorted(result.plan.shortfalls, key=lambda shortfall: shortfall.period)
    if not shortfalls:
        return None
    kinds = {"second_dose": "Second doses owed", "published_limit": "Published first-dose slots"}
    columns = [
        dates(result.date_title, (result.plan.scenario.date_of(row.period) for row in shortfalls)),
        texts("Vaccine", (row.vaccine for row in shortfalls)),
        texts("Commitment", (kinds[row.kind] for row in shortfalls)),
        counts("People", (row.people for row in shortfalls), summed=True),
        texts("Short of", (row.cause.capitalize() for row in shortfalls)),
    ]
    return Table("shortfalls", "Shortfalls", columns, "Commitments already made that cannot be met on time.")
