import os

import pytest
from hypothesis import settings

from tests.pseudo import Pseudo
from vaxgui import languages
from vaxgui.text.formats import use_locale
from vaxgui.text.translation import use_catalogue

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # offscreen, Qt does not look for the system's fonts
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.join(os.environ["WINDIR"], "Fonts"))
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def back_to_english():
    yield
    languages.use_language("en")
    languages.write_for_programs(False)


@pytest.fixture
def pseudo_language(monkeypatch):
    """In force for the test, whichever language the program then chooses. Its months are Russian."""
    monkeypatch.setattr(languages, "use_catalogue", lambda _: use_catalogue(Pseudo()))
    monkeypatch.setattr(languages, "use_locale", lambda *_: use_locale("ru"))
    languages.use_language("en")
    yield
    monkeypatch.undo()
    languages.use_language("en")
