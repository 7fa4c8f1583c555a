"""What a heading says that its figures count. A label in a long table, such as “Pfizer dose 2”, is read the
same way."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from vaxgui.scenario.mapping import Dose, Label, Measure
from vaxgui.sheets.importing.state import Wanted
from vaxgui.sheets.importing.vocabulary import SUPPLIED, is_product, meanings_of, product_of, says
from vaxgui.text.spelling import name_key, words

PLAIN, UNKNOWN = "plain", "unknown"
# Where a heading has several of these, the earliest decides: “planned vaccinations” are not doses given.
_KINDS = (
    "part",
    "accessory",
    "void",
    "storage",
    "capacity",
    "planned",
    "pending",
    "spent",
    *SUPPLIED[::-1],
    "given",
)
_KINDS_LAST = ("confirmed", "stock", "population")
_SUPPLY = (*SUPPLIED, "planned", "pending", "confirmed", PLAIN)
# The kinds of figure that each measure accepts, the likeliest first.
_ACCEPTED: dict[Measure, tuple[tuple[str, ...], ...]] = {
    "any": (_SUPPLY, ("capacity",), ("given",), ("spent",)),
    "deliveries": (_SUPPLY,),
    "given": (("given", PLAIN),),
    "people": (("sent", "capacity", PLAIN),),
    "capacity": (("capacity",), ("planned", PLAIN)),
    "population": (("population",), (PLAIN,)),
    "stock": (("stock",), (PLAIN,)),
}
_TIMES = ("date", "week", "day", "month", "year", "daily", "weekly", "monthly", "cumulative", "this_year")
_SAY_NOTHING = frozenset(
    ("dose", "quantity", "people", "vaccine", "total", "all", "pack", "scale", "per", "filler", *_TIMES)
).union(_KINDS, _KINDS_LAST)
_AGES = re.compile(
    r"(?:(?<!\d)\d\d? ?(?:[-–_]|to|a|à|bis) ?1?\d\d?(?!\d)|(?:[<>≥≤]=?|under|over) ?\d\d?(?!\d)"
    r"|(?<!\d)\d\d? ?(?:\+|plus|(?:and|or) (?:over|older)|y m[aá]s|et plus))"
    r"(?: ?(?:years?|yrs|ans|a[nñ]os))?",
    re.IGNORECASE,
)
_NUMBERED_DOSE = re.compile(
    r"dos[ei]s?[ _#.-]*(?:n[or°º]\.? ?)?([1-5])(?!\d)|(?<!\d)([1-5])\.?[ªº°]? ?dos[ei]s?\b", re.IGNORECASE
)
_DOSES: tuple[Dose, ...] = ("booster", "second", "first")


@dataclass(frozen=True)
class Meaning:
    """`name` is the text without its dose. `others` are the words that say something else, or are unknown."""

    name: str
    label: Label
    kind: str
    others: frozenset[str]
    product: bool
    running: bool
    packs: bool

    @property
    def family(self) -> tuple[object, ...]:
        """Figures of one family differ only in their vaccine, dose, region, group or date."""
        return self.kind, self.others, self.running, self.packs

    @property
    def is_unknown(self) -> bool:
        return self.kind == PLAIN and bool(self.others)

    def rank(self, measure: Measure) -> int | None:
        """0 if it is just what is wanted. None if it is something else, or unknown."""
        kind = UNKNOWN if self.is_unknown else self.kind
        return next((rank for rank, kinds in enumerate(_ACCEPTED[measure]) if kind in kinds), None)


def names_vaccine(text: str, wanted: Wanted) -> bool:
    spaced = f" {' '.join(words(text))} "
    own = any(f" {' '.join(words(name))} " in spaced for name in wanted.vaccines if len(name) > 1)
    return own or is_product(text)


def counts_packs(text: str) -> bool:
    return says(text, "pack") and not says(text, "dose")


def meanings_together(texts: Sequence[str], wanted: Wanted) -> list[Meaning]:
    """A word beside a product is part of its name, as in “Euvichol Plus”, unless another product has it too,
    or the product is also there without it."""
    found = [meaning_of(text, wanted) for text in texts]
    products = [(product_of(own.name), own) for own in found if own.product]
    sharers = Counter(word for _, word in {(key, word) for key, own in products for word in own.others})
    spellings = Counter(key for key, _ in {(key, own.others) for key, own in products})
    return [
        replace(own, others=frozenset(word for word in own.others if sharers[word] > 1))
        if own.product and (product_of(own.name) is None or spellings[product_of(own.name)] == 1)
        else own
        for own in found
    ]


def meaning_of(text: str, wanted: Wanted) -> Meaning:
    product, said = names_vaccine(text, wanted), meanings_of(text)
    ages = _AGES.search(text)
    dose, bare = split_dose(_AGES.sub(" ", text))
    name = split_dose(text)[1] if not ages else text if not dose else f"{bare} {ages[0]}"
    group = next((own for own in wanted.groups if _within(own, text)), "")
    region = max((own for own in wanted.regions[:2000] if _within(own, text)), key=len, default="")
    named = {word for own in (group, region, *wanted.vaccines) if _within(own, text) for word in words(own)}
    others = {word for word in words(bare) if word not in named and _tells(word, product)}
    if sexes := {word for word in words(bare) if says(word, "sexes") and not product}:
        group, others = " ".join(sorted(sexes)), others - sexes
    if (
        not product
        and not region
        and others
        and ("compass" in said or ("region" in said and len(others) > 1))
    ):
        region, others = " ".join(x for x in bare.split() if set(words(x)) & others), set()
    elif region or (ages and not product):
        others = {word for word in others if not says(word, "region", "age")}
    whole = says(bare, "total", "all") and len(words(bare)) < 8
    group = group or (ages[0] if ages and not product else "")
    label = Label(dose=dose, region=region, group=group, summary="sum" if whole else "")
    return Meaning(
        name, label, _kind(text), frozenset(others), product, "cumulative" in said, counts_packs(text)
    )


def _within(name: str, text: str) -> bool:
    return bool(name) and f" {' '.join(words(name))} " in f" {' '.join(words(text))} "


def _tells(word: str, product: bool) -> bool:
    if (len(word) < 3 and word.isascii()) or word.isdecimal() or meanings_of(word) & _SAY_NOTHING:
        return False
    return not (product and (is_product(word) or says(word, "child", "age")))


def _kind(text: str) -> str:
    said = meanings_of(text)
    if "stock" in said and not said & {"capacity", "part"} and says(re.sub("(?i)stock", "", text), "stock"):
        return "stock"  # “Supply on hand”, but not “Stock received”
    return next((kind for kind in (*_KINDS, *_KINDS_LAST) if kind in said), PLAIN)


def split_dose(text: str) -> tuple[Dose, str]:
    """The dose that a text names, and the rest of it."""
    spaced = re.sub(r"(?<=[a-z])(?=Dos|First|Second|Boost)", " ", text)
    said = [dose for dose in _DOSES if says(spaced, dose)]
    numbered = _NUMBERED_DOSE.search(spaced)
    if not said and not numbered:
        return "", text
    number = int(numbered[1] or numbered[2]) if numbered else 0
    dose = said[0] if said and (said[0] == "booster" or not number) else dose_numbered(number)
    rest = re.sub(r"[^\W_]+", lambda x: "" if says(x[0], *_DOSES) else x[0], _NUMBERED_DOSE.sub("", spaced))
    return dose, _trimmed(rest)


def dose_numbered(number: int) -> Dose:
    return _DOSES[max(0, 3 - number)]


def _trimmed(text: str) -> str:
    return " ".join(re.sub(r"\(\s*\)", "", text).split()).strip(" _-–:,/")


def product_in(text: str) -> str:
    """Without the words that only say what is counted."""
    common = ("dose", "quantity", *SUPPLIED, "given", "stock", "cumulative", "total")
    pieces = re.findall(r"[^\s_()]+", text)
    kept = [piece for piece in pieces if not says(piece, *common) or is_product(piece)]
    return _trimmed(" ".join(kept)) if kept != pieces else text


def vaccines_of(headings: Sequence[str], wanted: Wanted) -> list[str]:
    """The vaccine that each heading names, without the words that all the headings share."""
    distinct = list(dict.fromkeys(headings))
    known = [names_vaccine(heading, wanted) for heading in distinct]
    if not any(known):
        return [""] * len(headings)
    if len(distinct) == 1:
        return [name if names_vaccine(name := product_in(distinct[0]), wanted) else distinct[0]] * len(
            headings
        )
    before, after = _shared_words(distinct)
    short = {own: own.removeprefix(before).removesuffix(after).strip(" _()") for own in distinct}
    fit = all(short.values()) and [names_vaccine(name, wanted) for name in short.values()] == known
    return [short[own] if fit else own for own in headings]


def _shared_words(headings: Sequence[str]) -> tuple[str, str]:
    """What all the headings begin with, and end with."""
    split = [re.findall(r"[^\W_]+|[\W_]+", heading) for heading in headings]

    def shared(step: int) -> str:
        alike = takewhile(lambda own: len(set(own)) == 1, zip(*(own[::step] for own in split), strict=False))
        return "".join([own[0] for own in alike][::step])

    return shared(1), shared(-1)


def is_age_band(label: str) -> bool:
    return bool(_AGES.search(label)) and all(
        len(word) < 3 or says(word, "age", "group") for word in words(_AGES.sub("", label))
    )


def ages_overlap(labels: Sequence[str]) -> bool:
    def band(text: str) -> list[int]:
        ends = list(map(int, re.findall(r"\d+", text)))
        return [0, *ends] if re.match("(?i)[<≤]|under", text) else [*ends, 200][:2]

    distinct = {name_key(label): label for label in labels}.values()
    bands = sorted(band(found[0]) for label in distinct if (found := _AGES.search(label)))
    return any(later[0] < earlier[1] for earlier, later in pairwise(bands))
