"""From the plain data of a file or the editor to a scenario, or to all of its problems."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from vaxgui.scenario.model import FORMAT_VERSION, Scenario
from vaxgui.scenario.paths import with_value
from vaxgui.scenario.structure import keys_at, overlong_lists
from vaxgui.scenario.upgrades import upgraded
from vaxgui.scenario.validation.consistency import contradictions
from vaxgui.scenario.validation.messages import problems_of, quoted, too_long
from vaxgui.scenario.validation.partial import known
from vaxgui.scenario.validation.problems import Problem, ScenarioError
from vaxgui.text.translation import tr
from vaxgui.version import VERSION


def check(data: Mapping[str, Any]) -> tuple[Scenario | None, list[Problem]]:
    """The scenario and no problems, or no scenario and every problem, in the order of the file's keys."""
    if refusal := unreadable(data):
        return None, [refusal]
    data = upgraded(data)
    overlong = {path: too_long(rows, limit) for path, rows, limit in overlong_lists(data)}
    for path in overlong:  # pydantic would first go through every row
        data = with_value(dict(data), path, [])
    try:
        scenario = Scenario.model_validate(dict(data))
        problems, unknown = problems_of([])
    except ValidationError as error:
        scenario = None
        problems, unknown = problems_of(error.errors(include_url=False))
    problems = [problem for problem in problems if problem.path not in overlong]
    problems += map(Problem, overlong, overlong.values())
    problems += contradictions(known(data, [*unknown, *overlong]))
    return None if problems else scenario, sorted(problems, key=_position)


def validate(data: Mapping[str, Any]) -> Scenario:
    scenario, problems = check(data)
    if scenario is None:
        raise ScenarioError(problems)
    return scenario


def unreadable(data: object) -> Problem | None:
    """Why the data is not even an unfinished scenario. Its other problems would then mean nothing."""
    if not isinstance(data, Mapping) or not (data.get("format") == "vaxplan" or "vaccines" in data):
        return Problem(
            (), tr("This is not a vaxgui scenario, which begins {text}", text='{"format": "vaxplan", …')
        )
    version = data.get("version")
    if data.get("format") == "vaxplan" and isinstance(version, int | float) and version > FORMAT_VERSION:
        message = tr(
            "{format} is a newer format than vaxgui {version} can read. Install a newer vaxgui.",
            format=quoted(version),
            version=VERSION,
        )
        return Problem(("version",), message)
    return None


def _position(problem: Problem) -> list[int]:
    position = []
    for depth, step in enumerate(problem.path):
        keys = (*keys_at(problem.path[:depth]), step)
        position.append(step if isinstance(step, int) else keys.index(step))
    return position
