"""Imported figures as the populations or the capacity of a scenario's regions."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.mapping import Role
from vaxgui.scenario.paths import rows_at, total_of
from vaxgui.sheets.importing.state import ImportedFigure, Wanted
from vaxgui.sheets.importing.targets.capacity import CapacityTarget
from vaxgui.sheets.importing.targets.target import (
    REPLACE,
    UPDATE,
    Change,
    Data,
    Settings,
    Target,
    check_room,
    names_in,
)
from vaxgui.text.formats import count
from vaxgui.text.questions import names, quoted
from vaxgui.text.spelling import name_key, words
from vaxgui.text.translation import marked, tr


class PopulationsTarget(Target):
    def __init__(self, data: Data) -> None:
        self.data, self.title = data, tr("Import populations")
        regions = names_in(rows_at(data, ("regions",)))
        self.wanted = Wanted("population", ("region",), ("region",), regions=regions)
        self.modes = {
            REPLACE: tr("Keep only the regions in the file"),
            UPDATE: tr("Keep the other regions too"),
        }

    def change(self, figures: Sequence[ImportedFigure], settings: Settings) -> Change:
        def filled(_: Data, own: list[ImportedFigure]) -> Data:
            return {"population": sum(figure.doses for figure in own)}

        change = _in_regions(self.data, figures, filled, keep_others=settings.mode == UPDATE)
        tables = {"total": change.data["regions"], "campaign": [self.data]}
        sums = {key: count(total_of(rows, "population")) for key, rows in tables.items()}
        text = tr("The regions' population becomes {total}. The campaign's is {campaign}.", **sums)
        return Change(change.data, [text, *change.sentences], change.place)


class GroupsTarget(Target):
    """People by group, and by region too if the file says where they live."""

    def __init__(self, data: Data) -> None:
        self.data, self.title, self.modes = data, tr("Import groups"), {}
        regions, groups = (names_in(rows_at(data, (table,))) for table in ("regions", "groups"))
        by: tuple[Role, ...] = ("region", "group") if regions else ("group",)
        self.wanted = Wanted(
            "population", by, ("group",), regions=regions, only_those_regions=True, groups=groups
        )

    def change(self, figures: Sequence[ImportedFigure], settings: Settings) -> Change:
        known = {name_key(name): name for name in self.wanted.groups}
        figures = [own._replace(group=known.get(name_key(own.group), own.group[:200])) for own in figures]
        if not all(own.group for own in figures):
            raise InputError(tr("Some rows name no group. Leave them out, or fill them from above."))

        def filled(region: Data, own: list[ImportedFigure]) -> Data:
            return {"groups": _with_people(rows_at(region, ("groups",)), own, "group", "people")}

        by_region = any(own.region for own in figures)
        change = _in_regions(self.data, figures, filled, True) if by_region else Change(self.data, [], ())
        groups = _with_people(rows_at(self.data, ("groups",)), figures, "name", "size")
        check_room(groups, limits.GROUPS)
        sizes = {"total": count(total_of(groups, "size")), "all": count(total_of([self.data], "population"))}
        sentences = [tr("In groups: {total} of {all}", **sizes) + ".", *change.sentences]
        if added := [name for name in names_in(groups) if name not in self.wanted.groups]:
            sentences.append(
                tr("New groups come last, so check their priority: {names}.", names=names(added))
            )
        return Change(change.data | {"groups": groups}, sentences, ("groups",))


def _with_people(rows: list[Any], figures: Sequence[ImportedFigure], name: str, key: str) -> list[Any]:
    """A row keeps its place, and whatever the file does not speak of."""
    people = Counter[Any]()
    for figure in figures:
        people[figure.group] += figure.doses
    kept = [
        row | {key: people.pop(row[name])} if isinstance(row, dict) and str(row.get(name)) in people else row
        for row in rows
    ]
    return kept + [{name: group, key: size} for group, size in people.items()]


class RegionCapacityTarget(CapacityTarget):
    def __init__(self, data: Data) -> None:
        super().__init__(data)
        regions = names_in(rows_at(data, ("regions",)))
        self.wanted = replace(self.wanted, by=("region",), needs=("region",), regions=regions)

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
    known = [row for row in rows_at(data, ("regions",)) if names_in([row])]
    figures, sentences = with_known_regions(figures, names_in(known))
    by_region: dict[str, list[ImportedFigure]] = defaultdict(list)
    for figure in figures:
        by_region[figure.region[:200]].append(figure)
    if "" in by_region:
        raise InputError(tr("Some rows name no region. Leave them out, or fill them from above."))
    listed = set(names_in(known))
    added = [{"name": name} for name in by_region if name not in listed]
    others = [name for name in names_in(known) if name not in by_region]
    check_room([*by_region, *(others * keep_others)], limits.REGIONS)
    rows = [
        row | filled(row, own) if own else row
        for row in known + added
        if (own := by_region.get(row["name"])) or keep_others
    ]
    sentences += [tr("New regions: {names}.", names=names(names_in(added)))] if added else []
    if others:
        kept, removed = marked("Not in the file, and left as they are: {names}."), marked("Removed: {names}.")
        sentences.append(tr(kept if keep_others else removed, names=names(others)))
    return Change(data | {"regions": rows}, sentences, ("regions",))


def with_known_regions(
    figures: Sequence[ImportedFigure], known: Sequence[str]
) -> tuple[list[ImportedFigure], list[str]]:
    """In the scenario's spelling, and what was assumed: “P.A. Trento” is “Provincia Autonoma Trento” only if
    neither has another match."""
    by_key, found = {name_key(name): name for name in known}, {figure.region for figure in figures}
    spelt = {name: by_key.get(name_key(name), name) for name in found}
    new, absent = sorted({*spelt.values()} - {*known})[:100], sorted({*known} - {*spelt.values()})[:100]
    telling = {
        name: {word for word in words(name) if len(word) > 1 or word.isdigit()} for name in new + absent
    }
    pairs = [(a, b) for a in new for b in absent if set() < telling[b] < telling[a]]
    uses = Counter(name for pair in pairs for name in pair)
    sure = {a: b for a, b in pairs if uses[a] == uses[b] == 1}
    remarks = [
        tr("{name} is taken to be {region}.", name=quoted(a), region=quoted(b)) for a, b in sure.items()
    ]
    return [
        figure._replace(region=sure.get(figure.region, spelt[figure.region])) for figure in figures
    ], remarks
