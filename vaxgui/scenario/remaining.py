"""From a live campaign to the scenario that is left to plan."""

from vaxgui.scenario.model import Scenario


def remaining(scenario: Scenario) -> Scenario:
    """The scenario from today on, with `opening` filled in and neither `progress` nor `adopted`."""
    return scenario.model_copy(update={"progress": None, "adopted": None})
