"""Matches a table's places with the scenario's regions."""

import difflib
from collections import Counter

from vaxgui.scenario.mapping import Label
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import says
from vaxgui.text.questions import Ambiguous, Answer, quoted
from vaxgui.text.spelling import name_key, words
from vaxgui.text.translation import tr

_MOST_OFFERED = 3
_ALL_OFFERED = 10


def place_key(name: str) -> str:
    """The same for “Cedarvale” and “Cedarvale District”."""
    own = [word for word in words(name) if not says(word, "kind_of_place")]
    return name_key(" ".join(own) or name)


def match_regions(reading: Reading) -> None:
    """A name that differs only in case, accents or a word such as “District” matches. Any other is asked
    about. No name, or the central store's, is no region."""
    wanted, column = reading.wanted, reading.column("region")
    if not wanted.only_those_regions or "region" not in wanted.by:
        return
    renamed = {
        name_key(old): new for old, new in reading.stated.rename.items() if new in ("", *wanted.regions)
    }
    tiers = [{own: own for own in wanted.regions}]
    for key in (name_key, place_key):
        uses = Counter(map(key, wanted.regions))
        tiers.append({key(own): own for own in wanted.regions if uses[key(own)] == 1})
    stores = wanted.measure in ("deliveries", "stock")

    def region_of(text: str, within: SourceColumn) -> str:
        found = tiers[0].get(text) or tiers[1].get(name_key(text)) or renamed.get(name_key(text))
        found = tiers[2].get(place_key(text)) if found is None else found
        if found is None and text and not (stores and says(text, "central_store")):
            raise _which_region(text, within, reading, stores)
        return found or ""

    for text in column.names_in(reading.counted) if column else ():
        assert column is not None
        reading.mapping.labels.setdefault(column.name, {})[text] = Label(region=region_of(text, column))
    for figure in reading.columns("figure"):
        part = reading.part(figure)
        reading.mapping.parts[figure.name] = part.model_copy(
            update={"region": region_of(part.region, figure)}
        )


def _which_region(text: str, column: SourceColumn, reading: Reading, stores: bool) -> Ambiguous:
    by_key = {place_key(name): name for name in reading.wanted.regions}
    close = [by_key[key] for key in difflib.get_close_matches(place_key(text), by_key, _MOST_OFFERED, 0.6)]
    close += [name for name in by_key.values() if name not in close and set(words(name)) <= set(words(text))]
    offered = close or list(reading.wanted.regions) * (len(by_key) <= _ALL_OFFERED)
    answers = [Answer(name, "rename", ((text, name),)) for name in offered]
    others = [Answer(tr("Central store"), "rename", ((text, ""),))] * stores
    if column is reading.column("region"):
        others.insert(0, Answer(tr("Leave such rows out"), "exclude", ((column.name, text),)))
    question = tr("{name} is not one of the scenario's regions. Which is it?", name=quoted(text))
    return Ambiguous(question, "rename", answers + others if close else others + answers)
