"""A vaccine's bias, spread and lateness, from what was promised and what came."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from vaxgui.scenario.learning.estimate import LearntValue, chance_of, mean_of
from vaxgui.scenario.live.fulfilment import Fulfilment, fulfilments
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.progress import Progress

FEWEST = 3
_GIVEN_UP_DAYS = 42


@dataclass(frozen=True)
class DeliveryFit:
    """`bias` is doses received for each one promised, and `spread` its standard deviation. `late_by` is
    in periods. `awaited` promises are overdue but may still come: they count as late, and say nothing of
    size."""

    vaccine: str
    promises: int
    awaited: int
    lost: int
    late: int
    bias: LearntValue
    spread: LearntValue
    late_chance: LearntValue
    late_by: int

    @property
    def flawless(self) -> bool:
        """As when the proposed figures were accepted unread."""
        return not self.late and self.spread.value < 1e-4 and abs(self.bias.value - 1) < 1e-4


def as_promised(scenario: Scenario, vaccine: Vaccine) -> Vaccine:
    """The vaccine with the supplier's own figures, where an earlier bias was applied to them."""
    rescaled = scenario.progress.rescaled if scenario.progress else ()
    promised = {(row.date, row.doses): row.promised for row in rescaled if row.vaccine == vaccine.name}
    deliveries = tuple(
        row.model_copy(update={"doses": float(promised.get((row.date, round(row.doses)), row.doses))})
        for row in vaccine.deliveries
    )
    return vaccine.model_copy(update={"deliveries": deliveries})


def fit_deliveries(scenario: Scenario, vaccine: Vaccine) -> DeliveryFit | None:
    """None with fewer than `FEWEST` deliveries to go by."""
    if scenario.progress is None:
        return None
    now = scenario.period_of(scenario.progress.today)
    due = [item for item in fulfilments(scenario, as_promised(scenario, vaccine)) if item.period < now]
    due = [item for item in due if not any(row.assumed for row in item.arrivals)]
    came = [item for item in due if item.arrivals]
    missed = [item for item in due if not item.arrivals]
    awaited = [item for item in missed if (now - item.period) * scenario.period_days <= _GIVEN_UP_DAYS]
    lost = len(missed) - len(awaited)
    ratios = _ratios(came) + [(0.0, 1.0)] * lost
    if len(ratios) < FEWEST or not came:
        return None
    bias, spread = mean_of(ratios)
    delays = [item.delay for item in came if item.delay and item.delay > 0]
    delays += [now - item.period for item in awaited]
    return DeliveryFit(
        vaccine=vaccine.name,
        promises=len(due),
        awaited=len(awaited),
        lost=lost,
        late=len(delays),
        bias=bias,
        spread=spread,
        late_chance=chance_of(len(delays), len(came) + len(awaited)),
        late_by=statistics.median_high(delays) if delays else 0,
    )


def _ratios(came: Sequence[Fulfilment]) -> list[tuple[float, float]]:
    """(received ÷ promised, weight). Promises that came as one are one observation, and a steadier one."""
    together: dict[object, list[Fulfilment]] = defaultdict(list)
    for item in came:
        together[item.arrivals].append(item)
    ratios = []
    for items in together.values():
        promised = sum(item.promised for item in items)
        weight = promised**2 / math.fsum(item.promised**2 for item in items)
        ratios.append((sum(item.doses for item in items) / promised, weight))
    return ratios


def running_totals(scenario: Scenario, vaccine: Vaccine) -> tuple[list[float], list[float]]:
    """Doses promised, and received, by the end of each whole period so far."""
    progress = scenario.progress or Progress(today=scenario.start)
    periods = scenario.period_of(progress.today)
    promised, received = [0.0] * periods, [0.0] * periods
    delivered = [row for row in progress.delivered if row.vaccine == vaccine.name]
    for totals, rows in ((promised, as_promised(scenario, vaccine).deliveries), (received, delivered)):
        for row in rows:
            if 0 <= (period := scenario.period_of(row.date)) < periods:
                totals[period] += row.doses
    return list(accumulate(promised)), list(accumulate(received))
