"""How long each question about a target takes, once the plan is on screen."""

import itertools
import time

from vaxgui.scenario.examples import example_data
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.questions.intervals import interval_choices
from vaxgui.simulation.questions.prospect import prospect_of
from vaxgui.simulation.questions.seeking import answers_to
from vaxgui.task import Task

HEADER = ["example", "the plan, s", "what holds it back", "what would it take", "which interval", "answer"]
TARGET = {"coverage_target": 0.7, "target_date": "2021-08-01"}


def _row(name):
    scenario, marks = validate(example_data(name) | TARGET), [time.perf_counter()]

    def mark(_=None):
        marks.append(time.perf_counter())

    own = prospect_of(scenario, Task())
    mark()
    found = answers_to(scenario, own, Task(on_partial=mark))
    interval_choices(scenario, own, Task())
    mark()
    (remedy,) = found.remedies
    seconds = (f"{after - before:.1f}" for before, after in itertools.pairwise(marks))
    return [name, *seconds, f"{remedy.lever} × {remedy.factor}"]


def rows():
    prospect_of(validate(example_data("weekly-6")), Task())
    return map(_row, ("italy-2021", "italy-regions"))
