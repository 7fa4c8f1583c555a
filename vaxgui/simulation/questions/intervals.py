"""The trade between first doses sooner and full courses sooner."""

from dataclasses import dataclass

import numpy as np

from vaxgui.scenario.model import Scenario
from vaxgui.simulation.questions import changes
from vaxgui.simulation.questions.prospect import Prospect, prospect_of, rough_prospect, target_of
from vaxgui.task import Task

POSITIONS = (0.0, 0.5, 1.0)  # from each vaccine's shortest interval to its longest
_ALIKE = 0.25  # periods between two mean intervals


@dataclass(frozen=True, eq=False)
class IntervalChoice:
    """The scenario with its intervals at that `position`, or as planned if that is None. It is `extended` if
    its first doses go on for longer, since their end alone would keep it from the target."""

    position: float | None
    scenario: Scenario
    prospect: Prospect
    extended: bool = False


def mean_intervals(prospect: Prospect) -> dict[str, float]:
    """In periods, for each vaccine whose courses the plan starts."""
    return {
        own.name: float(np.average(own.pairs[:, 1] - own.pairs[:, 0], weights=own.pairs[:, 2]))
        for own in prospect.plan.vaccines
        if own.pairs[:, 2].any()
    }


def interval_choices(scenario: Scenario, own: Prospect, task: Task) -> tuple[IntervalChoice, ...]:
    """The plan's own first, and then each fixed interval that differs from it."""
    target = target_of(scenario)
    found, seen, wanted = [IntervalChoice(None, scenario, own)], [mean_intervals(own)], {}
    for position in sorted(POSITIONS, key=lambda position: position == 0.5):
        fixed = changes.with_interval(scenario, position)
        gaps = {row.name: float(row.gaps[0]) for row in fixed.vaccines if row.name in seen[0]}
        if all(any(abs(gaps[name] - other[name]) > _ALIKE for name in gaps) for other in seen):
            seen.append(gaps)
            wanted[position] = fixed
    for position, step in task.each(sorted(wanted)):
        fixed = wanted[position]
        longer = _long_enough(fixed, target.share, own, step.step(0, 0.3))
        prospect = prospect_of(longer or fixed, step.step(0.3, 1))
        if longer and not prospect.reaches(target.share):
            longer, prospect = None, prospect_of(fixed, step.silent())
        found.append(IntervalChoice(position, longer or fixed, prospect, longer is not None))
    return tuple(found)


def _long_enough(scenario: Scenario, share: float, own: Prospect, task: Task) -> Scenario | None:
    """With first doses until the plan as it is gives its last second dose, if only that reaches the share."""
    lost = own.plan.scenario.periods - own.plan.scenario.first_dose_periods
    lost -= max(max(vaccine.gaps, default=0) for vaccine in scenario.vaccines)
    if lost <= 0 or not rough_prospect(scenario, own.plan.caution, task).is_cut_short(share):
        return None
    return changes.later_end(scenario, 1 + lost / scenario.first_dose_periods)
