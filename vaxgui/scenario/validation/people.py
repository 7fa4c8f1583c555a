"""Rows on groups that contradict each other, or the regions and vaccines."""

from collections.abc import Iterator

from vaxgui.scenario.validation.messages import quoted
from vaxgui.scenario.validation.partial import Known
from vaxgui.scenario.validation.problems import Problem
from vaxgui.text.translation import tr


def people_contradictions(scenario: Known) -> Iterator[Problem]:
    for group in scenario.rows("groups"):
        if group.lacks("uptake") and group.number("uptake_sd") > 0:
            yield Problem((*group.path, "uptake"), tr("is missing, though its give or take is there"))
    for vaccine in scenario.rows("vaccines"):
        for row in vaccine.rows("eligible"):
            if row.day("until") < row.day("from"):
                yield Problem((*row.path, "until"), tr("is before the row's first day"))
        if vaccine.get("single_dose") is True and vaccine.items("switches"):
            yield Problem((*vaccine.path, "switches"), tr("a single-dose vaccine has no second dose"))
        yield from _repeats(vaccine.rows("switches"), "from")
    yield from _repeats(scenario.rows("boosters"), "from")
    yield from _by_region(scenario)
    yield from _at_the_start(scenario)


def every_group_opens(scenario: Known) -> bool:
    """Their dates are then all the waves that it needs."""
    groups = scenario.rows("groups")
    everyone = sum(group.number("size") for group in groups) == scenario.number("population")
    return everyone and all(group.has("opens") and group.has("uptake") for group in groups)


def _repeats(rows: list[Known], key: str) -> Iterator[Problem]:
    """Of the same group, and with a date, of the same day."""
    first_rows: dict[object, int] = {}
    for index, row in enumerate(rows):
        if row.has(key):
            first = first_rows.setdefault((row.text("group"), row.text(key)), index)
            if first != index:
                yield Problem((*row.path, key), tr("repeats row {row}", row=first + 1))


def _by_region(scenario: Known) -> Iterator[Problem]:
    regions, named = scenario.rows("regions"), dict[str | None, float]()
    for region in regions:
        rows = region.rows("groups")
        yield from _repeats(rows, "group")
        if (total := sum(row.number("people") for row in rows)) > region.number("population"):
            figures = {"people": quoted(total), "population": quoted(region.number("population"))}
            message = tr("comes to {people}, more than the population of {population}", **figures)
            yield Problem((*region.path, "groups"), message)
        for row in rows:
            named[row.text("group")] = named.get(row.text("group"), 0) + row.number("people")
    for group in scenario.rows("groups"):
        if (name := group.text("name")) not in named:
            continue
        elsewhere = sum(
            region.number("population") - sum(row.number("people") for row in region.rows("groups"))
            for region in regions
            if all(row.text("group") != name for row in region.rows("groups"))
        )
        if named[name] > group.number("size") or named[name] + max(elsewhere, 0) < group.number("size"):
            message = tr("does not fit the group's people by region, {total}", total=quoted(named[name]))
            yield Problem((*group.path, "size"), message)


def _at_the_start(scenario: Known) -> Iterator[Problem]:
    opening, sizes = (
        scenario.part("opening"),
        {x.text("name"): x.number("size") for x in scenario.rows("groups")},
    )
    for table, key in (("groups", "with_first_dose"), ("invitations", "people"), ("completed", "people")):
        sums: dict[str, float] = {}
        for row in opening.rows(table):
            if (name := row.text("group")) and name in sizes:
                sums[name] = sums.get(name, 0) + row.number(key, 0)
                if sums[name] > sizes[name] >= sums[name] - row.number(key, 0):
                    figures = {"people": quoted(sums[name]), "population": quoted(sizes[name])}
                    message = tr("comes to {people}, more than the population of {population}", **figures)
                    yield Problem((*row.path, key), message)
    for row in opening.rows("groups"):
        if row.number("fully_vaccinated", 0) > row.number("with_first_dose", 0):
            yield Problem((*row.path, "fully_vaccinated"), tr("is more than those with a first dose"))
