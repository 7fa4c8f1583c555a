"""Keep the translations in step with the English. Run it with .venv's Python.

translations.py update                 bring each catalogue's messages up to date with the source
translations.py check [CODE ...]       list whatever is missing, stale or broken, and fail if anything is
translations.py stamp CODE [PAGE ...]  record that these pages of the guide now match the English
"""

import hashlib
import io
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.pofile import read_po, write_po
from messages import extract, placeholders
from product import ROOT, VERSION

from vaxgui.languages import LANGUAGES

PACKAGE = ROOT / "vaxgui"
CATALOGUES = ROOT / "resources" / "translations"
GUIDE = ROOT / "docs" / "guide"
# In each language's folder: the digest of the English that each page was translated from.
STAMPS = "translated-from.json"
HEADER = "# vaxgui's messages. The translations are model-made, and not reviewed by a native speaker."
_LINK = re.compile(r"\]\(([^)#]*)#?([^)]*)\)")
_HEADING = re.compile(r"^(#+) (.*)", re.MULTILINE)


def read(code: str) -> Catalog:
    path = CATALOGUES / f"{code}.po"
    if not path.exists():
        return Catalog(locale=code)
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def write(code: str, catalogue: Catalog) -> None:
    catalogue.project, catalogue.version = "vaxgui", VERSION
    catalogue.header_comment, catalogue.fuzzy = HEADER, False
    for message in filter(lambda message: message.id, catalogue):
        message.flags.discard("python-format")  # Babel takes "5% of" for a placeholder
    content = io.BytesIO()
    write_po(content, catalogue, width=110, ignore_obsolete=True, include_lineno=False)
    # Babel fills these with the time of day, and with people who do not exist.
    idle = rb'"(POT?-\w+-Date|Report-Msgid-Bugs-To|Last-Translator|Language-Team|Generated-By):.*\n'
    (CATALOGUES / f"{code}.po").write_bytes(re.sub(idle, b"", content.getvalue()))


def update(code: str, source: Catalog) -> None:
    """A reworded message keeps its old translation, marked fuzzy, for the translator to start from."""
    catalogue = read(code)
    catalogue.update(source)
    write(code, catalogue)


def catalogue_faults(code: str, source: Catalog) -> Iterator[str]:
    catalogue = read(code)
    wanted, found = (
        {(each.context, each.id): each for each in side if each.id} for side in (source, catalogue)
    )
    for key in wanted | found:
        if key not in wanted:
            yield f"{code}.po: no longer in the source: {key[1]!r}"
        elif fault := translation_fault(found[key], catalogue.num_plurals) if key in found else "missing":
            yield f"{code}.po: {fault}: {key[1]!r}"


def translation_fault(message: Message, plurals: int) -> str | None:
    english, forms = (
        [text] if isinstance(text, str) else list(text) for text in (message.id, message.string)
    )
    if not all(forms) or len(forms) != (plurals if message.pluralizable else 1):
        return "missing"
    if message.fuzzy:
        return "stale (fuzzy)"
    # Where English says "one day", a language whose singular serves 0 too needs the number.
    allowed = placeholders(" ".join(english))
    for index, form in enumerate(forms):
        if not placeholders(english[min(index, len(english) - 1)]) <= placeholders(form) <= allowed:
            return "the placeholders differ"
    return None


def stamp(code: str, names: list[str]) -> None:
    pages = [GUIDE / code / name for name in names] or (GUIDE / code).glob("*.md")
    stamps = _stamps(code) | {page.name: _digest(GUIDE / "en" / page.name) for page in pages}
    (GUIDE / code / STAMPS).write_text(
        json.dumps(stamps, indent=2, sort_keys=True) + "\n", "utf-8", newline="\n"
    )


def guide_faults(code: str) -> Iterator[str]:
    for name in sorted({page.name for folder in ("en", code) for page in (GUIDE / folder).glob("*.md")}):
        english, page = GUIDE / "en" / name, GUIDE / code / name
        if not english.exists():
            yield f"{code}/{name}: no longer in the English guide"
        elif not page.exists():
            yield f"{code}/{name}: missing"
        elif _stamps(code).get(name) != _digest(english):
            yield f"{code}/{name}: stale: bring it in line with the English, then stamp it"
        elif _outline(page) != _outline(english):
            yield f"{code}/{name}: its headings or links differ from the English"
        else:
            for target, anchor in _LINK.findall(page.read_text("utf-8")):
                if (
                    anchor
                    and (linked := page.parent / (target or name)).is_file()
                    and anchor not in _anchors(linked)
                ):
                    yield f"{code}/{name}: there is no heading for {target}#{anchor}"


def _stamps(code: str) -> dict[str, str]:
    path = GUIDE / code / STAMPS
    return json.loads(path.read_bytes()) if path.exists() else {}


def _digest(page: Path) -> str:
    """Of the words alone, so that line ends and wrapping do not count."""
    return hashlib.sha256(" ".join(page.read_text("utf-8").split()).encode()).hexdigest()[:16]


def _outline(page: Path) -> tuple[list[str], list[str]]:
    text = page.read_text("utf-8")
    return [level for level, _ in _HEADING.findall(text)], sorted(target for target, _ in _LINK.findall(text))


def _anchors(page: Path) -> set[str]:
    titles = (title for _, title in _HEADING.findall(page.read_text("utf-8")))
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def main(arguments: list[str]) -> int:
    translated = [code for code in LANGUAGES if code != "en"]
    match arguments:
        case ["stamp", code, *names] if code in translated:
            stamp(code, names)
            return 0
        case ["update"]:
            source, faults = extract(PACKAGE)
            for code in translated:
                update(code, source)
        case ["check", *codes] if set(codes) <= set(translated):
            source, faults = extract(PACKAGE)
            for code in codes or translated:
                faults += [*catalogue_faults(code, source), *guide_faults(code)]
        case _:
            sys.exit(__doc__)
    print(*faults, f"{len(source)} messages, {len(faults)} faults", sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
