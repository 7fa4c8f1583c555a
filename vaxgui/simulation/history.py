"""What was promised when, and what really came: the record that a replay steps through."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from vaxgui.engine.state import Engine
from vaxgui.ledger.stock import NEVER
from vaxgui.scenario.live.continuing import continued
from vaxgui.scenario.live.record import weighed, weight_of
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.model import Delivery, Scenario, Vaccine
from vaxgui.scenario.progress import ActualDelivery, Progress
from vaxgui.scenario.reliability import new_deliveries
from vaxgui.simulation.expected_deliveries import Promise


class Shipment(NamedTuple):
    vaccine: str
    date: dt.date
    doses: int


@dataclass(frozen=True)
class SupplierForecast:
    """Every delivery that was expected on the day it was `issued`."""

    issued: dt.date
    shipments: tuple[Shipment, ...]


@dataclass(frozen=True)
class History:
    """`actual` is complete up to `until`. `notes` say what reading the files changed or left out."""

    actual: tuple[Shipment, ...]
    forecasts: tuple[SupplierForecast, ...]
    until: dt.date
    notes: tuple[str, ...] = ()


def like_the_scenarios(scenario: Scenario, vaccine: Vaccine, shipments: Sequence[Shipment]) -> list[Delivery]:
    """The vaccine's shipments, each as unsure and as long-lived as its nearest delivery in the scenario."""
    own = [(row.date, float(row.doses)) for row in shipments if row.vaccine == vaccine.name and row.doses]
    rows = new_deliveries(vaccine.model_dump(mode="json"), scenario.start, own)
    return [Delivery.model_validate(row) for row in rows]


class HistoryOutlook:
    """On each period's first day: the latest forecast, less what has come since, weighed by the supplier's
    record and continued. Before the first forecast, the scenario's own deliveries are the promises."""

    def __init__(self, scenario: Scenario, history: History) -> None:
        self._scenario = scenario
        self._history = history
        self._promised: dict[tuple[str, dt.date | None], list[Delivery]] = {}
        self._known: dict[int, dict[str, list[Delivery]]] = {}

    def known(self, period: int) -> dict[str, list[Delivery]]:
        """The deliveries still expected, by vaccine name."""
        if period not in self._known:
            self._known[period] = self._expected_on(self._scenario.date_of(period))
        return self._known[period]

    def _expected_on(self, today: dt.date) -> dict[str, list[Delivery]]:
        scenario, latest = self._scenario, self._in_force(today)
        vaccines, delivered = [], []
        for vaccine in scenario.vaccines:
            promises, since = self._promises(vaccine, latest), scenario.start
            if latest:  # what came before a forecast is not in it, unless it still lists rows that are past
                since = min([latest.issued, *(promise.date for promise in promises)])
            vaccines.append(vaccine.model_copy(update={"deliveries": tuple(promises)}))
            delivered += [
                ActualDelivery(vaccine=row.vaccine, date=row.date, doses=row.doses)
                for row in self._history.actual
                if row.vaccine == vaccine.name and since <= row.date < today
            ]
        progress = Progress(today=today, delivered=tuple(delivered))
        update = {"vaccines": tuple(vaccines), "progress": progress, "regions": ()}
        expected = standing(scenario.model_copy(update=update)).coming
        for vaccine in scenario.vaccines:
            came = [(row.date, row.doses) for row in self._history.actual if row.vaccine == vaccine.name]
            received = sum(doses for date, doses in came if scenario.start <= date < today)
            weight = weight_of(scenario, self._relied_on(vaccine), received, today)
            coming = weighed(expected[vaccine.name], weight)
            expected[vaccine.name] = coming + continued(scenario, vaccine, coming, came, today)
        return expected

    def _in_force(self, day: dt.date) -> SupplierForecast | None:
        issued = [forecast for forecast in self._history.forecasts if forecast.issued <= day]
        return max(issued, key=lambda forecast: forecast.issued, default=None)

    def _promises(self, vaccine: Vaccine, forecast: SupplierForecast | None) -> list[Delivery]:
        if (key := (vaccine.name, forecast.issued if forecast else None)) not in self._promised:
            own = [lot for lot in vaccine.deliveries if not lot.assumed]
            self._promised[key] = (
                like_the_scenarios(self._scenario, vaccine, forecast.shipments) if forecast else own
            )
        return self._promised[key]

    def _relied_on(self, vaccine: Vaccine) -> Iterator[Delivery]:
        """Each period's promises as they stood when its limits were published."""
        scenario = self._scenario
        for period in range(scenario.periods):
            forecast = self._in_force(scenario.date_of(max(0, period - scenario.notice)))
            yield from (
                lot for lot in self._promises(vaccine, forecast) if scenario.period_of(lot.date) == period
            )

    def coming(self, scenario: Scenario, engine: Engine, vaccine: int) -> list[Delivery]:
        return self.known(engine.period)[self._scenario.vaccines[vaccine].name]

    def promises(self, engine: Engine, vaccine: int, until: int) -> Iterator[Promise]:
        for lot in self.coming(self._scenario, engine, vaccine):
            on_time = self._scenario.period_of(lot.date)
            late = on_time + (lot.late_by if lot.late_chance else 0)
            last_usable = self._scenario.period_of(lot.expires) if lot.expires else NEVER
            yield Promise(
                late if lot.late_chance == 1 else on_time, late, last_usable, lot.doses, lot.sd == 0
            )
