"""The example scenarios that come with the program."""

import json
from importlib.resources import files
from typing import Any

from vaxgui.errors import InputError

EXAMPLES = {
    "weekly-6": "Six weeks, one town",
    "weekly-26": "Half a year by week",
    "priority-groups": "Priority groups and a single-dose vaccine",
    "daily-91": "A quarter by day",
    "weekly-52": "A year by week, two vaccines",
    "italy-2021": "Italy, first half of 2021",
}
SUMMARIES = {
    "weekly-6": "The smallest: start here. Every figure is assumed.",
    "weekly-26": "Uncertain weekly deliveries. Every figure is assumed.",
    "priority-groups": "With wastage and drop-out. Every figure is assumed.",
    "daily-91": "Closed days and late deliveries. Every figure is assumed.",
    "weekly-52": "A large country. Every figure is assumed.",
    "italy-2021": "Real deliveries and population; the rest is assumed.",
}


def example_data(name: str) -> dict[str, Any]:
    """A fresh copy of the example's data. Its `notes` say which figures are assumed."""
    if name not in EXAMPLES:
        raise InputError(f"There is no example called {name!r}. The examples are: {', '.join(EXAMPLES)}.")
    file = files("vaxgui") / "resources" / "examples" / f"{name}.vaxplan"
    data: dict[str, Any] = json.loads(file.read_bytes())
    return data
