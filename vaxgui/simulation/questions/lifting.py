"""What is left to plan, with one of its limits taken away altogether. Nobody can apply these."""

import math
from collections.abc import Callable
from typing import Literal

from vaxgui.scenario.model import Capacity, Delivery, Scenario

Lift = Literal["supply", "capacity", "uptake", "lead"]


def _ample_supply(rest: Scenario) -> Scenario:
    """Two courses for everyone on the first day, in the mix of vaccines that is promised."""
    sizes = [sum(lot.doses for lot in own.deliveries) for own in rest.vaccines]
    sizes = sizes if any(sizes) else [1.0] * len(sizes)
    vaccines = []
    for own, size in zip(rest.vaccines, sizes, strict=True):
        doses = math.ceil(4 * rest.population * size / sum(sizes) / (1 - own.wastage)) + size
        held = (lot for lot in own.deliveries if lot.date < rest.start)
        ample = Delivery(date=rest.start, doses=0).model_copy(update={"doses": doses})
        vaccines.append(own.model_copy(update={"deliveries": (*held, ample)}))
    return rest.model_copy(update={"vaccines": tuple(vaccines)})


def _ample_capacity(rest: Scenario) -> Scenario:
    """Storage and the limit on workload change count as capacity."""

    def ample(people: int) -> tuple[Capacity]:
        return (Capacity.model_validate({"from": rest.start, "doses": 2 * people}),)

    regions = tuple(
        own.model_copy(update={"capacity": ample(own.population), "storage": None}) for own in rest.regions
    )
    capacity = () if regions else ample(rest.population)
    return rest.model_copy(update={"capacity": capacity, "regions": regions, "max_workload_change": None})


def _full_uptake(rest: Scenario) -> Scenario:
    """Everyone books and returns, and whoever was invited and did not come is waiting."""
    opening, shares, everyone = rest.opening, rest.booking_curve.shares, {"response": 1.0, "response_sd": 0.0}
    have_booked = sum(
        sent.people * sum(shares[: max(0, -rest.period_of(sent.date))]) / sum(shares)
        for sent in opening.invitations
    )
    waiting = max(opening.waiting, int(have_booked) - opening.with_first_dose)
    invitations = tuple(sent.model_copy(update=everyone) for sent in opening.invitations)
    regions = (
        own.model_copy(
            update={"groups": tuple(row.model_copy(update={"uptake": None}) for row in own.groups)}
        )
        for own in rest.regions
    )
    keen = {"uptake": 1.0, "uptake_sd": 0.0} if rest.people_differ else {}
    return rest.model_copy(
        update={
            "waves": tuple(wave.model_copy(update=everyone) for wave in rest.waves),
            "groups": tuple(group.model_copy(update=keen) for group in rest.groups),
            "regions": tuple(regions),
            "vaccines": tuple(own.model_copy(update={"drop_out": 0.0}) for own in rest.vaccines),
            "opening": opening.model_copy(update={"invitations": invitations, "waiting": waiting}),
        }
    )


def _no_lead_time(rest: Scenario) -> Scenario:
    regions = tuple(own.model_copy(update={"lead_periods": 0}) for own in rest.regions)
    return rest.model_copy(update={"regions": regions})


def in_one_place(rest: Scenario) -> Scenario:
    """Without regions or vials, which take most of a plan's time."""
    by_period = enumerate(rest.capacity_by_period())
    capacity = (Capacity.model_validate({"from": rest.date_of(t), "doses": doses}) for t, doses in by_period)
    vaccines = (own.model_copy(update={"doses_per_vial": None}) for own in rest.vaccines)
    return rest.without_regions().model_copy(
        update={"capacity": tuple(capacity), "vaccines": tuple(vaccines)}
    )


LIFTS: dict[Lift, Callable[[Scenario], Scenario]] = {
    "supply": _ample_supply,
    "capacity": _ample_capacity,
    "uptake": _full_uptake,
    "lead": _no_lead_time,
}
