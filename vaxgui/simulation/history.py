"""What was promised when, and what really came: the record that a replay steps through."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from vaxgui.planning.moments import NEVER
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.model import Delivery, Scenario, Vaccine
from vaxgui.scenario.progress import ActualDelivery, Progress
from vaxgui.simulation.expected_deliveries import Promise
from vaxgui.simulation.state import SimulationState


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
    models = [lot for lot in vaccine.deliveries if lot.date >= scenario.start and lot.doses]
    deliveries = []
    for _, date, doses in (row for row in shipments if row.vaccine == vaccine.name and row.doses):
        model = min(models, key=lambda lot: abs(lot.date - date), default=Delivery(date=date, doses=doses))
        expires = model.expires and model.expires + (date - model.date)
        changes = {
            "date": date,
            "doses": float(doses),
            "sd": model.sd * doses / model.doses,
            "expires": expires,
        }
        deliveries.append(model.model_copy(update=changes))
    return deliveries


class HistoryOutlook:
    """On each period's first day: the latest forecast, less what has come since. Before the first forecast,
    the scenario's own deliveries are the promises."""

    def __init__(self, scenario: Scenario, history: History) -> None:
        self._scenario = scenario
        self._history = history
        self._known: dict[int, dict[str, list[Delivery]]] = {}

    def known(self, period: int) -> dict[str, list[Delivery]]:
        """The deliveries still expected, by vaccine name."""
        if period not in self._known:
            self._known[period] = self._expected_on(self._scenario.date_of(period))
        return self._known[period]

    def _expected_on(self, today: dt.date) -> dict[str, list[Delivery]]:
        scenario = self._scenario
        issued = [forecast for forecast in self._history.forecasts if forecast.issued <= today]
        latest = max(issued, key=lambda forecast: forecast.issued, default=None)
        vaccines, delivered = [], []
        for vaccine in scenario.vaccines:
            since = scenario.start
            if latest:
                promises = like_the_scenarios(scenario, vaccine, latest.shipments)
                vaccine = vaccine.model_copy(update={"deliveries": tuple(promises)})
                # What came before a forecast is not in it, unless it still lists rows that are past.
                since = min([latest.issued, *(promise.date for promise in promises)])
            vaccines.append(vaccine)
            delivered += [
                ActualDelivery(vaccine=row.vaccine, date=row.date, doses=row.doses)
                for row in self._history.actual
                if row.vaccine == vaccine.name and since <= row.date < today
            ]
        progress = Progress(today=today, delivered=tuple(delivered))
        return standing(
            scenario.model_copy(update={"vaccines": tuple(vaccines), "progress": progress})
        ).coming

    def coming(self, state: SimulationState, vaccine: int) -> list[Delivery]:
        return self.known(state.period)[self._scenario.vaccines[vaccine].name]

    def promises(self, state: SimulationState, vaccine: int, until: int) -> Iterator[Promise]:
        for lot in self.coming(state, vaccine):
            on_time = self._scenario.period_of(lot.date)
            late = on_time + (lot.late_by if lot.late_chance else 0)
            last_usable = self._scenario.period_of(lot.expires) if lot.expires else NEVER
            yield Promise(
                late if lot.late_chance == 1 else on_time, late, last_usable, lot.doses, lot.sd == 0
            )
