import gettext
import io

import pytest
from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from hypothesis import given
from hypothesis import strategies as st

from vaxgui import languages
from vaxgui.languages import LANGUAGES, catalogue_path, first_known, guide_page, in_english, use_language
from vaxgui.text.catalogue import Catalogue
from vaxgui.text.translation import tr, trc, trn

FRENCH = r"""msgid ""
msgstr ""
"Plural-Forms: nplurals=2; "
"plural=(n > 1);\n"

#: a.py
msgid "Open"
msgstr "Ouvert"
msgctxt "verb"
msgid "Open"
msgstr "Ouvrir"

msgid "{n} dose"
msgid_plural "{n} doses"
msgstr[0] "{n} dose reçue"
msgstr[1] "{n} doses reçues"

#, fuzzy, python-brace-format
#| msgid "Saved"
msgid "Save"
msgstr "Enregistré"

#~ msgid "Gone"
#~ msgstr "Parti"

msgid "Close"
msgstr ""
"""


@pytest.fixture
def french(tmp_path, monkeypatch):
    """As Notepad saves it."""
    (tmp_path / "fr.po").write_text(FRENCH, "utf-8-sig", newline="\r\n")
    monkeypatch.setattr(languages, "catalogue_path", lambda code: tmp_path / f"{code}.po")
    use_language("fr")


def test_words_plurals_and_figures_follow_the_language(french):
    assert (tr("Open"), trc("verb", "Open")) == ("Ouvert", "Ouvrir")
    doses = [trn("{n} dose", "{n} doses", n) for n in (0, 1, 1200)]
    assert doses == ["0 dose reçue", "1 dose reçue", "1\u202f200 doses reçues"]


def test_what_is_fuzzy_obsolete_or_empty_stays_english(french):
    assert [tr(text) for text in ("Save", "Gone", "Close")] == ["Save", "Gone", "Close"]


def test_english_can_be_had_for_a_while(french):
    with in_english():
        assert trn("{n} dose", "{n} doses", 1200) == "1,200 doses"
    assert tr("Open") == "Ouvert"


def test_a_command_keeps_the_english_of_its_notes(french):
    languages.write_for_programs(True)
    [note] = languages.with_english(lambda: [trn("{n} dose", "{n} doses", 1200)])
    assert (note, languages.english(note)) == ("1\u202f200 doses reçues", "1,200 doses")


def assert_read_as_gettext_reads(content):
    catalogue, compiled = read_po(io.BytesIO(content)), io.BytesIO()
    write_mo(compiled, catalogue)
    theirs, ours = gettext.GNUTranslations(io.BytesIO(compiled.getvalue())), Catalogue(content.decode())
    for message in filter(lambda message: message.id, catalogue):
        if message.pluralizable and all(message.string):
            assert [ours.ngettext(*message.id, n) for n in range(3)] == [
                theirs.ngettext(*message.id, n) for n in range(3)
            ]
        elif message.context:
            assert ours.pgettext(message.context, message.id) == theirs.pgettext(message.context, message.id)
        elif not message.pluralizable:
            assert ours.gettext(message.id) == theirs.gettext(message.id)


texts = st.lists(
    st.sampled_from([*'"\\\n\t #é{}\u00a0', "msgid ", "msgstr", "fuzzy", "word " * 9]), min_size=1
)


@given(st.dictionaries(texts.map("".join), texts.map("".join), max_size=6))
def test_any_catalogue_is_read_as_gettext_reads_it(translations):
    catalogue, content = Catalog(locale="fr", fuzzy=False), io.BytesIO()
    for english, text in translations.items():
        catalogue.add(english, text)
    write_po(content, catalogue)
    assert_read_as_gettext_reads(content.getvalue())


@pytest.mark.parametrize("code", sorted(set(LANGUAGES) - {"en"}))
def test_our_catalogues_are_read_as_gettext_reads_them(code):
    assert_read_as_gettext_reads(catalogue_path(code).read_bytes())


@pytest.mark.parametrize(
    ("locales", "code"), [(["sw-TZ", "fr-CD", "en"], "fr"), (["pt_MZ.UTF-8"], "pt"), (["C", "de"], None)]
)
def test_the_first_language_that_we_have_is_chosen(locales, code):
    assert first_known(locales) == code


def test_a_page_that_is_not_translated_is_shown_in_english(french, tmp_path, monkeypatch):
    monkeypatch.setattr(languages, "resource", lambda _, *names: tmp_path.joinpath(*names))
    (tmp_path / "fr").mkdir()
    (tmp_path / "fr/index.md").touch()
    assert [guide_page(name).parent.name for name in ("index.md", "results.md")] == ["fr", "en"]
