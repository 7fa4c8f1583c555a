"""Where imported figures go, and what that would change. Targets work on plain data, which may be
unfinished."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from vaxgui.scenario import limits
from vaxgui.sheets.importing.choices import Kind
from vaxgui.sheets.importing.netting import Figure
from vaxgui.sheets.importing.reading import Reading
from vaxgui.sheets.importing.vocabulary import folded, product_of

Data = dict[str, Any]
REPLACE, UPDATE = "replace", "update"


@dataclass(frozen=True)
class Settings:
    """`vaccines` gives each of the file's products a vaccine, or None to leave it out. `mode` and
    `meaning` are keys of the target's `modes` and `meanings`."""

    vaccines: Mapping[str, str | None] = field(default_factory=dict)
    mode: str = REPLACE
    meaning: str = ""


@dataclass(frozen=True)
class Change:
    data: Data
    sentences: list[str]


class Target:
    """`vaccines` is None where vaccines do not matter. `meanings` are what the figures could be."""

    title: str
    kind: Kind
    modes: Mapping[str, str]
    meanings: Mapping[str, str] = {}
    vaccines: tuple[str, ...] | None = None
    adds_vaccines = False
    shown_vaccine: str | None = None

    def meaning_of(self, reading: Reading) -> str:
        """The likeliest of `meanings`."""
        return next(iter(self.meanings), "")

    def change(self, figures: Sequence[Figure], settings: Settings) -> Change:
        """Raises `InputError` if the figures do not fit."""
        raise NotImplementedError


def totals_of(figures: Sequence[Figure]) -> Counter[str]:
    totals = Counter[str]()
    for figure in figures:
        totals[figure.vaccine] += figure.doses
    return totals


def suggested_vaccines(totals: Counter[str], target: Target) -> dict[str, str | None]:
    """By name, then by another name of the same product. A product's smaller variants, such as children's
    doses, are never merged with it unasked."""
    own = target.vaccines or ()
    by_name = {folded(name): name for name in own}
    chosen = {product: by_name.get(folded(product)) for product, _ in totals.most_common()}
    for product in chosen:
        same = [
            name for name in own if product_of(name) == product_of(product) and name not in chosen.values()
        ]
        if chosen[product] is None and product_of(product) is not None and same:
            chosen[product] = same[0]
    if own and list(chosen) == [""]:
        return {"": target.shown_vaccine or own[0]}
    if target.adds_vaccines and not any(chosen.values()):
        named = [product for product in chosen if product and totals[product]]
        chosen |= {product: product[:200] for product in named[: limits.VACCINES - len(own)]}
    return chosen


def by_vaccine(figures: Sequence[Figure], settings: Settings) -> dict[str, Counter[str]]:
    """For each vaccine that gets any figure, the doses by ISO date."""
    doses: dict[str, Counter[str]] = {}
    for figure in figures:
        if (name := settings.vaccines.get(figure.vaccine)) is not None:
            doses.setdefault(name, Counter())[figure.date.isoformat()] += figure.doses
    return doses
