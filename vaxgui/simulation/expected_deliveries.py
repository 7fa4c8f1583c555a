"""What a policy may know, at the start of a period, about the deliveries still to come."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from vaxgui.scenario.live.record import weighed, weight_of
from vaxgui.scenario.model import Delivery
from vaxgui.simulation.state import Amount, SimulationState


class Promise(NamedTuple):
    """`doses` is 0 in the futures where it has already come. `late` is its period if it is late, and a
    `firm` one has no spread."""

    period: int
    late: int
    last_usable: int
    doses: Amount
    firm: bool


class Outlook(Protocol):
    def promises(self, state: SimulationState, vaccine: int, until: int) -> Iterator[Promise]:
        """For rules, in all of the campaign's futures at once: at least those due by period `until`."""

    def coming(self, state: SimulationState, vaccine: int) -> list[Delivery]:
        """For a re-plan, in a campaign of one future."""


class ScenarioOutlook:
    """The scenario's deliveries. One that has missed its date is expected on its late date."""

    def promises(self, state: SimulationState, vaccine: int, until: int) -> Iterator[Promise]:
        real, now = state.futures.deliveries[vaccine], state.period
        lots = real.lots
        for lot in ((lots.late >= now) & (lots.on_time <= until) & ~real.in_hand).nonzero()[0]:
            on_time, late, chance = int(lots.on_time[lot]), int(lots.late[lot]), lots.late_chance[lot]
            last_usable, firm = int(lots.last_usable[lot]), bool(lots.covariance[lot, lot] == 0)
            if on_time < now:
                yield Promise(late, late, last_usable, lots.doses[lot] * (real.arrival[lot] >= now), firm)
            else:
                periods = (late if chance == 1 else on_time, late if chance else on_time)
                yield Promise(*periods, last_usable, float(lots.doses[lot]), firm)

    def coming(self, state: SimulationState, vaccine: int) -> list[Delivery]:
        scenario, real = state.scenario, state.futures.deliveries[vaccine]
        coming = []
        for lot in ((real.arrival[:, 0] >= state.period) & ~real.in_hand).nonzero()[0]:
            delivery = scenario.vaccines[vaccine].deliveries[real.lots.rows[lot]]
            if real.lots.on_time[lot] < state.period:
                late = {"date": scenario.date_of(real.lots.late[lot]), "late_chance": 0.0, "late_by": 0}
                delivery = delivery.model_copy(update=late)
            coming.append(delivery)
        own, today = scenario.vaccines[vaccine], scenario.date_of(state.period)
        received = real.doses[(real.arrival[:, 0] < state.period) & ~real.in_hand, 0].sum()
        return weighed(coming, weight_of(scenario, own.deliveries, received, today))
