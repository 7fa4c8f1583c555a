"""The rows that say how people differ: groups, and which doses each may have."""

from typing import Annotated

from pydantic import Field

from vaxgui.scenario import limits
from vaxgui.scenario.declaration import DIFFER, NO_LIMIT, PEOPLE, PERIODS, About
from vaxgui.scenario.values import Day, Gap, Name, People, Record, Share, Target
from vaxgui.text.translation import marked

# fmt: off
_OrEveryone = Annotated[Name | None, About(marked("Group"), marked("Named as in the scenario."),
    blank=marked("everyone"), refers="groups")]


class Group(Record):
    name: Annotated[Name, About(marked("Group"), marked("The highest priority comes at the top."))]
    size: Annotated[People, About(marked("Size"), marked("How many are in the group, counting nobody "
        "twice."), PEOPLE)]
    uptake: Annotated[Share | None, About(marked("Uptake"), marked("The share of the group who will ever "
        "come, in place of the waves' response."), marked("% of people"), marked("as the wave"), DIFFER)
        ] = None
    uptake_sd: Annotated[Share, About(marked("Give or take"), marked("How far the uptake typically strays "
        "from what you expect."), marked("% points"), section=DIFFER)] = 0
    pace: Annotated[Target | None, About(marked("Pace"), marked("The share of those still to come who do so "
        "each week, in place of the booking curve."), marked("% a week"), marked("as the curve"), DIFFER)
        ] = None
    opens: Annotated[Day | None, About(marked("Opens"), marked("Nobody in the group is invited before this "
        "day."), blank=marked("at once"), section=DIFFER)] = None

    def pace_in(self, days: int) -> float:
        """The share who come in so many days, or 0 without a pace."""
        return float(1 - (1 - (self.pace or 0)) ** (days / 7))


class RegionalGroup(Record):
    group: Annotated[Name, About(marked("Group"), marked("Named as in the scenario."), refers="groups")]
    people: Annotated[People, About(marked("People"), marked("How many of the group live in the region."),
        PEOPLE)]
    uptake: Annotated[Share | None, About(marked("Uptake"), marked("The share of them who will ever come."),
        marked("% of people"), marked("as the group"))] = None


class Eligibility(Record):
    group: _OrEveryone = None
    since: Annotated[Day | None, Field(alias="from"), About(marked("From"), marked("The first day on which "
        "they may have it."), blank=NO_LIMIT)] = None
    until: Annotated[Day | None, About(marked("Until"), marked("The last day on which they may have it."),
        blank=NO_LIMIT)] = None


class Switch(Record):
    to: Annotated[Name, About(marked("Second dose of"), marked("The vaccine that completes the course."),
        refers="vaccines")]
    since: Annotated[Day, About(marked("From"), marked("Second doses from this day on are switched."))
        ] = Field(alias="from")
    group: _OrEveryone = None


class Booster(Record):
    group: _OrEveryone = None
    vaccines: Annotated[tuple[Name, ...], "names", Field(min_length=1, max_length=limits.VACCINES), About(
        marked("Vaccines"), marked("Those that may be the booster, with semicolons between them."),
        marked("text"), refers="vaccines")]
    after: Annotated[Gap, About(marked("After"), marked("The shortest time from a completed course to its "
        "booster."), PERIODS)]
    since: Annotated[Day, About(marked("From"), marked("The row holds from this day until the group's next "
        "row."))] = Field(alias="from")
    uptake: Annotated[Share, About(marked("Uptake"), marked("The share of the fully vaccinated who will "
        "come for a booster."), marked("% of people"))]
# fmt: on
