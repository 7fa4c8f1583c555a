"""The role above each column, and the menu that changes it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QWidget

from vaxgui.scenario.mapping import Mapping, Role
from vaxgui.sheets.importing.editing import edited
from vaxgui.sheets.importing.proposal.facets import DOSE_NAMES
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.text.translation import marked, tr
from vaxgui.ui.importing.pickers import literal

# Each role's name, and its colour if its column is read.
ROLES: dict[Role, tuple[str, str]] = {
    "date": (marked("Dates"), "blue"),
    "figure": (marked("Figures"), "green"),
    "vaccine": (marked("Vaccine"), "purple"),
    "dose": (marked("Dose"), "purple"),
    "region": (marked("Region"), "purple"),
    "group": (marked("Group"), "purple"),
    "lot": (marked("Lot"), "purple"),
    "expiry": (marked("Expires"), "blue"),
    "per_pack": (marked("Doses per pack"), "green"),
    "filter": (marked("Filter"), "purple"),
    "add_up": (marked("Added up"), ""),
    "check": (marked("Checked"), ""),
    "ignore": (marked("Not read"), ""),
}
_MOST_VALUES = 300


def role_of(column: SourceColumn, reading: Reading) -> tuple[str, str]:
    """Its name and colour."""
    role = reading.mapping.roles.get(column.name)
    if column in reading.open or role is None:
        return "?", "orange" if column in reading.open else ""
    if reading.mapping.keep.get(column.name) or column.name in reading.mapping.drop:
        role = "filter" if role in ("add_up", "ignore") else role
    elif role in ("dose", "region", "group") and role not in reading.wanted.by:
        role = "add_up"
    name, colour = ROLES[role]
    dose = reading.part(column).dose if role == "figure" and "dose" in reading.wanted.by else ""
    return tr(DOSE_NAMES[dose] if dose else name), colour


def role_menu(
    parent: QWidget, column: SourceColumn, reading: Reading, change: Callable[[Mapping], object]
) -> QMenu:
    menu, name, stated, by = QMenu(parent), column.name, reading.stated, reading.wanted.by
    figures = [own.name for own in reading.columns("figure") if own is not column and own not in reading.open]
    shown = role_of(column, reading)[0]

    def offer(within: QMenu, text: str, mapping: Mapping, ticked: bool) -> None:
        action = within.addAction(literal(text), partial(change, mapping))
        action.setCheckable(True)
        action.setChecked(ticked)

    def with_role(mapping: Mapping, role: Any) -> Mapping:
        return edited(_unfiltered(mapping, name), "role", [(name, role)])

    offer(menu, tr("Figures"), edited(stated, "doses", [name]), shown == tr("Figures") and not figures)
    among = edited(stated, "doses", [*figures, name])
    if figures:
        offer(menu, tr("Figures, with the other columns"), among, shown == tr("Figures"))
    for dose, text in DOSE_NAMES.items() if "dose" in by else ():
        offer(menu, tr(text), with_role(among, dose), shown == tr(text))
    roles: list[Role] = ["date", "vaccine", *by, "per_pack", "add_up", "ignore"]
    for role in roles:
        offer(menu, tr(ROLES[role][0]), with_role(stated, role), shown == tr(ROLES[role][0]))
    if column.share("number") < 1 or len(column.values) <= _MOST_VALUES:
        menu.addSeparator()
        only, without = menu.addMenu(tr("Only rows with")), menu.addMenu(tr("Leave out rows with"))
        for within, key in ((only, "keep"), (without, "drop")):
            filters = getattr(stated, key)
            for label in sorted(column.names[:_MOST_VALUES], key=str.casefold):
                ticked = label in filters.get(name, ())
                labels = tuple(own for own in (*filters.get(name, ()), label) if own != label or not ticked)
                new = {
                    own: values for own, values in (filters | {name: labels}).items() if labels or own != name
                }
                seen = {own: values for own, values in stated.seen.items() if own != name}
                offer(
                    within, label or tr("(empty)"), stated.model_copy(update={key: new, "seen": seen}), ticked
                )
    return menu


def _unfiltered(mapping: Mapping, name: str) -> Mapping:
    keys = ("keep", "drop", "seen")
    return mapping.model_copy(
        update={key: {own: x for own, x in getattr(mapping, key).items() if own != name} for key in keys}
    )
