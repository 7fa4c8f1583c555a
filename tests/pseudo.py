"""A language with no Latin letters, in which any text that bypasses the catalogue stands out."""

import gettext
import re
import string

# Placeholders, markup, flags and file patterns are the same in every language.
_KEPT = re.compile(r"(\{[^}]*\}|%\(\w+\)\w|%s|<[^>]+>|&\w+;|--[a-z-]+|\*\.\w+)")
_CYRILLIC = str.maketrans(string.ascii_letters, "абвгдежзиклмнопрстуфхцчшэя" + "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЭЯ")
_LATIN_WORD = re.compile(r"[A-Za-z]{2,}")


def disguised(message):
    parts = _KEPT.split(message)
    return "".join(part if index % 2 else part.translate(_CYRILLIC) for index, part in enumerate(parts))


class Pseudo(gettext.NullTranslations):
    def gettext(self, message):
        return disguised(message)

    def pgettext(self, context, message):
        return disguised(message)

    def ngettext(self, one, many, n):
        return disguised(one if n == 1 else many)


def bypassing(texts, *allowed):
    """The texts that have a Latin word which is in none of `allowed`, such as the scenario's own names."""
    known = {"vaxgui", *_LATIN_WORD.findall(" ".join(map(str, allowed)))}
    return sorted({text for text in texts if set(_LATIN_WORD.findall(_KEPT.sub(" ", text))) - known})
