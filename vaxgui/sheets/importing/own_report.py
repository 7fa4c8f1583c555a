"""The sheet that a region fills in and sends back. It is known by a mark and read by its columns' places, so
that it imports without a question in any language."""

from vaxgui.scenario.mapping import Dose, Label, Mapping, Measure, Role
from vaxgui.sheets.importing.source.cells import Source, is_empty

MARK, BY_GROUP = "vaxgui report 1", "vaxgui report 2"
LAYOUTS = {
    MARK: ("date", "region", "vaccine", "first", "second", "counted", "stock"),
    BY_GROUP: ("date", "region", "vaccine", "group", "first", "second", "booster", "counted", "stock"),
}
_DOSES: tuple[Dose, ...] = ("first", "second", "booster")
_ROLES: dict[Measure, dict[str, Role]] = {
    "given": {"date": "date", "group": "group", **dict.fromkeys(_DOSES, "figure")},
    "stock": {"counted": "date", "stock": "figure"},
}
_SEARCHED_ROWS = 20


def own_mapping(source: Source, measure: Measure, if_filled: bool = False) -> Mapping | None:
    """None if the file has no such sheet, or, `if_filled`, none of those figures on it."""
    for sheet in source.sheets if measure in _ROLES else ():
        for number, row in enumerate(sheet.rows[:_SEARCHED_ROWS], 1):
            for keys in (own for mark, own in LAYOUTS.items() if row[len(own) : len(own) + 1] == (mark,)):
                own: dict[str, Role] = {"region": "region", "vaccine": "vaccine"}
                roles = {
                    chr(ord("A") + at): (own | _ROLES[measure]).get(key, "ignore")
                    for at, key in enumerate((*keys, ""))
                }
                places = [at for at, role in enumerate(roles.values()) if role == "figure"]
                cells = (
                    cell for below in sheet.rows[number:] for at in places for cell in below[at : at + 1]
                )
                if if_filled and all(map(is_empty, cells)):
                    return None
                doses = {
                    chr(ord("A") + keys.index(dose)): Label(dose=dose) for dose in _DOSES if dose in keys
                }
                return Mapping(
                    sheet=sheet.name,
                    header_row=number,
                    across=False,
                    roles=roles,
                    parts=doses if measure == "given" else {},
                    cumulative=False,
                    multiply=1,
                    repeats=True,
                    keep_totals=True,
                )
    return None
