"""Values that are sound alone, but contradict each other."""

import math
from collections.abc import Callable, Iterator

from vaxgui.scenario import limits
from vaxgui.scenario.model import PERIOD_DAYS, WEEKDAYS
from vaxgui.scenario.validation import covariances
from vaxgui.scenario.validation.messages import quoted
from vaxgui.scenario.validation.partial import UNKNOWN, Known, day_number, day_text
from vaxgui.scenario.validation.people import every_group_opens, people_contradictions
from vaxgui.scenario.validation.problems import Problem
from vaxgui.scenario.validation.references import unknown_names
from vaxgui.scenario.validation.regions import plain_name, region_contradictions
from vaxgui.text.translation import tr


def contradictions(scenario: Known) -> Iterator[Problem]:
    calendar = _Calendar(scenario)
    yield from _groups(scenario)
    yield from _capacity(scenario, calendar)
    yield from _closed_days(scenario)
    yield from _waves(scenario, calendar)
    yield from _wave_bounds(scenario)
    yield from covariances.impossible_spreads(scenario)
    yield from _repeated_names(scenario.rows("vaccines"))
    for vaccine in scenario.rows("vaccines"):
        yield from _interval(vaccine)
        yield from _lateness(vaccine)
        for delivery in vaccine.rows("deliveries"):
            yield from _delivery(delivery)
    yield from _opening_counts(scenario)
    yield from _opening_dates(scenario, calendar)
    yield from unknown_names(scenario)
    yield from _repeated_names(scenario.rows("regions"), plain_name)
    yield from region_contradictions(scenario)
    yield from people_contradictions(scenario)


class _Calendar:
    """Days are numbered as in `Known.day`. `end` is the day after the last of the first doses."""

    def __init__(self, scenario: Known) -> None:
        self.start = scenario.day("start")
        self.length: float = PERIOD_DAYS.get(scenario.text("period") or "", UNKNOWN)
        self.periods = scenario.number("first_dose_periods")
        self.end = self.start + self.length * self.periods

    def outside(self, row: Known) -> Iterator[Problem]:
        if row.day("date") < self.start:
            yield _at(row, "date", tr("is before the start, {date}", date=day_text(self.start)))
        if row.day("date") >= self.end:
            yield _at(
                row, "date", tr("is after the last day of first doses, {date}", date=day_text(self.end - 1))
            )


def _at(row: Known, key: str, message: str) -> Problem:
    return Problem((*row.path, key), message)


def _too_many(row: Known, key: str, people: float, population: float) -> Problem:
    figures = {"people": quoted(people), "population": quoted(population)}
    return _at(row, key, tr("comes to {people}, more than the population of {population}", **figures))


def _total(rows: list[Known], key: str) -> float:
    """Of the sound values: too much already means too much."""
    return sum(row.number(key) for row in rows if row.has(key))


def _repeated_names(rows: list[Known], plain: Callable[[str], str] = str.strip) -> Iterator[Problem]:
    first_rows: dict[str, int] = {}
    for index, row in enumerate(rows):
        name = row.text("name")
        if name and (first := first_rows.setdefault(plain(name), index)) != index:
            yield _at(
                row, "name", tr("{name} is already the name in row {n}", name=quoted(name), n=first + 1)
            )


def _groups(scenario: Known) -> Iterator[Problem]:
    groups, population = scenario.rows("groups"), scenario.number("population")
    yield from _repeated_names(groups)
    if (total := _total(groups, "size")) > population:
        yield _too_many(scenario, "groups", total, population)


def _capacity(scenario: Known, calendar: _Calendar) -> Iterator[Problem]:
    regions = scenario.rows("regions")
    if scenario.items("capacity") or not (regions or scenario.get("regions") is UNKNOWN):
        yield from _capacity_of(scenario, scenario, calendar)
    for region in regions:
        yield from _capacity_of(region, scenario, calendar)


def _size(row: Known) -> float:
    """In doses or in teams: either way, anything less than 1 is no capacity."""
    return row.number("teams" if row.lacks("doses") else "doses")


def _doses_or_teams(row: Known, scenario: Known) -> Iterator[Problem]:
    if row.lacks("doses") and row.lacks("teams"):
        yield _at(row, "doses", tr("is missing"))
    elif row.has("doses") and row.has("teams"):
        yield _at(row, "teams", tr("cannot stand beside a number of doses; clear one of the two"))
    elif row.has("teams") and scenario.lacks("team_doses"):
        yield _at(row, "teams", tr("needs “Each team gives”, on the Capacity page"))


def _capacity_of(place: Known, scenario: Known, calendar: _Calendar) -> Iterator[Problem]:
    rows = place.rows("capacity")
    first_rows: dict[float, int] = {}
    for index, row in enumerate(rows):
        first = first_rows.setdefault(row.day("from"), index) if row.has("from") else index
        yield from _doses_or_teams(row, scenario)
        if abs(_size(rows[first]) - _size(row)) > 0:
            yield _at(row, "from", tr("row {n} gives another capacity from the same day", n=first + 1))
    if place.get("capacity") is UNKNOWN:
        return
    if all(_size(row) < 1 for row in rows):
        yield _at(
            place, "capacity", tr("there is no capacity, so nobody could be vaccinated; give 1 dose or more")
        )
    elif all(row.has("from") and _size(row) >= 0 for row in rows) and not math.isnan(calendar.end):
        yield from _open_periods(place, scenario, calendar)


