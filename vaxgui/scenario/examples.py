"""The example scenarios that come with the program."""

import json
from typing import Any

from vaxgui.errors import InputError
from vaxgui.files import resource
from vaxgui.text.translation import marked, tr

EXAMPLES = {
    "weekly-6": marked("Six weeks, one town"),
    "weekly-26": marked("Half a year by week"),
    "priority-groups": marked("Priority groups and a single-dose vaccine"),
    "daily-91": marked("A quarter by day"),
    "weekly-52": marked("A year by week, two vaccines"),
    "province": marked("A province with lumpy supply"),
    "italy-2021": marked("Italy, first half of 2021"),
    "italy-regions": marked("Italy by region, first half of 2021"),
    "italy-groups": marked("Italy by age and region, first half of 2021"),
}
SUMMARIES = {
    "weekly-6": marked("The smallest: start here. Every figure is assumed."),
    "weekly-26": marked("Uncertain weekly deliveries. Every figure is assumed."),
    "priority-groups": marked("With wastage and drop-out. Every figure is assumed."),
    "daily-91": marked("Closed days and late deliveries. Every figure is assumed."),
    "weekly-52": marked("A large country. Every figure is assumed."),
    "province": marked("Ten districts and short-dated lots. Every figure is assumed."),
    "italy-2021": marked("Real deliveries and population; the rest is assumed."),
    "italy-regions": marked("Shipments to 21 regions. Their capacity is assumed."),
    "italy-groups": marked("Real uptake and age limits; pace and capacity are assumed."),
}


def example_data(name: str) -> dict[str, Any]:
    """A fresh copy of the example's data. Its `notes` say which figures are assumed."""
    if name not in EXAMPLES:
        raise InputError(
            tr("There is no example {name}. Choose from {names}.", name=name, names=", ".join(EXAMPLES))
        )
    data: dict[str, Any] = json.loads(resource("examples", f"{name}.vaxplan").read_bytes())
    return data
