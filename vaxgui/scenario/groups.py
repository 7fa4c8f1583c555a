"""Priority groups. Invitations go down the list, in the waves' date order."""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.scenario.model import Scenario
from vaxgui.text.translation import marked, tr

EVERYONE_ELSE = marked("Everyone else")


@dataclass(frozen=True, eq=False)
class Groups:
    names: list[str]
    sizes: Ints

    def split(self, before: int, people: int) -> Ints:
        """How many of each group are among the `people` who come after the first `before` on the list."""
        ends = np.cumsum(self.sizes)
        overlap = np.minimum(ends, before + people) - np.maximum(ends - self.sizes, before)
        return np.asarray(np.maximum(overlap, 0))


def groups_of(scenario: Scenario) -> Groups:
    """The scenario's groups, then whoever is in none of them. Empty if it names no groups."""
    names = [group.name for group in scenario.groups]
    sizes = [group.size for group in scenario.groups]
    if names and sum(sizes) < scenario.population:
        names, sizes = [*names, tr(EVERYONE_ELSE)], [*sizes, scenario.population - sum(sizes)]
    return Groups(names, np.array(sizes, dtype=np.int64))


def rescaled(expected: Floats, total: float, room: Floats) -> Floats:
    """The real `total`, shared out as `expected` was. What a group has no room for goes down the list."""
    shared = np.minimum(expected * total / max(expected.sum(), 1e-9), room)
    spare = room - shared
    return np.asarray(shared + np.clip(total - shared.sum() - (np.cumsum(spare) - spare), 0, spare))