def _open_periods(place: Known, scenario: Known, calendar: _Calendar) -> Iterator[Problem]:
    if not scenario.lacks("opening") and scenario.part("opening").items("owed"):
        return  # the second doses owed may be all that is left to plan
    changes = sorted((row.day("from"), _size(row)) for row in place.rows("capacity"))
    doses_from = {max(0, (since - calendar.start) // calendar.length): doses for since, doses in changes}
    doses, staffed = 0.0, []
    for period in range(int(calendar.periods)):
        doses = doses_from.get(period, doses)
        staffed += [calendar.start + period] if doses >= 1 else []
    dates = {"first": day_text(calendar.start), "last": day_text(calendar.end - 1)}
    weekdays = {name.strip().lower() for name in scenario.items("closed_weekdays") if isinstance(name, str)}
    holidays = set(map(day_number, scenario.items("closed_dates")))
    if not staffed:
        yield _at(
            place, "capacity", tr("there is no capacity for first doses, from {first} to {last}", **dates)
        )
    elif calendar.length == 1 and all(
        WEEKDAYS[int(day - 1) % 7] in weekdays or day in holidays for day in staffed
    ):
        key = "closed_weekdays" if weekdays else "closed_dates"
        key = key if place is scenario else "capacity"
        yield _at(place, key, tr("leaves no open day with capacity from {first} to {last}", **dates))


def _closed_days(scenario: Known) -> Iterator[Problem]:
    for key in ("closed_weekdays", "closed_dates"):
        if scenario.text("period") == "week" and scenario.items(key):
            yield _at(
                scenario, key, tr("only a plan by day has closed days; lower those weeks' capacity instead")
            )


def _waves(scenario: Known, calendar: _Calendar) -> Iterator[Problem]:
    for wave in scenario.rows("waves"):
        yield from calendar.outside(wave)
        if wave.number("least") > wave.number("most"):
            yield _at(
                wave, "least", tr("is more than the wave's most, {most}", most=quoted(wave.number("most")))
            )


def _wave_bounds(scenario: Known) -> Iterator[Problem]:
    waves, opening = scenario.rows("waves"), scenario.part("opening")
    sent = sum(row.number("people") for row in opening.rows("invitations"))
    left = scenario.number("population") - (UNKNOWN if opening.get("invitations") is UNKNOWN else sent)
    least = _total(waves, "least")
    most = sum(wave.number("most", math.inf) for wave in waves)
    figures = {"least": quoted(least), "most": quoted(most), "left": quoted(left)}
    if left < 0:
        yield _too_many(opening, "invitations", sent, scenario.number("population"))
    elif least > left:
        yield _at(scenario, "waves", tr("must invite at least {least}, but there are only {left}", **figures))
    elif waves and most < left and not any(group.has("opens") for group in scenario.rows("groups")):
        yield _at(scenario, "waves", tr("may invite at most {most} of the {left} to be invited", **figures))
    elif (
        scenario.has("waves")
        and not waves
        and left > 0
        and scenario.lacks("progress")
        and not every_group_opens(scenario)
    ):
        yield _at(scenario, "waves", tr("needs at least one row, or nobody can be invited"))


def _interval(vaccine: Known) -> Iterator[Problem]:
    if vaccine.get("single_dose", False) is not False:
        return
    interval = vaccine.items("interval")
    if vaccine.lacks("interval"):
        yield _at(vaccine, "interval", tr("is missing, and only a single-dose vaccine has none"))
    elif len(interval) == 2 and interval[0] > interval[1]:
        ends = {"low": quoted(interval[0]), "high": quoted(interval[1])}
        yield _at(vaccine, "interval", tr("the shortest, {low}, is more than the longest, {high}", **ends))


def _delivery(delivery: Known) -> Iterator[Problem]:
    if delivery.day("expires") < delivery.day("date"):
        yield _at(delivery, "expires", tr("is before the delivery itself"))
    yield from _lateness(delivery)
    if delivery.number("doses") == 0 and delivery.number("sd") > 0:
        yield _at(delivery, "sd", tr("must be 0, since a delivery of 0 doses on average cannot vary"))


def _lateness(row: Known) -> Iterator[Problem]:
    if row.number("late_chance") > 0 and row.lacks("late_by"):
        yield _at(row, "late_by", tr("is missing: a delivery that may be late must say by how much"))


def _opening_counts(scenario: Known) -> Iterator[Problem]:
    opening, population = scenario.part("opening"), scenario.number("population")
    dosed = opening.number("with_first_dose", 0)
    if opening.number("fully_vaccinated") > dosed:
        yield _at(opening, "fully_vaccinated", tr("is more than those with a first dose"))
    if dosed > population:
        yield _too_many(opening, "with_first_dose", dosed, population)
    elif opening.number("waiting") > population:
        yield _too_many(opening, "waiting", opening.number("waiting"), population)


def _opening_dates(scenario: Known, calendar: _Calendar) -> Iterator[Problem]:
    opening, progress = scenario.part("opening"), scenario.part("progress")
    for sent in opening.rows("invitations"):
        if sent.day("date") >= calendar.start + calendar.length:
            yield _at(sent, "date", tr("is after the start; make it a wave instead"))
    for published in opening.rows("published"):
        yield from calendar.outside(published)
    longest = limits.INTERVAL_PERIODS * calendar.length
    for part, begins in ((opening, calendar.start), (progress, progress.day("today"))):
        for owed in part.rows("owed"):
            if owed.day("due") > begins + longest:
                yield _at(owed, "due", tr("is past the limit, {date}", date=day_text(begins + longest)))
