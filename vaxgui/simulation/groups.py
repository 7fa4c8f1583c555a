"""Whose first doses they were: coverage by priority group.

Invitations go down the list of groups in date order. People are served in the order in which they asked, and
those who asked in the same period alike.
"""

from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.campaign import Campaign, Run


def groups_of(scenario: Scenario) -> list[tuple[str, int]]:
    groups = [(group.name, group.size) for group in scenario.groups]
    rest = scenario.population - sum(size for _, size in groups)
    return [*groups, ("Everyone else", rest)] if groups and rest > 0 else groups


def coverage_by_group(campaign: Campaign, run: Run, runs: int) -> Iterator[Floats]:
    """For each group, its people with a first dose by period, in at most the first `runs` futures."""
    scenario = campaign.scenario
    futures = campaign.futures.take(np.arange(min(runs, campaign.futures.runs)))
    sizes = np.array([size for _, size in groups_of(scenario)], dtype=float)
    earlier, members = _members(campaign, sizes)
    covered = run.curves["with_first_dose"][:, : futures.runs]
    bookings = campaign.bookings[:, : futures.runs]
    served = _Queue(bookings, np.maximum(covered - earlier.sum(), 0))
    for group, size in enumerate(sizes):
        asked = np.zeros_like(bookings)
        for wave in np.flatnonzero(members[:, group]):
            futures.add_bookings(asked, int(wave), members[wave, group])
        from_earlier = np.clip(covered - earlier[:group].sum(), 0, earlier[group])
        yield np.minimum(from_earlier + served.of(asked), size)


def _members(campaign: Campaign, sizes: Floats) -> tuple[Floats, Floats]:
    """Each group's people who asked before the start, and its people in each wave with bookings to come."""
    scenario, curve = campaign.scenario, campaign.futures.demand.curve
    sent = scenario.opening.invitations
    dates = [wave.date for wave in sent] + [wave.date for wave in scenario.waves]
    people = np.array([*(wave.people for wave in sent), *campaign.invitations], dtype=float)
    order = sorted(range(len(dates)), key=dates.__getitem__)
    members = np.zeros((len(dates), len(sizes)))
    members[order] = _overlap(people[order], sizes)
    passed = np.array([max(0, -scenario.period_of(wave.date)) for wave in sent], dtype=int)
    rate = np.array([wave.response * curve[:delays].sum() for wave, delays in zip(sent, passed, strict=True)])
    likely = rate @ members[: len(sent)]
    asked = scenario.opening.with_first_dose + scenario.opening.waiting
    earlier = np.minimum(likely * asked / max(likely.sum(), 1), sizes)
    earlier += _overlap(np.array([max(0, asked - earlier.sum())]), sizes - earlier)[0]
    return earlier, np.delete(members, np.flatnonzero(passed >= len(curve)), axis=0)


def _overlap(rows: Floats, columns: Floats) -> Floats:
    """How two ways of cutting up one line of people overlap."""
    row_ends, column_ends = np.cumsum(rows), np.cumsum(columns)
    starts = np.maximum.outer(row_ends - rows, column_ends - columns)
    return np.asarray(np.maximum(np.minimum.outer(row_ends, column_ends) - starts, 0))


class _Queue:
    """Where the queue has got to after `served` people: into which period's bookings, and how far."""

    def __init__(self, bookings: Floats, served: Floats) -> None:
        asked = np.cumsum(bookings, axis=0)
        reached = [np.searchsorted(*future) for future in zip(asked.T, served.T, strict=True)]
        self._period = np.minimum(np.array(reached).T, len(asked) - 1)
        self._left = (self._at(asked) - served) / np.maximum(self._at(bookings), 1)

    def of(self, bookings: Floats) -> Floats:
        """How many of these, a part of all bookings, have been served."""
        return self._at(np.cumsum(bookings, axis=0)) - self._left * self._at(bookings)

    def _at(self, values: Floats) -> Floats:
        return np.take_along_axis(values, self._period, axis=0)
