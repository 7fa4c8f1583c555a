"""Imported figures as the populations or the capacity of a scenario's regions."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.paths import rows_at, total_of
from vaxgui.sheets.importing.choices import Choices
from vaxgui.sheets.importing.into_capacity import CapacityTarget
from vaxgui.sheets.importing.result import ImportedFigure
from vaxgui.sheets.importing.targets import (
    REPLACE,
    UPDATE,
    Change,
    Data,
    Settings,
    Target,
    check_room,
    names_in,
)
from vaxgui.sheets.importing.vocabulary import name_key
from vaxgui.text.formats import count
from vaxgui.text.questions import names
from vaxgui.text.translation import marked, tr


class PopulationsTarget(Target):
    def __init__(self, data: Data) -> None:
        self.data, self.title = data, tr("Import populations")
        self.choices = Choices(
            "population", regions=names_in(rows_at(data, ("regions",))), vaccine="", region=None
        )
        self.modes = {
            REPLACE: tr("Keep only the regions in the file"),
            UPDATE: tr("Keep the other regions too"),
        }

    def change(self, figures: Sequence[ImportedFigure], settings: Settings) -> Change:
        def filled(_: Data, own: list[ImportedFigure]) -> Data:
            return {"population": sum(figure.doses for figure in own)}

        change = _in_regions(self.data, figures, filled, keep_others=settings.mode == UPDATE)
        regions, campaign = (
            count(total_of(rows, "population")) for rows in (change.data["regions"], [self.data])
        )
        text = tr(
            "The regions' population becomes {total}. The campaign's is {campaign}.",
            total=regions,
            campaign=campaign,
        )
        return Change(change.data, [text, *change.sentences], change.place)


class RegionCapacityTarget(CapacityTarget):
    def __init__(self, data: Data) -> None:
        super().__init__(data)
        self.choices = Choices("region_capacity", regions=names_in(rows_at(data, ("regions",))), region=None)

    def change(self, figures: Sequence[ImportedFigure], settings: Settings) -> Change:
        def filled(region: Data, own: list[ImportedFigure]) -> Data:
            return {"capacity": self.rows(rows_at(region, ("capacity",)), own, settings)}

        change = _in_regions(self.data, figures, filled, keep_others=True)
        even = len(set(Counter(figure.date for figure in figures).values())) == 1  # else they give no sum
        whole = super().change(figures, settings).sentences if even else []
        return Change(change.data, whole + change.sentences, change.place)


def _in_regions(
    data: Data,
    figures: Sequence[ImportedFigure],
    filled: Callable[[Data, list[ImportedFigure]], Data],
    keep_others: bool,
) -> Change:
    """A region keeps its own spelling, and whatever the file does not speak of."""
    by_region: dict[str, list[ImportedFigure]] = defaultdict(list)
    for figure in figures:
        by_region[name_key(figure.region)].append(figure)
    if "" in by_region:
        raise InputError(tr("Some rows name no region. Leave them out, or fill them from above."))
    known = [row for row in rows_at(data, ("regions",)) if names_in([row])]
    keys = {name_key(row["name"]) for row in known}
    added = [{"name": own[0].region[:200]} for key, own in by_region.items() if key not in keys]
    others = [row["name"] for row in known if name_key(row["name"]) not in by_region]
    check_room([*by_region, *(others * keep_others)], limits.REGIONS)
    rows = [
        row | filled(row, own) if own else row
        for row in known + added
        if (own := by_region.get(name_key(row["name"]))) or keep_others
    ]
    sentences = [tr("New regions: {names}.", names=names(names_in(added)))] if added else []
    if others:
        kept, removed = marked("Not in the file, and left as they are: {names}."), marked("Removed: {names}.")
        sentences.append(tr(kept if keep_others else removed, names=names(others)))
    return Change(data | {"regions": rows}, sentences, ("regions",))
