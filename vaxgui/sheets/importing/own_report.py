"""The sheet that a region fills in and sends back. It is known by a mark and read by its columns' places, so
that it imports without a question in any language."""

from vaxgui.scenario.mapping import Label, Mapping, Measure, Role
from vaxgui.sheets.importing.source.cells import Source, is_empty

MARK = "vaxgui report 1"
COLUMNS = ("date", "region", "vaccine", "first", "second", "counted", "stock")
_ROLES: dict[Measure, dict[str, Role]] = {
    "given": {"date": "date", "first": "figure", "second": "figure"},
    "stock": {"counted": "date", "stock": "figure"},
}
_SEARCHED_ROWS = 20


def own_mapping(source: Source, measure: Measure, if_filled: bool = False) -> Mapping | None:
    """None if the file has no such sheet, or, `if_filled`, none of those figures on it."""
    for sheet in source.sheets if measure in _ROLES else ():
        for number, row in enumerate(sheet.rows[:_SEARCHED_ROWS], 1):
            if row[len(COLUMNS) : len(COLUMNS) + 1] == (MARK,):
                own: dict[str, Role] = {"region": "region", "vaccine": "vaccine"}
                roles = {
                    chr(ord("A") + at): (own | _ROLES[measure]).get(key, "ignore")
                    for at, key in enumerate((*COLUMNS, ""))
                }
                places = [at for at, role in enumerate(roles.values()) if role == "figure"]
                cells = (
                    cell for below in sheet.rows[number:] for at in places for cell in below[at : at + 1]
                )
                if if_filled and all(map(is_empty, cells)):
                    return None
                return Mapping(
                    sheet=sheet.name,
                    header_row=number,
                    across=False,
                    roles=roles,
                    parts={"D": Label(dose="first"), "E": Label(dose="second")} if measure == "given" else {},
                    cumulative=False,
                    multiply=1,
                    repeats=True,
                    keep_totals=True,
                )
    return None
