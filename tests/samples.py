"""Scenarios for tests."""

import json
from pathlib import Path

from vaxgui.scenario.validation.checks import validate

SCENARIOS = Path(__file__).parent / "scenarios"
TRIALS = Path(__file__).parent / "trials"


def sample_data(name="weekly-6"):
    return json.loads((SCENARIOS / f"{name}.vaxplan").read_text(encoding="utf-8"))


def sample(name="weekly-6", /, **changes):
    return validate(sample_data(name) | changes)


def trial_data(name):
    """A small input from tests/trials, by its folder and name: "plans/books-expired-doses"."""
    return json.loads((TRIALS / f"{name}.vaxplan").read_text(encoding="utf-8"))


def trial(name, /, **changes):
    return validate(trial_data(name) | changes)
