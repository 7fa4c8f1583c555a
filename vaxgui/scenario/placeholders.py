"""The invented deliveries of a new scenario, which give way to real ones."""

from collections.abc import Collection
from typing import Any

from vaxgui.scenario.editing import Data, with_rows
from vaxgui.scenario.paths import ABSENT, rows_at, value_at, with_value


def is_placeholder(delivery: Any) -> bool:
    return value_at(delivery, ("placeholder",)) is True


def confirmed(delivery: Any) -> Any:
    return with_value(delivery, ("placeholder",), ABSENT)


def without_placeholders(data: Data, keep: Collection[str]) -> tuple[Data, list[str]]:
    """The data, and the names of the vaccines that went because they had nothing else.

    A vaccine stays if it is named in `keep`, or if the campaign is under way.
    """
    vaccines, origins, gone = [], [], []
    under_way = data.get("progress") or data.get("opening")
    for place, vaccine in enumerate(rows_at(data, ("vaccines",))):
        rows, name = rows_at(vaccine, ("deliveries",)), str(value_at(vaccine, ("name",)))
        real = [row for row in rows if not is_placeholder(row)]
        if rows and not real and name not in keep and not under_way:
            gone.append(name)
        else:
            vaccines.append(vaccine if real == rows else vaccine | {"deliveries": real})
            origins.append(place)
    return with_rows(data, ("vaccines",), vaccines, origins), gone
