"""A supplier's promises, weighed by how much of the earlier ones it has delivered."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from typing import ClassVar

from vaxgui.scenario.model import Delivery, Scenario

_FEWEST = 2
_KEPT_PROMISES = 2  # every supplier starts with this many to its name
_WORTH_SAYING = 0.97


class _Doubted(Delivery):
    doubted: ClassVar[bool] = True


def weight_of(scenario: Scenario, promises: Iterable[Delivery], received: float, today: dt.date) -> float:
    """The share of its promises that a supplier is trusted for: 1, unless it has fallen short by more than
    their own spread explains. A promise counts once it can no longer just be late."""
    promised = excused = variance = 0.0
    dates = set()
    for lot in promises:
        if scenario.start <= lot.date < today and lot.doses:
            dates.add(lot.date)
            promised += lot.doses
            variance += lot.sd**2
            late = lot.date + dt.timedelta(days=lot.late_by * scenario.period_days)
            excused += lot.doses * (lot.late_chance > 0 and late >= today)
    if not scenario.adapts or not scenario.weigh_promises or len(dates) < _FEWEST:
        return 1.0
    if received >= promised - excused - (1.5 if len(dates) == _FEWEST else 1) * math.sqrt(variance):
        return 1.0
    credit = _KEPT_PROMISES * promised / len(dates)
    weight = round((received + credit) / (promised - excused + credit), 2)
    return weight if weight < _WORTH_SAYING else 1.0


def weighed(promises: Sequence[Delivery], weight: float) -> list[Delivery]:
    """What was trusted and did not come makes the rest less sure, too."""
    if weight == 1:
        return list(promises)
    unsure = math.sqrt(weight * (1 - weight))
    return [
        _Doubted.model_construct(**dict(lot)).model_copy(
            update={"doses": weight * lot.doses, "sd": math.hypot(weight * lot.sd, unsure * lot.doses / 2)}
        )
        for lot in promises
    ]


def trust(scenario: Scenario) -> dict[str, float]:
    """The weights below 1 in a live campaign, by vaccine name. Promises that the planner has already
    rescaled by the supplier's record are not weighed twice."""
    progress, weights = scenario.progress, {}
    if progress is None or not progress.delivered:
        return {}
    for vaccine in scenario.vaccines:
        if not any(row.vaccine == vaccine.name for row in progress.rescaled):
            rows = (row for row in progress.delivered if row.vaccine == vaccine.name)
            received = sum(row.doses for row in rows if scenario.start <= row.date < progress.today)
            weights[vaccine.name] = weight_of(scenario, vaccine.deliveries, received, progress.today)
    return {name: weight for name, weight in weights.items() if weight < 1}
