"""Whose first doses they were: coverage by priority group.

Invitations go down the list of groups in date order. People are served in the order in which they asked, and
those who asked in the same period alike.
"""

from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.engine.running import Run
from vaxgui.engine.state import Engine
from vaxgui.scenario.groups import Groups, groups_of, rescaled
from vaxgui.scenario.model import Scenario


def coverage_by_group(scenario: Scenario, run: Run, runs: int) -> Iterator[Floats]:
    """For each group, its people with a first dose by period, in at most the first `runs` futures."""
    engine = run.engine
    futures = engine.futures.take(np.arange(min(runs, engine.futures.runs)))
    groups = groups_of(scenario)
    earlier, members = _members(scenario, engine, groups)
    covered = run.curves["with_first_dose"][:, : futures.runs]
    bookings = engine.bookings[..., : futures.runs].sum(axis=(0, 2))
    served = _Queue(bookings, np.maximum(covered - earlier.sum(), 0))
    for group, size in enumerate(groups.sizes):
        asked = np.zeros_like(bookings)
        for wave in np.flatnonzero(members[:, group]):
            futures.add_bookings(asked[:, None], int(wave), members[wave, group, None])
        from_earlier = np.clip(covered - earlier[:group].sum(), 0, earlier[group])
        yield np.minimum(from_earlier + served.of(asked), size)


def _members(scenario: Scenario, engine: Engine, groups: Groups) -> tuple[Floats, Floats]:
    """Each group's people who asked before the start, and its people in each wave with bookings to come."""
    curve, invitations = engine.futures.demand.curve, np.zeros(len(scenario.waves))
    for wave, _, invited in engine.sent:
        invitations[wave] += invited
    sent = scenario.opening.invitations
    dates = [wave.date for wave in sent] + [wave.date for wave in scenario.waves]
    people = np.array([*(wave.people for wave in sent), *invitations], dtype=np.int64)
    members, before = np.zeros((len(dates), len(groups.names))), 0
    for wave in sorted(range(len(dates)), key=dates.__getitem__):
        members[wave] = groups.split(before, people[wave])
        before += people[wave]
    passed = np.array([max(0, -scenario.period_of(wave.date)) for wave in sent], dtype=int)
    rate = np.array([wave.response * curve[:delays].sum() for wave, delays in zip(sent, passed, strict=True)])
    asked = scenario.opening.with_first_dose + scenario.opening.waiting
    earlier = rescaled(rate @ members[: len(sent)], asked, groups.sizes.astype(float))
    return earlier, np.delete(members, np.flatnonzero(passed >= len(curve)), axis=0)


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
