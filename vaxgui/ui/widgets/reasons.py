"""Why a value is wrong, in the terms in which the editor shows it."""

import html
from typing import Any

from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import is_number
from vaxgui.text.translation import tr
from vaxgui.ui.widgets.cell_text import shown, why_unreadable


def reason(message: str, value: Any, field: Field | None) -> str:
    """The checks speak of the file, where dates are year-month-day and percentages are fractions."""
    if field is None or field.kind == "table":
        return message
    if field.kind == "percent" and is_number(value) and not 0 <= value <= 1:
        return tr("must be from {least} to {most}", least=shown(0, field), most=shown(1, field))
    if field.kind == "percent" and is_number(value) and value in field.excluded:
        bound = shown(value, field)
        return (
            tr("must be less than {bound}", bound=bound)
            if value
            else tr("must be more than {bound}", bound=bound)
        )
    return why_unreadable(value, field) or message


def labelled(label: str, text: str) -> str:
    return tr("{label}: {text}", label=label, text=text)


def tip(*lines: str) -> str:
    """A tooltip that wraps, and shows its text as it is."""
    return "<qt>" + "<br>".join(html.escape(line) for line in lines if line) + "</qt>"
