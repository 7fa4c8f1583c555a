"""Stock where it really is: at the centre, on its way, or at a place.

Arrays have a row for each place, and one column.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.moments import NEVER
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.sharing import DUST, in_proportion, rounded_down, rounded_up

Lots = dict[int, Floats]  # doses by their last usable period


class Need(NamedTuple):
    """People in each period from now to the longest lead time ahead. The `overdue` count in the first."""

    everyone: Sequence[Floats]
    second: Sequence[Floats]
    overdue: Floats | float = 0.0


class Shelves:
    """One vaccine. `whole` is all of its stock, wherever it is: the caller adds deliveries to it, and takes
    expired lots out. Doses are counted as delivered, before wastage."""

    def __init__(self, vaccine: Vaccine, pack: int, whole: Lots, shape: tuple[int, int]) -> None:
        self.vaccine, self.pack, self.whole = vaccine, pack, whole
        self.vial = vaccine.doses_per_vial or 1
        self._usable = 1 - vaccine.wastage
        self._away: Lots = {}  # what has left the centre
        self._here: Lots = {}
        self._coming: dict[int, Lots] = {}
        self.held, self._sent, self._opened, self._drawn, self._called, self._came = np.zeros((6, *shape))

    def opened(self, people: Floats) -> Floats:
        """The doses in the vials that they need."""
        return rounded_up(people, self.vial)

    def enough_for(self) -> Floats:
        """How many people each place could serve now."""
        return rounded_down(self._unopened(), self.vial)

    def _unopened(self) -> Floats:
        doses = np.floor((self._drawn + self.held) * self._usable + DUST)
        return np.asarray(np.maximum(doses - self._opened, 0))

    def likely(self, due: Floats) -> Floats:
        """The most of those due for a second dose who will come."""
        return np.asarray(np.ceil(due * (1 - self.vaccine.drop_out) - DUST)) if self.vaccine.drop_out else due

    def attending(self, due: Sequence[Floats]) -> list[Floats]:
        """Those who come, of those due from now on. Rounding does not add up, except where it could open a
        vial that was not allowed for."""
        if self.vial > 1 or not self.vaccine.drop_out:
            return [self.likely(people) for people in due]
        running = self.likely(self._called + np.cumsum(np.broadcast_arrays(*due), axis=0))
        return list(np.diff(running, axis=0, prepend=self._came[None]))

    def call(self, due: Floats) -> Floats:
        come = self.attending([due])[0]
        self._called += due
        self._came += come
        return come

    def at_centre(self, usable_in: int) -> Floats | float:
        return sum(doses - self._away.get(last, 0) for last, doses in self.whole.items() if last >= usable_in)

    def send(self, rows: Ints, doses: Floats, arrival: int, expiring_from: int = 0) -> None:
        """From the centre, earliest expiry first, among lots that will be usable on arrival."""
        for last in sorted(last for last in self.whole if last >= max(arrival, expiring_from)):
            left = self.whole[last] - self._away.get(last, 0)
            if not left.any():
                continue
            wanted = doses.sum(axis=0)
            taken = doses if (wanted <= left).all() else in_proportion(np.minimum(wanted, left), doses)
            self._away[last] = self._away.get(last, 0) + taken.sum(axis=0)
            lots = self._coming.setdefault(arrival, {})
            lots.setdefault(last, np.zeros_like(self.held))[rows] += taken
            self._sent[rows] += taken
            doses = doses - taken
            if not doses.any():
                return

    def outlook(self, period: int, need: Need, ahead: int) -> tuple[Floats, Floats, Floats]:
        """For `ahead` periods from now: the doses left by then, and those that second doses, and everyone,
        will need."""
        opened, drawn, lost = self._opened, self._drawn, np.zeros(1)
        for day in range(period, period + ahead):
            opened = opened + self.opened(need.everyone[day - period])
            drawn = self._with_wastage(opened)
            lots = [lot for lots in (self._here, *self._coming.values()) for lot in lots.items()]
            if expiring := [doses for last, doses in lots if last <= day]:
                lost = np.maximum(lost, sum(expiring) - (drawn - self._drawn))
        left = np.maximum(
            self.held + self._sent - (drawn - self._drawn) - lost, -need.overdue if ahead else 0
        )
        second, everyone = (
            self._with_wastage(opened + self.opened(people[ahead])) - drawn
            for people in (need.second, need.everyone)
        )
        return left, second, everyone

    def _with_wastage(self, opened: Floats) -> Floats:
        return np.asarray(np.ceil(opened / self._usable - DUST)) if self.vaccine.wastage else opened.copy()

    def arrive(self, period: int) -> Lots:
        arrived = self._coming.pop(period, {})
        for last, doses in arrived.items():
            self._here[last] = self._here.get(last, 0) + doses
            self.held += doses
            self._sent -= doses
        return arrived

    def use(self, people: Floats) -> Floats:
        """Serve them, earliest expiry first. Returns the doses drawn."""
        self._opened += self.opened(people)
        drawn = needed = np.minimum(self._with_wastage(self._opened) - self._drawn, self.held)
        self._drawn += drawn
        self.held -= drawn
        for last in sorted(self._here):
            if not needed.any():
                break
            taken = np.minimum(needed, self._here[last])
            needed = needed - taken
            self._here[last] -= taken
            total = taken.sum(axis=0)
            self._away[last] -= total
            self.whole[last] -= total
            if not self._here[last].any():
                del self._here[last]
        return np.asarray(drawn)

    def expire(self, period: int) -> Floats | float:
        doses = self._here.pop(period, 0.0)
        self.held -= doses
        return doses


class Network:
    """Ships as late as the lead time allows, in whole packs. When the centre or a store falls short, the
    nearest places are served first, second doses before first, and otherwise all in proportion."""

    def __init__(self, scenario: Scenario, shelves: Sequence[Shelves], lead: Ints, storage: Floats) -> None:
        self.shelves = shelves
        self.reach = int(lead.max())
        self._scenario = scenario
        self._lead = lead
        self._storage = storage[:, None] if np.isfinite(storage).any() else None

    def hand_out(self, row_of: dict[str, int]) -> None:
        """Put the opening stock that has already left the centre where it is."""
        scenario = self._scenario
        lots: dict[tuple[int, int, str], Floats] = {}
        for row in scenario.opening.stock:
            last = NEVER if row.expires is None else scenario.period_of(row.expires)
            arrival = max(0, scenario.period_of(row.arrives or scenario.start))
            if last >= arrival:
                key = (last if last < scenario.periods else NEVER, arrival, row.vaccine)
                lots.setdefault(key, np.zeros_like(self.shelves[0].held))[row_of[row.region]] += row.doses
        by_name = {shelves.vaccine.name: shelves for shelves in self.shelves}
        for (last, arrival, name), doses in sorted(lots.items(), key=lambda lot: lot[0]):
            by_name[name].send(np.arange(len(doses)), doses, arrival, last)

    def dispatch(
        self, period: int, needs: Sequence[Need], earlier: bool = False
    ) -> list[tuple[int, Ints, int, Floats]]:
        """Send what must leave now or, if `earlier`, what should have left before. Returns rows of
        (vaccine, places, period of arrival, doses)."""
        sent = []
        for ahead in range(min(self.reach + 1, self._scenario.periods - period)):
            rows = np.flatnonzero(self._lead > ahead if earlier else self._lead == ahead)
            for vaccine, doses in enumerate(self._orders(period, needs, ahead, rows) if len(rows) else ()):
                if doses.any():
                    self.shelves[vaccine].send(rows, doses, period + ahead)
                    sent.append((vaccine, rows, period + ahead, doses))
        return sent

    def _orders(self, period: int, needs: Sequence[Need], ahead: int, rows: Ints) -> list[Floats]:
        outlooks = [
            [doses[rows] for doses in shelves.outlook(period, need, ahead)]
            for shelves, need in zip(self.shelves, needs, strict=True)
        ]
        orders = [np.zeros_like(outlook[0]) for outlook in outlooks]
        space = self._storage
        if space is not None:
            space = space[rows] - sum(np.maximum(outlook[0], 0) for outlook in outlooks)
        for priority in (1, 2):
            for shelves, outlook, order in zip(self.shelves, outlooks, orders, strict=True):
                packs = np.maximum(np.ceil((outlook[priority] - outlook[0] - order) / shelves.pack), 0)
                if space is not None:
                    packs = np.minimum(packs, np.maximum(np.floor(space / shelves.pack), 0))
                stock = np.floor((shelves.at_centre(period + ahead) - order.sum(axis=0)) / shelves.pack)
                wanted = packs.sum(axis=0)
                if (wanted > stock).any():
                    packs = in_proportion(np.minimum(wanted, stock), packs)
                order += packs * shelves.pack
                if space is not None:
                    space -= packs * shelves.pack
        return orders
