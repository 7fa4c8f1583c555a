"""Stored outcomes of the examples, so that any change to a plan shows.

After a change that is meant, store them anew with `python -m tests.test_baselines`, and read the diff.
"""

import json
from pathlib import Path

import pytest

import vaxgui
from vaxgui.scenario.examples import EXAMPLES, example_data

STORED = Path(__file__).parent / "baselines.json"
# Solvers differ a little between platforms.
TOLERANCES = {
    "protected_weeks": {"rel": 0.002},
    "first_doses": {"rel": 0.002},
    "wait_days": {"abs": 0.2},
    "let_down": {"abs": 0.001},
}


def outcomes_of(name):
    found = vaxgui.simulate(vaxgui.solve(example_data(name), "fast"))
    figures = found["mean"] | {"let_down": found["let_down"]["worst"]}
    return {key: float(f"{figures[key]:.5g}") for key in TOLERANCES}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_its_stored_outcomes(name):
    stored = json.loads(STORED.read_text())[name]
    assert outcomes_of(name) == {key: pytest.approx(stored[key], **most) for key, most in TOLERANCES.items()}


if __name__ == "__main__":
    STORED.write_text(json.dumps({name: outcomes_of(name) for name in EXAMPLES}, indent=2) + "\n")
