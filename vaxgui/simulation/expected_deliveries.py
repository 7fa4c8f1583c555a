"""What a policy may know, at the start of a period, about the deliveries still to come."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from vaxgui.engine.state import Engine
from vaxgui.ledger.stock import Amount
from vaxgui.scenario.live.record import weighed, weight_of
from vaxgui.scenario.model import Delivery, Scenario


class Promise(NamedTuple):
    """`doses` is 0 in the futures where it has already come. `late` is its period if it is late, and a
    `firm` one has no spread."""

    period: int
    late: int
    last_usable: int
    doses: Amount
    firm: bool


class Outlook(Protocol):
    def promises(self, engine: Engine, vaccine: int, until: int) -> Iterator[Promise]:
        """For rules, in all of the engine's futures at once: at least those due by period `until`."""

    def coming(self, scenario: Scenario, engine: Engine, vaccine: int) -> list[Delivery]:
        """For a re-plan, in an engine of one future."""


class ScenarioOutlook:
    """The scenario's deliveries. One that has missed its date is expected on its late date."""

    def promises(self, engine: Engine, vaccine: int, until: int) -> Iterator[Promise]:
        real, now = engine.futures.deliveries[vaccine], engine.period
        lots = real.lots
        for lot in ((lots.late >= now) & (lots.on_time <= until) & ~real.in_hand).nonzero()[0]:
            on_time, late, chance = int(lots.on_time[lot]), int(lots.late[lot]), lots.late_chance[lot]
            last_usable, firm = int(lots.last_usable[lot]), bool(lots.sd[lot] == 0)
            if on_time < now:
                yield Promise(late, late, last_usable, lots.doses[lot] * (real.arrival[lot] >= now), firm)
            else:
                periods = (late if chance == 1 else on_time, late if chance else on_time)
                yield Promise(*periods, last_usable, float(lots.doses[lot]), firm)

    def coming(self, scenario: Scenario, engine: Engine, vaccine: int) -> list[Delivery]:
        own, real, now = scenario.vaccines[vaccine], engine.futures.deliveries[vaccine], engine.period
        coming = {}
        for lot in ((real.arrival[:, 0] >= now) & ~real.in_hand).nonzero()[0]:
            late = {"date": scenario.date_of(real.lots.late[lot]), "late_chance": 0.0, "late_by": 0}
            delivery = own.deliveries[real.lots.rows[lot]]
            coming[real.lots.rows[lot]] = delivery.model_copy(
                update=late if real.lots.on_time[lot] < now else {}
            )
        received = real.doses[(real.arrival[:, 0] < now) & ~real.in_hand, 0].sum()
        return weighed(
            [*coming.values()], weight_of(scenario, own.deliveries, received, scenario.date_of(now))
        )
