"""`--what-if`, from its text to a change."""

import argparse
import datetime as dt

from vaxgui.cli.simulation_options import WHAT_IF_FORMS, date, percentage
from vaxgui.errors import InputError
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.what_if import (
    DeliveryLate,
    DeliveryLost,
    PlannedFor,
    ResponseChange,
    Suspension,
    WhatIf,
    supply_change,
)
from vaxgui.text.formats import listed
from vaxgui.text.translation import tr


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
    if (share := percentage(rest)) is not None and kind in ("supply", "capacity", "response"):
        if kind != "response" and share and rest.strip()[0] not in "+-":
            raise InputError(tr("Say whether it is more or less, with + or - before the figure."))
        if kind == "capacity":
            return [PlannedFor("capacity", share)]
        return [supply_change(share) if kind == "supply" else ResponseChange(share)]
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
    raise InputError(tr("Write it as one of these: {forms}.", forms=WHAT_IF_FORMS))


def _vaccine(name: str, scenario: Scenario) -> int:
    names = [vaccine.name for vaccine in scenario.vaccines]
    if not name and len(names) == 1:
        return 0
    for number, known in enumerate(names):
        if known.strip().casefold() == name.strip().casefold():
            return number
    raise InputError(
        tr(
            "After the date, put a comma and the vaccine's name. The scenario has {names}.",
            names=listed(names),
        )
    )


def _rows(scenario: Scenario, vaccine: int, day: dt.date) -> list[int]:
    dates = [delivery.date for delivery in scenario.vaccines[vaccine].deliveries]
    if day not in dates:
        said = [tr("{vaccine} has no delivery on {date}.", vaccine=scenario.vaccines[vaccine].name, date=day)]
        if dates:
            said.append(tr("The nearest is on {date}.", date=min(dates, key=lambda other: abs(other - day))))
        raise InputError(" ".join(said))
    return [row for row, other in enumerate(dates) if other == day]
