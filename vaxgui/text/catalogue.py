"""A gettext .po file, read as it is: there is no compiled copy to build, ship or forget.

Babel's reader takes several times as long, and the window waits for this one.
"""

import gettext
import json
import re

_STRING = re.compile(r'"(.*)"')
_FIELD = re.compile(r'^(msg\S+)((?:\s*".*")+)', re.MULTILINE)
# Comments, then fields up to the last translation. Obsolete entries are comments too.
_ENTRY = re.compile(r'((?:^#.*\n\s*)*)((?:^(?:msgctxt|msgid|").*\n)+(?:^(?:msgstr|").*\n)+)', re.MULTILINE)
_FUZZY = re.compile(r"^#,.*\bfuzzy\b", re.MULTILINE)
_DECODER = json.JSONDecoder(strict=False)


class Catalogue(gettext.NullTranslations):
    """A message that is missing, empty or marked fuzzy stays in English."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._forms: dict[tuple[str, str], list[str]] = {}
        for comments, entry in _ENTRY.findall(text + "\n"):
            fields = {key: _unquoted(value) for key, value in _FIELD.findall(entry)}
            forms = [value for key, value in fields.items() if key.startswith("msgstr")]
            if all(forms) and not _FUZZY.search(comments):
                self._forms[fields.get("msgctxt", ""), fields["msgid"]] = forms
        rule = re.search(r"\bplural=([^;\\]+)", self.gettext(""))
        self._form_of = gettext.c2py(rule[1] if rule else "n != 1")

    def gettext(self, message: str) -> str:
        return self.pgettext("", message)

    def pgettext(self, context: str, message: str) -> str:
        return self._forms.get((context, message), [message])[0]

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        forms = self._forms.get(("", msgid1))
        return forms[self._form_of(abs(n))] if forms else super().ngettext(msgid1, msgid2, n)


def _unquoted(lines: str) -> str:
    """The escapes that catalogues use are JSON's too."""
    return str(_DECODER.decode(f'"{"".join(_STRING.findall(lines))}"'))
