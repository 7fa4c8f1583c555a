"""`--what-if`, from its text to a change."""

import argparse
import datetime as dt

from vaxgui.cli.simulation_options import date, percentage
from vaxgui.errors import InputError
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.what_if import (
    DeliveryLate,
    DeliveryLost,
    ResponseChange,
    SupplyShort,
    Suspension,
    WhatIf,
)
from vaxgui.text.formats import listed

_FORMS = "supply=-20%, response=+10%, lost=DATE, late=DATE+PERIODS or suspend=DATE"


def changes_of(texts: list[str], scenario: Scenario) -> list[WhatIf]:
    """`scenario` is the one that will be planned, since the changes point at its rows."""
    changes = []
    for text in texts:
        try:
            changes += _changes(text, scenario)
        except (InputError, argparse.ArgumentTypeError) as error:
            raise InputError(f"--what-if {text}: {error}") from error
    return changes


def _changes(text: str, scenario: Scenario) -> list[WhatIf]:
    kind, _, rest = text.partition("=")
    if (share := percentage(rest)) is not None and kind in ("supply", "response"):
        if kind == "supply" and share > 0:
            raise InputError(f"Supply can only be short. Did you mean supply=-{100 * share:g}%?")
        return [SupplyShort(abs(share)) if kind == "supply" else ResponseChange(share)]
    value, _, name = rest.partition(",")
    day, _, periods = value.partition("+")
    if kind == "suspend":
        return [Suspension(_vaccine(name, scenario), date(value))]
    if kind == "lost":
        vaccine = _vaccine(name, scenario)
        return [DeliveryLost(vaccine, row) for row in _rows(scenario, vaccine, date(value))]
    if kind == "late" and periods.isdecimal():
        vaccine = _vaccine(name, scenario)
        return [DeliveryLate(vaccine, row, int(periods)) for row in _rows(scenario, vaccine, date(day))]
    raise InputError(f"Write it as {_FORMS}.")


def _vaccine(name: str, scenario: Scenario) -> int:
    names = [vaccine.name for vaccine in scenario.vaccines]
    if not name and len(names) == 1:
        return 0
    for number, known in enumerate(names):
        if known.strip().casefold() == name.strip().casefold():
            return number
    raise InputError(f"After the date, put a comma and the vaccine's name. The scenario has {listed(names)}.")


def _rows(scenario: Scenario, vaccine: int, day: dt.date) -> list[int]:
    dates = [delivery.date for delivery in scenario.vaccines[vaccine].deliveries]
    if day not in dates:
        nearest = f" The nearest is on {min(dates, key=lambda other: abs(other - day))}." if dates else ""
        raise InputError(f"{scenario.vaccines[vaccine].name} has no delivery on {day}.{nearest}")
    return [row for row, other in enumerate(dates) if other == day]
