"""Each place's people at the start, by group. What the scenario says only of the whole is shared out."""

from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.ledger.sharing import in_proportion, levelled
from vaxgui.scenario.by_group import sums
from vaxgui.scenario.groups import sizes_by_region
from vaxgui.scenario.model import Scenario

_FITTING_ROUNDS = 30


class People(NamedTuple):
    """Each is place × group. People who are alike are one group."""

    size: Floats
    invited: Floats
    waiting: Floats
    with_first_dose: Floats
    fully_vaccinated: Floats
    boosted: Floats

    @property
    def uninvited(self) -> Floats:
        return self.size - self.invited


def people_of(scenario: Scenario) -> People:
    return _in_groups(scenario) if scenario.people_differ else _alike(scenario)


def _by_region(scenario: Scenario, count: str) -> Floats:
    found = dict.fromkeys((region.name for region in scenario.regions), 0.0)
    for row in scenario.opening.people if found else ():
        found[row.region] += getattr(row, count, 0)
    return np.array(list(found.values()) or [0.0])


def _alike(scenario: Scenario) -> People:
    regions, opening = scenario.regions, scenario.opening
    heads = np.array([place.population for place in regions or [scenario]], dtype=float)

    def counted(count: str, whole: float) -> Floats:
        """What the regions' own rows leave of the whole's count goes by population."""
        named = np.minimum(_by_region(scenario, count), heads)
        if named.sum() > whole:
            return in_proportion(whole, named)
        return np.asarray(named + in_proportion(whole - named.sum(), heads - named))

    dosed = counted("with_first_dose", opening.with_first_dose)
    # Where no count says otherwise, each place has invited the same share...
    invited = counted("invited", scenario.population - scenario.to_invite)
    if (beyond := invited.sum() - dosed.sum()) >= 0:
        invited = dosed + levelled(beyond, invited - dosed, heads, heads - dosed)
    # ...and the queue is where first doses trail invitations.
    waiting = counted("waiting", opening.waiting)
    if regions and not any(row.waiting for row in opening.people):
        came = invited * (opening.with_first_dose + opening.waiting) / max(invited.sum(), 1)
        waiting = levelled(opening.waiting, came - dosed, heads, heads - dosed)
    full = np.minimum(dosed, counted("fully_vaccinated", opening.fully_vaccinated))
    return People(*(counts[:, None] for counts in (heads, invited, waiting, dosed, full, 0 * heads)))


def _in_groups(scenario: Scenario) -> People:
    """Of a scenario `by_group`."""
    sizes, rows = sizes_by_region(scenario), scenario.opening.groups
    row_of = {region.name: row for row, region in enumerate(scenario.regions)}
    column = {group.name: column for column, group in enumerate(scenario.groups)}

    def counted(count: str, most: Floats, likely: Floats) -> Floats:
        named = np.zeros(sizes.shape)
        for row in (row for row in rows if row.region in row_of):
            named[row_of[row.region or ""], column[row.group]] += getattr(row, count)
        return _shared(
            sums(scenario, rows, count), np.minimum(named, most), most, likely, _by_region(scenario, count)
        )

    dosed = counted("with_first_dose", sizes, sizes)
    sent = sums(scenario, scenario.opening.invitations, "people")
    invited = _shared(sent, dosed, sizes, sizes, _by_region(scenario, "invited"))
    waiting = counted("waiting", invited - dosed, invited - dosed)
    full = counted("fully_vaccinated", dosed, dosed)
    return People(sizes, invited, waiting, dosed, full, counted("boosted", full, full))


def _shared(by_group: Floats, least: Floats, most: Floats, likely: Floats, by_place: Floats) -> Floats:
    """Iterative proportional fitting: whole cells between two limits, with these sums by group. They start in
    proportion to what is `likely`, and are scaled to the sums by place too if those are known."""
    wanted = likely * by_group / np.maximum(likely.sum(axis=0), 1)
    for _ in range(_FITTING_ROUNDS if by_place.any() else 0):
        wanted = (
            np.minimum(wanted * (by_place / np.maximum(wanted.sum(axis=1), 1e-9))[:, None], most)
            + 1e-9 * most
        )
        wanted *= by_group / np.maximum(wanted.sum(axis=0), 1e-9)
    columns = zip(
        (by_group - least.sum(axis=0)).clip(0), (wanted - least).T, likely.T, (most - least).T, strict=True
    )
    return least + np.column_stack(
        [levelled(total, own, size + 1, room) for total, own, size, room in columns]
    )
