"""The vaccines and their deliveries."""

from typing import Annotated, ClassVar

from pydantic import Field

from vaxgui.scenario import limits
from vaxgui.scenario.declaration import DAYS, DIFFER, DOSES, NO_LIMIT, PERIODS, About
from vaxgui.scenario.opening import Expiry
from vaxgui.scenario.people import Eligibility, Switch
from vaxgui.scenario.values import (
    Correlation,
    Day,
    Doses,
    Flag,
    Gap,
    Life,
    Loss,
    Name,
    Periods,
    Record,
    Share,
    Size,
)
from vaxgui.text.translation import marked

_NOT_SET = marked("not set")


# fmt: off
class Delivery(Record):
    assumed: ClassVar[bool] = False  # by a vaccine's `continues`, and never in a file
    doubted: ClassVar[bool] = False  # for its supplier's record; likewise
    date: Annotated[Day, About(marked("Date"), marked("The day on which the delivery should be ready for "
        "use; before the start, it is opening stock."))]
    doses: Annotated[Doses, About(marked("Doses"), marked("How many doses (not vials) you expect on "
        "average."), DOSES)]
    sd: Annotated[Doses, About(marked("Give or take"), marked("How far the delivery typically strays from "
        "what you expect."), DOSES)] = 0
    late_chance: Annotated[Share, About(marked("Late"), marked("The chance that the whole delivery comes "
        "late."), marked("% chance"))] = 0
    late_by: Annotated[Periods, About(marked("Late by"), marked("How late a delivery is, if it is late."),
        PERIODS)] = 0
    expires: Expiry = None
    placeholder: Annotated[Flag, About(marked("Placeholder"), marked("An invented figure, which is removed "
        "when real ones are pasted or imported."), section="mark")] = False


class Vaccine(Record):
    """Its section "reliability" is what new deliveries take. The plan reads only the deliveries' own."""

    name: Annotated[Name, About(marked("Name"), marked("The vaccine's name in plots and in the schedule."))]
    single_dose: Annotated[Flag, About(marked("Single dose"), marked("One dose completes the course, so no "
        "second dose is planned."))] = False
    interval: Annotated[tuple[
        Annotated[Gap, About(marked("Shortest interval"), marked("The second dose is never planned sooner "
            "than this after the first."), PERIODS)],
        Annotated[Gap, About(marked("Longest interval"), marked("The second dose is never planned later "
            "than this after the first."), PERIODS)],
        ] | None, About(marked("Interval"), marked("The time between the two doses."), PERIODS)] = None
    delivery_correlation: Annotated[Correlation, About(marked("Correlation of deliveries"), marked("0 if a "
        "short delivery says nothing of the next; near 1 if shortfalls come in runs."), marked("−1 to 1"),
        section="advanced")] = 0
    wastage: Annotated[Loss, About(marked("Wastage"), marked("The share of doses taken from stock that is "
        "lost instead of given."), marked("% of doses"))] = 0
    drop_out: Annotated[Loss, About(marked("Drop-out"), marked("The share who never come for their second "
        "dose: their slot is kept, but uses no stock."), marked("% of people"))] = 0
    last_first_dose: Annotated[Day | None, About(marked("Last first dose"), marked("After this day the "
        "vaccine is used for second doses only."), blank=NO_LIMIT)] = None
    continues: Annotated[Share | None, About(marked("Supply then continues at"), marked("After the last "
        "promise, weekly deliveries are assumed at this share of the last four weeks' rate."),
        marked("% of the recent rate"), marked("none"), "supply")] = None
    doses_per_vial: Annotated[Size | None, About(marked("Doses per vial"), marked("Doses left in an opened "
        "vial at the end of a day count as waste."), DOSES, marked("not counted"))] = None
    pack_doses: Annotated[Size | None, About(marked("Pack size"), marked("Regions are sent whole packs."),
        DOSES, marked("not counted"))] = None
    spread: Annotated[Share | None, About(marked("Size, give or take"), marked("How far a delivery "
        "typically strays from what you expect."), marked("% of each delivery"), _NOT_SET, "reliability")
        ] = None
    late_chance: Annotated[Share | None, About(marked("Chance of being late"), marked("The chance that the "
        "whole delivery comes late."), marked("% of deliveries"), _NOT_SET, "reliability")] = None
    late_by: Annotated[Periods | None, About(marked("Late by"), marked("How late a delivery is, if it is "
        "late."), PERIODS, _NOT_SET, "reliability")] = None
    shelf_life_days: Annotated[Life | None, About(marked("Shelf life"), marked("For how many days doses can "
        "be used, from delivery."), DAYS, _NOT_SET, "reliability")] = None
    eligible: Annotated[tuple[Eligibility, ...], Field(max_length=limits.RULES), About(marked("Who may have "
        "which vaccine"), marked("A vaccine with rows here is a first dose only for those groups and dates."),
        section=DIFFER)] = ()
    switches: Annotated[tuple[Switch, ...], Field(max_length=limits.RULES), About(marked("Switched second "
        "doses"), marked("These courses keep their interval, and end with another vaccine."), section=DIFFER)
        ] = ()
    deliveries: Annotated[tuple[Delivery, ...], Field(max_length=limits.DELIVERIES_PER_VACCINE), About(
        marked("Deliveries"), marked("A delivery dated before the start is opening stock."))] = ()

    @property
    def gaps(self) -> range:
        """The allowed numbers of periods between the doses: none for a single-dose vaccine."""
        if self.single_dose or self.interval is None:
            return range(0)
        return range(self.interval[0], self.interval[1] + 1)
# fmt: on
