"""Every text that a user reads goes through here, as a whole sentence with named placeholders."""

import gettext

from vaxgui.text.marks import with_marks

_catalogue = gettext.NullTranslations()


def use_catalogue(catalogue: gettext.NullTranslations) -> None:
    global _catalogue
    _catalogue = catalogue


def tr(message: str, /, **values: object) -> str:
    """`tr("{vaccine} runs out on {date}.", vaccine=name, date=day(date))`."""
    text = _catalogue.gettext(message) if message else ""
    return text.format(**values) if values else text


def trn(one: str, many: str, number: float, /, **values: object) -> str:
    """The form that suits `number`, which is written out as `{n}` unless `n` is given."""
    whole = round(number)
    return _catalogue.ngettext(one, many, whole).format(**{"n": with_marks(f"{whole:,}"), **values})


def trc(context: str, message: str, /, **values: object) -> str:
    """For a word that means different things in different places, such as "Open"."""
    text = _catalogue.pgettext(context, message)
    return text.format(**values) if values else text


def marked(message: str) -> str:
    """A text for the catalogue that is defined before the language is known. Give it to `tr` to show it."""
    return message
