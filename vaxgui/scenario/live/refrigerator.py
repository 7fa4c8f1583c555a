"""One vaccine's stock, used earliest expiry first. simulation/stock.py does the same for many futures."""

import heapq
import math


class Refrigerator:
    """Time is any whole number that rises: a period, or a date's ordinal."""

    def __init__(self) -> None:
        self._lots: list[tuple[float, float]] = []
        self.held = self.expired = 0.0

    @property
    def lots(self) -> list[tuple[float, float]]:
        """Each lot's last usable time, and what is left of it."""
        return sorted(self._lots)

    def add(self, doses: float, last_usable: float = math.inf) -> None:
        heapq.heappush(self._lots, (last_usable, doses))
        self.held += doses

    def discard_before(self, time: int) -> None:
        while self._lots and self._lots[0][0] < time:
            _, doses = heapq.heappop(self._lots)
            self.held -= doses
            self.expired += doses

    def draw(self, doses: float) -> float:
        """Returns how many of them were not there."""
        while doses > 0 and self._lots:
            last_usable, held = heapq.heappop(self._lots)
            if held > doses:
                heapq.heappush(self._lots, (last_usable, held - doses))
            self.held -= min(held, doses)
            doses -= min(held, doses)
        return doses
