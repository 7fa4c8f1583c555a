"""Where imported figures go, and what that would change. Targets work on plain data, which may be
unfinished."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario.paths import Place, as_date, is_number, value_at
from vaxgui.sheets.importing.state import ImportedFigure, Reading, Wanted
from vaxgui.sheets.importing.vocabulary import product_of
from vaxgui.text.formats import count
from vaxgui.text.spelling import name_key
from vaxgui.text.translation import tr

Data = dict[str, Any]
REPLACE, UPDATE = "replace", "update"


@dataclass(frozen=True)
class Settings:
    """`vaccines` gives each of the file's products a vaccine, or None to leave it out. `mode` and
    `meaning` are keys of the target's `modes` and `meanings`."""

    vaccines: Mapping[str, str | None] = field(default_factory=dict)
    mode: str = REPLACE
    meaning: str = ""

    def by_vaccine(self, figures: Sequence[ImportedFigure]) -> dict[str, list[ImportedFigure]]:
        """For each vaccine that gets any figure, those of its products added together."""
        doses: dict[str, Counter[ImportedFigure]] = {}
        for figure in figures:
            if (name := self.vaccines.get(figure.vaccine)) is not None:
                doses.setdefault(name, Counter())[figure._replace(vaccine=name, doses=0)] += figure.doses
        if not doses:
            raise InputError(tr("Choose a vaccine for at least one of the file's products."))
        return {name: [key._replace(doses=sum_) for key, sum_ in own.items()] for name, own in doses.items()}


@dataclass(frozen=True)
class Change:
    """`place` is where in the `data` the figures went."""

    data: Data
    sentences: list[str]
    place: Place
    cautions: Sequence[str] = ()


class Target:
    """`data` is what the import changes. `vaccines` is None where vaccines do not matter, and
    `room` is how many more fit. `meanings` are what the figures could be."""

    title: str
    data: Data
    wanted: Wanted
    modes: dict[str, str]
    meanings: Mapping[str, str] = {}
    vaccines: tuple[str, ...] | None = None
    room = 0
    guesses_vaccine = True  # for a table that names none
    shown_vaccine: str | None = None

    def offer_modes(self, replace: str) -> None:
        self.modes = {REPLACE: replace, UPDATE: tr("Update the dates in the file, and keep the others")}

    def meaning_of(self, reading: Reading) -> str:
        """The likeliest of `meanings`."""
        return next(iter(self.meanings), "")

    def change(self, figures: Sequence[ImportedFigure], settings: Settings) -> Change:
        """Raises `InputError` if the figures do not fit."""
        raise NotImplementedError


def campaign_of(data: Data) -> tuple[dt.date, dt.date] | None:
    """Its first day, and about its last."""
    start, periods = as_date(data.get("start")), data.get("first_dose_periods")
    days = (periods if is_number(periods) else 0) * (1 if data.get("period") == "day" else 7)
    return (start, start + dt.timedelta(min(max(days, 0), 10_000))) if start else None


def names_in(rows: Iterable[Any]) -> tuple[str, ...]:
    return tuple(name for row in rows if isinstance(name := value_at(row, ("name",)), str))


def check_room(rows: Sequence[Any], most: int) -> None:
    if len(rows) > most:
        counts = {"rows": count(len(rows)), "most": count(most)}
        text = tr("The table would have {rows} rows, and at most {most} fit. Import less.", **counts)
        raise InputError(text)


def suggested_vaccines(totals: Counter[str], target: Target) -> dict[str, str | None]:
    """By name, then by another name of the same product. A product's smaller variants, such as children's
    doses, are never merged with it unasked."""
    own = target.vaccines or ()
    by_name = {name_key(name): name for name in own}
    chosen = {product: by_name.get(name_key(product)) for product, _ in totals.most_common()}
    for product in chosen:
        same = [
            name for name in own if product_of(name) == product_of(product) and name not in chosen.values()
        ]
        if chosen[product] is None and product_of(product) is not None and same:
            chosen[product] = same[0]
    if own and list(chosen) == [""] and (target.guesses_vaccine or len(own) == 1):
        return {"": target.shown_vaccine or own[0]}
    if not any(chosen.values()):
        named = [product for product in chosen if product and totals[product]]
        chosen |= {product: product[:200] for product in named[: target.room]}
    return chosen
