"""The weights that a plan sets against one person waiting one period."""

from typing import Annotated, Literal

from pydantic import Field

from vaxgui.scenario.declaration import WAITING, About
from vaxgui.scenario.values import Record, Weight
from vaxgui.text.translation import marked


# fmt: off
class InvitationWeight(Record):
    form: Annotated[Literal["linear", "quadratic"], About(marked("Weight of inviting later"), marked(
        "Linear grows with a wave's date; quadratic grows with the square of its number, and needs a far "
        "smaller scale."), marked("form"),
        choices=(("linear", marked("Linear")), ("quadratic", marked("Quadratic"))))] = "linear"
    scale: Annotated[Weight, About(marked("Scale of that weight"), marked("Higher invites people sooner, so "
        "queues are longer; near 0 invites them as late as possible."), WAITING)] = 0.45


class Costs(Record):
    shortage: Annotated[Weight | None, About(marked("A dose short"), marked("How bad it is to be one "
        "promised dose short; higher gives a safer, slower plan."), WAITING, marked("hard limit"))] = 6
    expiry: Annotated[Weight | None, About(marked("A dose expiring"), marked("How bad it is for a dose to "
        "have expired unplanned; higher uses stock sooner."), WAITING, marked("hard limit"))] = 1
    unserved: Annotated[Weight, About(marked("A person left unserved"), marked("The extra weight of someone "
        "who has booked and still waits when first doses end."), WAITING, scaling="weight")] = 4
    dose: Annotated[Weight, About(marked("A dose planned"), marked("A small weight that keeps the plan from "
        "opening slots that nobody needs."), WAITING, scaling="weight")] = 0.001
    late_second_dose: Annotated[Weight, About(marked("A longer interval"), marked("The weight of each day "
        "or week by which a second dose is planned past the shortest interval."), WAITING)] = 0.02
    invitation: InvitationWeight = Field(default_factory=InvitationWeight)
# fmt: on
