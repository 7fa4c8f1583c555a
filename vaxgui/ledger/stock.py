"""Stock by expiry, and where it is. Time is any whole number that rises: a period, or a date's ordinal."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from vaxgui.arrays import Floats, running
from vaxgui.ledger.sharing import in_proportion

NEVER = 10**6  # later than any period, and than the ordinal of any date that a scenario allows
Amount = Floats | float  # one for each place and future, or the same for all


class Stock:
    """Amounts by date, taken earliest first: doses first-expired-first-out, or second doses by due date. All
    amounts have one `shape`, such as place × future."""

    def __init__(self, shape: tuple[int, ...] = ()) -> None:
        self.lots: dict[int, Floats] = {}
        self.held = self._nothing = np.zeros(shape)

    def add(self, doses: Amount, last: int = NEVER) -> None:
        self.lots[last] = self.lots.get(last, self._nothing) + doses
        self.held = self.held + doses

    def in_date(self, time: int) -> Floats:
        return sum((doses for last, doses in self.lots.items() if last >= time), self._nothing)

    def take(self, doses: Amount, since: int = -NEVER, before: int = NEVER + 1) -> dict[int, Floats]:
        """As many of these as the lots dated from `since` until `before` hold. Returns each lot's part."""
        taken = {}
        for last in sorted(self.lots):
            if last >= before or not np.count_nonzero(doses):
                break
            if last >= since:
                taken[last] = part = np.minimum(doses, self.lots[last])
                doses, self.held, self.lots[last] = doses - part, self.held - part, self.lots[last] - part
                if not np.count_nonzero(self.lots[last]):
                    del self.lots[last]
        return taken

    def draw(self, doses: Amount) -> Floats:
        """Take them, and return how many were not there."""
        return doses - sum(self.take(doses).values(), self._nothing)

    def discard_before(self, time: int) -> Floats:
        """Returns the doses that expire."""
        expired = sum((self.lots.pop(last) for last in list(self.lots) if last < time), self._nothing)
        self.held = self.held - expired
        return expired


def unused(lots: Iterable[tuple[int, Amount]], need: Floats, now: int) -> Floats:
    """By the start of each period from `now`, how much of these lots has expired unused, if they are drawn
    first. `need` is the running total of what is drawn: lost_t = max over s < t of (expired by s −
    need_s)⁺."""
    expiring, lost = np.zeros((2, *need.shape))
    if ending := [(last, doses) for last, doses in lots if last + 1 - now < len(need)]:
        for last, doses in ending:
            expiring[last - now] += doses
        lost[1:] = (running(expiring) - running(np.maximum(need, 0), np.maximum))[:-1]
        running(lost, np.maximum)
    return np.asarray(lost)


class Network:
    """One vaccine at the central store, on the road by time of arrival, and on the places' shelves. The
    place is the first axis, along which the centre has one row."""

    def __init__(self, shape: tuple[int, ...], whole: bool = True) -> None:
        self.centre, self.shelves = Stock((1, *shape[1:])), Stock(shape)
        self.road: dict[int, Stock] = defaultdict(lambda: Stock(shape))
        self._whole = whole

    def send(self, doses: Floats, arrival: int, usable_at: int) -> Floats:
        """Ships from the centre's lots that are still in date at `usable_at`, first-expired-first-out. Each
        lot is shared in proportion to the places' orders. Returns what could be sent."""
        unsent = doses
        for last, taken in self.centre.take(doses.sum(axis=0, keepdims=True), usable_at).items():
            if len(doses) == 1:
                part = taken
            elif self._whole:
                part = in_proportion(taken, unsent)
            else:
                part = unsent * np.minimum(taken / np.maximum(unsent.sum(axis=0), 1e-300), 1)
            self.road[arrival].add(part, last)
            unsent = unsent - part
        return doses - unsent

    def unload(self, time: int) -> list[tuple[int, Floats]]:
        """Shelve what has arrived by then. Returns it, as rows of (last usable time, doses)."""
        due = [self.road.pop(arrival) for arrival in list(self.road) if arrival <= time]
        arrived = [lot for load in due for lot in load.lots.items()]
        for last, doses in arrived:
            self.shelves.add(doses, last)
        return arrived
