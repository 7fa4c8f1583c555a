"""Rows that name a vaccine or a region. An adopted plan is left out: it may rightly outlive a name."""

from collections.abc import Iterator

from vaxgui.scenario.paths import REGION_KEYS
from vaxgui.scenario.structure import keys_at
from vaxgui.scenario.validation.messages import quoted
from vaxgui.scenario.validation.partial import UNKNOWN, Known
from vaxgui.scenario.validation.problems import Problem
from vaxgui.text.questions import names
from vaxgui.text.translation import tr


def unknown_names(scenario: Known) -> Iterator[Problem]:
    vaccines = {vaccine.text("name"): vaccine for vaccine in scenario.rows("vaccines")}
    regions = {region.text("name") for region in scenario.rows("regions")}
    if vaccines and None not in vaccines:
        choices = names(list(vaccines), 10)
        for row, name in _naming(scenario, "vaccine"):
            place = (*row.path, "vaccine")
            if name not in vaccines:
                yield Problem(
                    place,
                    tr("{name} is not one of the vaccines: {choices}", name=quoted(name), choices=choices),
                )
            elif "owed" in place and row.number("people") > 0 and vaccines[name].get("single_dose") is True:
                yield Problem(place, tr("is a single-dose vaccine, so no second dose is owed"))
    if None not in regions and scenario.get("regions") is not UNKNOWN:
        for key in REGION_KEYS:
            for row, name in _naming(scenario, key):
                if name not in regions:
                    message = tr("{name} is not one of the scenario's regions", name=quoted(name))
                    yield Problem((*row.path, key), message)
    for row in scenario.part("progress").rows("moved"):
        if row.text("from") == row.text("to"):
            yield Problem((*row.path, "to"), tr("must differ from the place that the doses left"))


def _naming(scenario: Known, key: str) -> Iterator[tuple[Known, str]]:
    for part in map(scenario.part, ("opening", "progress")):
        for table in keys_at(part.path):
            for row in part.rows(table) if key in keys_at((*part.path, table)) else ():
                if name := row.text(key):
                    yield row, name
