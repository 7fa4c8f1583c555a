"""From a live campaign to the scenario that is left to plan."""

from vaxgui.scenario.live.restart import restart
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.model import Scenario


def remaining(scenario: Scenario) -> Scenario:
    """The scenario from the period that holds today, with `opening` filled in and neither `progress` nor
    `adopted`."""
    if scenario.progress is None:
        return scenario.model_copy(update={"adopted": None})
    now = standing(scenario)
    return restart(
        scenario, now.period, now.opening, now.stock, now.coming, now.spare_capacity, now.spare_by_region
    )
