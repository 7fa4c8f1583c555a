"""Regions that contradict the whole, its vaccines, or the rows that name them."""

from collections.abc import Iterator

from vaxgui.scenario.structure import keys_at
from vaxgui.scenario.validation.messages import quoted
from vaxgui.scenario.validation.partial import Known
from vaxgui.scenario.validation.problems import Problem
from vaxgui.text.translation import tr


def region_contradictions(scenario: Known) -> Iterator[Problem]:
    regions = scenario.rows("regions")
    total, population = sum(row.number("population") for row in regions), scenario.number("population")
    if regions and abs(total - population) > 0:
        message = tr(
            "the regions' populations add up to {total}, but the campaign's is {population}",
            total=quoted(total),
            population=quoted(population),
        )
        yield Problem(("regions",), message)
    packed = [vaccine for vaccine in scenario.rows("vaccines") if vaccine.has("pack_doses")]
    if largest := max(packed, key=lambda vaccine: vaccine.number("pack_doses"), default=None):
        for region in regions:
            if largest.number("pack_doses") > region.number("storage"):
                message = tr(
                    "is too small for one pack of {vaccine}, which holds {doses}",
                    vaccine=quoted(largest.text("name") or ""),
                    doses=quoted(largest.number("pack_doses")),
                )
                yield Problem((*region.path, "storage"), message)
    yield from _unknown_regions(scenario, {region.text("name") for region in regions})


def _unknown_regions(scenario: Known, names: set[str | None]) -> Iterator[Problem]:
    if None in names or not (scenario.has("regions") or scenario.lacks("regions")):
        return
    for part in map(scenario.part, ("opening", "progress")):
        for key in (key for key in keys_at(part.path) if "region" in keys_at((*part.path, key))):
            for row in part.rows(key):
                if (name := row.text("region")) is not None and name not in names:
                    message = tr("{name} is not one of the scenario's regions", name=quoted(name))
                    yield Problem((*row.path, "region"), message)
