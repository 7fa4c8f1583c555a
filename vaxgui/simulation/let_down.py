"""The share of appointments that a policy lets down, whichever shape the deliveries have."""

from collections.abc import Iterable, Sequence

import numpy as np

from vaxgui.engine.running import Run
from vaxgui.engine.shapes import SHAPES, by_shape, shares_let_down
from vaxgui.planning.shortfalls import Shortfall, harmed_beyond
from vaxgui.simulation.outcomes import LetDown, Outcomes

_FUTURES_PER_BAD_CASE = 20  # a bad case is the mean of the worst 5%


def let_down_of(smooth: Outcomes, failing: Iterable[Run], foreseen: Sequence[Shortfall]) -> LetDown:
    """The worst over the shapes of deliveries. The gamma shape comes from the `smooth` outcomes, which have
    more futures of it, and the others from the `failing` runs."""
    totals = {name: total.mean for name, total in smooth.totals.items()}
    doses, further = (
        max(totals["first_doses"] + totals["second_doses"] + totals["boosters"], 1),
        smooth.samples["unforeseen"],
    )
    share = worst = (totals["cancelled"] + totals["late_second_doses"]) / doses
    cases = [(further, doses)]
    if batches := [(run.harmed, harmed_beyond(run, foreseen), run.given) for run in failing]:
        harmed, unforeseen, given = np.hstack(batches)
        worst = max(share, shares_let_down(harmed, given)[1:].max())
        doses_by_shape = np.maximum(by_shape(given) * SHAPES / len(given), 1)
        cases += [(unforeseen[shape::SHAPES], doses_by_shape[shape]) for shape in range(1, SHAPES)]
    further, doses = max(cases, key=lambda case: case[0].mean() / case[1])
    bad_case = np.sort(further)[-max(1, len(further) // _FUTURES_PER_BAD_CASE) :].mean()
    error = further.std() / np.sqrt(len(further)) / doses
    return LetDown(share, float(worst), float(further.mean() / doses), float(error), float(bad_case))
