"""What the model says of a field beside its type and default. `fields` turns that into a `Field`."""

from dataclasses import dataclass
from typing import Literal

from vaxgui.text.translation import marked

Unit = str | tuple[str, str]  # a pair is for a plan by day, and for one by week
# In a plan by day, a length or a weight is 7 times as large, and a rate of growth 49 times as small.
Scaling = Literal["", "length", "weight", "growth"]

Named = Literal["vaccines", "regions", "groups"]  # the tables whose rows others refer to by name
DIFFER = "differ"  # the section of the columns that show only where people differ

PERIODS = marked("days"), marked("weeks")
DOSES_A_PERIOD = marked("doses a day"), marked("doses a week")
WAITING = marked("days of waiting"), marked("weeks of waiting")
DAYS, DOSES, PEOPLE, NO_LIMIT = marked("days"), marked("doses"), marked("people"), marked("no limit")


@dataclass(frozen=True)
class About:
    """Its texts are `marked`. `blank` says in words what no value means.

    `section` places the field in the editor and the workbook. A field in `PERIODS` scales as a length.
    """

    label: str
    help: str
    unit: Unit = ""
    blank: str = ""
    section: str | None = None
    scaling: Scaling = ""
    choices: tuple[tuple[str, str], ...] = ()
    refers: Named | None = None
