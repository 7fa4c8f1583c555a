"""How the sheets of assumptions are recognised. Workbooks already sent out rely on all of this.

A hidden row above each header, or a hidden column beside each setting, holds MARK and the file format's key.
So sheets may be renamed, columns moved and labels reworded.
"""

import math
import re
from collections.abc import Iterator
from typing import Any

from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.validation.problems import Place

MARK = "vaxplan:"
FORMAT_NAME = "vaxplan_format"  # a defined name, which can be looked for without reading any sheet
SETTING, VALUE = "setting", "value"
DELIVERIES = "vaccines.deliveries"
DELIVERY_VACCINE = "vaccines.deliveries.vaccine"
LISTS = ("closed_dates", "booking_curve.shares")
MATRICES = ("response_correlation", "booking_curve.covariance")
MATRIX = "see its sheet"
# A hidden sheet keeps what no cell can: the published plan, and the values below.
EXTRAS = "extras"
ALWAYS = (SETTING, "vaccines", DELIVERIES, "capacity", "waves", "booking_curve.shares")
SHEET_NAMES = {
    **{key: field.label for key, field in FIELDS.items() if key.count(".") == 1 and field.kind == "table"},
    **{key: FIELDS[key].label for key in ("vaccines", "capacity", "groups", *MATRICES)},
    SETTING: "Assumptions",
    "waves": "Waves",
    "booking_curve.shares": "Booking curve",
    "closed_dates": "Closed days",
    "opening.invitations": "Invited before the start",
    "opening.published": "Published before the start",
}
_LOST_IN_A_CELL = re.compile(
    "_x[0-9a-fA-F]{4}_|[\x00-\x09\x0b-\x1f\x85\u2028\u2029\ufffe\uffff]|^<r>|^vaxplan:|^\\s|\\s$"
)


def key_of(value: object) -> str | None:
    """The key in a cell that is a mark."""
    if isinstance(value, str) and value.startswith(MARK):
        key = value.removeprefix(MARK)
        return key if key in FIELDS or key in (SETTING, VALUE, DELIVERY_VACCINE, EXTRAS) else None
    return None


def inexact(value: Any, path: Place = ()) -> Iterator[tuple[Place, Any]]:
    """The values that a spreadsheet would alter: numbers past 15 digits, and text with control characters."""
    if isinstance(value, dict | list):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from inexact(inner, (*path, step))
    elif (isinstance(value, float) and float(f"{value:.15g}") != value) or (
        isinstance(value, str) and _LOST_IN_A_CELL.search(value)
    ):
        yield path, value


def unchanged(read: Any, written: Any) -> bool:
    """Whether a cell still holds what was written, but for what a spreadsheet alters by itself."""
    if isinstance(written, str):
        return isinstance(read, str | None) and visible(read or "") == visible(written)
    numbers = isinstance(read, int | float) and isinstance(written, float)
    return numbers and math.isclose(read, written, rel_tol=1e-14, abs_tol=1e-19)


def visible(text: str) -> str:
    return re.sub("[\\s\x00-\x1f\ufffe\uffff]|(_x005F)?_x[0-9a-fA-F]{4}_", "", text)
