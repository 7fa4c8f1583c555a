"""Comparing words whatever their case, accents and punctuation."""

import csv
import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

_INVISIBLE = dict.fromkeys(
    [0xAD, 0x61C, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF, *range(0x202A, 0x202F), *range(0x2066, 0x206A)]
)
_UNDECOMPOSED = str.maketrans("łıø", "lio")


def tidy(text: str) -> str:
    """With single plain spaces, and without the invisible marks that come with text copied from the web."""
    return " ".join((text if text.isascii() else text.translate(_INVISIBLE)).split())


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Without case, accents or differences of spacing."""
    if text.isascii():
        return tidy(text.lower())
    plain = unicodedata.normalize("NFKD", text.casefold().translate(_UNDECOMPOSED))
    return tidy("".join(sign for sign in plain if not unicodedata.combining(sign)))


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Folded. Splits snake_case and CamelCase too."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:300])
    return tuple(re.findall(r"[^\s!-/:-@\[-`{-~‐-―‘-”]+", folded(spaced)))


def name_key(name: str) -> str:
    """The same for names that differ only in case, accents, spaces or punctuation. 1.5 is not 15."""
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words(re.sub("[®™©]", "", name)))) + "".join(
        re.findall(r"[<>+]|^-(?=\d)", name)
    )


def has_term(text: str, terms: str) -> bool:
    """A term that ends in * is the beginning of a word. One that begins with * is its end."""
    return _pattern(terms).search(" ".join(words(text))) is not None


@cache
def _pattern(terms: str) -> re.Pattern[str]:
    forms = [
        ("" if term.startswith("*") else r"(?<![^ ])")
        + re.escape(folded(term.strip("*")).replace("_", " "))
        + ("" if term.endswith("*") else r"\d*" * (not term[-1].isdigit()) + "(?![^ ])")
        for term in terms.split()
    ]
    return re.compile("|".join(forms))


def joined_names(names: Iterable[object]) -> str:
    """In one cell, with semicolons between them. A name that holds one is quoted, as in a CSV file."""
    return "; ".join(
        '"' + own.replace('"', '""') + '"' if set(own) & set(';"') else own for own in map(str, names)
    )


def split_names(text: str) -> list[str]:
    (cells,) = csv.reader([" ".join(text.splitlines())[:10_000]], delimiter=";", skipinitialspace=True)
    return [name for cell in cells if (name := cell.strip())]
