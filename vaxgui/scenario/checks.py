"""From the plain data of a file or the editor to a scenario, or to all of its problems."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from vaxgui.scenario.model import Scenario
from vaxgui.scenario.problems import Problem, ScenarioError


def check(data: Mapping[str, Any]) -> tuple[Scenario | None, list[Problem]]:
    """The scenario and no problems, or no scenario and every problem."""
    try:
        return Scenario.model_validate(data), []
    except ValidationError as error:
        return None, [Problem(tuple(fault["loc"]), fault["msg"]) for fault in error.errors()]


def validate(data: Mapping[str, Any]) -> Scenario:
    scenario, problems = check(data)
    if scenario is None:
        raise ScenarioError(problems)
    return scenario
