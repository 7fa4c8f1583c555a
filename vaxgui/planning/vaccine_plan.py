"""One vaccine's part of a plan."""

from dataclasses import dataclass

from vaxgui.arrays import Ints


@dataclass(frozen=True, eq=False)
class VaccinePlan:
    """`first` has T counts; `second` and `write_off` have T′.

    `pairs` has rows (first-dose period, second-dose period, people), and none for a single-dose vaccine.
    `second` is the pairs' second doses, plus those owed from before the start.
    """

    name: str
    first: Ints
    second: Ints
    write_off: Ints
    pairs: Ints
