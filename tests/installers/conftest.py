import importlib
from pathlib import Path

import pytest

PACKAGING = Path(__file__).resolve().parents[2] / "packaging"


@pytest.fixture
def script(monkeypatch):
    """Imports a module of packaging/, which is no package because PyPI's `packaging` has that name."""
    monkeypatch.syspath_prepend(PACKAGING)
    return importlib.import_module
