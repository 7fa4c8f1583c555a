"""The command that keeps translations in step, on a tiny program with a guide of one page."""

import pytest

SOURCE = """
TITLE = marked("Plan")
def say(name, n):
    return tr(TITLE), tr("{name} ran out.", name=name), trn("one day", "{n} days", n), trc("verb", "Open")
"""
HEADER = 'msgid ""\nmsgstr "Language: fr\\nPlural-Forms: nplurals=2; plural=(n > 1);\\n"\n'
FRENCH = {
    "Plan": "Plan",
    "{name} ran out.": "{name} est épuisé.",
    ("one day", "{n} days"): ("{n} jour", "{n} jours"),
    "Open": "Ouvrir",
}


@pytest.fixture
def tool(script, tmp_path, monkeypatch):
    tool = script("translations")
    monkeypatch.setattr(tool, "LANGUAGES", {"en": "English", "fr": "Français"})
    for name in ("PACKAGE", "CATALOGUES", "GUIDE"):
        monkeypatch.setattr(tool, name, tmp_path / name.lower())
    write(tool.PACKAGE / "a.py", SOURCE)
    write(tool.GUIDE / "en/index.md", "# Guide\nSee [tables](#tables).\n## Tables\n")
    write(tool.GUIDE / "fr/index.md", "# Guide\nVoir [les données](#données).\n## Données\n")
    write(tool.CATALOGUES / "fr.po", HEADER)
    assert tool.main(["update"]) == tool.main(["stamp", "fr"]) == 0
    translate(tool, FRENCH)
    return tool


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")


def translate(tool, texts):
    catalogue = tool.read("fr")
    for message in catalogue:
        message.string = texts.get(message.id, message.string)
    tool.write("fr", catalogue)


@pytest.fixture
def faults(tool, capsys):
    def check():
        capsys.readouterr()
        status = tool.main(["check"])
        *found, _ = capsys.readouterr().out.splitlines()
        assert status == bool(found)
        return found

    return check


def test_a_whole_translation_passes_and_an_update_leaves_it_alone(tool, faults):
    before = (tool.CATALOGUES / "fr.po").read_bytes()
    tool.main(["update"])
    assert (tool.CATALOGUES / "fr.po").read_bytes() == before
    assert faults() == []


def test_a_reworded_message_fails_until_it_is_translated_again(tool, faults):
    write(tool.PACKAGE / "a.py", SOURCE.replace("ran out", "has run out"))
    assert faults() == [
        "fr.po: missing: '{name} has run out.'",
        "fr.po: no longer in the source: '{name} ran out.'",
    ]
    tool.main(["update"])
    assert faults() == ["fr.po: stale (fuzzy): '{name} has run out.'"]


@pytest.mark.parametrize(
    ("message", "text", "fault"),
    [
        ("Plan", "", "missing"),
        ("Plan", "Plan {", "placeholders"),
        ("{name} ran out.", "{nom} est épuisé.", "placeholders"),
        ("{name} ran out.", "Épuisé.", "placeholders"),
        (("one day", "{n} days"), ("un jour", ""), "missing"),
        (("one day", "{n} days"), ("un jour", "des jours"), "placeholders"),
    ],
)
def test_a_bad_translation_fails(tool, faults, message, text, fault):
    translate(tool, {message: text})
    [found] = faults()
    assert fault in found


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ('def f(x): tr(f"{x} ran out.")', "not a literal"),
        ('def f(x): tr("No " + x)', "not a literal"),
        ('def f(x): tr("Yes" if x else "No")', "not a literal"),
        ("def f(x): tr(TITLE.lower())", "not a literal"),
        ('def f(x): tr(TITLES.get(x, "Other"))', "not a literal"),
        ("def f(x): trn(x, x, 2)", "not a literal"),
        ('def f(x): tr("{name} ran out.", vaccine=x)', "no value is given for {name}"),
        ('def f(x): tr("one day")', "another plural"),
        ('HEADING = tr("Plan")', "at import"),
        ('def f(x=tr("Plan")): pass', "at import"),
    ],
)
def test_a_call_that_cannot_be_translated_fails(tool, faults, line, fault):
    write(tool.PACKAGE / "b.py", line)
    [found] = faults()
    assert found.startswith("package/b.py:1: ") and fault in found


@pytest.mark.parametrize(
    ("page", "text", "fault"),
    [
        ("en/index.md", "# Guide\nRead [tables](#tables).\n## Tables\n", "stale"),
        ("en/new.md", "# New\n", "missing"),
        ("fr/old.md", "# Ancien\n", "no longer"),
        ("fr/index.md", "# Guide\nVoir [les données](#données).\n", "headings or links differ"),
        ("fr/index.md", "# Guide\nVoir [les données](#tables).\n## Données\n", "no heading for #tables"),
    ],
)
def test_a_guide_out_of_step_fails(tool, faults, page, text, fault):
    write(tool.GUIDE / page, text)
    [found] = faults()
    assert fault in found
