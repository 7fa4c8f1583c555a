"""Regions that contradict the whole or its vaccines."""

from collections.abc import Iterator

from vaxgui.scenario import limits
from vaxgui.scenario.validation.messages import quoted
from vaxgui.scenario.validation.partial import Known
from vaxgui.scenario.validation.problems import Problem
from vaxgui.text.spelling import tidy
from vaxgui.text.translation import tr


def plain_name(name: str) -> str:
    """Regions that differ only in case or spacing are one. Accents do tell places apart."""
    return tidy(name).casefold()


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
    yield from _size(scenario, len(regions))
    yield from _packs(scenario.rows("vaccines"), regions)


def _size(scenario: Known, regions: int) -> Iterator[Problem]:
    vaccines = scenario.rows("vaccines")
    longest = max((gap for vaccine in vaccines for gap in vaccine.items("interval")), default=0)
    cells = regions * (scenario.number("first_dose_periods") + longest) * len(vaccines)
    if cells > limits.REGION_CELLS:
        message = tr(
            "regions × days or weeks × vaccines comes to {size}, and the limit is {limit}; plan by week, or "
            "for fewer regions at a time",
            size=quoted(cells),
            limit=quoted(limits.REGION_CELLS),
        )
        yield Problem(("regions",), message)


def _packs(vaccines: list[Known], regions: list[Known]) -> Iterator[Problem]:
    largest, name = 0.0, ""
    for vaccine in vaccines:
        vial = vaccine.number("doses_per_vial", 1)
        pack = vaccine.number("pack_doses", vial)
        if pack % vial > 0:
            message = tr("must be a whole number of vials, so a multiple of {doses}", doses=quoted(vial))
            yield Problem((*vaccine.path, "pack_doses"), message)
        if pack > largest:
            largest, name = pack, quoted(vaccine.text("name") or "")
    for region in regions:
        if largest > region.number("storage"):
            message = tr(
                "is too small for one pack of {vaccine}, which holds {doses}",
                vaccine=name,
                doses=quoted(largest),
            )
            yield Problem((*region.path, "storage"), message)
