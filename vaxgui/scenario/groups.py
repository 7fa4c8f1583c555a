"""Priority groups: how many live where, and which doses each may have."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Flags, Floats, Ints
from vaxgui.ledger.sharing import down_the_list, in_proportion
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.people import Group
from vaxgui.scenario.supply import Vaccine
from vaxgui.text.translation import tr


@dataclass(frozen=True, eq=False)
class Groups:
    names: list[str]
    sizes: Ints

    def split(self, before: int, people: int) -> Ints:
        """How many of each group are among the `people` who come after the first `before` on the list."""
        return (down_the_list(before + people, self.sizes) - down_the_list(before, self.sizes)).astype(
            np.int64
        )


class Course(NamedTuple):
    """The `groups` that begin with this vaccine, and whose second doses are switched alike."""

    vaccine: int
    groups: tuple[str | None, ...]


def groups_of(scenario: Scenario) -> Groups:
    """The scenario's groups, then whoever is in none of them. Empty if it names no groups."""
    groups = with_everyone(scenario).groups if scenario.groups else ()
    return Groups(
        [group.name for group in groups], np.array([group.size for group in groups], dtype=np.int64)
    )


def with_everyone(scenario: Scenario) -> Scenario:
    """Whoever is in no group is in a last one."""
    if (rest := scenario.population - sum(group.size for group in scenario.groups)) <= 0:
        return scenario
    name = tr("Everyone else") if scenario.groups else tr("Everyone")
    while any(group.name == name for group in scenario.groups):
        name += "′"
    return scenario.model_copy(update={"groups": (*scenario.groups, Group(name=name, size=rest))})


def planned_groups(scenario: Scenario) -> list[str | None]:
    """The names of the groups that a plan tells apart. People who are alike are one, without a name."""
    return [group.name for group in with_everyone(scenario).groups] if scenario.people_differ else [None]


def sizes_by_region(scenario: Scenario) -> Floats:
    """Place × group, of a scenario `with_everyone`. What the regions' rows leave of a group is spread over
    the other regions, by the people who are in no group yet."""
    heads = np.array([place.population for place in scenario.regions or [scenario]], dtype=float)
    named = _by_region(scenario, "people")
    sizes = np.nan_to_num(named)
    for group in np.argsort(np.isnan(named).sum(axis=0), kind="stable").tolist():
        free = (heads - sizes.sum(axis=1)) * np.isnan(named[:, group])
        sizes[:, group] += in_proportion(
            min(scenario.groups[group].size - sizes[:, group].sum(), free.sum()), free
        )
    sizes[:, -1] += heads - sizes.sum(axis=1)
    return sizes


def uptake_by_region(scenario: Scenario) -> Floats:
    """Place × group. NaN where the waves' response holds."""
    own, usual = (
        _by_region(scenario, "uptake"),
        np.array([group.uptake for group in scenario.groups], dtype=float),
    )
    return np.where(np.isnan(own), usual, own)


def _by_region(scenario: Scenario, key: str) -> Floats:
    column = {group.name: column for column, group in enumerate(scenario.groups)}
    cells = np.full((max(1, len(scenario.regions)), len(column)), np.nan)
    for place, region in enumerate(scenario.regions):
        for row in region.groups:
            cells[place, column[row.group]] = getattr(row, key)
    return cells


def may_have(vaccine: Vaccine, group: str | None, start: dt.date, days: int = 1) -> Flags:
    """For each of so many days, whether the group may have a first dose of it."""
    allowed = np.full(days, not vaccine.eligible)
    for row in (row for row in vaccine.eligible if row.group in (None, group)):
        since = max(0, (row.since - start).days) if row.since else 0
        allowed[since : max(0, (row.until - start).days + 1) if row.until else days] = True
    return allowed


def switches_of(vaccine: Vaccine, group: str | None) -> tuple[tuple[dt.date, str], ...]:
    """In date order. On one day, the group's own row overrides the one for everyone."""
    rows = sorted(
        (row for row in vaccine.switches if row.group in (None, group)), key=lambda row: bool(row.group)
    )
    return tuple(sorted({row.since: row.to for row in rows}.items()))


def second_vaccine(vaccine: Vaccine, group: str | None, date: dt.date) -> str:
    return [vaccine.name, *(to for since, to in switches_of(vaccine, group) if since <= date)][-1]


def courses_of(scenario: Scenario) -> list[Course]:
    """One for each vaccine, in order, and then those that switches by group add."""
    first, further, groups = [], [], planned_groups(scenario)
    for index, vaccine in enumerate(scenario.vaccines):
        alike: dict[object, list[str | None]] = {}
        for group in groups:
            alike.setdefault(switches_of(vaccine, group), []).append(group)
        own = [Course(index, tuple(names)) for names in alike.values()]
        first.append(own[0])
        further += own[1:]
    return first + further


def response_on(scenario: Scenario, date: dt.date) -> tuple[float, float]:
    """The response, and its standard deviation, of the wave that invitations on that date belong to."""
    waves = [(wave.date, wave.response, wave.response_sd) for wave in scenario.waves]
    waves = waves or [(sent.date, sent.response, sent.response_sd) for sent in scenario.opening.invitations]
    if not waves:
        return 1.0, 0.0
    earlier = [wave for wave in waves if scenario.period_of(wave[0]) <= scenario.period_of(date)]
    return (max(earlier) if earlier else min(waves))[1:]
