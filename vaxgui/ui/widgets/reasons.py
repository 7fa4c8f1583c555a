"""Why a value is wrong, in the terms in which the editor shows it."""

import html
from typing import Any

from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import is_number
from vaxgui.ui.widgets.cell_text import why_unreadable


def reason(message: str, value: Any, field: Field | None) -> str:
    """The checks speak of the file, where dates are year-month-day and percentages are fractions."""
    if field is None or field.kind == "table":
        return message
    if field.kind == "percent" and is_number(value) and not 0 <= value <= 1:
        return "must be from 0% to 100%"
    if field.kind == "percent" and value == 1 and "less than 1" in message:
        return "must be less than 100%"
    return why_unreadable(value, field) or message


def tip(*lines: str) -> str:
    """A tooltip that wraps, and shows its text as it is."""
    return "<qt>" + "<br>".join(html.escape(line) for line in lines if line) + "</qt>"
