"""The doses of the next unsure deliveries that an adaptive plan does not count on."""

from collections.abc import Iterator

import numpy as np

from vaxgui.engine.futures import Sampler
from vaxgui.planning.control.policies import margins_of
from vaxgui.planning.plan import Plan
from vaxgui.simulation.outcomes import SafetyStock


def safety_stocks(plan: Plan, sampler: Sampler) -> Iterator[SafetyStock]:
    """For each vaccine, promised less counted doses of its uncertain deliveries: those due by the last period
    that is published this week, or else the next one."""
    campaign, caution = plan.campaign, plan.caution
    if caution is None:
        return
    for vaccine, margins in enumerate(margins_of(sampler)):
        lots = campaign.vaccines[vaccine].lots
        may_be_late = (lots.late_chance > 0) & (lots.late > lots.on_time)
        unsure = ((lots.sd > 0) | may_be_late) & (
            lots.on_time <= np.minimum(lots.last_usable, campaign.periods - 1)
        )
        if unsure.any():
            until = max(campaign.commitment + campaign.week - 1, lots.on_time[unsure].min())
            chosen = np.flatnonzero(unsure & (lots.on_time <= until))
            promised = lots.doses[chosen].sum()
            counted = margins.arrived(chosen, lots.on_time[chosen].max(keepdims=True), caution)[0]
            rows = tuple(dict.fromkeys(lots.rows[chosen].tolist()))
            yield SafetyStock(vaccine, max(0, round(promised - counted)), round(promised), rows)
